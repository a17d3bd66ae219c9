-- Planner support: the conditions that a schema offers to an index.
CREATE TABLE docs (id int PRIMARY KEY, doc jsonb) WITH (autovacuum_enabled = off);
CREATE INDEX docs_ops ON docs USING gin (doc);

-- The lines of a query's plan that name a scan or an index condition.
CREATE FUNCTION scans(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    line text;
    found text[];
BEGIN
    FOR line IN EXECUTE 'EXPLAIN (COSTS OFF) ' || query LOOP
        found := found || regexp_match(line, '(Seq Scan|Index Scan \w+ \w+|Index Cond: .*)');
    END LOOP;
    RETURN replace(array_to_string(found, ', '), '\"', '"');
END $$;
CREATE FUNCTION filter(schema jsonschema, instance text = 'doc') RETURNS text
    RETURN format('SELECT * FROM docs WHERE jsonb_matches_schema(%L, %s)', schema, instance);
CREATE FUNCTION condition(schema jsonschema) RETURNS text SET enable_seqscan = off
    RETURN coalesce(substring(scans(filter(schema)) FROM 'Index Cond: (.*)'), 'none');
CREATE FUNCTION estimate(query text, field text = 'Plan Rows') RETURNS numeric
LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
    RETURN plan -> 0 -> 'Plan' -> field;
END $$;
\pset format unaligned
\pset tuples_only on
\pset fieldsep ': '

-- What is derived
SELECT name, condition(schema::jsonschema) FROM (VALUES
    ('constant', '{"type": "object", "required": ["a"], "properties": {"a": {"const": 1}}}'),
    ('keys', '{"type": "object", "required": ["a", "b"], "properties": {"a": {"enum": ["x"]}}}'),
    ('nested', '{"type": "object", "required": ["a"], "properties": {"a":
        {"type": "object", "required": ["b"], "properties": {"b": {"const": [1, {"c": null}]}}}}}'),
    ('spread over $ref and allOf', '{"$ref": "#/$defs/o", "$defs": {"o": {"type": "object"}},
        "allOf": [{"required": ["a"]}, {"properties": {"a": {"allOf": [{"const": true}]}}}]}'),
    ('scalar', '{"const": "x"}'),
    ('enum', '{"type": "object", "required": ["a"], "properties": {"a": {"enum": [1, 2]}}}'),
    ('object or null', '{"type": ["object", "null"], "required": ["a"], "properties": {"a": {"const": 1}}}'),
    ('union', '{"type": "object", "required": ["t"], "oneOf": [
        {"properties": {"t": {"const": "a"}}, "required": ["x", "y"]},
        {"properties": {"t": {"const": "b"}}, "required": ["y"]}, {"type": "string"}]}'),
    ('contains', '{"type": "array", "contains": {"const": "x"}}'),
    ('leading items', '{"type": "array", "minItems": 1, "prefixItems": [{"const": 1}, {"const": 2}]}'),
    ('awkward text', '{"type": "object", "required": ["''\"\\", ""], "properties": {"": {"const": "%s\n"}}}')
) AS cases (name, schema);

-- What must not be
SELECT name, condition(schema::jsonschema) FROM (VALUES
    ('no type', '{"required": ["a"], "properties": {"a": {"const": 1}}}'),
    ('not required', '{"type": "object", "properties": {"a": {"const": 1}}}'),
    ('no inner type', '{"type": "object", "required": ["a"], "properties": {"a":
        {"required": ["b"], "properties": {"b": {"const": 1}}}}}'),
    ('object or string', '{"type": ["object", "string"], "required": ["a"]}'),
    ('object or integer', '{"type": ["object", "integer"], "required": ["a"]}'),
    ('beside a draft-07 $ref', '{"$schema": "http://json-schema.org/draft-07/schema#",
        "$ref": "#/definitions/any", "definitions": {"any": {}}, "type": "object", "required": ["a"]}'),
    ('open arm', '{"anyOf": [{"const": 1}, {"type": "string"}]}'),
    ('negated', '{"not": {"const": 1}}'),
    ('conditional', '{"type": "object", "if": {"required": ["a"]}, "then": {"required": ["b"]},
        "dependentRequired": {"c": ["d"]}}'),
    ('minContains 0', '{"type": "array", "contains": {"const": 1}, "minContains": 0}'),
    ('items of an empty array', '{"type": "array", "items": {"const": 1}, "minProperties": 1}'),
    ('nothing to look up', '{"enum": [1, {"a": []}]}'),
    ('too many values', '{"enum": [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17]}'),
    ('too long', '{"const": 1e5000}'),
    ('false', 'false')
) AS cases (name, schema);

SELECT name, condition(jsonschema_compile(schema::jsonb, keywords => '{ajv}')) FROM (VALUES
    ('nullable', '{"type": "object", "nullable": true, "required": ["a"]}'),
    ('$data', '{"type": "object", "required": ["a"], "properties": {"a": {"const": {"$data": "1/b"}}}}'),
    ('required by $data', '{"type": "object", "required": {"$data": "0/keys"}}'),
    ('some of the keys', '{"type": "object", "anyRequired": ["a", "b"], "prohibited": ["c"]}'),
    ('discriminator', '{"type": "object", "discriminator": {"propertyName": "t"}, "oneOf": [
        {"required": ["t"], "properties": {"t": {"const": "a"}}},
        {"required": ["t"], "properties": {"t": {"const": "b"}}}]}')
) AS cases (name, schema);

-- Endless and doubling references do not hide the constant beside them.
SELECT condition('{"type": "object", "required": ["a", "b", "tag"], "properties": {
    "a": {"$ref": "#/$defs/tree"}, "b": true, "tag": {"const": 1}},
    "$defs": {"tree": {"type": "object", "required": ["l", "r"],
        "properties": {"l": {"$ref": "#/$defs/tree"}, "r": {"$ref": "#/$defs/tree"}}}}}');
SELECT applicator, condition(jsonb_build_object(
    '$ref', '#/$defs/0', 'type', 'object', 'required', '["tag"]'::jsonb,
    'properties', '{"tag": {"const": 1}}'::jsonb,
    '$defs', '{"60": {"required": ["deep"]}}' || jsonb_object_agg(n, jsonb_build_object(applicator,
        format('[{"$ref": "#/$defs/%1$s"}, {"$ref": "#/$defs/%1$s"}]', n + 1)::jsonb))))
FROM generate_series(0, 59) AS n, unnest('{allOf, anyOf}'::text[]) AS applicator
GROUP BY applicator ORDER BY applicator;

-- A wrong schema is refused when a row reaches it, and no sooner.
SELECT count(*) FROM docs WHERE jsonb_matches_schema('{"type": 1}'::jsonb, doc);
SELECT count(*) FROM docs WHERE jsonb_matches_schema('{"$ref": "nowhere"}'::json, doc);
SELECT count(*) FROM docs WHERE jsonb_matches_schema(
    (repeat('{"not":', 3000) || '{}' || repeat('}', 3000))::jsonb, doc);

INSERT INTO docs
SELECT n, jsonb_build_object('id', n, 'quarter', n % 4, 'kind', CASE n % 1000 WHEN 0 THEN 'rare' ELSE 'common' END)
       || CASE n % 500 WHEN 0 THEN '{"note": {"n": 1.0}}'::jsonb ELSE '{}' END
FROM generate_series(1, 20000) AS n;
VACUUM ANALYZE docs;

SELECT count(*) FROM docs WHERE jsonb_matches_schema('{"type": 1}'::jsonb, doc);
SELECT count(*) FROM docs WHERE jsonb_matches_schema(NULL::jsonschema, doc);

-- With default settings, only a selective schema uses the index.
\set rare '{"type": "object", "required": ["kind"], "properties": {"kind": {"const": "rare"}}}'
\set noted '{"type": "object", "required": ["note"]}'
SELECT name, round(estimate(filter(schema::jsonschema)) / 20000, 1), scans(filter(schema::jsonschema))
FROM (VALUES
    ('rare', :'rare'),
    ('rare key', :'noted'),
    ('rare, beside what all rows have', '{"type": "object", "required": ["id", "kind", "note", "quarter"],
        "properties": {"kind": {"const": "rare"}, "quarter": {"enum": [0, 1, 2, 3]}}}'),
    ('common', replace(:'rare', 'rare', 'common')),
    ('common key', '{"type": "object", "required": ["id"]}'),
    ('every quarter', '{"type": "object", "required": ["quarter"], "properties": {"quarter": {"enum": [0, 1, 2, 3]}}}'),
    ('every branch', '{"type": "object", "required": ["quarter"], "anyOf": [
        {"properties": {"quarter": {"enum": [0, 1]}}}, {"properties": {"quarter": {"enum": [2, 3]}}}]}'),
    ('nothing derived', '{"minProperties": 4}'),
    ('true', 'true'),
    ('false', 'false')
) AS cases (name, schema);

-- The cost follows the schema's size.
SELECT estimate(filter('{"minimum": 1}'), 'Total Cost') * 2 < estimate(filter(jsonb_build_object(
    'properties', jsonb_object_agg(n, '{"minimum": 1}'::jsonb))), 'Total Cost')
FROM generate_series(1, 100) AS n;

-- Each form of schema, named arguments, the alias, and a parameter
SELECT form, scans(format('SELECT * FROM docs WHERE jsonb_matches_schema(instance => doc, schema => %L::%s)', :'rare', form))
FROM unnest('{jsonschema, jsonb, json}'::text[]) AS form;
SELECT scans(format('SELECT * FROM docs WHERE jsonb_matches_compiled_schema(%L, doc)', :'rare'));
PREPARE find (jsonschema) AS SELECT count(*) FROM docs WHERE jsonb_matches_schema($1, doc);
SELECT scans(format('EXECUTE find (%L)', :'rare'));
EXECUTE find (:'rare');
SET plan_cache_mode = force_generic_plan;
EXECUTE find (:'noted');
RESET plan_cache_mode;
DEALLOCATE find;

-- Not under NOT, not for a column of schemas, and not beside a unique key
SELECT scans(format('SELECT * FROM docs WHERE NOT jsonb_matches_schema(%L, doc)', :'rare'));
SELECT scans($$SELECT * FROM docs WHERE jsonb_matches_schema(doc, '{"const": 1}'::jsonb)$$);
SELECT scans(filter(:'rare') || ' AND id = 1000');

-- Planning leaves no schema pinned, so the cache can still evict them.
SELECT count(scans(filter(jsonb_build_object('const', n)))) FROM generate_series(1, 1200) AS n;
SELECT count(*) < 1100 FROM pg_backend_memory_contexts WHERE name = 'jsonschema program';

-- Operators planted in the search_path are not picked up.
CREATE SCHEMA planted;
CREATE FUNCTION planted.never(jsonb, jsonb) RETURNS boolean RETURN false;
CREATE FUNCTION planted.never(jsonb, text[]) RETURNS boolean RETURN false;
CREATE OPERATOR planted.@> (FUNCTION = planted.never, LEFTARG = jsonb, RIGHTARG = jsonb);
CREATE OPERATOR planted.?& (FUNCTION = planted.never, LEFTARG = jsonb, RIGHTARG = text[]);
SET search_path = planted, pg_catalog, public;
SELECT scans(filter(:'rare')), count(*) FROM docs WHERE jsonb_matches_schema(:'rare', doc);
SELECT scans(filter(:'noted')), count(*) FROM docs WHERE jsonb_matches_schema(:'noted', doc);
RESET search_path;
SET client_min_messages = warning;
DROP SCHEMA planted CASCADE;

-- jsonb_path_ops has no ?&.
DROP INDEX docs_ops;
CREATE INDEX docs_path_ops ON docs USING gin (doc jsonb_path_ops);
SELECT condition(:'rare'), condition(:'noted');
DROP INDEX docs_path_ops;

-- An index on an expression; 1 finds 1.0.
\set one '{"type": "object", "required": ["n"], "properties": {"n": {"const": 1}}}'
CREATE INDEX docs_note ON docs USING gin ((doc -> 'note') jsonb_path_ops);
ANALYZE docs;
SELECT scans(filter(:'one', $$doc -> 'note'$$)), count(*)
FROM docs WHERE jsonb_matches_schema(:'one', doc -> 'note');
DROP INDEX docs_note;

-- A partial index serves only the queries that imply its predicate.
CREATE INDEX docs_early ON docs USING gin (doc) WHERE id <= 15000;
SELECT scans(filter(:'rare'));
SELECT scans(filter(:'rare') || ' AND id <= 15000');
DROP INDEX docs_early;
CREATE INDEX docs_rare ON docs (id) WHERE jsonb_matches_schema(:'rare', doc);
SELECT scans(filter(:'rare')) ~ 'docs_rare';
DROP INDEX docs_rare;

-- Each partition's own index is used, and a domain is seen through.
CREATE DOMAIN document AS jsonb;
CREATE TABLE parts (id int, doc document) PARTITION BY RANGE (id);
CREATE TABLE part_1 PARTITION OF parts FOR VALUES FROM (MINVALUE) TO (10000);
CREATE TABLE part_2 PARTITION OF parts DEFAULT;
INSERT INTO parts SELECT * FROM docs;
CREATE INDEX ON part_1 USING gin (doc);
ANALYZE parts;
SELECT scans(format('SELECT * FROM parts WHERE jsonb_matches_schema(%L, doc)', :'rare')), count(*)
FROM parts WHERE jsonb_matches_schema(:'rare', doc);
DROP TABLE parts;
DROP DOMAIN document;

-- Other access methods are offered nothing.
CREATE INDEX ON docs (doc);
CREATE INDEX ON docs USING hash (doc);
SELECT condition('{"const": 1}');

DROP FUNCTION condition, estimate, filter, scans;
DROP TABLE docs;
