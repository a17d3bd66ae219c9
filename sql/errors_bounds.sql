-- Reports stay bounded, whatever the schema and the document.
\pset format unaligned
\pset tuples_only on
SET statement_timeout = '60s';

-- Each of 60 levels refers twice to the next.
CREATE FUNCTION pg_temp.doubling(keyword text, leaf jsonb) RETURNS jsonschema LANGUAGE sql AS $$
    SELECT jsonb_build_object('$ref', '#/$defs/0', '$defs',
               jsonb_object_agg(i, jsonb_build_object(keyword, jsonb_build_array(next, next))) || jsonb_build_object(60, leaf))::jsonschema
    FROM generate_series(0, 59) i, jsonb_build_object('$ref', '#/$defs/' || i + 1) next
$$;
SELECT keyword, instance_location, error
FROM unnest('{allOf,anyOf,oneOf}'::text[]) AS applicators (applicator),
     jsonb_schema_errors(pg_temp.doubling(applicator, '{"items": {"type": "string"}}'), '[1]', NULL);
SELECT jsonb_schema_output(pg_temp.doubling(applicator, '{"type": "string"}'), '"a"')->'valid'
FROM unnest('{allOf,anyOf}'::text[]) applicator;

-- Complete output would have 2^60 units
SELECT jsonb_schema_output(pg_temp.doubling('allOf', '{"type": "string"}'), '1');
\echo :LAST_ERROR_SQLSTATE
SELECT jsonb_schema_output(pg_temp.doubling('anyOf', '{"title": "a"}'), '1', 'detailed');

-- Unions within unions, whose branches recurse into the same child
SELECT length(instance_location), error
FROM jsonb_schema_errors('{"anyOf": [{"type": "array", "items": {"$ref": "#"}},
                                     {"type": "array", "prefixItems": [{"$ref": "#"}]}, {"type": "null"}]}',
                         (repeat('[', 300) || '1' || repeat(']', 300))::jsonb, NULL);

-- A long array
CREATE TEMP TABLE long_array AS SELECT jsonb_agg(i) AS items FROM generate_series(1, 200000) i;
SELECT count(*) FROM long_array, jsonb_schema_errors('{"items": {"type": "string"}}', items);
SELECT instance_location FROM long_array, jsonb_schema_errors('{"items": {"anyOf": [{"type": "null"}, {"maximum": 199999}]}}', items);

-- No max_errors still has a limit
SELECT count(*)
FROM long_array, jsonb_schema_errors('{"additionalProperties": {"items": false}}', jsonb_build_object(repeat('k', 100000), items), NULL);
\echo :LAST_ERROR_SQLSTATE

-- A tie compares causes without writing out their keys, which here would pass the limit on output
CREATE FUNCTION pg_temp.tied(branch jsonb, keyword text) RETURNS jsonb LANGUAGE sql
RETURN (SELECT jsonb_build_object('anyOf', jsonb_agg(branch || jsonb_build_object(keyword, 100 + i))) FROM generate_series(1, 16) i);
SELECT keyword, left(error, 60)
FROM jsonb_schema_errors(pg_temp.tied('{"additionalProperties": {"type": "string"}}', 'minProperties'),
                         jsonb_build_object(repeat(chr(1), 6000000), 1));

-- Lists are the same if they have the same values, however far in they differ
SELECT last, keyword, left(error, 30)
FROM (SELECT jsonb_agg(i) AS codes FROM generate_series(1, 1000) i) list, unnest('{1001, 1002}'::int[]) last,
     jsonb_schema_errors(jsonb_build_object('anyOf', jsonb_build_array(
         jsonb_build_object('items', jsonb_build_object('enum', codes || '1001')),
         jsonb_build_object('items', jsonb_build_object('enum', to_jsonb(last) || codes)))), '[0, -1]');

-- Ties within a tie are looked into only while the causes kept are few or shallow
SELECT depth, count(*) FILTER (WHERE keyword = 'anyOf' AND instance_location <> '') = 12 AS has_every_inner_tie
FROM (SELECT jsonb_object_agg('d' || i, jsonb_build_object('items', jsonb_build_object('$ref', '#/$defs/d' || i), 'minimum', 100 + i)) ||
             jsonb_build_object('any', jsonb_build_object('anyOf', jsonb_agg(jsonb_build_object('$ref', '#/$defs/d' || i)))) AS defs
      FROM generate_series(1, 16) i) parts,
     unnest('{1, 100}'::int[]) depth,
     LATERAL (SELECT to_jsonb(array_fill((repeat('[', depth) || '1,1,1,1,1,1,1,1,1,1' || repeat(']', depth))::jsonb, '{12}')) AS doc) docs,
     jsonb_schema_errors(jsonb_build_object('$defs', defs) ||
                         '{"anyOf": [{"items": {"$ref": "#/$defs/any"}, "minItems": 98}, {"items": {"$ref": "#/$defs/any"}, "minItems": 99}]}', doc)
GROUP BY depth ORDER BY depth;

-- A limit that only the search for causes reaches takes nothing from the verdict
SELECT * FROM jsonb_schema_errors('{"minLength": 99, "pattern": "^(a+)+\\1b$"}', to_jsonb(repeat('a', 60) || 'cb'));
SELECT jsonb_assert_schema('{"pattern": "^(a+)+\\1b$", "not": {"type": "string"}}', to_jsonb(repeat('a', 60) || 'cb'));
\echo :LAST_ERROR_SQLSTATE

-- That holds wherever the stack runs out, so try every depth
CREATE TEMP TABLE deep (depth int PRIMARY KEY, doc jsonb);
INSERT INTO deep SELECT i, (repeat('[', i) || '1' || repeat(']', i))::jsonb FROM generate_series(1, 120) i;
\set lists '{"type": "array", "items": {"allOf": [{"anyOf": [{"$ref": "#"}, {"type": "null"}]}]}}'
SET max_stack_depth = '100kB';
SELECT count(DISTINCT depth), bool_or(keyword = 'type') AS some_explained, bool_or(keyword = '') AS some_not
FROM deep, jsonb_schema_errors(:'lists', doc);
SELECT count(DISTINCT row_key) FROM jsonschema_audit('deep', 'doc', :'lists', NULL);
SELECT sum(nrows) FROM jsonschema_audit_summary('deep', 'doc', :'lists') AS groups (path, keyword, location, nrows);
SELECT jsonb_assert_schema(:'lists', doc) FROM deep WHERE depth = 120;
\echo :LAST_ERROR_SQLSTATE
RESET max_stack_depth;

DROP TABLE long_array, deep;
DROP FUNCTION pg_temp.doubling, pg_temp.tied;
