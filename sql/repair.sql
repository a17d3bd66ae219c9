-- jsonb_repair()
\pset format unaligned
\pset tuples_only on

-- Each document, and what it becomes if that differs
CREATE FUNCTION pg_temp.repair(schema jsonschema, docs jsonb, steps text[] = '{coerce,defaults}')
RETURNS SETOF text BEGIN ATOMIC
    SELECT doc::text || CASE WHEN mended::text = doc::text THEN '' ELSE '  ->  ' || mended::text END
    FROM jsonb_array_elements(docs) doc, jsonb_repair(schema, doc, steps) mended;
END;
\set all '''{coerce,defaults,drop_nulls,drop_unknown}'''

-- A string that is exactly a number or a boolean
SELECT pg_temp.repair('{"type": "integer"}', '["12", "-3", "1e3", "2.0", "12345678901234567890123", 7,
    "007", "", "1,5", "1.5", " 1", "1 ", "+1", "1.", ".5", "0x1", "-", "NaN", "1e999999", "true", 1.5, true, null, [1]]');
SELECT pg_temp.repair('{"type": "number", "maximum": 20}', '["12.50", "21"]');
SELECT pg_temp.repair('{"type": "boolean"}', '["true", "false", "True", "yes", "1", 1, 0, " true"]');
SELECT pg_temp.repair('{"type": "null"}', '["null", "", 0]');
SELECT pg_temp.repair('{"enum": [1, true, "2"]}', '["1", "true", 2, "3"]');

-- No number is decoded that would be printed far longer than it was written
SELECT pg_temp.repair('{"type": ["number", "object"]}', $$["1e40", "1E-40", "1e41", "1E+131071", "-1e-16000",
    "{\"a\": [1e131071]}", "{\"e99\": true, \"a\": \"1e99\"}"]$$);

-- A number or a boolean as text
SELECT pg_temp.repair('{"type": "string", "maxLength": 5}', '[1.50, -7, false, 123456, null, {}, ["a"]]');

-- A lone value as a list of one, but not null, and never twice
SELECT pg_temp.repair('{"type": "array"}', '["a", "12", 1, {"a": 1}, null, "[a"]');
SELECT pg_temp.repair('{"type": "array", "items": {"type": "integer"}}', '["12", "a", ["1", 2]]');
SELECT pg_temp.repair('{"type": "array", "minItems": 1, "items": {"$ref": "#"}}', '[1, {}]');

-- A string that may stand for a container, or for nothing, is no lone value
SELECT pg_temp.repair('{"type": "array", "items": {"type": "string"}}', $$[
    "[\"a\",\"b\"", " {\"a\":", "{a,b}", "{\"a\": 1}", "", " \n", "null", " NULL ", "None", "nil", "undefined", "N/A",
    "nullable", "none left", "a[0]", "12e3"]$$);
SELECT pg_temp.repair('{"type": "array", "items": {"type": "object"}}', '["{\"a\": 1}", "{\"a\": 1"]');

SELECT pg_temp.repair('{"type": "array", "items": {"type": "string"}}', $$["['a', 'b']", "'[1]'", "\"[\\\"a\\\"]\"",
    "\"\\\"[1]\\\"\"", "\"null\"", "\"\"", "\"Hi\", she said", "'tis"]$$);
SELECT pg_temp.repair('{"enum": ["[a]"]}', '["\"[a]\""]');

-- Nor is an object that may stand for a list
SELECT pg_temp.repair('{"type": "array"}', '[{}, "{}", {"0": {"q": 5}, "1": {"q": 6}}, {"7": 1}, "{\"0\": 1}",
    {"0": 1, "a": 2}, {"": 1}]', :all);

-- A lone value is coerced, but nothing is dropped from it or supplied, even by a later branch
\set line '{"required": ["q"], "additionalProperties": false, "properties": {"q": {"type": "integer", "default": 1}, "s": {"type": "string"}, "sub": {"$ref": "#/$defs/line"}}}'
SELECT pg_temp.repair(schema::jsonb || jsonb_build_object('$defs', jsonb_build_object('line', :'line'::jsonb)), '[
    {"l": {"q": "5"}, "z": 0}, {"l": {"s": "a"}}, {"l": {"q": 5, "z": 0}}, {"l": {"q": 5, "s": null}}, {"l": {"z": 0}},
    {"l": {"q": 5, "sub": {}}}, {"l": "{\"s\": \"a\"}"}, {"l": [{"z": 0}]}, {"l": "[{\"z\": 0}]"}]', :all)
FROM unnest(ARRAY[
    '{"additionalProperties": false, "properties": {"l": {"type": "array", "items": {"$ref": "#/$defs/line"}}}}',
    '{"additionalProperties": false, "properties": {"l": {"type": "array"}},
      "if": {"required": ["l"]}, "then": {"properties": {"l": {"items": {"$ref": "#/$defs/line"}}}}}']) schema;

-- Lists that are tried in vain, twice at each level, do not double the work
SELECT jsonb_repair(schema, hopeless) = hopeless,
       jsonb_repair(schema, mendable) = (repeat('{"k": [', 60) || '{"z": 1}' || repeat(']}', 60))::jsonb
FROM CAST('{"type": "object", "properties": {"k": {"type": "array", "items": {"$ref": "#"}}},
            "anyOf": [{"properties": {"k": {"type": "array"}}}]}' AS jsonschema) schema,
     CAST(repeat('{"k":', 60) || 'null' || repeat('}', 60) AS jsonb) hopeless,
     CAST(repeat('{"k":', 60) || '{"z": 1}' || repeat('}', 60) AS jsonb) mendable;

-- An encoded container, unless jsonb would lose a part of it
SELECT pg_temp.repair('{"type": "object", "properties": {"n": {"type": "integer"}}}', $$[
    "{\"n\": \"1\", \"s\": \"a,[\\\"{\", \"e\": [ ], \"o\": { }}", " {} ", "{\"n\": \"x\"}", "{", "{} {}", "[]",
    "{\"a\": 1, \"a\": 2}", "{\"o\": [{\"a\": 1, \"\\u0061\": 1}]}", "{\"a\": \"\\u0000\"}", "{\"a\": 1e999999}"]$$);
SELECT pg_temp.repair('{"type": "array", "maxItems": 1}', '["[1]", "[1, 2]", "[{\"a\": 1, \"a\": 2}]"]');
SELECT jsonb_typeof(jsonb_repair('{"type": "array"}', to_jsonb(repeat('[', 1000000))));

-- No type is changed merely to slip past a keyword
SELECT pg_temp.repair('{"maxLength": 1, "minimum": 5, "required": ["a"]}', '["12", 3, {}]');
SELECT pg_temp.repair('{"if": {"type": "string"}, "then": {"enum": ["a"]}}', '["12"]');
SELECT pg_temp.repair('{"not": {"type": "string"}}', '["12"]');

-- Only what fails, at any depth; and all of it or nothing
SELECT pg_temp.repair('{"$defs": {"n": {"type": "number"}}, "properties": {
        "any": {"type": ["string", "number"]}, "kids": {"items": {"$ref": "#"}},
        "pair": {"prefixItems": [{"$ref": "#/$defs/n"}, {"type": "string"}]}},
    "patternProperties": {"^n": {"allOf": [{"$ref": "#/$defs/n"}]}}, "additionalProperties": {"type": "boolean"}}', '[
    {"any": "1", "n": "1.0", "z": "true", "pair": ["1", 2, "3"], "kids": [{"n": 1.00}, {"kids": [{"n2": "2"}]}]},
    {"n": "1", "kids": [{"n": "one"}]}]');

-- Defaults, of required properties only, and never in place of a value
SELECT pg_temp.repair('{"required": ["a", "o"], "dependentRequired": {"b": ["c"], "x": ["b"]}, "properties": {
    "a": {"type": "integer", "default": 1}, "b": {"default": 2}, "c": {"default": 3},
    "o": {"default": {}, "required": ["p"], "properties": {"p": {"default": 4}, "q": {"default": 5}}}}}',
    '[{}, {"x": 0, "o": {"p": 0}}, {"a": null}]', :all);
SELECT pg_temp.repair('{"required": ["a"], "properties": {"a": {"type": "integer", "default": "none"}}}', '[{}]');
SELECT pg_temp.repair('{"default": {}, "required": ["next"], "properties": {"next": {"$ref": "#"}}}', '[{}]');
SELECT pg_temp.repair('{"type": "object", "default": "{}", "required": ["next"], "properties": {"next": {"$ref": "#"}}}', '[{}]');
SELECT pg_temp.repair('{"$schema": "http://json-schema.org/draft-03/schema#",
    "properties": {"a": {"required": true, "default": 1}}}', '[{}]');
SELECT pg_temp.repair(jsonschema_compile('{"required": ["t"], "dynamicDefaults": {"t": "date"},
    "properties": {"s": {"transform": ["trim"], "maxLength": 1}}}', keywords => '{ajv}'), '[{}, {"t": 1, "s": " a"}]');

-- Each step must be asked for
SELECT steps, pg_temp.repair('{"required": ["a"], "additionalProperties": false,
    "properties": {"a": {"default": 1}, "b": {"type": "integer"}, "c": {"type": ["null", "integer"]}}}',
    '[{}, {"a": 0, "b": "1"}, {"a": 0, "b": null, "c": null}, {"a": 0, "z": 1}]', steps::text[])
FROM unnest(ARRAY['{}', '{coerce}', '{defaults}', '{drop_nulls}', '{drop_unknown}']) steps;

-- Not dropped: an item, a declared property, or one that has the wrong value
SELECT pg_temp.repair('{"items": {"type": "integer"}, "prefixItems": [{}], "properties": {"old": false},
    "additionalProperties": {"type": "integer"}}', '[[1, null], {"old": 1}, {"z": "x"}, {"z": null}]', :all);
SELECT pg_temp.repair('{"additionalProperties": {"not": {}}, "patternProperties": {"^x": {}}}', '[{"x1": 1, "y": 2}]', :all);
SELECT pg_temp.repair('{"properties": {"a": {"type": "integer", "default": 1}}, "if": true, "then": {"required": ["a"]}}',
    '[{"a": null}]', :all);

-- What a failing branch declares is not unknown
SELECT pg_temp.repair('{"allOf": [{"properties": {"id": {"type": "integer"}}}], "unevaluatedProperties": false,
    "anyOf": [{"properties": {"n": {"type": "integer"}}}]}', '[{"id": "1", "n": "2", "z": 3}, {"n": "x"}]', :all);
SELECT pg_temp.repair('{"oneOf": [
    {"properties": {"k": {"const": "a"}, "a": {}}, "unevaluatedProperties": false},
    {"properties": {"k": {"const": "b"}, "b": {}}, "unevaluatedProperties": false}]}', '[{"k": "b", "a": 1, "b": 2}, {"k": "b", "z": 1, "b": 2}]', :all);
SELECT pg_temp.repair('{"prefixItems": [{}], "unevaluatedItems": {"type": "integer"}, "unevaluatedProperties": {"type": "string"}}',
    '[["1", "2"], {"a": 1}]');

-- Nor is what any other part or branch declares, here or from further up
SELECT pg_temp.repair(('{"allOf": [{"properties": {"id": {}}, "additionalProperties": false}, ' || other || ']}')::jsonschema,
    '[{"id": 1, "email": "a"}, {"id": 1, "z": 0}]', :all)
FROM unnest(ARRAY['{"properties": {"email": {"type": "string"}}}', '{"patternProperties": {"^e": {}}}',
    '{"if": {"required": ["id"]}, "then": {"properties": {"email": {}}}}', '{"anyOf": [{}, {"properties": {"email": {}}}]}',
    '{"dependentSchemas": {"id": {"properties": {"email": {}}}}}']) other;
SELECT pg_temp.repair('{"items": {"properties": {"u": {"additionalProperties": false}}},
    "if": true, "then": {"items": {"properties": {"u": {"properties": {"email": {}}}}}}}',
    '[[{"u": {"email": "a"}}], [{"u": {"z": 0}}, {"u": {"y": 0}}]]', :all);

-- A branch that the document's own tag rules out declares nothing, here or further down.  Without a tag, all do.
SELECT pg_temp.repair(jsonschema_compile(('{"oneOf": [
    {"properties": {"k": {"const": "a"}, "a": {}, "d": {"properties": {"x": {}}}}, "additionalProperties": false},
    {"properties": {"k": {"const": "b"}, "b": {}, "d": {"additionalProperties": false}}, "additionalProperties": false}]'
    || more || '}')::jsonb, 'openapi-3.1'), '[{"k": "b", "a": 1, "d": {"x": 1}}, {"a": 1, "b": 2}]', :all)
FROM unnest(ARRAY['', ', "discriminator": {"propertyName": "k"}']) more;
SELECT pg_temp.repair('{"properties": {"k": {"type": "integer"}}, "unevaluatedProperties": false, "allOf": [
    {"if": {"properties": {"k": {"const": 1}}}, "then": {"properties": {"a": {}}}},
    {"if": {"properties": {"k": {"const": 2}}}, "then": {"properties": {"b": {}}}}]}',
    '[{"k": 1, "a": 1, "b": 2}, {"k": "2", "a": 1, "b": 2}]', :all);
SELECT pg_temp.repair('{"properties": {"k": {"type": "integer"}}, "additionalProperties": false,
    "if": {"properties": {"k": {"const": 1}}}, "then": {"properties": {"a": {}}}}', '[{"k": "1", "a": 1}]', :all);
-- Nor is what another step could mend
SELECT steps, pg_temp.repair('{"allOf": [{"properties": {"n": {"type": "integer"}}}], "unevaluatedProperties": false}',
    '[{"n": "1", "z": 0}]', steps::text[])
FROM unnest(ARRAY['{drop_unknown}', '{coerce,drop_unknown}']) steps;
SELECT pg_temp.repair('{"anyOf": [{"additionalProperties": false}, {"additionalProperties": {"type": "integer"}}]}',
    '[{"z": "1"}, {"z": "x"}]', :all);
SELECT pg_temp.repair('{"anyOf": [{"additionalProperties": false}, {"required": ["d"], "properties": {"d": {"default": 1}}}]}',
    '[{"z": 1}]', :all);

-- fill: a const, the default for a null, or an object; and only what is required
\set filled '{"required": ["v", "n", "o"], "properties": {"v": {"enum": [2]}, "n": {"type": "integer", "default": 1}, "opt": {"type": "integer", "default": 1}, "o": {"type": "object", "required": ["k", "d", "e"], "properties": {"k": {"const": "a"}, "d": {"default": 0}, "e": {"type": "object"}}}}}'
SELECT pg_temp.repair(:'filled', '[{"n": 5}, {"v": null, "n": null}, {}, {"v": 3, "n": 5}, {"n": 5, "opt": null}, {"n": 5, "o": null}]', '{fill}');
SELECT pg_temp.repair(:'filled', '[{}, {"n": null}]');
SELECT pg_temp.repair(:'filled', '[{}, {"n": "", "opt": ""}]', '{defaults,fill,blanks}');
SELECT pg_temp.repair(('{"required": ["a"], "properties": {"a": ' || a || '}}')::jsonschema, '[{}]', '{fill}')
FROM unnest(ARRAY['{"enum": [1, 2]}', '{"type": ["object", "null"]}', '{"type": "object", "required": ["b"]}', '{"$ref": "#"}',
    '{"type": "object", "default": {"b": 1}}', '{"enum": [{}, {"b": 1}]}', '{}']) a;
SELECT pg_temp.repair('{"required": ["a"], "properties": {"a": {"type": "integer", "default": null}}}', '[{"a": null}]', '{fill}');
SELECT pg_temp.repair('{"properties": {"a": {"type": "integer", "default": 1}}, "if": true, "then": {"required": ["a"]}}',
    '[{"a": null}]', '{fill,drop_nulls}');

-- It gives up soon where every object would need many more
SELECT pg_temp.repair(jsonb_build_object('required', jsonb_agg('p' || i), 'properties',
    jsonb_object_agg('p' || i, '{"$ref": "#"}'::jsonb))::jsonschema, '[{}]', '{fill}') FROM generate_series(1, 20) i;
-- It does not choose between branches
SELECT pg_temp.repair('{"oneOf": [
    {"required": ["k"], "properties": {"k": {"const": "a"}, "x": {"type": "integer"}}},
    {"required": ["k", "v"], "properties": {"k": {"const": "b"}, "v": {"const": 1}}}]}', '[{}, {"x": 1}, {"k": "b"}]', '{fill}');
SELECT pg_temp.repair('{"anyOf": [{"required": ["a"], "properties": {"a": {"const": 1}, "x": {"type": "string"}}},
    {"required": ["b"], "properties": {"b": {"const": 2}, "x": {"type": "integer"}}}]}', '[{}, {"x": "s"}, {"x": 1}]', '{fill}');

-- blanks: null if that is allowed, or else absent if that is
SELECT pg_temp.repair('{"required": ["r"], "properties": {"r": {"type": "integer"}, "n": {"type": ["integer", "null"]},
    "o": {"type": "string", "minLength": 1}, "s": {"type": "string"}, "l": {"items": {"anyOf": [{"type": "integer"}, {"type": "null"}]}},
    "m": {"items": {"type": "integer"}}}}',
    '[{"r": 1, "n": "", "o": "", "s": "", "l": [1, ""]}, {"r": ""}, {"r": 1, "m": [""]}, {"r": 1, "n": " "}, {"r": 1, "o": null}]', '{blanks}');
SELECT pg_temp.repair('{"type": ["integer", "null"]}', '[""]', '{blanks}');

-- Unions: the branch that a report would pick
SELECT pg_temp.repair('{"anyOf": [{"type": "integer"}, {"const": "auto"}, {"type": "null"},
    {"type": "object", "properties": {"n": {"type": "integer"}}}]}', '["12", "auto", "x", {"n": "1"}, "{\"n\": \"1\"}"]');
SELECT pg_temp.repair('{"anyOf": [{"type": "integer"}, {"type": "string", "minLength": 5}]}', '["12"]');
SELECT pg_temp.repair('{"oneOf": [{"type": "integer"}, {"type": "number"}]}', '["1", "1.5"]');
SELECT pg_temp.repair(jsonschema_compile(discriminator::jsonb || '{"oneOf": [
        {"type": "object", "required": ["v", "a"], "properties": {"v": {"const": 1}, "a": {"default": 0}, "x": {"type": "string"}}},
        {"type": "object", "required": ["v"], "properties": {"v": {"const": 2}, "x": {"type": "integer"}}},
        {"type": "array"}]}', keywords => '{ajv}'),
    '[{"v": 1, "x": 5}, {"v": 2, "x": "5"}, {"v": "2", "x": "5"}, {"v": 3}, {"x": 5}]')
FROM unnest(ARRAY['{}', '{"discriminator": {"propertyName": "v"}}']) discriminator;
SELECT pg_temp.repair('{"properties": {"v": {"default": 2}}, "oneOf": [
    {"required": ["v"], "properties": {"v": {"const": 1}}}, {"required": ["v"], "properties": {"v": {"const": 2}}}]}', '[{}]');

-- Of branches that are equally close, the first that can be mended
SELECT pg_temp.repair('{"anyOf": [{"properties": {"x": {"type": "boolean"}}}, {"properties": {"x": {"type": "integer"}}},
    {"properties": {"x": {"type": "number"}}}]}', '[{"x": "true"}, {"x": "1"}, {"x": "1.5"}, {"x": "a"}]');
SELECT pg_temp.repair('{"properties": {"b": {"default": 1}}, "oneOf": [{"required": ["a"]}, {"required": ["b"]}]}', '[{}]');
SELECT pg_temp.repair('{"anyOf": [{"type": "array", "items": {"type": "boolean"}}, {"type": "array", "items": {"type": "integer"}}]}',
    '[["1"], "1"]');
SELECT jsonb_matches_schema(schema, jsonb_repair(schema, (repeat('{"a": ', 40) || leaf || repeat('}', 40))::jsonb))
FROM CAST('{"anyOf": [{"type": "object", "properties": {"a": {"$ref": "#"}}}, {"type": "object", "properties": {"a": {"$ref": "#"}}},
    {"type": "integer"}]}' AS jsonschema) schema, unnest(ARRAY['"1"', '"x"']) leaf;

-- A condition is judged once what it looks at has been mended
SELECT pg_temp.repair('{"properties": {"o": {"properties": {"n": {"type": "integer"}}}},
    "if": {"properties": {"o": {"properties": {"n": {"const": 1}}}}},
    "then": {"properties": {"x": {"type": "integer"}}}, "else": {"additionalProperties": false, "properties": {"o": {}}}}',
    '[{"o": {"n": "1"}, "x": "5"}, {"o": {"n": "2"}, "x": "5"}]', :all);
SELECT pg_temp.repair('{"required": ["x"], "if": {"required": ["a"]}, "then": {"properties": {"x": {"default": 1}}},
    "dependentSchemas": {"b": {"properties": {"x": {"default": 2}, "b": {"type": "string"}}}}}', '[{"a": 0}, {"b": 0}, {}]');
SELECT pg_temp.repair(jsonschema_compile('{"properties": {"low": {"type": "integer"},
    "high": {"type": "integer", "minimum": {"$data": "1/low"}}}}', keywords => '{ajv}'),
    '[{"low": "1", "high": 2}, {"low": "1", "high": "2"}, {"low": "3", "high": "2"}]');

-- Two ways to the same child at each of 200 levels, with a leaf that can be mended or cannot
SELECT jsonb_matches_schema(schema, jsonb_repair(schema, (repeat('{"n": "1", "next": ', 200) || leaf || repeat('}', 200))::jsonb))
FROM CAST('{"properties": {"n": {"type": "integer"}, "next": {"anyOf": [{"type": "object", "$ref": "#"}, {"type": "null"}]}},
    "if": true, "then": {"properties": {"next": {"anyOf": [{"type": "object", "$ref": "#"}, {"type": "null"}]}}}}' AS jsonschema) schema,
    unnest(ARRAY['{"n": "1"}', '{"n": "x"}']) leaf;

-- Wide containers come out as PostgreSQL would write them
SELECT mended = expected, pg_column_size(mended) = pg_column_size(expected), mended->>'k77'
FROM (SELECT jsonb_object_agg('k' || n, CASE WHEN n % 3 = 0 THEN to_jsonb(ARRAY[n]) ELSE to_jsonb(n::text) END) AS doc,
             jsonb_object_agg('k' || n, ARRAY[n]) || '{"k": [0]}' AS expected FROM generate_series(1, 100) n) s,
    jsonb_repair('{"required": ["k"], "additionalProperties": {"default": [0], "type": "array", "items": {"type": "integer"}}}', doc) mended;

-- Arguments
SELECT jsonb_repair(NULL, '1') IS NULL, jsonb_repair('true', NULL) IS NULL, jsonb_repair('false', 'null');
SELECT jsonb_repair('true', '1', '{coerce,guess}');
\echo :LAST_ERROR_SQLSTATE
SELECT jsonb_repair('true', '1', '{NULL}');
SELECT jsonb_repair('true', '1', NULL);
