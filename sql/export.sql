-- jsonschema_export()
\pset format unaligned
\pset tuples_only on

-- The export without its $schema, and whether each accepts all that the other does
CREATE FUNCTION pg_temp.show(source jsonb, dialect text = NULL, keywords text[] = '{}', resources jsonb = '{}',
                             OUT exported jsonb, OUT backward boolean, OUT forward boolean)
LANGUAGE sql AS $$
    WITH given AS MATERIALIZED (
        SELECT s, jsonschema_export(s) AS e FROM jsonschema_compile(source, dialect, NULL, keywords, resources) s)
    SELECT e - '$schema', (jsonschema_compare(s, e::jsonschema)).compatible,
           (jsonschema_compare(e::jsonschema, s)).compatible FROM given
$$;
\set SHOW_CONTEXT never

SELECT jsonschema_export('true'), jsonschema_export('false'), jsonschema_export(NULL) IS NULL;

-- A plain 2020-12 schema comes back as it was
SELECT jsonschema_export(s::jsonschema) = s FROM CAST('{
    "$schema": "https://json-schema.org/draft/2020-12/schema", "$id": "https://example.com/tree",
    "title": "Tree", "type": ["object", "null"], "required": ["b", "a"], "x-owner": {"team": 1}, "length": 3,
    "properties": {"a": {"$ref": "#/$defs/leaf", "default": {"$ref": 1}}, "b": {"items": {"$ref": "#"}}},
    "$defs": {"leaf": {"format": "date", "pattern": "^\\d", "examples": ["1"], "deprecated": true}}}' AS jsonb) s;

-- References: only what is reached, under names that differ, with the root's own first
SELECT * FROM pg_temp.show('{"prefixItems": [{"$ref": "common/money.schema.json"}, {"$ref": "#/$defs/money"},
    {"$ref": "#/$defs/a.b~1é"}, {"$ref": "#/prefixItems/4"}, {"type": "null"}, {"$ref": "#/$defs/no"}, {"$ref": "#/$defs/no"}],
    "$defs": {"money": {"type": "string"}, "a.b/é": {"minimum": 1}, "no": false, "unused": {"$ref": "#/nowhere"}}}',
    resources => '{"common/money.schema.json": {"type": "number"}}');
SELECT jsonschema_register('shop/address', '{"required": ["zip"]}');
SELECT jsonschema_export('{"items": {"$ref": "shop/address@1"}}') - '$schema';
SELECT jsonschema_drop('shop/address');
SELECT * FROM pg_temp.show('{"items": {"$ref": "#/components/A"}, "components": {"A": {"type": "null"}}}');
SELECT * FROM pg_temp.show('{"properties": {"any": {"$ref": "list"}, "texts": {"$ref": "texts"}}}', resources => '{
    "list": {"items": {"$dynamicRef": "#item"}, "$defs": {"item": {"$dynamicAnchor": "item"}}},
    "texts": {"$ref": "list", "$defs": {"text": {"$dynamicAnchor": "item", "type": "string"}}}}');

-- A long chain of references, and deep nesting
SELECT count(*) FROM jsonb_object_keys((
    SELECT jsonschema_export(jsonb_build_object('$ref', '#/$defs/1', '$defs', '{"20001": {}}' ||
        jsonb_object_agg(i, jsonb_build_object('items', jsonb_build_object('$ref', '#/$defs/' || i + 1))))::jsonschema) -> '$defs'
    FROM generate_series(1, 20000) i));
SELECT jsonschema_export(s::jsonschema) - '$schema' = s FROM CAST(repeat('{"items": ', 400) || 'true' || repeat('}', 400) AS jsonb) s;

-- Older drafts
SELECT * FROM pg_temp.show('{"properties": {"a": {"type": ["null", {"minimum": 1}], "required": true}, "b": {"type": "any"}},
    "extends": {"disallow": ["array", {"maxItems": 1}]}, "divisibleBy": 2, "dependencies": {"a": "b"}}', 'draft-03');
SELECT * FROM pg_temp.show('{"minimum": 1, "exclusiveMinimum": true, "maximum": 5, "exclusiveMaximum": false,
    "items": [{}], "additionalItems": false, "dependencies": {"a": ["b"], "c": {"maxProperties": 1}}}', 'draft-04');
SELECT * FROM pg_temp.show('{"contains": {"type": "null"}, "maxContains": 1, "unevaluatedItems": {"type": "string"}}', '2019-09');

-- What was inert stays so, and annotations are kept
SELECT * FROM pg_temp.show('{"const": 1, "nullable": true, "prefixItems": [{}], "additionalItems": false, "readOnly": true,
    "examples": 1, "not": {"$ref": "#/definitions/a", "type": "string", "title": "A"}, "definitions": {"a": {"enum": [1]}}}', 'draft-04');
SELECT * FROM pg_temp.show('{"$schema": "https://example.com/meta", "minimum": 1, "properties": {"a": false}}', resources => '{
    "https://example.com/meta": {"$schema": "https://json-schema.org/draft/2020-12/schema", "$vocabulary": {
        "https://json-schema.org/draft/2020-12/vocab/core": true, "https://json-schema.org/draft/2020-12/vocab/applicator": true}}}');
SELECT * FROM pg_temp.show('{"then": false, "maxContains": 1, "x-like": {"$ref": "#"}}');
SELECT * FROM pg_temp.show('{"discriminator": {"propertyName": "kind"},
    "items": {"oneOf": [{}], "discriminator": {"propertyName": "kind"}}}', 'openapi-3.0');

-- OpenAPI
SELECT * FROM pg_temp.show('{"type": "number", "nullable": true, "format": "int32", "minimum": 0, "example": 7}', 'openapi-3.0', '{openapi}');
SELECT * FROM pg_temp.show('{"oneOf": [{"$ref": "#/definitions/Cat"}, {"$ref": "#/definitions/Dog"}], "type": "object",
    "discriminator": {"propertyName": "kind", "mapping": {"cat": "#/definitions/Cat"}},
    "definitions": {"Cat": {"allOf": [{"$ref": "#"}, {"required": ["lives"]}]}, "Dog": {}}}', 'openapi-3.0');
SELECT * FROM pg_temp.show('{"oneOf": [{"$ref": "#/$defs/A"}], "discriminator": {"propertyName": "kind"},
    "unevaluatedProperties": false, "$defs": {"A": {}}}', NULL, '{ajv}');
SELECT * FROM pg_temp.show('{"allOf": [{"type": "string"}], "nullable": true, "required": ["a", "a"]}', 'openapi-3.0', '{lenient}');

-- A discriminator that only annotates is kept while its mapping leads somewhere
SELECT name, jsonschema_export(format('{"oneOf": [{"$ref": "#/$defs/%1$s"}], "$defs": {"%1$s": {}},
    "discriminator": {"propertyName": "kind", "mapping": {"a": "#/$defs/%1$s"}}}', name)::jsonschema) ? 'discriminator'
FROM unnest('{Cat, pets.Cat}'::text[]) name;

-- Keyword sets
SELECT s.* FROM unnest('{
    "{\"typeof\": \"object\", \"range\": [1, 2], \"exclusiveRange\": true, \"length\": 2, \"except\": [1]}",
    "{\"oneRequired\": [\"a\", \"b\"], \"anyRequired\": [\"c\"], \"prohibited\": [\"d\"], \"patternRequired\": [\"^e\"]}",
    "{\"properties\": {\"a\": {}}, \"allRequired\": true, \"deepRequired\": [\"/b/1\"], \"deepProperties\": {\"/c/d\": false}}",
    "{\"select\": 1.0, \"selectCases\": {\"1\": {\"type\": \"null\"}}, \"selectDefault\": false}"}'::jsonb[]) source,
    pg_temp.show(source, NULL, '{ajv,amanda}') s;

-- Patterns are spelt for the "u" flag alone
SELECT p, s.exported ->> 'pattern', backward, forward
FROM unnest(ARRAY['^[\w-.]+\@a{$', '(?i)\Aab?\z', '(?P<n>a|b)(?P=n)', '[[:digit:]\p{Han}]{,2}', '(?m)^a$', '(?s)\Q.\E.']) p,
     pg_temp.show(jsonb_build_object('pattern', p), NULL, '{lenient}') s;
SELECT * FROM pg_temp.show('{"regexp": "/a|b/iy", "patternProperties": {"_": {"minimum": 1}, "\\_": {"maximum": 2}}}', NULL, '{ajv}');
SELECT * FROM pg_temp.show('{"format": "time"}', 'draft-03');

-- What 2020-12 cannot say
SELECT exported FROM pg_temp.show('{"properties": {"a": {"minimum": {"$data": "1/b"}, "const": {"$data": "/b"}}},
    "uniqueItemProperties": ["id"], "regexp": "/(a)\\1/i"}', NULL, '{ajv}');
SELECT * FROM pg_temp.show('{"type": "integer", "format": "hostname"}', 'draft-04');
SELECT exported FROM pg_temp.show('{"contentMediaType": "application/json", "format": "date", "items": {"$ref": "new"}}', 'draft-07',
    resources => '{"new": {"$schema": "https://json-schema.org/draft/2020-12/schema", "format": "uuid"}}');
SELECT jsonb_array_length(jsonschema_export(jsonschema_compile(jsonb_build_object('allOf', jsonb_agg('{"type": "integer"}'::jsonb)), 'draft-04')) -> 'allOf')
FROM generate_series(1, 22);
