"""The CPU time of a stage on a mapped mesh over that on a plain one, on one core."""

import time
from typing import Any

import numpy as np
import posdiv

KINDS = {"plain": "cartesian", "stretched": "cartesian", "cylindrical": "cylindrical",
         "axisymmetric": "axisymmetric", "spherical": "spherical"}


def flow(x: Any, y: Any, z: Any, t: float) -> dict[str, Any]:
    return {"rho": 1 + 0.2 * np.sin(2 * np.pi * (x + y)), "p": 1, "vz": 0.1 * np.sin(np.pi * x)}


def ratios(cells: tuple[int, ...], degree: int) -> dict[str, str]:
    """The runs take turns. Each step is held against the plain one of its round."""
    runs = {}
    for kind, coordinates in KINDS.items():
        if kind == "axisymmetric" and len(cells) != 2:
            continue
        faces = {"x": np.geomspace(1, 2, cells[0] + 1)} if kind == "stretched" else None
        mesh = posdiv.Mesh(cells, (1,) * len(cells), (2,) * len(cells), "wall", threads=1,
                           coordinates=coordinates, faces=faces)
        state = posdiv.State(mesh, degree)
        state.project(flow)
        runs[kind] = state, posdiv.Stepper(posdiv.Operator(mesh, degree))
    seconds: dict[str, list[float]] = {kind: [] for kind in runs}
    for _ in range(100 if len(cells) == 1 else 5):
        for kind, (state, stepper) in runs.items():
            start, stages = time.process_time(), state.measure("stages")
            stepper.step_towards(state, 9)
            seconds[kind].append((time.process_time() - start) / (state.measure("stages") - stages))
    return {kind: f"{np.median(np.divide(seconds[kind], seconds['plain'])):.2f}"
            for kind in list(runs)[1:]}


if __name__ == "__main__":
    for k in 2, 3:
        for shape in (1024,), (126, 126), (22, 22, 22):
            print(f"degree {k}", shape, ratios(shape, k), flush=True)
