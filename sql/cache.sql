-- The cache of compiled schemas never confuses two, or frees one in use
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION only_number(n int, padding text = '') RETURNS jsonb IMMUTABLE
    RETURN jsonb_build_object('const', n, 'description', padding);
CREATE VIEW cached AS SELECT count(*) AS programs FROM pg_backend_memory_contexts WHERE name = 'jsonschema program';

-- A schema is compiled once.
SELECT count(*) FROM generate_series(1, 100) n WHERE jsonb_matches_schema(only_number(n % 3), to_jsonb(n));
SELECT programs FROM cached;

-- 40 schemas take turns, in each form, short, compressed and out of line.
CREATE TABLE schemas (n int, size text, typed jsonschema, binary_json jsonb, text_json json);
INSERT INTO schemas
SELECT n, size, only_number(n, padding), only_number(n, padding), only_number(n, padding)
FROM generate_series(1, 40) n, (VALUES
    ('short', ''), ('compressed', repeat('ab', 5000)),
    ('external', (SELECT string_agg(md5(i::text), '') FROM generate_series(1, 500) i))) v (size, padding);
SELECT pg_relation_size(reltoastrelid) > 0 FROM pg_class WHERE oid = 'schemas'::regclass;
CREATE TABLE turns AS SELECT schemas.*, i FROM generate_series(1, 5) i, schemas ORDER BY size, i, n;
SELECT size, count(*),
    count(*) FILTER (WHERE jsonb_matches_schema(typed, to_jsonb(i)) = (n = i)),
    count(*) FILTER (WHERE jsonb_matches_schema(binary_json, to_jsonb(i)) = (n = i)),
    count(*) FILTER (WHERE json_matches_schema(text_json, to_json(i)) = (n = i)),
    count(*) FILTER (WHERE binary_json::jsonschema::jsonb = binary_json)
FROM turns GROUP BY size ORDER BY size;

-- A parameter of a subquery, and a variable, change at one call site.
SELECT count(*) FROM schemas
WHERE n = (SELECT i FROM generate_series(1, 40) i WHERE jsonb_matches_schema(typed, to_jsonb(i)));
DO $$
DECLARE
    typed jsonschema;
    plain jsonb;
    stored record;
BEGIN
    FOR n IN 100..199 LOOP
        plain := only_number(n);
        typed := plain;
        ASSERT jsonb_matches_schema(typed, to_jsonb(n)) AND NOT jsonb_matches_schema(typed, to_jsonb(n - 1));
        ASSERT jsonb_matches_schema(plain, to_jsonb(n)) AND NOT jsonb_matches_schema(plain, to_jsonb(n - 1));
        IF n % 10 = 0 THEN
            COMMIT;
        END IF;
    END LOOP;
    FOR stored IN SELECT * FROM schemas LOOP
        ASSERT jsonb_matches_schema(stored.typed, '7') = (stored.n = 7);
    END LOOP;
END $$;

-- Names that vary by row, and text too large to be remembered beyond its call site
SELECT count(jsonschema_register('cache_' || n, only_number(n))) FROM generate_series(1, 40) n;
SELECT count(*) FILTER (WHERE jsonb_matches_schema(jsonschema_get('cache_' || n), to_jsonb(i)) = (n = i)),
    count(*) FILTER (WHERE jsonb_matches_schema(('cache_' || n)::jsonschema, to_jsonb(i)) = (n = i))
FROM turns;
SELECT sum(jsonschema_drop('cache_' || n)) FROM generate_series(1, 40) n;
SELECT i, jsonb_matches_schema((only_number(i / 2)::text || repeat(' ', 5000000))::jsonschema, '1')
FROM generate_series(1, 4) i;

-- Equal documents with other options, and 1 beside 1.0, are other schemas.
SELECT jsonb_matches_schema(jsonschema_compile('{"format": "date"}', assert_formats => asserted), '"x"')
FROM unnest('{t, f, t}'::boolean[]) asserted;
SELECT schema::jsonschema FROM unnest(ARRAY['{"const": 1}', '{"const": 1.0}']::jsonb[]) schema;

-- jsonschema_compile() remembers results, by all of its arguments.
SELECT count(*), count(DISTINCT jsonschema_compile(schema, dialect, asserted, keywords, resources)::text)
FROM generate_series(1, 2) round,
    unnest(ARRAY['{"$ref": "a"}', '{"$ref": "b"}']::jsonb[]) schema,
    unnest('{NULL, draft-06, draft-07}'::text[]) dialect,
    unnest('{NULL, t, f}'::boolean[]) asserted,
    (VALUES (NULL), ('{ajv}'::text[]), ('{amanda}')) k (keywords),
    unnest(ARRAY['{"a": {}, "b": {}}', '{"a": false, "b": false}']::jsonb[]) resources;
SELECT jsonb_matches_schema(jsonschema_compile(repeat(' ', 5000000) || verdict), '1')
FROM unnest('{"true ", false}'::text[]) verdict;

-- Schemas that an open cursor holds outlast 3,000 others.
BEGIN;
DECLARE held CURSOR FOR
    SELECT i, jsonb_matches_schema('{"pattern": "^(\\d)\\1$"}', to_jsonb(i::text)),
        jsonb_matches_schema(only_number(12 + i * 0), to_jsonb(i))
    FROM generate_series(10, 12) i;
FETCH held;
SELECT count(*) FROM generate_series(1, 3000) n WHERE jsonb_matches_schema(only_number(n), to_jsonb(n));
FETCH ALL held;
COMMIT;
SELECT programs FROM cached;

-- More schemas than the cache holds can be in use at once.
CREATE FUNCTION hold(howmany int) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    cursor refcursor;
BEGIN
    FOR n IN 1..howmany LOOP
        cursor := 'held ' || n;
        OPEN cursor FOR EXECUTE format(
            'SELECT jsonb_matches_schema(%L, to_jsonb(i)) FROM generate_series(-1, -2, -1) i', only_number(-n));
        MOVE cursor;
    END LOOP;
END $$;
BEGIN;
SELECT hold(1100);
SELECT programs FROM cached;
FETCH "held 1";
FETCH "held 2";
-- An error lets go of them all.
SELECT 1 / 0;
ROLLBACK;
SELECT programs FROM cached;

-- An error in mid-compile leaves nothing behind, and comes again.
\set VERBOSITY sqlstate
SELECT jsonb_matches_schema('{"items": {"pattern": "(a)\\1"}, "not": {"$ref": "#"}}'::jsonb, '1');
SELECT jsonb_matches_schema('{"items": {"pattern": "(a)\\1"}, "not": {"$ref": "#"}}'::jsonb, '1');
SELECT programs FROM cached;

DROP TABLE schemas, turns;
DROP VIEW cached;
DROP FUNCTION only_number, hold;
DELETE FROM jsonschema_retired;
