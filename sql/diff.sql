-- jsonschema_diff.  test/property/diff.test.mjs checks its laws.
\pset format unaligned
\pset tuples_only on

SELECT jsonschema_diff(NULL, 'true');
SELECT jsonschema_diff('true', 'true', NULL);

CREATE TEMP TABLE pairs (id serial, title text, old jsonb, new jsonb, declared_only boolean DEFAULT false,
    dialect text);
CREATE TEMP VIEW changes AS
SELECT title || E'\n' || coalesce(string_agg(
    format('    [%s] %s', instance_path, concat_ws(' | ', change, breaks, keyword_location, message, example)), E'\n'
    ORDER BY ordinality) FILTER (WHERE change IS NOT NULL), '    no change')
FROM pairs LEFT JOIN jsonschema_diff(jsonschema_compile(old, dialect), jsonschema_compile(new, dialect), declared_only)
    WITH ORDINALITY ON true
GROUP BY id, title ORDER BY id;

-- Keywords
INSERT INTO pairs (title, old, new) VALUES
('three edits, each shown alone',
    '{"properties": {"n": {"maximum": 100}, "s": {"enum": ["a", "b"]}, "x": {}}, "required": ["n", "s"]}',
    '{"properties": {"n": {"maximum": 50}, "s": {"enum": ["a", "b", "c"]}, "x": {}}, "required": ["n", "s", "x"]}'),
('the same edit twice', '{"properties": {"a": {"maxLength": 2}, "b": {"maxLength": 2}}}',
    '{"properties": {"a": {"maxLength": 1}, "b": {"maxLength": 1}}}'),
('a type, with the keywords that go with it', '{"type": "string", "maxLength": 3}', '{"type": "integer", "minimum": 1}'),
('integers', '{"type": "number"}', '{"type": "integer"}'),
('their spelling', '{"$schema": "http://json-schema.org/draft-04/schema#", "type": "integer"}', '{"type": "integer"}'),
('nothing', 'true', 'false'),
('a constant', '{"const": 1}', '{"enum": [2, 3]}'),
('a new list', '{"type": "string"}', '{"type": "string", "enum": ["x", "y"]}'),
('a list that goes', '{"type": "boolean", "const": true}', '{"type": "boolean"}'),
('bounds', '{"minimum": 0, "maximum": 5}', '{"exclusiveMinimum": 0, "multipleOf": 1}'),
('sizes', '{"minItems": 1, "maxItems": 2, "maxProperties": 1}', '{"minItems": 2, "maxItems": 3, "uniqueItems": true}'),
('a pattern', '{"pattern": "^a"}', '{"pattern": "^ab"}'),
('a dependency', '{"dependentRequired": {"a": ["b"]}}', '{"dependentRequired": {"a": ["b", "c"]}}'),
('a negation', '{"not": {"const": 1}}', '{"not": {"const": 2}}'),
('annotations', '{"default": 1, "format": "a", "title": "x"}', '{"default": 2, "deprecated": true, "title": "y"}'),
('a deprecated branch', '{"oneOf": [{"type": "object"}, {"type": "array"}]}',
    '{"oneOf": [{"type": "object"}, {"type": "array", "deprecated": true}]}'),
('a format that is checked', '{"$schema": "http://json-schema.org/draft-07/schema#", "format": "date"}', '{"format": "date"}'),
('undecided', '{"pattern": "^(a+)b\\1$", "maximum": 1}', '{"pattern": "^(a+)b(\\1)$", "maximum": 0}');
TABLE changes;
TRUNCATE pairs;

-- Properties and items
INSERT INTO pairs (title, old, new, declared_only) VALUES
('added to an open object', '{"properties": {"a": {}}}', '{"properties": {"a": {}, "b": {"type": "string"}}}', false),
('the same, declared only', '{"properties": {"a": {}}}', '{"properties": {"a": {}, "b": {"type": "string"}}}', true),
('removed, declared only', '{"properties": {"a": {}, "b": {"type": "string"}}}', '{"properties": {"a": {}}}', true),
('forbidden', '{"properties": {"a": {}}}', '{"properties": {"a": false, "b": false}}', false),
('renamed',
    '{"properties": {"ammount": {"type": "null"}, "x": {"type": "null"}}, "required": ["ammount"], "additionalProperties": false}',
    '{"properties": {"amount": {"type": "null"}, "y": {"type": "null"}}, "required": ["amount"], "additionalProperties": false}', false),
('closed', '{"properties": {"a": {}}}', '{"properties": {"a": {}}, "additionalProperties": false}', false),
('added within unevaluatedProperties',
    '{"anyOf": [{"properties": {"a": {}}, "required": ["a"]}, {"required": ["z"]}], "unevaluatedProperties": false}',
    '{"anyOf": [{"properties": {"a": {}, "b": {}}, "required": ["a"]}, {"required": ["z"]}], "unevaluatedProperties": false}', false),
('a map', '{"patternProperties": {"^a": {"type": "number"}}, "additionalProperties": false}',
    '{"patternProperties": {"^a": {"type": "integer"}, "^b": {}}, "additionalProperties": false}', false),
('a tuple', '{"prefixItems": [{"type": "string"}], "items": false}',
    '{"prefixItems": [{"type": "string", "minLength": 1}, {"type": "number"}], "items": false}', false),
('a key that needs escaping', '{"properties": {"a/~": {"maximum": 1}}}', '{"properties": {"a/~": {"maximum": 0}}}', false);
TABLE changes;
TRUNCATE pairs;

-- Branches and shared subschemas
INSERT INTO pairs (title, old, new) VALUES
('made nullable', '{"type": "string", "maxLength": 3}', '{"anyOf": [{"type": "string", "maxLength": 2}, {"type": "null"}]}'),
('a tagged union',
    '{"required": ["k"], "oneOf": [{"properties": {"k": {"const": "cat"}, "n": {"maximum": 9}}}, {"properties": {"k": {"const": "dog"}}}]}',
    '{"required": ["k"], "oneOf": [{"properties": {"k": {"const": "eel"}}}, {"properties": {"k": {"const": "cat"}, "n": {"maximum": 7}}}]}'),
('branches that come to overlap', '{"type": "integer", "oneOf": [{"maximum": 5}, {"minimum": 7}]}',
    '{"type": "integer", "oneOf": [{"maximum": 7}, {"minimum": 7}]}'),
('an edit that another branch hides, beside one that it does not',
    '{"anyOf": [{"maximum": 5}, {"maximum": 9}], "minimum": 0}', '{"anyOf": [{"maximum": 4}, {"maximum": 9}], "minimum": 1}'),
('a condition', '{"if": {"required": ["a"]}, "then": {"required": ["b"]}}',
    '{"if": {"required": ["a"]}, "then": {"required": ["b", "c"]}, "else": {"required": ["d"]}}'),
('shared, at its shortest path',
    '{"properties": {"a": {"items": {"$ref": "#/$defs/s"}}, "z": {"$ref": "#/$defs/s"}}, "$defs": {"s": {"maxLength": 2}}}',
    '{"properties": {"a": {"items": {"$ref": "#/$defs/s"}}, "z": {"$ref": "#/$defs/s"}}, "$defs": {"s": {"maxLength": 1}}}'),
('shared, where the shortest path hides it',
    '{"anyOf": [{"properties": {"z": {"$ref": "#/$defs/s"}}}, true], "items": {"items": {"$ref": "#/$defs/s"}}, "$defs": {"s": {"maxLength": 2}}}',
    '{"anyOf": [{"properties": {"z": {"$ref": "#/$defs/s"}}}, true], "items": {"items": {"$ref": "#/$defs/s"}}, "$defs": {"s": {"maxLength": 1}}}'),
('a shared base',
    '{"properties": {"a": {"$ref": "#/$defs/s", "minProperties": 0}, "b": {"$ref": "#/$defs/s", "maxProperties": 9}}, "$defs": {"s": {}}}',
    '{"properties": {"a": {"$ref": "#/$defs/s", "minProperties": 0}, "b": {"$ref": "#/$defs/s", "maxProperties": 9}}, "$defs": {"s": {"required": ["x"]}}}'),
('recursion', '{"properties": {"kids": {"items": {"$ref": "#"}}, "n": {"minimum": 0}}}',
    '{"properties": {"kids": {"items": {"$ref": "#"}}, "n": {"minimum": 1}}}');
INSERT INTO pairs (title, old, new, dialect) VALUES
('OpenAPI', '{"properties": {"n": {"type": "integer"}}}', '{"properties": {"n": {"type": "integer", "nullable": true}}}', 'openapi-3.0');
TABLE changes;
TRUNCATE pairs;

-- One row for each edit: no more, and no fewer
INSERT INTO pairs (title, old, new)
SELECT title, jsonb_build_object('properties', old, '$defs', defs), jsonb_build_object('properties', new, '$defs', defs)
FROM (VALUES
('two references, each pointed elsewhere', jsonb '{"a": {"$ref": "#/$defs/A"}, "b": {"$ref": "#/$defs/A"}}',
    jsonb '{"a": {"$ref": "#/$defs/B"}, "b": {"$ref": "#/$defs/B"}}'),
('two references, each added', '{"a": {}, "b": {}}',
    '{"a": {"$ref": "#/$defs/T", "maxItems": 1}, "b": {"allOf": [{"$ref": "#/$defs/T"}], "maxItems": 1}}')
) v (title, old, new), (SELECT jsonb '{"T": {"required": ["t"]},
    "A": {"properties": {"next": {"$ref": "#/$defs/A"}, "n": {"maximum": 3}}},
    "B": {"properties": {"next": {"$ref": "#/$defs/B"}, "n": {"maximum": 2}}}}') given (defs);
INSERT INTO pairs (title, old, new) VALUES
('a definition renamed and edited',
    '{"properties": {"a": {"$ref": "#/$defs/A"}, "b": {"$ref": "#/$defs/A"}}, "$defs": {"A": {"maximum": 2}}}',
    '{"properties": {"a": {"$ref": "#/$defs/B"}, "b": {"$ref": "#/$defs/B"}}, "$defs": {"B": {"maximum": 1}}}'),
('a shared type, nullable in one place',
    '{"properties": {"a": {"anyOf": [{"$ref": "#/$defs/A"}, {"type": "null"}]}, "b": {"$ref": "#/$defs/A"}}, "$defs": {"A": {"type": "integer"}}}',
    '{"properties": {"a": {"anyOf": [{"$ref": "#/$defs/A"}, {"type": "null"}]}, "b": {"$ref": "#/$defs/A"}}, "$defs": {"A": {"type": "array"}}}'),
('an integer in a branch', '{"anyOf": [{"type": "integer"}, {"type": "null"}]}', '{"anyOf": [{"type": "array"}, {"type": "null"}]}'),
('keywords that go', '{"properties": {"a": {"type": "string"}, "b": {"enum": [1]}}}', '{"properties": {"a": {}, "b": {}}}'),
('branches regrouped and edited',
    '{"anyOf": [{"type": "number", "maximum": 2}, {"type": "array", "maxItems": 2}, {"type": "null"}]}',
    '{"anyOf": [{"anyOf": [{"type": "number", "maximum": 1}, {"type": "array", "maxItems": 1}]}, {"type": "null"}]}'),
('two unions reordered and edited',
    '{"allOf": [{"anyOf": [{"minimum": 5}, {"maximum": 1}]}, {"anyOf": [{"required": ["p"]}, {"required": ["q"]}]}]}',
    '{"allOf": [{"anyOf": [{"required": ["p"]}, {"required": ["q"]}, {"required": ["r"]}]}, {"anyOf": [{"minimum": 6}, {"maximum": 1}]}]}'),
('a new condition', '{}', '{"if": {"required": ["a"]}, "then": {"required": ["b"]}}'),
('a count', '{"contains": {"const": 1}}', '{"contains": {"const": 1}, "minContains": 2}');
INSERT INTO pairs (title, old, new, dialect)
SELECT title, pets || old, replace((pets || new)::text, '9', bound)::jsonb, 'openapi-3.0'
FROM (VALUES
('a tag', jsonb '{"discriminator": {"propertyName": "t", "mapping": {"cat": "#/definitions/Cat"}}}',
    jsonb '{"discriminator": {"propertyName": "t", "mapping": {"kitten": "#/definitions/Cat"}}}', '9'),
('another discriminator', '{"discriminator": {"propertyName": "t"}}', '{"discriminator": {"propertyName": "u"}}', '9'),
('a new discriminator, and an edit beneath it', '{}', '{"discriminator": {"propertyName": "t"}}', '7')
) v (title, old, new, bound), (SELECT jsonb '{"type": "object", "oneOf": [{"$ref": "#/definitions/Cat"}],
    "definitions": {"Cat": {"properties": {"lives": {"maximum": 9}}}}}') given (pets);
TABLE changes;
TRUNCATE pairs;

-- A change is at the edit, and is told in the author's terms
INSERT INTO pairs (title, old, new)
SELECT title, old || defs, new || defs
FROM (VALUES
('a union gives way to its branch', jsonb '{"properties": {"a": {"anyOf": [{"$ref": "#/$defs/A"}, {"type": "object"}]}}}',
    jsonb '{"properties": {"a": {"$ref": "#/$defs/A"}}}'),
('a branch that is a union goes', '{"items": {"anyOf": [{"$ref": "#/$defs/U"}, {"type": "array"}]}}',
    '{"items": {"anyOf": [{"type": "array"}]}}'),
('the root refers elsewhere', '{"$ref": "#/$defs/U"}', '{"$ref": "#/$defs/A"}')
) v (title, old, new), (SELECT jsonb '{"$defs": {"A": {"type": "string", "enum": ["l"]},
    "U": {"anyOf": [{"$ref": "#/$defs/A"}, {"type": "array", "maxItems": 1}, {"type": "null"}]}}}') given (defs);
INSERT INTO pairs (title, old, new) VALUES
('moved to a new definition and edited', '{"items": {"maximum": 2}}', '{"items": {"$ref": "#/$defs/n"}, "$defs": {"n": {"maximum": 1}}}'),
('no rename between required and optional', '{"properties": {"a": {}, "b": {"type": "null"}}, "required": ["a"]}',
    '{"properties": {"c": {}, "d": {"type": "null"}}, "required": ["d"]}'),
('subschemas that go and come', '{"type": "object", "oneOf": [{"required": ["a"]}, {"required": ["b"]}]}',
    '{"type": "object", "not": {"required": ["c"]}}'),
('long values',
    '{"pattern": "^(alpha|bravo|charlie|delta|echo|foxtrot|golf|hotel|india|juliett|kilo)$",
      "default": ["alpha", "bravo", "charlie", "delta", "echo", "foxtrot", "golf", "hotel", "india"]}',
    '{"pattern": "^(alpha|bravo|charlie|delta|echo|foxtrot|golf|hotel|india|juliett|kilo|lima)$",
      "default": ["alpha", "bravo", "charlie", "delta", "echo", "foxtrot", "golf", "hotel", "kilo"]}');
TABLE changes;
TRUNCATE pairs;

-- Nor is a file to blame that only one version refers to.
SELECT count(*) FROM unnest(ARRAY['big.json', 'small.json']) file, jsonschema_load(jsonb_build_object(
    'big.json', jsonb '{"maximum": 9}', 'small.json', jsonb '{"maximum": 1}',
    'list.json', jsonb_build_object('items', jsonb_build_object('$ref', file))));
SELECT keyword_location, message FROM jsonschema_diff('list.json@1', 'list.json@2');

-- Names that a message cuts short are still told apart.
SELECT count(*) FROM jsonschema_diff('true',
    jsonschema_compile(jsonb_build_object('required', ARRAY[repeat('a', 99) || 1, repeat('a', 99) || 2])));

-- A question that ends in an error does not hide the changes after it.
SELECT instance_path, change FROM jsonschema_diff(
    '{"properties": {"a": {"type": "number", "minimum": 9e131071, "multipleOf": 7e131071}, "b": {"items": {"maximum": 2}}}}',
    '{"properties": {"a": {"type": "number", "minimum": 9e131071, "multipleOf": 8e131071}, "b": {"items": {"maximum": 1}}}}');

-- Refactorings
INSERT INTO pairs (title, old, new) VALUES
('to $defs', '{"properties": {"a": {"type": "string", "default": ""}}}',
    '{"properties": {"a": {"allOf": [{"$ref": "#/$defs/s"}]}}, "$defs": {"s": {"type": "string", "default": ""}}}'),
('reordered', '{"enum": [1, 2], "anyOf": [{"minimum": 2}, {"maximum": 1}]}', '{"enum": [2, 1.0], "anyOf": [{"maximum": 1}, {"minimum": 2}]}'),
('another draft', '{"$schema": "http://json-schema.org/draft-04/schema#", "minimum": 1, "exclusiveMinimum": true, "items": [{}],
    "additionalItems": false}', '{"exclusiveMinimum": 1, "prefixItems": [{}], "items": false}'),
('types as a union', '{"type": ["string", "null"], "format": "x", "default": null}',
    '{"anyOf": [{"type": "string", "format": "x"}, {"type": "null"}], "default": null}'),
('a property moved into the branches', '{"properties": {"a": {"properties": {"b": {}}}}, "anyOf": [{"required": ["x"]}, {"required": ["y"]}]}',
    '{"anyOf": [{"required": ["x"], "properties": {"a": {"properties": {"b": {}}}}}, {"required": ["y"], "properties": {"a": {"properties": {"b": {}}}}}]}'),
('a length that no string has', '{"type": "string"}', '{"type": "string", "maxLength": 2147483647}');
TABLE changes;

-- Examples look like data, though nothing checks these formats.
SELECT jsonb_matches_schema(jsonschema_compile(old, assert_formats => true), example), example ->> 'name' <> ''
FROM (SELECT jsonb '{"required": ["id", "at", "name"], "properties": {"id": {"type": "string", "format": "uuid"},
    "at": {"type": "string", "format": "date-time"}, "name": {"type": "string"}}}') given (old),
    jsonschema_diff(jsonschema_compile(old), jsonschema_compile(old || '{"minProperties": 4}'));

-- Nor is a string left empty because no typical one fits.
SELECT example ->> 'id' ~ '^.{1,3}$', example ->> 'zip' ~ '^[0-9]+$'
FROM (SELECT jsonb '{"required": ["id", "zip"], "properties": {"id": {"type": "string", "maxLength": 3},
    "zip": {"type": "string", "pattern": "^[0-9]*$"}}}') given (old),
    jsonschema_diff(jsonschema_compile(old), jsonschema_compile(old || '{"minProperties": 3}'));

-- A location names the file, whatever its relative $id says.
SELECT count(*) FROM generate_series(1, 2) version, jsonschema_load(jsonb_build_object(
    'orders/order.json', jsonb '{"$id": "order$1", "properties": {"total": {"$ref": "common/money.json"}}}',
    'common/money.json', jsonb_build_object('$id', 'common/money.json', 'minimum', version)));
SELECT instance_path, keyword_location FROM jsonschema_diff('orders/order.json@1', 'orders/order.json@2');

-- Many changes are all listed.
SELECT count(*), count(DISTINCT instance_path), max(length(example::text))
FROM (SELECT jsonb_object_agg(i, '{"maximum": 2}'::jsonb), jsonb_object_agg(i, '{"maximum": 1}'::jsonb)
      FROM generate_series(1, 300) i) given (old, new),
    jsonschema_diff(jsonschema_compile(jsonb_build_object('properties', old)),
                    jsonschema_compile(jsonb_build_object('properties', new)));
