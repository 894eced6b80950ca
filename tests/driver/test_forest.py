"""The p4est example: patches on any ranks, repartitioned in mid-run, match the single mesh."""
import re
import subprocess

import pytest
from posdiv_run import BINARY, MPIRUN, environment

HOSTS = BINARY.parents[1] / "examples"
pytestmark = pytest.mark.skipif(not (HOSTS / "forest-2d").exists(),
                                reason="configured without p4est")


def forest(dimension, ranks, level, patch_cells, end):
    """The patches of rank 0 and the checksum, before and after the new partition."""
    printed = subprocess.run(
        [*MPIRUN, "-n", str(ranks), HOSTS / f"forest-{dimension}d", str(level), str(patch_cells),
         str(end)], env=environment(1, {}), capture_output=True, text=True, check=True,
        timeout=300).stdout
    return list(zip(*re.findall(r"rank 0: (\d+), .* checksum (\w+)", printed)))


@pytest.mark.parametrize("dimension, patch_cells, end", [(2, 10, 0.3), (3, 3, 0.05)])
def test_patches_have_the_checksum_of_the_single_mesh(dimension, patch_cells, end):
    _, expected = forest(dimension, 1, 0, 4 * patch_cells, end)
    assert len(set(expected)) == 2
    for ranks in (1, 2, 3):
        patches, checksums = forest(dimension, ranks, 2, patch_cells, end)
        assert checksums == expected
        assert (patches[0] != patches[1]) == (ranks > 1)
