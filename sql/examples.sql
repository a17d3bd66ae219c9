-- jsonschema_examples
\pset format unaligned
\pset null NULL

CREATE TEMP TABLE given AS SELECT '{
    "type": "object",
    "required": ["id", "status", "lines"],
    "properties": {
        "id": {"type": "string", "format": "uuid"},
        "status": {"enum": ["new", "paid", "sent"]},
        "email": {"type": ["string", "null"]},
        "country": {"type": "string", "examples": ["NO", "PE"]},
        "lines": {"type": "array", "minItems": 1, "maxItems": 2, "items": {
            "required": ["sku", "price"],
            "properties": {"sku": {"type": "string", "pattern": "^[A-Z]{3}-\\d{4}$"},
                           "price": {"type": "number", "minimum": 0, "multipleOf": 0.01}}}},
        "payment": {"oneOf": [
            {"type": "object", "required": ["card"], "properties": {"card": {"type": "integer", "minimum": 1000, "maximum": 9999}}},
            {"type": "object", "required": ["due"], "properties": {"due": {"type": "string", "format": "date"}}}]}
    }}'::jsonschema AS schema;

SELECT jsonschema_examples(schema, 3) FROM given;

-- They match, differ, and reach every optional part.
SELECT count(*), count(DISTINCT e) AS different, bool_and(jsonb_matches_schema(schema, e)) AS match,
    count(DISTINCT e -> 'status') AS statuses, bool_or(e -> 'payment' ? 'card') AS card, bool_or(e -> 'payment' ? 'due') AS due,
    bool_or(e ->> 'country' = 'PE') AS own_example, bool_or(NOT e ? 'payment') AS absent
FROM given, jsonschema_examples(schema, 500) e;

-- Numbers spread over their range, ids seldom collide, and a field with examples has other values too.
SELECT max((e -> 'price')::numeric) > 9000 AS dear, min((e -> 'price')::numeric) < 5 AS cheap,
    count(DISTINCT e -> 'id') AS ids, count(DISTINCT e -> 'user_id') AS user_ids, count(DISTINCT e -> 'country') > 2 AS countries,
    count(*) FILTER (WHERE e ->> 'token' LIKE '4%') BETWEEN 30 AND 100 AS even_digits
FROM jsonschema_examples('{"required": ["id", "user_id", "price", "country", "token"], "properties": {
    "id": {"type": "integer", "minimum": 1}, "user_id": {"type": "string"}, "token": {"type": "string", "format": "uuid"},
    "price": {"type": "number", "minimum": 0, "maximum": 10000, "multipleOf": 0.01},
    "country": {"type": "string", "examples": ["NO", "PE"]}}}', 1000) e;

-- A seed gives one series, of which a smaller count is the beginning.
SELECT ARRAY(SELECT jsonschema_examples(schema, 5, 7)) = (ARRAY(SELECT jsonschema_examples(schema, 9, 7)))[:5] AS same,
    ARRAY(SELECT jsonschema_examples(schema, 5, 7)) && ARRAY(SELECT jsonschema_examples(schema, 5, -8)) AS overlap
FROM given;

-- They repeat only when the schema has no more.
SELECT schema, count(*), count(DISTINCT e) AS different, bool_and(jsonb_matches_schema(schema, e)) AS match
FROM (VALUES ('true'::jsonb), ('{"const": null}'), ('{"type": "boolean"}'), ('{"type": "object"}'), ('{"type": "array"}'),
    ('{"type": "integer", "minimum": 1, "maximum": 300}'), ('{"type": "number", "exclusiveMinimum": 0, "maximum": 0.001}'),
    ('{"type": "integer", "maximum": -5}'), ('{"type": "string", "pattern": "^[0-9]{2}$"}'), ('{"type": "string", "maxLength": 2}'),
    ('{"type": "array", "items": {"type": "boolean"}, "maxItems": 3}'),
    ('{"type": "object", "propertyNames": {"enum": ["a", "b"]}, "additionalProperties": {"enum": [1, 2]}}'),
    ('{"type": "array", "items": {"$ref": "#"}}')
) v (schema), jsonschema_examples(schema, 300) e GROUP BY schema ORDER BY schema::text COLLATE "C";

-- A backreference can only be tried.
SELECT jsonschema_examples('{"type": "string", "pattern": "^(\\w{2,})-\\1$"}');

-- So can a lookbehind.
SELECT count(DISTINCT e), bool_and(e #>> '{}' LIKE '%.json') AS match
FROM jsonschema_examples('{"type": "string", "pattern": "^.*(?<=\\.json)$"}', 10) e;

-- Every format, asserted
SELECT format FROM unnest('{date-time,date,time,duration,email,idn-email,hostname,idn-hostname,ipv4,ipv6,uri,uri-reference,iri,
    iri-reference,uri-template,uuid,json-pointer,relative-json-pointer,regex,color,host-name,ip-address,phone,style}'::text[]) format,
    unnest('{draft-03,2020-12}'::text[]) dialect,
    jsonschema_compile(jsonb_build_object('type', 'string', 'format', format), dialect, true) schema
WHERE (SELECT count(DISTINCT e) FROM jsonschema_examples(schema, 20) e WHERE jsonb_matches_schema(schema, e)) <> 20;

-- With $data, the evaluator picks among guesses.
SELECT count(*), bool_and(e -> 'low' <= e -> 'high') AS in_order FROM jsonschema_examples(jsonschema_compile('{
    "required": ["low", "high"], "type": "object",
    "properties": {"low": {"type": "integer"}, "high": {"type": "integer", "minimum": {"$data": "1/low"}}}}',
    keywords => '{ajv}'), 20) e;

-- None
SELECT count(*) FROM jsonschema_examples('{"type": "integer", "minimum": 0.1, "maximum": 0.9}', 5);
SELECT count(*) FROM jsonschema_examples('{"type": "object", "required": ["a"], "properties": {"a": {"$ref": "#"}}}');
SELECT count(*) FROM jsonschema_examples('true', 0);
SELECT count(*) FROM jsonschema_examples(NULL);

SELECT jsonschema_examples('true', -1);
\echo :SQLSTATE
SELECT jsonschema_examples('{"type": "array", "minItems": 1000000}');
\echo :SQLSTATE
