-- The findings of lint that come from running a schema, or from the prover
\pset format unaligned
\pset tuples_only on

-- Branches that overlap: in part, wholly, and within what the keywords beside them allow
SELECT * FROM jsonschema_lint('{"oneOf": [{"type": "integer", "maximum": 5}, {"type": "null"}, {"type": "integer", "minimum": 5}]}');
SELECT * FROM jsonschema_lint('{"items": {"oneOf": [{"$ref": "#/$defs/n"}, {"title": "Seven", "const": 7}]}, "$defs": {"n": {"type": "number"}}}');
SELECT * FROM jsonschema_lint('{"enum": [1, 6, 4], "oneOf": [{"multipleOf": 2}, {"multipleOf": 3}]}');

-- The branch named is the one that takes all of another's values, if one does.
SELECT message FROM jsonb_array_elements('[
    {"oneOf": [{"type": "integer"}, {"const": 1}, {"type": "number"}]},
    {"oneOf": [{"type": "integer"}, {"type": "number", "maximum": 0}, {"type": "number", "minimum": 1}]},
    {"type": "object", "oneOf": [{"required": ["a"]}, {"required": ["a", "b"]}]}]') schema, jsonschema_lint(schema);

-- "Exactly one of these properties" is meant.
SELECT count(*) FROM jsonschema_lint('{"type": "object",
    "oneOf": [{"required": ["a"]}, {"title": "B", "type": "object", "required": ["b"]}, {"required": ["c", "d"]}]}');

-- Branches that do not overlap, or only in values that they are not about
SELECT schema, message FROM jsonb_array_elements('[
    {"oneOf": [{"type": "string", "pattern": "^a"}, {"type": "string", "pattern": "^b"}]},
    {"oneOf": [{"required": ["k"], "properties": {"k": {"const": 1}}}, {"required": ["k"], "properties": {"k": {"const": 2}}}]},
    {"maxProperties": 1, "oneOf": [{"required": ["a"]}, {"required": ["b"]}]},
    {"anyOf": [{"type": "integer"}, {"type": "number"}]}]') schema, jsonschema_lint(schema);
SELECT count(*) FROM jsonschema_lint(jsonschema_compile('{"discriminator": {"propertyName": "k"},
    "oneOf": [{"properties": {"k": {"const": 1}}}, {"properties": {"k": {"const": 2}}}]}', keywords => '{ajv}'));

-- Subschemas that nothing matches: only the innermost, used or not, and once
SELECT * FROM jsonschema_lint('{"type": "object", "required": ["a", "b"], "properties": {
    "a": {"allOf": [{"type": "string"}, {"type": "integer"}]},
    "b": {"type": "integer", "minimum": 2, "maximum": 1},
    "c": {"$ref": "#/$defs/used"}},
    "$defs": {"used": {"type": "string", "pattern": "^a{3}$", "maxLength": 2},
              "unused": {"type": "integer", "minimum": 1, "maximum": 4, "multipleOf": 5}}}');
SELECT * FROM jsonschema_lint('{"type": "object", "required": ["next"], "properties": {"next": {"$ref": "#"}}}');
SELECT count(*) FROM jsonschema_lint('{"properties": {"a": false, "b": {"not": {}}, "c": {"allOf": [{"$ref": "#/properties/b"}]}}}');

-- Defaults
SELECT * FROM jsonschema_lint('{"properties": {
    "a": {"type": "integer", "default": "1"}, "b": {"type": "integer", "default": 1},
    "c": {"$ref": "#/$defs/list", "default": [1]}, "d": {"type": "string", "default": null}},
    "$defs": {"list": {"items": {"type": "string"}}}}');
SELECT count(*) FROM jsonschema_lint(jsonschema_compile('{"properties": {"a": {"const": {"$data": "1/b"}, "default": 1}}}', keywords => '{ajv}'));

-- An unused definition that cannot be compiled takes nothing from the rest
SELECT keyword_location, rule FROM jsonschema_lint('{"type": "integer", "default": "1", "$defs": {"a": {"$ref": "#/$defs/none"}}}');
SELECT keyword_location, rule FROM jsonschema_lint('{"type": "integer", "default": "1", "$defs": {"a": {"$ref": "#/$defs/a"}}}');

-- Which of them are warnings.  A limit that lint reaches does not stop a registration.
BEGIN;
SELECT jsonschema_register('shadowed', '{"oneOf": [{"type": "number"}, {"const": 7}], "default": "x"}');
SELECT jsonschema_register('empty', '{"type": "string", "not": {"type": "string"}}');
SELECT jsonschema_register('meant', '{"type": "object", "oneOf": [{"required": ["a"]}, {"required": ["b"]}], "default": {}}');
SELECT jsonschema_register('costly', jsonb_build_object('pattern', '^(a+)+\1b$', 'default', repeat('a', 60) || 'cb'));

-- A registered schema that another refers to is left out
SELECT count(*) FROM jsonschema_lint('{"properties": {"a": {"$ref": "shadowed"}, "b": {"$ref": "empty"}}}');
ROLLBACK;

-- Backtracking counts against the budget, so not all of these are checked
SELECT count(*) BETWEEN 1 AND 199 AS stops_early FROM jsonschema_lint((
    SELECT jsonb_build_object('$defs', '{"slow": {"pattern": "^(a+)+\\1b$"}}'::jsonb, 'properties',
               jsonb_object_agg(i, jsonb_build_object('$ref', '#/$defs/slow', 'default', repeat('a', 16) || 'cb')))
    FROM generate_series(1, 200) i));
