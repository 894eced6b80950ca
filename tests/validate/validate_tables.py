"""The paper's two error tables, under preset paper."""

import math
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import study  # noqa: E402
from references import PAPER_TABLES, cells  # noqa: E402


def main() -> int:
    verdicts = study.Verdicts()
    for problem, table in PAPER_TABLES.items():
        previous: dict[str, float] = {}
        for count in table["bx"]:
            errors = study.run("tables", problem, cells(count, count),
                               "scheme.preset=paper").summary["errors"]
            for variable, published in table.items():
                error = errors[variable]["l1"]
                order = math.log2(previous[variable] / error) if variable in previous else None
                previous[variable] = error
                # The paper's own orders fall to 2.84 on the coarsest pair.
                verdicts.check(error <= 1.1 * published[count]
                               and (order is None or order > (2.6 if count == 40 else 2.8)),
                               f"{problem} {count}^2, L1 of {variable}: {error:.3e}, the paper's "
                               f"{published[count]:.3e}"
                               + (f", order {order:.2f}" if order else ""))
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
