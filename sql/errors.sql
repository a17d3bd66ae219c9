-- jsonb_schema_errors: a message for every keyword, and its locations.
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION pg_temp.why(schema jsonb, instance jsonb, dialect text = NULL, keywords text[] = '{}')
RETURNS SETOF text LANGUAGE sql AS $$
    SELECT format('  [%s] %s at [%s]: %s', instance_location, keyword, keyword_location, error)
    FROM jsonb_schema_errors(jsonschema_compile(schema, dialect, true, keywords), instance)
$$;
CREATE FUNCTION pg_temp.why_ajv(schema jsonb, instance jsonb) RETURNS SETOF text
LANGUAGE sql AS $$ SELECT pg_temp.why(schema, instance, NULL, '{ajv,amanda}') $$;

-- Any value
SELECT pg_temp.why('{"type": "integer"}', '1');
SELECT pg_temp.why('{"type": "integer"}', '1.5');
SELECT pg_temp.why('{"type": ["null", "array", "string"]}', '{"a": 1}');
SELECT pg_temp.why('{"const": {"a": [1]}}', 'true');
SELECT pg_temp.why('{"enum": ["a", 1, null]}', '"b"');
SELECT pg_temp.why('{"enum": [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]}', '0');
SELECT pg_temp.why('{"enum": []}', '0');

-- Numbers and strings
SELECT pg_temp.why('{"minimum": 5, "exclusiveMinimum": 3, "maximum": 1, "exclusiveMaximum": 3, "multipleOf": 0.7}', '3');
SELECT pg_temp.why('{"minimum": 3, "exclusiveMinimum": true}', '3', 'draft-04');
SELECT pg_temp.why('{"minLength": 2, "maxLength": 0, "pattern": "^\\d+$", "format": "date"}', '"é"');
SELECT pg_temp.why('{"contentEncoding": "base64", "contentMediaType": "application/json"}', '"%"', 'draft-07');
SELECT pg_temp.why('{"contentMediaType": "application/json"}', '"{"', 'draft-07');

-- A long value is cut between characters
SELECT pg_temp.why('{"maxLength": 3}', to_jsonb('a' || repeat('€', 1000)));
SELECT pg_temp.why('{"type": "object"}', (SELECT jsonb_agg(i) FROM generate_series(1, 1000) i));

-- Objects: a row for each missing or unexpected property
SELECT pg_temp.why('{"required": ["a", "b", "c"], "minProperties": 2, "maxProperties": 0}', '{"b": 1}');
SELECT pg_temp.why('{"properties": {"a": true, "b": false}, "patternProperties": {"^x": false}, "additionalProperties": false}',
                   '{"a": 1, "b": 1, "c": 1, "d": 1, "x1": 1}');
SELECT pg_temp.why('{"dependentRequired": {"card": ["cvc", "expiry"]}, "dependentSchemas": {"card": {"required": ["name"]}, "old": false}}',
                   '{"card": 1, "old": 1}');
SELECT pg_temp.why('{"propertyNames": {"maxLength": 2, "enum": ["a"]}}', '{"a": 1, "long": 1}');
SELECT pg_temp.why('{"propertyNames": false}', '{"a": 1}');
SELECT pg_temp.why('{"allOf": [{"properties": {"a": {"type": "string"}}}], "unevaluatedProperties": false}', '{"a": 1, "b": 1}');

-- Arrays
SELECT pg_temp.why('{"minItems": 4, "maxItems": 1, "uniqueItems": true}', '[1, 2, 1.0]');
SELECT pg_temp.why('{"prefixItems": [{"type": "string"}], "items": false}', '[1, 2, 3]');
SELECT pg_temp.why('{"items": [true], "additionalItems": false}', '[1, 2]', 'draft-07');
SELECT pg_temp.why('{"prefixItems": [true], "unevaluatedItems": false}', '[1, 2]');
SELECT pg_temp.why('{"contains": {"type": "string"}}', '[1]');
SELECT pg_temp.why('{"contains": {"type": "string"}, "minContains": 2}', '[1, "a"]');
SELECT pg_temp.why('{"contains": {"type": "string"}, "maxContains": 1}', '["a", "b", "c"]');

-- A false schema goes by the keyword that applied it
SELECT pg_temp.why('false', '1');
SELECT pg_temp.why('{"allOf": [true, false], "if": true, "then": false}', '1');
SELECT pg_temp.why('{"if": false, "else": false}', '1');
SELECT pg_temp.why('{"additionalProperties": {"$ref": "#/$defs/no"}, "$defs": {"no": false}}', '{"a": 1}');

-- Negation
SELECT pg_temp.why('{"properties": {"a": {"not": {}}}}', '{"a": 1}');
SELECT pg_temp.why('{"not": {"type": "string"}}', '"a"');
SELECT pg_temp.why('{"not": {"enum": ["root"]}}', '"root"');
SELECT pg_temp.why('{"not": {"type": "string", "pattern": "^ "}}', '" a"');
SELECT pg_temp.why('{"not": {"required": ["a"]}}', '{"a": 1}');
SELECT pg_temp.why('{"not": {"required": ["a", "b"]}}', '{"a": 1, "b": 1}');
SELECT pg_temp.why('{"not": {"minimum": 1, "maximum": 3}}', '2');

-- Draft-03
SELECT pg_temp.why('{"properties": {"a": {"required": true}}, "dependencies": {"b": "c"}}', '{"b": 1}', 'draft-03');
SELECT pg_temp.why('{"disallow": ["string", "integer"], "extends": {"divisibleBy": 2}}', '1', 'draft-03');
SELECT pg_temp.why('{"disallow": ["string", {"minimum": 0}]}', '1', 'draft-03');
SELECT pg_temp.why('{"type": ["null", {"type": "integer", "minimum": 2}]}', '1', 'draft-03');
SELECT pg_temp.why('{"type": ["null", {"type": "integer", "minimum": 2}]}', '"a"', 'draft-03');

-- Ajv and Amanda
SELECT pg_temp.why_ajv('{"typeof": "string", "instanceof": "Date", "type": "array", "nullable": true}', '1');
SELECT pg_temp.why_ajv('{"range": [2, 3], "exclusiveRange": [0, 1], "except": [1], "divisibleBy": 2}', '1');
SELECT pg_temp.why_ajv('{"regexp": "/^b/i", "length": 2}', '"a"');
SELECT pg_temp.why_ajv('{"prohibited": ["a", "b", "z"], "anyRequired": ["x", "y"], "oneRequired": ["a", "b"],
                         "allRequired": true, "properties": {"p": true},
                         "patternRequired": ["^q"], "deepRequired": ["/a/b"]}', '{"a": 1, "b": 1}');
SELECT pg_temp.why_ajv('{"deepProperties": {"/a/0/b": {"type": "string"}, "/c/d": true, "/e": false}}', '{"a": [{"b": 1}], "c": 1, "e": 1}');
SELECT pg_temp.why_ajv('{"uniqueItemProperties": ["id"]}', '[{"id": 1}, {"id": 2}, {"id": 1}]');
SELECT pg_temp.why_ajv('{"select": {"$data": "0/k"}, "selectCases": {"a": {"required": ["x"]}}, "selectDefault": false}', instance)
FROM unnest('{"{\"k\": \"a\"}", "{\"k\": 1}", "{\"k\": []}"}'::jsonb[]) instance;
SELECT pg_temp.why_ajv('{"discriminator": {"propertyName": "k"}, "oneOf": [
                           {"properties": {"k": {"const": "a"}}, "required": ["x"]},
                           {"properties": {"k": {"enum": ["b", "c"]}}}], "unevaluatedProperties": false}', instance)
FROM unnest('{"{\"k\": \"a\"}", "{\"k\": 1}", "{}"}'::jsonb[]) instance;
SELECT pg_temp.why_ajv('{"required": {"$data": "0/list"}, "properties": {
                           "n": {"minimum": {"$data": "1/limit"}, "maximum": {"$data": "1/list"}, "const": {"$data": "1/none"}},
                           "s": {"minLength": {"$data": "1/limit"}, "enum": {"$data": "1/list"}}}}',
                       '{"n": 1, "s": "a", "limit": 5, "list": ["x", "y"]}');

-- Locations are escaped, and the absolute one is a URI with no $ref in it
SELECT * FROM jsonb_schema_errors('{"$id": "https://example.com/a", "properties": {"a/b~ é": {"items": {"$ref": "b#/$defs/n"}}},
                                    "$defs": {"b": {"$id": "b", "$defs": {"n": {"minimum": 0}}}}, "additionalProperties": false}',
                                  '{"a/b~ é": [0, -1], "": 1}');
SELECT * FROM jsonb_schema_errors('{"properties": {"é %": {"minimum": 0}}}', '{"é %": -1}');

-- Two rules that find the same fault are one cause, but the standard output has both
SELECT (SELECT array_agg(error) FROM jsonb_schema_errors(schema, doc)) AS errors,
       jsonb_array_length(jsonb_schema_report(schema, doc)) AS reported,
       jsonb_array_length(jsonb_schema_output(schema, doc, 'basic')->'errors') AS units
FROM (VALUES ('{"allOf": [{"required": ["s"]}, {"required": ["s", "t"]}]}'::jsonschema, '{}'::jsonb),
    ('{"items": {"minimum": 1, "allOf": [{"minimum": 1}, {"minimum": 2}]}}', '[0, 0]'),
    ('{"required": ["s"], "anyOf": [{"required": ["s"]}]}', '{}'),
    ('{"anyOf": [{"allOf": [{"required": ["a"]}, {"required": ["a"]}]}, {"allOf": [{"required": ["b"]}, {"required": ["b"]}]}]}', '{}'),
    (jsonschema_compile('{"allOf": [{"minimum": 1, "errorMessage": "one"}, {"minimum": 1, "errorMessage": "other"}]}',
        keywords => '{ajv}'), '0')) cases (schema, doc);

-- So are two copies of a long "enum", but not two lists of different lengths.
SELECT (SELECT count(*) FROM jsonb_schema_errors(
    jsonb_build_object('allOf', jsonb_build_array(one, one, jsonb_insert(one, '{enum,999}', '-1')))::jsonschema, '0'))
FROM (SELECT jsonb_build_object('enum', jsonb_agg(i)) FROM generate_series(1, 500) i) long (one);

-- Of the lists for one value the narrowest is reported, and a wrong type does not also match twice.
SELECT (SELECT string_agg(keyword || ': ' || error, ' | ') FROM jsonb_schema_errors(schema, doc)) AS errors
FROM (VALUES ('{"type": "string", "enum": ["a", "b"]}'::jsonschema, 'null'::jsonb),
    ('{"enum": ["a", "b"], "anyOf": [{"const": "b"}, {"const": "a"}]}', '"x"'),
    ('{"enum": ["a", "b", "c"], "anyOf": [{"const": "b"}, {"const": "a"}]}', '"x"'),
    ('{"allOf": [{"enum": ["a", "b"]}], "const": "a"}', '"x"'),
    ('{"allOf": [{"enum": ["a"]}, {"const": "a"}]}', '"x"'),
    ('{"allOf": [{"enum": ["a", "b"]}, {"enum": ["b", "c"]}]}', '"x"'),
    ('{"anyOf": [{"allOf": [{"const": "a"}, {"enum": ["a", "b"]}]}]}', '"x"'),
    ('{"allOf": [{"properties": {"k": {"enum": ["a", "b"]}}}, {"properties": {"k": {"const": "a"}}}]}', '{"k": "x"}'),
    ('{"properties": {"k": {"enum": ["a", "b", "c"]}},
       "oneOf": [{"properties": {"k": {"const": "a"}}}, {"properties": {"k": {"const": "b"}}}]}', '{"k": "x"}'),
    ('{"propertyNames": {"enum": ["a", "b"]}, "properties": {"k": {"const": "a"}}}', '{"k": "a"}'),
    ('{"type": "object", "oneOf": [{"required": ["a"]}, {"required": ["b"]}]}', 'null'),
    ('{"oneOf": [{"required": ["a"]}, {"required": ["b"]}]}', 'null'),
    ('{"if": {"required": ["a"]}, "then": {"minimum": 1}}', '0')) cases (schema, doc);

-- In a DETAIL, a field's second line gives way to another field.
SELECT jsonb_assert_schema('{"additionalProperties": {"type": "string", "enum": ["a"]}}', '{"a": 1, "b": 1, "c": 1, "d": 1}');

-- One subschema that reaches one value twice is one cause
SELECT pg_temp.why('{"allOf": [{"$ref": "#/$defs/a"}, {"$ref": "#/$defs/a"}], "$defs": {"a": {"type": "string"}}}', '1');
SELECT pg_temp.why('{"items": {"$ref": "#/$defs/a"}, "$defs": {"a": {"type": "string"}}}', '[null, null]');

-- A subschema under an unknown keyword that is referred to before its parent is
SELECT pg_temp.why('{"allOf": [{"if": {"$ref": "#/components/a/properties/x"}}, {"$ref": "#/components/a"}],
                     "components": {"a": {"properties": {"x": {"type": "string"}}}}}', '{"x": 1}');

-- max_errors
SELECT (SELECT count(*) FROM jsonb_schema_errors('{"items": false}', items)) AS by_default,
       (SELECT count(*) FROM jsonb_schema_errors('{"items": false}', items, 3)) AS three,
       (SELECT count(*) FROM jsonb_schema_errors('{"items": false}', items, 0)) AS zero,
       (SELECT count(*) FROM jsonb_schema_errors('{"items": false}', items, NULL)) AS unlimited
FROM (SELECT jsonb_agg(i) AS items FROM generate_series(1, 500) i) made;
SELECT count(*) FROM jsonb_schema_errors('{"required": ["a", "b", "c"]}', '{}', max_errors => 2);
SELECT * FROM jsonb_schema_errors('false', '1', -1);

-- NULLs, and a schema that varies by row in a select list
SELECT count(*) FROM jsonb_schema_errors(NULL, '1');
SELECT count(*) FROM jsonb_schema_errors('false', NULL);
SELECT (jsonb_schema_errors(jsonb_build_object('minimum', i), '2')).error FROM generate_series(1, 4) i;

-- A schema that fails its own meta-schema
SELECT jsonschema_compile('{"$defs": {"a": {"$id": "urn:a", "$schema": "urn:meta", "allOf": [{"title": "x"}]}}}'::jsonb, resources => '{
    "urn:meta": {"$schema": "https://json-schema.org/draft/2020-12/schema",
                 "properties": {"title": {"minLength": 3}, "allOf": {"items": {"$ref": "#"}}}}}');

DROP FUNCTION pg_temp.why_ajv, pg_temp.why;
