-- jsonb_assert_schema: true, or an error with places and no values.
\pset format unaligned
\pset tuples_only on

SELECT jsonschema_register('asserted', '{"type": "object"}');
SELECT jsonschema_register('asserted', '{"required": ["id"], "properties": {"items": {"items": {"properties": {"price": {"minimum": 0}}}}}}');
CREATE TABLE asserted (doc jsonb CHECK (jsonb_assert_schema('asserted', doc)));
INSERT INTO asserted VALUES ('{"id": 1}'), (NULL);
INSERT INTO asserted VALUES ('{"items": [{}, {}, {"price": -1}]}');
\echo :LAST_ERROR_SQLSTATE
SELECT count(*) FROM asserted;
SELECT jsonb_assert_schema('true', '1'), jsonb_assert_schema(NULL, '1') IS NULL;

-- Only the first few causes, and none twice
SELECT jsonb_assert_schema('{"items": {"type": "null"}}', '[1, 2, 3, 4, 5]');
SELECT jsonb_assert_schema('{"items": {"type": "null"}}', '[1, 2, 3, 4, 5, 6]');
SELECT jsonb_assert_schema('{"allOf": [{"type": "object"}, {"type": "object"}]}', '1');

-- A pointer that would confuse a reader of the lines is quoted, and a long one is cut
SELECT jsonb_assert_schema('{"additionalProperties": {"type": "null"}}', '{"a: b": 1, "c\nd": 1, "100%s": 1}');

CREATE FUNCTION pg_temp.refusal(schema jsonb, instance jsonb) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    detail text;
BEGIN
    RETURN jsonb_assert_schema(jsonschema_compile(schema, NULL, true, '{ajv,amanda}'), instance);
EXCEPTION WHEN check_violation THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
    RETURN detail;
END $$;
SELECT octet_length(detail), right(detail, 20)
FROM pg_temp.refusal('{"additionalProperties": {"type": "null"}}', jsonb_build_object(repeat('€', 100000), 1)) detail;

-- No value, type, length or count, nor an operand that the document supplies
SELECT pg_temp.refusal(jsonb_build_object('properties', jsonb_build_object('v', schema)),
                       jsonb_build_object('v', value, 'n', 7777, 's', 'secret', 'list', '["secret", "secret2"]'::jsonb))
FROM (VALUES
    ('{"type": "null", "const": 1, "enum": [1, 2], "except": ["secret"], "not": {"type": "string"}}'::jsonb, '"secret"'::jsonb),
    ('{"minimum": 9999, "exclusiveMaximum": 1, "multipleOf": 2, "allOf": [false]}', '7777'),
    ('{"minLength": 9, "maxLength": 1, "pattern": "^x", "format": "date"}', '"secret"'),
    ('{"minItems": 9, "uniqueItems": true, "contains": true, "maxContains": 1}', '["secret", "secret"]'),
    ('{"maxProperties": 0, "propertyNames": {"pattern": "^x"}, "oneOf": [true, true]}', '{"key": "secret"}'),
    ('{"anyOf": [{"const": "a"}, {"pattern": "^x"}]}', '"secret"'),
    ('{"oneOf": [{"properties": {"k": {"const": 1}}}, {"properties": {"k": {"const": 2}}}]}', '{"k": "secret"}'),
    ('{"discriminator": {"propertyName": "k"}, "oneOf": [{"properties": {"k": {"const": "a"}}}]}', '{"k": "secret"}'),
    ('{"const": {"$data": "/s"}, "enum": {"$data": "/list"}, "minimum": {"$data": "/n"}, "maximum": {"$data": "/s"}, "multipleOf": {"$data": "/n"}}', '1'),
    ('{"minLength": {"$data": "/n"}, "pattern": {"$data": "/s"}, "format": {"$data": "0"}, "const": {"$data": "/none"}}', '"date"'),
    ('{"required": {"$data": "/list"}, "propertyNames": {"const": {"$data": "/s"}}}', '{"key": 1}')
) cases (schema, value);

DROP FUNCTION pg_temp.refusal;
DROP TABLE asserted;
SELECT jsonschema_drop('asserted');

-- Nor is a pattern from the document shown when it cannot be run.
SELECT jsonb_assert_schema(
    jsonschema_compile('{"items": {"pattern": {"$data": "/0"}}}', keywords => '{ajv}'),
    '["(a*)+\\1secret"]');

-- Two names for one document, in turn at the same address, are told apart
BEGIN;
SELECT jsonschema_register(name, '{"type": "number"}') FROM unnest('{twin_a,twin_b}'::text[]) name;
CREATE FUNCTION pg_temp.blamed(names text[]) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    schema jsonschema;
    doc jsonb;
BEGIN
    FOR i IN 1..cardinality(names) LOOP
        schema := NULL;
        schema := jsonschema_get(names[i]);
        doc := CASE WHEN i < cardinality(names) THEN '1' ELSE '""' END;
        CONTINUE WHEN jsonb_assert_schema(schema, doc);
    END LOOP;
EXCEPTION WHEN check_violation THEN
    RETURN SQLERRM;
END $$;
SELECT pg_temp.blamed(array_fill('twin_a'::text, ARRAY[n]) || '{twin_b}') FROM generate_series(1, 8) n;
ROLLBACK;
