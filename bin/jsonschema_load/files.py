"""Finding the files to load, and reading each as JSON text."""

from __future__ import annotations

import codecs
import os
import re
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Iterator

from jsonschema_load.json_text import read_json, write_json
from jsonschema_load.problems import EXCLUDE_HINT, Refusal, warn
from jsonschema_load.yaml_text import read_yaml

YAML_ENDINGS = (".yaml", ".yml")
ENDINGS = (".json", *YAML_ENDINGS)
UNREAD_ENDINGS = (".jsonc", ".json5", ".jsonschema")


def detect_encoding(data: bytes) -> str:
    """With no byte-order mark, the zero bytes beside ASCII tell UTF-16."""
    if (data.startswith((codecs.BOM_UTF32_LE, b"\0\0"))
            or data[1:4] == b"\0\0\0"):
        raise Refusal("the file is in UTF-32; save it as UTF-8 or UTF-16", 1)
    if data.startswith(codecs.BOM_UTF16_LE):
        return "utf-16-le"
    if data.startswith(codecs.BOM_UTF16_BE):
        return "utf-16-be"
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) * 8 <= len(data[:200]):
        return "utf-8"
    return "utf-16-be" if even > odd else "utf-16-le"


def decode(data: bytes) -> str:
    encoding = detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[:error.start].decode(encoding).count("\n") + 1
        raise Refusal(f"byte 0x{data[error.start]:02X} is not valid "
                      f"{encoding.upper()}; save the file as UTF-8", line)
    return re.sub("\r\n?", "\n", text.lstrip("\ufeff"))


def file_as_json(path: Path, ascii_only: bool) -> str:
    try:
        text = decode(path.read_bytes())
        is_yaml = path.suffix.lower() in YAML_ENDINGS
        return write_json(read_yaml(text) if is_yaml else read_json(text, path),
                          ascii_only, {})
    except RecursionError:
        raise Refusal(f"{path}: the file is nested too deeply\n{EXCLUDE_HINT}")
    except Refusal as error:
        place = f"{path}:{error.line}" if error.line else path
        raise Refusal(f"{place}: {error}\n{EXCLUDE_HINT}")


def is_excluded(name: Path, globs: list[str]) -> bool:
    """A glob with a slash is for the whole name, and any other for its last part."""
    return any(fnmatchcase(name.as_posix() if "/" in glob.rstrip("/") else name.name,
                           glob.removeprefix("./").strip("/")) for glob in globs)


def list_folder(top: Path, folder: Path, excluded: list[str],
                above: tuple[Path, ...] = ()) -> Iterator[Path]:
    """Links are followed, unless they lead back to a folder on the way here."""
    if folder.resolve() in above:
        return
    for path in sorted(folder.iterdir()):
        if is_excluded(path.relative_to(top), [".*", "node_modules", *excluded]):
            continue
        if path.is_dir():
            yield from list_folder(top, path, excluded, (*above, folder.resolve()))
        elif path.suffix.lower() in ENDINGS:
            yield path
        elif path.suffix.lower() in UNREAD_ENDINGS:
            warn(str(path), "the file is skipped; save it as plain JSON in a .json "
                 "file, or leave it out with --exclude")


def find_files(arguments: list[Path], excluded: list[str]) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for given in arguments:
        folder = given if given.is_dir() else given.parent
        if not given.is_dir() and is_excluded(Path(given.name), excluded):
            continue
        paths = list(list_folder(given, given, excluded)) if given.is_dir() else [given]
        if not paths:
            raise Refusal(f"{given}: the folder has no .json, .yaml or .yml file"
                          + (" that is not excluded" if excluded else ""))
        for path in paths:
            name = as_utf8(path.relative_to(folder).as_posix())
            if not files.setdefault(name, path).samefile(path):
                raise Refusal(f"{files[name]} and {path} would both be named {name}; "
                              "give a folder that holds both, or load them apart, "
                              "each with its own --prefix")
    if not files:
        raise Refusal("every file is excluded")
    return files


def as_utf8(name: str) -> str:
    """Python keeps the bytes of a name that it cannot decode as surrogates."""
    try:
        return name.encode("utf-8", "surrogateescape").decode("utf-8")
    except UnicodeError:
        raise Refusal(f"the name {os.fsencode(name)!r} is not in UTF-8")
