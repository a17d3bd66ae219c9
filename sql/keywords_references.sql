-- References, within and across documents and drafts, and custom meta-schemas
\set ECHO none
\i test/keywords/verdicts.sql
\set ECHO all

-- Within a document
:cases;
3-21 | {"type": ["array", "null"], "items": {"$ref": "#"}} | [[null], []] | [[[1]]]
3-21 | {"properties": {"a": {"$ref": "#/definitions/a~1b~0c%20d"}}, "definitions": {"a/b~c d": {"type": "null"}}} | {"a": null} | {"a": 1}
4-21 | {"anyOf": [{"type": "null"}, {"type": "array", "items": {"$ref": "#/anyOf/0"}}]} | [null] | [[]]
3-21 | {"$ref": "#/components/schemas/n", "components": {"schemas": {"n": {"type": "null"}}}} | null | 1
6-21 | {"items": {"$ref": "#/definitions/no"}, "definitions": {"no": false}} | [] | [1]
3-7 | {"$ref": "#/definitions/n", "maximum": 1, "definitions": {"n": {"minimum": 0}}} | 2 | -1
19-21 | {"$ref": "#/$defs/n", "maximum": 1, "$defs": {"n": {"minimum": 0}}} | 1 | 2, -1
3-21 | {"enum": [{"$ref": "#/nowhere"}], "definitions": {"unused": {"$ref": "#/nowhere"}}} | {"$ref": "#/nowhere"} | 1
3-4 | {"items": {"$ref": "#n"}, "definitions": {"a": {"id": "#n", "type": "null"}}} | [null] | [1]
6-7 | {"items": {"$ref": "#n"}, "definitions": {"a": {"$id": "#n", "type": "null"}}} | [null] | [1]
19-21 | {"items": {"$ref": "#n"}, "$defs": {"a": {"$anchor": "n", "type": "null"}, "b": {"$id": "urn:b", "$anchor": "n"}}} | [null] | [1]
3-4 | {"id": "http://x.test/a/root", "items": {"$ref": "b/n"}, "definitions": {"n": {"id": "/a/b/n", "type": "null"}}} | [null] | [1]
6-21 | {"$id": "http://x.test/a/root", "items": {"$id": "b/", "items": {"$ref": "../n"}}, "definitions": {"n": {"$id": "n", "type": "null"}}} | [[null]] | [[1]]
6-21 | {"items": {"$id": "urn:inner", "items": {"$ref": "#/definitions/n"}, "definitions": {"n": {"type": "null"}}}, "definitions": {"n": true}} | [[null]] | [[1]]
20-21 | {"items": {"$id": "urn:old", "$schema": "http://json-schema.org/draft-07/schema#", "items": [{"format": "date"}]}} | [["2024-02-29", "a"]] | [["a"]]
\.
SELECT pg_temp.outcome();

-- Across documents, each under its own $schema, or else its referrer's
UPDATE options SET resources = '{
    "http://x.test/3": {"$schema": "http://json-schema.org/draft-03/schema#", "properties": {"a": {"required": true}}},
    "http://x.test/4": {"$schema": "http://json-schema.org/draft-04/schema#", "type": "integer", "maximum": 2, "exclusiveMaximum": true},
    "http://x.test/7": {"$schema": "http://json-schema.org/draft-07/schema#", "definitions": {"d": {"$ref": "4", "minimum": 1}, "p": {"properties": {"a": true}}}},
    "http://x.test/20": {"$schema": "https://json-schema.org/draft/2020-12/schema", "$defs": {"t": {"$anchor": "t", "prefixItems": [true], "items": false}}},
    "http://x.test/plain": {"const": 1},
    "http://x.test/ping": {"type": "array", "items": {"$ref": "pong"}},
    "http://x.test/pong": {"type": "object", "additionalProperties": {"$ref": "ping"}},
    "http://x.test/unreached": {"type": "wrong"}}';
:cases;
3-21 | {"$ref": "http://x.test/3"} | {"a": 1} | {}
3-21 | {"$ref": "http://x.test/4#"} | 1 | 1.0, 2
3-21 | {"$ref": "http://x.test/7#/definitions/d"} | 0 | 2
3-21 | {"$ref": "http://x.test/20#t"} | [1] | [1, 2]
19-21 | {"$ref": "http://x.test/7#/definitions/p", "unevaluatedProperties": false} | {"a": 1} | {"b": 1}
3-4 | {"$ref": "http://x.test/plain"} | 2 |
6-21 | {"$id": "http://x.test/root", "items": {"$ref": "plain"}} | [1] | [2]
3-21 | {"$ref": "http://x.test/ping"} | [{"a": [{}]}] | [{"a": [[]]}]
3-21 | {"$ref": "http://json-schema.org/draft-07/schema#"} | true, {"minimum": 1} | {"minimum": "1"}, 1
3-21 | {"$ref": "https://json-schema.org/draft/2020-12/schema"} | {"$defs": {"a": true}} | {"$defs": {"a": {"type": 1}}}
\.
SELECT pg_temp.outcome();

-- Dynamic references go to the outermost resource that has the anchor
UPDATE options SET resources = '{
    "urn:list": {"items": {"$dynamicRef": "#item"}, "$defs": {"any": {"$dynamicAnchor": "item"}}},
    "urn:fixed": {"items": {"$dynamicRef": "#item"}, "$defs": {"any": {"$anchor": "item"}}},
    "urn:nulls": {"$ref": "urn:list", "$defs": {"i": {"$dynamicAnchor": "item", "type": "null"}}},
    "urn:strings": {"$ref": "urn:list", "$defs": {"i": {"$dynamicAnchor": "item", "type": "string"}}},
    "urn:tree": {"$recursiveAnchor": true, "properties": {"kid": {"$recursiveRef": "#"}}},
    "urn:plain-tree": {"properties": {"kid": {"$recursiveRef": "#"}}}}';
:cases;
20-21 | {"$ref": "urn:list"} | [1, "a"] |
20-21 | {"properties": {"n": {"$ref": "urn:nulls"}, "s": {"$ref": "urn:strings"}}} | {"n": [null], "s": ["a"]} | {"n": ["a"]}, {"s": [null]}
20-21 | {"$ref": "urn:nulls", "$defs": {"i": {"$dynamicAnchor": "item", "type": "number"}}} | [1] | [null]
20-21 | {"$ref": "urn:nulls", "$defs": {"i": {"$anchor": "item", "type": "number"}}} | [null] | [1]
20-21 | {"$ref": "urn:fixed", "$defs": {"i": {"$dynamicAnchor": "item", "type": "number"}}} | ["a"] |
20-21 | {"items": {"$dynamicRef": "#/$defs/n"}, "$defs": {"n": {"type": "null"}}} | [null] | [1]
19 | {"$recursiveAnchor": true, "$ref": "urn:tree", "unevaluatedProperties": false} | {"kid": {"kid": {}}} | {"kid": {"x": 1}}
19 | {"$ref": "urn:tree", "unevaluatedProperties": false} | {"kid": {"x": 1}} | {"x": 1}
19 | {"$recursiveAnchor": true, "$ref": "urn:plain-tree", "unevaluatedProperties": false} | {"kid": {"x": 1}} | {"x": 1}
3-19 | {"$dynamicRef": "#/nowhere"} | 1 |
20-21 | {"$recursiveRef": "#/nowhere"} | 1 |
\.
SELECT pg_temp.outcome();

-- A custom meta-schema chooses the vocabularies, and its own rules are checked
UPDATE options SET resources = replace('{
    "urn:shapes": {"$schema": "@2020-12/schema", "$vocabulary": {"@2020-12/vocab/core": true, "@2020-12/vocab/applicator": true, "urn:optional": false}},
    "urn:shapes19": {"$schema": "@2019-09/schema", "$vocabulary": {"@2019-09/vocab/core": true, "@2019-09/vocab/applicator": true}},
    "urn:formats": {"$schema": "@2020-12/schema", "$vocabulary": {"@2020-12/vocab/core": true, "@2020-12/vocab/format-assertion": true}},
    "urn:derived": {"$schema": "urn:shapes"},
    "urn:titled": {"$schema": "http://json-schema.org/draft-07/schema#", "required": ["title"]},
    "urn:exotic": {"$schema": "@2020-12/schema", "$vocabulary": {"@2020-12/vocab/core": true, "urn:unknown": true}},
    "urn:egg": {"$schema": "urn:hen"}, "urn:hen": {"$schema": "urn:egg"}}', '@', 'https://json-schema.org/draft/')::jsonb;
:cases;
3-21 | {"$schema": "urn:shapes", "type": "null", "properties": {"a": false}, "unevaluatedProperties": false} | 1, {"b": 1} | {"a": 1}
3-21 | {"$schema": "urn:shapes19", "type": "null", "unevaluatedProperties": false} | 1 | {"b": 1}
3-21 | {"$schema": "urn:derived", "minimum": 5, "prefixItems": [false]} | 1 | [1]
3-21 | {"$schema": "urn:formats", "format": "date"} | "2024-02-29" | "2023-02-29"
3-21 | {"$schema": "urn:titled", "title": "t", "items": [{"format": "date"}]} | [1, "a"] | ["a"]
\.
SELECT pg_temp.outcome();
SELECT jsonschema_compile('{"$schema": "urn:titled"}', resources => resources) FROM options;
SELECT jsonschema_compile('{"$schema": "urn:exotic"}', resources => resources) FROM options;
SELECT jsonschema_compile('{"$schema": "urn:formats", "format": "postcode"}', resources => resources) FROM options;
SELECT jsonschema_compile('{"$schema": "urn:egg"}', resources => resources) FROM options;

-- A meta-schema that is its own, an embedded resource whose draft spells its
-- identifier otherwise, and one dynamic scope that is reached in two ways.
:cases;
3-21 | {"$schema": "urn:self", "$id": "urn:self", "$vocabulary": {"https://json-schema.org/draft/2020-12/vocab/core": true}, "prefixItems": [false]} | [] | [1]
3-21 | {"$schema": "urn:self", "$id": "urn:self", "$vocabulary": {"https://json-schema.org/draft/2019-09/vocab/core": true}, "items": [false], "prefixItems": [true, false]} | [] | [1]
20-21 | {"$ref": "urn:old", "$defs": {"a": {"$schema": "http://json-schema.org/draft-04/schema#", "id": "urn:old", "type": "integer"}}} | 1 | 1.0
20-21 | {"prefixItems": [{"$ref": "urn:list"}, {"$ref": "urn:list"}], "$defs": {"a": {"$id": "urn:list", "items": {"$dynamicRef": "#t"}, "$defs": {"t": {"$dynamicAnchor": "t", "type": "null"}}}, "b": {"$id": "urn:unused", "$dynamicAnchor": "t"}}} | [[null], [null]] | [[null], [1]]
7-21 | {"$id": "http://example.com/a?q", "definitions": {"%zz": {"type": "null"}, "%FF": {"type": "array"}}, "anyOf": [{"$ref": "#/definitions/%zz"}, {"$ref": "#/definitions/%FF"}]} | null, [] | 1
7 | {"contentMediaType": "application/json; charset=utf-8", "contentEncoding": "base64"} | "e30=" | "ew==", "Iv8i"
\.
SELECT pg_temp.outcome();
SELECT jsonschema_compile('{"$ref": "#/a~2", "a~2": true}');
SELECT jsonschema_compile('{"$ref": "#/allOf/00", "allOf": [true]}');
