"""What Python tests share: a connection, TAP output and the test data.

The connection is a thin layer over libpq, so that tests need only Python's
standard library. Values travel as text in both directions.
"""

import ctypes
import json
import os
import sys
import time
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, NoReturn

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT.parent / "shared/data"
SUITE = DATA / "test-suite"

# The suite's folders, and the dialect that each stands for.
DIALECTS = {"draft3": "draft-03", "draft4": "draft-04", "draft6": "draft-06",
            "draft7": "draft-07", "draft2019-09": "2019-09",
            "draft2020-12": "2020-12"}

Row = tuple[str | None, ...]


def _load_libpq() -> ctypes.CDLL:
    library = ctypes.CDLL("libpq.so.5")
    handle, text, integer = ctypes.c_void_p, ctypes.c_char_p, ctypes.c_int
    signatures: dict[str, list[Any]] = {
        "PQconnectdb": [handle, text],
        "PQfinish": [None, handle],
        "PQstatus": [integer, handle],
        "PQerrorMessage": [text, handle],
        "PQsetNoticeProcessor": [handle, handle, handle, handle],
        "PQexec": [handle, handle, text],
        "PQexecParams": [handle, handle, text, integer] + [handle] * 4 +
                        [integer],
        "PQresultErrorField": [text, handle, integer],
        "PQntuples": [integer, handle],
        "PQnfields": [integer, handle],
        "PQgetisnull": [integer, handle, integer, integer],
        "PQgetvalue": [text, handle, integer, integer],
        "PQclear": [None, handle],
    }
    for name, (result, *parameters) in signatures.items():
        getattr(library, name).restype = result
        getattr(library, name).argtypes = parameters
    return library


_pq = _load_libpq()
_NoticeProcessor = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_char_p)
_CONNECTION_OK = 0


def _decode(text: bytes | None) -> str:
    return (text or b"").decode(errors="replace")


@dataclass
class SqlError(Exception):
    sqlstate: str
    message: str
    detail: str
    hint: str

    def __str__(self) -> str:
        return f"{self.sqlstate}: {self.message} {self.detail}".rstrip()


class ServerCrash(Exception):
    """The connection was lost. A new one waits for the recovery."""


class Connection:
    """A connection to the throwaway cluster, in autocommit."""

    def __init__(self, database: str | None = None) -> None:
        if "JSONSCHEMA_SANDBOX" not in os.environ:
            sys.exit("Run this with tools/run-tests or tools/with-cluster.")
        self.notices: list[str] = []
        self._on_notice = _NoticeProcessor(
            lambda _, text: self.notices.append(_decode(text)))
        self._connect(database or os.environ["PGDATABASE"])
        _pq.PQsetNoticeProcessor(self._handle, self._on_notice, None)

    def _connect(self, database: str) -> None:
        for _ in range(300):
            self._handle = _pq.PQconnectdb(
                f"dbname={database} client_encoding=UTF8".encode())
            if _pq.PQstatus(self._handle) == _CONNECTION_OK:
                return
            reason = _decode(_pq.PQerrorMessage(self._handle))
            self.close()
            if "does not exist" in reason:
                break
            time.sleep(0.2)
        raise ConnectionError(reason)

    def close(self) -> None:
        _pq.PQfinish(self._handle)
        self._handle = None

    def query(self, sql: str, *parameters: object) -> list[Row]:
        """Run SQL with $1, $2... Without them it may be many statements."""
        if parameters:
            values = (ctypes.c_char_p * len(parameters))(*(
                None if value is None else str(value).encode()
                for value in parameters))
            result = _pq.PQexecParams(self._handle, sql.encode(), len(values),
                                      None, values, None, None, 0)
        else:
            result = _pq.PQexec(self._handle, sql.encode())
        try:
            self._check(result)
            return [tuple(None if _pq.PQgetisnull(result, row, column)
                          else _decode(_pq.PQgetvalue(result, row, column))
                          for column in range(_pq.PQnfields(result)))
                    for row in range(_pq.PQntuples(result))]
        finally:
            _pq.PQclear(result)

    def value(self, sql: str, *parameters: object) -> str | None:
        """The first column of the only row."""
        [row] = self.query(sql, *parameters)
        return row[0]

    def _check(self, result: int) -> None:
        if _pq.PQstatus(self._handle) != _CONNECTION_OK:
            raise ServerCrash(_decode(_pq.PQerrorMessage(self._handle)))
        if _pq.PQresultErrorField(result, ord("C")):
            raise SqlError(*(_decode(_pq.PQresultErrorField(result, ord(code)))
                             for code in "CMDH"))


@contextmanager
def fresh_database(options: str = "", extension: bool = True) -> Iterator[str]:
    """Yield the name of a new database. Options are CREATE DATABASE's."""
    def run(database: str, sql: str) -> None:
        connection = Connection(database)
        connection.query(sql)
        connection.close()

    name = f"test_{uuid.uuid4().hex}"
    run("postgres", f"CREATE DATABASE {name} TEMPLATE template0 {options}")
    try:
        if extension:
            run(name, "CREATE EXTENSION jsonschema")
        yield name
    finally:
        run("postgres", f"DROP DATABASE {name} (FORCE)")


class Tap:
    """Prints results in the Test Anything Protocol."""

    def __init__(self) -> None:
        self.count = 0
        self.failed = 0

    def ok(self, passed: bool, name: str, detail: str = "") -> bool:
        self.count += 1
        name = name.replace("#", "\\#").replace("\n", " ")
        print(f"{'ok' if passed else 'not ok'} {self.count} - {name}")
        if not passed:
            self.failed += 1
            self.note(detail)
        return passed

    def equal(self, actual: object, expected: object, name: str) -> bool:
        return self.ok(actual == expected, name,
                       f"expected {expected!r}\n     got {actual!r}")

    def skip(self, reason: str) -> None:
        self.count += 1
        print(f"ok {self.count} # SKIP {reason}")

    def note(self, text: str) -> None:
        for line in text.splitlines():
            print(f"# {line}")

    def require_data(self) -> None:
        """End the test here, as skipped, if there is no test data."""
        if not DATA.exists():
            self.skip("../shared/data is absent")
            self.done()

    def done(self) -> NoReturn:
        print(f"1..{self.count}")
        sys.exit(1 if self.failed else 0)


@dataclass(frozen=True)
class Number:
    """A JSON number as it was spelled, since 1.0 and 1 can differ."""
    text: str


def load_json(text: str) -> Any:
    return json.loads(text, parse_int=Number, parse_float=Number)


def dump_json(value: Any) -> str:
    if isinstance(value, Number):
        return value.text
    if isinstance(value, list):
        return "[" + ",".join(map(dump_json, value)) + "]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{json.dumps(key)}:{dump_json(member)}"
                              for key, member in value.items()) + "}"
    return json.dumps(value)


def find_files(folder: Path, pattern: str) -> list[Path]:
    """A sorted glob that must match, since a loop over no files would pass."""
    paths = sorted(folder.glob(pattern))
    if not paths:
        sys.exit(f"nothing in {folder} matches {pattern}")
    return paths


def read_json(path: Path) -> Any:
    return load_json(path.read_text("utf-8"))


def read_remotes() -> dict[str, Any]:
    """The documents that the suite's schemas refer to, by URI."""
    remotes = SUITE / "remotes"
    return {f"http://localhost:1234/{path.relative_to(remotes)}": read_json(path)
            for path in sorted(remotes.rglob("*.json"))}


def read_corpus() -> Iterator[tuple[str, str, list[str]]]:
    """Yield each set's name, schema and documents, as JSON text."""
    for folder in find_files(DATA / "corpus", "*"):
        lines = (folder / "instances.jsonl").read_text("utf-8").split("\n")
        documents = [line for line in lines if line.strip()]
        if not documents:
            sys.exit(f"{folder} has no documents")
        yield folder.name, (folder / "schema.json").read_text("utf-8"), documents
