-- References and $schema that could bind to the wrong schema, and say nothing
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
\set ON_ERROR_ROLLBACK on
BEGIN;

-- An outdated copy inside another file is a conflict, whichever is reached first.
SELECT '{"bundled.json": {"$defs": {"b": {"$id": "urn:b", "type": "string"}}},
         "b.json": {"$id": "urn:b", "type": "integer"}}' AS files \gset
SELECT * FROM jsonschema_load(:'files'::jsonb || '{"c.json": {"allOf": [{"$ref": "bundled.json"}, {"$ref": "urn:b"}]}}');
SELECT * FROM jsonschema_load(:'files'::jsonb || '{"c.json": {"allOf": [{"$ref": "urn:b"}, {"$ref": "bundled.json"}]}}');
-- A true copy is none.
SELECT name FROM jsonschema_load(jsonb_set(:'files', '{b.json,type}', '"string"')
    || '{"c.json": {"allOf": [{"$ref": "bundled.json"}, {"$ref": "urn:b"}]}}');
SELECT uses_name FROM jsonschema_dependencies WHERE name = 'c.json' ORDER BY 1;
-- Nor may an $id hide a file.
SELECT * FROM jsonschema_load('{"one.json": {"$id": "two.json"}, "two.json": {"type": "null"},
    "both.json": {"allOf": [{"$ref": "one.json"}, {"$ref": "two.json"}]}}');

-- One folder's file does not answer for another's, which is in the registry.
SELECT name FROM jsonschema_load('{"y/defs.json": {"minimum": 3}}');
SELECT * FROM jsonschema_load('{"x/defs.json": {"type": "integer"},
    "x/x.json": {"$id": "https://example.com/x", "allOf": [{"$ref": "defs.json"}, {"$ref": "y"}]},
    "y/y.json": {"$id": "https://example.com/y", "$ref": "defs.json"}}');

-- A relative $schema starts from its file's folder.
SELECT count(*) FROM jsonschema_load('{
    "meta.json": {"$schema": "http://json-schema.org/draft-04/schema#"},
    "s/meta.json": {"$schema": "http://json-schema.org/draft-07/schema#"},
    "s/one.json": {"$schema": "./meta.json", "const": 1}}');
SELECT uses_name, jsonb_matches_schema(jsonschema_get(name)::text::jsonschema, '2')
FROM jsonschema_dependencies WHERE name = 's/one.json';

-- A missing file that is taken from outside the prefix gets a warning.
SELECT name FROM jsonschema_load('{"slip.json": {"$ref": "b.json"}, "meant.json": {"$ref": "../b.json"}}', 'shop/');

-- A shared file is checked once, but so is a part of it that only a later file reaches.
SELECT * FROM jsonschema_load('{"0.json": {"$ref": "pattern.json"}, "pattern.json": {"odd": {"pattern": "("}},
    "z.json": {"$ref": "pattern.json#/odd"}}');

-- One resource with an unknown $schema is two schemas under two dialects.
SELECT '{"urn:r": {"$schema": "urn:unknown", "const": 1}}' AS unknown \gset
SELECT jsonschema_register(name, '{"$ref": "urn:r"}', dialect, resources => :'unknown')
FROM (VALUES ('six', 'draft-06'), ('seven', 'draft-07'), ('also seven', 'draft-07')) AS t (name, dialect);
SELECT jsonschema_register('joined', '{"allOf": [{"$ref": "six"}, {"$ref": "seven"}]}');
SELECT jsonschema_register('joined', '{"allOf": [{"$ref": "six"}, {"$ref": "urn:r"}]}', 'draft-07', resources => :'unknown');
SELECT jsonschema_register('joined', '{"allOf": [{"$ref": "seven"}, {"$ref": "also seven"}]}');
SELECT jsonschema_register('joined', '{"$schema": "http://json-schema.org/draft-04/schema#",
    "allOf": [{"$ref": "seven"}, {"$ref": "urn:r"}]}', 'draft-07', resources => :'unknown');

-- With no dialect, one deep in a resource is not read in the referrer's draft.
SELECT jsonschema_compile('{"$schema": "http://json-schema.org/draft-07/schema#", "$ref": "urn:r"}',
    resources => '{"urn:r": {"not": {"$id": "urn:s", "$schema": "urn:unknown"}}}');

-- Draft-04 has no $id, so this names its meta-schema and not itself, and has no const.
SELECT '{"$schema": "urn:four", "$id": "urn:four", "const": 1}' AS schema,
       '{"$schema": "http://json-schema.org/draft-04/schema#", "id": "urn:four"}' AS four \gset
SELECT jsonb_matches_schema(jsonschema_compile(:'schema', dialect,
    resources => jsonb_build_object('urn:four', :'four'::jsonb)), '2')
FROM (VALUES (NULL), ('draft-07')) AS t (dialect);
SET LOCAL client_min_messages = error;
SELECT jsonschema_register('four', :'four'), jsonschema_register('by four', :'schema', 'draft-07');
SELECT jsonb_matches_schema('by four', '2');
ROLLBACK;
