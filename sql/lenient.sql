-- The keyword set "lenient", and documents that are no schemas
\pset format unaligned
\pset tuples_only on

-- The refusal, or else the verdicts on a valid and an invalid document, and what lint finds
CREATE FUNCTION pg_temp.reading(schema jsonb, dialect text, keywords text[], good jsonb, bad jsonb)
RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    compiled jsonschema;
    hint text;
BEGIN
    compiled := jsonschema_compile(schema, dialect, keywords => keywords)::text;
    RETURN concat_ws(E'\n      ',
        format('%s %s', jsonb_matches_schema(compiled, good), jsonb_matches_schema(compiled, bad)),
        (SELECT string_agg(concat_ws(' ', keyword_location, rule, message), E'\n      ')
         FROM jsonschema_lint(compiled)));
EXCEPTION WHEN invalid_parameter_value OR undefined_object THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN concat_ws(E'\n      ', SQLERRM, nullif(hint, ''));
END $$;

SELECT format(E'%s %s\n  strict:  %s\n  lenient: %s', dialect, schema,
    pg_temp.reading(schema::jsonb, dialect, '{}', good::jsonb, bad::jsonb),
    pg_temp.reading(schema::jsonb, dialect, '{lenient}', good::jsonb, bad::jsonb))
FROM (VALUES
    -- Flaws that cannot change a verdict
    ('draft-04', '{"items": [{"id": "x", "maximum": 1}, {"id": "x", "minimum": 2}]}', '[1, 2]', '[1, 1]'),
    ('draft-07', '{"items": [{"$id": "#x", "maximum": 1}, {"$id": "#x", "minimum": 2}]}', '[1, 2]', '[1, 1]'),
    ('2020-12', '{"prefixItems": [{"$id": "x", "$ref": "#/$defs/a", "$defs": {"a": {"const": 1}}}, {"$id": "x", "$ref": "#/$defs/a", "$defs": {"a": {"const": 2}}}]}', '[1, 2]', '[1, 1]'),
    ('2020-12', '{"$ref": "#a", "$defs": {"a": {"$id": "#a", "const": 1}}}', '1', '2'),
    ('draft-04', '{"enum": [1, 1]}', '1', '2'),
    ('draft-04', '{"required": [], "type": "object"}', '{}', '2'),
    ('2020-12', '{"required": ["a", "a"], "type": ["object", "object"]}', '{"a": 1}', '{}'),
    ('draft-07', '{"description": null, "examples": 1, "const": 1}', '1', '2'),
    ('draft-04', '{"exclusiveMinimum": true, "maximum": 1}', '1', '2'),
    -- A repeated identifier that is used
    ('2020-12', '{"$ref": "x", "$defs": {"a": {"$id": "x", "const": 1}, "b": {"$id": "x"}}}', '1', '2'),
    ('draft-07', '{"not": {"$ref": "#x"}, "definitions": {"a": {"$id": "#x", "const": 1}, "b": {"$id": "#x"}}}', '1', '2'),
    -- Keywords of another draft
    ('draft-04', '{"oneOf": [{"const": "a"}, {"const": "b"}]}', '"a"', '"c"'),
    ('draft-06', '{"if": {"minimum": 1}, "then": {"const": 5}}', '5', '4'),
    ('draft-07', '{"prefixItems": [{"const": 1}], "items": false}', '[1]', '[1, 2]'),
    ('draft-07', '{"allOf": [{"properties": {"a": true}}], "unevaluatedProperties": false}', '{"a": 1}', '{"b": 1}'),
    ('draft-03', '{"required": ["a"], "type": ["object", {"type": "null"}]}', '{"a": 1}', '{}'),
    ('draft-03', '{"anyOf": []}', '1', '2'),
    ('draft-04', '{"exclusiveMinimum": 1}', '2', '1'),
    ('draft-07', '{"minimum": 1, "exclusiveMinimum": true}', '2', '1'),
    ('draft-04', '{"properties": {"a": false}}', '{}', '{"a": 1}'),
    ('draft-04', '{"contains": 3, "maxItems": 1}', '[1]', '[1, 2]'),
    ('draft-04', '{"items": {"$id": "urn:a", "items": {"$ref": "#/definitions/n"}}, "definitions": {"n": {"enum": [1]}}}', '[[1]]', '[[2]]'),
    -- Beside $ref
    ('draft-07', '{"$ref": "#/definitions/a", "required": ["b"], "definitions": {"a": {"required": ["a"]}}}', '{"a": 1, "b": 2}', '{"a": 1}'),
    ('draft-03', '{"properties": {"a": {"$ref": "#/definitions/a"}}, "definitions": {"a": {"required": true}}}', '{"a": 1}', '{}'),
    -- YAML's null among types, and an empty tuple
    ('2020-12', '{"type": ["string", null]}', 'null', '1'),
    ('draft-03', '{"type": ["string", null]}', 'null', '1'),
    ('draft-07', '{"items": [], "additionalItems": false}', '[]', '[1]'),
    ('draft-07', '{"items": [], "maxItems": 1}', '[1]', '[1, 2]'),
    ('2020-12', '{"prefixItems": [], "items": {"const": 1}}', '[1]', '[2]'),
    -- What has no plain meaning
    ('draft-07', '{"anyOf": []}', '1', '2'),
    ('draft-07', '{"type": null}', '1', '2'),
    ('draft-04', '{"enum": []}', '1', '2')
) AS cases (dialect, schema, good, bad);

SELECT error FROM jsonb_schema_errors(jsonschema_compile('{"type": ["string", null]}', keywords => '{lenient}'), '1');

-- A lenient schema stays so inside a strict one.
SELECT jsonschema_register('flawed', '{"items": [{"id": "x", "const": 1}, {"id": "x", "const": 2}]}',
    'draft-04', keywords => '{lenient}');
SELECT jsonb_matches_schema('{"$ref": "flawed"}', '[1, 2]'), jsonb_matches_schema('{"$ref": "flawed"}', '[1, 1]');
SELECT jsonschema_drop('flawed');
DELETE FROM jsonschema_retired;

-- Documents that are no schemas, and two that are
SELECT n, keyword_location, message FROM unnest(ARRAY[
    '{"openapi": "3.0.3", "components": {"schemas": {"A": {"type": "string"}}}}',
    '{"swagger": "2.0", "definitions": {"A": {"type": "string"}}}',
    '{"$jsonSchema": {"bsonType": "object"}}',
    '{"validator": {"$jsonSchema": {}}}',
    '{"bsonType": "object", "properties": {"a": {"bsonType": "int"}}}',
    '{"openapi": "3.1.0", "$ref": "#/components/schemas/A", "components": {"schemas": {"A": {"type": "string"}}}}',
    '{"bsonType": "object", "properties": {"a": {"type": "integer"}}}'
]::jsonb[]) WITH ORDINALITY AS documents (document, n), jsonschema_lint(document)
WHERE rule = 'not_a_schema';
