-- jsonschema_view_sql, jsonschema_timestamptz and jsonschema_date.
-- test/property/views.test.mjs tries generated schemas.
\pset format unaligned
\pset tuples_only on
\set VERBOSITY terse
SET client_min_messages = error;
SET timezone = 'UTC';
SET datestyle = 'ISO';
CREATE SCHEMA viewed;
SET search_path = viewed, public;

SELECT v, jsonschema_timestamptz(v) FROM jsonb_array_elements('[null, "0000-01-01T00:00:00+23:59",
    "0000-02-29t01:02:03.5z", "9999-12-31T23:59:59.9999999-23:59", "1998-12-31T15:59:60.25-08:00",
    "2024-02-29T12:00:00.000001Z"]') v;
SELECT jsonschema_timestamptz(to_jsonb('2024-01-01T00:00:00.' || repeat('1', 1000) || 'Z'));
SELECT jsonschema_date('"0000-01-01"'), jsonschema_date('"9999-12-31"'), jsonschema_date('null');
SELECT jsonschema_timestamptz('"2024-01-01 00:00:00"');
SELECT jsonschema_date('["2024-01-01"]');
\echo :SQLSTATE

CREATE FUNCTION columns_of(view regclass) RETURNS text RETURN (
    SELECT string_agg(format('%I %s', attname, atttypid::regtype), ', ' ORDER BY attnum)
    FROM pg_attribute WHERE attrelid = view);
CREATE TABLE t (id int, doc jsonb);
CREATE FUNCTION remake(schema jsonschema, rows_at text = '', relation regclass = 't') RETURNS text
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE jsonschema_view_sql('v', relation, 'doc', schema, rows_at);
    RETURN columns_of('v');
END $$;
CREATE FUNCTION make(schema jsonschema, rows_at text = '', relation regclass = 't') RETURNS text
LANGUAGE sql AS 'DROP VIEW IF EXISTS v; SELECT remake(schema, rows_at, relation)';

-- Types
SELECT make(jsonschema_compile('{"properties": {
    "a": {"type": ["integer", "null"], "minimum": -2147483648, "exclusiveMaximum": 2147483648},
    "b": {"type": "integer", "minimum": 0, "maximum": 2147483648}, "c": {"type": "integer"},
    "d": {"type": "number", "format": "int32"}, "e": {"type": "integer", "format": "int64"},
    "f": {"anyOf": [{"type": "string", "format": "uuid"}, {"type": "null"}]},
    "g": {"type": "string", "format": "date"}, "h": {"format": "date"}, "i": {"enum": [true, null]},
    "j": {"type": ["string", "object"], "properties": {"x": {}}}, "k": false, "l": {"$ref": "#"},
    "m": {"properties": {"0": {"type": "string"}}}}}', assert_formats => true, keywords => '{openapi}'));
INSERT INTO t VALUES (1, '{"a": 7.0, "b": 1e2, "d": 1.0, "f": null, "g": "0000-01-01", "i": null, "m": ["x"]}'),
    (2, '{"a": "seven", "g": "never", "f": "x", "i": 2}'), (3, NULL), (4, '{"a": null, "m": {"0": "x"}}');
TABLE v;

-- The filter runs before a query's own conditions.
SELECT id FROM v WHERE a > 0 AND g IS NOT NULL AND f IS NULL AND i IS NULL;

-- Unions, and a type that only the whole schema shows
SELECT make('{"oneOf": [
    {"properties": {"k": {"const": "a"}, "n": {"enum": [1, 2]}, "open": {"type": "string"}}},
    {"properties": {"k": {"const": "b"}, "n": {"type": "number"}}}]}');
SELECT make('{"required": ["k"], "properties": {"k": {"enum": ["a", "b"]}}, "allOf": [
    {"if": {"properties": {"k": {"const": "a"}}}, "then": {"properties": {"n": {"type": "boolean"}}}},
    {"if": {"properties": {"k": {"const": "b"}}}, "then": {"properties": {"n": {"type": "boolean"}}}}]}');

-- Rows for items and members
TRUNCATE t;
INSERT INTO t VALUES (1, '{"m": {"x": [1, 2.0], "y": null}}'), (2, '{"m": {"x": ["bad"]}}'), (3, '{"m": 1}');
\set nested '{"properties": {"m": {"additionalProperties": {"items": {"enum": [1, 2]}}}}}'
SELECT make(:'nested', '/m/*/*');
TABLE v;
SELECT jsonschema_view_sql('v', 't', 'doc', :'nested', '/m/*/*');
SELECT make(:'nested', '/n/*');
SELECT make(:'nested', 'm');

-- Names, and text that stays text
SELECT make(jsonb_build_object('properties', '{"ID": {}, "a_b": {}, "A_b": {}, "a_b_2": {}, "": {}, "select": {},
    "a": {"type": "object", "properties": {"b": {}}}, "x\"''); --\\": {"description": "''; \\ $$ :x"}}'::jsonb
    || jsonb_build_object(repeat('k', 70), true, repeat('k', 71), true)));
SELECT description FROM pg_description WHERE objoid = 'v'::regclass;

-- Replacing a view: a name stays with its field, and a wider type is kept.
SELECT make('{"properties": {"a": {"type": "object", "properties": {"b": {"type": "number"}}}, "z": {}}}');
ALTER VIEW v RENAME z TO renamed;
SELECT remake('{"properties": {"a": {"type": "object", "properties": {"b": {"const": 1}}},
    "a_b": {"type": "string"}, "z": {"type": "object", "properties": {"y": {}}}}}');
SELECT remake('{"properties": {"a": {"type": "object", "properties": {"b": {"type": "string"}}}}}');
SELECT remake('{"properties": {"a": {"type": "object", "properties": {"b": {"const": 1}}}}}');
SELECT jsonschema_view_sql('t', 't', 'doc', '{}');

-- Past 1,600 columns
CREATE FUNCTION wide(n int, field jsonb) RETURNS jsonb RETURN (SELECT jsonb_build_object('type', 'object',
    'properties', jsonb_object_agg('f' || i, field)) FROM generate_series(1, n) i);
SELECT regexp_count(c, 'text'), regexp_count(c, 'jsonb') FROM make(wide(50, wide(50, '{"type": "string"}'))) c;
SELECT regexp_count(c, 'text'), regexp_count(c, 'jsonb') FROM make(wide(1700, '{"type": "string"}')) c;

-- A very deep object stays whole.
SELECT make((repeat('{"type": "object", "properties": {"a": ', 1000) || '{"type": "string"}' || repeat('}}', 1000))::jsonschema);
DROP VIEW v;

-- A map means all its kinds, each row by its own. A validated one needs no filter.
CREATE TABLE events (kind int, doc jsonb);
INSERT INTO events VALUES (1, '{"n": 1}'), (2, '{"n": 1}'), (2, '{"n": 2.5}'), (3, '{"n": "x"}');
\set kinds '{"1": {"properties": {"n": {"const": 1}}}, "2": {"properties": {"n": {"const": 2.5}}}}'
SELECT jsonschema_enforce_by('events', 'doc', 'kind', :'kinds', validate => false);
SELECT make(NULL, '', 'events');
SELECT * FROM v WHERE n IS NOT NULL;
DELETE FROM events WHERE NOT jsonb_matches_schema(jsonschema_of('events', 'doc', kind::text), doc);
SELECT jsonschema_enforce_by('events', 'doc', 'kind', :'kinds');
SELECT jsonschema_view_sql('v', 'events', 'doc');

-- A domain over json, with rows that jsonb cannot hold
CREATE DOMAIN document AS json;
CREATE TABLE texts (doc document);
INSERT INTO texts VALUES ('{"n": "x", "n": 1e1, "o": {"a":1}}'), ('{"n": "\u0000"}');
SELECT make('{"properties": {"n": {"const": 10}, "o": {}}}', '', 'texts');
SELECT * FROM v WHERE n > 0;
SELECT make('{"type": "string"}', '', 'texts');

-- An index on a column's expression is used, with the filter too.
TRUNCATE t;
SELECT make('{"properties": {"n": {"enum": [1, 2]}}}');
CREATE INDEX by_n ON t (((doc ->> 'n')::numeric::integer));
SET enable_seqscan = off;
SET enable_bitmapscan = off;
EXPLAIN (COSTS OFF) SELECT id FROM v WHERE n = 1;

DROP SCHEMA viewed CASCADE;
