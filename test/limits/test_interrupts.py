"""statement_timeout and a cancel stop every kind of long work.

The server logs a backtrace where it serves an interrupt. That shows, without a
clock, that our own code noticed it, and not the executor once the call was over.
"""

import json
import os
import threading
from pathlib import Path

from pgtest import Connection, SqlError, Tap

LOG = Path(os.environ["JSONSCHEMA_SANDBOX"]) / "server.log"
tap, db = Tap(), Connection()
db.query("SET client_min_messages = error; "
         "SET backtrace_functions = 'ProcessInterrupts'")

# In another session, so that ours starts with an empty cache.
Connection().query("""
    CREATE TABLE docs (name text, doc jsonb);
    ALTER TABLE docs ALTER doc SET STORAGE external;
    INSERT INTO docs
    SELECT 'numbers', jsonb_agg(n) FROM generate_series(1, 100000) n UNION ALL
    SELECT 'strings', jsonb_agg(n::text) FROM generate_series(1, 100000) n UNION ALL
    SELECT 'object', jsonb_object_agg(n, n) FROM generate_series(1, 100000) n
    UNION ALL
    SELECT 'records', jsonb_agg(jsonb_build_object('id', n))
    FROM generate_series(1, 100000) n UNION ALL
    SELECT 'huge', jsonb_agg(1e130000 + n) FROM generate_series(1, 40) n UNION ALL
    SELECT 'text', to_jsonb(repeat('abcd', 1000000)) UNION ALL
    SELECT 'short text', to_jsonb(repeat('a', 5000) || '!') UNION ALL
    SELECT 'schema', jsonb_build_object('properties', jsonb_object_agg(n,
        jsonb_build_object('pattern', n || '[a-z]+', 'minLength', n)))
    FROM generate_series(1, 50000) n;
    CREATE TABLE forms AS
    SELECT doc::text AS written, doc::jsonschema AS typed
    FROM docs WHERE name = 'schema'""")


def stops_inside(sql, *parameters):
    """Is the statement cancelled, and from within the library?"""
    with open(LOG, errors="replace") as log:
        log.seek(0, os.SEEK_END)
        try:
            db.query(sql, *parameters)
        except SqlError as error:
            if error.sqlstate != "57014":
                raise
        return "jsonschema.so" in log.read()


def times_out(name, sql, *parameters):
    """A timeout may come before our code is reached, or after it is done."""
    for milliseconds in [20, 10, 40, 5, 80, 2, 160, 320, 640, 1280, 2560]:
        db.query(f"BEGIN; SET LOCAL statement_timeout = {milliseconds}")
        stopped = stops_inside(sql, *parameters)
        db.query("ROLLBACK")
        if stopped:
            break
    tap.ok(stopped, f"a timeout stops {name}")


def evaluation_times_out(name, document, schema, function="jsonb_matches_schema"):
    compiled = db.value("SELECT jsonschema_compile($1, assert_formats => true, "
                        "keywords => '{ajv}')", json.dumps(schema))
    db.query(f"SELECT {function}($1, 'null')", compiled)  # fills the cache
    times_out(name, f"SELECT {function}($1, doc) FROM docs WHERE name = $2",
              compiled, document)


def repeated(make):
    """A thousand applications that the optimiser can neither merge nor skip."""
    return {"allOf": [{"oneOf": [make(n), {"const": -n}]} for n in range(1, 1001)]}


def check_compiling():
    schema = "(SELECT doc FROM docs WHERE name = 'schema')"
    for name, sql in {
            "a cache miss": "SELECT jsonb_matches_schema(typed, '1') FROM forms",
            "a cast": f"SELECT {schema}::jsonschema IS NULL",
            "input": "SELECT written::jsonschema IS NULL FROM forms",
            "output": "SELECT length(typed::text) FROM forms",
            "send": "SELECT length(jsonschema_send(typed)) FROM forms",
            "jsonschema_compile": f"SELECT jsonschema_compile({schema}) IS NULL",
            "jsonschema_is_valid": f"SELECT jsonschema_is_valid({schema})",
            "jsonschema_register": f"SELECT jsonschema_register('a', {schema})"
    }.items():
        times_out(name, sql)
    tap.equal(db.value("SELECT count(*) FROM pg_backend_memory_contexts "
                       "WHERE name = 'jsonschema scratch'"), "0",
              "nothing half built is left")
    tap.equal(db.query("""SELECT jsonb_matches_schema(typed, '{"3": "3abc"}'),
                                 jsonb_matches_schema(typed, '{"3": "3a"}')
                          FROM forms"""), [("t", "f")],
              "the schema compiles after all that")


def check_evaluating():
    for name, document, make in [
            ("items", "numbers", lambda n: {"items": {"minimum": -n}}),
            ("items of a type", "strings",
             lambda n: {"items": {"type": "string"}, "minItems": n}),
            ("enum", "strings", lambda n: {"items": {"not": {"enum": [n, "a"]}}}),
            ("contains", "numbers", lambda n: {"contains": {"const": 100000 - n}}),
            ("uniqueItems", "records", lambda n: {"uniqueItems": True, "minItems": n}),
            ("uniqueItemProperties", "records",
             lambda n: {"uniqueItemProperties": ["id"], "minItems": n}),
            ("unevaluatedItems", "numbers",
             lambda n: {"anyOf": [{"prefixItems": [True]}, {"contains": True}],
                        "unevaluatedItems": {"minimum": -n}}),
            ("additionalProperties", "object",
             lambda n: {"additionalProperties": {"minimum": -n}}),
            ("patternProperties", "object",
             lambda n: {"patternProperties": {f"x{n}": False}}),
            ("propertyNames", "object",
             lambda n: {"propertyNames": {"maxLength": 9 + n}}),
            ("unevaluatedProperties", "object",
             lambda n: {"anyOf": [{"properties": {"1": True}}, True],
                        "unevaluatedProperties": {"minimum": -n}}),
            ("$data", "records", lambda n: {"items": {"properties": {
                "id": {"maximum": {"$data": "0"}, "minimum": -n}}}}),
            ("multipleOf", "huge",
             lambda n: {"items": {"not": {"multipleOf": 10 ** 4000 + n}}}),
            ("a string's length", "text", lambda n: {
                "if": {"minLength": 2000000 + n}, "then": {"minLength": 1000000 + n},
                "else": {"pattern": "x"}}),
            ("format", "text", lambda n: {"format": "uri-reference", "minLength": n}),
            ("a pattern", "text", lambda n: {"not": {"pattern": f"[a-c]+d{n}"}})]:
        evaluation_times_out(name, document, repeated(make))
    evaluation_times_out("backtracking", "short text", {"pattern": r"^(a+)+\1$"})
    for function in ["jsonb_schema_errors", "jsonb_schema_output",
                     "jsonb_assert_schema", "jsonb_apply_defaults", "jsonb_repair"]:
        evaluation_times_out(function, "records", {"items": {"allOf": [
            {"properties": {"id": {"minimum": -n, "default": 1}}}
            for n in range(1000)]}, "maxItems": 1}, function)


def check_reasoning():
    hard = json.dumps({"type": "string", "pattern": "a[ab]{40}$"})
    times_out("a comparison", "SELECT jsonschema_compare($1, $2)", hard,
              json.dumps({"pattern": "a[ab]{40}$|b[ab]{41}c"}))
    times_out("examples", "SELECT jsonschema_examples('true', 1000000000)")


def check_cancel():
    def cancel_until_done():
        other = Connection()
        while not done.wait(0.2):
            other.query("SELECT pg_cancel_backend(pid) FROM pg_stat_activity "
                        "WHERE pid = $1 AND state = 'active'", pid)

    pid, done = db.value("SELECT pg_backend_pid()"), threading.Event()
    schema = json.dumps(repeated(lambda n: {"uniqueItems": True, "minItems": n}))
    canceller = threading.Thread(target=cancel_until_done)
    canceller.start()
    stopped = any(stops_inside(
        "SELECT jsonb_matches_schema($1, doc) FROM docs WHERE name = 'records'",
        schema) for _ in range(10))
    done.set()
    canceller.join()
    tap.ok(stopped, "a cancel stops an evaluation")


check_compiling()
check_evaluating()
check_reasoning()
check_cancel()
tap.done()
