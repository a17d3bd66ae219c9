"""A backend's memory stays flat, PCRE2's included.

Each workload runs once to fill the caches, and is measured over a longer run.
PCRE2's machine code is outside every memory context, so the process's resident
private memory is read too. The server reads both, in mid-statement.
"""

import os

from pgtest import Connection, Tap

MB = 1024 * 1024
tap = Tap()
Connection().query(r"""
    CREATE FUNCTION memory() RETURNS bigint[] VOLATILE RETURN ARRAY[
        (SELECT sum(total_bytes) FROM pg_backend_memory_contexts),
        1024 * substring(pg_read_file('/proc/self/status')
                         FROM 'RssAnon:\s*(\d+)')::bigint];

    -- The backreference makes it a pattern for PCRE2.
    CREATE FUNCTION numbered(n bigint) RETURNS jsonb IMMUTABLE RETURN
        jsonb_build_object('pattern', '^(\w+)-\1-' || n || '$');

    CREATE FUNCTION catch_errors(n bigint) RETURNS boolean LANGUAGE plpgsql AS $$
    BEGIN
        CASE n % 5
        WHEN 0 THEN PERFORM jsonb_assert_schema(numbered(n % 3), '"a-b"');
        WHEN 1 THEN PERFORM jsonb_matches_schema(
            numbered(n) || '{"not": {"$ref": "#"}}', '1');
        WHEN 2 THEN PERFORM (numbered(n) || '{"items": {"pattern": "("}}')
            ::text::jsonschema;
        WHEN 3 THEN PERFORM jsonschema_get('missing' || n);
        WHEN 4 THEN PERFORM json_matches_schema(numbered(n % 3), '"\u0000"');
        END CASE;
        RETURN false;
    EXCEPTION WHEN check_violation OR data_exception OR undefined_object THEN
        RETURN true;
    END $$;

    SELECT jsonschema_register('row', '{
        "properties": {
            "code": {"pattern": "^(\\d)\\d*-\\1"}, "mail": {"format": "idn-email"},
            "price": {"multipleOf": 0.01}, "tags": {"uniqueItems": true}},
        "anyOf": [{"required": ["code"]}, {"properties": {"other": true}}],
        "unevaluatedProperties": false}', assert_formats => true);
    CREATE FUNCTION document(n bigint) RETURNS text IMMUTABLE RETURN
        '{"code": "' || n || '-' || n || '", "mail": "a@example.com", "price": '
        || n || '.25, "tags": [[1], [2], "a"]}'""")


def stays_flat(name, count, condition):
    """The condition is true of every n, and is measured from a fifth of the way."""
    db = Connection()
    rows = db.query(f"""
        SELECT memory(), ok FROM (
            SELECT n, {condition} AS ok
            FROM (SELECT generate_series(1, {count})::bigint AS n) series OFFSET 0
        ) results WHERE n IN ({count // 5}, {count}) OR NOT ok LIMIT 3""")
    db.close()
    tap.equal([ok for _, ok in rows], ["t", "t"], f"{name}: the results are right")
    first, last = ([int(n) for n in row[0].strip("{}").split(",")] for row in rows[:2])
    tap.ok(last[0] - first[0] < MB / 2, f"{name}: memory contexts", f"{first} {last}")
    if os.environ.get("SERVER_PRELOAD"):
        tap.skip("a sanitizer holds on to freed memory")
    else:
        tap.ok(last[1] - first[1] < MB, f"{name}: the process", f"{first} {last}")


def check_cache_bytes():
    db = Connection()
    db.query("""SELECT count(*) FROM generate_series(1, 100) n WHERE
        jsonb_matches_schema(jsonb_build_object('title', repeat('x', 2000000) || n),
                             '1')""")
    held = int(db.value("SELECT sum(total_bytes) FROM pg_backend_memory_contexts "
                        "WHERE name LIKE 'jsonschema %'"))
    tap.ok(32 * MB < held < 65 * MB, "200 MB of schemas leave 64 MB cached", str(held))


stays_flat("a million rows", 10 ** 6, "jsonb_matches_schema('row', document(n)::jsonb)")
stays_flat("json rows, by a name that is looked up", 10 ** 5,
           "json_matches_schema(jsonschema_get('row'), document(n)::json)")
stays_flat("200,000 schemas", 200000,
           "jsonb_matches_schema(numbered(n), to_jsonb('a-a-' || n))")
stays_flat("100,000 errors", 100000, "catch_errors(n)")
stays_flat("a set of error rows for each row", 20000,
           "(SELECT count(*) = 1 FROM jsonb_schema_errors('false', to_jsonb(n)))")
check_cache_bytes()
tap.done()
