-- jsonb_schema_report: the field to blame, and the facts of every keyword.
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION pg_temp.facts(schema jsonb, instance jsonb, dialect text = NULL) RETURNS SETOF text
LANGUAGE sql AS $$
    SELECT format('  [%s] %s %s', entry->>'path', entry->>'keyword', entry->'params')
    FROM jsonb_array_elements(jsonb_schema_report(jsonschema_compile(schema, dialect, true, '{ajv,amanda}'), instance)) entry
$$;

SELECT jsonb_pretty(jsonb_schema_report('{"properties": {"a/b": {"required": ["c~"]}}}', '{"a/b": {}}'));

-- Any value
SELECT pg_temp.facts('{"type": ["integer", "null"], "const": {"a": 1}, "except": ["x"]}', '"x"');
SELECT pg_temp.facts('{"enum": [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]}', '0');
SELECT pg_temp.facts('{"allOf": [{"enum": []}, false, {"not": {"$ref": "#/$defs/n"}}], "$defs": {"n": {"type": "number"}}}', '0');
SELECT pg_temp.facts('false', '0');

-- Numbers and strings
SELECT pg_temp.facts('{"minimum": 5.50, "exclusiveMaximum": 3, "multipleOf": 0.7, "range": [4, 5]}', '3');
SELECT pg_temp.facts('{"minLength": 2, "maxLength": 0, "length": 3, "pattern": "^\\d+$", "regexp": "/b/i", "format": "date"}', '"é"');
SELECT pg_temp.facts('{"contentEncoding": "base64", "contentMediaType": "application/json"}', '"%"', 'draft-07');

-- Objects
SELECT pg_temp.facts('{"required": ["a", "b", ""], "minProperties": 3, "dependentRequired": {"b": ["c"]}, "additionalProperties": false}', '{"b": 1}');
SELECT pg_temp.facts('{"propertyNames": {"maxLength": 1}, "dependentSchemas": {"old": false}, "not": {"required": ["old"]}}', '{"old": 1}');
SELECT pg_temp.facts('{"prohibited": ["a"], "anyRequired": ["x", "y"], "oneRequired": ["a", "b"], "patternRequired": ["^q"], "deepRequired": ["/a/b"]}',
                     '{"a": 1, "b": 1}');
SELECT pg_temp.facts('{"properties": {"a": {"required": true}}}', '{}', 'draft-03');

-- Arrays
SELECT pg_temp.facts('{"maxItems": 1, "uniqueItems": true, "uniqueItemProperties": ["id"], "prefixItems": [true], "items": false}',
                     '[{"id": 1}, {"id": 1}]');
SELECT pg_temp.facts('{"contains": {"$ref": "#/$defs/a"}, "$defs": {"a": {"type": "object", "required": ["id"]}}}', '[1, {}]');
SELECT pg_temp.facts('{"contains": true, "maxContains": 1}', '[1, 2]');

-- Unions
SELECT pg_temp.facts('{"anyOf": [{"enum": ["auto"]}, {"type": "integer"}, {"type": "null"}]}', 'true');
SELECT pg_temp.facts('{"anyOf": [{"enum": ["auto"]}, {"pattern": "px$"}]}', '"x"');
SELECT pg_temp.facts('{"anyOf": [{"required": ["email"]}, {"required": ["phone"]}]}', '{}');
SELECT pg_temp.facts('{"oneOf": [{"title": "Mail", "required": ["email"]}, {"required": ["phone"]}]}', '{"email": 1, "phone": 1}');
SELECT pg_temp.facts(jsonb_build_object('oneOf', branches) || more, instance)
FROM (VALUES ('[{"properties": {"k": {"const": "a"}}, "required": ["k"]}, {"properties": {"k": {"const": "b"}}, "required": ["k"]}]'::jsonb)) b (branches),
     jsonb_array_elements('[{}, {"discriminator": {"propertyName": "k"}}]') more, jsonb_array_elements('[{}, {"k": 1}]') instance;

-- Conditions, and $data
SELECT pg_temp.facts('{"items": {"if": {"properties": {"k": {"const": 1}}}, "else": {"dependentSchemas": {"k": {"required": ["x"]}}}, "then": {"required": ["y"]}}}',
                     '[{"k": 1}, {"k": 2}]');
SELECT pg_temp.facts('{"select": {"$data": "0/list"}, "selectCases": {}, "properties": {
                         "n": {"minimum": {"$data": "1/limit"}, "maximum": {"$data": "1/list"}, "const": {"$data": "1/none"}}}}',
                     '{"n": 1, "limit": 5, "list": []}');

-- A valid instance, NULLs, and max_errors
SELECT jsonb_schema_report('true', '1'), jsonb_schema_report(NULL, '1') IS NULL, jsonb_schema_report('false', NULL) IS NULL;
SELECT jsonb_array_length(jsonb_schema_report('{"items": false}', items)),
       jsonb_array_length(jsonb_schema_report('{"items": false}', items, 3)),
       jsonb_array_length(jsonb_schema_report('{"items": false}', items, 0)),
       jsonb_array_length(jsonb_schema_report('{"items": false}', items, NULL))
FROM to_jsonb(array_fill(1, '{500}')) items;
SELECT jsonb_schema_report('false', '1', -1);
SELECT jsonb_schema_report(jsonb_build_object('items', jsonb_build_object('const', repeat('x', 1000000))), to_jsonb(array_fill(1, '{40}')));
\echo :LAST_ERROR_SQLSTATE

-- A summary has a row for each missing property
CREATE TEMP TABLE invoices (id int PRIMARY KEY, doc jsonb);
INSERT INTO invoices VALUES (1, '{}'), (2, '{"currency": 1, "lines": [{}, {"sku": 1}]}'), (3, '{"lines": [{"qty": 1}]}');
SELECT * FROM jsonschema_audit_summary('invoices', 'doc',
    '{"required": ["customer", "currency"], "properties": {"lines": {"items": {"required": ["sku", "qty"]}}}}');

DROP TABLE invoices;

-- An errorMessage takes nothing from the params
SELECT entry->>'message', entry->'params'->'properties', entry->'params'->'allowed'
FROM unnest(ARRAY[
    '{"anyOf": [{"required": ["email"]}, {"required": ["phone"]}], "errorMessage": "how to reach you?"}',
    '{"anyOf": [{"required": ["email"], "errorMessage": "no email"}, {"required": ["phone"]}]}',
    '{"anyOf": [{"properties": {"a": {"type": "null"}}}, {"properties": {"a": {"const": true}}}], "errorMessage": "bad a"}']::jsonb[]) schema,
    jsonb_array_elements(jsonb_schema_report(jsonschema_compile(schema, keywords => '{ajv}'), '{"a": 1}')) entry;

-- They tell what is absent from what is wrong
SELECT pg_temp.facts('{"discriminator": {"propertyName": "k"}, "oneOf": [{"properties": {"k": {"const": "a"}}, "required": ["k"]}]}', doc)
FROM jsonb_array_elements('[{}, {"k": "b"}]') doc;
SELECT pg_temp.facts('{"if": {"properties": {"k": {"const": 1}}}, "then": {"required": ["x"]}, "properties": {"state": false}}', doc)
FROM jsonb_array_elements('[{}, {"k": 1, "state": 1}]') doc;

DROP FUNCTION pg_temp.facts;
