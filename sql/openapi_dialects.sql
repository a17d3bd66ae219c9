-- The dialects of OpenAPI
\pset format unaligned
\pset tuples_only on

-- In each version, the positions of the documents that pass
CREATE FUNCTION pg_temp.passing(schema jsonb, documents jsonb, keywords text[] = '{}')
RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    dialect text;
    compiled jsonschema;
BEGIN
    FOREACH dialect IN ARRAY '{openapi-2.0, openapi-3.0, openapi-3.1}'::text[] LOOP
        BEGIN
            compiled := jsonschema_compile(schema, dialect, keywords => keywords)::text;
            RETURN NEXT (SELECT format('%s %s', dialect, array_agg(n))
                FROM jsonb_array_elements(documents) WITH ORDINALITY AS d (document, n)
                WHERE jsonb_matches_schema(compiled, document));
            ASSERT (SELECT bool_and(jsonb_matches_schema(compiled, document)
                    <> EXISTS (SELECT FROM jsonb_schema_errors(compiled, document)))
                FROM jsonb_array_elements(documents) AS document);
        EXCEPTION WHEN invalid_parameter_value THEN
            RETURN NEXT format('%s %s', dialect, SQLERRM);
        END;
    END LOOP;
END $$;

SELECT jsonschema_compile('{}', 'openapi-3.0');
SELECT pg_temp.passing('{"type": "string", "nullable": true}', '["a", null]');
SELECT pg_temp.passing('{"type": "string", "nullable": true, "enum": ["a"]}', '["a", null]');
SELECT pg_temp.passing('{"type": "string", "x-nullable": true}', '["a", null]');
SELECT pg_temp.passing('{"minimum": 1, "exclusiveMinimum": true}', '[1, 2]');
SELECT pg_temp.passing('{"format": "date"}', '["2024-01-01", "soon"]');
SELECT pg_temp.passing('{"type": "file"}', '["a", 1]');
SELECT pg_temp.passing('{"discriminator": "kind", "required": ["kind"]}', '[{"kind": 1}, {}]');
SELECT pg_temp.passing('{"items": {"id": "Item", "allOf": [{"$ref": "#/definitions/a", "maximum": 1}]},
    "definitions": {"a": {"minimum": 1}}}', '[[0], [1], [2]]');
SELECT pg_temp.passing('{"$schema": "http://json-schema.org/draft-07/schema#", "type": "string", "nullable": true}',
    '["a", null]');

-- A discriminator, over branches that overlap
\set pets '"definitions": {"Cat": {"properties": {"lives": {"maximum": 9}}}, "Dog": {"properties": {"bark": {"type": "string"}}}}'
\set branches '"oneOf": [{"$ref": "#/definitions/Cat"}, {"$ref": "#/definitions/Dog"}]'
\set documents '[{"kind": "Cat"}, {"kind": "Cat", "lives": 10}, {"kind": "dog", "lives": 10}, {"kind": "Dog"}, {"bark": 1}]'
SELECT pg_temp.passing(format('{%s, %s, "discriminator": {"propertyName": "kind", "mapping": {"dog": "Dog"}}}',
    :'pets', :'branches')::jsonb, :'documents', keywords)
FROM (VALUES ('{}'::text[]), ('{ajv}')) AS v (keywords);

-- One that cannot pick a branch leaves it to the union.
SELECT pg_temp.passing(format('{%s, %s, "discriminator": {"propertyName": "kind", %s}}',
    :'pets', :'branches', more)::jsonb, :'documents', '{ajv}')
FROM (VALUES ('"mapping": {"fish": "Fish"}'), ('"defaultMapping": "Dog"')) AS v (more);
SELECT pg_temp.passing('{"oneOf": [{"required": ["a"]}, {"required": ["b"]}], "discriminator": {"propertyName": "kind"}}',
    '[{"a": 1}, {"a": 1, "b": 2}]');

-- A base that lists the subtypes that include it
SELECT pg_temp.passing(jsonb_build_object('$ref', '#/definitions/' || name) || '{"definitions": {
    "Pet": {"required": ["kind", "name"], "discriminator": {"propertyName": "kind"},
        "oneOf": [{"$ref": "#/definitions/Cat"}, {"$ref": "#/definitions/Dog"}]},
    "Cat": {"allOf": [{"properties": {"kind": {"enum": ["cat"]}}}, {"$ref": "#/definitions/Pet"}]},
    "Dog": {"allOf": [{"$ref": "#/definitions/Pet"}, {"required": ["bark"]}],
        "properties": {"friend": {"$ref": "#/definitions/Pet"}}}}}',
    '[{"kind": "cat", "name": 1}, {"kind": "cat"}, {"kind": "Dog", "name": 1}, {"kind": "Dog", "name": 1, "bark": 1},
      {"kind": "Dog", "name": 1, "bark": 1, "friend": {"kind": "Dog", "name": 2}}]')
FROM (VALUES ('Pet'), ('Cat')) AS v (name);

-- However many other parts come after it
SELECT pg_temp.passing(jsonb_insert('{"$ref": "#/definitions/Pet", "definitions": {
    "Pet": {"discriminator": {"propertyName": "kind"}, "oneOf": [{"$ref": "#/definitions/Cat"}]},
    "Mammal": {"allOf": [{"$ref": "#/definitions/Pet"}, {"required": ["fur"]}]}}}', '{definitions, Cat}',
    jsonb_build_object('allOf', '{"$ref": "#/definitions/Mammal"}' || jsonb_agg(jsonb_build_object('maxLength', i)))),
    '[{"kind": "Cat", "fur": 1}, {"kind": "Cat"}]')
FROM generate_series(1, 1000) AS i;

-- Lint knows what each has.
SELECT dialect, lint.* FROM unnest('{openapi-2.0, openapi-3.0, openapi-3.1}'::text[]) AS dialect,
    jsonschema_lint(jsonschema_compile('{"type": "string", "nullable": true, "const": "a", "example": "a"}', dialect))
    AS lint;
