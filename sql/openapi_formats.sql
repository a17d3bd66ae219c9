-- The keyword set "openapi"
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION pg_temp.checked(schema jsonb) RETURNS jsonschema LANGUAGE sql
RETURN jsonschema_compile(schema, keywords => '{openapi}');

-- Each format takes the values in its first list and none in its second, in verdicts and in reports.
SELECT format, value AS misjudged
FROM (VALUES
    ('int32', '[0, 1.0, 2147483647, -2147483648, "99999999999", null, [1e99]]'::jsonb, '[2147483648, -2147483649, 99999999999, 0.5]'::jsonb),
    ('int64', '[9223372036854775807, -9223372036854775808, 1e18, "x"]', '[9223372036854775808, -9223372036854775809, 1.5]'),
    ('float', '[0.1, 16777217, 3.4028235e38, -3.4028234663852886e38, 1e-99, "x"]', '[3.4028236e38, -1e39]'),
    ('double', '[0.1, 1e39, 1.7976931348623157e308, -1.797693134862315708e308]', '[1.7976931348623159e308, -1e309]'),
    ('byte', '["", "YQ==", "YWI=", "+/+/", 1.5]', '["YQ", "Y===", "YQ==YQ==", "-_-_", "YWJj\n"]')
) v (format, good, bad), pg_temp.checked(jsonb_build_object('format', format)) schema, jsonb_array_elements(good || bad) value
WHERE jsonb_matches_schema(schema, value) <> (good @> jsonb_build_array(value))
    OR jsonb_matches_schema(schema, value) = EXISTS (SELECT FROM jsonb_schema_errors(schema, value));

-- The set decides, whatever the dialect, unless formats are turned off.
SELECT keywords, assert_formats, array_agg(DISTINCT jsonb_matches_schema(
    jsonschema_compile('{"format": "int32"}', dialect, assert_formats, keywords)::text::jsonschema, '99999999999')) AS passes
FROM unnest('{draft-03, draft-07, 2020-12, openapi-2.0, openapi-3.0, openapi-3.1}'::text[]) dialect,
    unnest('{true, false, NULL}'::boolean[]) assert_formats, (VALUES ('{}'::text[]), ('{openapi}')) k (keywords)
GROUP BY 1, 2 ORDER BY 1, 2;
SELECT jsonschema_compile('{"format": "int32"}', keywords => '{openapi, ajv}');

-- Errors name the format, once.
SELECT e.keyword_location, e.error, jsonb_path_query_first(jsonb_schema_report(s, value), 'strict $.**.params')
FROM (VALUES ('{"type": "integer", "format": "int32"}'::jsonb, '99999999999'::jsonb), ('{"type": "integer", "format": "int32"}', '1.5'),
    ('{"format": "int64"}', '1.5'), ('{"format": "float"}', '-1e39'), ('{"format": "byte"}', '"a"'),
    ('{"anyOf": [{"type": "null"}, {"type": "integer", "format": "int32"}]}', '3e9'), ('{"format": "int32", "maximum": 5}', '6')
) v (schema, value), pg_temp.checked(schema) s, jsonb_schema_errors(s, value) e;

-- The prover knows them.
SELECT old, new, compatible, counterexample
FROM (VALUES ('{"format": "int32"}'::jsonb, '{"format": "int64"}'::jsonb), ('{"format": "int64"}', '{"format": "int32"}'),
    ('{"format": "int64"}', '{"format": "float"}'), ('{"format": "float"}', '{"format": "double"}'),
    ('{"type": "string", "pattern": "^([a-z]{4})+$"}', '{"format": "byte"}'), ('{"type": "string"}', '{"format": "byte"}')
) v (old, new), jsonschema_compare(pg_temp.checked(old), pg_temp.checked(new));

SELECT keywords, l.* FROM (VALUES ('{}'::text[]), ('{openapi}')) k (keywords),
    jsonschema_lint(jsonschema_compile('{"format": "byte"}', keywords => keywords)) l;

-- A load that meets them unchecked says so once.
BEGIN;
SELECT '{"api.json": {"openapi": "3.0.3", "components": {"schemas": {
    "A": {"type": "integer", "format": "int32"}, "B": {"properties": {"b": {"format": "byte"}}}}}}}' AS api \gset
SELECT count(*) FROM jsonschema_load(:'api', 'plain/');
SELECT count(*) FROM jsonschema_load(:'api', 'off/', assert_formats => false);
SELECT count(*) FROM jsonschema_load(:'api', 'set/', keywords => '{openapi}');
SELECT count(*) FROM jsonschema_register('one', '{"format": "int32"}', keywords => '{openapi}');
SELECT name, jsonb_matches_schema(jsonschema_get(name), '99999999999') FROM unnest('{plain/A, off/A, set/A, one}'::text[]) name;
ROLLBACK;
