-- jsonb_schema_output: the specification's formats.
\pset format unaligned
\pset tuples_only on

-- A line for each unit, indented under its parent.
CREATE FUNCTION pg_temp.units(unit jsonb, indent text = '') RETURNS SETOF text LANGUAGE sql AS $$
    SELECT format('%s%s [%s] [%s]%s', indent, unit->'valid', unit->>'keywordLocation', unit->>'instanceLocation',
                  ' ' || coalesce(unit->>'error', (unit->'annotation')::text))
    UNION ALL
    SELECT pg_temp.units(child, indent || '  ')
    FROM jsonb_array_elements(coalesce(unit->'errors', unit->'annotations')) child
$$;

SELECT jsonb_schema_output('true', '1', 'flag'), jsonb_schema_output('false', '1', 'flag');
SELECT jsonb_schema_output('true', '1');
SELECT jsonb_schema_output('false', '1');
SELECT jsonb_schema_output('{"$id": "urn:a", "$ref": "#/$defs/a b", "$defs": {"a b": {"default": null}}}', '1');
SELECT jsonb_schema_output('true', '1', 'verbose');
SELECT jsonb_schema_output('true', '1', NULL) IS NULL;

-- Errors are complete: every branch, and every route
SELECT pg_temp.units(jsonb_schema_output('{
    "title": "dropped", "minItems": 3,
    "items": {"allOf": [{"$ref": "#/$defs/x"}, {"$ref": "#/$defs/x"}], "anyOf": [{"type": "null"}, {"required": ["y", "z"]}]},
    "$defs": {"x": {"required": ["x"]}}}', '[{"y": 1}, {"x": 1, "y": 1, "z": 1}]', format))
FROM unnest('{basic,detailed}'::text[]) format;

-- Annotations come only from what passes
SELECT pg_temp.units(jsonb_schema_output('{
    "title": "root", "x-unknown": [1], "$comment": "no annotation",
    "properties": {"a": {"prefixItems": [{"title": "first"}], "contains": {"const": 2, "title": "two"}, "unevaluatedItems": true},
                   "b": {"prefixItems": [true], "items": true}, "absent": {"title": "absent"}},
    "patternProperties": {"^p": true, "q$": {"format": "email"}},
    "propertyNames": {"title": "key"},
    "anyOf": [{"type": "null", "title": "fails"}, {"title": "passes"}],
    "if": {"title": "if"}, "then": {"title": "then"}, "else": {"title": "else"},
    "additionalProperties": true}', '{"a": [1, 2, 3], "b": [1], "pq": 1, "z": 1}', format))
FROM unnest('{basic,detailed}'::text[]) format;

DROP FUNCTION pg_temp.units;
