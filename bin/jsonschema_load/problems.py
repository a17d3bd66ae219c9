"""What the command refuses, and what it warns of."""

from __future__ import annotations

PROGRAM = "jsonschema-load"
EXCLUDE_HINT = "If the file is not a schema, leave it out with --exclude."

# The command's own warnings and the server's, as they are to be printed.
WARNINGS: list[str] = []


class Refusal(Exception):
    """What is wrong with the input, and on which line if that is known."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


def warn(place: str, cause: str) -> None:
    WARNINGS.append(f"{PROGRAM}: {place}: warning: {cause}")
