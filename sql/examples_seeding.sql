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
    ('{"type": "array", "contains": {"type": "string", "format": "date", "pattern": "^203"}}'),
    ('{"type": "object", "minProperties": 1, "propertyNames": {"format": "uuid"}}')
) v (schema), jsonschema_examples(schema, 100) e GROUP BY schema ORDER BY schema::text COLLATE "C";

-- One that cannot be met costs no other.
SELECT count(*) FILTER (WHERE e ->> 'a' LIKE 'x%' AND jsonb_matches_schema(jsonschema_compile('{"format": "date"}', NULL, true), e -> 'b'))
FROM jsonschema_examples('{"required": ["a", "b"], "properties": {
    "a": {"type": "string", "format": "date", "pattern": "^x"}, "b": {"type": "string", "format": "date", "pattern": "^203"}}}', 50) e;

-- A subtype has its own tag, by its name or by the mapping, alone, inherited twice, in an array or in a union.
CREATE TEMP TABLE api AS SELECT '{
    "Pet": {"type": "object", "required": ["kind"], "properties": {"kind": {"type": "string", "example": "dog"}},
            "discriminator": {"propertyName": "kind", "mapping": {"dog": "#/definitions/Dog", "hound": "Dog"}}},
    "Cat": {"allOf": [{"$ref": "#/definitions/Pet"}, {"required": ["lives"]}]},
    "Dog": {"allOf": [{"$ref": "#/definitions/Pet"}, {"required": ["barks"]}]},
    "Kitten": {"allOf": [{"$ref": "#/definitions/Cat"}, {"required": ["weeks"]}]},
    "Puss": {"$ref": "#/definitions/Cat"},
    "Cats": {"type": "array", "minItems": 1, "items": {"$ref": "#/definitions/Cat"}},
    "Either": {"oneOf": [{"$ref": "#/definitions/Cat"}, {"$ref": "#/definitions/Dog"}]},
    "Shape": {"type": "object", "required": ["kind"], "properties": {"kind": {"enum": ["box", "disc"]}},
              "oneOf": [{"$ref": "#/definitions/Box"}, {"$ref": "#/definitions/Disc"}],
              "discriminator": {"propertyName": "kind", "mapping": {"box": "#/definitions/Box", "disc": "#/definitions/Disc"}}},
    "Box": {"allOf": [{"$ref": "#/definitions/Shape"}, {"required": ["side"]}]},
    "Disc": {"allOf": [{"$ref": "#/definitions/Shape"}, {"required": ["radius"]}]},
    "Payment": {"anyOf": [{"$ref": "#/definitions/Card"}, {"$ref": "#/definitions/Cash"}], "discriminator": {"propertyName": "kind"}},
    "Card": {"type": "object", "required": ["pan"]},
    "Cash": {"type": "object", "required": ["till"]},
    "Tool": {"type": "object", "properties": {"kind": {"enum": ["saw", "axe", "drill"]}}, "discriminator": {"propertyName": "kind"}},
    "Saw": {"allOf": [{"$ref": "#/definitions/Tool"}]},
    "Hatchet": {"allOf": [{"$ref": "#/definitions/Tool"}], "x-discriminator-value": "axe"}}'::jsonb AS definitions;
SELECT name, string_agg(DISTINCT seen COLLATE "C", ', ' ORDER BY seen COLLATE "C") AS tags
FROM api, jsonb_object_keys(definitions) name, unnest('{openapi-3.0, openapi-3.1}'::text[]) dialect,
    jsonschema_examples(jsonschema_compile(jsonb_build_object('$ref', '#/definitions/' || name, 'definitions', definitions), dialect), 12) e,
    jsonb_path_query(e, '$[*]') object,
    concat_ws(' ', object ->> 'kind', (SELECT string_agg(key, ' ') FROM jsonb_object_keys(object) key
        WHERE key IN ('lives', 'barks', 'side', 'radius', 'pan', 'till'))) seen
WHERE name NOT IN ('Card', 'Cash', 'Tool') GROUP BY name ORDER BY name;

-- The same when each is a component of a loaded document, and so the root of its own schema
BEGIN;
SET LOCAL client_min_messages = error;
SELECT count(*) FROM api, jsonschema_load(jsonb_build_object('api.json', jsonb_build_object('openapi', '3.0.3', 'components',
    jsonb_build_object('schemas', replace(definitions::text, '#/definitions', '#/components/schemas')::jsonb))));
SELECT name, string_agg(DISTINCT e ->> 'kind' COLLATE "C", ', ' ORDER BY e ->> 'kind' COLLATE "C") AS tags
FROM unnest('{Box, Cat, Disc, Dog, Hatchet, Kitten, Pet, Puss, Saw, Shape}'::text[]) name, jsonschema_examples(jsonschema_get(name), 20) e
GROUP BY name ORDER BY name;
ROLLBACK;

-- In OpenAPI 2.0, and for a subtype that is a document of its own
SELECT DISTINCT e -> 'kind' AS tag FROM jsonschema_examples(jsonschema_compile('{"$ref": "#/definitions/Cat", "definitions": {
    "Pet": {"discriminator": "kind", "properties": {"kind": {"enum": ["Cat", "Dog"]}}},
    "Cat": {"allOf": [{"$ref": "#/definitions/Pet"}]}}}', 'openapi-2.0'), 10) e;
SELECT DISTINCT e -> 'kind' AS tag FROM jsonschema_examples('{"$id": "https://example.com/cat.json", "allOf": [{"$ref": "pet.json"}], "$defs": {
    "pet": {"$id": "pet.json", "type": "object",
            "discriminator": {"propertyName": "kind", "mapping": {"c": "./cat.json", "d": "./dog.json"}}}}}', 10) e;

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

-- An example of one word gives single words, and one of hex digits gives others.
SELECT count(*) FILTER (WHERE e ->> 'state' = 'open') > 80 AS mostly_open, bool_and(e ->> 'state' ~ '^[a-z]+$') AS words,
    bool_and(e ->> 'color' ~ '^[0-9A-F]{6}$') AS hex, count(DISTINCT e -> 'color') > 100 AS colors, bool_and(e ->> 'mode' = 'ON') AS capitals
FROM jsonschema_examples('{"required": ["id", "state", "color", "mode"], "properties": {"id": {"type": "integer"},
    "state": {"type": "string", "example": "open"}, "color": {"type": "string", "example": "FFFFFF"},
    "mode": {"type": "string", "example": "ON"}}}', 200) e;

-- A subtype that has no more to vary repeats, rather than gain keys that its schema does not speak of.
BEGIN;
SELECT count(*) FROM jsonschema_load('{"p.json": {"openapi": "3.0.3", "components": {"schemas": {
    "Pet": {"type": "object", "discriminator": {"propertyName": "t"}, "required": ["t"], "properties": {"t": {"type": "string"}}},
    "Cat": {"allOf": [{"$ref": "#/components/schemas/Pet"}]}}}},
  "e.json": {"asyncapi": "3.0.0", "components": {"schemas": {
    "Event": {"type": "object", "discriminator": "t", "required": ["t"], "properties": {"t": {"type": "string"}}},
    "Named": {"$id": "urn:named", "allOf": [{"$ref": "#/components/schemas/Event"}]},
    "Wrapped": {"schemaFormat": "application/schema+json;version=draft-07", "schema": {"allOf": [{"$ref": "#/components/schemas/Event"}]}}}}}}');
SELECT DISTINCT name COLLATE "C", e FROM unnest('{Cat, Event, Named, Pet, Wrapped}'::text[]) name, jsonschema_examples(jsonschema_get(name), 5) e
ORDER BY 1, 2;
ROLLBACK;

-- An id that runs out repeats only then.
SELECT count(*), count(DISTINCT e -> 'id') FILTER (WHERE n <= 10) AS first_ten
FROM jsonschema_examples('{"required": ["id", "a"], "properties": {"id": {"type": "integer", "minimum": 1, "maximum": 10}}}', 50)
    WITH ORDINALITY AS t (e, n);

-- Beside declared properties, some documents have other keys, if the schema speaks of any.
SELECT more, count(*) FILTER (WHERE e - 'a' - 'id' <> '{}') BETWEEN 20 AND 80 AS some, bool_or(e - 'a' - 'id' <> '{}') AS any
FROM (VALUES ('{}'::jsonb), ('{"additionalProperties": false}'), ('{"additionalProperties": true}'),
    ('{"additionalProperties": {"type": "integer"}}'), ('{"unevaluatedProperties": {"type": "integer"}}'),
    ('{"patternProperties": {"^x-": {}}, "additionalProperties": false}')) v (more),
    jsonschema_examples(more || '{"required": ["id"], "properties": {"id": {"type": "integer"}, "a": {"type": "string"}}}', 100) e
GROUP BY more ORDER BY more::text COLLATE "C";
