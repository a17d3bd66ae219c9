-- "errorMessage", beyond what test/reports compares with ajv-errors.
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION pg_temp.ajv(schema jsonb, dialect text = NULL) RETURNS jsonschema
LANGUAGE sql AS $$ SELECT jsonschema_compile(schema, dialect, true, '{ajv}') $$;

-- It takes the ajv set, and changes only the message
\set zip '{"properties": {"zip": {"pattern": "^[0-9]{5}$", "errorMessage": "${0#} takes five digits,\\nnot ${0} or ${/zip}"}}}'
SELECT * FROM jsonb_schema_errors(:'zip', '{"zip": "secret"}');
SELECT * FROM jsonb_schema_errors(pg_temp.ajv(:'zip'), '{"zip": "secret"}');

-- A constraint's error has no value, and one line for a cause
SELECT jsonb_assert_schema(pg_temp.ajv(:'zip'), '{"zip": "secret"}');
SELECT jsonb_assert_schema(pg_temp.ajv('{"anyOf": [{"minLength": 9, "errorMessage": "${0} is short"}, {"pattern": "^x"}]}'), '"secret"');
SELECT jsonb_assert_schema(pg_temp.ajv('{"contains": {"const": 1, "errorMessage": "${0} is not 1"}}'), '["secret"]');
SELECT jsonb_assert_schema(pg_temp.ajv('{"minLength": 9, "pattern": "^x", "errorMessage": "100% %s wrong"}'), '"secret"');
SELECT jsonb_assert_schema(pg_temp.ajv('{"format": "date", "pattern": "^2", "errorMessage": {"pattern": "a date from 2000 on"}}'), '"secret"');

-- It reaches through a reference, in any draft, and the nearest wins
SELECT instance_location, error FROM jsonb_schema_errors(pg_temp.ajv('{
    "properties": {"a": {"$ref": "#/definitions/n", "errorMessage": "outer"}, "b": {"$ref": "#/definitions/m", "errorMessage": "outer"}},
    "definitions": {"n": {"type": "null"}, "m": {"type": "null", "errorMessage": "inner"}}}', 'draft-07'), '{"a": 1, "b": 1}');

-- Keywords that ajv-errors does not know by property, or at all
SELECT error FROM jsonb_schema_errors(pg_temp.ajv('{"dependentRequired": {"a": ["b"]}, "deepProperties": {"/a/b": {"type": "null"}},
    "errorMessage": {"dependentRequired": {"a": "a needs b"}, "properties": {"a": "in a"}}}'), '{"a": {"b": 1}}');
SELECT error FROM jsonb_schema_errors(pg_temp.ajv('{"contains": true, "minContains": 2, "errorMessage": {"contains": "two"}}'), '[1]');

-- What is no pointer stays as it is
SELECT error FROM jsonb_schema_errors(pg_temp.ajv('{"type": "null", "errorMessage": "${} ${x} ${/none} ${9} ${0#} ${0/length} ${0"}'), '[1]');

-- A wrong shape is passed over, and is still an annotation
SELECT shape, error
FROM jsonb_array_elements('[1, null, "", [], {"required": 1}, {"required": {"a": []}}, {"_": {}}, {"properties": "x", "items": "x"}]') shape,
     jsonb_schema_errors(pg_temp.ajv(jsonb_build_object('required', '["a"]'::jsonb, 'errorMessage', shape)), '{}');
SELECT jsonb_schema_output(pg_temp.ajv('{"errorMessage": 1}'), '1') #> '{annotations,0,annotation}';

-- Lint says when one in ajv-errors' own form is idle
SELECT * FROM jsonschema_lint('{"errorMessage": {"type": "x"}, "items": {"errorMessage": "x"}}');
SELECT count(*) FROM jsonschema_lint(pg_temp.ajv('{"errorMessage": {"type": "x"}}'));

-- Which name a $data list holds is a value, so a constraint's error does not go by it
\set needs '{"required": {"$data": "0/needs"}, "errorMessage": {"required": {"biopsy": "give the biopsy"}}}'
SELECT error FROM jsonb_schema_errors(pg_temp.ajv(:'needs'), '{"needs": ["biopsy"]}');
SELECT jsonb_assert_schema(pg_temp.ajv(:'needs'), '{"needs": ["biopsy"]}');

-- A summary tells missing properties apart, though their message is the same
CREATE TEMP TABLE forms AS SELECT '{}'::jsonb AS doc;
SELECT keyword, example_error FROM jsonschema_audit_summary('forms', 'doc', pg_temp.ajv('{
    "required": ["a", "b", "c"], "patternRequired": ["^x", "^y"],
    "errorMessage": {"required": {"c": "give \"c\""}, "_": "Pflichtfeld"}}'));
DROP TABLE forms;

DROP FUNCTION pg_temp.ajv;
