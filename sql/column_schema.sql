-- jsonschema_of, and audits that take no schema.
\pset format unaligned
\pset tuples_only on
\set VERBOSITY terse
SET client_min_messages = error;
CREATE SCHEMA own;
SET search_path = own, public;

-- A guard, in place or pinned, valid or not
CREATE TABLE t (id int PRIMARY KEY, kind text, doc jsonb);
INSERT INTO t VALUES (1, 'a', '{"a": 1}'), (2, 'b', '{"a": 1}'), (3, 'c', '{}'), (4, NULL, '{}'),
    (5, 'c', NULL), (6, 'a', '[]');
SELECT jsonschema_of('t', 'doc');
SELECT * FROM jsonschema_audit('t', 'doc');
SELECT jsonschema_of(NULL, 'doc');
SELECT jsonschema_of('t', 'kind');
SELECT jsonschema_enforce('t', 'doc', '{"type": "object"}', validate => false);
SELECT jsonschema_of('t', 'doc'), jsonschema_of('t', 'doc', 'a');
SELECT * FROM jsonschema_audit('t', 'doc');

-- With a map too, and then with the map alone
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"a": {"minItems": 1}, "b": {"required": ["b"]}}', validate => false);
SELECT id, jsonschema_of('t', 'doc', kind) FROM t;
SELECT * FROM jsonschema_audit('t', 'doc');
ALTER TABLE t DROP CONSTRAINT t_doc_jsonschema;
SELECT jsonschema_of('t', 'doc');
SELECT * FROM jsonschema_audit_summary('t', 'doc');

-- The caller's privileges and row security
CREATE ROLE regress_own_reader;
GRANT USAGE ON SCHEMA own TO regress_own_reader;
GRANT SELECT (id, doc) ON t TO regress_own_reader;
ALTER TABLE t ENABLE ROW LEVEL SECURITY;
CREATE POLICY p ON t USING (id < 3);
SET ROLE regress_own_reader;
SELECT jsonschema_of('t', 'doc', 'b');
SELECT * FROM jsonschema_audit('t', 'doc');
RESET ROLE;
GRANT SELECT (kind) ON t TO regress_own_reader;
SET ROLE regress_own_reader;
SELECT * FROM jsonschema_audit('t', 'doc');
RESET ROLE;

-- Enum and integer tags, and json
CREATE TYPE mood AS ENUM ('up', 'down');
CREATE TABLE tagged (id int PRIMARY KEY, m mood, doc json, other jsonb);
INSERT INTO tagged VALUES (1, 'up', '1', '1'), (2, 'down', '1', '1'), (3, 'up', '"\u0000"', NULL);
SELECT jsonschema_enforce_by('tagged', 'doc', 'm', '{"up": {"minimum": 2}, "down": true}', validate => false);
SELECT jsonschema_enforce_by('tagged', 'other', 'id', '{"01": true}', '{"maximum": 0}', validate => false);
ALTER TYPE mood RENAME VALUE 'up' TO 'high';
SELECT jsonschema_of('tagged', c, tag) FROM (VALUES ('doc'::name, 'high'), ('other', '1'), ('doc', 'up')) v (c, tag);
SELECT row_key, keyword FROM jsonschema_audit('tagged', 'doc');
SELECT row_key, keyword FROM jsonschema_audit('tagged', 'other');

-- A partition's own guard is for its rows alone.
CREATE TABLE parted (id int PRIMARY KEY, doc jsonb) PARTITION BY LIST (id);
CREATE TABLE part1 PARTITION OF parted FOR VALUES IN (1, 3);
CREATE TABLE part2 PARTITION OF parted DEFAULT;
INSERT INTO parted VALUES (1, '1'), (2, '1'), (3, '9'), (4, '9');
SELECT jsonschema_enforce('part1', 'doc', '{"minimum": 5}', validate => false);
SELECT row_key, keyword FROM jsonschema_audit('parted', 'doc');
SELECT jsonschema_enforce('parted', 'doc', '{"maximum": 7}', validate => false);
SELECT row_key, keyword FROM jsonschema_audit('parted', 'doc') ORDER BY 1;
SELECT jsonschema_of('part1', 'doc'), jsonschema_of('part2', 'doc');

-- Constraints written by hand count if they are about the whole column, in every row.
SELECT jsonschema_register('mine', '{"const": "registered"}');
SELECT jsonschema_pin('{"const": "pinned"}', 'pinned');
CREATE DOMAIN inner_domain AS jsonb CHECK (jsonb_matches_schema('{"const": "domain"}', VALUE));
CREATE DOMAIN outer_domain AS inner_domain;
CREATE FUNCTION is_wrapped(doc jsonb) RETURNS boolean RETURN jsonb_matches_schema('{"const": "wrapped"}', doc);
CREATE TABLE hand (
    a outer_domain,
    b json CHECK (b IS NULL OR json_matches_schema('{"const": "json"}'::json, b)),
    c jsonb CHECK (c <> '1' AND jsonb_assert_schema(pinned(), c)),
    d jsonb CHECK (is_wrapped(d)),
    e jsonb CHECK (jsonb_matches_schema(instance => e, schema => jsonschema_compile('{"const": "compiled"}'))),
    f jsonb CHECK (jsonb_matches_schema(jsonschema_get('mine'), f)),
    part jsonb CHECK (jsonb_matches_schema('{}', part -> 'a')),
    negated jsonb CHECK (NOT jsonb_matches_schema('{}', negated)),
    sometimes jsonb CHECK (a IS NULL OR jsonb_matches_schema('{}', sometimes)),
    switched jsonb CHECK (jsonb_matches_schema(CASE WHEN current_user = 'x' THEN '{}'::jsonb END, switched)),
    warned jsonb CHECK (jsonb_warn_schema('{}', warned)),
    twice inner_domain CHECK (jsonb_matches_schema('{}', twice)));
SELECT format('SELECT jsonschema_of(''hand'', %L)::jsonb', attname)
FROM pg_attribute WHERE attrelid = 'hand'::regclass AND attnum > 0 ORDER BY attnum \gexec

-- One call site sees the table change within a transaction.
CREATE FUNCTION current_schema_text() RETURNS text LANGUAGE plpgsql AS $$
BEGIN RETURN jsonschema_of('part2', 'doc'); END $$;
BEGIN;
SELECT current_schema_text();
SAVEPOINT before;
SELECT jsonschema_pin('{"maximum": 99}', 'wide');
SELECT jsonschema_enforce('parted', 'doc', '{"maximum": 99}');
SELECT current_schema_text();
ROLLBACK TO before;
SELECT current_schema_text();
ALTER TABLE parted RENAME doc TO renamed;
SELECT current_schema_text();
ROLLBACK;

DROP SCHEMA own CASCADE;
DROP ROLE regress_own_reader;
SELECT jsonschema_drop('mine');
