-- A reference into a registered schema copies only what it reaches.
\pset format unaligned
\pset tuples_only on
SET client_min_messages = error;

CREATE FUNCTION pg_temp.held(schema jsonschema) RETURNS text
RETURN (SELECT string_agg(uri, ' ' ORDER BY uri COLLATE "C")
        FROM jsonb_object_keys(substring(schema::text FROM '\{.*')::jsonb -> 'documents') uri);

SELECT jsonschema_register('bundle', '{"$schema": "http://json-schema.org/draft-07/schema#", "definitions": {
    "a": {"$schema": "http://json-schema.org/draft-07/schema", "properties": {"b": {"$ref": "#/definitions/b", "maximum": 0}}},
    "b": {"type": ["integer", "array"], "items": [{"$ref": "#/definitions/a"}]},
    "c d": {"format": "date"},
    "to the root": {"items": {"$ref": "#"}},
    "anchored": {"$id": "#here", "type": "null"},
    "to an anchor": {"$ref": "#here"},
    "other draft": {"$schema": "http://json-schema.org/draft-04/schema#", "const": 1},
    "resource": {"$id": "https://example.com/inner", "definitions": {"b": {"const": "inner"}},
        "properties": {"p": {"$ref": "#/definitions/b"}}}}}');

-- Each keeps the bundle's dialect, whether it is cut out or not.
SELECT fragment, pg_temp.held(schema), jsonb_matches_schema(schema, good), jsonb_matches_schema(schema, bad)
FROM (VALUES
    ('/definitions/a', '{"b": 7}'::jsonb, '{"b": [{"b": "x"}]}'::jsonb),
    ('/definitions/a/properties/b', '7', '"x"'),
    ('/definitions/c%20d', '"2020-01-01"', '"x"'),
    ('/definitions/anchored', 'null', '1'),
    ('here', 'null', '1'),
    ('/definitions/to an anchor', 'null', '1'),
    ('/definitions/to the root', '[1]', NULL),
    ('/definitions/other draft', '1', '2'),
    ('/definitions/resource/properties/p', '"inner"', '1')
) v (fragment, good, bad), CAST(jsonb_build_object('$ref', 'bundle#' || fragment)::text AS jsonschema) schema;

-- Several references, one of them to an $id that only the whole bundle has
SELECT pg_temp.held('{"anyOf": [{"$ref": "bundle#/definitions/b"}, {"$ref": "bundle#/definitions/c d"}]}');
SELECT pg_temp.held('{"anyOf": [{"$ref": "bundle#/definitions/b"}, {"$ref": "https://example.com/inner"}]}');
SELECT '{"$ref": "bundle#/definitions/none"}'::jsonschema;

-- Errors point into the bundle, the text reads back, and the copy is known.
SELECT jsonschema_register('a', '{"$ref": "bundle#/definitions/a"}');
SELECT jsonb_schema_output('a', '{"b": "x"}', 'basic') -> 'errors' -> -1 -> 'absoluteKeywordLocation';
SELECT jsonschema_get('a')::text::jsonschema::text = jsonschema_get('a')::text;
SELECT * FROM jsonschema_dependencies;
SELECT jsonschema_register('a', '{"$ref": "bundle#/definitions/a"}');

-- Registering again makes no new version of one that 1.1 stored with the whole bundle.
SELECT jsonschema_register('small', '{"$defs": {"x": {"type": "null"}, "y": {}}}');
INSERT INTO jsonschema_registry (name, version, schema) VALUES ('old', 1,
    'old@1 {"format": 1, "schema": {"$ref": "small#/$defs/x"}, "aliases": {"small": "small@1"},
     "documents": {"small@1": {"origin": "small@1", "schema": {"$defs": {"x": {"type": "null"}, "y": {}}}}}}');
SELECT jsonschema_register('old', '{"$ref": "small#/$defs/x"}');

-- An older part never stands in for a newer one, even if it reads the same.
SELECT jsonschema_register('lib', format('{"$defs": {"x": {"items": {"$ref": "#/$defs/y"}}, "y": {"const": %s}}}', 1));
SELECT jsonschema_register('user', '{"$ref": "lib#/$defs/x"}');
SELECT jsonschema_register('lib', format('{"$defs": {"x": {"items": {"$ref": "#/$defs/y"}}, "y": {"const": %s}}}', 2));
SELECT '{"allOf": [{"$ref": "user"}, {"$ref": "lib#/$defs/x"}]}'::jsonschema;
SELECT '{"allOf": [{"$ref": "lib#/$defs/x/items"}, {"$ref": "user"}]}'::jsonschema;
SELECT jsonb_matches_schema('{"anyOf": [{"$ref": "lib@1#/$defs/x"}, {"$ref": "lib@2#/$defs/x"}]}', doc)
FROM unnest('{[1],[2],[3]}'::jsonb[]) doc;

-- With an $id, by that or by name
SELECT jsonschema_register('named', '{"$id": "https://example.com/lib", "$defs": {"x": {"$ref": "lib#/$defs/y"}, "y": {"const": 1}, "z": {}}}');
SELECT pg_temp.held('{"$ref": "https://example.com/lib#/$defs/x"}'), pg_temp.held('{"$ref": "named#/$defs/y"}');

-- Whole copies settle what parts cannot: beside the whole, and two versions with one $id
SELECT pg_temp.held('{"allOf": [{"$ref": "named#/$defs/y"}, {"$ref": "named"}]}');
SELECT jsonschema_register('loose', format('{"$id": "https://example.com/loose", "$defs": {"x": {"const": %s}}}', i),
    keywords => '{lenient}') FROM generate_series(1, 2) i;
SELECT jsonb_matches_schema('{"anyOf": [{"$ref": "loose@1#/$defs/x"}, {"$ref": "loose@2#/$defs/x"}]}', doc)
FROM unnest('{1,2,3}'::jsonb[]) doc;

-- A subtype's reference to its base leaves out the choice among subtypes.
SELECT jsonschema_register('pets', '{"definitions": {
    "Pet": {"oneOf": [{"$ref": "#/definitions/Cat"}], "discriminator": {"propertyName": "kind"}},
    "Cat": {"allOf": [{"$ref": "#/definitions/Pet"}, {"required": ["lives"]}]},
    "Unused": {"description": "long enough to be worth leaving out"}}}', dialect => 'openapi-3.0');
SELECT jsonb_matches_schema('{"$ref": "pets#/definitions/Cat/allOf/0"}', '{"kind": "Cat"}');

-- A $schema means the whole document.
SELECT pg_temp.held('{"$schema": "small#/$defs/x"}');

SELECT sum(jsonschema_drop(name)) FROM (SELECT DISTINCT name FROM jsonschema_registry) names;
