-- The functions that pg_jsonschema has, called as its users call them.
\pset format unaligned
\pset tuples_only on

SELECT json_matches_compiled_schema('{"type": "object"}'::json::jsonschema, '{}'),
       json_matches_compiled_schema(schema => jsonschema_from_json('{"type": "object"}'), instance => '1'),
       jsonb_matches_compiled_schema('{"type": "object"}'::jsonschema, '{}'),
       jsonb_matches_compiled_schema(schema => jsonschema_from_jsonb('{"type": "object"}'), instance => '1');

SELECT jsonb_validation_errors_compiled('{"required": ["a"], "properties": {"b": {"maximum": 1}}}', '{"b": 2}');
SELECT json_validation_errors_compiled(schema => '{"maxLength": 1}', instance => '"ab"');
SELECT jsonschema_validation_errors(schema => '{"maxLength": 1}', instance => '"ab"');
SELECT jsonb_validation_errors_compiled('true', '1'), json_validation_errors_compiled('true', '1'),
       jsonschema_validation_errors('true', '1'), jsonschema_validation_errors('true', NULL) IS NULL;
SELECT cardinality(jsonb_validation_errors_compiled('{"items": false}', jsonb_agg(i))) FROM generate_series(1, 500) i;

-- A wrong schema is a message, row after row
SELECT jsonschema_validation_errors(schema, '1')
FROM (VALUES ('{"minimum": "1"}'::json), ('{"minimum": 2}'), ('{"$ref": "#/none"}'), ('[]'), ('{"minimum": "1"}'), ('{}')) s (schema);
SELECT jsonschema_validation_errors('{"minimum": "1"}', to_json(i)) FROM generate_series(1, 2) i;

-- A document that PostgreSQL cannot hold is still an error
\set VERBOSITY sqlstate
SELECT jsonschema_validation_errors('true', '"\u0000"');
