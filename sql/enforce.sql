-- jsonschema_enforce. test/t/*_enforce_dump.pl has dumps, test/specs has locks.
CREATE SCHEMA enforced;
SET search_path = enforced, public;
SELECT jsonschema_register('enforced', '{"required": ["a"]}');
CREATE VIEW shown AS
SELECT relation::text, column_name, constraint_name, name, version, validated
FROM jsonschema_constraints WHERE pinned ORDER BY 1, 3;

CREATE TABLE t (doc jsonb, old json);
INSERT INTO t VALUES ('{"a": 1}', '{"a": 1}'), (NULL, NULL);
SELECT jsonschema_enforce('t', 'doc', 'enforced'), jsonschema_enforce('t', 'old', 'enforced');
INSERT INTO t (doc) VALUES ('{}');
INSERT INTO t (old) VALUES ('{}');

-- A failure leaves the old constraint, and points to the audit.
SELECT jsonschema_register('enforced', '{"required": ["b"]}');
SELECT jsonschema_enforce('t', 'doc', 'enforced');
\echo :LAST_ERROR_SQLSTATE
SELECT jsonschema_enforce('t', 'doc', 'false');
TABLE shown;

-- NOT VALID holds for new rows at once. The same call later validates it.
SELECT jsonschema_enforce('t', 'doc', 'enforced', validate => false);
INSERT INTO t (doc) VALUES ('{"a": 1}');
SELECT oid AS before FROM pg_constraint WHERE conname = 't_doc_jsonschema' \gset
SELECT jsonschema_enforce('t', 'doc', 'enforced');
TABLE shown;
UPDATE t SET doc = doc || '{"b": 1}';
SELECT jsonschema_enforce('t', 'doc', 'enforced');
SELECT jsonschema_enforce('t', 'doc', 'enforced', validate => false);
SELECT oid = :before AS kept, convalidated FROM pg_constraint WHERE conname = 't_doc_jsonschema';

-- It knows its own after renames and a change of type, and in a copy.
ALTER TABLE t RENAME TO u;
ALTER TABLE u RENAME doc TO swap;
ALTER TABLE u RENAME old TO doc;
ALTER TABLE u ALTER doc TYPE jsonb;
CREATE TABLE copy (LIKE u INCLUDING CONSTRAINTS);
SELECT jsonschema_enforce('u', 'swap', 'enforced@1'), jsonschema_enforce('u', 'doc', 'true'),
       jsonschema_enforce('copy', 'swap', 'true');
TABLE shown;
DROP TABLE u, copy;

-- Hand-written constraints stay, even under the name that it would choose.
CREATE TABLE t (
    doc jsonb,
    CONSTRAINT t_doc_jsonschema CHECK (jsonb_assert_schema('enforced@1', doc)),
    CHECK (jsonb_assert_schema('enforced@1', instance => doc)));
SELECT jsonschema_enforce('t', 'doc', 'true');
SELECT jsonschema_enforce('t', 'doc', 'enforced');
TABLE shown;
DROP TABLE t;

-- Any name and any schema text, domains, and nothing planted is picked up.
CREATE DOMAIN document AS jsonb;
CREATE DOMAIN nested AS document;
CREATE DOMAIN old_document AS json;
CREATE FUNCTION public.jsonb_assert_schema(schema jsonschema, instance nested) RETURNS boolean
    RETURN true;
CREATE TYPE jsonb AS ENUM ();
CREATE TABLE "x""; DROP TABLE y; --" ("select 'é\" nested, old old_document);
CREATE TABLE "ééééééééééééééééééééééééééééééé" (
    a_column_with_a_name_of_the_greatest_length_that_there_can_be_1 json,
    a_column_with_a_name_of_the_greatest_length_that_there_can_be_2 json);
SET search_path = enforced, pg_catalog, public;
SELECT jsonschema_enforce(attrelid, attname, '{"const": "it''s \\ %s $1"}')
FROM (SELECT attrelid, attname FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
      WHERE relnamespace = 'enforced'::regnamespace AND relkind = 'r' AND attnum > 0
      ORDER BY 1, 2) a, generate_series(1, 2);
SET search_path = enforced, public;
INSERT INTO "x""; DROP TABLE y; --" VALUES ('"it''s \\ %s $1"', '"it''s \\ %s $1"');
INSERT INTO "x""; DROP TABLE y; --" VALUES ('1', NULL);
INSERT INTO "x""; DROP TABLE y; --" VALUES (NULL, '1');
DROP TABLE "x""; DROP TABLE y; --", "ééééééééééééééééééééééééééééééé";
DROP FUNCTION public.jsonb_assert_schema(jsonschema, nested);

-- Partitions follow their parent, and may have a stricter schema of their own.
CREATE TABLE p (id int, doc jsonb) PARTITION BY LIST (id);
CREATE TABLE p1 (doc jsonb, id int);
ALTER TABLE p ATTACH PARTITION p1 FOR VALUES IN (1);
SELECT jsonschema_enforce('p', 'doc', 'enforced@1');
CREATE TABLE p2 PARTITION OF p FOR VALUES IN (2);
SELECT jsonschema_enforce('p2', 'doc', '{"type": "object"}');
INSERT INTO p VALUES (1, '{"a": 1}');
SELECT jsonschema_enforce('p', 'doc', 'enforced@2');
SELECT jsonschema_enforce('p', 'doc', 'enforced@2', validate => false);
TABLE shown;
DROP TABLE p;

-- So do children, even one that had its copy before it inherited.
CREATE TABLE parent (doc jsonb);
CREATE TABLE born () INHERITS (parent);
SELECT jsonschema_enforce('parent', 'doc', 'enforced@1');
CREATE TABLE adopted (LIKE parent INCLUDING CONSTRAINTS);
ALTER TABLE adopted INHERIT parent;
SELECT jsonschema_enforce('parent', 'doc', 'enforced@2');
TABLE shown;
DROP TABLE born, adopted, parent;

-- What it refuses.
CREATE TABLE t (id int, doc json);
INSERT INTO t VALUES (1, '"\u0000"');
SELECT jsonschema_enforce('t', 'doc', 'enforced');
SELECT jsonschema_enforce('t', 'id', 'true');
SELECT jsonschema_enforce('t', 'missing', 'true');
SELECT jsonschema_enforce(1, 'doc', 'true');
CREATE VIEW v AS TABLE t;
SELECT jsonschema_enforce('v', 'doc', 'true');
CREATE FOREIGN DATA WRAPPER enforced;
CREATE SERVER enforced FOREIGN DATA WRAPPER enforced;
CREATE FOREIGN TABLE f () INHERITS (t) SERVER enforced;
SELECT jsonschema_enforce('f', 'doc', 'true');
SELECT jsonschema_enforce('t', 'doc', 'true', false);
SELECT jsonschema_enforce('t', 'doc', NULL) IS NULL AS does_nothing;

-- Only the table's owner may, and needs no other privilege.
CREATE ROLE regress_enforcer;
GRANT USAGE ON SCHEMA enforced TO regress_enforcer;
GRANT ALL ON t TO regress_enforcer;
SET ROLE regress_enforcer;
SELECT jsonschema_enforce('t', 'doc', 'true', false);
CREATE TEMP TABLE mine (doc jsonb);
SELECT jsonschema_enforce('mine', 'doc', 'enforced');
RESET ROLE;

SET client_min_messages = warning;
DROP OWNED BY regress_enforcer;
DROP ROLE regress_enforcer;
DROP SCHEMA enforced CASCADE;
DROP FOREIGN DATA WRAPPER enforced CASCADE;
SELECT jsonschema_drop('enforced');
