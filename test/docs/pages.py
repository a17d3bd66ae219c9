"""Run the examples of Markdown pages, and compare what they print.

Each page runs in an empty folder, and in one psql session on a fresh database
that has the extension, unless the page creates it. A block fenced as "sql" or
"bash" is run, and one fenced as "pgsql" or "sh" is not. If a block fenced as
"output" comes right after it, that is what it must print, trailing spaces
aside; otherwise it must raise no error. A block that begins with a comment
that holds only a path is written to that file.
"""

import argparse
import difflib
import os
import re
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from pgtest import ROOT, Tap, fresh_database

EXAMPLE = re.compile(
    r"^(?P<indent> *)```(?P<language>\w+)\n(?P<code>.*?)^ *```$"
    r"(?:\s*^ *```output\n(?P<output>.*?)^ *```$)?", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"(?:#|//) ([\w/-]+\.\w+)\n")
CREATE = re.compile(r"^\s*CREATE EXTENSION jsonschema\b", re.MULTILINE)
FAILURE = re.compile(r"^ERROR:|^invalid command|^\(exit status", re.MULTILINE)
SEPARATOR = "-- end of example --"
DEBIAN_PYTHON = Path("/usr/bin/python3")


def list_pages() -> list[Path]:
    return [ROOT / "README.md", *sorted(ROOT.glob("doc/**/*.md"))]


def read_blocks(guide: str, language: str) -> list[str]:
    text = (ROOT / "doc/guides" / guide).read_text("utf-8")
    return [example["code"] for example in EXAMPLE.finditer(text)
            if example["language"] == language]


def tidy(text: str, indent: str = "") -> str:
    return "".join((indent + line).rstrip() + "\n"
                   for line in text.rstrip().split("\n")).lstrip("\n")


@contextmanager
def reader_folder() -> Iterator[tuple[Path, dict[str, str]]]:
    """A folder and an environment in which the tests' packages can be imported."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "node_modules").symlink_to(ROOT / "test/node_modules")
        (folder / ".bin").mkdir()
        if DEBIAN_PYTHON.exists():
            (folder / ".bin/python3").symlink_to(DEBIAN_PYTHON)
        yield folder, os.environ | {"PATH": f"{folder}/.bin:{os.environ['PATH']}"}


def as_psql(example: re.Match[str]) -> str | None:
    """What makes psql carry out a block, or None if it is only for show."""
    code = example["code"]
    if file := FILE_NAME.match(code):
        code = (f"mkdir -p {Path(file[1]).parent}\n"
                f"cat > {file[1]} <<'END OF FILE'\n{code}END OF FILE\n")
    elif example["language"] != "bash":
        return code if example["language"] == "sql" else None
    # A backslash command ends with its line, so the script travels in a variable.
    quoted = code.replace("\\", "\\\\").replace("'", "''").replace("\n", "\\n")
    return (f"\\setenv EXAMPLE '{quoted}'\n"
            '\\! bash -e -o pipefail -c "$EXAMPLE" </dev/null'
            ' || echo "(exit status $?)"\n')


def run_blocks(blocks: list[str]) -> list[str]:
    """What psql prints for each block, as far as it got."""
    script = "".join(f"{block}\\echo '{SEPARATOR}'\n" for block in blocks)
    with fresh_database(extension=not CREATE.search(script)) as database, \
            reader_folder() as (folder, environment):
        printed = subprocess.run(
            ["psql", "--no-psqlrc"], input=script, encoding="utf-8", cwd=folder,
            env=environment | {"PGDATABASE": database},
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
    return printed.split(SEPARATOR + "\n")


def check_page(tap: Tap, page: Path, accept: bool) -> None:
    text = page.read_text("utf-8")
    steps = {example: step for example in EXAMPLE.finditer(text)
             if (step := as_psql(example))}
    examples = list(steps)
    if not examples:
        return
    if any(re.search("^node ", example["code"], re.MULTILINE) for example in examples):
        subprocess.run([ROOT / "tools/install-packages", "npm"], check=True)
    *outputs, rest = run_blocks(list(steps.values()))
    if len(outputs) < len(examples):
        tap.ok(False, f"{page.name}: psql stopped in example {len(outputs) + 1}", rest)
        return

    rewritten, position = "", 0
    for example, output in zip(examples, outputs):
        line = text.count("\n", 0, example.start()) + 1
        name = f"{page.name}:{line}"
        actual = tidy(output, example["indent"])
        if example["output"] is None:
            tap.ok(not FAILURE.search(output), f"{name} runs", output)
            continue
        diff = "\n".join(difflib.unified_diff(
            tidy(example["output"]).split("\n"), actual.split("\n"),
            name, "actual", lineterm=""))
        if tap.ok(accept or not diff, f"{name} prints its output", diff):
            tap.note(diff)
        rewritten += text[position:example.start("output")] + actual
        position = example.end("output")
    if accept:
        page.write_text(rewritten + text[position:], "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="tools/check-docs", description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pages", nargs="*", type=Path)
    parser.add_argument("--accept", action="store_true",
                        help="rewrite the output blocks, and show what changed")
    arguments = parser.parse_args()
    tap = Tap()
    for page in arguments.pages or list_pages():
        check_page(tap, page, arguments.accept)
    if not tap.count:
        sys.exit("no example was found")
    tap.done()


if __name__ == "__main__":
    main()
