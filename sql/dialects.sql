-- A $schema that names no draft
\pset format unaligned
\pset tuples_only on
\set VERBOSITY terse
SET client_min_messages = error;

-- Two verdicts that tell draft-04 (f, t), draft-07 (t, t) and 2020-12 (t, f) apart
CREATE FUNCTION traits(schema jsonschema) RETURNS text LANGUAGE sql AS
    $$SELECT (jsonb_matches_schema(schema, '1.0'), jsonb_matches_schema(schema, '[1]'))::text$$;
CREATE FUNCTION declaring(uri text) RETURNS jsonb LANGUAGE sql AS
    $$SELECT '{"type": ["integer", "array"], "prefixItems": [{"type": "null"}]}'
        || jsonb_build_object('$schema', uri)$$;

SELECT uri, traits(declaring(uri)) FROM unnest(ARRAY[
    'http://json-schema.org/draft-04/hyper-schema#', 'https://json-schema.org/draft-07/hyper-schema',
    'https://json-schema.org/draft/2020-12/hyper-schema', 'http://json-schema.org/hyper-schema#',
    'https://spec.openapis.org/oas/3.2/dialect/2025-09-17']) AS uri;

-- A meta-schema that is passed under such a URI counts.
SELECT jsonschema_compile(declaring('http://json-schema.org/draft-04/hyper-schema#'),
    resources => '{"http://json-schema.org/draft-04/hyper-schema": {"required": ["links"]}}');

-- An unknown one is read as the dialect, if that is given.
SELECT jsonschema_compile(declaring('urn:house'));
SELECT dialect, traits(schema), traits(schema::text::jsonschema)
FROM unnest('{draft-04, draft-07, 2020-12}'::text[]) AS dialect,
    jsonschema_compile(declaring('urn:house'), dialect) AS schema;

-- So it is in a resource, whatever the draft of its referrer.
SELECT traits(jsonschema_compile('{"$schema": "http://json-schema.org/draft-07/schema#", "$ref": "a"}',
    dialect, resources => jsonb_build_object('a', declaring('urn:house')))::text::jsonschema)
FROM (VALUES ('draft-04')) AS v (dialect);
SELECT jsonschema_compile('{"$schema": "http://json-schema.org/draft-07/schema#", "$ref": "a"}',
    resources => jsonb_build_object('a', declaring('urn:house')));

-- A meta-schema that names itself, by the URI that it is given or by its own
SELECT jsonschema_register('house', '{"$schema": "urn:house#", "required": ["self"]}', uri => 'urn:house');
SELECT jsonschema_register('house', '{"$schema": "urn:house#", "required": ["self"]}', 'draft-04',
    uri => 'urn:house');
SELECT jsonschema_register('own', '{"$schema": "urn:own#", "id": "urn:own"}', 'draft-04')
FROM generate_series(1, 2);
SELECT traits(jsonschema_get('a', jsonschema_register('a', declaring('urn:house') || '{"self": 1}')));
SELECT jsonschema_register('b', declaring('urn:house'), 'draft-04');
SELECT traits(jsonschema_compile(declaring('urn:other'), 'draft-07',
    resources => '{"urn:other": {"$schema": "urn:other"}}'));

-- The options are kept in both forms.
SELECT schema, jsonschema_send(schema) = jsonschema_send(schema::text::jsonschema)
FROM jsonschema_compile('{}', keywords => '{lenient, ajv}') AS schema;

SELECT count(jsonschema_drop(name)) FROM (SELECT DISTINCT name FROM jsonschema_registry) AS names;
DROP FUNCTION traits, declaring;
DELETE FROM jsonschema_retired;
