-- jsonb_apply_defaults(…, branches)
\pset format unaligned
\pset tuples_only on
CREATE FUNCTION pg_temp.fill(schema jsonb, docs jsonb) RETURNS SETOF text BEGIN ATOMIC
    SELECT doc::text || '  ->  ' || jsonb_apply_defaults(jsonschema_compile(schema, keywords => '{ajv}'), doc, true)::text
    FROM jsonb_array_elements(docs) doc;
END;

-- By type
SELECT branches, jsonb_apply_defaults('{"properties": {"retry": {"anyOf": [
    {"type": "object", "properties": {"max": {"default": 3}}}, {"type": "null"}]}}}', doc, branches => branches)
FROM unnest('{true, false, NULL}'::boolean[]) branches, unnest('{"{\"retry\": {}}", "{\"retry\": null}", "{}"}'::jsonb[]) doc;
SELECT pg_temp.fill('{"anyOf": [{"anyOf": [{"type": "string", "transform": ["trim"]}, {"type": "null"}]},
    {"type": "object", "required": ["a"], "properties": {"a": {"default": 1}}}]}', '[{}, " a ", 1]');

-- By a tag or a discriminator, whether or not the value passes yet
SELECT pg_temp.fill(discriminator::jsonb || '{"oneOf": [
    {"required": ["kind", "lives"], "properties": {"kind": {"const": "cat"}, "lives": {"default": 9}}},
    {"required": ["kind"], "properties": {"kind": {"const": "dog"}, "barks": {"default": true}}}]}',
    '[{"kind": "cat"}, {"kind": "dog"}, {"kind": "eel"}, {"lives": 1}]')
FROM unnest(ARRAY['{}', '{"discriminator": {"propertyName": "kind"}}']) discriminator;

-- OpenAPI's discriminator names a branch, even where it checks nothing
SELECT jsonb_apply_defaults('{"discriminator": {"propertyName": "kind", "mapping": {"dog": "#/$defs/Dog"}},
    "anyOf": [{"$ref": "#/$defs/Cat"}, {"$ref": "#/$defs/Dog"}],
    "$defs": {"Cat": {"properties": {"lives": {"default": 9}}}, "Dog": {"properties": {"barks": {"default": true}}}}}', doc, true)
FROM jsonb_array_elements('[{"kind": "Cat"}, {"kind": "dog"}, {"kind": "eel"}]') doc;

-- Its property comes before any other tag, as it does in a report
SELECT doc, jsonb_apply_defaults('{"discriminator": {"propertyName": "kind"}, "anyOf": [
    {"required": ["v"], "properties": {"kind": {"const": "cat"}, "v": {"const": 1}, "lives": {"default": 9}}},
    {"required": ["v"], "properties": {"kind": {"const": "dog"}, "v": {"const": 2}, "barks": {"default": true}}}]}', doc, true)
FROM jsonb_array_elements('[{"kind": "cat"}, {"kind": "cat", "v": 2}, {"v": 2}]') doc;

-- Else the one branch that passes, and never a guess
SELECT pg_temp.fill('{"anyOf": [{"required": ["a"], "properties": {"x": {"default": 1}}},
    {"required": ["b"], "properties": {"y": {"default": 2}}}]}', '[{"a": 0}, {"b": 0}, {"a": 0, "b": 0}, {}]');

-- A condition sees the defaults from outside it, and is judged once
SELECT pg_temp.fill('{"properties": {"tls": {"default": true}}, "if": {"required": ["tls"], "properties": {"tls": {"const": true}}},
    "then": {"properties": {"port": {"default": 443}}}, "else": {"properties": {"port": {"default": 80}}}}', '[{}, {"tls": false}]');
SELECT pg_temp.fill('{"if": {"required": ["a"]}, "then": {"properties": {"b": {"default": 2}}},
    "else": {"properties": {"a": {"default": 1}}}}', '[{}]');

-- Dependencies, also on a default; select; but not "if", "not", "contains" or "unevaluated*"
SELECT pg_temp.fill('{"dependentSchemas": {"a": {"properties": {"z": {"default": 2}}}, "b": {"properties": {"a": {"default": 1}}}}}',
    '[{}, {"a": 0}, {"b": 0}]');
SELECT pg_temp.fill('{"select": {"$data": "0/k"}, "selectCases": {"a": {"properties": {"n": {"default": 1}}}},
    "selectDefault": {"properties": {"n": {"default": 2}}}}', '[{"k": "a"}, {"k": "b"}, {}]');
SELECT pg_temp.fill('{"$defs": {"d": {"properties": {"a": {"default": 1}}}}, "if": {"$ref": "#/$defs/d"}, "not": {"$ref": "#/$defs/d"},
    "contains": {"$ref": "#/$defs/d"}, "unevaluatedProperties": {"$ref": "#/$defs/d"}}', '[{"k": {}}, [{}]]');

-- A default from outside comes first, and each side completes what the other adds
SELECT pg_temp.fill('{"properties": {"a": {"default": "outer"}, "o": {"default": {}}, "p": {"properties": {"x": {"default": 1}}}},
    "if": true, "then": {"properties": {"a": {"default": "then"}, "o": {"properties": {"y": {"default": 2}}}, "p": {"default": {}}}}}', '[{}]');

-- Recursion ends, and two ways to the same child at each of 200 levels do not double the work
SELECT pg_temp.fill('{"if": true, "then": {"properties": {"next": {"$ref": "#", "default": {}}}}}', '[{}]');
SELECT jsonb_apply_defaults('{"properties": {"n": {"default": 1}, "next": {"anyOf": [{"type": "object", "$ref": "#"}, {"type": "null"}]}},
    "if": true, "then": {"properties": {"m": {"default": 2}, "next": {"anyOf": [{"type": "object", "$ref": "#"}, {"type": "null"}]}}}}',
    (repeat('{"next": ', 200) || 'null' || repeat('}', 200))::jsonb, true)
    = (repeat('{"n": 1, "m": 2, "next": ', 200) || 'null' || repeat('}', 200))::jsonb;
