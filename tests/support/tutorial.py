"""The code blocks of the manual, and following them as a reader would."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Mapping, NamedTuple

from toolchain import SOURCE, run


class Block(NamedTuple):
    language: str
    text: str

    @property
    def name(self) -> str:
        """Of a file, from the comment in its first line."""
        return self.text.split()[1].rstrip(":")

    def follow(self, folder: Path, environment: Mapping[str, str]) -> str:
        """Runs commands and gives their output, or saves a file."""
        if self.language == "sh":
            return run("sh", "-ec", self.text, cwd=folder, env=environment)
        (folder / self.name).write_text(self.text)
        return ""


def blocks_of(page: str) -> list[Block]:
    found = re.findall(r"^```(\w+)\n(.*?)^```", (SOURCE / page).read_text(), flags=re.M | re.S)
    return [Block(*block) for block in found]


INSTALLATION, *LESSONS = blocks_of("doc/tutorial.md")
SCRIPTS = {block.name: block.text for block in LESSONS if block.language == "python"}
