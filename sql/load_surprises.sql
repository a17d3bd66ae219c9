-- What a load tells of, because the files alone do not show it
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
\set ON_ERROR_ROLLBACK on
BEGIN;

-- A file that only the registry has, even if nothing changes; once for each referrer
SELECT '{"a/one.json": {"items": {"$ref": "../defs.json#/$defs/n"}, "not": {"$ref": "../defs.json"}},
         "two.json": {"$ref": "a/one.json"}, "three.json": {"$schema": "meta.json"}}' AS files \gset
SELECT count(*) FROM jsonschema_load(:'files'::jsonb || '{"defs.json": {"$defs": {"n": {}}, "type": "null"},
    "meta.json": {"$schema": "https://json-schema.org/draft/2020-12/schema"}}');
SELECT name, changed FROM jsonschema_load(:'files');
-- A name with a version is no path, and a file that is there is not missing.
SELECT count(*) FROM jsonschema_load('{"defs.json": {"$defs": {"n": {}}, "type": "null"},
    "four.json": {"anyOf": [{"$ref": "two.json@1"}, {"$ref": "defs.json"}]}}');

-- Where lenient can change a verdict, and not where it only lifts a refusal
SELECT count(*) FROM jsonschema_load('{
    "flawed.json": {"description": null},
    "sibling.json": {"items": {"$ref": "flawed.json", "maxLength": 1, "minLength": 1}},
    "user.json": {"$ref": "sibling.json"},
    "later.json": {"const": 1},
    "pattern.json": {"pattern": "\\Aa"}}', dialect => 'draft-04', keywords => '{lenient}');

-- Refusals say what to do.
SELECT count(*) FROM jsonschema_load('{"it''s.json": {"$id": "urn:p", "properties": {"a": {}}}}');
SELECT count(*) FROM jsonschema_load('{"new.json": {"$id": "urn:p"}}');
SELECT count(*) FROM jsonschema_load('{"it''s.json": {"$id": "urn:p", "properties": {"a": {}, "b": {"type": "string"}}}}',
    compatibility => 'backward');
SELECT count(*) FROM jsonschema_load('{"api.yaml": {"openapi": "3.0.3", "components": {"schemas": {"$ref": "index.yaml"}}}}');

-- nullable beside other schemas is warned of, unless null passes.
SELECT '{"api.yaml": {"openapi": "3.0.3", "components": {"schemas": {
    "Pet": {"type": "object", "required": ["a"]}, "Tag": {"enum": ["x"]},
    "ByRef": {"nullable": true, "$ref": "#/components/schemas/Pet"},
    "ByAll": {"nullable": true, "allOf": [{"$ref": "#/components/schemas/Pet"}]},
    "ByTyped": {"nullable": true, "type": "object", "allOf": [{"$ref": "#/components/schemas/Pet"}]},
    "ByOne": {"nullable": true, "oneOf": [{"$ref": "#/components/schemas/Pet"}, {"$ref": "#/components/schemas/Tag"}]},
    "ByFalse": {"nullable": false, "$ref": "#/components/schemas/Pet"},
    "ByAdvice": {"nullable": true, "anyOf": [{"$ref": "#/components/schemas/Pet"}, {"enum": [null]}]}}}}}' AS api \gset
SELECT count(*) FROM jsonschema_load(:'api', 'strict/');
SELECT count(*) FROM jsonschema_load(:'api', 'loose/', keywords => '{lenient}');
SELECT name, array_agg(document ORDER BY document::text COLLATE "C") FILTER (WHERE jsonb_matches_schema(jsonschema_get(name), document)),
    bool_and(jsonb_matches_schema(jsonschema_get(name), document) <> EXISTS (SELECT FROM jsonb_schema_errors(jsonschema_get(name), document)))
FROM jsonschema_registry, jsonb_array_elements('[null, {"a": 1}, {}, "x"]') AS document
WHERE name LIKE '%/By%' GROUP BY name ORDER BY name;
SELECT * FROM jsonschema_compare(jsonschema_get('loose/ByRef'), jsonschema_get('strict/ByRef'));

-- The same as a property, an item and a tag, and with 2.0's spelling
SELECT dialect, document, jsonb_matches_schema(jsonschema_compile('{
    "definitions": {"x": {"enum": ["x"]}, "n": {"nullable": true, "x-nullable": true, "$ref": "#/definitions/x"}},
    "items": {"$ref": "#/definitions/n"},
    "anyOf": [{"required": ["t"], "properties": {"t": {"$ref": "#/definitions/n"}}},
              {"required": ["t"], "properties": {"t": {"enum": ["y"]}}},
              {"required": ["t"], "properties": {"t": {"enum": ["z"]}}}]}', dialect, keywords => '{lenient}'), document)
FROM unnest('{openapi-2.0, openapi-3.0, openapi-3.1}'::text[]) AS dialect,
    jsonb_array_elements('[{"t": null}, {"t": 1}, [null, "x"], [1]]') AS document;
ROLLBACK;
