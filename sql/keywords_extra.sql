-- The ajv and amanda sets of keywords
\set ECHO none
\i test/keywords/verdicts.sql
\set ECHO all

-- Without its set, each is ignored
:cases;
4-21 | {"typeof": "symbol", "instanceof": "Date", "range": [5, 6], "regexp": "/z/", "length": 9, "except": [1, "a"], "divisibleBy": 7} | 1, "a" |
4-21 | {"prohibited": ["a"], "anyRequired": ["z"], "deepRequired": ["/z"], "select": 1, "selectCases": {"1": false}, "transform": 1} | {"a": 1} |
4-21 | {"type": "string", "nullable": true} | "a" | null
\.
SELECT pg_temp.outcome();

UPDATE options SET keywords = '{ajv}', assert_formats = true;
:cases;
3-21 | {"type": "string", "nullable": true} | "a", null | 1
3-21 | {"type": "string", "nullable": false} | "a" | null
3-21 | {"type": "string", "nullable": true, "enum": ["a"]} | "a" | null
3-21 | {"typeof": "object"} | {}, [], null | 1, "a", true
3-21 | {"typeof": ["number", "boolean", "undefined", "function", "symbol"]} | 1.5, false | null, "a", {}
3-21 | {"instanceof": "Object"} | {}, [] | null, "a"
3-21 | {"instanceof": ["Array", "Number", "String", "Date", "RegExp", "Function", "Buffer", "Promise"]} | [] | {}, 1, "a"
3-21 | {"range": [1, 3]} | 1, 3, "9" | 0.99, 3.01
3-21 | {"range": [1, 3], "exclusiveRange": true} | 1.01, 2.99 | 1, 3
3-21 | {"range": [1, 1], "exclusiveRange": false} | 1 | 2
3-21 | {"exclusiveRange": [1, 3]} | 2 | 1, 3
3-21 | {"regexp": "/^a\\/b$/i"} | "A/b", 1 | "ab"
3-21 | {"regexp": {"pattern": "^b.c", "flags": "ms"}} | "a\nb\nc" | "ab\nc"
3-21 | {"regexp": "/b/y"} | "ba" | "ab"
3-21 | {"prohibited": ["a", "b"]} | {}, {"c": 1}, ["a"] | {"a": null}, {"a": 1, "b": 1}
3-21 | {"anyRequired": ["a", "b"]} | {"b": 1}, {"a": 1, "b": 1}, 1 | {}
3-21 | {"oneRequired": ["a", "b"]} | {"b": 1, "c": 1}, 1 | {}, {"a": 1, "b": 1}
3-21 | {"anyRequired": [], "oneRequired": [], "prohibited": [], "patternRequired": [], "deepRequired": []} | {} |
3-21 | {"allRequired": true, "properties": {"a": {}, "b": {}}} | {"a": 1, "b": 1, "c": 1} | {"a": 1}
3-21 | {"allRequired": false, "properties": {"a": {}}} | {} |
3-21 | {"patternRequired": ["^a", "b$"]} | {"ab": 1}, {"a": 1, "b": 1}, [] | {}, {"a": 1}
3-21 | {"deepRequired": ["/a/1/b~1c"]} | {"a": [0, {"b/c": null}]}, {"a": {"1": {"b/c": 1}}}, [] | {"a": [{"b/c": 1}]}, {"a": null}, {}
3-21 | {"deepProperties": {"/a/1/b": {"type": "null"}}} | {}, {"a": [1]}, {"a": [1, {"b": null}]}, 1 | {"a": [1, {"b": 1}]}, {"a": {"1": {"b": 1}}}, {"a": 1}
3-21 | {"uniqueItemProperties": ["a", "b"]} | [{"a": 1, "b": 1}, {"a": "1", "b": 2}, 1, 1], {} | [{"a": [1], "b": 1}, {"a": [1.0], "b": 2}], [{"a": 1}, {"a": 2}]
6-21 | {"select": {"$data": "0/k"}, "selectCases": {"a": {"required": ["x"]}, "1.5": true, "null": true, "true": true}, "selectDefault": false} | {}, {"k": "a", "x": 1}, {"k": 1.50}, {"k": null}, {"k": true} | {"k": "a"}, {"k": "b"}, {"k": []}
3-21 | {"select": 2, "selectCases": {"2": {"type": "null"}}} | null | 1
19-21 | {"select": {"$data": "0/k"}, "selectCases": {"a": {"properties": {"k": true, "x": true}}}, "unevaluatedProperties": false} | {"k": "a", "x": 1} | {"k": "b"}
\.
SELECT pg_temp.outcome();

-- discriminator, as Ajv and as OpenAPI write it
:cases;
4-21 | {"discriminator": {"propertyName": "k"}, "oneOf": [{"properties": {"k": {"enum": ["a", "b"]}}, "required": ["x"]}, {"properties": {"k": {"enum": ["c"]}}}]} | {"k": "b", "x": 1}, {"k": "c"} | {"k": "a"}, {"k": "d"}, {"k": 1}, {}
4-21 | {"discriminator": {"propertyName": "k"}, "oneOf": [{"$ref": "#/definitions/Cat"}, {"$ref": "#/definitions/Dog"}], "definitions": {"Cat": {}, "Dog": {"required": ["x"]}}} | {"k": "Cat", "x": 1}, {"k": "Dog", "x": 1} | {"k": "Dog"}, {"k": "cat"}
4-21 | {"discriminator": {"propertyName": "k", "mapping": {"c": "#/definitions/Cat", "d": "Dog"}}, "anyOf": [{"$ref": "#/definitions/Cat"}, {"$ref": "#/definitions/Dog"}], "definitions": {"Cat": {}, "Dog": {"required": ["x"]}}} | {"k": "c"}, {"k": "d", "x": 1} | {"k": "d"}, {"k": "Cat"}
4-21 | {"discriminator": {"propertyName": "k"}, "oneOf": [{"$ref": "#/definitions/Cat"}, {"$ref": "#/definitions/Dog"}], "definitions": {"Pet": {"properties": {"k": {"enum": ["Cat", "Dog"]}}}, "Cat": {"allOf": [{"$ref": "#/definitions/Pet"}]}, "Dog": {"allOf": [{"$ref": "#/definitions/Pet"}, {"required": ["x"]}]}}} | {"k": "Cat", "x": 1}, {"k": "Dog", "x": 1} | {"k": "Dog"}, {"k": "Pet"}
6-21 | {"discriminator": {"propertyName": "k", "mapping": {"1": "#/definitions/a", "2": "#/definitions/b"}}, "oneOf": [{"$ref": "#/definitions/a"}, {"$ref": "#/definitions/b"}], "definitions": {"a": {"properties": {"k": {"const": 1}}}, "b": {"properties": {"k": {"const": 2}}}}} | {"k": 1}, {"k": 2} | {"k": "1"}, {"k": 3}
6-21 | {"discriminator": {"propertyName": "k"}, "oneOf": [{"type": "object", "properties": {"k": {"const": "a"}}}, {"type": "null"}]} | {"k": "a"}, null | {"k": "b"}, 1
6-21 | {"discriminator": {"propertyName": "k", "mapping": {"a": "#/definitions/a", "b": "#/definitions/b"}}, "oneOf": [{"oneOf": [{"$ref": "#/definitions/a"}]}, {"$ref": "#/definitions/b"}], "definitions": {"a": {"properties": {"k": {"const": "a"}}}, "b": {"properties": {"k": {"const": "b"}}}}} | {"k": "a"}, {"k": "b"} | {"k": "c"}
6-21 | {"discriminator": {"propertyName": "k", "mapping": {"a": {"oneOf": [{"$ref": "#/definitions/a"}]}, "b": "#/definitions/b"}}, "oneOf": [{"oneOf": [{"$ref": "#/definitions/a"}]}, {"$ref": "#/definitions/b"}], "definitions": {"a": {"properties": {"k": {"const": "a"}}}, "b": {"properties": {"k": {"const": "b"}}}}} | {"k": "a"}, {"k": "b"} | {"k": "c"}
4-21 | {"discriminator": {"propertyName": "k"}, "required": ["k"]} | {"k": "a"} | {}
\.
SELECT pg_temp.outcome();

-- $data: a keyword passes if there is none, and fails if it is of the wrong type
:cases;
3-21 | {"items": {"minimum": {"$data": "1/0"}, "maximum": {"$data": "/1"}}} | [1, 3, 2], [1], ["a", "b"] | [1, 3, 4], [1, 3, 0], ["a", 1]
6-21 | {"properties": {"a": {"exclusiveMinimum": {"$data": "1/lo"}, "exclusiveMaximum": {"$data": "1/hi"}}}} | {"a": 1, "lo": 0, "hi": 2}, {"a": 1} | {"a": 1, "lo": 1}, {"a": 1, "hi": 1}, {"a": 1, "hi": null}
3-4 | {"properties": {"a": {"minimum": {"$data": "1/lo"}, "exclusiveMinimum": true}}} | {"a": 1, "lo": 0} | {"a": 1, "lo": 1}
4-21 | {"properties": {"a": {"multipleOf": {"$data": "1/b"}}}} | {"a": 0.3, "b": 0.1}, {"a": 4, "b": -2} | {"a": 3, "b": 2}, {"a": 0, "b": 0}
3-21 | {"properties": {"a": {"minLength": {"$data": "1/lo"}, "maxLength": {"$data": "1/hi"}}}} | {"a": "ab", "lo": 1.5, "hi": 2.5}, {"a": "", "lo": -1e30, "hi": 1e30} | {"a": "ab", "lo": 2.5}, {"a": "", "hi": -0.5}, {"a": "", "hi": "1"}
3-21 | {"properties": {"a": {"minItems": {"$data": "1/b/length"}, "maxItems": {"$data": "1/b/length"}}}} | {"a": [1], "b": [2]}, {"a": [1], "b": "x"} | {"a": [1], "b": []}, {"a": [], "b": {"length": 1}}
4-21 | {"minProperties": {"$data": "0/lo"}, "maxProperties": {"$data": "0/hi"}} | {"lo": 2, "hi": 2} | {"lo": 2}, {"hi": 0}
3-21 | {"properties": {"a": {"pattern": {"$data": "1/p"}}}} | {"a": "x1", "p": "\\d"}, {"a": 1, "p": "("} | {"a": "x", "p": "\\d"}, {"a": "(", "p": "("}
3-21 | {"properties": {"a": {"format": {"$data": "1/f"}}}} | {"a": "::1", "f": "ipv6"}, {"a": "x", "f": "unknown"} | {"a": "x", "f": "ipv6"}, {"a": "x", "f": 1}
4-21 | {"required": {"$data": "0/r"}} | {}, {"r": ["r"]}, {"r": []} | {"r": ["a"]}, {"r": "r"}
3-21 | {"properties": {"a": {"uniqueItems": {"$data": "1/u"}}}} | {"a": [1, 1], "u": false}, {"a": [1, 1]} | {"a": [1, 1], "u": true}, {"a": [], "u": 1}
3-21 | {"properties": {"a": {"enum": {"$data": "1/e"}}}} | {"a": {}, "e": [1, {}]}, {"a": 1} | {"a": 1, "e": []}, {"a": 1, "e": 1}
6-21 | {"properties": {"a": {"const": {"$data": "1/b"}}}} | {"a": [1], "b": [1.0]}, {"b": 1} | {"a": 1, "b": 2}, {"a": 1}
6-21 | {"items": {"const": {"$data": "0#"}}, "additionalProperties": {"const": {"$data": "0#"}}} | [0, 1], {"a": "a"} | [1], {"a": "b"}
6-21 | {"items": {"$ref": "#/definitions/d"}, "definitions": {"d": {"items": {"maximum": {"$data": "1#"}}}}} | [[0], [1, 0]] | [[0], [2]]
6-21 | {"propertyNames": {"enum": {"$data": "1/names"}}} | {"names": ["names", "a"], "a": 1} | {"names": ["a"]}
3-21 | {"maximum": {"$data": "5/a"}} | 1 |
\.
SELECT pg_temp.outcome();

UPDATE options SET keywords = '{amanda}';
:cases;
3-21 | {"length": 2} | "ab", [1], 1 | "a", "abc"
3-21 | {"except": ["admin", 1, {}]} | "Admin", 2, [] | "admin", 1.0, {}
3-21 | {"divisibleBy": 0.1} | 0.3, "a" | 0.35
3-21 | {"dependencies": {"a": "b", "c": ["b"]}} | {"a": 1, "b": 1}, {} | {"a": 1}, {"c": 1}
3-21 | {"type": "function"} | | {}, "function", null
3-21 | {"type": ["function", "null"]} | null | 1
21 | {"properties": {"a": {"required": true, "minimum": 1, "exclusiveMinimum": true}}} | {"a": 2} | {}, {"a": 1}
3-21 | {"range": [5, 6]} | 1 |
\.
SELECT pg_temp.outcome();

-- A length of what has none, and tags that nothing lists.
UPDATE options SET keywords = '{ajv}';
:cases;
6-21 | {"properties": {"n": {"maximum": {"$data": "1/a/length"}}}} | {"n": 9, "a": 1}, {"n": 1, "a": "x"} | {"n": 2, "a": "x"}
6-21 | {"discriminator": {"propertyName": "k"}, "oneOf": [{"$ref": "#/definitions/A"}], "definitions": {"A": {"properties": {"k": {"type": "string"}}}}} | {"k": "A"} | {"k": "B"}
\.
SELECT pg_temp.outcome();
