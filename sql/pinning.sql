-- What keeps the version that it was made with, and what reads the registry
\pset format unaligned
\pset tuples_only on
\set VERBOSITY terse

SELECT jsonschema_register('pin', '{"maximum": 1}');
CREATE TABLE guarded (
    doc jsonb CHECK (jsonb_matches_schema('pin', doc)),
    matched boolean GENERATED ALWAYS AS (jsonb_matches_schema('pin', doc)) STORED);
CREATE DOMAIN small AS jsonb CHECK (jsonb_matches_schema('pin', VALUE));
CREATE VIEW pinned_view AS SELECT jsonb_matches_schema('pin', '2') AS verdict;
CREATE FUNCTION return_body(doc jsonb) RETURNS boolean IMMUTABLE RETURN jsonb_matches_schema('pin', doc);
CREATE FUNCTION string_body(doc jsonb) RETURNS boolean LANGUAGE sql AS $$SELECT jsonb_matches_schema('pin', doc)$$;
CREATE TABLE by_case (kind text, doc jsonb,
    CHECK (CASE kind WHEN 'pin' THEN jsonb_matches_schema('pin', doc) ELSE false END));
SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = 'guarded'::regclass;

-- These constraints read the registry for each row.
SET client_min_messages = error;
CREATE TABLE by_column (kind text, doc jsonb CHECK (jsonb_matches_schema(kind::jsonschema, doc)));
CREATE TABLE by_text (doc jsonb CHECK (jsonb_matches_schema('pin'::text::jsonschema, doc)));
CREATE TABLE by_get (doc jsonb CHECK (jsonb_matches_schema(jsonschema_get('pin'), doc)));
CREATE TABLE by_body (doc jsonb CHECK (string_body(doc)));
RESET client_min_messages;

-- Which of these function bodies are known to be pinned?
CREATE FUNCTION pg_temp.is_pinned(body text) RETURNS boolean LANGUAGE plpgsql
    SET client_min_messages = error AS $$
DECLARE
    result boolean;
BEGIN
    EXECUTE format('CREATE FUNCTION tried(doc jsonb) RETURNS boolean LANGUAGE plpgsql AS %L', body);
    CREATE TABLE trial (doc jsonb CHECK (tried(doc)));
    SELECT bool_and(pinned) INTO result FROM jsonschema_constraints WHERE relation = 'trial'::regclass;
    DROP TABLE trial;
    DROP FUNCTION tried;
    RETURN result;
END $$;
SELECT pg_temp.is_pinned(format('%s BEGIN RETURN jsonb_matches_schema(%s); END', variable, arguments)),
    variable, arguments
FROM (VALUES
    (NULL, $$'{}'::jsonb, doc$$),
    (NULL, $$'{}'::jsonb::jsonschema, doc$$),
    (NULL, $$instance => doc, schema => '{}'$$),
    (NULL, $$instance := doc, schema := 'pin'$$),
    (NULL, $$jsonschema_get('pin'), doc$$),
    (NULL, $$(SELECT schema FROM jsonschema_registry LIMIT 1), doc$$),
    ($$DECLARE s jsonschema DEFAULT 'pin';$$, 's, doc'),
    ($$DECLARE s jsonschema;$$, $$'pin', doc$$)) AS bodies (variable, arguments);

-- A new version allows 2. What is pinned goes on refusing it.
SELECT jsonschema_register('pin', '{"maximum": 2}');
INSERT INTO guarded VALUES ('2');
SELECT '2'::small;
INSERT INTO by_case VALUES ('pin', '2');
SELECT verdict, return_body('2'), string_body('2') FROM pinned_view;
INSERT INTO by_column VALUES ('pin', '2') RETURNING doc;
INSERT INTO by_text VALUES ('2') RETURNING doc;
INSERT INTO by_get VALUES ('2') RETURNING doc;
INSERT INTO by_body VALUES ('2') RETURNING doc;

-- An index predicate matches a query that names the same version.
CREATE TABLE docs AS SELECT to_jsonb(n) AS doc, n FROM generate_series(1, 1000) n;
CREATE INDEX docs_pinned ON docs (n) WHERE jsonb_matches_schema('pin@1', doc);
CREATE FUNCTION uses_index(query text) RETURNS boolean LANGUAGE plpgsql SET enable_seqscan = off AS $$
DECLARE
    plan text;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT json) ' || query INTO plan;
    RETURN plan LIKE '%docs_pinned%';
END $$;
SELECT uses_index($$SELECT n FROM docs WHERE jsonb_matches_schema('pin@1', doc)$$),
    uses_index($$SELECT n FROM docs WHERE jsonb_matches_schema('pin', doc)$$);
CREATE INDEX ON docs (n) WHERE jsonb_matches_schema(jsonschema_get('pin'), doc);

-- With the registry empty, as during a restore, only what is pinned works.
SELECT jsonschema_drop('pin');
INSERT INTO guarded VALUES ('1') RETURNING matched;
INSERT INTO by_case VALUES ('pin', '1') RETURNING doc;
SELECT '1'::small, return_body('1'), verdict FROM pinned_view;
INSERT INTO by_column VALUES ('pin', '1');
INSERT INTO by_text VALUES ('1');
INSERT INTO by_get VALUES ('1');
INSERT INTO by_body VALUES ('1');

-- Before PostgreSQL 18 a large constant does not fit in an index's definition.
SELECT jsonschema_register('pin_large', jsonb_build_object('enum', jsonb_agg(md5(n::text))))
FROM generate_series(1, 1000) n;
DO $$
BEGIN
    CREATE INDEX ON docs (n) WHERE jsonb_matches_schema('pin_large', doc);
    ASSERT current_setting('server_version_num')::int >= 180000;
EXCEPTION WHEN program_limit_exceeded THEN
    ASSERT current_setting('server_version_num')::int < 180000;
END $$;
CREATE FUNCTION is_large(doc jsonb) RETURNS boolean IMMUTABLE RETURN jsonb_matches_schema('pin_large', doc);
CREATE INDEX docs_pinned_large ON docs (n) WHERE is_large(doc);
SELECT uses_index('SELECT n FROM docs WHERE is_large(doc)');

SELECT jsonschema_drop('pin_large');
DROP TABLE guarded, by_case, by_column, by_text, by_get, by_body, docs;
DROP VIEW pinned_view;
DROP DOMAIN small;
DROP FUNCTION return_body, string_body, is_large, uses_index;
DELETE FROM jsonschema_retired;
