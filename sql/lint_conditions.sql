-- Lint of an "if" that tests a property without requiring it
\pset format unaligned
\pset tuples_only on
\set test '"if": {"properties": {"k": {"const": 1}}}'
\set rule :test ', "then": {"required": ["x"]}'

-- Directly, through a reference, in a union, and further down
SELECT * FROM jsonschema_lint(format('{%s}', :'rule')::jsonb);
SELECT * FROM jsonschema_lint('{"if": {"anyOf": [{"$ref": "#/$defs/a"}, {"required": ["b"], "properties": {"b": {"properties": {"c": {"const": 1}}}}}]},
                                "else": false, "$defs": {"a": {"properties": {"a": {"type": "null"}}}}}');

-- Nothing where the property is sure to be there, or its absence is the test
SELECT schema, keyword_location FROM unnest(ARRAY[
    '{"if": {"required": ["k"], "properties": {"k": {"const": 1}}}, "then": false}',
    '{"required": ["k"], "allOf": [{%1$s}]}',
    '{"allOf": [{"required": ["k"]}, {"$ref": "#/$defs/a"}], "$defs": {"a": {%1$s}}}',
    '{"anyOf": [{"required": ["k", "a"]}, {"required": ["k", "b"]}], %1$s}',
    '{"dependentSchemas": {"k": {%1$s}}}',
    '{"if": {"required": ["k"]}, "then": {%1$s}}',
    '{"required": ["o"], "properties": {"o": {"required": ["k"]}}, "if": {"properties": {"o": {"properties": {"k": {"const": 1}}}}}, "then": false}',
    '{"if": {"properties": {"a": false, "b": {"not": {}}, "c": true}}, "then": false}']) schema,
    jsonschema_lint(format(schema, :'rule')::jsonb);

-- In a chain of "else", only the first lets an absent property by
SELECT keyword_location FROM jsonschema_lint(format('{%1$s, "else": {%1$s}}', :'rule')::jsonb);

-- It is a warning, unless the author seems to have thought of absence
BEGIN;
SELECT jsonschema_register('plain', format('{%s}', :'rule')::jsonb);
SELECT jsonschema_register('with_default', format('{"properties": {"k": {"default": 1}}, %s}', :'rule')::jsonb);
SELECT jsonschema_register('with_null', '{"if": {"properties": {"k": {"enum": [1, null]}}}, "then": {"required": ["x"]}}');
SELECT jsonschema_register('then_requires', format('{%s, "then": {"required": ["k"]}}', :'test')::jsonb);
ROLLBACK;

-- Each "if" reads the "required" around it, so a very long one is not read
SELECT names, (SELECT count(*) FROM jsonschema_lint(schema) WHERE rule = 'unrequired_in_if') AS findings
FROM unnest('{256, 257}'::int[]) names,
     LATERAL (SELECT '{"if": {"properties": {"a": {"const": 1}}}, "then": {"required": ["b"]}}' ||
                     jsonb_build_object('required', jsonb_agg('k' || i)) AS schema
              FROM generate_series(1, names) i) schemas;

-- A test of a property that is not inside "properties", whatever its name
BEGIN;
SELECT jsonschema_register('stray', '{"if": {"country": {"const": "DE"}}, "then": {"required": ["zip"]}}');
ROLLBACK;
SELECT * FROM jsonschema_lint('{"not": {"id": {"enum": [1]}, "version": {"minimum": 2}, "itmes": {"type": "null"},
                                        "x-ui": {"type": "string"}, "note": {"text": "a"}}}');
