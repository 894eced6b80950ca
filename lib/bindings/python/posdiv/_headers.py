"""What the C headers declare. The package repeats none of it, so it cannot drift from them.

The build reads VERSION from this module alone, so it imports nothing of the package.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

_FOLDER = Path(__file__).with_name("headers")


def _expanded(name: str, seen: set[str]) -> str:
    """A header without comments, and with the package's other headers in place of its includes."""
    if name in seen:
        return ""
    seen.add(name)
    text = re.sub(r"/\*.*?\*/", "", (_FOLDER / name).read_text("utf-8"), flags=re.S)
    text = re.sub(r"#ifdef __cplusplus.*?#endif", "", text, flags=re.S)
    return re.sub(r"#include <posdiv/(.*)>", lambda match: _expanded(match[1], seen), text)


DECLARATIONS = re.sub(r"^#(?!define \w+ \d).*", "", _expanded("posdiv.h", set()), flags=re.M)

VERSION = ".".join(re.findall(r"POSDIV_VERSION_\w+ (\d+)", DECLARATIONS))


class Parameter(NamedTuple):
    type: str
    name: str


PARAMETERS = {
    function: [Parameter(kind.strip(), name)
               for kind, name in re.findall(r" ?([^,]*[ *])(\w+)(?:,|$)", " ".join(listed.split()))]
    for function, listed in re.findall(r"\bposdiv_status\s+posdiv_(\w+)\((.*?)\)", DECLARATIONS,
                                       flags=re.S)}
"""Of each function that returns a status, by its name without posdiv_."""

HANDLES = {f"{qualifier}posdiv_{kind} *": kind for qualifier in ("", "const ")
           for kind in re.findall(r"typedef struct posdiv_(\w+)", DECLARATIONS)}
"""The kind of handle, such as "mesh", by the type of a parameter."""


def _members(kind: str, body: str) -> dict[str, int]:
    """POSDIV_CAD_RADAU of posdiv_cad is "radau": a name loses the first word that its type has."""
    own_word = "|".join(kind.upper().split("_"))
    return {name.lower(): int(value) for name, value
            in re.findall(rf"POSDIV_(?:(?:{own_word})_)?(\w+) = (\d+)", body)}


ENUMS = {f"posdiv_{kind}": _members(kind, body)
         for kind, body in re.findall(r"enum posdiv_(\w+) \{(.*?)\}", DECLARATIONS, flags=re.S)}
"""The values of each enumeration, by the names that Python callers use."""


def name_of(enum: str, value: int) -> str:
    return next(name for name, member in ENUMS[enum].items() if member == value)
