"""Writing SQL, and running it through psql in one transaction."""

from __future__ import annotations

import argparse
import contextlib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import IO, Any

from jsonschema_load.files import as_utf8
from jsonschema_load.problems import EXCLUDE_HINT, WARNINGS, Refusal

# The SQLSTATE that psql is asked to show tells a warning in any language.
SERVER_MESSAGE = re.compile(r"^(?=\S+:  [0-9A-Z]{5}: )", re.MULTILINE)
SOURCE_LINE = re.compile(r"^.*\b\w+, \w+\.c:\d+$", re.MULTILINE)

BEGIN = r"""
\encoding UTF8
\set VERBOSITY verbose
BEGIN ISOLATION LEVEL READ COMMITTED;
SET LOCAL jit = off;
SELECT pg_catalog.json_build_array(extnamespace::pg_catalog.regnamespace, extversion)
FROM pg_catalog.pg_extension WHERE extname OPERATOR(pg_catalog.=) 'jsonschema'
"""


def quote(text: str, ascii_only: bool) -> str:
    """A literal that means the same under every setting of the server."""
    text = as_utf8(text).replace("'", "''")
    escaped = text.replace("\\", "\\\\")
    if ascii_only:
        escaped = re.sub(r"[^ -~]", lambda c: f"\\U{ord(c[0]):08X}", escaped)
    return f"'{text}'" if escaped == text else f"E'{escaped}'"


def write_call(texts: dict[str, str], options: argparse.Namespace) -> str:
    # A migration file may be run in any client encoding.
    ascii_only = options.sql
    files = ",\n".join(f"{json.dumps(name, ensure_ascii=ascii_only)}: {text}"
                       for name, text in texts.items())
    tag = "$files$"
    while tag in files:
        tag = tag[:-1] + "_$"

    arguments = [f"{tag}{{\n{files}\n}}{tag}"]

    # The command applies the rule itself, since the function stops at the first break.
    for name in ["prefix", "dialect"] + ["compatibility"] * options.sql:
        if getattr(options, name) is not None:
            arguments.append(f"{name} => {quote(getattr(options, name), ascii_only)}")
    for name in "assert_formats", "declared_only":
        if getattr(options, name) is not None:
            arguments.append(f"{name} => {json.dumps(getattr(options, name))}")
    sets = re.findall(r"[^\s,{}]+", ",".join(options.keywords))
    if sets:
        listed = ", ".join(quote(name, ascii_only) for name in sets)
        arguments.append(f"keywords => ARRAY[{listed}]")
    return f"jsonschema_load({', '.join(arguments)})"


class Session:
    """Unless COMMIT is run, the transaction ends with psql and changes nothing."""

    def __init__(self, options: argparse.Namespace, log: IO[bytes]) -> None:
        """"log" is an empty file, for what psql writes to stderr."""
        psql = shutil.which("psql") or shutil.which("psql", path=Path(__file__).parent)
        if psql is None:
            raise Refusal("psql was not found on PATH")
        command = [psql, "-XAtq", "--set=ON_ERROR_STOP=1"]
        for name in "dbname", "host", "port", "username":
            if getattr(options, name) is not None:
                command.append(f"--{name}={getattr(options, name)}")
        self.log = log
        self.psql = subprocess.Popen(command, stdin=subprocess.PIPE,
                                     stdout=subprocess.PIPE, stderr=log)

        self.home, self.version = (self.run(BEGIN) or [(None, None)])[0]
        if self.version in (None, "1.0"):
            raise Refusal("the database needs version 1.1 of the extension: run CREATE "
                          "EXTENSION jsonschema, or ALTER EXTENSION jsonschema UPDATE")

    def run(self, sql: str) -> list[Any]:
        """Each row must be one JSON value. Exits if the statement fails."""
        assert self.psql.stdin and self.psql.stdout
        with contextlib.suppress(BrokenPipeError):
            self.psql.stdin.write(f"{sql};\nSELECT 'end';\n".encode())
            self.psql.stdin.flush()
        rows: list[Any] = []
        for line in self.psql.stdout:
            if line == b"end\n":
                self.take_messages()
                return rows
            rows.append(json.loads(line))

        self.psql.communicate()
        error = self.take_messages(has_failed=True)

        # The server's own hint, if it has one, is the better advice.
        if re.search(r'could not load ".*": invalid schema at .*\Z', error):
            error += f"\n{EXCLUDE_HINT}"
        sys.exit(error or 1)

    def take_messages(self, has_failed: bool = False) -> str:
        """Keeps the warnings and passes on the notices, but returns any error."""
        self.log.seek(0)
        said = self.log.read().decode(errors="replace")
        self.log.seek(0)
        self.log.truncate()
        messages = [message for message in SERVER_MESSAGE.split(said) if message]
        for number, message in enumerate(messages, 1):
            text = re.sub(r"^(\S+:  )[0-9A-Z]{5}: ", r"\1", message)
            text = re.sub("\n+", "\n", SOURCE_LINE.sub("", text)).strip()
            if has_failed and number == len(messages):
                return text
            if re.match(r"WARNING:  \w{5}: |\S+:  01\w{3}: ", message):
                WARNINGS.append(text)
            else:
                print(text, file=sys.stderr)
        return ""
