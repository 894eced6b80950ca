"""Running commands, and reading what the public headers and the built libraries declare."""
import os
import re
import shlex
import subprocess
from pathlib import Path
from typing import Mapping, Optional, Union

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["POSDIV_BUILD"])
BASE_HEADERS = sorted(path for path in SOURCE.glob("include/posdiv/*.h") if path.name != "mpi.h")


def run(*command: Union[str, Path], cwd: Optional[Path] = None,
        env: Optional[Mapping[str, str]] = None) -> str:
    """The output of a command that must succeed."""
    result = subprocess.run(command, cwd=cwd, env=env, text=True, capture_output=True)
    assert result.returncode == 0, f"{command} failed:\n{result.stdout}{result.stderr}"
    return result.stdout


def tool(variable: str) -> list[str]:
    """The command, with any flags, that an environment variable such as CC holds."""
    return shlex.split(os.environ[variable])


def declarations(*headers: Path) -> str:
    """The headers' text, without comments."""
    return re.sub(r"/\*.*?\*/", "", "".join(path.read_text() for path in headers), flags=re.S)


def public_functions() -> set[str]:
    return set(re.findall(r"\b(posdiv_\w+)\(", declarations(*BASE_HEADERS)))


def public_constants() -> dict[str, int]:
    found = re.findall(r"\b(POSDIV_\w+) (?:= )?(\d+)", declarations(*BASE_HEADERS))
    return {name: int(value) for name, value in found}


def exported_symbols(library: Path) -> set[str]:
    """Each as name@@version."""
    rows = [line.split() for line in run("nm", "-D", "--defined-only", library).splitlines()]
    return {name for _, kind, name in rows if kind != "A"}
