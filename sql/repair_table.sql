-- The procedure jsonschema_repair(), in one session
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
SET client_min_messages = warning;
\set n '''{"required": ["n"], "properties": {"n": {"type": "integer"}}}'''
CREATE SCHEMA repairs;
SET search_path = repairs, public;

-- Rows 1 to 7 can be mended, and 8 cannot.
CREATE VIEW sample (id, doc) AS
SELECT n, jsonb_build_object('n', n::text) FROM generate_series(1, 7) n
UNION ALL VALUES (8, '{"n": "x"}'::jsonb), (9, '{"n": 9}'), (10, NULL);

-- Each batch is a transaction, and only mended rows are written
CREATE TABLE t AS TABLE sample;
CALL jsonschema_repair('t', 'doc', :n, batch_size => 3);
SELECT array_agg(id ORDER BY id), jsonb_agg(doc->'n' ORDER BY id) FROM t GROUP BY xmin::text ORDER BY 1;
CALL jsonschema_repair('t', 'doc', :n);
UPDATE t SET doc = '{"n": 1, "z": 0}' WHERE id = 8;
CALL jsonschema_repair('t', 'doc', '{"properties": {"n": {}}, "additionalProperties": false}', '{drop_unknown}');
CREATE TABLE forms (id integer, doc jsonb);
INSERT INTO forms VALUES (1, '{"n": null, "o": ""}'), (2, '{"n": "", "x": ""}'), (3, '{"n": "a"}'), (4, NULL);
CALL jsonschema_repair('forms', 'doc', '{"required": ["v", "n"], "properties": {"v": {"const": 2},
    "n": {"type": "integer", "default": 1}, "o": {"type": "integer"}, "x": {"type": ["integer", "null"]}}}', '{fill,blanks}');
SELECT * FROM forms ORDER BY id;
DROP TABLE forms;

-- From PL/pgSQL, with arguments that are in TOAST rows which then go away
TRUNCATE t;
INSERT INTO t TABLE sample;
CREATE TABLE arguments (schema jsonschema, steps text[]);
ALTER TABLE arguments ALTER schema SET STORAGE external, ALTER steps SET STORAGE external;
INSERT INTO arguments VALUES (:n::jsonb || jsonb_build_object('title', repeat('x', 10000)), array_fill('coerce'::text, '{1000}'));
CREATE FUNCTION forget_arguments() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN TRUNCATE arguments; RETURN NULL; END';
CREATE TRIGGER forget AFTER UPDATE ON t EXECUTE FUNCTION forget_arguments();
CREATE FUNCTION stored_schema() RETURNS jsonschema LANGUAGE sql AS 'SELECT schema FROM arguments';
CREATE FUNCTION stored_steps() RETURNS text[] LANGUAGE sql AS 'SELECT steps FROM arguments';
DO $$
DECLARE
    mended bigint;
    invalid bigint;
BEGIN
    CALL jsonschema_repair('t', 'doc', stored_schema(), stored_steps(), 2, mended, invalid);
    RAISE WARNING '% and %', mended, invalid;
END $$;
DROP TABLE t;

-- json: what jsonb would lose or cannot hold stays as it is, and so does a valid row's text
CREATE DOMAIN document AS json CHECK (VALUE::text <> '');
CREATE TABLE "odd ""name""" ("the doc" document);
INSERT INTO "odd ""name""" VALUES ('{"z": 1e2,"n":"1"}'), ('{"z": 1e2,"n":2}'), ('{"n": "3", "a": 1, "a": 2}'),
    ('{"n": "x", "n": 4}'), ('{"n": "5", "a": "\u0000"}'), ('{"n": "6", "a": 1e999999}');
SET client_min_messages = notice;
CALL jsonschema_repair('"odd ""name"""', 'the doc', :n);
SET client_min_messages = warning;
SELECT * FROM "odd ""name""" ORDER BY "the doc"::text;

-- Partitions, whose rows have the same addresses and whose columns are in other orders
CREATE TABLE p (id int, doc jsonb) PARTITION BY LIST ((id % 2));
CREATE TABLE p0 PARTITION OF p FOR VALUES IN (0) PARTITION BY RANGE (id);
CREATE TABLE p00 PARTITION OF p0 DEFAULT;
CREATE TABLE p1 (doc jsonb, id int);
ALTER TABLE p ATTACH PARTITION p1 FOR VALUES IN (1);
INSERT INTO p TABLE sample;
CALL jsonschema_repair('p1', 'doc', :n);
CALL jsonschema_repair('p', 'doc', :n, batch_size => 2);
SELECT jsonb_agg(doc->'n' ORDER BY id) FROM p;

-- The parent's statement triggers fire
CREATE FUNCTION announce() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN RAISE WARNING ''% rows of %'', (SELECT count(*) FROM changed), TG_TABLE_NAME; RETURN NULL; END';
TRUNCATE p;
INSERT INTO p TABLE sample;
CREATE TRIGGER announce AFTER UPDATE ON p REFERENCING NEW TABLE AS changed EXECUTE FUNCTION announce();
CALL jsonschema_repair('p', 'doc', :n);

-- A repair may move a row to another partition
CREATE TABLE by_type (id int, doc jsonb) PARTITION BY LIST (jsonb_typeof(doc->'n'));
CREATE TABLE strings PARTITION OF by_type FOR VALUES IN ('string');
CREATE TABLE others PARTITION OF by_type DEFAULT;
INSERT INTO by_type TABLE sample;
CALL jsonschema_repair('by_type', 'doc', :n, batch_size => 3);
SELECT id FROM strings;

-- Inheritance, and a generated column that depends on the document
CREATE TABLE parent (id int, doc jsonb);
CREATE TABLE child (kind text GENERATED ALWAYS AS (jsonb_typeof(doc->'n')) STORED) INHERITS (parent);
INSERT INTO parent TABLE sample;
INSERT INTO child SELECT * FROM sample ORDER BY id DESC;
CALL jsonschema_repair('parent', 'doc', :n);
SELECT kind, count(*) FROM child GROUP BY 1 ORDER BY 1;

-- Triggers and rules that skip a row, spoil it or delete it
CREATE TABLE t AS TABLE sample;
CREATE FUNCTION meddle() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_WHEN = 'BEFORE' THEN
        RETURN CASE NEW.id WHEN 1 THEN NULL WHEN 2 THEN OLD ELSE NEW END;
    ELSIF NEW.id = 3 AND pg_trigger_depth() = 1 THEN
        UPDATE t SET doc = '{}' WHERE id = 3;
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER before BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION meddle();
CREATE TRIGGER after AFTER UPDATE ON t FOR EACH ROW EXECUTE FUNCTION meddle();
CREATE RULE skip AS ON UPDATE TO t WHERE OLD.id = 4 DO INSTEAD NOTHING;
CREATE RULE remove AS ON UPDATE TO t WHERE OLD.id = 5 DO INSTEAD DELETE FROM t WHERE id = OLD.id;
CALL jsonschema_repair('t', 'doc', :n);
SELECT jsonb_object_agg(id, doc->'n') FROM t;
DROP TABLE t;

-- A batch that meets a deadlock is undone and tried again, but not for ever
CREATE TABLE t AS TABLE sample;
CREATE SEQUENCE tries;
CREATE FUNCTION deadlock() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF nextval('tries') <= 12 THEN RAISE deadlock_detected; END IF;
    RETURN NEW;
END $$;
CREATE TRIGGER deadlock BEFORE UPDATE ON t FOR EACH ROW WHEN (OLD.id = 5) EXECUTE FUNCTION deadlock();
CALL jsonschema_repair('t', 'doc', :n);
CALL jsonschema_repair('t', 'doc', :n);
DROP TABLE t;

-- A constraint that refuses a mended row: earlier batches stay, and the next call goes on
CREATE TABLE t AS TABLE sample;
ALTER TABLE t ADD CONSTRAINT old CHECK (doc->'n' <> '4');
CALL jsonschema_repair('t', 'doc', :n, batch_size => 2);
\echo :LAST_ERROR_SQLSTATE
SELECT jsonb_agg(doc->'n' ORDER BY id) FROM t;
ALTER TABLE t DROP CONSTRAINT old;
SELECT jsonschema_enforce('t', 'doc', '{"properties": {"n": {"type": "string"}}}'::jsonb, validate => false);
CALL jsonschema_repair('t', 'doc', :n);
SELECT jsonschema_enforce('t', 'doc', :n::jsonb, validate => false);
CALL jsonschema_repair('t', 'doc', :n);
DROP TABLE t;

-- Other constraints raise their own errors, whole: unique, deferred, foreign key, partition bounds
CREATE TABLE t (doc jsonb UNIQUE);
INSERT INTO t VALUES ('{"n": 1}'), ('{"n": "1"}');
CALL jsonschema_repair('t', 'doc', :n);
ALTER TABLE t DROP CONSTRAINT t_doc_key, ADD UNIQUE (doc) DEFERRABLE INITIALLY DEFERRED;
CALL jsonschema_repair('t', 'doc', :n);
DELETE FROM t WHERE doc = '{"n": 1}';
ALTER TABLE t DROP CONSTRAINT t_doc_key, ADD UNIQUE (doc);
CREATE TABLE referrer (doc jsonb REFERENCES t (doc));
INSERT INTO referrer TABLE t;
CALL jsonschema_repair('t', 'doc', :n);
DROP TABLE referrer;
INSERT INTO strings VALUES (1, '{"n": "1"}');
CALL jsonschema_repair('strings', 'doc', :n);

-- A trigger's refusal keeps its detail and its hint
CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN RAISE check_violation USING MESSAGE = 'closed', DETAIL = 'For good.', HINT = 'Ask.'; END $$;
CREATE TRIGGER refuse BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION refuse();
CALL jsonschema_repair('t', 'doc', :n);
DROP TABLE t;

-- A row that is spoiled after its UPDATE is not repaired: by a deferred trigger, or by a later batch
CREATE FUNCTION run_argument() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN EXECUTE TG_ARGV[0]; RETURN NULL; END';
CREATE TABLE t AS TABLE sample;
CREATE CONSTRAINT TRIGGER late AFTER UPDATE ON t INITIALLY DEFERRED FOR EACH ROW WHEN (NEW.id = 6 AND NEW.doc <> '{}')
    EXECUTE FUNCTION run_argument('UPDATE t SET doc = ''{}'' WHERE id = 6');
CALL jsonschema_repair('t', 'doc', :n);
TRUNCATE t;
INSERT INTO t TABLE sample;
CREATE TRIGGER back AFTER UPDATE ON t FOR EACH ROW WHEN (NEW.id = 5)
    EXECUTE FUNCTION run_argument('UPDATE t SET doc = ''{}'' WHERE id = 1');
CALL jsonschema_repair('t', 'doc', :n, batch_size => 2);
SELECT array_agg(id ORDER BY id) FROM t WHERE NOT jsonb_matches_schema(:n::jsonb, doc);
DROP TABLE t;

-- Nor is one that a trigger deletes, while one that it only touches is
CREATE TABLE t AS TABLE sample;
CREATE TRIGGER remove AFTER UPDATE OF doc ON t FOR EACH ROW WHEN (NEW.id = 2)
    EXECUTE FUNCTION run_argument('DELETE FROM t WHERE id = 2');
CREATE TRIGGER touch AFTER UPDATE OF doc ON t FOR EACH ROW EXECUTE FUNCTION run_argument('UPDATE t SET id = id');
CALL jsonschema_repair('t', 'doc', :n, batch_size => 2);
DROP TABLE t;

-- Nor one that is spoiled as it enters another partition.  If it is mended there, it counts once.
CREATE FUNCTION spoil() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.doc := CASE NEW.id WHEN 1 THEN '{}' WHEN 2 THEN '{"n": 2, "m": "2"}' ELSE NEW.doc END;
    RETURN NEW;
END $$;
TRUNCATE by_type;
INSERT INTO by_type TABLE sample;
CREATE TRIGGER spoil BEFORE INSERT ON others FOR EACH ROW EXECUTE FUNCTION spoil();
CALL jsonschema_repair('by_type', 'doc', '{"required": ["n"], "additionalProperties": {"type": "integer"}}');

-- The list of rows goes to a file, which goes away even if it could not be written
CREATE TABLE t AS SELECT '{"n": "1"}'::jsonb AS doc FROM generate_series(1, 7000);
CREATE VIEW own_files AS
SELECT count(*) FROM pg_ls_tmpdir() WHERE name LIKE 'pgsql_tmp' || pg_backend_pid() || '.%';
SET work_mem = '64kB';
SET temp_file_limit = '64kB';
\set VERBOSITY sqlstate
CALL jsonschema_repair('t', 'doc', :n);
TABLE own_files;
SELECT count(*) FROM jsonschema_audit('t', 'doc', :n);
TABLE own_files;
RESET temp_file_limit;
ALTER TABLE t ADD CONSTRAINT old CHECK (doc->'n' <> '1');
CALL jsonschema_repair('t', 'doc', :n);
TABLE own_files;
\set VERBOSITY default
ALTER TABLE t DROP CONSTRAINT old;
CALL jsonschema_repair('t', 'doc', :n, batch_size => 900);
TABLE own_files;
RESET work_mem;
DROP TABLE t;

-- A row that reaches a limit remains, and does not hold up the others
CREATE TABLE t (id int, doc jsonb);
INSERT INTO t VALUES (1, '{"n": "1"}'), (2, '{"n": "2", "many": []}'), (3, '{"n": "3"}');
UPDATE t SET doc = jsonb_set(doc, '{many}', to_jsonb(array_fill('{}'::jsonb, '{70}'))) WHERE id = 2;
CALL jsonschema_repair('t', 'doc', jsonb_set(:n, '{properties,many}', jsonb_build_object('items',
    jsonb_set('{"required": ["x"], "properties": {"x": {}}}', '{properties,x,default}', to_jsonb(repeat('x', 1000000))))));
SELECT jsonb_agg(doc->'n' ORDER BY id) FROM t;
DROP TABLE t;

-- The caller's rights: on the parent alone, on one column, and under row security
DROP TRIGGER announce ON p;
TRUNCATE p;
INSERT INTO p TABLE sample;
CREATE ROLE regress_repairer;
GRANT USAGE ON SCHEMA repairs TO regress_repairer;
GRANT SELECT, UPDATE (id) ON p TO regress_repairer;
SET ROLE regress_repairer;
CALL jsonschema_repair('p', 'doc', 'true');
RESET ROLE;
GRANT UPDATE (doc) ON p TO regress_repairer;
GRANT ALL ON p1 TO regress_repairer;
ALTER TABLE p ENABLE ROW LEVEL SECURITY;
CREATE POLICY reading ON p FOR SELECT USING (id <> 1);
CREATE POLICY writing ON p FOR UPDATE USING (id <> 3);
SET ROLE regress_repairer;
CALL jsonschema_repair('p', 'doc', :n);
RESET ROLE;
SELECT jsonb_agg(doc->'n' ORDER BY id) FROM p;

-- A partition in a schema that the caller may not use is reached through its parent
CREATE SCHEMA repairs_closed;
CREATE TABLE front (id int, doc jsonb) PARTITION BY RANGE (id);
CREATE TABLE repairs_closed.back PARTITION OF front DEFAULT;
INSERT INTO front TABLE sample;
GRANT ALL ON front, repairs_closed.back TO regress_repairer;
SET ROLE regress_repairer;
CALL jsonschema_repair('front', 'doc', :n);
RESET ROLE;
DROP SCHEMA repairs_closed CASCADE;

-- A long scan tells of its progress
CREATE TABLE slow AS SELECT '{"n": "1"}'::jsonb AS doc;
CREATE SEQUENCE reads;
GRANT ALL ON slow, reads TO regress_repairer;
ALTER TABLE slow ENABLE ROW LEVEL SECURITY;
CREATE POLICY dawdle ON slow USING (pg_sleep(CASE nextval('reads') WHEN 1 THEN 4.1 ELSE 0 END)::text = '');
SET ROLE regress_repairer;
SET client_min_messages = notice;
CALL jsonschema_repair('slow', 'doc', :n);
SET client_min_messages = warning;
RESET ROLE;

-- What cannot be repaired
\set VERBOSITY terse
CREATE TABLE generated (id int, doc jsonb GENERATED ALWAYS AS ('1') STORED);
CALL jsonschema_repair('generated', 'doc', :n);
CALL jsonschema_repair('generated', 'id', :n);
CALL jsonschema_repair('generated', 'nothing', :n);
CALL jsonschema_repair('sample', 'doc', :n);
CALL jsonschema_repair(0, 'doc', :n);
CREATE FOREIGN DATA WRAPPER repair_wrapper;
CREATE SERVER repair_server FOREIGN DATA WRAPPER repair_wrapper;
CREATE FOREIGN TABLE remote PARTITION OF p DEFAULT SERVER repair_server;
CALL jsonschema_repair('p', 'doc', :n);
CALL jsonschema_repair('parent', 'doc', :n, batch_size => 0);
CALL jsonschema_repair('parent', 'doc', :n, batch_size => NULL);
CALL jsonschema_repair('parent', 'doc', :n, '{all}');
CALL jsonschema_repair('parent', 'doc', NULL);

-- It needs transactions of its own
BEGIN;
CALL jsonschema_repair('parent', 'doc', :n);
\echo :LAST_ERROR_SQLSTATE
ROLLBACK;
DO $$ DECLARE a bigint; b bigint;
BEGIN CALL jsonschema_repair('parent', 'doc', 'true', '{}', 1, a, b); EXCEPTION WHEN division_by_zero THEN END $$;
SET default_transaction_read_only = on;
CALL jsonschema_repair('parent', 'doc', :n);
RESET default_transaction_read_only;

DROP SCHEMA repairs CASCADE;
DROP FOREIGN DATA WRAPPER repair_wrapper CASCADE;
DROP ROLE regress_repairer;
