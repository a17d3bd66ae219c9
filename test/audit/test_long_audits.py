"""Audits that take long or find much: progress, cancelling and memory."""

import re

from pgtest import Connection, SqlError, Tap

tap, db = Tap(), Connection()

db.query("CREATE TABLE t AS SELECT to_jsonb(n) doc FROM generate_series(1, 1200) n")
db.query("""
    CREATE FUNCTION slowly(doc jsonb) RETURNS jsonb STABLE PARALLEL SAFE
    LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(0.004); RETURN doc; END'""")
db.query("CREATE VIEW slow AS SELECT slowly(doc) AS doc FROM t")
SLOW_AUDIT = "SELECT count(*) FROM jsonschema_audit('slow', 'doc', 'true')"


def check_progress(name):
    db.notices.clear()
    tap.equal(db.value(SLOW_AUDIT), "0", f"{name}: no row fails")
    found = re.search(r'"slow": about (\d+) rows checked, 0 invalid', str(db.notices))
    tap.equal(bool(found) and 0 < int(found[1]) <= 1200, True, f"{name}: progress")


check_progress("alone")
db.query("SET parallel_setup_cost = 0")
db.query("SET min_parallel_table_scan_size = 0")
db.query("SET max_parallel_workers_per_gather = 1")
db.query("SET parallel_leader_participation = off")
check_progress("with a worker")

db.query("SET statement_timeout = 200")
try:
    sqlstate = db.value(SLOW_AUDIT)
except SqlError as error:
    sqlstate = error.sqlstate
tap.equal(sqlstate, "57014", "an audit can be cancelled")
db.query("RESET ALL")
tap.equal(
    db.value("SELECT count(*) FROM jsonschema_audit('t', 'doc', 'false')"),
    "1200",
    "and the next one works",
)

# The view's last row notes how much memory the backend has at that moment.
db.query("""
    CREATE FUNCTION note_memory() RETURNS jsonb STABLE LANGUAGE plpgsql AS $$
    BEGIN
        PERFORM set_config('audit.bytes', sum(total_bytes)::text, false)
        FROM pg_backend_memory_contexts;
        RETURN NULL;
    END $$""")
db.query("""
    CREATE VIEW maps AS
    SELECT CASE WHEN n = current_setting('audit.rows')::int THEN note_memory()
           ELSE jsonb_build_object('key' || n, n) END AS doc
    FROM (SELECT generate_series(1, current_setting('audit.rows')::int)) s (n)""")
db.query("CREATE VIEW json_maps AS SELECT doc::json FROM maps")
db.query("SET work_mem = '1MB'")


def measure(function, view, rows):
    db.query(f"SET audit.rows = {rows}")
    count = db.value(
        f"SELECT count(*) FROM {function}($1, 'doc', $2)",
        view,
        '{"additionalProperties": {"type": "null"}}',
    )
    tap.equal(count, str(rows - 1), f"{function} of {rows} distinct paths")
    return int(db.value("SHOW audit.bytes"))


for function, view in [
    ("jsonschema_audit", "json_maps"),
    ("jsonschema_audit_summary", "maps"),
]:
    before = measure(function, view, 2)
    growth = measure(function, view, 100000) - before
    tap.equal(growth < 2 * 1024 * 1024, True, f"{function} grew by {growth} bytes")

tap.done()
