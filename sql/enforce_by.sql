-- jsonschema_enforce_by and jsonschema_unenforce. enforce_proofs.sql has what needs no scan.
\pset format unaligned
\pset tuples_only on
CREATE SCHEMA tagged;
SET search_path = tagged, public;
SELECT jsonschema_register('click', '{"required": ["x"]}'), jsonschema_register('view', '{"required": ["url"]}');
CREATE VIEW shown AS
SELECT relation::text, column_name, constraint_name, name, version, validated, pinned
FROM jsonschema_constraints ORDER BY 1, 3, 4, 5;
CREATE VIEW made AS
SELECT p.oid::regprocedure::text, proowner::regrole::text = current_user
FROM pg_proc p JOIN pg_language l ON l.oid = prolang WHERE lanname = 'jsonschema' ORDER BY 1;

CREATE TABLE events (kind varchar(20), doc jsonb);
SELECT jsonschema_enforce_by('events', 'doc', 'kind',
    '{"click": "click", "view": "view@1", "it''s, \"NULL\"": {"items": {"$ref": "click"}}, "": true}');
INSERT INTO events VALUES ('click', '{"x": 1}'), ('view', '{"url": 1}'), ('', '1'),
    ('it''s, "NULL"', '[{"x": 1}]'), ('other', NULL);
INSERT INTO events VALUES ('click', '{"x": 1}'), ('view', '{"x": 1}');
INSERT INTO events VALUES ('it''s, "NULL"', '[{}]');
INSERT INTO events VALUES ('Click', '{"x": 1}');
INSERT INTO events VALUES (NULL, '{"x": 1}');
UPDATE events SET kind = 'view' WHERE kind = 'click';
TABLE shown;
SELECT count(*) FROM events WHERE jsonb_matches_schema(events_doc_schemas(kind), doc);

-- A map replaces the last. One that fails leaves all as it was.
SELECT jsonschema_enforce_by('events', 'doc', 'kind', '{"click": "click"}');
SELECT jsonschema_enforce_by('events', 'doc', 'kind', '{"click": "view"}', 'true');
SELECT jsonschema_enforce_by('events', 'doc', 'kind', '{"click": "click"}', 'view', validate => false);
INSERT INTO events VALUES (NULL, '{"url": 1}'), ('other', '{"url": 1}');
INSERT INTO events VALUES ('other', '{}');
TABLE shown;
SELECT oid AS before FROM pg_constraint WHERE conname = 'events_doc_jsonschema' \gset
SELECT jsonschema_enforce_by('events', 'doc', 'kind', '{"click": "click"}', 'view');
SELECT oid = :before, convalidated FROM pg_constraint WHERE conname = 'events_doc_jsonschema';
TABLE made;

-- It follows renames, and stands beside the constraint of jsonschema_enforce.
ALTER TABLE events RENAME kind TO sort;
ALTER TABLE events RENAME TO log;
ALTER TABLE log ALTER sort TYPE text;
INSERT INTO log VALUES ('other', '{}');
SELECT jsonschema_enforce('log', 'doc', '{"not": {"type": "null"}}');
CREATE TABLE copy (LIKE log INCLUDING CONSTRAINTS);
SELECT jsonschema_enforce_by('log', 'doc', 'sort', '{"click": "click"}', 'true');
TABLE shown;
TABLE made;

-- Unenforcing leaves what was written by hand, and a function while it is used.
ALTER TABLE log ADD CHECK (jsonb_matches_schema('true', doc));
SELECT jsonschema_unenforce('log', 'doc'), jsonschema_unenforce('log', 'doc');
TABLE made;
SELECT jsonschema_unenforce('copy', 'doc');
TABLE shown;
TABLE made;
DROP TABLE log, copy;

-- An enum's labels can be renamed. Integers are read as such.
CREATE TYPE kind AS ENUM ('click', 'view', 'other');
CREATE DOMAIN a_kind AS kind;
CREATE TABLE t (kind a_kind, n smallint, doc json, old jsonb, at date) PARTITION BY LIST (kind);
CREATE TABLE t1 (at date, old jsonb, doc json, n smallint, kind a_kind);
ALTER TABLE t ATTACH PARTITION t1 DEFAULT;
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"click": "click", "view": "view"}');
SELECT jsonschema_enforce_by('t', 'old', 'n', '{"01": "click", "-2": "view"}');
INSERT INTO t VALUES ('click', 1, '{"x": 1}', '{"x": 1}'), ('view', -2, '{"url": 1}', '{"url": 1}');
INSERT INTO t VALUES ('other', 1, '{}');
INSERT INTO t VALUES (NULL, 2, NULL, '{}');
ALTER TYPE kind RENAME VALUE 'click' TO 'tap';
ALTER TYPE kind RENAME VALUE 'other' TO 'click';
INSERT INTO t VALUES ('tap', 1, '{"x": 1}');
INSERT INTO t VALUES ('click', 1, '{"x": 1}');
SELECT pg_get_function_arguments('t_doc_schemas1'::regproc);
SELECT jsonschema_unenforce('t1', 'doc');

-- What it refuses.
SELECT jsonschema_enforce_by('t', 'doc', 'missing', '{}');
SELECT jsonschema_enforce_by('t', 'doc', 'ctid', '{}');
SELECT jsonschema_enforce_by('t', 'doc', 'at', '{}');
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '[]');
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"tap": null}');
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"tap": "missing"}');
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"tap": {"type": 1}}');
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"missing": true}');
SELECT jsonschema_enforce_by('t', 'doc', 'n', '{"one": true}');
SELECT jsonschema_enforce_by('t', 'doc', 'n', '{"1": true, "+1": false}');
SELECT jsonschema_enforce_by('t', 'doc', 'n', NULL) IS NULL;
SELECT jsonschema_unenforce('t', 'n');
CREATE FUNCTION as_text(kind) RETURNS text RETURN 'view';
CREATE CAST (kind AS text) WITH FUNCTION as_text;
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{}');

-- A function goes with its column or its table, but not with the constraint alone.
ALTER TABLE t DROP old;
TABLE made;
CREATE TABLE copy (LIKE t INCLUDING CONSTRAINTS);
DROP TABLE t;
TABLE made;
DO $$ BEGIN DROP TABLE copy; END $$;
TABLE made;
CREATE TABLE t (kind text, doc jsonb);
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{}');
ALTER TABLE t DROP CONSTRAINT t_doc_jsonschema;
DROP TABLE t;
TABLE made;

-- The name that was left behind is taken over. The new map is the table's owner's.
CREATE ROLE regress_tagger;
GRANT ALL ON SCHEMA tagged TO regress_tagger;
CREATE TABLE t (kind text, doc jsonb);
SET ROLE regress_tagger;
SELECT jsonschema_unenforce('t', 'doc');
RESET ROLE;
ALTER TABLE t OWNER TO regress_tagger;
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{}');
TABLE made;
TABLE shown;
SET ROLE regress_tagger;
SELECT jsonschema_unenforce('t', 'doc');
CREATE TEMP TABLE mine (kind bigint, doc jsonb);
SELECT jsonschema_enforce_by('mine', 'doc', 'kind', '{"1": "click"}');
INSERT INTO mine VALUES (1, '{}');
SELECT jsonschema_unenforce('mine', 'doc');
RESET ROLE;
TABLE made;

-- It goes even if its owner cannot name it, for want of USAGE on its schema or its enum's.
CREATE SCHEMA closed;
CREATE TYPE closed.kind AS ENUM ('a');
CREATE TABLE closed.moved (kind text, doc jsonb);
CREATE TABLE by_closed (kind closed.kind, doc jsonb);
ALTER TABLE closed.moved OWNER TO regress_tagger;
ALTER TABLE by_closed OWNER TO regress_tagger;
SELECT jsonschema_enforce_by(t, 'doc', 'kind', '{"a": true}') FROM unnest('{closed.moved, by_closed}'::regclass[]) t;
ALTER TABLE closed.moved SET SCHEMA tagged;
SET ROLE regress_tagger;
DROP TABLE moved;
SELECT jsonschema_unenforce('by_closed', 'doc');
RESET ROLE;
TABLE made;
DROP TABLE by_closed;
DROP SCHEMA closed CASCADE;

-- But not in a transaction that may only read.
SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{}');
ALTER TABLE t DROP CONSTRAINT t_doc_jsonschema;
BEGIN READ ONLY;
SELECT jsonschema_unenforce('t', 'doc');
ROLLBACK;

SET client_min_messages = warning;
DROP SCHEMA tagged CASCADE;
DROP OWNED BY regress_tagger;
DROP ROLE regress_tagger;
DELETE FROM jsonschema_registry;
