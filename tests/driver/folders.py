"""Readers of an output folder that only the driver's own tests need."""

from xml.etree import ElementTree


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def snapshots(folder):
    return sorted(path.name for path in folder.glob("snapshot_*.h5"))


def series(folder):
    """The time and the file of each entry of the XDMF series."""
    entries = []
    for grid in ElementTree.parse(folder / "snapshots.xdmf").iter("Grid"):
        if grid.find("Time") is not None and grid.find("Attribute") is not None:
            source = grid.find("Attribute/DataItem").text.strip()
            entries.append((float(grid.find("Time").get("Value")), source.split(":")[0]))
    return entries
