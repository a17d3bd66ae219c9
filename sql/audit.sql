-- jsonschema_audit and jsonschema_audit_summary. test/audit has time and memory.
CREATE SCHEMA audited;
SET search_path = audited, public;
SELECT jsonschema_register('audited', '{
  "required": ["id"],
  "properties": {"tags": {"items": {"type": "string"}, "additionalProperties": false}}}');

CREATE TABLE t (id int PRIMARY KEY, doc jsonb, secret text);
INSERT INTO t VALUES (5, '{"tags": [1, "a", 2]}'), (1, '{"id": 1}'), (2, NULL), (3, '{}'),
    (4, '{"id": 4, "tags": {"0": 1, "a/~": 2}}'), (6, '{"id": 6, "tags": ["a", null]}');
SELECT * FROM jsonschema_audit('t', 'doc', 'audited');

-- A row counts once in a group, and only an array's index becomes "*".
SELECT * FROM jsonschema_audit_summary('t', 'doc', 'audited');
SELECT * FROM jsonschema_audit_summary('t', 'doc', 'true');
SELECT * FROM jsonschema_audit_summary('t', 'doc', 'false');

-- One rule at one path is one row, by whichever branch. Another limit is another rule.
CREATE TABLE events (id int PRIMARY KEY, doc jsonb);
INSERT INTO events VALUES (3, '{"k": 1, "u": {}, "n": 0}'), (2, '{"k": 2, "u": {}, "n": 0}'), (1, '{"k": 3, "u": {}, "n": 0}');
SELECT * FROM jsonschema_audit_summary('events', 'doc', '{"$defs": {"u": {"required": ["id", "name"]}}, "oneOf": [
    {"properties": {"k": {"const": 1}, "u": {"$ref": "#/$defs/u"}, "n": {"minimum": 1}}},
    {"properties": {"k": {"const": 2}, "u": {"$ref": "#/$defs/u", "required": ["id"]}, "n": {"minimum": 1}}},
    {"properties": {"k": {"const": 3}, "u": {"required": ["id"]}, "n": {"minimum": 2}}}]}');
DROP TABLE events;

-- max_rows counts invalid rows, and the scan ends there.
SELECT n, (SELECT array_agg(row_key->'id') FROM jsonschema_audit('t', 'doc', 'audited', n))
FROM unnest(ARRAY[0, 1, 2, 100, NULL]) n;
CREATE VIEW fails_later AS SELECT to_jsonb(1 / (3 - n)) AS doc FROM generate_series(1, 3) n;
SELECT row_key, keyword FROM jsonschema_audit('fails_later', 'doc', '{"type": "null"}', 2);

-- A view's column is evaluated twice, and may be null only the second time.
CREATE SEQUENCE flips;
CREATE FUNCTION flip() RETURNS jsonb LANGUAGE plpgsql STABLE
    AS $$BEGIN RETURN CASE WHEN nextval('flips') % 2 = 1 THEN jsonb '1' END; END$$;
CREATE VIEW flipping AS SELECT (SELECT flip() WHERE n > 0) AS doc FROM generate_series(1, 3) n;
SELECT count(*) FROM jsonschema_audit('flipping', 'doc', 'false');
SELECT count(*) FROM jsonschema_audit_summary('flipping', 'doc', 'false');
SELECT currval('flips');
DROP VIEW flipping;
DROP FUNCTION flip;
DROP SEQUENCE flips;

-- Nulls and mistakes.
SELECT count(*) FROM jsonschema_audit(NULL, 'doc', 'false');
SELECT count(*) FROM jsonschema_audit('t', NULL, 'false');
SELECT count(*) FROM jsonschema_audit('t', 'doc', NULL);
SELECT count(*) FROM jsonschema_audit_summary('t', 'doc', NULL);
SELECT jsonschema_audit('t', 'doc', 'true', -1);
SELECT jsonschema_audit('t', 'secret', 'true');
SELECT jsonschema_audit('t', 'DOC', 'true');
SELECT jsonschema_audit('t_pkey', 'id', 'true');
SELECT jsonschema_audit(1, 'doc', 'true');

-- Row keys. A parent's primary key says nothing about its children's rows.
CREATE TABLE composite (b text, a date, doc jsonb, PRIMARY KEY (a, b) INCLUDE (doc) DEFERRABLE);
INSERT INTO composite VALUES ('x', '2024-02-29', '{}');
CREATE TABLE keyless AS SELECT doc FROM composite;
CREATE VIEW plain_view AS TABLE composite;
CREATE MATERIALIZED VIEW stored_view AS TABLE composite;
CREATE TABLE partitioned (id int PRIMARY KEY, doc jsonb) PARTITION BY LIST (id);
CREATE TABLE partition PARTITION OF partitioned DEFAULT;
CREATE TABLE parent (id int PRIMARY KEY, doc jsonb);
CREATE TABLE child () INHERITS (parent);
CREATE TEMP TABLE temporary (LIKE parent INCLUDING ALL);
INSERT INTO partitioned VALUES (1, '{}');
INSERT INTO parent VALUES (1, '{}');
INSERT INTO child VALUES (1, '{}');
INSERT INTO temporary VALUES (1, '{}');
CREATE VIEW nested AS SELECT row_key AS doc FROM jsonschema_audit('composite', 'doc', 'false');
SELECT r, row_key - 'tableoid' AS row_key, (row_key->>'tableoid')::oid::regclass AS tableoid
FROM unnest('{composite, keyless, plain_view, stored_view, partitioned, parent, temporary,
              nested}'::regclass[]) r,
     jsonschema_audit(r, 'doc', 'audited');
DROP TABLE child;
SELECT row_key FROM jsonschema_audit('parent', 'doc', 'audited');

-- Any name, domains, and nothing planted is picked up.
CREATE DOMAIN document AS jsonb;
CREATE DOMAIN old_document AS json;
CREATE TABLE "x""; --" ("it's \" int PRIMARY KEY, "select" document, "$1" old_document);
INSERT INTO "x""; --" VALUES (1, '{}', '{}');
BEGIN;
CREATE FUNCTION public.jsonschema_audit_filter(jsonschema, document) RETURNS boolean RETURN false;
CREATE FUNCTION jsonschema_audit_filter(jsonschema, jsonb) RETURNS boolean RETURN false;
CREATE FUNCTION jsonb_build_object(text, int) RETURNS jsonb RETURN 'null'::jsonb;
CREATE FUNCTION never(tid, tid) RETURNS boolean RETURN false;
CREATE OPERATOR <> (LEFTARG = tid, RIGHTARG = tid, FUNCTION = never);
CREATE TYPE jsonb AS ENUM ();
SET LOCAL search_path = audited, pg_catalog, public;
SELECT row_key, error FROM jsonschema_audit('"x""; --"', 'select', 'audited');
SELECT row_key->'ctid' AS ctid FROM jsonschema_audit('keyless', 'doc', 'audited');
SET LOCAL search_path = '';
SELECT example_key FROM public.jsonschema_audit_summary('audited."x""; --"', '$1', 'audited');
ROLLBACK;

-- json that jsonb cannot hold is reported, and does not end the audit.
CREATE TABLE old (id int PRIMARY KEY, doc json);
INSERT INTO old VALUES (1, '{"id": "\u0000"}'), (2, '"\ud800"'), (3, '1e999999'), (4, '{}'),
    (5, '{"id": "\\u0000"}');
SELECT * FROM jsonschema_audit('old', 'doc', 'audited');
SELECT instance_path, keyword IS NULL AS unreadable, row_count, example_key
FROM jsonschema_audit_summary('old', 'doc', 'audited');

-- A limit is no verdict. It ends the audit, and the error names the row.
CREATE TABLE hard (id int PRIMARY KEY, doc jsonb);
INSERT INTO hard VALUES (7, to_jsonb(repeat('a', 200) || '!'));
DO $$
DECLARE
    context text;
BEGIN
    PERFORM jsonschema_audit('hard', 'doc', '{"pattern": "^(a|aa?)+\\1$"}');
EXCEPTION WHEN program_limit_exceeded THEN
    GET STACKED DIAGNOSTICS context = PG_EXCEPTION_CONTEXT;
    RAISE NOTICE '%', split_part(context, E'\n', 1);
END $$;

-- A row lists 1000 causes at most. The summary sees them all.
CREATE TABLE many AS
SELECT jsonb_agg(n) || '[null]' AS doc FROM generate_series(1, 1500) n;
\set negative '{"items": {"maximum": 0, "type": "number"}}'
SELECT count(*) FROM jsonschema_audit('many', 'doc', :'negative');
SELECT instance_path, keyword, row_count FROM jsonschema_audit_summary('many', 'doc', :'negative');

-- From here on, a slow machine might report progress.
SET client_min_messages = warning;

-- The summary is the audit grouped, also when it spills, even in mid-row.
CREATE TABLE maps (id int PRIMARY KEY, doc jsonb);
INSERT INTO maps
SELECT 40 - id, (SELECT jsonb_build_array(o, o) FROM
    (SELECT jsonb_object_agg('k' || n * id, n) FROM generate_series(1, 400) n) s (o))
FROM generate_series(1, 30) id;
\set strings '{"items": {"additionalProperties": {"type": "string"}}}'
SET work_mem = '64kB';
CREATE TABLE grouped AS
SELECT * FROM jsonschema_audit_summary('maps', 'doc', :'strings') WITH ORDINALITY;
RESET work_mem;
WITH expected AS (
    SELECT regexp_replace(instance_location, '^/\d', '/*') AS instance_path,
           count(DISTINCT row_key) AS rows, (array_agg(row_key ORDER BY row_key))[1] AS key,
           (array_agg(error ORDER BY row_key))[1] AS error
    FROM jsonschema_audit('maps', 'doc', :'strings') GROUP BY 1),
ranked AS (
    SELECT *, row_number() OVER (ORDER BY rows DESC, instance_path COLLATE "C") FROM expected)
SELECT count(*) AS groups,
       count(*) FILTER (WHERE (row_count, example_key, example_error, ordinality)
                        IS DISTINCT FROM (rows, key, error, row_number)) AS wrong
FROM grouped FULL JOIN ranked USING (instance_path);

-- Parallel workers find the same rows. The valid ones that they send are dropped.
CREATE TABLE big (id int PRIMARY KEY, doc jsonb);
INSERT INTO big
SELECT n, jsonb_build_object(CASE WHEN n % 100 = 0 THEN 'x' ELSE 'id' END, n)
FROM generate_series(1, 20000) n;
CREATE FUNCTION in_worker(doc jsonb) RETURNS jsonb STABLE PARALLEL SAFE LANGUAGE plpgsql AS $$
BEGIN
    RETURN CASE WHEN pg_backend_pid()::text <> current_setting('audit.leader') THEN doc END;
END $$;
CREATE VIEW seen_by_workers AS SELECT in_worker(doc) AS doc FROM big;
BEGIN;
SELECT set_config('audit.leader', pg_backend_pid()::text, true) AS ignored \gset
SET LOCAL parallel_setup_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL parallel_leader_participation = off;
SELECT count(*) FROM jsonschema_audit('seen_by_workers', 'doc', 'audited');
SELECT count(*) FROM jsonschema_audit('big', 'doc', 'audited', 7);
SELECT row_count, example_key FROM jsonschema_audit_summary('big', 'doc', 'audited');
COMMIT;

-- It only reads.
BEGIN READ ONLY;
SELECT count(*) FROM jsonschema_audit('t', 'doc', 'audited');
SELECT DISTINCT mode, pg_current_xact_id_if_assigned() AS xid FROM pg_locks
WHERE pid = pg_backend_pid() AND locktype = 'relation';
COMMIT;

-- The caller needs SELECT on the column and the key, and sees only its own rows.
CREATE ROLE regress_auditor;
GRANT USAGE ON SCHEMA audited TO regress_auditor;
\set VERBOSITY terse
SET ROLE regress_auditor;
SELECT jsonschema_audit('t', 'doc', 'audited', 0);
RESET ROLE;
GRANT SELECT (doc) ON t TO regress_auditor;
SET ROLE regress_auditor;
SELECT jsonschema_audit_summary('t', 'doc', 'audited');
RESET ROLE;
GRANT SELECT (id) ON t TO regress_auditor;
ALTER TABLE t ENABLE ROW LEVEL SECURITY;
CREATE POLICY low ON t USING (id < 4);
SET ROLE regress_auditor;
SELECT row_key FROM jsonschema_audit('t', 'doc', 'audited');
SET row_security = off;
SELECT row_key FROM jsonschema_audit('t', 'doc', 'audited');
RESET ROLE;

DROP SCHEMA audited CASCADE;
DROP ROLE regress_auditor;
SELECT jsonschema_drop('audited');
