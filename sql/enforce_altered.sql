-- What becomes of the constraints when their table is altered, copied or moved.
\pset format unaligned
\pset tuples_only on
CREATE SCHEMA altered;
SET search_path = altered, public;
CREATE TYPE k AS ENUM ('1', '2');
CREATE TYPE other AS ENUM ('1', '2');
CREATE DOMAIN a_k AS k;
CREATE DOMAIN a_text AS text;
CREATE DOMAIN a_jsonb AS jsonb;

-- A change of the tag's type is refused, or else the tag picks what it did.
CREATE FUNCTION retyped(old text, new text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TABLE t (kind %s, doc jsonb)', old);
    PERFORM jsonschema_enforce_by('t', 'doc', 'kind', '{"1": {"required": ["x"]}}', 'true');
    EXECUTE format('ALTER TABLE t ALTER kind TYPE %s USING kind::text::%1$s', new);
    INSERT INTO t VALUES ('1', '{}');
    RAISE EXCEPTION 'not enforced after going from % to %', old, new;
EXCEPTION
    WHEN check_violation THEN RETURN new;
    WHEN feature_not_supported THEN RETURN NULL;
END $$;
WITH types (name) AS (VALUES ('text'), ('varchar(9)'), ('a_text'), ('int2'), ('int8'), ('k'), ('a_k'))
SELECT old.name, string_agg(retyped(old.name, new.name), ' ' ORDER BY new.name COLLATE "C")
FROM types old, (TABLE types UNION ALL VALUES ('other'), ('numeric(5,1)'), ('char(3)')) new
GROUP BY 1 ORDER BY old.name COLLATE "C";

CREATE TABLE e (kind k, doc jsonb, n int);
SELECT jsonschema_enforce_by('e', 'doc', 'kind', '{"1": true}');
ALTER TABLE e ALTER n TYPE text, ALTER kind TYPE text;
ALTER TABLE e ALTER doc TYPE json;
ALTER TABLE e ALTER doc TYPE a_jsonb, ALTER n TYPE numeric;
ALTER TABLE e ALTER missing TYPE text;
ALTER TABLE IF EXISTS missing ALTER kind TYPE text;

-- The hint's way works, and so does dropping the constraint or the documents in the same statement.
BEGIN;
SELECT jsonschema_unenforce('e', 'doc');
ALTER TABLE e ALTER kind TYPE text, ALTER doc TYPE json;
SELECT jsonschema_enforce_by('e', 'doc', 'kind', '{"1": true}');
ALTER TABLE e ALTER kind TYPE k USING kind::k, DROP doc;
ROLLBACK;
ALTER TABLE e RENAME CONSTRAINT e_doc_jsonschema TO mine;
ALTER TABLE e ALTER kind TYPE text;
ALTER TABLE e ALTER kind TYPE text, DROP CONSTRAINT mine;
DROP TABLE e;

-- Documents stay json or jsonb. A column that got past that rule can still be unenforced.
CREATE TABLE e (doc json);
SELECT jsonschema_enforce('e', 'doc', 'true');
ALTER TABLE e ALTER doc TYPE text;
ALTER EVENT TRIGGER jsonschema_check_types DISABLE;
ALTER TABLE e ALTER doc TYPE text;
ALTER EVENT TRIGGER jsonschema_check_types ENABLE;
SELECT jsonschema_unenforce('e', 'doc');
DROP TABLE e;

-- A child of two parents keeps the other's constraint, so the new one needs another name.
CREATE TABLE p1 (doc jsonb);
SELECT jsonschema_enforce('p1', 'doc', '{"minimum": 1}');
CREATE TABLE p2 (LIKE p1 INCLUDING CONSTRAINTS);
CREATE TABLE child () INHERITS (p1, p2);
CREATE TABLE grandchild () INHERITS (child, p1);
SELECT jsonschema_enforce('p1', 'doc', '{"maximum": 5}');
SELECT jsonschema_enforce('p1', 'doc', '{"maximum": 4}');
SELECT relation, constraint_name, validated FROM jsonschema_constraints ORDER BY relation::text, 2;
INSERT INTO p1 VALUES ('0');
INSERT INTO grandchild VALUES ('0');
INSERT INTO grandchild VALUES ('5');
DROP TABLE grandchild, child, p1, p2;

-- The change may come from a parent, or from the table's type.
CREATE TYPE shape AS (kind int, doc jsonb);
CREATE TABLE typed OF shape;
CREATE TABLE child () INHERITS (typed);
SELECT jsonschema_enforce_by('child', 'doc', 'kind', '{"1": true}'), jsonschema_enforce('typed', 'doc', 'true');
ALTER TYPE shape ALTER ATTRIBUTE kind TYPE numeric CASCADE;
ALTER TYPE shape ALTER ATTRIBUTE doc TYPE json CASCADE;
ALTER TABLE typed NOT OF;
ALTER TABLE typed ALTER kind TYPE numeric;
DROP TABLE child, typed;

-- Dropping the tag drops the constraint too, but a child's own column outlasts its parent's.
CREATE TABLE parent (doc jsonb, kind int);
CREATE TABLE child (doc jsonb) INHERITS (parent);
SELECT jsonschema_enforce_by('child', 'doc', 'kind', '{"1": false}', 'true');
ALTER TABLE parent DROP doc, ALTER kind TYPE numeric(5,1);
ALTER TABLE child NO INHERIT parent;
ALTER TABLE child DROP kind, ALTER doc TYPE json;
DROP TABLE child, parent;

-- The usual name leads to the map in force, also in a view, whatever still uses an old one.
SELECT jsonschema_prune();
CREATE VIEW maps AS
SELECT p.oid::regproc::text,
       ARRAY(SELECT conrelid::regclass::text FROM pg_depend JOIN pg_constraint c ON c.oid = objid
             WHERE classid = c.tableoid AND refclassid = p.tableoid AND refobjid = p.oid ORDER BY 1)
FROM pg_proc p JOIN pg_language l ON l.oid = prolang WHERE lanname = 'jsonschema' ORDER BY 1;
CREATE TABLE t (kind text, doc jsonb);
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"a": true}');
CREATE TABLE c (LIKE t INCLUDING ALL);
SELECT jsonschema_enforce_by('c', 'doc', 'kind', '{"a": true}');
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"a": true, "b": true}');
INSERT INTO t VALUES ('b', '{}');
CREATE VIEW to_mend AS SELECT * FROM t WHERE NOT jsonb_matches_schema(t_doc_schemas(kind), doc);
TABLE to_mend;
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"a": true, "b": true, "c": true}');
INSERT INTO t VALUES ('c', '{}');
TABLE to_mend;
TABLE maps;
DROP VIEW to_mend;
SELECT jsonschema_unenforce('t', 'doc');
TABLE maps;
DROP TABLE t, c;

-- Another column's live map keeps its name, and so does another role's function.
CREATE TABLE a_b (kind text, c jsonb);
CREATE TABLE a (kind text, b_c jsonb);
SELECT jsonschema_enforce_by('a_b', 'c', 'kind', '{}'), jsonschema_enforce_by('a', 'b_c', 'kind', '{}');
DROP TABLE a, a_b;
CREATE ROLE regress_heir;
GRANT ALL ON SCHEMA altered TO regress_heir;
CREATE TABLE t (kind text, doc json);
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"a": true}');
INSERT INTO t VALUES ('a', '1'), ('a', '2');
SET client_min_messages = error;
ALTER TABLE t OWNER TO regress_heir;
RESET client_min_messages;
SET ROLE regress_heir;
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"a": {"const": 1}}');
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"a": {"const": 1}}', validate => false);
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"a": {"const": 1}}');
SELECT * FROM t WHERE NOT jsonb_matches_schema(t_doc_schemas2(kind::text), doc::jsonb);
RESET ROLE;

-- Enforcing again gives a table that has been moved a map beside it.
CREATE SCHEMA moved;
ALTER TABLE t SET SCHEMA moved;
ALTER TABLE moved.t RENAME TO m;
SELECT jsonschema_enforce_by('moved.m', 'doc', 'kind', '{"a": {"const": 1}}', validate => false);
TABLE maps;

-- So it does to a copy in another schema, and the original keeps its own.
CREATE TABLE moved.draft (kind text, doc jsonb);
SELECT jsonschema_enforce_by('moved.draft', 'doc', 'kind', '{"a": {"const": 1}}');
ALTER TABLE moved.draft RENAME TO live;
CREATE TABLE copy (LIKE moved.live INCLUDING ALL);
SELECT jsonschema_enforce_by('copy', 'doc', 'kind', '{"a": {"const": 1}}');
TABLE maps;
DROP TABLE copy, moved.live;

-- An inherited constraint is to be replaced on the parent, since other partitions rely on it.
SELECT jsonschema_register('o', '{"required": ["a"]}'), jsonschema_register('o', '{"required": ["b"]}');
CREATE TABLE p (kind text, doc jsonb) PARTITION BY LIST (kind);
CREATE TABLE p0 PARTITION OF p FOR VALUES IN ('a');
SELECT jsonschema_enforce('p', 'doc', 'o@1');
SELECT jsonschema_enforce('p0', 'doc', 'o@2');
SELECT jsonschema_unenforce('p', 'doc'), jsonschema_unenforce('p0', 'doc');
SELECT jsonschema_enforce_by('p', 'doc', 'kind', '{"a": "o@1"}');
SELECT jsonschema_enforce('p0', 'doc', 'o@2');

SET client_min_messages = warning;
DROP SCHEMA altered, moved CASCADE;
DROP ROLE regress_heir;
DELETE FROM jsonschema_registry;
