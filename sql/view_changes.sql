-- Replacing a view, and what jsonschema_view_sql and its neighbours say of likely mistakes.
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
CREATE SCHEMA changed;
SET search_path = changed, public;
CREATE TABLE t (id int, doc jsonb);
CREATE FUNCTION remake(schema jsonschema, rows_at text = '') RETURNS name[] LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE jsonschema_view_sql('v', 't', 'doc', schema, rows_at);
    RETURN ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = 'v'::regclass ORDER BY attnum);
END $$;
CREATE FUNCTION wide(n int, more jsonb = '{}') RETURNS jsonb RETURN (
    SELECT jsonb_build_object('type', 'object', 'properties',
        jsonb_object_agg('f' || i, '{"type": "string"}'::jsonb) || more) FROM generate_series(1, n) i);

-- A full view keeps its columns, though a new one would show o as jsonb, or leave out top-level fields.
\set o '{"o": {"type": "object", "properties": {"a": {"type": "string"}, "b": {"type": "string"}}}}'
SELECT remake(wide(1596, :'o')) AS before \gset
SELECT c[:1599] = :'before', c[1600:] FROM remake(wide(1597, :'o')) c;
SELECT c[:1599] = :'before', c[1600:] FROM remake(wide(1598, :'o')) c;
SELECT c[:1599] = :'before', c[1600:] FROM remake(wide(1700, :'o')) c;
DROP VIEW v;

-- So does an object that may be a string too.
SELECT remake(wide(1, :'o'));
\set mixed '{"o": {"type": ["object", "string"], "properties": {"a": {"type": "string"}, "b": {"type": "string"}}}}'
SELECT remake(wide(1, :'mixed'));
INSERT INTO t VALUES (1, '{"o": {"a": "x"}}'), (2, '{"o": "y"}');
TABLE v;

-- Each refusal has its own reason.
SELECT remake(wide(1, '{"o": {"properties": {"a": {"type": "string"}}}}'));
SELECT remake(wide(1, '{"o": {"properties": {"a": false}}}'));
SELECT remake(wide(1, '{"o": {"properties": {"a": {"type": "number"}}}}'));
SELECT remake(wide(1, :'o'), '/o');
DROP VIEW v;

-- A sign is part of a name, whichever key came first.
SELECT remake('{"properties": {"-1": {}, "r": {"type": "object", "properties": {"+1": {}}}}}');
SELECT remake('{"properties": {"-1": {}, "+1": {}, "r": {"type": "object", "properties": {"+1": {}, "-1": {}}}}}');
DROP VIEW v;

-- rows_at without its star
\set list '{"properties": {"list": {"type": "array"}, "o": {"properties": {"a": {}}}}}'
SELECT remake(:'list', '/list');
DROP VIEW v;
SELECT remake(:'list', '/list/*');
DROP VIEW v;
SELECT remake(:'list', '/o');

-- A reader needs the table too.
CREATE ROLE regress_view_reader;
GRANT USAGE ON SCHEMA changed TO regress_view_reader;
GRANT SELECT ON v TO regress_view_reader;
SET ROLE regress_view_reader;
TABLE v;
RESET ROLE;
GRANT SELECT ON v, t TO regress_view_reader;
SET ROLE regress_view_reader;
TABLE v;
RESET ROLE;
DROP VIEW v;

-- A tag that the map lacks. The last row's tag has a schema, which is false.
CREATE TABLE e (id int PRIMARY KEY, kind text, doc jsonb);
INSERT INTO e VALUES (1, 'typo', '{}'), (2, NULL, '{}'), (3, 'banned', '{}');
SET client_min_messages = warning;
SELECT jsonschema_enforce_by('e', 'doc', 'kind', '{"a": {"type": "object"}, "banned": false}', validate => false);
SELECT jsonschema_export(jsonschema_of('e', 'doc'));
SELECT jsonschema_export(jsonschema_of('e', 'doc', 'a'));
SELECT remake(jsonschema_of('e', 'doc', 'typo'));
SELECT row_key, keyword, error FROM jsonschema_audit('e', 'doc');
SELECT jsonschema_enforce_by('e', 'doc', 'kind', '{"a": {}}', otherwise => '{"type": "array"}', validate => false);
SELECT DISTINCT keyword, error FROM jsonschema_audit('e', 'doc');
SELECT jsonschema_enforce_by('e', 'doc', 'kind', '{"a": {}}', otherwise => 'true');
SELECT remake(jsonschema_of('e', 'doc', 'typo'));

-- A definition is not a name.
SELECT 'gh#/definitions/push$event'::text::jsonschema;
SELECT 'gh@2#/definitions/"x"'::text::jsonschema;

DROP SCHEMA changed CASCADE;
DROP ROLE regress_view_reader;
