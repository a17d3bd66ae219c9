"""Reading and writing JSON exactly, as jsonb will hold it."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jsonschema_load.problems import Refusal, warn

# What the extension takes as one schema's text. It also stops a YAML file whose
# aliases multiply without end.
MAX_FILE_TEXT = 64 * 1024 * 1024

# The digits that PostgreSQL's numeric has before and after the point.
NUMERIC_DIGITS = (131072, 16383)

JSON_TOKEN = re.compile(
    r'("(?:[^"\\]|\\.)*")(\s*:)?|[{}]|-?Infinity|NaN|-?\d[\d.eE+-]*')


@dataclass(frozen=True)
class Number:
    """A number as JSON text, since a float would lose digits."""
    text: str


def check_string(text: str, line: int | None) -> str:
    """Join the halves of surrogate pairs, and refuse what jsonb cannot hold."""
    if "\0" in text:
        raise Refusal("PostgreSQL cannot hold \\u0000 in a string", line)
    try:
        return text.encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeDecodeError:
        raise Refusal("a string has half of a surrogate pair", line)


def check_number(text: str, line: int | None) -> Number:
    digits, _, exponent = text.lower().lstrip("-").partition("e")
    whole, _, fraction = digits.partition(".")
    shift = float(exponent or 0)
    if (len(whole) + shift > NUMERIC_DIGITS[0]
            or len(fraction) - shift > NUMERIC_DIGITS[1]):
        raise Refusal(f"PostgreSQL cannot hold the number {text[:40]}", line)
    return Number(text)


def explain_json_error(error: json.JSONDecodeError) -> str:
    before, after = error.doc[:error.pos].rstrip(), error.doc[error.pos:]
    if not error.doc.strip():
        return "the file is empty"
    if after.startswith(("//", "/*", "#")):
        return "JSON has no comments"
    if after.startswith("```"):
        return "JSON has no Markdown fences"
    if before.endswith(",") and after.startswith(("}", "]")):
        return "JSON allows no comma after the last item"
    if after.startswith(("'", "\u2018", "\u2019", "\u201c", "\u201d")):
        return "JSON's strings are in straight double quotes"
    if error.msg == "Extra data":
        return "the file has more after its JSON value"
    cause = re.sub(r"( starting)? at$", "", error.msg)
    found = ascii(after[:1]) if after else "the end of the file"
    return f"{cause[0].lower()}{cause[1:]}, at {found} in column {error.colno}"


def check_json_tokens(text: str, path: Path) -> None:
    """Python's parser lets these through, and would not say where they are."""
    line, counted = 1, 0
    open_objects: list[set[str]] = []
    for match in JSON_TOKEN.finditer(text):
        token = match[0]
        line += text.count("\n", counted, match.start())
        counted = match.start()
        if token == "{":
            open_objects.append(set())
        elif token == "}":
            open_objects.pop()
        elif match[1]:
            string = match[1][1:-1]
            if "\\" in string:
                string = check_string(json.loads(match[1]), line)
            if match[2]:
                if string in open_objects[-1]:
                    warn(f"{path}:{line}", f"key {string!r} is there twice, "
                         "and only its last value counts")
                open_objects[-1].add(string)
        elif token[-1].isdigit():
            check_number(token, line)
        else:
            raise Refusal(f"JSON has no {token}", line)


def read_json(text: str, path: Path) -> Any:
    try:
        value = json.loads(text, parse_int=Number, parse_float=Number)
    except json.JSONDecodeError as error:
        raise Refusal(explain_json_error(error), error.lineno)
    check_json_tokens(text, path)
    return value


def write_json(value: Any, ascii_only: bool, written: dict[int, str]) -> str:
    """"written" has the text of each container, which aliases may repeat."""
    if isinstance(value, Number):
        return value.text
    if not isinstance(value, (list, dict)):
        return json.dumps(value, ensure_ascii=ascii_only)
    if id(value) not in written:
        parts = []
        for item in value:
            parts.append(write_json(item, ascii_only, written))
            if isinstance(value, dict):
                parts.append(write_json(value[item], ascii_only, written))
        if sum(map(len, parts)) > MAX_FILE_TEXT:
            raise Refusal("the file is too large as JSON")
        if isinstance(value, dict):
            members = map(": ".join, zip(parts[::2], parts[1::2]))
            written[id(value)] = "{" + ", ".join(members) + "}"
        else:
            written[id(value)] = "[" + ", ".join(parts) + "]"
    return written[id(value)]
