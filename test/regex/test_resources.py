"""Patterns can be cancelled, and give back their memory, PCRE2's included."""

import re
from pathlib import Path

from pgtest import Connection, SqlError, Tap, dump_json

tap, db = Tap(), Connection()


def match(pattern, subject_sql):
    query = f"SELECT jsonb_matches_schema($1::jsonb, to_jsonb({subject_sql}))"
    try:
        return db.value(query, dump_json({"pattern": pattern}))
    except SqlError as error:
        return error.sqlstate


# Left alone, each of these takes hundreds of millions of steps.
for pattern, subject in [
    (r"^(a+)+\1$", "aa"),
    (r"a\w+(?=@)", "aa@"),
    ("(?<=^a+)b", "ab"),
    ("(?:a(?:aa)?){90000}(?:a(?:aa)?){90000}b|c", "c"),
]:
    db.query("SET statement_timeout = 50")
    found = match(pattern, "repeat('a', 200000) || '!'")
    db.query("RESET statement_timeout")
    tap.equal(found, "57014", f"a timeout stops {pattern}")
    tap.equal(match(pattern, f"'{subject}'::text"), "t", "and it still works")

status = Path(f"/proc/{db.value('SELECT pg_backend_pid()')}/status")


def resident_kb():
    return int(re.search(r"RssAnon:\s*(\d+)", status.read_text())[1])


def check_flat(name, work):
    # A sanitizer holds on to freed memory.
    if not status.exists() or "asan" in status.with_name("maps").read_text():
        tap.skip(f"{name}: the server's memory cannot be measured")
        return
    work(0)
    before = resident_kb()
    work(1)
    tap.equal(resident_kb() - before < 4096, True, f"memory is flat over {name}")


def run_distinct_patterns(round):
    # The long string makes each pattern machine code.
    db.query(
        """SELECT count(*) FROM generate_series(1, 15000) AS i
        WHERE jsonb_matches_schema(
            jsonb_build_object('pattern', '^(?:a|b)(?<=^a+)(?!' || $1 || i || ')'),
            to_jsonb(repeat('a', 4000)))""",
        str(round),
    )


def catch_errors(round):
    db.query(
        r"""DO $$ BEGIN FOR i IN 1..20000 LOOP BEGIN
            PERFORM jsonb_matches_schema(
                jsonb_build_object('pattern', '(?<=^a+)\p{CWKCF}' || i), '"a"'::jsonb);
        EXCEPTION WHEN feature_not_supported THEN END; END LOOP; END $$"""
    )


def backtrack_deeply(round):
    pattern = "^(?:a" + "b*c??" * 25 + ")*(?!.)"
    assert match(pattern, f"repeat('a', {10 + 25000 * round})") == "t"


check_flat("deep backtracking", backtrack_deeply)
check_flat("caught errors", catch_errors)
check_flat("distinct patterns", run_distinct_patterns)
tap.done()
