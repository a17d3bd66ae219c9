-- Every standard keyword, in each draft that has it and in those that do not
\set ECHO none
\i test/keywords/verdicts.sql
\set ECHO all

-- Any value
:cases;
3-21 | {} | 1, "a", null, [], {} |
6-21 | true | 1, {} |
6-21 | false | | 1, {}, null
3-21 | {"type": "string"} | "", "1" | 1, null, [], {}, true
3-21 | {"type": "number"} | 1, -0.5, 1e400 | "1", null
3-21 | {"type": "integer"} | 0, -7, 123456789012345678901234567890 | 0.5, "1", 1.000000000000000000001
3-4 | {"type": "integer"} | | 1.0
6-21 | {"type": "integer"} | 1.0, 1e2 | 1e-2
3-21 | {"type": ["boolean", "null"]} | true, false, null | 0, "", []
3-21 | {"type": "array"} | [], [1] | {}, "[]"
3-21 | {"type": "object"} | {} | [], null
3 | {"type": "any"} | 1, null, {} |
3 | {"type": "money"} | 1, "a" |
3 | {"type": ["null", {"type": "string", "maxLength": 1}, {"type": "integer"}]} | null, "a", 1 | "ab", 0.5, {}
3 | {"disallow": "integer"} | 0.5, "a" | 1
3 | {"disallow": ["null", {"type": "string", "minLength": 2}]} | "a", 1 | null, "ab"
3 | {"disallow": "any"} | | 1, null
4-21 | {"disallow": "any", "extends": {"type": "null"}, "divisibleBy": 2} | 1 |
3-21 | {"enum": [1, "a", null, [1, {"b": 2}], {"x": 1, "y": 2}]} | 1.0, "a", null, [1.0, {"b": 2}], {"y": 2, "x": 1} | true, "A", "1", [{"b": 2}, 1], {"x": 1}
6-21 | {"enum": []} | | 1, null
6-21 | {"const": 0} | 0, 0.0, -0 | false, null, "0", [0]
6-21 | {"const": {"$data": "/a"}} | {"$data": "/a"} | {"a": 1}
3-4 | {"const": 0} | 1 |
3-21 | {"title": "t", "description": "d", "default": 1, "examples": [1], "$comment": "c", "readOnly": true, "writeOnly": true, "deprecated": true, "x-type": "null"} | 2, "a" |
\.
SELECT pg_temp.outcome();

-- Numbers
:cases;
3-21 | {"minimum": 1.5, "maximum": 3} | 1.5, 3.0, "9" | 1.4999999999999999999999, 3.0000000000000000000001, -2
3-21 | {"maximum": 9007199254740992} | 9007199254740992 | 9007199254740993
6-21 | {"exclusiveMinimum": -1, "exclusiveMaximum": 1} | 0, -0.999, null | -1, 1.0
3-4 | {"minimum": 0, "exclusiveMinimum": true, "maximum": 1, "exclusiveMaximum": false} | 1e-30, 1 | 0, 2
3-4 | {"maximum": 1, "exclusiveMaximum": true} | 0 | 1
4-21 | {"multipleOf": 0.01} | 19.99, 0, -0.07, 1e300, "a" | 0.001, 19.995
4-21 | {"multipleOf": 3} | 9.0, -3, 300000000000000000000000 | 1, 1e23
3 | {"divisibleBy": 1.5, "multipleOf": 7} | 4.5, 0 | 4
\.
SELECT pg_temp.outcome();

-- Strings
:cases;
3-21 | {"minLength": 2, "maxLength": 3} | "ab", "abc", 1, [] | "", "a", "abcd"
6-21 | {"maxLength": 1.0} | "a" | "ab"
6-21 | {"minLength": 1e40} | 1 | "a"
3-21 | {"pattern": "b+\\d$"} | "abb1", 1 | "b1\n", "B1", ""
3-7 | {"format": "ipv6"} | "::1", 1 | "1"
19-21 | {"format": "ipv6"} | "1" |
3-21 | {"format": "no-such-format"} | "a" |
7 | {"contentEncoding": "base64"} | "e30=", 1 | "%"
7 | {"contentMediaType": "application/json"} | "{}" | "{"
7 | {"contentEncoding": "base64", "contentMediaType": "application/json"} | "e30=" | "ew==", "{}"
3-6 | {"contentEncoding": "base64"} | "%" |
19-21 | {"contentEncoding": "base64", "contentMediaType": "application/json", "contentSchema": false} | "%", "e30=" |
\.
SELECT pg_temp.outcome();
UPDATE options SET assert_formats = true;
:cases;
3-21 | {"format": "ipv6"} | "::1" | "1"
19-21 | {"contentEncoding": "base64"} | "%" |
\.
SELECT pg_temp.outcome();
UPDATE options SET assert_formats = false;
:cases;
3-21 | {"format": "ipv6", "contentEncoding": "base64"} | "%" |
\.
SELECT pg_temp.outcome();
UPDATE options SET assert_formats = NULL;

-- Objects
:cases;
3-21 | {"properties": {"a": {"type": "integer"}, "": {"type": "null"}}} | {}, {"a": 1, "b": "x"}, ["a"] | {"a": null}, {"": 1}
3-21 | {"properties": {"$ref": {"type": "null"}, "type": {"type": "null"}}} | {"$ref": null} | {"$ref": "#"}, {"type": 1}
3-21 | {"patternProperties": {"^a": {"minimum": 1}, "b$": {"maximum": 2}}} | {"ab": 1, "a": 3, "c": 0} | {"ab": 0}, {"ab": 3}
3-21 | {"properties": {"a": {}}, "patternProperties": {"^p": {}}, "additionalProperties": false} | {"a": 1, "p1": 1}, [1] | {"b": 1}, {"A": 1}
3-21 | {"properties": {"a": {}}, "additionalProperties": {"type": "null"}} | {"a": 1, "b": null} | {"b": 1}
4-21 | {"allOf": [{"properties": {"a": {}}}], "additionalProperties": false} | {} | {"a": 1}
4-21 | {"required": ["a", "b"]} | {"a": null, "b": 1, "c": 1}, [], "ab" | {}, {"a": 1}
3 | {"properties": {"a": {"required": true}, "b": {"required": false}}} | {"a": null}, 1 | {"b": 1}
3 | {"properties": {"a": {"$ref": "#/definitions/r"}}, "definitions": {"r": {"required": true}}} | {"a": 1} | {}
4-21 | {"minProperties": 1, "maxProperties": 2} | {"a": 1}, {"a": 1, "b": 1}, [] | {}, {"a": 1, "b": 1, "c": 1}
3 | {"minProperties": 1, "maxProperties": 0} | {}, {"a": 1} |
6-21 | {"propertyNames": {"maxLength": 1}} | {}, {"a": "long"}, ["ab"] | {"ab": 1}
6-21 | {"propertyNames": false} | {} | {"a": 1}
3-4 | {"propertyNames": {"maxLength": 1}} | {"ab": 1} |
3-21 | {"dependencies": {"a": ["b", "c"], "d": {"properties": {"e": {"type": "null"}}}}} | {"b": 1, "e": 1}, {"a": 1, "b": 1, "c": 1}, ["a"] | {"a": 1, "b": 1}, {"d": 1, "e": 1}
3 | {"dependencies": {"a": "b"}} | {"a": 1, "b": 1}, {} | {"a": 1}
19-21 | {"dependentRequired": {"a": ["b"], "c": []}} | {"b": 1, "c": 1}, {"a": 1, "b": 1} | {"a": 1}
19-21 | {"dependentSchemas": {"a": {"maxProperties": 1}, "z": false}} | {"a": 1}, {"b": 1, "c": 1} | {"a": 1, "b": 1}, {"z": 1}
3-7 | {"dependentRequired": {"a": ["b"]}, "dependentSchemas": {"a": false}, "unevaluatedProperties": false} | {"a": 1} |
\.
SELECT pg_temp.outcome();

-- Arrays
:cases;
3-21 | {"minItems": 1, "maxItems": 2} | [1], [1, 2], "", {} | [], [1, 2, 3]
3-21 | {"items": {"type": "null"}} | [], [null, null], {"0": 1} | [null, 1]
3-19 | {"items": [{"type": "null"}, {"type": "string"}]} | [], [null], [null, "a", 1] | [1], [null, 1]
3-19 | {"items": [{}], "additionalItems": false} | [], [1] | [1, 2]
3-19 | {"items": [{}], "additionalItems": {"type": "null"}} | [1, null] | [1, null, 2]
3-21 | {"items": {}, "additionalItems": false} | [1, 2] |
20-21 | {"prefixItems": [{"type": "null"}, true], "items": {"type": "string"}} | [], [null, 1, "a"] | ["a"], [null, 1, 1]
20-21 | {"prefixItems": [true], "additionalItems": false} | [1, 2] |
3-19 | {"prefixItems": [{"type": "null"}]} | [1] |
3-21 | {"uniqueItems": true} | [], [0, false, null, "", "0", [], {}], [[1, 2], [2, 1]], "aa" | [1, 1.0], [{"a": 1, "b": 2}, 0, {"b": 2.0, "a": 1}]
3-21 | {"uniqueItems": false} | [1, 1] |
6-21 | {"contains": {"type": "null"}} | [1, null], {} | [], [1]
3-4 | {"contains": {"type": "null"}} | [] |
19-21 | {"contains": {"const": 1}, "minContains": 2, "maxContains": 3} | [1, 0, 1], [1, 1, 1, 0] | [1], [1, 1, 1, 1]
19-21 | {"contains": false, "minContains": 0} | [], [1] |
19-21 | {"minContains": 2, "maxContains": 0} | [1] |
6-7 | {"contains": true, "minContains": 3, "maxContains": 1} | [1, 1] | []
3-7 | {"unevaluatedItems": false} | [1] |
\.
SELECT pg_temp.outcome();

-- Logic
:cases;
4-21 | {"allOf": [{"minimum": 1}, {"maximum": 2}]} | 1, "a" | 0, 3
4-21 | {"anyOf": [{"type": "integer"}, {"minimum": 2}]} | 1, 2, 2.5 | 1.5
4-21 | {"oneOf": [{"type": "integer"}, {"minimum": 2}]} | 1, 2.5, "a" | 2, 1.5
4-21 | {"oneOf": [{"properties": {"k": {"enum": ["a"]}}}, {"properties": {"k": {"enum": ["b"]}}}]} | {"k": "a"} | {}, {"k": "c"}, 1
4-21 | {"not": {"type": "null"}} | 0 | null
4-21 | {"not": {}} | | 0
3 | {"allOf": [{"type": "null"}], "anyOf": [{"type": "null"}], "oneOf": [], "not": {}} | 1 |
3 | {"extends": {"minimum": 1}, "maximum": 2} | 1 | 0, 3
3 | {"extends": [{"minimum": 1}, {"maximum": 2}]} | 1 | 0, 3
7-21 | {"if": {"minimum": 0}, "then": {"multipleOf": 2}, "else": {"const": -1}} | 2, -1, "a" | 1, -2
7-21 | {"if": {"const": 1}, "else": false} | 1 | 2
7-21 | {"if": false} | 1 |
7-21 | {"then": false, "else": false} | 1 |
3-6 | {"if": {}, "then": {"type": "null"}} | 1 |
\.
SELECT pg_temp.outcome();

-- What the rest left unevaluated
:cases;
19-21 | {"properties": {"a": true}, "patternProperties": {"^p": true}, "unevaluatedProperties": {"type": "null"}} | {"a": 1, "p": 1, "z": null}, [1] | {"z": 1}
19-21 | {"$ref": "#/$defs/a", "allOf": [{"properties": {"b": true}}], "$defs": {"a": {"properties": {"a": true}}}, "unevaluatedProperties": false} | {"a": 1, "b": 1} | {"c": 1}
19-21 | {"anyOf": [{"properties": {"a": {"const": 1}}}, {"properties": {"b": {"const": 1}}}], "unevaluatedProperties": false} | {"a": 1, "b": 1} | {"a": 1, "b": 2}
19-21 | {"if": {"properties": {"a": {"const": 1}}}, "then": {"properties": {"b": true}}, "else": {"properties": {"c": true}}, "unevaluatedProperties": false} | {"a": 1, "b": 1} | {"a": 2, "c": 1}, {"a": 1, "c": 1}
19-21 | {"dependentSchemas": {"a": {"properties": {"a": true, "b": true}}}, "unevaluatedProperties": false} | {"a": 1, "b": 1} | {"b": 1}
19-21 | {"not": {"not": {"properties": {"a": true}}}, "unevaluatedProperties": false} | {} | {"a": 1}
19-21 | {"allOf": [{"properties": {"a": true}}, {"unevaluatedProperties": false}]} | {} | {"a": 1}
19-21 | {"allOf": [{"unevaluatedProperties": true}], "unevaluatedProperties": false} | {"a": 1} |
19 | {"items": [true], "allOf": [{"items": [true, true]}], "unevaluatedItems": false} | [1, 2], {"a": 1} | [1, 2, 3]
20-21 | {"prefixItems": [true], "oneOf": [{"prefixItems": [true, {"const": 2}], "minItems": 2}, {"maxItems": 1}], "unevaluatedItems": {"type": "null"}} | [1], [1, 2, null] | [1, 2, 3]
19-21 | {"allOf": [{"items": true}], "unevaluatedItems": false} | [1, 2] |
20-21 | {"contains": {"const": 1}, "unevaluatedItems": {"const": 2}} | [2, 1, 1] | [1, 3]
19 | {"contains": {"const": 1}, "unevaluatedItems": false} | | [1]
\.
SELECT pg_temp.outcome();

-- With no $schema and no dialect, old spellings keep their meaning
:cases;
21 | {"items": [{"type": "null"}], "additionalItems": false} | [null] | [1], [null, null]
21 | {"items": [true], "unevaluatedItems": false} | [1] | [1, 2]
21 | {"minimum": 0, "exclusiveMinimum": true, "maximum": 2, "exclusiveMaximum": true} | 1 | 0, 2
21 | {"minimum": 0, "exclusiveMinimum": false} | 0 | -1
21 | {"required": ["a"], "properties": {"b": {"required": true}, "c": {"required": false}}} | {"a": 1, "b": 1} | {"a": 1}, {"b": 1}
21 | {"id": 7, "$ref": "#/definitions/n", "maximum": 1, "definitions": {"n": {"type": "integer"}}} | 1.0 | 2, 0.5
\.
SELECT pg_temp.outcome();

-- $schema, however it is spelt, comes before the dialect argument
:cases;
3-21 | {"$schema": "http://json-schema.org/draft-03/schema#", "divisibleBy": 2} | 2 | 1
3-21 | {"$schema": "https://json-schema.org/draft-04/schema", "type": "integer", "const": 2} | 1 | 1.0
3-21 | {"$schema": "http://json-schema.org/draft-06/schema", "const": 2, "if": true, "then": false} | 2 | 1
3-21 | {"$schema": "https://json-schema.org/draft-07/schema#", "format": "date", "if": {"const": 1}, "then": false} | 2 | 1, "a"
3-21 | {"$schema": "http://json-schema.org/draft/2019-09/schema#", "items": [true], "unevaluatedItems": false} | [1] | [1, 2]
3-21 | {"$schema": "https://json-schema.org/draft/2020-12/schema", "prefixItems": [false]} | [] | [1]
3-4 | {"$schema": "http://json-schema.org/schema#", "const": 2} | 1 |
6-21 | {"$schema": "http://json-schema.org/schema#", "const": 2} | 2 | 1
4-21 | {"$schema": "https://spec.openapis.org/oas/3.1/dialect/base", "prefixItems": [{"const": 2}], "example": [2]} | [2] | [1]
\.
SELECT pg_temp.outcome();
