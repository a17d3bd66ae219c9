-- The jsonschema type: its text form, casts and overloads
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never

-- A plain schema is written as its JSON, with nothing lost.
SELECT 'true'::jsonschema, ' false '::jsonschema, '{}'::jsonschema;
SELECT '{"title": "caf\u00e9 \"\\\n\u0001", "x-other": [1.50, 1e3, null], "type": "string"}'::jsonschema;
SELECT E'\uFEFF\n{"type": "null"}\n'::jsonschema;

-- Any other begins with its name and version, or with "@".
SELECT jsonschema_register('type_id', '{"type": "integer"}');
SELECT 'type_id'::jsonschema;
SELECT ' type_id@1 '::jsonschema;
SELECT '{"items": {"$ref": "type_id"}}'::jsonschema;
SELECT jsonschema_compile('{"format": "date"}', 'draft-04', false, '{amanda, ajv}');
SELECT jsonschema_compile('{"$ref": "a.json"}', resources => '{"a.json": true, "unused.json": 5}');

-- What is not a schema
SELECT ''::jsonschema;
SELECT '5'::jsonschema;
SELECT 'null'::jsonschema;
SELECT '"type_id"'::jsonschema;
SELECT '[{}]'::jsonschema;
SELECT '{"type": "string"'::jsonschema;
SELECT '{"type": "string",}'::jsonschema;
SELECT '{"properties": {"a": {"type": "text"}}}'::jsonschema;
\set VERBOSITY sqlstate
SELECT '{"a": }'::jsonschema;
SELECT '{"const": "\u0000"}'::jsonschema;
SELECT '{"minimum": "1"}'::jsonschema;
SELECT '{"$ref": "#/nowhere"}'::jsonschema;
SELECT 'nowhere'::jsonschema;
SELECT 'type_id@2'::jsonschema;
SELECT 'type_id@latest'::jsonschema;
SELECT 'type_id@99999999999'::jsonschema;
SELECT json_matches_schema('true', '"\u0000"');
\set VERBOSITY terse

-- The type's own output is checked like any other input.
SELECT '@ {"schema": true}'::jsonschema;
SELECT '@ {"format": 2, "schema": true}'::jsonschema;
SELECT '@ {"format": 1}'::jsonschema;
SELECT '@ {"format": 1, "schema": {"type": 5}}'::jsonschema;
SELECT '@ {"format": 1, "schema": true, "dialect": "draft-05"}'::jsonschema;
SELECT '@ {"format": 1, "schema": true, "keywords": [5]}'::jsonschema;
SELECT '@ {"format": 1, "schema": true, "documents": {"a": 5}}'::jsonschema;
SELECT '@ {"format": 1, "schema": true, "documents": {"a": {"schema": 5}}}'::jsonschema;
SELECT '@ {"format": 1, "schema": true, "documents": {"": {"schema": false}}}'::jsonschema;
SELECT '@ {"format": 1, "schema": true, "aliases": {"a": "b"}}'::jsonschema;
SELECT '@ {"format": 1, "schema": true, "aliases": {"a": "", "b": "a"}}'::jsonschema;
SELECT '@ {"format": 1, "schema": {"$ref": "type_id"}}'::jsonschema;

-- Wrong options
SELECT jsonschema_compile('true', 'draft-05');
SELECT jsonschema_compile('true', keywords => '{joi}');
SELECT jsonschema_compile('true', keywords => '{NULL}');
SELECT jsonschema_compile('true', resources => '[]');

-- Each kind of value comes back byte for byte, with the registry emptied.
CREATE TABLE kinds (kind text, schema jsonschema, good jsonb, bad jsonb);
SELECT jsonschema_register('type: odd/name é', '{"$id": "urn:type:odd", "maximum": 5}');
SELECT jsonschema_register('type_tree', '{"type": "array", "items": {"$ref": "type_tree"}}');
INSERT INTO kinds VALUES
    ('plain', '{"const": 1.50}', '1.5', '1'),
    ('named', 'type_id', '1', '1.5'),
    ('odd name', 'type: odd/name é', '5', '6'),
    ('by name', '{"$ref": "type: odd/name é"}', '5', '6'),
    ('by uri', '{"$ref": "urn:type:odd"}', '5', '6'),
    ('its own name', 'type_tree', '[[]]', '[[1]]'),
    ('within another', '{"not": {"$ref": "type_tree"}}', '[[1]]', '[[]]'),
    ('meta-schema', '{"$ref": "http://json-schema.org/draft-07/schema#"}', '{}', '{"type": 5}'),
    ('options', jsonschema_compile('{"type": "integer"}', 'draft-04'), '1', '1.0'),
    ('resources', jsonschema_compile('{"$ref": "a"}',
        resources => '{"a": {"$ref": "b"}, "b": {"minLength": 2}}'), '"ab"', '"a"');
SELECT jsonschema_drop(name) FROM unnest('{type_id, type_tree, "type: odd/name é"}'::text[]) name;
SELECT kind, ROW(schema)::record *= ROW(again)::record,
    jsonb_matches_schema(again, good), jsonb_matches_schema(again, bad)
FROM kinds, CAST(schema::text AS jsonschema) again;

-- The binary form is a version byte and the text.
SELECT jsonschema_send('true');
SELECT bool_and(jsonschema_send(schema) = '\x01'::bytea || convert_to(schema::text, 'UTF8')) FROM kinds;
CREATE TABLE received (kind text, schema jsonschema);
\copy (SELECT kind, schema FROM kinds) TO PROGRAM 'cat > "$PG_ABS_BUILDDIR/results/type.bin"' binary
\set receive '\\copy received FROM PROGRAM ''cat "$PG_ABS_BUILDDIR/results/type.bin"'' binary'
:receive
SELECT count(*), bool_and(ROW(a.schema)::record *= ROW(b.schema)::record) FROM kinds a JOIN received b USING (kind);

-- It is checked like text.
CREATE TABLE forged (kind text, bytes bytea);
\set forge '\\copy forged TO PROGRAM ''cat > "$PG_ABS_BUILDDIR/results/type.bin"'' binary'
INSERT INTO forged VALUES ('empty', '');
:forge
:receive
UPDATE forged SET bytes = '\002true';
:forge
:receive
UPDATE forged SET bytes = '\001{"type": 5}';
:forge
:receive
UPDATE forged SET bytes = '\001{"title": "\377"}';
:forge
:receive
UPDATE forged SET bytes = '\001true\000false';
:forge
:receive
DROP TABLE received, forged;

-- In arrays and rows
SELECT bool_and((ARRAY[schema]::text::jsonschema[])[1]::text = schema::text AND
                (kinds::text::kinds).schema::text = schema::text) FROM kinds;

-- The cast to jsonb gives the root document, and is explicit.
SELECT schema::jsonb FROM kinds WHERE kind IN ('named', 'resources');
SELECT jsonb_typeof(schema) FROM kinds;
DROP TABLE kinds;

-- Casts from json and jsonb check the schema, and do not read the registry.
SELECT jsonschema_register('type_id', '{"type": "integer"}');
SELECT '{"b": 1, "a": 2, "a": 3}'::json::jsonschema, 'false'::jsonb::jsonschema;
SELECT '{"type": 5}'::jsonb::jsonschema;
SELECT '{"pattern": "("}'::jsonb::jsonschema;
SELECT '"type_id"'::jsonb::jsonschema;
SELECT '{"$ref": "type_id"}'::json::jsonschema;
SELECT jsonschema_compile('{"$ref": "type_id"}');
SELECT jsonschema_is_valid('{"$ref": "nowhere"}'), jsonschema_is_valid('true'::json), jsonschema_is_valid('5'::jsonb);
SELECT jsonschema_is_valid('type_id');

-- An untyped literal or parameter is a jsonschema; text needs a cast.
SELECT jsonb_matches_schema('type_id', '1'), json_matches_schema('type_id', '"a"');
PREPARE untyped AS SELECT jsonb_matches_schema($1, $2), json_matches_schema($3, $4);
SELECT parameter_types FROM pg_prepared_statements WHERE name = 'untyped';
EXECUTE untyped('type_id', '1', '{"type": "string"}', '1');
SELECT jsonb_matches_schema('false'::json, '1'), jsonb_matches_schema('true'::jsonb, '1'),
    json_matches_schema('false'::json, '1'), json_matches_schema('true'::jsonb, '1');
SELECT jsonb_matches_schema('type_id'::text, '1');
SELECT jsonb_matches_schema('type_id'::varchar::jsonschema, '1');

-- The implicit casts change nothing for json and jsonb themselves.
SELECT '1'::json = '1'::json;
SELECT pg_typeof(coalesce('1'::jsonb, '2')), pg_typeof(coalesce('1'::json, '2'));
SELECT count(*) FROM pg_operator WHERE 'jsonschema'::regtype IN (oprleft, oprright);

-- Nulls
\pset null NULL
SELECT jsonb_matches_schema(NULL, '1'), jsonb_matches_schema('false', NULL),
    json_matches_schema(NULL, '1'), json_matches_schema('false', NULL), jsonb_matches_schema('false', 'null');
SELECT jsonschema_compile(NULL), jsonschema_compile(NULL::jsonb), jsonschema_is_valid(NULL), jsonschema_get(NULL);
SELECT jsonschema_compile('true', NULL, NULL, NULL, NULL);

-- A wrong schema is refused by the DDL, not by the first row.
CREATE TABLE refused (doc jsonb CHECK (jsonb_matches_schema('{"required": "id"}', doc)));
CREATE DOMAIN refused AS jsonb CHECK (jsonb_matches_schema('nowhere', VALUE));
SELECT jsonschema_drop('type_id');
DELETE FROM jsonschema_retired;
