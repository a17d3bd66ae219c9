-- Wrong schemas: the SQLSTATE, the location, and what was expected
\pset format unaligned
\pset tuples_only on
CREATE FUNCTION pg_temp.refusal(schema text, dialect text = NULL, keywords text[] = '{}') RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    PERFORM jsonschema_compile(schema, dialect, keywords => keywords);
    RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN concat_ws(E'\n      ', SQLSTATE || ' ' || SQLERRM, nullif(hint, ''));
END $$;
CREATE TEMP TABLE wrong (n serial, dialect text, schema text);
COPY wrong (dialect, schema) FROM stdin (FORMAT csv, DELIMITER '|', QUOTE '`');
|1
|null
|[{}]
|{"properties": {"a/b": {"items": {"not": "string"}}}}
|{"properties": []}
|{"$defs": {"a": null}}
|{"allOf": []}
|{"anyOf": {}}
|{"oneOf": [{}, 1]}
|{"items": 1}
|{"prefixItems": [{}], "items": [{}]}
|{"additionalProperties": "false"}
|{"type": "text"}
|{"type": "String"}
|{"type": "function"}
|{"type": "any"}
|{"type": []}
|{"type": ["null", "null"]}
|{"type": ["string", null]}
|{"type": {"type": "string"}}
|{"enum": "a"}
|{"minimum": "5"}
|{"minimum": {"$data": "1/a"}}
|{"exclusiveMinimum": true}
|{"multipleOf": 0}
|{"minLength": -1}
|{"maxItems": 1.5}
|{"uniqueItems": 1}
|{"pattern": 1}
|{"pattern": "a("}
|{"patternProperties": {"[b-a]": {}}}
|{"format": null}
|{"required": "a"}
|{"required": ["a", 1]}
|{"required": ["a", "a"]}
|{"dependentRequired": {"a": "b"}}
|{"dependencies": {"a": "b"}}
|{"dependencies": {"a": 1}}
|{"title": 1}
|{"examples": {}}
|{"$vocabulary": {"urn:a": 1}}
|{"$schema": 7}
|{"$schema": "http://json-schema.org/draft-05/schema#"}
|{"$id": 1}
|{"$id": "#a"}
|{"$anchor": "1a"}
|{"$ref": 1}
|{"$ref": "#/$defs/a"}
|{"$ref": "#a"}
|{"$ref": "http://x.test/a"}
|{"$ref": "#/title", "title": "t"}
|{"$ref": "#"}
|{"$defs": {"a": {"not": {"$ref": "#/$defs/b"}}, "b": {"anyOf": [{"$ref": "#/$defs/a"}]}}, "items": {"$ref": "#/$defs/a"}}
|{"$defs": {"a": {"$id": "urn:a"}, "b": {"$id": "urn:a", "type": "null"}}}
|{"$defs": {"a": {"$anchor": "x"}, "b": {"$anchor": "x", "type": "null"}}}
2020-12|{"items": [{}]}
2020-12|{"properties": {"a": {"required": true}}}
2020-12|{"minimum": 1, "exclusiveMinimum": true}
2019-09|{"$recursiveAnchor": "a"}
draft-04|true
draft-04|{"not": true}
draft-04|{"exclusiveMaximum": 1}
draft-04|{"required": []}
draft-04|{"enum": [1, 1.0]}
draft-04|{"maxLength": 1.0}
draft-03|{"required": ["a"]}
draft-03|{"type": "Integer"}
draft-03|{"disallow": [1]}
draft-03|{"extends": "a"}
draft-03|{"divisibleBy": -1}
draft-7|{}
\.
SELECT concat_ws(' ', dialect, schema) || E'\n    ' || pg_temp.refusal(schema, dialect) FROM wrong ORDER BY n;

-- jsonschema_is_valid() agrees, except that it does not follow outside references
SET client_min_messages = warning;
SELECT schema FROM wrong WHERE dialect IS NULL
    AND (jsonschema_is_valid(schema) OR jsonschema_is_valid(schema::json) OR jsonschema_is_valid(schema::jsonb));
RESET client_min_messages;
SELECT jsonschema_is_valid('{"type": "object"}'), jsonschema_is_valid('false'::json), jsonschema_is_valid(NULL) IS NULL;
SELECT jsonschema_is_valid('{"type": "Object"}');
SELECT jsonschema_is_valid('{"type": "object",}');

-- The extra sets
TRUNCATE wrong;
COPY wrong (schema) FROM stdin (FORMAT csv, DELIMITER '|', QUOTE '`');
{"minimum": {"$data": "a"}}
{"minimum": {"$data": "/a", "b": 1}}
{"minContains": {"$data": "/a"}}
{"nullable": "true"}
{"typeof": "array"}
{"instanceof": "array"}
{"range": [1]}
{"range": [2, 1]}
{"exclusiveRange": [1, 1]}
{"exclusiveRange": true}
{"regexp": "a"}
{"regexp": "/a/x"}
{"regexp": {"pattern": "a", "flag": "i"}}
{"regexp": "/(/"}
{"prohibited": [1]}
{"allRequired": true}
{"patternRequired": ["*"]}
{"deepRequired": ["a"]}
{"deepProperties": {"a": {}}}
{"select": [], "selectCases": {}}
{"select": 1}
{"selectDefault": {}}
{"discriminator": {}}
{"discriminator": {"propertyName": "k", "mapping": []}}
{"discriminator": {"propertyName": "k", "mapping": {"a": 1}}}
{"discriminator": {"propertyName": "k"}, "oneOf": [{}]}
{"discriminator": {"propertyName": "k"}, "oneOf": [{"properties": {"k": {"const": "a"}}}, {"properties": {"k": {"enum": ["a"]}}}]}
{"transform": "trim"}
{"transform": ["strip"]}
{"transform": ["toEnumCase"]}
{"transform": ["toEnumCase"], "enum": {"$data": "/a"}}
{"dynamicDefaults": {"a": "uuid"}}
{"dynamicDefaults": {"a": {"func": "seq", "args": 1}}}
{"dynamicDefaults": {"a": {"func": "seq", "name": 1}}}
{"dynamicDefaults": {"a": {"func": "randomint", "args": {"max": 0}}}}
{"length": -1}
{"except": "a"}
\.
SELECT schema || E'\n    ' || pg_temp.refusal(schema, keywords => '{ajv, amanda}') FROM wrong ORDER BY n;
SELECT pg_temp.refusal('{}', keywords => '{Ajv}');

-- Schema text as people save it: these are all one schema
SELECT DISTINCT saved::jsonschema::text, jsonschema_compile(saved)::text, jsonschema_is_valid(saved)
FROM unnest(ARRAY[
    '{"type": "null"}',
    E'\r\n\r\n{\r\n\t"type": "null"\r\n}\r\n\r\n',
    convert_from('\xEFBBBF', getdatabaseencoding()) || E'{"type": "null"}\n']) saved;

-- ... and these each get their cause, but not for what is inside a string
SELECT pg_temp.refusal(saved) FROM unnest(ARRAY[
    E'\n{\n// a comment\n"type": "null"}', '/* a comment */ {}', E'# a comment\n{}',
    E'{"enum": [1,\r\n]}', '{"type": "null", }', '{''type'': ''null''}', '{type: "null"}', '{"pattern": /^a$/}',
    '{"uniqueItems": True}', '{"pattern": "^\d+$"}', to_json('{"type": "null"}'::text)::text,
    '', E' \r\n', '{"type": "null"', '{} {}', E'type: object\nrequired: [a]', '{"const": "\u0000"}',
    E'```json\n{}\n```', convert_from('\x7BE2809C61E2809D3A317D', getdatabaseencoding()),
    '{"const": "ends in \\",}', '{"const": "never ends, # \\\"}',
    '{"const": "// /* # '' ,} \" ,] \\d"}']) saved;
