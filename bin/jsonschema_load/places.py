"""Which file a URI from the server stands for, and which names have lost theirs."""

from __future__ import annotations

import argparse
import json
import posixpath
import re
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urljoin

from jsonschema_load.files import is_excluded

# A loaded schema's text begins with the URI of its file, or of its place in one.
LOADED_FROM = re.compile(r'@\d+ \{"format": ?\d+, ?"uri": ?("(?:[^"\\]|\\.)*")')


def tidy_path(path: str) -> str:
    return path if "://" in path else posixpath.normpath(path)


def find_ids(pending: list[tuple[Any, str, str, str]]) -> dict[str, tuple[str, str]]:
    """The file and pointer of each $id, in each (value, base URI, file, pointer)."""
    found: dict[str, tuple[str, str]] = {}

    # Breadth first, so that a file wins over a copy of it within another.
    for value, base, file, pointer in pending:
        for key in ("$id", "id", "$self") if isinstance(value, dict) else ():
            if isinstance(uri := value.get(key), str):
                if re.match(r"[^/#:\[]+:", uri):
                    base = uri.partition("#")[0]
                elif "[" not in base + uri:
                    base = urljoin(base, uri).partition("#")[0]
                found.setdefault(unquote(base), (file, pointer))
                break
        members = value.items() if isinstance(value, dict) else enumerate(value)
        for member, child in members:
            if isinstance(child, (dict, list)):
                token = str(member).replace("~", "~0").replace("/", "~1")
                pending.append((child, base, file, f"{pointer}/{token}"))
    return found


class Places:
    def __init__(self, texts: dict[str, str], options: argparse.Namespace) -> None:
        self.texts = texts
        self.prefix: str = options.prefix or ""
        self.excluded: list[str] = options.exclude
        self.has_folder = any(path.is_dir() for path in options.paths)
        self.files = {self.with_prefix(name) for name in texts}

    def with_prefix(self, name: str) -> str:
        """The server takes a prefix for a folder, even if it ends in no slash."""
        return tidy_path(posixpath.join(self.prefix, name))

    @cached_property
    def ids(self) -> dict[str, tuple[str, str]]:
        return find_ids([
            (json.loads(text, parse_int=float), "", self.with_prefix(name), "")
            for name, text in self.texts.items() if text.startswith("{")])

    def add_old_ids(self, uri: str, schema: str, newest_uri: str) -> None:
        """An earlier version may have had another $id, or OpenAPI's $self."""
        file, pointer = self.locate(newest_uri)
        base = uri.partition("#")[0]
        root = json.loads(schema, parse_int=float)
        found = find_ids([(root, base, file, pointer)] * isinstance(root, dict))
        self.ids = found | {unquote(base): (file, "")} | self.ids

    def locate(self, location: str) -> tuple[str, str]:
        """The file, or else the URI, and a JSON Pointer in it."""
        uri, _, pointer = map(unquote, location.partition("#"))
        if uri and tidy_path(uri) not in self.files and ":" in uri:
            uri, start = self.ids.get(uri, (uri, ""))
            pointer = start + pointer
        return uri and tidy_path(uri), pointer

    def has_gone(self, name: str, stored: str) -> bool:
        """Would this load have given the name, had its file or component been there?"""
        match = LOADED_FROM.match(stored, len(name))
        if match is None:
            return False
        uri, _, pointer = json.loads(match[1]).partition("#")
        file = self.locate(uri)[0]
        own_name = name.removeprefix(self.prefix)
        if pointer:
            component = pointer.rpartition("/")[2].replace("~1", "/").replace("~0", "~")
            if own_name not in (component, unquote(component)):
                return False
        elif file != self.with_prefix(own_name):
            return False
        if file in self.files:
            return True

        # Files that are given one by one say nothing about the rest of their folder.
        path = Path(file.removeprefix(self.with_prefix("_")[:-1]))
        return self.has_folder and not any(
            is_excluded(part, self.excluded) for part in [path, *path.parents][:-1])
