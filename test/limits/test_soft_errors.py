"""From PostgreSQL 16 on, the type's input refuses bad text with a soft error."""

from pgtest import Connection, SqlError, Tap

tap, db = Tap(), Connection()
VERSION = int(db.value("SHOW server_version_num")) // 10000
if VERSION < 16:
    tap.skip("soft errors need PostgreSQL 16")
    tap.done()


def raised(sql, *parameters):
    try:
        db.query(sql, *parameters)
    except SqlError as error:
        return (error.sqlstate, error.message, error.detail, error.hint)
    return ("",)


IS_VALID = "SELECT pg_input_is_valid($1, 'jsonschema')"
db.query("SELECT jsonschema_register('order', 'true')")
for text in ["order", "order@1", "{}", '{"$ref": "order"}']:
    tap.equal(db.value(IS_VALID, text), "t", f"takes {text}")

REFUSED = ["bad", "order@2", "order@x", "", "{", '{"a": 1,}', "12", '{"type": 1}',
           '{"pattern": "("}', '{"$ref": "missing"}', '{"$ref": "#"}', "@ {}",
           '{"const": "\\u0000"}', '{"const": 1e999999}',
           '{"not":' * 2600 + "{}" + "}" * 2600,
           '{"enum": [' + "1e100000," * 400 + "1]}"]
for text in REFUSED:
    soft = db.query("SELECT sql_error_code, message, coalesce(detail, ''), "
                    "coalesce(hint, '') FROM pg_input_error_info($1, 'jsonschema')",
                    text)
    tap.equal(soft, [raised("SELECT $1::jsonschema", text)],
              f"refuses {text[:30]!r} softly, in the same words")

tap.equal(db.value("SELECT pg_input_is_valid('{order, bad}', 'jsonschema[]')"), "f",
          "in an array too")

db.query("""
    CREATE TABLE texts AS
    SELECT (ARRAY['order', 'bad' || n, '{"pattern": "' || n || '("}'])[n % 3 + 1] t
    FROM generate_series(1, 3000) n""")
COUNT = "SELECT count(*) FROM texts WHERE pg_input_is_valid(t, 'jsonschema')"
db.query("BEGIN; SET LOCAL parallel_setup_cost = 0; "
         "SET LOCAL min_parallel_table_scan_size = 0; "
         "SET LOCAL parallel_leader_participation = off")
tap.equal(db.value(COUNT), "1000", "in a parallel worker")
db.query("COMMIT; BEGIN; SET LOCAL max_parallel_workers_per_gather = 0")
db.query(COUNT)
tap.equal(db.value("SELECT count(*) FROM pg_locks WHERE pid = pg_backend_pid() AND "
                   "relation::regclass::text LIKE 'jsonschema%'"), "0",
          "no lock is left")
db.query("COMMIT")
tap.equal(db.notices, [], "nor anything for the commit to warn of")

if VERSION >= 17:
    db.query("CREATE TABLE rules (rule jsonschema); COPY rules FROM PROGRAM "
             "'echo bad; echo order; echo [; echo true' (ON_ERROR ignore)")
    tap.equal(db.value("SELECT count(*) FROM rules"), "2", "COPY goes on")


def stays_hard(setup, text, sqlstate, name):
    db.query(f"BEGIN; {setup}")
    tap.equal(raised(IS_VALID, text)[0], sqlstate, f"{name} is not soft")
    db.query("ROLLBACK")


stays_hard("SET LOCAL max_stack_depth = 100", '{"not":' * 2400 + "{}" + "}" * 2400,
           "54001", "a full stack")
stays_hard("ALTER EXTENSION jsonschema DROP VIEW jsonschema_dependencies; "
           "ALTER TABLE jsonschema_registry DROP schema CASCADE", "order", "55000",
           "a broken registry")

# With the registry locked, the look-up waits until it is stopped.
other = Connection()
other.query("BEGIN; LOCK jsonschema_registry")
stays_hard("SET LOCAL statement_timeout = 100", "unseen", "57014", "a cancel")
stays_hard("SET LOCAL lock_timeout = 1", "unseen", "55P03", "a lock timeout")
tap.done()
