"""What a scalar, driving and cooling add to the CPU time of a step, on one core at degree 2."""

import time
from typing import Any, Optional

import numpy as np
import posdiv


def flow(x: Any, y: Any, z: Any, t: float) -> dict[str, Any]:
    return {"rho": 1 + 0.2 * np.sin(2 * np.pi * (x + y)), "p": 1, "bz": 0.4,
            "vx": 0.5 * np.sin(2 * np.pi * (y + z))}


DYED = {"smooth scalar": lambda x, y, z, t: flow(x, y, z, t) | {"dye": np.sin(2 * np.pi * x)},
        "sharp scalar": lambda x, y, z, t: flow(x, y, z, t) | {"dye": 1.0 * (abs(x - 0.5) < 0.2)}}


def added_shares(cells: tuple[int, ...], sound_speed: Optional[float]) -> dict[str, str]:
    """The runs take turns, and each one's best step counts."""
    terms = ["none", "smooth scalar", "sharp scalar", "driving"]
    terms += [] if sound_speed else ["cooling"]
    runs = {}
    for term in terms:
        mesh = posdiv.Mesh(cells, (0,) * len(cells), (1,) * len(cells), threads=1,
                           scalars=["dye"] if term in DYED else [])
        state, operator = posdiv.State(mesh, sound_speed=sound_speed), posdiv.Operator(mesh)
        state.project(DYED.get(term, flow))
        if term == "driving":
            operator.set_driving(0.1)
        if term == "cooling":
            operator.set_cooling([0.1, 1, 10], [0.01, 0.1, 0.3])
        runs[term] = state, posdiv.Stepper(operator)
    best = dict.fromkeys(terms, np.inf)
    for _ in range(200 if len(cells) == 1 else 8):
        for term, (state, stepper) in runs.items():
            start = time.process_time()
            stepper.step_towards(state, 9)
            best[term] = min(best[term], time.process_time() - start)
    return {term: f"{best[term] / best['none'] - 1:.0%}" for term in terms[1:]}


if __name__ == "__main__":
    for shape, speed in [((1024,), None), ((128, 128), None), ((22, 22, 22), None),
                         ((128, 128), 1), ((22, 22, 22), 1)]:
        print(shape, "isothermal" if speed else "ideal", added_shares(shape, speed))
