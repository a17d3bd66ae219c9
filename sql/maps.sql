-- The life of a map: superseded, shared, handed over and pruned. test/t/044_maps.pl has dumps.
\pset format unaligned
\pset tuples_only on
CREATE ROLE regress_former;
CREATE ROLE regress_next;
CREATE SCHEMA maps;
CREATE SCHEMA "else.where";
GRANT ALL ON SCHEMA maps, "else.where" TO PUBLIC;
SET search_path = maps, public;
SET client_min_messages = warning;
CREATE VIEW made AS
SELECT coalesce(string_agg(p.oid::regproc::text, ' ' ORDER BY proname, pronamespace), 'none')
FROM pg_proc p JOIN pg_language l ON l.oid = prolang WHERE lanname = 'jsonschema';
GRANT SELECT ON made TO PUBLIC;
CREATE PROCEDURE cap(relation regclass, maximum int) LANGUAGE plpgsql AS $$ BEGIN
    PERFORM jsonschema_enforce_by(relation, 'doc', 'kind', format('{"a": {"maximum": %s}}', maximum)::jsonb);
END $$;

-- Views, prepared statements and running functions all get the current schema.
CREATE TABLE t (kind text, doc jsonb);
CALL cap('t', 1);
CREATE VIEW current AS SELECT t_doc_schemas('a'), t_doc_schemas('b') AS other, t_doc_schemas(NULL) AS none;
CREATE FUNCTION inlined() RETURNS jsonschema STABLE RETURN t_doc_schemas('a');
PREPARE ask AS SELECT t_doc_schemas('a');
PREPARE ask_inlined AS SELECT inlined();
EXECUTE ask_inlined;
EXECUTE ask;
DO $$ BEGIN
    FOR n IN 2..4 LOOP
        CALL cap('t', n);
        ASSERT t_doc_schemas('a')::text = format('{"maximum": %s}', n);
    END LOOP;
END $$;
EXECUTE ask;
EXECUTE ask_inlined;
DROP FUNCTION inlined;
TABLE current;

-- Pruning takes the caller's superseded maps, but not one that a copy uses, nor any pin.
CREATE TABLE copy (LIKE t INCLUDING ALL);
CALL cap('t', 5);
SELECT jsonschema_pin('true', 'idle');
SET ROLE regress_next;
SELECT jsonschema_prune();
RESET ROLE;
SELECT jsonschema_prune(), jsonschema_prune();
DROP FUNCTION idle;
TABLE made;
DROP TABLE copy;
TABLE made;

-- The former name follows a table that is renamed and moved.
ALTER TABLE t RENAME TO "new, ""name";
CALL cap('"new, ""name"', 6);
ALTER TABLE "new, ""name" SET SCHEMA "else.where";
CALL cap('"else.where"."new, ""name"', 7);
CALL cap('"else.where"."new, ""name"', 8);
SELECT *, "else.where"."new, ""name_doc_schemas"('a') FROM current;
DROP VIEW current;
DROP TABLE "else.where"."new, ""name";
TABLE made;

-- A table that takes the name gets the accessor only once nothing depends on that.
CREATE TABLE t (kind text, doc jsonb);
CALL cap('t', 1);
CREATE VIEW current AS SELECT t_doc_schemas('a');
ALTER TABLE t RENAME TO old;
CREATE TABLE t (kind text, doc jsonb);
RESET client_min_messages;
CALL cap('t', 2);
SET client_min_messages = warning;
TABLE current;
CALL cap('old', 3);
TABLE current;
DROP VIEW current;
CALL cap('t', 2);
SELECT t_doc_schemas('a'), old_doc_schemas('a');
DROP TABLE old;

-- So it is with a copy, whichever is enforced first, and after a move.
CREATE FUNCTION current() RETURNS jsonschema RETURN t_doc_schemas('a');
ALTER TABLE t RENAME TO old;
CREATE TABLE t (LIKE old INCLUDING ALL);
CALL cap('t', 4);
SELECT current();
DROP TABLE t;
ALTER TABLE old SET SCHEMA "else.where";
CREATE TABLE t (LIKE "else.where".old INCLUDING ALL);
CALL cap('"else.where".old', 5);
CALL cap('t', 6);
SELECT current();
DROP TABLE "else.where".old;
CALL cap('t', 6);
SELECT current();

-- A copy does not take it from a table that is unenforced for a moment.
CREATE TABLE copy (LIKE t INCLUDING ALL);
SELECT jsonschema_unenforce('t', 'doc');
CALL cap('t', 7);
SELECT current();
DROP FUNCTION current;
DROP TABLE t, copy;

-- The same holds for a map from 1.1, which has the accessor's name and may be older than its table.
CREATE FUNCTION t_doc_schemas(tag text, tags text[] DEFAULT '{a}') RETURNS jsonschema
    LANGUAGE jsonschema IMMUTABLE AS E'{"maximum": 1}\nfalse';
CREATE TABLE old (kind text, doc jsonb CONSTRAINT t_doc_jsonschema
    CHECK (jsonb_assert_schema_from('t_doc_schemas(text, text[])', doc, 't_doc_jsonschema', kind)));
CREATE VIEW current AS SELECT t_doc_schemas('a');
CREATE TABLE t (LIKE old INCLUDING ALL);
CALL cap('t', 2);
TABLE current;
CALL cap('old', 3);
TABLE current;
DROP VIEW current;
DROP TABLE t, old;
SELECT jsonschema_prune() >= 0;
TABLE made;

-- Maps go with a partition that had its own, and whatever the length of their names.
CREATE TABLE p (kind text, doc jsonb) PARTITION BY LIST (kind);
CREATE TABLE a_partition_with_a_name_so_long_that_it_must_be_cut_short PARTITION OF p DEFAULT;
CALL cap('a_partition_with_a_name_so_long_that_it_must_be_cut_short', 1);
CALL cap('a_partition_with_a_name_so_long_that_it_must_be_cut_short', 2);
DROP TABLE p;
TABLE made;

-- Stored rows that rely on the answers keep them.
CREATE TABLE t (kind text, doc jsonb);
CALL cap('t', 2);
CREATE TABLE borrower (kind text, doc jsonb CHECK (jsonb_matches_schema(t_doc_schemas(kind), doc)));
RESET client_min_messages;
CALL cap('t', 1);
SET client_min_messages = warning;
INSERT INTO borrower VALUES ('a', '2');
DROP TABLE borrower;
CREATE FUNCTION fits(doc jsonb) RETURNS boolean IMMUTABLE RETURN jsonb_matches_schema(t_doc_schemas('a'), doc);
CREATE INDEX fitting ON t (kind) WHERE fits(doc);
CALL cap('t', 1);
SELECT fits('2');
DROP INDEX fitting;
CALL cap('t', 1);
SELECT fits('2');
DROP FUNCTION fits;

-- An index and a generated column may call it. A CHECK that does relies on its map.
CREATE INDEX ON t (kind) WHERE jsonb_matches_schema(t_doc_schemas(kind), doc);
CREATE TABLE borrower (doc jsonb CHECK (jsonb_matches_schema(t_doc_schemas('a'), doc)),
    fits boolean GENERATED ALWAYS AS (jsonb_matches_schema(t_doc_schemas('a'), '2')) STORED);
SELECT pg_get_functiondef('t_doc_schemas2'::regproc) AS definition \gset
CALL cap('t', 3);
INSERT INTO borrower VALUES ('[]') RETURNING fits;
SELECT validated FROM jsonschema_constraints WHERE relation = 'borrower'::regclass;
:definition;
SELECT validated FROM jsonschema_constraints WHERE relation = 'borrower'::regclass;
DROP TABLE borrower;
DROP TABLE t;
TABLE made;

-- A copy of a temporary table gets guards that last.
CREATE FUNCTION pg_temp.pin() RETURNS jsonschema LANGUAGE jsonschema AS '{"minimum": 0}';
CREATE TEMP TABLE draft (kind text, doc json,
    CONSTRAINT own CHECK (jsonb_assert_schema_from('pg_temp.pin()', doc::jsonb, 'own')) NO INHERIT);
CALL cap('draft', 1);
COMMENT ON CONSTRAINT draft_doc_jsonschema ON draft IS 'kept';
CREATE TABLE t (LIKE draft INCLUDING ALL);
DISCARD TEMP;
SELECT conname, validated, connoinherit, obj_description(oid, 'pg_constraint'), t_doc_schemas('a')
FROM jsonschema_constraints JOIN pg_constraint ON conrelid = relation AND conname = constraint_name ORDER BY 1;
INSERT INTO t VALUES ('a', '1');
INSERT INTO t VALUES ('a', '2');
INSERT INTO t VALUES ('a', '-1');
DROP TABLE t;

-- After a handover, a guard is validated only if its new owner has the map as it was.
CREATE TABLE t (kind text, doc jsonb) PARTITION BY LIST (kind);
CREATE TABLE t1 PARTITION OF t DEFAULT;
ALTER TABLE t OWNER TO regress_former;
CALL cap('t', 1);
SELECT relation, validated FROM jsonschema_constraints ORDER BY 1;
ALTER TABLE t OWNER TO regress_next;
SELECT relation, validated FROM jsonschema_constraints ORDER BY 1;
ALTER FUNCTION t_doc_schemas1 OWNER TO regress_next;
SELECT relation, validated FROM jsonschema_constraints ORDER BY 1;
REASSIGN OWNED BY regress_next TO regress_former;
SELECT relation, validated FROM jsonschema_constraints ORDER BY 1;
SELECT pg_get_functiondef('t_doc_schemas1'::regproc) AS definition \gset
:definition;
SELECT relation, validated FROM jsonschema_constraints ORDER BY 1;
CALL cap('t', 1);
SELECT relation, validated FROM jsonschema_constraints ORDER BY 1;

-- What DROP CONSTRAINT leaves is for pruning, and not for DROP TABLE.
ALTER TABLE t DROP CONSTRAINT t_doc_jsonschema;
DROP TABLE t;
TABLE made;
SELECT jsonschema_prune();
TABLE made;

-- Anyone may write an accessor.
CREATE FUNCTION f(text) RETURNS jsonschema LANGUAGE jsonschema AS 'f, missing.f';
SELECT f('a');
CREATE OR REPLACE FUNCTION f(text) RETURNS jsonschema LANGUAGE jsonschema AS '"';
SELECT f('a');
SELECT jsonb_assert_schema_from('f(text)', '1', 'c', 'a');

DROP SCHEMA maps, "else.where" CASCADE;
DROP ROLE regress_former, regress_next;
