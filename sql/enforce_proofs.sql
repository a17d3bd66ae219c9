-- When jsonschema_enforce and jsonschema_enforce_by read no row, and when they must.
\pset format unaligned
\pset tuples_only on
CREATE SCHEMA proved;
SET search_path = proved, public;

-- Runs a call, and says which tables it scanned and which are left NOT VALID.
CREATE FUNCTION outcome(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    before jsonb := (SELECT jsonb_object_agg(relname, seq_scan) FROM pg_stat_xact_user_tables);
BEGIN
    EXECUTE 'SELECT jsonschema_' || ltrim(call);
    RETURN format('scanned %s, not valid %s',
        ARRAY(SELECT relname FROM pg_stat_xact_user_tables
              WHERE schemaname = 'proved' AND seq_scan > (before ->> relname)::bigint ORDER BY 1),
        ARRAY(SELECT DISTINCT relation::text FROM jsonschema_constraints WHERE NOT validated ORDER BY 1));
EXCEPTION WHEN check_violation THEN
    RETURN 'refused';
END $$;

CREATE TABLE t (doc jsonb, old json);
INSERT INTO t VALUES ('5', '5');
SELECT outcome($$ enforce('t', 'doc', '{"maximum": 5}') $$);
SELECT outcome($$ enforce('t', 'doc', '{"maximum": 6}') $$);
SELECT outcome($$ enforce('t', 'doc', '{"maximum": 7}', false) $$);
SET client_min_messages = warning;
SELECT jsonschema_pin('{"maximum": 8}', 'eight'), jsonschema_pin('{"maximum": 9}', 'nine');
SELECT outcome($$ enforce('t', 'doc', eight()) $$), outcome($$ enforce('t', 'doc', nine()) $$);
INSERT INTO t VALUES ('10');

-- No proof comes from a stricter schema, another column, or a constraint that is NOT VALID.
SELECT outcome($$ enforce('t', 'doc', '{"maximum": 6}') $$);
SELECT outcome($$ enforce('t', 'old', '{"maximum": 7}') $$);
SELECT outcome($$ enforce('t', 'old', '{"maximum": 8}') $$);
SELECT outcome($$ enforce('t', 'doc', '{"maximum": 1}', false) $$);
SELECT outcome($$ enforce('t', 'doc', '{"maximum": 2}') $$);
DROP TABLE t;

-- A proved schema may still raise an error on a stored row, so the rows are read.
CREATE TABLE t (kind text, doc jsonb);
CREATE FUNCTION raised(old jsonb, stored jsonb, branch jsonb) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO t VALUES ('a', stored);
    PERFORM jsonschema_enforce('t', 'doc', jsonschema_compile(old, 'draft-07'));
    PERFORM jsonschema_enforce('t', 'doc', jsonschema_compile(
        jsonb_build_object('anyOf', jsonb_build_array(branch, old)), 'draft-07'));
    RAISE EXCEPTION 'no error';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE;
END $$;
SELECT raised('{"maxLength": 1000}', to_jsonb(repeat('(', 251)), '{"format": "regex"}');
SELECT raised('{"maxLength": 1000}', to_jsonb(repeat('a', 50) || '!'), '{"pattern": "^(a+)+\\1$"}');
SELECT raised('{"minLength": 1}', to_jsonb(repeat('[', 100000)), '{"contentMediaType": "application/json"}');

-- So may a long chain of applicators, on a row of only 100 levels.
SELECT raised('{"maxItems": 1}', (repeat('[', 100) || repeat(']', 100))::jsonb,
    (repeat('{"anyOf": [', 800) || '{"items": {"$ref": "#/anyOf/0"}}' || repeat(', {"minItems": 5}]}', 800))::jsonb);

-- Only what is known never to raise is spared the scan, even if the old schema had it too.
INSERT INTO t VALUES ('a', '"a"');
CREATE FUNCTION widened(old jsonb, branch jsonb) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM jsonschema_enforce('t', 'doc', jsonschema_compile(old, 'draft-07', keywords => '{ajv}'));
    RETURN outcome(format('enforce(''t'', ''doc'', %L)', jsonschema_compile(
        old || jsonb_build_object('anyOf', (old -> 'anyOf') || branch), 'draft-07', keywords => '{ajv}')));
END $$;
SELECT branch, widened('{"anyOf": [{"type": "string"}], "definitions": {"unused": {"pattern": "(c)\\1"}}}', branch)
FROM unnest(ARRAY[
    '{"pattern": "^(?!\\.)(?!.*\\.\\.)[a-z.]+@[a-z]+$"}', '{"patternProperties": {"^x-": false}}',
    '{"format": "date-time"}', '{"format": "idn-email"}', '{"contentEncoding": "base64"}',
    '{"uniqueItems": true}', '{"multipleOf": 1.234567890123456789}', '{"items": {"maximum": {"$data": "1/0"}}}',
    '{"properties": {"a": {"anyOf": [{"type": "null"}, {"items": {"$ref": "#"}}]}}}',
    '{"items": {"pattern": "(b)\\1"}}', '{"pattern": "^(a|a(..)*b){9000}$"}', '{"$ref": "#/definitions/unused"}',
    '{"patternProperties": {"(c)\\1": false}}', '{"patternRequired": ["(c)\\1"]}', '{"regexp": "/(b)\\1/i"}',
    '{"propertyNames": {"format": "regex"}}', '{"items": {"pattern": {"$data": "1/0"}}}',
    '{"items": {"format": {"$data": "1/0"}}}']::jsonb[]) branch;
SELECT widened('{"anyOf": [{"type": "string"}, {"pattern": "(b)\\1"}]}', '{"items": {"$ref": "#/anyOf/1"}}');
SELECT jsonschema_unenforce('t', 'doc');

-- No number is too large or too precise for multipleOf.
SELECT jsonb_matches_schema('{"multipleOf": 1.234567890123456789e-16000}'::jsonschema, '7e131071');

-- Each tag is judged by itself: a kind that is new or unchanged needs no scan, whatever it has.
SELECT outcome($$ enforce_by('t', 'doc', 'kind', '{"a": {"type": "string"}}') $$);
SELECT outcome($$ enforce_by('t', 'doc', 'kind', '{"a": {"type": "string"}, "b": {"pattern": "(b)\\1"}}') $$);
SELECT outcome($$ enforce_by('t', 'doc', 'kind', '{"a": true, "b": {"pattern": "(b)\\1"}}') $$);

-- A NOTICE says why rows are read.
RESET client_min_messages;
SELECT outcome($$ enforce_by('t', 'doc', 'kind', '{"a": true, "b": {"anyOf": [{"pattern": "(b)\\1"}, true]}}') $$);
SELECT jsonschema_unenforce('t', 'doc');
SELECT outcome($$ enforce('t', 'doc', '{"enum": ["a", "b"]}') $$);
SELECT outcome($$ enforce('t', 'doc', '{"enum": ["a"]}') $$);
SELECT outcome($$ enforce('t', 'doc', '{"enum": ["c"]}', false) $$);
SELECT outcome($$ enforce('t', 'doc', '{"pattern": "^(a)\\1?$"}') $$);
SELECT outcome($$ enforce('t', 'doc', '{"pattern": "^(a)\\1*$"}') $$);
SELECT outcome($$ enforce('t', 'doc', '{"type": "string"}') $$);
SET max_stack_depth = '200kB';
SELECT outcome($$ enforce('t', 'doc', '{"uniqueItems": true}') $$);
RESET max_stack_depth;
SET client_min_messages = warning;
DROP TABLE t;

-- No proof comes from one that only looks like ours, nor from an undeclared property.
CREATE TABLE t (
    doc jsonb,
    CONSTRAINT cut_jsonschema CHECK (jsonb_assert_schema('{"maximum": 1}', instance => doc::name::jsonb)),
    CONSTRAINT void_jsonschema CHECK (jsonb_assert_schema('false', doc, NULL)));
INSERT INTO t VALUES (('1.' || repeat('0', 70) || '1')::jsonb);
SELECT outcome($$ enforce('t', 'doc', '{"maximum": 1}') $$);
DROP TABLE t;
CREATE TABLE t (doc jsonb CONSTRAINT as_in_1_0_jsonschema CHECK (
    jsonb_assert_schema('{"properties": {"a": {"type": "null"}}}', instance => doc)));
INSERT INTO t VALUES ('{"b": 1}');
SELECT outcome($$ enforce('t', 'doc', '{"properties": {"a": {"type": "null"}, "b": {"type": "null"}}}') $$);
SELECT outcome($$ enforce('t', 'doc', '{"properties": {"a": {"type": ["null", "string"]}}}') $$);
DROP TABLE t;

-- A constraint whose pin cannot be read proves nothing, and can still be replaced.
SET check_function_bodies = off;
CREATE FUNCTION unreadable() RETURNS jsonschema LANGUAGE jsonschema AS '{"type": 1}';
RESET check_function_bodies;
CREATE TABLE t (doc jsonb CONSTRAINT t_doc_jsonschema CHECK (jsonb_assert_schema_from('unreadable()', doc, '')));
SELECT outcome($$ enforce('t', 'doc', 'true') $$);
DROP TABLE t;

-- Each partition is judged by what it has itself.
CREATE TABLE p (id int, doc jsonb) PARTITION BY LIST (id);
CREATE TABLE p1 (doc jsonb, id int);
ALTER TABLE p ATTACH PARTITION p1 FOR VALUES IN (1);
CREATE TABLE p2 PARTITION OF p FOR VALUES IN (2, 3) PARTITION BY LIST (id);
CREATE TABLE p22 PARTITION OF p2 FOR VALUES IN (2);
CREATE TABLE p23 PARTITION OF p2 FOR VALUES IN (3);
INSERT INTO p VALUES (1, '1'), (2, '2'), (3, '3');
SELECT outcome($$ enforce('p', 'doc', '{"maximum": 3}') $$);
SELECT outcome($$ enforce('p', 'doc', '{"maximum": 4}', false) $$);
SELECT outcome($$ enforce('p22', 'doc', '{"maximum": 5}') $$), jsonschema_unenforce('p22', 'doc');
SELECT outcome($$ enforce('p', 'doc', '{"maximum": 1}', false) $$);
ALTER TABLE p1 VALIDATE CONSTRAINT p_doc_jsonschema;
SELECT outcome($$ enforce('p', 'doc', '{"maximum": 2}') $$);
SELECT outcome($$ enforce('p', 'doc', '{"maximum": 2}', false) $$);
RESET client_min_messages;
SELECT outcome($$ enforce('p', 'doc', '{"maximum": 3}') $$);
SET client_min_messages = warning;

-- A parent is not valid while a child is not, whatever its own constraint says.
CREATE TABLE parent (doc jsonb);
CREATE TABLE child () INHERITS (parent);
INSERT INTO child VALUES ('9');
ALTER TABLE parent ADD CONSTRAINT only_jsonschema
    CHECK (jsonb_assert_schema('{"maximum": 1}', instance => doc)) NO INHERIT;
SELECT outcome($$ enforce('parent', 'doc', '{"maximum": 2}') $$);
SELECT outcome($$ enforce('parent', 'doc', '{"maximum": 2}', false) $$);

-- A foreign child is assumed to be valid, as a scan would assume.
DELETE FROM child;
CREATE FOREIGN DATA WRAPPER proved;
CREATE SERVER proved FOREIGN DATA WRAPPER proved;
CREATE FOREIGN TABLE far () INHERITS (parent) SERVER proved;
SELECT outcome($$ enforce('parent', 'doc', '{"maximum": 2}') $$);
SELECT outcome($$ enforce('parent', 'doc', '{"maximum": 3}') $$);
DROP TABLE p, parent CASCADE;

-- Tags are compared one by one, and "otherwise" stands for those that a map lacks.
CREATE TABLE t (kind text, other text, doc jsonb);
INSERT INTO t VALUES ('a', 'b', '1');
SELECT outcome($$ enforce_by('t', 'doc', 'kind', '{"a": {"maximum": 1}}') $$);
SELECT outcome($$ enforce_by('t', 'doc', 'kind', '{"a": {"maximum": 2}, "b": {"minimum": 5}}', validate => false) $$);
SELECT outcome($$ enforce_by('t', 'doc', 'other', '{"a": {"maximum": 2}, "b": {"minimum": 5}}') $$);
SELECT outcome($$ enforce_by('t', 'doc', 'kind', '{"b": {"minimum": 5}}') $$);
SELECT outcome($$ enforce_by('t', 'doc', 'kind', '{"b": {"minimum": 5}}', '{"maximum": 3}') $$);
SELECT outcome($$ enforce_by('t', 'doc', 'kind', '{"a": false, "b": {"minimum": 5}}', '{"maximum": 3}') $$);
SELECT outcome($$ enforce_by('t', 'doc', 'kind', '{"b": {"minimum": 5}}', '{"maximum": 2}') $$);

-- Either kind of constraint can prove the other.
SELECT outcome($$ enforce('t', 'doc', '{"not": {"const": 3}}') $$);
SELECT outcome($$ enforce('t', 'doc', '{"maximum": 2}') $$);
SELECT outcome($$ enforce_by('t', 'doc', 'other', '{"b": {"maximum": 3}}', 'true') $$);
DROP TABLE t;

-- An event trigger may do anything before or after each of our commands. Here
-- it swaps each constraint for the same one NOT VALID, and slips a row in between.
CREATE TABLE t (doc jsonb);
SELECT outcome($$ enforce('t', 'doc', '{"maximum": 1}') $$);
CREATE FUNCTION meddle() RETURNS event_trigger LANGUAGE plpgsql AS $$
DECLARE
    turns int := current_setting('proved.turns');
    restore text;
BEGIN
    PERFORM set_config('proved.turns', (turns - 1)::text, true);
    IF turns = 0 THEN
        SELECT string_agg(format('ADD CONSTRAINT %I %s NOT VALID', conname, pg_get_constraintdef(oid)), ', ')
        INTO restore FROM pg_constraint WHERE conrelid = 't'::regclass;
        EXECUTE (SELECT 'ALTER TABLE t ' || string_agg(format('DROP CONSTRAINT %I', conname), ', ')
                 FROM pg_constraint WHERE conrelid = 't'::regclass);
        INSERT INTO t VALUES ('9');
        EXECUTE 'ALTER TABLE t ' || restore;
    END IF;
END $$;
CREATE FUNCTION meddled(turn int) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM set_config('proved.turns', turn::text, true);
    RAISE EXCEPTION '%', outcome($call$ enforce('t', 'doc', '{"maximum": 2}', false) $call$);
EXCEPTION WHEN raise_exception THEN
    RETURN SQLERRM;
END $$;
CREATE EVENT TRIGGER proved_start ON ddl_command_start WHEN TAG IN ('ALTER TABLE') EXECUTE FUNCTION meddle();
CREATE EVENT TRIGGER proved_end ON ddl_command_end WHEN TAG IN ('ALTER TABLE') EXECUTE FUNCTION meddle();
SELECT turn, meddled(turn) FROM generate_series(0, 6) turn;
DROP FUNCTION meddle CASCADE;
DROP TABLE t;

-- PostgreSQL 18's NOT ENFORCED proves nothing, and is not what was asked for.
CREATE TABLE t (doc jsonb);
INSERT INTO t VALUES ('9');
SELECT CASE WHEN current_setting('server_version_num')::int >= 180000 THEN 'NOT ENFORCED' ELSE 'NOT VALID' END
    AS unchecked \gset
ALTER TABLE t ADD CONSTRAINT t_doc_jsonschema
    CHECK (jsonb_assert_schema('{"maximum": 1}', instance => doc)) :unchecked;
SELECT outcome($$ enforce('t', 'doc', '{"maximum": 2}') $$);
SELECT outcome($$ enforce('t', 'doc', '{"maximum": 1}', false) $$);
INSERT INTO t VALUES ('9');

DROP SCHEMA proved CASCADE;
DROP FOREIGN DATA WRAPPER proved CASCADE;
