-- jsonb_schema_errors: which branch of a union is reported.
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION pg_temp.why_each(schema jsonschema, instances jsonb) RETURNS SETOF text
LANGUAGE sql AS $$
    SELECT format('  %s  [%s] %s: %s', instance, instance_location, keyword_location, error)
    FROM jsonb_array_elements(instances) instance, jsonb_schema_errors(schema, instance)
$$;

-- By type, as Pydantic writes Optional[...]
SELECT pg_temp.why_each('{"anyOf": [{"type": "null"}, {"type": "string", "minLength": 2}, {"type": "array", "items": {"type": "integer"}}]}',
                        '["a", [1, "b"], 5]');
SELECT pg_temp.why_each('{"anyOf": [{"$ref": "#/$defs/Color"}, {"type": "null"}], "$defs": {"Color": {"type": "string", "enum": ["red", "blue"]}}}',
                        '["green", 5]');
SELECT pg_temp.why_each('{"oneOf": [false, {"const": 1, "title": "One"}, {"const": 2, "title": "Two"}]}', '[3]');
SELECT pg_temp.why_each('{"anyOf": [false, {"type": "integer"}]}', '[1.5]');
SELECT pg_temp.why_each('{"anyOf": [false, false]}', '[1]');
SELECT pg_temp.why_each('{"anyOf": [{"enum": ["auto", "none"]}, {"type": "string", "pattern": "px$"}, {"type": "null"}]}', '["atuo"]');

-- By tag, wherever the branch keeps it, and through a union of unions
SELECT pg_temp.why_each('{
    "anyOf": [{"oneOf": [{"$ref": "#/$defs/Cat"}, {"$ref": "#/$defs/Dog"}]}, {"$ref": "#/$defs/Lizard"}, {"type": "null"}],
    "$defs": {
        "Pet": {"type": "object", "required": ["kind"], "properties": {"kind": {"enum": ["cat", "dog", "reptile", "lizard"]}}},
        "Cat": {"allOf": [{"$ref": "#/$defs/Pet"},
                          {"properties": {"age": {"enum": [1, 2]}, "kind": {"const": "cat"}, "lives": {"maximum": 9}}, "required": ["lives"]}]},
        "Dog": {"$ref": "#/$defs/Pet", "properties": {"age": {"enum": [3, 4]}, "kind": {"const": "dog"}}, "required": ["breed", "barks"]},
        "Lizard": {"$ref": "#/$defs/Pet", "properties": {"kind": {"enum": ["reptile", "lizard"]}}, "required": ["scales"]}}}',
    '[{"kind": "cat", "lives": 10}, {"kind": "dog", "lives": 1}, {"kind": "cat", "age": 3, "lives": 1},
      {"kind": "lizard"}, {"kind": "cow"}, {"lives": 1}, "cat"]');

-- By two tags
SELECT pg_temp.why_each('{"oneOf": [
    {"properties": {"v": {"const": 1}, "kind": {"const": "a"}}, "required": ["a1"]},
    {"properties": {"v": {"const": 2}, "kind": {"const": "a"}}, "required": ["a2"]},
    {"properties": {"v": {"const": 1}, "kind": {"const": "b"}}, "required": ["b1"]}]}',
    '[{"v": 2, "kind": "a"}, {"v": 1, "kind": "b"}, {"v": 1, "kind": "c"}, {"v": 3}]');

-- A branch with no tag stays in the running when the tag is unknown
SELECT pg_temp.why_each('{"anyOf": [
    {"properties": {"op": {"const": "+"}}, "required": ["op"]},
    {"properties": {"op": {"const": "-"}}, "required": ["op"]},
    {"properties": {"name": {"type": "string"}}, "required": ["name"]}]}',
    '[{"op": "*"}, {"name": 1}]');

-- The closest: the branch that knows the keys, even if it has more to complain of
SELECT pg_temp.why_each('{"anyOf": [
    {"properties": {"iban": {"type": "string"}}, "required": ["iban"]},
    {"properties": {"number": {"type": "string"}, "cvc": {"type": "string"}, "brand": {"enum": ["visa"]}}, "required": ["number", "cvc"]}]}',
    '[{"number": 1, "cvc": 2}, {"iban": 1}, {"number": "1", "cvc": "2", "brand": "x"}, {}]');
SELECT pg_temp.why_each('{"anyOf": [{"items": {"type": "string"}}, {"items": {"type": "object", "required": ["id"]}}]}',
                        '[["a", "b", 1], [{"id": 1}, {}]]');

-- More than one match
SELECT pg_temp.why_each('{"oneOf": [{"type": "integer"}, {"type": "string"}, {"minimum": 0}]}', '[1]');
SELECT pg_temp.why_each('{"anyOf": [{"type": "null"}, {"oneOf": [{"required": ["a"]}, {"required": ["b"]}]}]}', '[{"a": 1, "b": 2}]');

-- What the meant branch declares is not called unevaluated
SELECT pg_temp.why_each('{"unevaluatedProperties": false, "oneOf": [
    {"properties": {"kind": {"const": "a"}, "x": {"type": "integer"}}},
    {"properties": {"kind": {"const": "b"}, "y": {"type": "integer"}}}]}',
    '[{"kind": "a", "x": "1"}, {"kind": "a", "x": "1", "y": 1}, {"kind": "c", "x": 1}]');
SELECT pg_temp.why_each('{"unevaluatedItems": false, "anyOf": [{"prefixItems": [{"type": "integer"}]}, {"type": "null"}]}', '[["a", 2]]');

-- To require less does not make a branch the one that was meant
SELECT pg_temp.why_each('{"anyOf": [{"required": ["number", "cvc", "expiry"]}, {"required": ["iban"]}]}',
                        '[{}, {"other": 1}, {"number": 1}]');
SELECT pg_temp.why_each('{"oneOf": [{"required": ["sum", "number", "cvc"]}, {"required": ["sum", "iban"]}]}', '[{}, {"sum": 1}]');

-- The nearest item is the one with the right tag
SELECT pg_temp.why_each('{"contains": {"properties": {"id": {"const": "terms"}, "ok": {"const": true}}}}',
                        '[[{"id": "news", "ok": true}, {"id": "terms", "ok": false}]]');

-- A mapping names a file however its path is spelled
SELECT pg_temp.why_each(jsonschema_compile('{"$id": "https://example.com/pet.json",
    "discriminator": {"propertyName": "kind", "mapping": {"cat": "./cat.json", "old": "./old/cat.json"}},
    "oneOf": [{"$ref": "cat.json"}, {"$ref": "old/cat.json"}]}', resources => '{
    "https://example.com/cat.json": {"required": ["lives"]}, "https://example.com/old/cat.json": {"required": ["age"]}}'),
    '[{"kind": "cat"}, {"kind": "old"}]');

DROP FUNCTION pg_temp.why_each;
