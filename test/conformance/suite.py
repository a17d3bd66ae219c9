"""Run files in the format of the official test suite, through SQL.

With no argument: the suite's six drafts, reported-faults.json and the files
in test/conformance/cases.

A file takes its dialect from a folder above it that is named as in the suite.
Formats are asserted in optional/format and in content.json of draft7. A group
may set "options" of its own: "dialect", "assert_formats", "keywords" and
"resources", as for jsonschema_compile.
"""

import argparse
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Iterator

from pgtest import (DATA, DIALECTS, ROOT, SUITE, Connection, ServerCrash,
                    SqlError, dump_json, find_files, read_json, read_remotes)

CANNOT_HOLD = "jsonb cannot hold it"
MAX_CRASHES = 5

# One call runs a group, and returns a verdict or an error for each instance.
# The verdict must hold for json too, and for the schema as a dump restores it.
SETUP = f"""
CREATE FUNCTION pg_temp.to_jsonb_or_null(source text) RETURNS jsonb
LANGUAGE plpgsql AS $$
BEGIN
    RETURN source::jsonb;
EXCEPTION WHEN data_exception THEN
    RETURN NULL;
END $$;

CREATE FUNCTION pg_temp.run_group(source text, options jsonb, instances json)
RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    document jsonb := pg_temp.to_jsonb_or_null(source);
    compiled jsonschema;
    restored jsonschema;
    instance text;
    verdict boolean;
BEGIN
    IF document IS NOT NULL THEN
        compiled := jsonschema_compile(document,
            dialect => options->>'dialect',
            assert_formats => (options->>'assert_formats')::boolean,
            keywords => ARRAY(SELECT jsonb_array_elements_text(options->'keywords')),
            resources => coalesce(options->'resources', (TABLE remotes)));
        restored := compiled::text::jsonschema;
    END IF;
    FOR instance IN SELECT json_array_elements_text(instances) LOOP
        BEGIN
            IF document IS NULL OR pg_temp.to_jsonb_or_null(instance) IS NULL THEN
                RETURN NEXT '{CANNOT_HOLD}';
                CONTINUE;
            END IF;
            verdict := jsonb_matches_schema(compiled, instance::jsonb);
            RETURN NEXT CASE
                WHEN json_matches_schema(compiled, instance::json) <> verdict
                    THEN 'different verdicts for json and jsonb'
                WHEN jsonb_matches_schema(restored, instance::jsonb) <> verdict
                    THEN 'a different verdict after output and input'
                ELSE verdict::text END;
        EXCEPTION WHEN OTHERS THEN
            RETURN NEXT SQLSTATE || ': ' || SQLERRM;
        END;
    END LOOP;
END $$;

SET statement_timeout = '30s';
"""


@dataclass
class Outcome:
    section: str
    name: str
    status: str  # "passed", "failed" or "skipped"
    detail: str


class Evaluator:
    def __init__(self) -> None:
        self.crashes = 0
        self.connect()

    def connect(self) -> None:
        self.db = Connection()
        self.db.query("CREATE TEMP TABLE remotes AS SELECT $1::jsonb",
                      dump_json(read_remotes()))
        self.db.query(SETUP)

    def run_group(self, group: Any, options: Any) -> list[str | None]:
        instances = [dump_json(test["data"]) for test in group["tests"]]
        try:
            return [row[0] for row in self.db.query(
                "SELECT pg_temp.run_group($1, $2, $3)",
                dump_json(group["schema"]), dump_json(options),
                dump_json(instances))]
        except SqlError as error:
            return [str(error)] * len(instances)
        except ServerCrash:
            self.crashes += 1
            self.db.close()
            self.connect()
            return ["A CRASH OF THE SERVER in this group"] * len(instances)


def default_paths() -> list[Path]:
    shared = [*(SUITE / "tests" / folder for folder in DIALECTS),
              DATA / "reported-faults.json"]
    own = ROOT / "test/conformance/cases"
    return (shared if DATA.exists() else []) + ([own] if own.exists() else [])


def list_files(path: Path) -> list[Path]:
    return find_files(path, "**/*.json") if path.is_dir() else [path]


def describe_file(path: Path) -> tuple[str, str, dict[str, Any]]:
    """The section that a file counts in, its short name, and its options."""
    for folder in path.resolve().parents:
        if folder.name in DIALECTS:
            name = path.resolve().relative_to(folder.parent).as_posix()
            options: dict[str, Any] = {"dialect": DIALECTS[folder.name]}
            if "/optional/format/" in name or name == "draft7/optional/content.json":
                options["assert_formats"] = True
            kind = "optional" if "/optional/" in name else "required"
            return f"{folder.name} {kind}", name, options
    return path.name, path.name, {}


def run_file(evaluator: Evaluator, path: Path) -> Iterator[Outcome]:
    section, name, options = describe_file(path)
    for group in read_json(path):
        answers = evaluator.run_group(group, options | group.get("options", {}))
        for test, answer in zip(group["tests"], answers, strict=True):
            expected = dump_json(test["valid"])
            status = {expected: "passed", CANNOT_HOLD: "skipped"}.get(
                str(answer), "failed")
            detail = "" if status != "failed" else (
                f"expected {expected}, got {answer}\n"
                f"schema: {dump_json(group['schema'])[:400]}\n"
                f"data:   {dump_json(test['data'])[:400]}")
            yield Outcome(section, f"{name}: {group['description']}: "
                          f"{test['description']}", status, detail)
        if evaluator.crashes >= MAX_CRASHES:
            sys.exit(f"Giving up: the server crashed {MAX_CRASHES} times.")


def run(paths: list[Path]) -> Iterator[Outcome]:
    evaluator = Evaluator()
    for path in paths:
        for file in list_files(path):
            yield from run_file(evaluator, file)


def summarize(outcomes: Iterable[Outcome]) -> str:
    sections: dict[str, Counter[str]] = defaultdict(Counter)
    for outcome in outcomes:
        sections[outcome.section][outcome.status] += 1
    sections["total"] = sum(sections.values(), Counter())
    return "\n".join(
        [f"{'':24}passed failed  jsonb cannot hold"] +
        [f"{name:24}{count['passed']:6} {count['failed']:6} {count['skipped']:6}"
         for name, count in sections.items()])


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="tools/conformance", description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="*", type=Path,
                        help="files or folders, also relative to the suite's tests/")
    parser.add_argument("--brief", "-b", action="store_true",
                        help="leave out the schema and data of a failure")
    arguments = parser.parse_args()
    paths = [path if path.exists() else SUITE / "tests" / path
             for path in arguments.paths] or default_paths()
    for path in paths:
        if not path.exists():
            parser.error(f"{path} does not exist")
    if not paths:
        parser.error("../shared/data is absent, so name a file to run")

    outcomes = []
    for outcome in run(paths):
        outcomes.append(outcome)
        if outcome.status == "failed":
            lines = outcome.detail.splitlines()[:1 if arguments.brief else None]
            print(f"FAIL {outcome.name}", *lines, sep="\n     ")
    print(summarize(outcomes))
    statuses = {outcome.status for outcome in outcomes}
    return int("failed" in statuses or "passed" not in statuses)


if __name__ == "__main__":
    sys.exit(main())
