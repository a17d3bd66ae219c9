"""Run the SQL examples of Markdown pages, and compare what psql prints.

Each page runs in one psql session, in a fresh database that has the extension,
unless the page creates it. A block fenced as "sql" is run. If a block fenced
as "output" comes right after it, that is what psql must print, trailing spaces
aside; otherwise it must raise no error.
"""

import argparse
import difflib
import re
import subprocess
import sys
from pathlib import Path

from pgtest import ROOT, Tap, fresh_database

EXAMPLE = re.compile(
    r"^(?P<indent> *)```sql\n(?P<sql>.*?)^ *```$"
    r"(?:\s*^ *```output\n(?P<output>.*?)^ *```$)?", re.MULTILINE | re.DOTALL)
CREATE = re.compile(r"^\s*CREATE EXTENSION jsonschema\b", re.MULTILINE)
SEPARATOR = "-- end of example --"


def tidy(text: str, indent: str = "") -> str:
    return "".join((indent + line).rstrip() + "\n"
                   for line in text.rstrip().split("\n")).lstrip("\n")


def run_blocks(blocks: list[str]) -> list[str]:
    """What psql prints for each block, as far as it got."""
    script = "".join(f"{block}\\echo '{SEPARATOR}'\n" for block in blocks)
    with fresh_database(extension=not CREATE.search(script)) as database:
        printed = subprocess.run(
            ["psql", "--no-psqlrc", database], input=script, encoding="utf-8",
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
    return printed.split(SEPARATOR + "\n")


def check_page(tap: Tap, page: Path, accept: bool) -> None:
    text = page.read_text("utf-8")
    examples = list(EXAMPLE.finditer(text))
    if not examples:
        return
    *outputs, rest = run_blocks([example["sql"] for example in examples])
    if len(outputs) < len(examples):
        tap.ok(False, f"{page.name}: psql stopped in example {len(outputs) + 1}", rest)
        return

    rewritten, position = "", 0
    for example, output in zip(examples, outputs):
        line = text.count("\n", 0, example.start()) + 1
        name = f"{page.name}:{line}"
        actual = tidy(output, example["indent"])
        if example["output"] is None:
            tap.ok(not re.search(r"^ERROR:|^invalid command", output, re.MULTILINE),
                   f"{name} runs", output)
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
    for page in arguments.pages or [*ROOT.glob("README.md"),
                                    *sorted(ROOT.glob("doc/**/*.md"))]:
        check_page(tap, page, arguments.accept)
    if not tap.count:
        sys.exit("no example was found")
    tap.done()


if __name__ == "__main__":
    main()
