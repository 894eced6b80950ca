"""Opens XDMF series with each of ParaView's readers, and checks times, places and values."""

from __future__ import annotations

import itertools
import math
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import posdiv_run  # noqa: E402
import ramp  # noqa: E402

READERS = {"XDMFReader": "FileNames", "Xdmf3ReaderS": "FileName", "Xdmf3ReaderT": "FileName"}
TIMES = [0, 0.01, 0.02]


def cells_at(reader: Any, time: float) -> Iterator[tuple[list[float], dict[str, float]]]:
    """The centre and the values of every cell, with x fastest."""
    reader.UpdatePipeline(time)
    mesh = reader.GetClientSideObject().GetOutputDataObject(0)
    while mesh.IsA("vtkMultiBlockDataSet"):
        mesh = mesh.GetBlock(0)
    for cell in range(mesh.GetNumberOfCells()):
        bounds = mesh.GetCell(cell).GetBounds()
        yield ([(bounds[2 * d] + bounds[2 * d + 1]) / 2 for d in range(3)],
               {name: mesh.GetCellData().GetArray(name).GetTuple1(cell)
                for name in ["density", *ramp.UNIFORM]})


def faults(reader: Any, dimension: int, subcells: int, result: posdiv_run.Result) -> Iterator[str]:
    start = list(cells_at(reader, 0))
    if len(start) != math.prod(ramp.CELLS[:dimension]) * subcells**dimension:
        yield f"{len(start)} cells"
    for centre, values in start:
        expected = {"density": ramp.density(*centre), **ramp.UNIFORM}
        yield from (f"{name} is {values[name]} at {centre}" for name in expected
                    if not math.isclose(values[name], expected[name], rel_tol=1e-12))
    end = [values["density"] for _, values in cells_at(reader, TIMES[-1])]
    if end != list(result.field("density").ravel()):
        yield "the last time does not hold the final density"
    if ("vorticity_z" in reader.CellData.keys()) != (subcells > 1):
        yield f"the arrays are {reader.CellData.keys()}"


def wedge_volume(simple: Any, scratch: Path) -> float:
    """Of a stretched spherical mesh in 3D, over what it should be."""
    result = posdiv_run.run("stellar_wind", "mesh.cells=12 24 24", "mesh.lower=1 1 0",
                            "mesh.upper=12 2 1", "boundary.y_lower=outflow",
                            "boundary.y_upper=outflow", "time.end=0", "output.every=1",
                            folder=scratch / "wedge")
    reader = simple.XDMFReader(FileNames=[str(result.folder / "snapshots.xdmf")])
    sums = simple.servermanager.Fetch(simple.IntegrateVariables(Input=reader))
    volume = sums.GetCellData().GetArray("Volume").GetTuple1(0)
    return float(volume) / ((12**3 - 1) / 3 * (math.cos(1) - math.cos(2)))


def main() -> int:
    try:
        from paraview import simple
    except ImportError:
        print("skipped: ParaView's Python module is not installed (python3-paraview)")
        return 0
    failed = False
    with tempfile.TemporaryDirectory() as scratch:
        for dimension, subcells in itertools.product((1, 2, 3), (1, 3)):
            case = f"{dimension}D, subcells = {subcells}"
            problem = Path(scratch) / "ramp.ini"
            problem.write_text(ramp.problem(dimension))
            result = posdiv_run.run(problem, f"time.end={TIMES[-1]}", f"output.every={TIMES[1]}",
                                    f"output.subcells={subcells}",
                                    f"output.vorticity={'on' if subcells > 1 else 'off'}",
                                    folder=Path(scratch) / f"{case} & more")
            series = str(result.folder / "snapshots.xdmf")
            for name, argument in READERS.items():
                if not hasattr(simple, name):
                    print(f"{case}, {name}: skipped, as this ParaView lacks it")
                    continue
                reader = getattr(simple, name)(**{argument: [series]})
                found = list(faults(reader, dimension, subcells, result))
                if list(reader.TimestepValues) != TIMES:
                    found.append(f"the times are {list(reader.TimestepValues)}")
                print(f"{case}, {name}: {found[0] if found else 'ok'}")
                failed = failed or bool(found)
        volume = wedge_volume(simple, Path(scratch))
        print(f"a spherical wedge has {volume:.4f} of its volume")
    return int(failed or abs(volume - 1) > 2e-3)


if __name__ == "__main__":
    sys.exit(main())
