-- jsonschema_load() on OpenAPI documents
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never

CREATE FUNCTION pg_temp.moved(files jsonb, prefix text = '') RETURNS text LANGUAGE sql AS
    $$SELECT string_agg(name || '@' || version, ' ') FROM jsonschema_load(files, prefix) WHERE changed$$;
-- The documents that a schema allows, once it has been through its text form
CREATE FUNCTION pg_temp.allowed(name text, documents jsonb) RETURNS jsonb LANGUAGE sql AS
    $$SELECT jsonb_agg(d) FROM jsonb_array_elements(documents) AS d
      WHERE jsonb_matches_schema(jsonschema_get(name)::text::jsonschema, d)$$;

SELECT '{"api.json": {"openapi": "3.0.3", "info": {"version": "1"}, "components": {"schemas": {
    "Order": {"properties": {"lines": {"items": {"$ref": "#/components/schemas/Line"}}}},
    "Line": {"properties": {"qty": {"$ref": "#/components/schemas/Stock/properties/qty"},
                            "order": {"$ref": "#/components/schemas/Order"}}},
    "Stock": {"properties": {"qty": {"type": "integer", "nullable": true, "minimum": 0, "exclusiveMinimum": true}}},
    "Note": {"type": "string"}}}}}' AS api \gset
SELECT pg_temp.moved(:'api');
SELECT pg_temp.allowed('Line', '[{"qty": 0}, {"qty": 1}, {"qty": null}]');
SELECT 'Note'::jsonschema, 'Order'::jsonschema::jsonb;
SELECT keyword_location, absolute_keyword_location FROM jsonb_schema_errors('Order', '{"lines": [{"qty": 0}]}');
SELECT name, uses_name FROM jsonschema_dependencies ORDER BY 1, 2;

-- Components can be combined, and found by their place in the document.
SELECT jsonb_matches_schema('{"allOf": [{"$ref": "Order"}, {"$ref": "Line"}, {"not": {"$ref": "Note"}}]}', '{"qty": 1}'),
    jsonb_matches_schema('{"$ref": "Stock#/properties/qty"}', '0'),
    jsonb_matches_schema('{"$ref": "api.json#/components/schemas/Stock/properties/qty"}', 'null');
SELECT pg_temp.moved('{"event.json": {"$ref": "api.json#/components/schemas/Note"}}');

-- Only what reaches a change moves.
SELECT pg_temp.moved(jsonb_set(:'api', '{api.json, info, version}', '"2"'));
SELECT pg_temp.moved(jsonb_set(:'api', '{api.json, components, schemas, Note, maxLength}', '9'));
SELECT pg_temp.moved(jsonb_set(:'api', '{api.json, components, schemas, Stock, title}', '"S"') #- '{api.json, components, schemas, Note}');
SELECT '{"allOf": [{"$ref": "event.json"}, {"$ref": "api.json#/components/schemas/Note"}]}'::jsonschema;

-- Other files take the document's dialect, and those that hold no schema are not registered.
SELECT '{
    "api.yaml": {"openapi": "3.0.0", "paths": {"/pets/{id}": {"$ref": "paths/{id}.yaml"}}, "components": {"schemas": {
        "Pet": {"oneOf": [{"$ref": "pets/cat.yaml"}, {"$ref": "pets/dog.yaml"}],
                "discriminator": {"propertyName": "kind", "mapping": {"c": "./pets/cat.yaml", "d": "pets/dog.yaml"}}},
        "Title": {"$ref": "fields.yaml#/title"},
        "Name": {"$ref": "common.yaml#/Name"}}}},
    "paths/{id}.yaml": {"get": {"parameters": [{"$ref": "../id.yaml"}]}},
    "id.yaml": {"in": "path", "required": true, "schema": {"$ref": "pets/id.yaml"}},
    "pets/id.yaml": {"type": "integer", "nullable": true},
    "pets/cat.yaml": {"properties": {"name": {"$ref": "../common.yaml#/Name"}}},
    "pets/dog.yaml": {"properties": {"name": {"type": "integer"}}},
    "common.yaml": {"Name": {"$ref": "#/Text"}, "Text": {"type": "string", "nullable": true}, "Item": {}},
    "fields.yaml": {"title": {"type": "string"}}}' AS split \gset
SELECT pg_temp.moved(:'split', 'zoo/');
SELECT pg_temp.allowed('zoo/Pet', '[{"kind": "c"}, {"kind": "c", "name": null}, {"kind": "c", "name": 1}, {"kind": "x"}]'),
    pg_temp.allowed('zoo/pets/id.yaml', '[1, null, "a"]');
SELECT pg_temp.moved(jsonb_set(:'split', '{common.yaml, Item}', '{"minimum": 1}'), 'zoo/');
SELECT pg_temp.moved(jsonb_set(:'split', '{common.yaml, Text, maxLength}', '9'), 'zoo/');
SELECT * FROM jsonschema_dependencies WHERE name = 'zoo/Name' ORDER BY 2;

-- One file, as two versions read it
SELECT pg_temp.moved('{
    "a.json": {"swagger": "2.0", "definitions": {"Old": {"$ref": "text.json"}}},
    "b.json": {"openapi": "3.0.3", "components": {"schemas": {"New": {"$ref": "text.json"}, "Both": {"$ref": "a.json#/definitions/Old"}}}},
    "text.json": {"type": "string", "nullable": true}}', 'two/');
SELECT name, pg_temp.allowed('two/' || name, '["a", null]') FROM unnest('{Old, New, Both}'::text[]) AS name;

-- $id, $anchor and $self
SELECT pg_temp.moved('{"api.json": {"openapi": "3.2.0", "$self": "https://example.com/api", "components": {"schemas": {
    "All": {"allOf": [{"$ref": "#low"}, {"$ref": "even"}, {"$ref": "urn:inner"}, {"$ref": "other.json#high"}]},
    "Low": {"$defs": {"a": {"$anchor": "low", "maximum": 8}}},
    "Even": {"$id": "even", "$ref": "#/$defs/a", "$defs": {"a": {"multipleOf": 2}, "b": {"$id": "urn:inner", "not": {"const": 6}}}},
    "Never": false}}},
    "other.json": {"openapi": "3.1.0", "components": {"schemas": {"High": {"$anchor": "high", "minimum": 3},
        "Back": {"$ref": "api.json#/components/schemas/Low/$defs/a"}}}}}', 'ids/');
SELECT pg_temp.allowed('ids/All', '[2, 4, 5, 6, 8, 10]'), pg_temp.allowed('ids/Back', '[8, 9]'), pg_temp.allowed('ids/Never', '[1]');
SELECT name, uri FROM jsonschema_registry WHERE name LIKE 'ids/%' ORDER BY 1;

-- jsonSchemaDialect, which a component's own $schema overrides
SELECT pg_temp.moved('{"api.json": {"openapi": "3.1.0", "jsonSchemaDialect": "http://json-schema.org/draft-04/schema#",
    "components": {"schemas": {"Old": {"type": "integer"},
        "New": {"$schema": "https://json-schema.org/draft/2020-12/schema", "type": "integer"}}}}}', 'drafts/');
SELECT pg_temp.allowed('drafts/Old', '[1, 2.0]'), pg_temp.allowed('drafts/New', '[1, 2.0]');
SELECT '{"api.json": {"openapi": "3.1.0", "jsonSchemaDialect": "urn:house", "components": {"schemas": {"A": {}}}}}' AS house \gset
SELECT pg_temp.moved(:'house');
SELECT pg_temp.moved(:'house'::jsonb || '{"meta.json": {"$id": "urn:house", "required": ["title"]}}');

-- Refusals and warnings
SELECT pg_temp.moved('{"a.json": {"swagger": 2.0, "definitions": {"Error": {}}},
    "b.json": {"openapi": "3.1.0", "components": {"schemas": {"Error": {}}}}}');
SELECT pg_temp.moved('{"a.json": {"openapi": "4.0.0"}}');
SELECT pg_temp.moved('{"a.json": {"openapi": "3.0.0", "components": {"schemas": {"A": {"required": []}}}}}');
SELECT pg_temp.moved('{"api.json": {"openapi": "3.0.0", "components": {"schemas": {"A": {"$ref": "#/components/schemas/Note"}}}}}');
SELECT pg_temp.moved('{"a.json": {"openapi": "3.1.0", "paths": {}}}');
SELECT pg_temp.moved('{"a.json": {"openapi": "3.1.0", "components": {"schemas": {"Note": {"type": "string", "nullable": true}}}}}');

SELECT count(jsonschema_drop(name)) FROM (SELECT DISTINCT name FROM jsonschema_registry) AS names;
DELETE FROM jsonschema_retired;
