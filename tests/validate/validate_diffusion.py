"""Diffusion: decay rates in 1D to 3D, the ring test, and the tearing mode."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import damped_waves  # noqa: E402
import numpy as np  # noqa: E402
import study  # noqa: E402
import tearing  # noqa: E402
from gas_problems import problem  # noqa: E402

PURE = ("shear", "field", "dye")
DECAYS = [((16,), 0.002, PURE), ((16,), 0.05, ("sound", "alfven", "entropy", "along the field")),
          ((16,), 100, PURE), ((16, 16), 0.05, (*PURE, "alfven", "entropy", "along the field")),
          ((16, 16), 100, PURE), ((16, 16, 16), 1, PURE)]


def check_decays(verdicts: study.Verdicts) -> None:
    for counts, diffusivity, names in DECAYS:
        for name in names:
            error = damped_waves.waves(counts, diffusivity)[name].rate_error(
                study.BUILD / "studies" / "decay", "output.overwrite=on")
            verdicts.check(abs(error) < 1e-3, f"{name} in {len(counts)}D with the diffusivity "
                           f"{diffusivity}: the rate errs by {error:.1e}")


def check_ring(verdicts: study.Verdicts) -> None:
    result = study.run("heat_ring", problem("heat_ring"), picture=True)
    excess = (result.field("pressure") / result.field("density"))[0] - 10
    x = (np.arange(len(excess)) + 0.5) * 2 / len(excess) - 1
    kept = excess[abs(np.hypot(x, x[:, None]) - 0.6) < 0.1 + x[1] - x[0]].sum() / excess.sum()
    verdicts.check(excess.min() > -1e-13 and kept > 0.95,
                   f"ring: from 10 {excess.min():+.1e} to {10 + excess.max():.4f}, with {kept:.1%} "
                   "of the heat within a cell of the ring")


def check_tearing(verdicts: study.Verdicts) -> None:
    result = study.run("tearing", "tearing", "constants.seed=1e-8", "output.every=40",
                       "time.end=120")
    found = tearing.growth(result, "snapshot_00002.h5", 40)
    exact = tearing.eigenvalue(1e-3, np.exp(-1e-3 * 100))
    verdicts.check(abs(found / exact - 1) < 0.02,
                   f"the tearing mode grows at {found:.5f}; the eigenvalue is {exact:.5f}")
    verdicts.check_sound("tearing", result)


def main() -> int:
    verdicts = study.Verdicts()
    for check in (check_decays, check_ring, check_tearing):
        check(verdicts)
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
