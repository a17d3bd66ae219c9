-- Examples do what the annotations say, and serve as seed data.
\pset format unaligned
\pset null NULL

-- A format that is not asserted is met beside patterns, lengths and lists, and wherever the string is.
SELECT schema, count(*) FILTER (WHERE NOT jsonb_matches_schema(jsonschema_compile(schema, NULL, true, '{openapi}'), e)) AS wrong,
    count(DISTINCT e) > 30 AS varied
FROM (VALUES ('{"type": "string", "format": "date-time", "pattern": "^203.*Z$"}'::jsonb),
    ('{"type": "string", "format": "date-time", "minLength": 24}'),
    ('{"type": "string", "format": "date", "pattern": "^1999-02"}'),
    ('{"type": "string", "format": "date", "enum": ["never", "2020-01-01"], "default": "never"}'),
    ('{"type": "string", "format": "time", "pattern": "\\+05:45$"}'),
    ('{"type": "string", "format": "duration", "pattern": "^P\\d+Y"}'),
    ('{"type": "string", "format": "email", "pattern": "@corp\\.io$"}'),
    ('{"type": "string", "format": "email", "maxLength": 12}'),
    ('{"type": "string", "format": "email", "minLength": 100}'),
    ('{"type": "string", "format": "hostname", "pattern": "^db-"}'),
    ('{"type": "string", "format": "ipv4", "pattern": "^10\\."}'),
    ('{"type": "string", "format": "ipv6", "pattern": "^fe80:"}'),
    ('{"type": "string", "format": "uri", "pattern": "^s3://", "maxLength": 2000}'),
    ('{"type": "string", "format": "uuid", "pattern": "^[0-9A-F-]+$"}'),
    ('{"type": "string", "format": "byte", "minLength": 5, "maxLength": 9}'),
    ('{"type": "number", "format": "int32", "minimum": 2147483600}'),
    ('{"type": "integer", "format": "int64", "examples": [1e30]}'),
    ('{"allOf": [{"type": "string", "pattern": "^203"}, {"anyOf": [{"format": "date"}, {"format": "uuid"}]}]}'),
    ('{"type": "array", "contains": {"type": "string", "format": "date", "pattern": "^203"}}')
) v (schema), jsonschema_examples(schema, 100) e GROUP BY schema ORDER BY schema::text COLLATE "C";

-- One that cannot be met costs no other.
SELECT count(*) FILTER (WHERE e ->> 'a' LIKE 'x%' AND jsonb_matches_schema(jsonschema_compile('{"format": "date"}', NULL, true), e -> 'b'))
FROM jsonschema_examples('{"required": ["a", "b"], "properties": {
    "a": {"type": "string", "format": "date", "pattern": "^x"}, "b": {"type": "string", "format": "date", "pattern": "^203"}}}', 50) e;

-- The schema's own examples are used sometimes, and the other values are like them.  Ids do not repeat.
CREATE TEMP TABLE seeds AS SELECT e FROM jsonschema_examples('{
    "required": ["id", "number", "sku", "orderId", "email", "title", "ref", "seen", "size", "paid", "age", "country", "owner"],
    "properties": {
        "id": {"type": "integer", "minimum": 1, "maximum": 1100, "examples": [1]},
        "number": {"type": "integer", "examples": [42]},
        "sku": {"type": "string", "pattern": "^[A-C]\\d{3}$"},
        "orderId": {"type": "string", "examples": ["ord_12345"]},
        "email": {"type": "string"},
        "title": {"type": "string", "examples": ["Amazing new feature"]},
        "ref": {"type": "string", "examples": ["6dcb09b5b5"]},
        "seen": {"type": "string", "examples": ["2011-01-26T19:01:12Z"]},
        "size": {"type": "integer", "format": "int32"},
        "paid": {"type": "number"},
        "age": {"type": "integer", "minimum": 0},
        "country": {"type": "string", "examples": ["NO"]},
        "owner": {"required": ["id"], "properties": {"id": {"type": "integer"}}, "examples": [{"id": 0}]}}}', 1000) e;
SELECT key, count(DISTINCT value) FROM seeds, jsonb_each(e)
WHERE key IN ('id', 'number', 'sku', 'orderId', 'email', 'owner') GROUP BY key ORDER BY key;
SELECT count(*) FILTER (WHERE e ->> 'title' = 'Amazing new feature') BETWEEN 100 AND 400 AS own_title,
    count(DISTINCT e -> 'title') > 600 AS titles, bool_and(e ->> 'orderId' ~ '^ord_\d{5}$') AS order_ids,
    bool_and(e ->> 'ref' ~ '^[0-9a-f]{10}$') AS refs, count(DISTINCT (e ->> 'seen')::timestamptz) > 600 AS times,
    max((e -> 'size')::int) < 1000 AND max((e -> 'paid')::numeric) < 1000 AS modest,
    max((e -> 'age')::int) < 100 AS ages, bool_and(e ->> 'country' ~ '^[A-Z]{2}$') AS countries
FROM seeds;

-- An id that runs out repeats only then.
SELECT count(*), count(DISTINCT e -> 'id') FILTER (WHERE n <= 10) AS first_ten
FROM jsonschema_examples('{"required": ["id", "a"], "properties": {"id": {"type": "integer", "minimum": 1, "maximum": 10}}}', 50)
    WITH ORDINALITY AS t (e, n);

-- Beside declared properties, some documents have other keys, if the schema speaks of any.
SELECT more, count(*) FILTER (WHERE e - 'a' - 'id' <> '{}') BETWEEN 20 AND 80 AS some, bool_or(e - 'a' - 'id' <> '{}') AS any
FROM (VALUES ('{}'::jsonb), ('{"additionalProperties": false}'),
    ('{"additionalProperties": {"type": "integer"}}'), ('{"unevaluatedProperties": {"type": "integer"}}'),
    ('{"patternProperties": {"^x-": {"type": "string"}}, "additionalProperties": false}')) v (more),
    jsonschema_examples(more || '{"required": ["id"], "properties": {"id": {"type": "integer"}, "a": {"type": "string"}}}', 100) e
GROUP BY more ORDER BY more::text COLLATE "C";
