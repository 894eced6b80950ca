"""What rotation and shearing sides add to the CPU time of a step, on one core at degree 2."""

import time
from typing import Any

import numpy as np
import posdiv

SHEARING = {"x_lower": "shearing", "x_upper": "shearing"}
FRAMES: dict[str, dict[str, Any]] = {
    "none": {}, "rotation": {"omega": 0.1},
    "shearing box": {"omega": 0.1, "shear": 1.5, "boundary": SHEARING}}


def started(cells: tuple[int, ...], frame: dict[str, Any]) -> tuple[posdiv.State, posdiv.Stepper]:
    slope = -frame.get("omega", 0) * frame.get("shear", 0)
    mesh = posdiv.Mesh(cells, (0,) * len(cells), (1,) * len(cells), threads=1, **frame)
    state = posdiv.State(mesh)
    state.project(lambda x, y, z, t: {"rho": 1 + 0.2 * np.sin(2 * np.pi * (x + y)), "p": 1,
                                      "vy": slope * x, "bz": 0.4})
    return state, posdiv.Stepper(posdiv.Operator(mesh))


def added_shares(cells: tuple[int, ...]) -> dict[str, str]:
    """The runs take turns, and each one's best step counts."""
    runs = {name: started(cells, frame) for name, frame in FRAMES.items()}
    best = dict.fromkeys(FRAMES, np.inf)
    for _ in range(4):
        for name, (state, stepper) in runs.items():
            start = time.process_time()
            stepper.step_towards(state, 9)
            best[name] = min(best[name], time.process_time() - start)
    return {name: f"{best[name] / best['none'] - 1:.0%}" for name in list(FRAMES)[1:]}


if __name__ == "__main__":
    for shape in (128, 128), (22, 22, 22):
        print(shape, added_shares(shape))
