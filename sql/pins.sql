-- jsonschema_pin, and what jsonschema_enforce does with pins. test/t/*_pins.pl has dumps.
\pset format unaligned
\pset tuples_only on
CREATE ROLE regress_pinner;
CREATE ROLE regress_stranger;
CREATE SCHEMA pins;
CREATE SCHEMA moved;
GRANT ALL ON SCHEMA pins, moved TO PUBLIC;
SET search_path = pins, public;
SELECT jsonschema_register('pinned', '{"required": ["a"]}');
SELECT jsonschema_register(repeat('é', 40) || n, 'true') FROM generate_series(1, 2) n;
CREATE VIEW shown AS
SELECT relation::text, name, version, validated, pinned, left(pg_get_constraintdef(oid), 90)
FROM jsonschema_constraints
JOIN pg_constraint ON (conrelid, conname) = (relation, constraint_name) ORDER BY 1, conname;
GRANT SELECT ON shown TO PUBLIC;
SET ROLE regress_pinner;
ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;

-- One function for a schema, unless another name is asked for.
SELECT jsonschema_pin('pinned'), jsonschema_pin('pinned@1'), jsonschema_pin(NULL) IS NULL;
SELECT "pinned@1"()::text = 'pinned'::jsonschema::text;
SELECT jsonschema_pin('{"const": "it''s $$ \\ \n"}', 'x"; --'), jsonschema_pin('{"const": "it''s $$ \\ \n"}');
SELECT "x""; --"();
SELECT jsonschema_pin('pinned', 'again'), jsonschema_pin('pinned', 'again');
SELECT jsonschema_pin('true', 'again');
SELECT jsonschema_pin('true'), jsonschema_pin(jsonschema_compile('true', 'draft-07'));
SELECT jsonschema_pin(jsonschema_get(repeat('é', 40) || n)) FROM generate_series(1, 2) n;
SET search_path = pg_temp, public;
SELECT jsonschema_pin('false');
SET search_path = '';
SELECT public.jsonschema_pin('false');
SET search_path = pins, public;

-- By hand, in a CHECK and an index, for any role that writes.
CREATE TABLE by_hand (id int, doc jsonb CHECK (jsonb_assert_schema("pinned@1"(), doc)));
CREATE INDEX ON by_hand (id) WHERE jsonb_matches_schema("pinned@1"(), doc);
GRANT INSERT ON by_hand TO regress_stranger;
SET ROLE regress_stranger;
INSERT INTO by_hand VALUES (1, '{"a": 1}');
INSERT INTO by_hand VALUES (2, '{}');
SET ROLE regress_pinner;
SET enable_seqscan = off;
EXPLAIN (COSTS OFF) SELECT id FROM by_hand WHERE id = 1 AND jsonb_matches_schema('pinned', doc);
RESET enable_seqscan;
TABLE shown;
SELECT count(*) FROM jsonschema_registry_reads;
DROP TABLE by_hand;
DROP FUNCTION "pinned@1", again;

-- A body is a whole schema, in a function of the right shape.
CREATE FUNCTION f() RETURNS jsonschema LANGUAGE jsonschema AS 'pinned';
CREATE FUNCTION f() RETURNS jsonschema LANGUAGE jsonschema AS '{"$ref": "pinned"}';
CREATE FUNCTION f() RETURNS int LANGUAGE jsonschema AS 'true';
CREATE FUNCTION f(int) RETURNS jsonschema LANGUAGE jsonschema AS 'true';
CREATE FUNCTION f() RETURNS jsonschema LANGUAGE jsonschema AS '';
CREATE FUNCTION f(text, text[] = '{a}') RETURNS jsonschema LANGUAGE jsonschema AS 'true';
CREATE FUNCTION f(text, text[] = '{NULL}') RETURNS jsonschema LANGUAGE jsonschema AS E'true\ntrue';
CREATE FUNCTION f(text, int = 1) RETURNS jsonschema LANGUAGE jsonschema AS 'true';
SELECT jsonschema_pin_handler();
SELECT jsonb_assert_schema_from(f, '1', 'c') FROM (VALUES ('pi()'::regprocedure)) v (f);
SELECT jsonb_assert_schema_from(1, '1', 'c');
SELECT jsonb_assert_schema_from('"x""; --"()', '1', 'c', 'tag');

-- A constraint moves to its owner's pin, and to nobody else's.
CREATE TABLE t (doc jsonb);
INSERT INTO t VALUES ('{"a": 1}');
SET ROLE regress_stranger;
SELECT jsonschema_pin('pinned');
SET ROLE regress_pinner;
SELECT jsonschema_pin('pinned');
SELECT jsonschema_enforce('t', 'doc', 'pinned');
TABLE shown;
DROP FUNCTION "pinned@1";
RESET ROLE;
DROP FUNCTION "pinned@1";
SET ROLE regress_pinner;
SELECT jsonschema_pin('pinned');
SELECT jsonschema_enforce('t', 'doc', 'pinned', validate => false);
TABLE shown;
INSERT INTO t VALUES ('{}');
DROP FUNCTION "pinned@1";

-- A pin that is renamed, and moved along the search path, is still one.
SET search_path = pins, moved, public;
ALTER FUNCTION "pinned@1" RENAME TO renamed;
ALTER FUNCTION renamed SET SCHEMA moved;
SELECT jsonschema_pin('pinned'), jsonschema_enforce('t', 'doc', 'pinned');
TABLE shown;

-- One that is replaced is not, even once its body is back: rows may have got in.
BEGIN;
SELECT pg_get_functiondef('moved.renamed'::regproc) AS original \gset
CREATE OR REPLACE FUNCTION moved.renamed() RETURNS jsonschema RETURN 'true'::jsonschema;
INSERT INTO t VALUES ('{}');
TABLE shown;
SAVEPOINT replaced;
SELECT jsonschema_enforce('t', 'doc', 'pinned');
ROLLBACK TO replaced;
:original;
SELECT jsonschema_enforce('t', 'doc', 'pinned');
ROLLBACK TO replaced;
CREATE OR REPLACE FUNCTION moved.renamed() RETURNS jsonschema LANGUAGE jsonschema AS 'false';
SELECT jsonschema_enforce('t', 'doc', 'false');
ROLLBACK TO replaced;
CREATE OR REPLACE FUNCTION moved.renamed() RETURNS jsonschema RETURN jsonschema_get('pinned');
TABLE jsonschema_registry_reads;
INSERT INTO t VALUES ('{}');
ROLLBACK;
INSERT INTO t VALUES ('{}');

-- The table's next owner does not trust the last one's pin.
RESET ROLE;
ALTER TABLE t OWNER TO regress_stranger;
SELECT jsonschema_enforce('t', 'doc', 'pinned', validate => false);
TABLE shown;

-- The second of two steps can move to a pin too.
SET ROLE regress_stranger;
SELECT jsonschema_pin('pinned');
SELECT jsonschema_enforce('t', 'doc', 'pinned');
TABLE shown;

-- A table uses a pin beside it, or else one on the search path, and never another tenant's.
RESET ROLE;
CREATE SCHEMA t1 CREATE TABLE orders (doc jsonb);
CREATE SCHEMA t2 CREATE TABLE orders (doc jsonb);
CREATE VIEW pins.used AS SELECT (pg_identify_object(refclassid, refobjid, 0)).identity
FROM pg_constraint c JOIN pg_depend ON (classid, objid) = (c.tableoid, c.oid)
WHERE conrelid = 't2.orders'::regclass AND refclassid = 'pg_proc'::regclass
    AND pg_describe_object(refclassid, refobjid, 0) !~ 'jsonb_assert';
SET search_path = t1, public;
SELECT jsonschema_pin('pinned'), jsonschema_enforce('t2.orders', 'doc', 'pinned');
TABLE pins.used;
SET search_path = public;
SELECT jsonschema_enforce('t2.orders', 'doc', 'pinned');
TABLE pins.used;
SET search_path = t2, public;
SELECT jsonschema_pin('pinned');
SET search_path = t1, public;
SELECT jsonschema_enforce('t2.orders', 'doc', 'pinned');
TABLE pins.used;

-- No pin goes where a dump would leave it out.
SET search_path = pg_catalog, information_schema, t2, public;
SELECT (pg_identify_object('pg_proc'::regclass, jsonschema_pin('false', 'never'), 0)).identity;
SET search_path = pg_catalog;
SELECT public.jsonschema_pin('false');
SET search_path = pins, public;
DROP VIEW used;
DROP TABLE t1.orders, t2.orders;
DROP FUNCTION t1."pinned@1", t2."pinned@1", t2.never;
DROP SCHEMA t1, t2;
SET ROLE regress_stranger;

-- A schema that would cost draws a notice, until it is pinned.
SELECT jsonb_build_object('not', jsonb_build_object('enum', jsonb_agg(md5(n::text)))) AS large
FROM generate_series(1, 40) n \gset
CREATE TABLE large (doc jsonb);
SELECT jsonschema_enforce('large', 'doc', :'large');
SELECT jsonschema_pin(:'large', 'large'), jsonschema_enforce('large', 'doc', :'large');

RESET ROLE;
SET client_min_messages = warning;
DROP SCHEMA pins, moved CASCADE;
DROP OWNED BY regress_pinner, regress_stranger;
DROP ROLE regress_pinner, regress_stranger;
DELETE FROM jsonschema_registry;
