-- jsonschema_lint(), and the warnings of jsonschema_register()
\pset format unaligned
\pset tuples_only on

-- Unknown keywords
SELECT * FROM jsonschema_lint('{"tpye": "object", "requierd": [], "min_length": 1, "MaxItems": 1, "ref": "#",
    "additionalProperty": false, "min": 1, "colour": "red", "": 1, "a/b": 1}');
SELECT * FROM jsonschema_lint('{"type": "object", "name": {"type": "string"}}');

-- Keywords of a set that is off, of another draft, and of a missing vocabulary
SELECT * FROM jsonschema_lint('{"type": ["string", "object"], "nullable": true, "length": 3, "prohibited": ["a"], "divisibleBy": 2,
    "properties": {"b": {"const": {"$data": "1/a"}}}}');
SELECT count(*) FROM jsonschema_lint(jsonschema_compile('{"type": ["string", "object"], "nullable": true, "length": 3,
    "prohibited": ["a"], "properties": {"b": {"const": {"$data": "1/a"}}}}', keywords => '{ajv, amanda}'));
SELECT * FROM jsonschema_lint(jsonschema_compile('{"const": 1, "prefixItems": [], "extends": {}, "items": {"$id": "x"}}', 'draft-04'));
SELECT * FROM jsonschema_lint(jsonschema_compile('{"additionalItems": false, "$recursiveRef": "#"}', '2020-12'));
SELECT * FROM jsonschema_lint(jsonschema_compile('{"$schema": "urn:meta", "minimum": 1}', resources => '{"urn:meta": {
    "$schema": "https://json-schema.org/draft/2020-12/schema", "$vocabulary": {"https://json-schema.org/draft/2020-12/vocab/core": true}}}'));

-- Formats
SELECT * FROM jsonschema_lint('{"anyOf": [{"format": "email"}, {"format": "datetime"}, {"format": "url"}, {"format": "postcode"}]}');
SELECT count(*) FROM jsonschema_lint(jsonschema_compile('{"format": "email"}', assert_formats => true));
SELECT count(*) FROM jsonschema_lint(jsonschema_compile('{"format": "email"}', 'draft-07'));

-- Siblings of $ref
SELECT dialect, lint.* FROM unnest('{draft-03, draft-07, 2019-09}'::text[]) dialect,
    jsonschema_lint(jsonschema_compile('{"definitions": {"s": {"type": "string"}},
        "$ref": "#/definitions/s", "maxLength": 3, "type": "string", "description": "d", "default": ""}', dialect)) lint;

-- Keywords for another type
SELECT * FROM jsonschema_lint('{"anyOf": [{"type": "string", "minimum": 1, "maxItems": 1}, {"type": ["integer", "null"], "minimum": 1,
    "pattern": "a", "format": "date"}, {"type": "array", "required": ["a"]}]}');

-- What nothing can satisfy
SELECT * FROM jsonschema_lint('{"anyOf": [
    {"minimum": 2, "maximum": 1}, {"exclusiveMinimum": 1, "maximum": 1}, {"minimum": 1, "maximum": 1, "exclusiveMaximum": true},
    {"type": "integer", "exclusiveMinimum": -2, "exclusiveMaximum": -1}, {"type": "integer", "minimum": 0.1, "maximum": 0.9},
    {"minLength": 2, "maxLength": 1}, {"minItems": 2, "maxItems": 1}, {"minProperties": 2, "maxProperties": 1},
    {"contains": {}, "minContains": 2, "maxContains": 1},
    {"prefixItems": [{}], "items": false, "minItems": 2}, {"items": [{}], "additionalItems": false, "minItems": 2},
    {"additionalProperties": false, "minProperties": 1}, {"required": ["a", "b"], "maxProperties": 1},
    {"enum": []}, {"type": "integer", "enum": ["1", 1.5]}, {"type": "string", "const": 1}]}');
SELECT * FROM jsonschema_lint(jsonschema_compile('{"required": ["a", "b", "c", "p1", "z"], "prohibited": ["c"],
    "properties": {"a": {}, "b": false, "c": {}}, "patternProperties": {"^p": {}}, "additionalProperties": false}', keywords => '{ajv}'));
SELECT * FROM jsonschema_lint('{"$defs": {"base": {"properties": {"id": {}}, "additionalProperties": false}},
    "allOf": [{"$ref": "#/$defs/base"}, {"properties": {"extra": {}}, "required": ["id", "extra"]}]}');

-- ... also through draft-03's "extends"
SELECT * FROM jsonschema_lint(jsonschema_compile('{"required": ["id"], "$ref": "urn:old"}', resources => '{"urn:old": {
    "$schema": "http://json-schema.org/draft-03/schema#", "extends": {"additionalProperties": false}}}'));
SELECT * FROM jsonschema_lint(jsonschema_compile('{"nullable": true, "allOf": [{"$ref": "urn:old"}]}', 'openapi-3.0', resources => '{"urn:old": {
    "$schema": "http://json-schema.org/draft-03/schema#", "extends": [{}, {"enum": [1]}]}}'));

-- ... and what something can
SELECT count(*) FROM jsonschema_lint(jsonschema_compile('{"anyOf": [
    {"minimum": 1, "maximum": 1.0}, {"exclusiveMinimum": 1, "exclusiveMaximum": 2}, {"type": "integer", "minimum": 0.5, "maximum": 1},
    {"type": "integer", "exclusiveMinimum": -1e30, "exclusiveMaximum": 1e30}, {"type": "integer", "enum": ["1", 1.0]},
    {"minimum": {"$data": "1/a"}, "maximum": 0}, {"type": "string", "nullable": true, "enum": [null]},
    {"required": ["a"]}, {"additionalProperties": false}]}', keywords => '{ajv}'))
WHERE rule = 'unsatisfiable';

-- A value that the type rules out, unless another schema narrows it on purpose, or null is meant
SELECT * FROM jsonschema_lint('{"$defs": {"text": {"type": "string"}, "mixed": {"type": ["string", "integer"], "enum": ["a", 1]}},
    "properties": {"a": {"type": "string", "enum": ["07", 8, 9]}, "b": {"$ref": "#/$defs/text", "enum": ["yes", false]},
        "c": {"allOf": [{"type": "integer"}, {"enum": [1.0, 1.5]}]}, "d": {"type": "string", "enum": ["a", null]},
        "e": {"$ref": "#/$defs/text", "const": 1}, "f": {"$ref": "#/$defs/mixed", "type": "string"},
        "g": {"type": ["string", "null"], "enum": ["a"]}, "h": {"type": "string", "x-nullable": true, "enum": ["a", null]}}}');

-- A property that can never be present, unless it is declared to say so
SELECT lint.* FROM unnest(ARRAY[
    '{"allOf": [{"properties": {"id": {}}, "additionalProperties": false}, {"properties": {"id": {}, "email": {}, "old": false}}]}',
    '{"$defs": {"base": {"allOf": [{"properties": {"id": {}}}], "unevaluatedProperties": false}}, "$ref": "#/$defs/base", "properties": {"id": {}, "b": {}}}',
    '{"patternProperties": {"^x": {}}, "additionalProperties": false, "anyOf": [{"properties": {"x1": {}, "c": {}}}]}',
    '{"properties": {"d": {}, "k": {}}, "anyOf": [{"additionalProperties": false}, {"properties": {"k": {}}, "additionalProperties": false}]}',
    '{"properties": {"e": {}, "E": {}}, "propertyNames": {"pattern": "^[a-z]+$"}}',
    '{"anyOf": [{"properties": {"a": {}}}, {"properties": {"b": {}}}], "unevaluatedProperties": false}']) schema,
    jsonschema_lint(schema::jsonschema) lint;

-- A keyword with a prefix is no slip, but one with a stray character is
SELECT message FROM jsonschema_lint('{"tsAdditionalProperties": false, "uiProperties": {}, "mimItems": 1, "xType": 1, "ttype": 1, "$type": 1}');

-- Keywords that do nothing where they are
SELECT * FROM jsonschema_lint(jsonschema_compile('{"required": true, "$defs": {"unused": {"$ref": "#/$defs/gone"}},
    "properties": {"additionalProperties": false, "a": {"required": true, "then": {}, "else": {}}, "b": {"if": {}},
        "c": {"items": {}, "additionalItems": false, "maxContains": 1}, "d": {"nullable": true, "contentSchema": {}}}}', keywords => '{ajv}'));

-- Nothing to say about what generators write
SELECT count(*) FROM jsonschema_lint('{"$defs": {
      "Cat": {"properties": {"kind": {"const": "cat", "title": "Kind", "type": "string"}}, "required": ["kind"], "title": "Cat", "type": "object"}},
    "properties": {
      "pet": {"discriminator": {"mapping": {"cat": "#/$defs/Cat"}, "propertyName": "kind"}, "oneOf": [{"$ref": "#/$defs/Cat"}]},
      "age": {"anyOf": [{"exclusiveMinimum": 0, "type": "integer"}, {"type": "null"}], "default": null, "examples": [3]},
      "secret": {"format": "password", "type": "string", "writeOnly": true}}, "type": "object"}');
SELECT count(*) FROM jsonschema_lint(jsonschema_compile('{"$ref": "#/components/schemas/Pet", "$id": "urn:pet", "$comment": "", "$defs": {},
    "components": {"schemas": {"Pet": {"type": "object", "x-internal": true, "xml": {}, "externalDocs": {}, "deprecated": true,
        "properties": {"id": {"type": "integer", "format": "int64", "example": 1, "readOnly": true, "nullable": false},
                       "at": {"type": "string", "format": "date-time", "markdownDescription": ""}}}}}}', 'draft-04'));
SELECT count(*) FROM jsonschema_lint('{"$ref": "https://json-schema.org/draft/2020-12/schema"}');
SELECT count(*) FROM jsonschema_lint('true');
SELECT count(*) FROM jsonschema_lint(NULL);

-- Other documents: those passed in, but not those registered on their own
SELECT jsonschema_register('lint_part', '{"colour": 1}');
SELECT jsonschema_register('lint_whole', '{"allOf": [{"$ref": "lint_part"}, {"$ref": "urn:extra"}]}', resources => '{"urn:extra": {"flavour": 1}}');
SELECT * FROM jsonschema_lint('lint_whole');

-- A few warnings, once for each version
SELECT jsonschema_register('lint_part', '{"tpye": 1, "requierd": 1, "minimun": 1, "maximun": 1}') FROM generate_series(1, 2);
SELECT jsonschema_register('lint_part', '{"anyOf": [{"format": "email"}, {"format": "date"}]}');
SELECT jsonschema_register('lint_part', '{"format": "email"}', assert_formats => false);
SELECT jsonschema_drop('lint_part'), jsonschema_drop('lint_whole');

-- The limit
SELECT count(*) FROM jsonschema_lint((SELECT jsonb_object_agg('k' || i, 1) FROM generate_series(1, 2000) i));
