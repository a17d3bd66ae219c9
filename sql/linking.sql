-- References to registered schemas and to resources
\pset format unaligned
\pset tuples_only on
\set VERBOSITY terse
SET client_min_messages = error;

-- The numbers from 1 to 5 that a schema allows
CREATE FUNCTION allowed(schema jsonschema) RETURNS int[] LANGUAGE sql AS
    'SELECT array_agg(n) FROM generate_series(1, 5) n WHERE jsonb_matches_schema(schema, to_jsonb(n))';

SELECT jsonschema_register('base', '{"maximum": 1}');
SELECT jsonschema_register('left', '{"$ref": "base"}');
SELECT jsonschema_register('right', '{"not": {"not": {"$ref": "base"}}}');
SELECT jsonschema_register('library', '{"$id": "https://example.com/s/library.json",
    "$defs": {"even": {"multipleOf": 2}, "big": {"$anchor": "big", "minimum": 4}}}');

-- By name, by version and by URI, with any fragment
SELECT allowed('{"$ref": "base"}'), allowed('{"$ref": "base@1"}'), allowed('{"$ref": "library#/$defs/even"}'),
    allowed('{"$ref": "library@1#big"}'), allowed('{"$ref": "https://example.com/s/library.json#big"}');
SELECT allowed('{"$id": "https://example.com/s/t/u.json", "$ref": "../library.json#big"}'),
    allowed('{"$id": "https://example.com/s/t/u.json", "$ref": "base"}');
SELECT allowed('{"$ref": "base@2"}');
SELECT allowed('{"$ref": "library#small"}');
SELECT allowed('{"$defs": {"unused": {"$ref": "nowhere"}}}');

-- The schema itself comes first, then resources, then a URI, then a name.
SELECT jsonschema_register('holder', '{"const": 3}', uri => 'shared'), jsonschema_register('shared', '{"const": 4}');
SELECT allowed('{"$ref": "shared", "$defs": {"a": {"$id": "shared", "const": 1}}}');
SELECT allowed('{"allOf": [{"$ref": "shared"}, {"$ref": "#/x"}], "x": {"$id": "shared", "const": 1}}');
SELECT allowed(jsonschema_get('offered', jsonschema_register('offered', '{"$ref": "shared"}',
    resources => '{"shared": {"const": 2}}')));
SELECT allowed('{"$ref": "shared"}'), allowed('{"$ref": "shared@1"}');

-- A diamond embeds its base once.
SELECT '{"allOf": [{"$ref": "left"}, {"$ref": "right"}, {"$ref": "base"}]}'::jsonschema;

-- What was embedded stays, until its referrer is registered again.
SELECT jsonschema_register('base', '{"maximum": 2}');
SELECT allowed('left'), jsonschema_register('left', '{"$ref": "base"}');
SELECT allowed('left'), allowed('{"anyOf": [{"$ref": "base@1"}, {"$ref": "base@2"}]}');

-- Two versions under one URI conflict, whichever is met first.
SELECT allowed('{"allOf": [{"$ref": "left"}, {"$ref": "right"}]}');
SELECT allowed('{"allOf": [{"$ref": "base"}, {"$ref": "right"}]}');
SELECT allowed('{"allOf": [{"$ref": "right"}, {"$ref": "base"}]}');
SELECT jsonschema_register('user', '{"$ref": "https://example.com/s/library.json#big"}');
SELECT allowed('{"allOf": [{"$ref": "user"}, {"$ref": "https://example.com/s/library.json#/$defs/even"}]}');
SELECT jsonschema_register('library', '{"$id": "https://example.com/s/library.json"}');
SELECT allowed('{"allOf": [{"$ref": "user"}, {"$ref": "https://example.com/s/library.json"}]}');
SELECT allowed('{"allOf": [{"$ref": "user"}, {"$ref": "library"}]}');
SELECT jsonschema_register('clash', '{"allOf": [{"$ref": "offered"}, {"$ref": "shared"}]}',
    resources => '{"shared": {"const": 5}}');
SELECT jsonschema_compile('{"$ref": "a"}', resources => '{"a": true, "./a#": false}');
SELECT allowed('{"$defs": {"a": {"$id": "x", "const": 1}, "b": {"$id": "x", "const": 2}}}');

-- One resource that states its draft may come by way of two drafts.
SELECT jsonschema_register(name, '{"$ref": "urn:common"}', dialect,
    resources => '{"urn:common": {"$schema": "http://json-schema.org/draft-06/schema#", "maximum": 3}}')
FROM (VALUES ('older', 'draft-07'), ('newer', '2020-12')) v (name, dialect);
SELECT allowed('{"allOf": [{"$ref": "older"}, {"$ref": "newer"}]}');

-- A registered schema keeps its options; a resource takes its referrer's.
SELECT jsonschema_register('whole', '{"type": "integer"}', 'draft-04');
SELECT jsonschema_register('day', '{"format": "date"}', assert_formats => true);
SELECT jsonb_matches_schema('{"$ref": "whole"}', '1.0'), jsonb_matches_schema('{"$ref": "day"}', '"x"');
SELECT jsonb_matches_schema(jsonschema_compile('{"$ref": "a"}', dialect, resources => '{"a": {"type": "integer"}}'), '1.0')
FROM unnest('{draft-04, draft-06}'::text[]) dialect;

-- Only the resources that are reached are checked. They may refer to each other.
SELECT jsonschema_compile('{"$ref": "a"}', resources => '{"a": {"type": 5}}');
SELECT jsonb_matches_schema(jsonschema_compile('{"$ref": "a"}', resources =>
    '{"a": {"type": "array", "items": {"$ref": "b"}}, "b": {"maxItems": 1, "items": {"$ref": "a"}}, "c": 5}'), doc)
FROM unnest('{"[[[]]]", "[[[], []]]", "[[1]]"}'::jsonb[]) doc;

-- A schema's own name means itself, not its previous version.
SELECT jsonschema_register('nest', '{"items": {"$ref": "nest"}, "maxItems": 1}');
SELECT jsonschema_register('nest', '{"items": {"$ref": "nest"}, "maxItems": 2}');
SELECT jsonb_matches_schema('nest', '[[1, 2]]'), jsonb_matches_schema('{"$ref": "nest@1"}', '[[1, 2]]');

-- A registered meta-schema
SELECT jsonschema_register('strict', '{"$id": "urn:strict", "required": ["title"]}');
SELECT allowed('{"$schema": "urn:strict", "title": "t", "maximum": 2}');
SELECT allowed('{"$schema": "urn:strict", "maximum": 2}');
SELECT jsonschema_compile('{"$schema": "m"}',
    resources => '{"m": {"$vocabulary": 5, "$defs": {"a": {"$id": "a", "$schema": "m"}}}}');

-- A subschema under an unknown keyword takes its draft from what was reached
-- before it. It is checked in the order in which the stored value is linked.
SELECT jsonschema_compile('{"allOf": [{"$ref": "second"}, {"$ref": "first"}]}', resources => '{
    "second": {"$ref": "z#/x/y"}, "first": {"$ref": "z#/x"},
    "z": {"x": {"$id": "urn:x", "$schema": "http://json-schema.org/draft-03/schema#", "y": {"divisibleBy": "two"}}}}');

DROP FUNCTION allowed;
SELECT sum(jsonschema_drop(name)) FROM unnest('{base, left, right, library, holder, shared, offered, user,
    older, newer, whole, day, nest, strict}'::text[]) name;
DELETE FROM jsonschema_retired;
