-- jsonschema_compare
\pset format unaligned
\pset null NULL

-- The three answers
SELECT * FROM jsonschema_compare('{"maximum": 5}', '{"maximum": 6}');
SELECT * FROM jsonschema_compare('{"properties": {"n": {"maximum": 6}}}', '{"properties": {"n": {"maximum": 5}}}');
SELECT * FROM jsonschema_compare('{"pattern": "^(a+)b\\1$"}', '{"pattern": "^(a+)b(\\1)$"}');
SELECT * FROM jsonschema_compare(NULL, 'true');
SELECT * FROM jsonschema_compare('true', 'false');

-- Each pair is compared both ways. Only a wrong answer is shown.
CREATE TEMP TABLE pairs (forward boolean, backward boolean, old text, new text, keywords text[] DEFAULT '{}');
CREATE TEMP VIEW wrong AS
SELECT a AS old, b AS new, c.*
FROM pairs, LATERAL (VALUES (old, new, forward), (new, old, backward)) AS ways (a, b, expected),
    jsonschema_compile(a, keywords => keywords) x, jsonschema_compile(b, keywords => keywords) y,
    jsonschema_compare(x, y) c
WHERE compatible IS DISTINCT FROM expected
    OR NOT jsonb_matches_schema(x, counterexample) OR jsonb_matches_schema(y, counterexample);

INSERT INTO pairs VALUES
-- numbers
(true, true, '{"type": "integer", "exclusiveMinimum": 0.5, "exclusiveMaximum": 3}', '{"enum": [1, 2]}'),
(true, true, '{"allOf": [{"multipleOf": 4}, {"multipleOf": 6}]}', '{"multipleOf": 12}'),
(true, false, '{"multipleOf": 0.3}', '{"multipleOf": 0.1}'),
(true, true, '{"type": "integer", "multipleOf": 0.75}', '{"type": "number", "multipleOf": 3}'),
(true, false, '{"type": "number", "multipleOf": 7, "minimum": 8, "maximum": 13}', '{"type": "null"}'),
(true, false, '{"type": "integer", "minimum": 2, "maximum": 10}',
    '{"anyOf": [{"multipleOf": 2}, {"multipleOf": 3}, {"multipleOf": 5}, {"multipleOf": 7}]}'),
(false, false, '{"type": "integer", "minimum": 2, "maximum": 11}',
    '{"anyOf": [{"multipleOf": 2}, {"multipleOf": 3}, {"multipleOf": 5}, {"multipleOf": 7}]}'),
(false, true, '{"type": "number", "exclusiveMinimum": 1e-300, "exclusiveMaximum": 2e-300}', 'false'),
(false, true, '{"type": "number", "minimum": 1e400}', '{"type": "number", "minimum": 1e400, "multipleOf": 1e-50}'),
(true, false, '{"$schema": "http://json-schema.org/draft-04/schema#", "type": "integer"}', '{"type": "integer"}'),
(false, false, '{"const": [1]}', '{"$schema": "http://json-schema.org/draft-04/schema#", "items": {"type": "integer"}}'),
(true, true, '{"$schema": "http://json-schema.org/draft-04/schema#", "minimum": 1, "exclusiveMinimum": true}',
    '{"exclusiveMinimum": 1}'),
-- strings
(true, false, '{"pattern": "^[a-z]{2,5}$"}', '{"minLength": 2, "maxLength": 5}'),
(true, true, '{"pattern": "^(ab)+$", "maxLength": 5}', '{"pattern": "^(ab|abab)$"}'),
(true, false, '{"type": "string", "pattern": "^(aaa)*$", "minLength": 1000000, "maxLength": 1000001}', '{"type": "null"}'),
(true, true, '{"pattern": "^(?=.*\\d)(?!.*x)\\w+$"}', '{"pattern": "^[A-Za-wyz_]*\\d[0-9A-Za-wyz_]*$"}'),
(true, true, '{"pattern": "^((?!ab).)*$"}', '{"pattern": "^.*$", "not": {"type": "string", "pattern": "ab"}}'),
(true, false, '{"pattern": "^\\p{Lu}+$"}', '{"pattern": "^\\p{L}+$"}'),
(true, false, '{"pattern": "\\bcat\\b"}', '{"pattern": "cat"}'),
(true, true, '{"type": "string", "pattern": "^(red|green)$"}', '{"enum": ["green", "red"]}'),
(true, false, '{"pattern": "^[a-z]{1,5000}$"}', '{"maxLength": 5000}'),
(true, false, '{"pattern": "^(a)\\1$"}', '{"pattern": "^a"}'),
(true, false, '{"maxLength": 65535}', '{"maxLength": 65536}'),
(true, false, '{"$schema": "http://json-schema.org/draft-07/schema#", "format": "uuid"}', '{"maxLength": 36}'),
(true, false, '{"$schema": "http://json-schema.org/draft-07/schema#", "format": "uri"}',
    '{"$schema": "http://json-schema.org/draft-07/schema#", "format": "uri-reference"}'),
(false, false, '{"$schema": "http://json-schema.org/draft-07/schema#", "format": "email"}', '{"maxLength": 200}'),
(true, false, '{"$schema": "http://json-schema.org/draft-07/schema#", "format": "date"}', '{"format": "date"}'),
(true, false, '{"$schema": "http://json-schema.org/draft-07/schema#", "format": "hostname"}',
    '{"$schema": "http://json-schema.org/draft-07/schema#", "format": "idn-hostname"}'),
(true, false, '{"$schema": "http://json-schema.org/draft-07/schema#", "format": "ipv4"}',
    '{"$schema": "http://json-schema.org/draft-07/schema#", "format": "hostname"}'),
-- objects
(true, true, '{"allOf": [{"properties": {"a": {}}, "additionalProperties": false},
                         {"properties": {"b": {}}, "additionalProperties": false}]}', '{"maxProperties": 0}'),
(true, false, '{"properties": {"a": {}, "b": {}}, "additionalProperties": false, "minProperties": 2}', '{"required": ["a"]}'),
(true, false, '{"propertyNames": {"pattern": "^[a-c]$"}}', '{"maxProperties": 3}'),
(false, false, '{"propertyNames": {"pattern": "^[a-d]$"}}', '{"maxProperties": 3}'),
(true, false, '{"propertyNames": {"pattern": "^[0-9]{2}$"}}', '{"maxProperties": 100}'),
(true, false, '{"patternProperties": {"^x": {"type": "string"}}, "required": ["xa"]}',
    '{"not": {"type": "object", "additionalProperties": {"type": "number"}}}'),
(true, true, '{"patternProperties": {"^a": {"minimum": 1}, "^b": {"minimum": 1}}}', '{"patternProperties": {"^[ab]": {"minimum": 1}}}'),
(true, false, '{"maxProperties": 1}',
    '{"anyOf": [{"additionalProperties": {"type": "null"}}, {"additionalProperties": {"not": {"type": "null"}}}]}'),
(true, false, '{"propertyNames": {"pattern": "^k$"}}',
    '{"anyOf": [{"additionalProperties": {"type": "null"}}, {"additionalProperties": {"not": {"type": "null"}}}]}'),
(true, true, '{"dependentRequired": {"a": ["b"]}}', '{"if": {"required": ["a"]}, "then": {"required": ["b"]}}'),
(true, false, '{"dependentRequired": {"a": ["b"], "b": ["c"]}}', '{"dependentSchemas": {"a": {"minProperties": 3}}}'),
(true, true, '{"allOf": [{"properties": {"a": {}}}], "properties": {"b": {}}, "unevaluatedProperties": false}',
    '{"propertyNames": {"enum": ["a", "b"]}}'),
(true, true, '{"anyOf": [{"properties": {"a": {"const": 1}}}, {"properties": {"b": {"const": 2}}}], "unevaluatedProperties": false}',
    '{"properties": {"a": {"const": 1}, "b": {"const": 2}}, "additionalProperties": false}'),
(true, false, '{"maxProperties": 500}', '{"maxProperties": 501}'),
(true, true, '{"const": {"a": [1, {"b": null}]}}',
    '{"type": "object", "minProperties": 1, "additionalProperties": false, "properties": {"a": {"enum": [[1.0, {"b": null}]]}}}'),
-- arrays
(true, false, '{"items": {"type": "boolean"}, "uniqueItems": true}', '{"maxItems": 2}'),
(true, false, '{"items": {"type": "integer", "minimum": 1, "maximum": 40}, "uniqueItems": true}', '{"maxItems": 40}'),
(false, false, '{"items": {"type": "integer", "minimum": 1, "maximum": 41}, "uniqueItems": true}', '{"maxItems": 40}'),
(true, false, '{"prefixItems": [{"enum": [1, 2]}, {"const": 1}], "minItems": 2, "uniqueItems": true}', '{"prefixItems": [{"const": 2}]}'),
(true, false, '{"prefixItems": [{"type": "string"}, {"type": "number"}], "items": false}', '{"uniqueItems": true}'),
(true, false, '{"items": {"type": "object"}, "uniqueItems": true, "maxItems": 300}', '{"items": {"type": "object"}, "maxItems": 301}'),
(false, false, '{"items": {"type": "object"}, "uniqueItems": true}', '{"maxItems": 300}'),
(true, false, '{"allOf": [{"contains": {"const": 1}}, {"contains": {"const": 2}, "minContains": 2}]}', '{"minItems": 3}'),
(true, true, '{"contains": {"type": "null"}, "minContains": 0, "maxContains": 0}', '{"items": {"not": {"type": "null"}}}'),
(true, false, '{"uniqueItems": true}', '{"contains": {"const": 1}, "minContains": 0, "maxContains": 1}'),
(true, true, '{"prefixItems": [{}], "contains": {"type": "string"}, "unevaluatedItems": false}',
    '{"prefixItems": [{}], "items": {"type": "string"}, "contains": {"type": "string"}}'),
(true, true, '{"$schema": "http://json-schema.org/draft-07/schema#", "items": [{"type": "null"}], "additionalItems": false}',
    '{"items": {"type": "null"}, "maxItems": 1}'),
-- What is assumed of a child's "x" has no bearing on its parent's.
(false, false, '{"type": "object", "required": ["x", "k"], "anyOf": [{"required": ["p"]}, {"required": ["q"]}],
      "allOf": [{"properties": {"x": {"enum": ["a", "b"]}}}, {"properties": {"x": {"enum": ["b", "c"]}}},
                {"properties": {"k": {"type": "object", "properties": {"x": {"enum": ["a", "b"]}}}}}]}',
    '{"properties": {"x": {"const": "c"}, "k": {"type": ["object", "null"]}}}'),
-- logic and recursion
(true, false, '{"oneOf": [{"required": ["a"]}, {"required": ["b"]}]}', '{"anyOf": [{"required": ["a"]}, {"required": ["b"]}]}'),
(true, true, '{"oneOf": [{"type": "string"}, {"type": "array"}]}', '{"type": ["array", "string"]}'),
(true, true, '{"type": "array", "items": {"$ref": "#"}}', '{"type": "array", "items": {"type": "array", "items": {"$ref": "#"}}}'),
(true, false, '{"properties": {"n": {"type": "integer"}, "next": {"$ref": "#"}}}',
    '{"properties": {"n": {"type": "number"}, "next": {"$ref": "#"}}}'),
(true, true, '{"type": "object", "required": ["next"], "properties": {"next": {"$ref": "#"}}}', 'false'),
(true, true, '{"$schema": "http://json-schema.org/draft-03/schema#", "disallow": ["string", {"type": "number", "minimum": 0}]}',
    '{"not": {"type": "string"}, "exclusiveMaximum": 0}');

INSERT INTO pairs SELECT *, '{ajv,amanda}' FROM (VALUES
(true, true, '{"type": "string", "nullable": true, "length": 2}', '{"type": ["null", "string"], "minLength": 2, "maxLength": 2}'),
(true, true, '{"range": [1, 3], "except": [2]}', '{"minimum": 1, "maximum": 3, "not": {"const": 2}}'),
(true, false, '{"oneRequired": ["a", "b"], "prohibited": ["a"]}', '{"required": ["b"]}'),
(true, false, '{"anyRequired": ["xa", "xb"]}', '{"patternRequired": ["^x"]}'),
(true, false, '{"deepRequired": ["/a/0"], "deepProperties": {"/a": {"type": "array"}}}', '{"properties": {"a": {"minItems": 1}}}'),
(true, true, '{"regexp": "/^k$/i"}', '{"pattern": "^[kK\\u212a]$"}'),
(true, false, '{"maxItems": 1}', '{"uniqueItemProperties": ["id"]}'),
(false, true, '{"uniqueItemProperties": ["id"], "items": {"required": ["id"]}}', '{"maxItems": 1, "items": {"required": ["id"]}}'),
(true, true, '{"select": "b", "selectCases": {"a": false, "b": {"minimum": 1}}}', '{"minimum": 1}'),
(true, true, '{"type": "object", "discriminator": {"propertyName": "t"}, "oneOf": [{"properties": {"t": {"const": "a"}}}]}',
    '{"type": "object", "required": ["t"], "properties": {"t": {"const": "a"}}}'),
(true, false, '{"properties": {"a": {"maximum": {"$data": "1/b"}}, "c": {"const": 1}}}', '{"properties": {"a": {"maximum": {"$data": "1/b"}}}}'),
(true, false, '{"select": {"$data": "0/t"}, "selectCases": {"a": {"required": ["x", "y"]}}, "required": ["t"], "properties": {"t": {"const": "a"}}}',
    '{"select": {"$data": "0/t"}, "selectCases": {"a": {"required": ["x"]}}}'),
(NULL, false, '{"properties": {"a": {"exclusiveMaximum": {"$data": "1/b"}}, "b": {"const": 1}}}', '{"properties": {"a": {"maximum": {"$data": "1/b"}}}}')
) v;
SELECT * FROM wrong;

-- All is known of a duration.
SELECT (jsonschema_compare(duration, '{"pattern": "^P"}')).compatible,
    (jsonschema_compare('{"pattern": "^PT\\d+[HMS]$"}', duration)).compatible
FROM jsonschema_compile('{"format": "duration"}', assert_formats => true) duration;

-- 1 and 1.0 are equal, so items that no one value fits may yet be.
SELECT * FROM jsonschema_compare(
    '{"$schema": "http://json-schema.org/draft-04/schema#", "items": [{"type": "integer"}, {"not": {"type": "integer"}}], "maxItems": 2}',
    '{"uniqueItems": true}');

-- A counter-example is small, even where the fault could lie deep.
SELECT * FROM jsonschema_compare(
    '{"properties": {"a": {"$ref": "#/$defs/a"}}, "$defs": {"a": {"properties": {"b": {"$ref": "#/$defs/b"}, "n": {"maximum": 2}}},
      "b": {"properties": {"a": {"$ref": "#/$defs/a"}, "n": {"maximum": 2}}}}}',
    '{"properties": {"a": {"$ref": "#/$defs/a"}}, "$defs": {"a": {"properties": {"b": {"$ref": "#/$defs/b"}, "n": {"maximum": 1}}},
      "b": {"properties": {"a": {"$ref": "#/$defs/a"}, "n": {"maximum": 1}}}}}');

-- declared_only
SELECT title, c.compatible AS strictly, d.compatible AS declared, d.counterexample, c.reason
FROM (VALUES
    ('a new property', '{"properties": {"a": {}}}'::jsonb, '{"properties": {"a": {}, "b": {"type": "string"}}}'::jsonb),
    ('closing', '{"properties": {"a": {}}, "required": ["r"]}', '{"properties": {"a": {}, "r": {}}, "additionalProperties": false}'),
    ('a real break too', '{"properties": {"z": {}}}', '{"properties": {"b": false, "z": {"type": "null"}}}'),
    ('in items of a tree', '{"properties": {"kids": {"items": {"$ref": "#"}}}}', '{"properties": {"kids": {"items": {"$ref": "#"}}, "b": false}}'),
    ('in the values of a map', '{"additionalProperties": {"properties": {"a": {}}}}', '{"additionalProperties": {"properties": {"b": false}}}'),
    ('two halves', '{"allOf": [{"properties": {"a": {}}}, {"properties": {"b": {}}}]}', '{"maxProperties": 1}'),
    ('two halves, nested', '{"allOf": [{"properties": {"p": {"properties": {"a": {}}}}}, {"properties": {"p": {"properties": {"b": {}}}}}]}',
        '{"properties": {"p": {"maxProperties": 1}}}'),
    ('beside a closed branch', '{"anyOf": [{"properties": {"a": {}}}, {"properties": {"c": {}}, "additionalProperties": false}]}',
        '{"properties": {"b": false}}'),
    ('by pattern', '{"properties": {"a": {}}, "patternProperties": {"^x-": {}}}', '{"properties": {"x-b": false}}'),
    ('none declared', '{"type": "object"}', '{"properties": {"b": false}}'),
    ('none yet', '{"properties": {}}', '{"properties": {"b": false}}'),
    ('others allowed', '{"properties": {"a": {}}, "additionalProperties": true}', '{"properties": {"b": false}}'),
    ('others described', '{"properties": {"a": {}}, "unevaluatedProperties": {"title": "any"}}', '{"properties": {"b": false}}'),
    ('others limited', '{"properties": {"a": {}}, "additionalProperties": {"type": "null"}}', '{"properties": {"b": false}}'),
    ('others needed', '{"type": "object", "properties": {"a": {}}, "minProperties": 2}', 'false'),
    ('others needed within', '{"properties": {"p": {"properties": {"a": {}}, "not": {"maxProperties": 1}}}}',
        '{"properties": {"p": {"not": {"type": "object"}}}}'),
    ('a trigger', '{"properties": {"a": {}}, "dependentRequired": {"t": ["a"]}}', '{"properties": {"t": false}}'),
    ('a schema''s trigger', '{"properties": {"a": {}}, "dependentSchemas": {"t": {"required": ["a"]}}}', '{"properties": {"t": false}}'),
    ('spelled out', '{"properties": {"a": {}}, "const": {"b": 1}}', 'false')
) v (title, old, new), jsonschema_compare(old, new) c, jsonschema_compare(old, new, true) d;
SELECT * FROM jsonschema_compare(jsonschema_compile(jsonb '{"type": "object", "oneOf": [{"$ref": "#/definitions/Cat"}],
    "discriminator": {"propertyName": "petType"}, "definitions": {"Cat": {"properties": {"lives": {"type": "integer"}}}}}',
    'openapi-3.0'), 'false', true);

-- No jsonb is as large as Java's largest integer.
SELECT keyword, compatible FROM unnest('{maxLength,maxItems,maxProperties,maxContains}'::text[]) keyword,
    jsonschema_compare('{"contains": {"type": "null"}}',
        jsonschema_compile(jsonb '{"contains": {"type": "null"}}' || jsonb_build_object(keyword, 2147483647)));

-- What is left undecided says where, or which budget.
SELECT * FROM jsonschema_compare('{"type": "string"}', '{"maxLength": 100000000}');
SELECT * FROM jsonschema_compare('{"type": "array"}', '{"maxItems": 1000000}');
SELECT * FROM jsonschema_compare('{"pattern": "a[ab]{40}$"}', '{"pattern": "a[ab]{40}$|b[ab]{41}c"}');

-- Slow matches count against the budget, in guesses too: each of these has 50 strings.
SELECT compatible FROM jsonschema_compare(
    '{"type": "array", "minItems": 51, "prefixItems": [{"pattern": "^(a+)b\\1$"}], "items": {"type": "string", "pattern": "^a{20}$"}}',
    '{"prefixItems": [{"pattern": "^(a+)b(\\1)$"}], "items": {"not": {"pattern": "^(a+)+\\1[^a]"}}}');

-- Shapes that take exponential or cubic time if the search is careless
CREATE FUNCTION pg_temp.many(keyword text, count int, template text, bound int) RETURNS jsonb
RETURN (SELECT jsonb_build_object('type', 'object', keyword, jsonb_agg(format(template, i, bound)::jsonb)) FROM generate_series(1, count) i);
SELECT title, (jsonschema_compare(pg_temp.many(keyword, count, template, 1), pg_temp.many(keyword, count, template, 2))).compatible
FROM (VALUES
    ('conditions', 'allOf', 60, '{"if": {"properties": {"k%1$s": {"const": 0}}},
        "then": {"required": ["v%1$s"], "properties": {"v%1$s": {"maximum": %2$s}}}, "else": {"required": ["w%1$s"]}}'),
    ('a recursive tagged union', 'oneOf', 300,
        '{"required": ["k"], "properties": {"k": {"const": "t%1$s"}, "v": {"maximum": %2$s}, "next": {"$ref": "#"}}}'),
    ('alternatives', 'allOf', 40, '{"anyOf": [{"required": ["a%1$s"]}, {"required": ["b%1$s"], "properties": {"b%1$s": {"maximum": %2$s}}}]}'),
    ('an untagged union', 'anyOf', 40, '{"properties": {"a%1$s": {"maximum": %2$s}, "b%1$s": {"maximum": %2$s}, "c": {"maximum": %2$s}}}')
) v (title, keyword, count, template);
