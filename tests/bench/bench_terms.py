"""What each term adds to the CPU time of a step, on one core at degree 2."""

import time
from typing import Any, Optional

import numpy as np
import posdiv


def flow(x: Any, y: Any, z: Any, t: float) -> dict[str, Any]:
    return {"rho": 1 + 0.2 * np.sin(2 * np.pi * (x + y)), "p": 1, "bz": 0.4,
            "vx": 0.5 * np.sin(2 * np.pi * (y + z))}


DYED = {"smooth scalar": lambda x, y, z, t: flow(x, y, z, t) | {"dye": np.sin(2 * np.pi * x)},
        "sharp scalar": lambda x, y, z, t: flow(x, y, z, t) | {"dye": 1.0 * (abs(x - 0.5) < 0.2)}}


def added_shares(cells: tuple[int, ...], sound_speed: Optional[float],
                 sides: str) -> dict[str, str]:
    """The runs take turns. Each step is held against the plain one of its round."""
    terms = ["none", "self-gravity"]
    if sides == "periodic":
        terms += [*DYED, "driving"] + ([] if sound_speed else ["cooling"])
    runs = {}
    for term in terms:
        mesh = posdiv.Mesh(cells, (0,) * len(cells), (1,) * len(cells), sides, threads=1,
                           scalars=["dye"] if term in DYED else [])
        state, operator = posdiv.State(mesh, sound_speed=sound_speed), posdiv.Operator(mesh)
        state.project(DYED.get(term, flow))
        if term == "driving":
            operator.set_driving(0.1)
        if term == "cooling":
            operator.set_cooling([0.1, 1, 10], [0.01, 0.1, 0.3])
        if term == "self-gravity":
            operator.set_self_gravity(1)
        runs[term] = state, posdiv.Stepper(operator)
    seconds: dict[str, list[float]] = {term: [] for term in terms}
    for _ in range(200 if len(cells) == 1 else 9):
        for term, (state, stepper) in runs.items():
            start = time.process_time()
            stepper.step_towards(state, 9)
            seconds[term].append(time.process_time() - start)
    return {term: f"{np.median(np.divide(seconds[term], seconds['none'])) - 1:.0%}"
            for term in terms[1:]}


if __name__ == "__main__":
    for speed, kind in (None, "periodic"), (1, "periodic"), (None, "outflow"):
        for shape in (1024,), (128, 128), (22, 22, 22):
            print(shape, "isothermal" if speed else "ideal", kind, added_shares(shape, speed, kind),
                  flush=True)
