-- jsonb_apply_defaults()
\pset format unaligned
\pset tuples_only on
CREATE FUNCTION pg_temp.ajv(schema jsonb, instance jsonb) RETURNS jsonb
    RETURN jsonb_apply_defaults(jsonschema_compile(schema, keywords => '{ajv}'), instance);

-- Only what is missing is filled in; null, false and "" are values.
SELECT jsonb_apply_defaults(
    '{"properties": {"a": {"default": 1.50}, "b": {"default": null}, "c": {"type": "string"}}}', doc)
FROM unnest('{"{}", "{\"a\": null, \"b\": false}", "{\"a\": \"\", \"z\": [1e2, {}]}", "[]", 7, null, "\"x\"", "true"}'::jsonb[]) doc;
SELECT jsonb_apply_defaults('{"default": 1}', 'null'), jsonb_apply_defaults('false', '{"a": 1}'),
    jsonb_apply_defaults(NULL, '{}') IS NULL;

-- Nested objects: those that are there, and those just added, but no others
SELECT jsonb_apply_defaults('{"properties": {
    "given": {"properties": {"n": {"default": 1}}},
    "added": {"default": {"m": 0}, "properties": {"m": {"default": 9}, "n": {"default": 2}}},
    "absent": {"properties": {"n": {"default": 3}}}}}', '{"given": {}}');
SELECT jsonb_apply_defaults('{"properties": {"id": {}},
    "patternProperties": {"^p": {"properties": {"p": {"default": 1}}}, "q$": {"properties": {"q": {"default": 2}}}},
    "additionalProperties": {"properties": {"other": {"default": 3}}}}',
    '{"id": {}, "p": {}, "pq": {}, "z": {}}');

-- Items; a tuple grows up to the first item that has no default
SELECT jsonb_apply_defaults('{"items": {"default": 0, "properties": {"n": {"default": 1}}}}', '[{}, {"n": 2}, 3]');
SELECT jsonb_apply_defaults('{"prefixItems": [{}, {"default": "b"}, {"default": {}, "properties": {"n": {"default": 1}}}, {}, {"default": "e"}],
    "items": {"properties": {"rest": {"default": true}}}}', doc)
FROM unnest('{[], [1], "[1, null]", "[1, 2, 3, 4]", "[{}, 2, 3, 4, 5, {}]"}'::jsonb[]) doc;
SELECT jsonb_apply_defaults('{"$schema": "http://json-schema.org/draft-04/schema#",
    "items": [{"default": 1}, {"default": 2}], "additionalItems": {"items": [{"default": 3}]}}', doc)
FROM unnest('{[], "[0, 0, []]"}'::jsonb[]) doc;

-- Through $ref and allOf; a schema's own default comes first
SELECT jsonb_apply_defaults('{"$defs": {
      "size": {"default": "M"},
      "base": {"properties": {"a": {"default": "ref"}, "b": {"default": "ref"}, "o": {"properties": {"x": {"default": 1}}}}}},
    "$ref": "#/$defs/base",
    "properties": {"a": {"default": "own"}, "b": {}, "s": {"$ref": "#/$defs/size"}, "t": {"allOf": [{"$ref": "#/$defs/size"}]}},
    "allOf": [{"properties": {"b": {"default": "allOf"}, "c": {"default": "first"}}},
              {"properties": {"c": {"default": "second"}, "o": {"default": {}}}}]}', '{}');
SELECT jsonb_apply_defaults('{"$schema": "http://json-schema.org/draft-07/schema#",
    "definitions": {"n": {"default": 1}},
    "properties": {"a": {"$ref": "#/definitions/n"}, "b": {"$ref": "#/definitions/n", "default": 2}}}', '{}');
SELECT jsonb_apply_defaults('{"$schema": "http://json-schema.org/draft-03/schema#",
    "extends": {"properties": {"a": {"default": 1}}}}', '{}');
SELECT jsonb_apply_defaults(jsonschema_compile('{"$id": "urn:mine", "$ref": "urn:list",
      "$defs": {"item": {"$dynamicAnchor": "item", "properties": {"n": {"default": 1}}}}}',
    resources => '{"urn:list": {"items": {"$dynamicRef": "#item"}, "$defs": {"item": {"$dynamicAnchor": "item"}}}}'),
    '[{}]');

-- Not where a subschema may or may not apply
SELECT jsonb_apply_defaults('{"$defs": {"d": {"properties": {"a": {"default": 1}}}},
    "anyOf": [{"$ref": "#/$defs/d"}], "oneOf": [{"$ref": "#/$defs/d"}], "not": {"$ref": "#/$defs/d"},
    "if": {"$ref": "#/$defs/d"}, "then": {"$ref": "#/$defs/d"}, "dependentSchemas": {"k": {"$ref": "#/$defs/d"}},
    "unevaluatedProperties": {"$ref": "#/$defs/d"}}', '{"k": {}}');

-- Recursion follows the document, and a default is not used within itself
SELECT jsonb_apply_defaults('{"properties": {"kids": {"default": [], "items": {"$ref": "#"}}}}', '{"kids": [{"kids": [{}]}, {}]}');
SELECT jsonb_apply_defaults('{"default": {}, "properties": {"next": {"$ref": "#"}, "n": {"default": 0}}}', '{}');

-- Sixty levels of doubling: harmless in place, and stopped where they would add 2^60 values
CREATE FUNCTION pg_temp.doubling(level text, last jsonb) RETURNS jsonb BEGIN ATOMIC
    SELECT jsonb_build_object('$ref', '#/$defs/0', '$defs',
        jsonb_object_agg(i, format(level, format('{"$ref": "#/$defs/%s"}', i + 1))::jsonb) || jsonb_build_object('60', last))
    FROM generate_series(0, 59) i;
END;
SELECT jsonb_apply_defaults(pg_temp.doubling('{"allOf": [%1$s, %1$s]}', '{"properties": {"a": {"default": 1}}}'), '{}');
SELECT length(jsonb_apply_defaults(pg_temp.doubling('{"allOf": [{"items": %1$s}, {"items": %1$s}]}', '{"prefixItems": [{"default": 1}]}'),
    (repeat('[', 61) || repeat(']', 61))::jsonb)::text);
SELECT jsonb_apply_defaults(pg_temp.doubling('{"default": {}, "properties": {"a": %1$s, "b": %1$s}}', '{}'), '{}');
\echo :LAST_ERROR_SQLSTATE
SELECT jsonb_apply_defaults(format('{"items": {"properties": {"a": {"default": "%s"}}}}', repeat('x', 1000000))::jsonb,
    (SELECT jsonb_agg('{}'::jsonb) FROM generate_series(1, 100)));

-- The ajv set's keywords do nothing without it
SELECT jsonb_apply_defaults('{"dynamicDefaults": {"t": "date"}, "properties": {"s": {"transform": ["trim"]}}}', '{"s": " a "}');

-- transform
SELECT name, pg_temp.ajv(format('{"items": {"transform": ["%s"]}}', name)::jsonb, '["\t aB c\r\n", "", " ", 1]')
FROM unnest('{trim, trimStart, trimLeft, trimEnd, trimRight, toLowerCase, toUpperCase}'::text[]) name;
SELECT pg_temp.ajv('{"items": {"transform": ["trim", "toEnumCase"], "enum": [1, "pH", "Mb", "MB"]}}', '[" PH ", "MB", "mb", " other"]');
SELECT pg_temp.ajv('{"transform": ["toUpperCase", "toLowerCase"]}', '"aB"'), pg_temp.ajv('{"transform": []}', '" a"');
SELECT pg_temp.ajv('{"properties": {"a": {"default": " x ", "allOf": [{"transform": ["trim"]}, {"transform": ["toUpperCase"]}]}},
    "propertyNames": {"transform": ["toUpperCase"]}}', '{}');

-- dynamicDefaults: the clock, in UTC whatever the time zone
SET timezone = 'Pacific/Kiritimati';
SET datestyle = 'SQL, DMY';
SELECT (d->>'at')::timestamptz BETWEEN date_trunc('second', statement_timestamp()) AND clock_timestamp(),
    d->>'at' = (d->>'day') || 'T' || (d->>'time'), d->>'time' ~ '^\d\d:\d\d:\d\d\.\d{3}Z$',
    (d->'ms')::numeric = extract(epoch FROM (d->>'at')::timestamptz) * 1000
FROM pg_temp.ajv('{"dynamicDefaults": {"at": "datetime", "day": "date", "time": {"func": "time"}, "ms": "timestamp"}}', '{}') d;
RESET timezone;
RESET datestyle;

-- Random numbers
SELECT min((d->'r')::numeric) >= 0 AND max((d->'r')::numeric) < 1, count(DISTINCT d->'r') > 990,
    jsonb_agg(DISTINCT d->'coin'), jsonb_agg(DISTINCT d->'inline'), jsonb_agg(DISTINCT d->'args')
FROM jsonb_array_elements(pg_temp.ajv('{"items": {"dynamicDefaults": {"r": "random", "coin": "randomint",
        "inline": {"func": "randomint", "max": 3}, "args": {"func": "randomint", "args": {"max": 4}}}}}',
    (SELECT jsonb_agg('{}'::jsonb) FROM generate_series(1, 1000)))) d;

-- Sequences advance only for a value that is used
ALTER SEQUENCE jsonschema_seq RESTART;
CREATE SEQUENCE "Defaults seq" START 100;
SELECT pg_temp.ajv('{"items": {"dynamicDefaults": {"n": "seq", "d": "seq"}, "properties": {"d": {"default": "fixed"}},
    "allOf": [{"dynamicDefaults": {"n": "seq"}}]}}', '[{}, {"n": null}, {}]');
SELECT pg_temp.ajv('{"dynamicDefaults": {"a": {"func": "seq", "name": "\"Defaults seq\""},
    "b": {"func": "seq", "args": {"name": "public.\"Defaults seq\""}}}}', '{}');
SELECT pg_temp.ajv('{"dynamicDefaults": {"a": {"func": "seq", "name": "no_such_sequence"}}}', '{}');

-- ... and with the caller's rights
CREATE ROLE regress_defaults_user;
SET ROLE regress_defaults_user;
SELECT pg_temp.ajv('{"dynamicDefaults": {"n": "seq"}}', '{}');
SELECT pg_temp.ajv('{"dynamicDefaults": {"n": {"func": "seq", "name": "\"Defaults seq\""}}}', '{}');
SELECT setval('jsonschema_seq', 0);
RESET ROLE;
GRANT USAGE ON "Defaults seq" TO regress_defaults_user;
SET ROLE regress_defaults_user;
SELECT pg_temp.ajv('{"dynamicDefaults": {"n": {"func": "seq", "name": "\"Defaults seq\""}}}', '{}');
RESET ROLE;
BEGIN READ ONLY;
SELECT pg_temp.ajv('{"dynamicDefaults": {"n": "seq"}}', '{}');
ROLLBACK;

DROP SEQUENCE "Defaults seq";
DROP ROLE regress_defaults_user;
ALTER SEQUENCE jsonschema_seq RESTART;
