"""Fails every point of every write of a run in turn, on each rank: once, and from there on."""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import posdiv_run  # noqa: E402
import study  # noqa: E402
from write_faults import Trials  # noqa: E402


def main() -> int:
    verdicts = study.Verdicts()
    with tempfile.TemporaryDirectory() as folder:
        trials = Trials(Path(folder), ranks=3 if posdiv_run.MPIRUN else 1)
        for rank in range(trials.ranks):
            count = len(trials.points(rank))
            longest = max(trials.check(rank, index, lasts)
                          for index in range(count) for lasts in (False, True))
            verdicts.check(longest < 10, f"rank {rank}: after a fault at each of {count} points, "
                           f"the whole launch took at most {longest:.1f} s")
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
