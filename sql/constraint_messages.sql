-- The warnings about constraints, and the names in their errors.
\pset format unaligned
\pset tuples_only on
CREATE SCHEMA advised;
SET search_path = advised, public;
SELECT jsonschema_register('advised', '{"required": ["a"]}'), jsonschema_register('advised', '{"required": ["b"]}');

-- An error names its constraint, in each form, on partitions, and after a rename.
CREATE FUNCTION blamed(command text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    name text;
BEGIN
    EXECUTE command;
    RETURN 'no error';
EXCEPTION WHEN check_violation THEN
    GET STACKED DIAGNOSTICS name = CONSTRAINT_NAME;
    RETURN name;
END $$;
CREATE TABLE t (kind text, held jsonb, pinned jsonb, tagged jsonb) PARTITION BY LIST (kind);
CREATE TABLE t1 PARTITION OF t DEFAULT;
SELECT jsonschema_pin('advised@2');
SELECT jsonschema_enforce('t', 'held', 'advised@1'), jsonschema_enforce('t', 'pinned', 'advised@2'),
       jsonschema_enforce_by('t', 'tagged', 'kind', '{}');
CREATE VIEW names AS
SELECT blamed(format('INSERT INTO t (%I) VALUES (''{}'')', c)) FROM unnest('{held,pinned,tagged}'::text[]) c;
TABLE names;
CREATE TABLE copy (LIKE t INCLUDING CONSTRAINTS);
ALTER TABLE t RENAME CONSTRAINT t_held_jsonschema TO a;
ALTER TABLE t RENAME CONSTRAINT t_pinned_jsonschema TO b;
ALTER TABLE t RENAME CONSTRAINT t_tagged_jsonschema TO c;
TABLE names;
SELECT blamed($$ INSERT INTO copy (held) VALUES ('{}') $$);
SELECT blamed($$ SELECT jsonb_assert_schema('false', '1', 'any name') $$);
DROP TABLE t, copy;

-- A constraint as 1.0 wrote it is kept while its schema is, and then replaced.
CREATE TABLE t (doc jsonb CONSTRAINT t_doc_jsonschema CHECK (jsonb_assert_schema('advised@1', instance => doc)));
SELECT jsonschema_enforce('t', 'doc', 'advised@1'), blamed($$ INSERT INTO t VALUES ('{}') $$);
SELECT jsonschema_enforce('t', 'doc', 'advised@2'), blamed($$ INSERT INTO t VALUES ('{}') $$);
INSERT INTO t VALUES ('{"b": 1}');
DROP TABLE t;

-- Another version on the column, its domains, its parent or its children.
CREATE DOMAIN inner_doc AS jsonb CHECK (jsonb_matches_schema('advised@1', VALUE));
CREATE DOMAIN outer_doc AS inner_doc;
CREATE TABLE t (
    kind text, doc outer_doc CHECK (jsonb_assert_schema('advised@1', doc)),
    other jsonb CHECK (jsonb_assert_schema('advised@1', other)),
    CONSTRAINT same CHECK (jsonb_assert_schema('advised@2', doc)),
    CONSTRAINT trial CHECK (jsonb_warn_schema('advised@1', doc)));
CREATE TABLE t1 (CONSTRAINT "its own" CHECK (jsonb_matches_schema('advised@1', doc))) INHERITS (t);
SELECT jsonschema_enforce('t', 'doc', 'advised@2');
ALTER DOMAIN advised.inner_doc DROP CONSTRAINT inner_doc_check;
ALTER TABLE advised.t1 DROP CONSTRAINT "its own";
SELECT jsonschema_enforce_by('t1', 'doc', 'kind', '{"a": "advised@2"}');
SELECT jsonschema_enforce_by('t1', 'doc', 'kind', '{"a": "advised@2", "b": "advised@1"}', validate => false);
DROP TABLE t, t1;

-- Two steps in one transaction, and in two.
CREATE TABLE t (doc jsonb);
BEGIN;
SELECT jsonschema_enforce('t', 'doc', 'advised', validate => false);
SELECT jsonschema_enforce('t', 'doc', 'advised');
SELECT jsonschema_enforce('t', 'doc', 'advised');
ROLLBACK;
SELECT jsonschema_enforce('t', 'doc', 'advised', validate => false);
SELECT jsonschema_enforce('t', 'doc', 'advised');
DROP TABLE t;

-- A schema written in place draws the warnings that registering gives, once.
CREATE TABLE t (kind text, doc jsonb CHECK (jsonb_matches_schema('{"requried": ["a"]}', doc))) PARTITION BY LIST (kind);
\set VERBOSITY terse
CREATE TABLE t1 PARTITION OF t DEFAULT;
CREATE DOMAIN misspelt AS jsonb CHECK (jsonb_matches_schema('{"tpye": "object"}'::jsonb, VALUE));
ALTER DOMAIN misspelt ADD CHECK (json_matches_schema('{"minimun": 1}'::json, VALUE::json));
ALTER TABLE t ADD CHECK (jsonb_assert_schema(
    jsonschema_compile('{"maximun": 1}', keywords => ARRAY['ajv']), doc));
ALTER TABLE t ADD CHECK (jsonb_matches_schema('{"type": 1}'::jsonb, doc));
SELECT jsonschema_enforce('t', 'doc', '{"propertys": {}}', validate => false);
SELECT jsonschema_enforce('t', 'doc', '{"propertys": {}}');
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"a": {"itmes": {}}}');
SELECT jsonschema_pin('{"itmes": {}}', 'misspelt_items');

-- But not one that was registered, nor in a restore.
SELECT jsonschema_register('misspelt', '{"requried": ["a"]}');
ALTER TABLE t ADD CHECK (jsonb_matches_schema('misspelt', doc));
SET check_function_bodies = off;
ALTER TABLE t ADD CHECK (jsonb_matches_schema('{"requried": ["a"]}', doc));
RESET check_function_bodies;
\set VERBOSITY default
DROP TABLE t;

-- jsonb_warn_schema lets all in, and warns three times a statement, over all partitions.
CREATE TABLE t (id int, doc jsonb CHECK (jsonb_warn_schema('advised', doc))) PARTITION BY HASH (id);
CREATE TABLE t0 PARTITION OF t FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE t1 PARTITION OF t FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO t VALUES (0, '{"b": 1}'), (0, NULL);
INSERT INTO t SELECT n, '{"secret": 1}' FROM generate_series(1, 100) n;
SELECT count(*) FROM t;
\set VERBOSITY terse
INSERT INTO t SELECT n, '{}' FROM generate_series(1, 9) n \; INSERT INTO t VALUES (1, '{}');
\set VERBOSITY default
PREPARE warned AS SELECT jsonb_warn_schema('{"type": "null"}', '1');
EXECUTE warned;
EXECUTE warned;

-- What would be another error is a warning too.
SELECT jsonb_warn_schema(
    jsonschema_compile('{"items": {"pattern": {"$data": "/0"}}}', keywords => '{ajv}'), '["(a*)+\\1"]');
SELECT (repeat('[', 5000) || repeat(']', 5000))::jsonb AS doc INTO deep;
SET max_stack_depth = '100kB';
\set VERBOSITY sqlstate
SELECT jsonb_warn_schema('{"items": {"$ref": "#"}, "minItems": 1}', doc) FROM deep;
RESET max_stack_depth;

SET client_min_messages = warning;
DROP SCHEMA advised CASCADE;
DELETE FROM jsonschema_registry;
