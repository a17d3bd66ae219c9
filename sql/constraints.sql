-- The view jsonschema_constraints, and the warning that shares its analysis.
CREATE SCHEMA shown;
SET search_path = shown, public;
SELECT jsonschema_register('shown_a', '{"required": ["a"]}'),
       jsonschema_register('shown_b', '{"required": ["b"]}');
CREATE VIEW shown AS
SELECT coalesce(relation::text, 'domain ' || domain) AS holder, column_name, constraint_name,
       name, version, latest_version, validated, pinned
FROM jsonschema_constraints ORDER BY 1, 3, 2, 5, 6, 8;

-- Safe spellings, of which none draws a warning.
CREATE FUNCTION is_a(doc jsonb) RETURNS boolean IMMUTABLE
    RETURN jsonb_matches_schema('shown_a', doc);
CREATE FUNCTION is_valid(doc jsonb, s jsonschema DEFAULT 'shown_b') RETURNS boolean
    BEGIN ATOMIC SELECT NOT EXISTS (SELECT FROM jsonb_schema_errors(s, doc)); END;
CREATE FUNCTION schema_b() RETURNS jsonschema RETURN 'shown_b'::jsonschema;
CREATE FUNCTION is_object(doc jsonb) RETURNS boolean LANGUAGE sql AS $$
    -- not jsonb_matches_schema('shown_a', doc) /* nor
    SELECT /* /* */ jsonschema_get('x') */ jsonb_matches_schema('{"type": "object"}', doc)
       AND E'it\'s jsonschema_get(' <> $q$ kind::jsonschema $q$ $$;
CREATE FUNCTION passes(s jsonschema, doc jsonb) RETURNS boolean LANGUAGE plpgsql AS $$
    BEGIN RETURN public.jsonb_matches_schema(instance => doc, schema => s); END $$;
CREATE OPERATOR @! (RIGHTARG = jsonb, FUNCTION = is_a);
CREATE FUNCTION jsonb_assert_schema(text, int) RETURNS boolean RETURN true;
CREATE TABLE safe (
    kind text, doc jsonb, old json, own jsonschema,
    CONSTRAINT alias CHECK (json_matches_compiled_schema('shown_a', old)),
    CONSTRAINT alias_errors CHECK (jsonb_validation_errors_compiled('shown_b', doc) = '{}'),
    CONSTRAINT built CHECK (jsonb_matches_schema(jsonb_build_object('type', 'object'), doc)),
    CONSTRAINT case_inside CHECK (jsonb_matches_schema(
        CASE kind WHEN 'a' THEN 'shown_a'::jsonschema WHEN 'b' THEN 'shown_b' END, doc)),
    CONSTRAINT case_outside CHECK (CASE kind WHEN 'a' THEN jsonb_matches_schema('shown_a', doc)
                                             ELSE jsonb_matches_schema('shown_b', doc) END),
    CONSTRAINT compiled CHECK (
        jsonb_matches_schema(jsonschema_compile('{"format": "date"}', assert_formats => true), doc)),
    CONSTRAINT defaulted CHECK (is_valid(doc)),
    CONSTRAINT impostor CHECK (shown.jsonb_assert_schema(kind, 1)),
    CONSTRAINT json_overload CHECK (json_matches_schema('{}'::json, old)),
    CONSTRAINT named CHECK (jsonb_matches_schema(instance => doc->'x', schema => 'shown_a')),
    CONSTRAINT operator CHECK (@! doc),
    CONSTRAINT repeated CHECK (is_a(doc) AND is_a(doc) AND is_a(old::jsonb)),
    CONSTRAINT returned CHECK (jsonb_matches_schema(schema_b(), doc)),
    CONSTRAINT row_has_schema CHECK (jsonb_matches_schema(coalesce(own, 'shown_a'), doc)),
    CONSTRAINT string_argument CHECK (passes('shown_b', doc)),
    CONSTRAINT string_literal CHECK (is_object(doc)),
    CONSTRAINT two_columns CHECK (is_a(doc || old::jsonb)),
    CONSTRAINT unrelated CHECK (kind <> ''));
CREATE DOMAIN safe_doc AS jsonb CHECK (public.jsonb_assert_schema('shown_a', VALUE));
SELECT jsonschema_register('shown_a', '{"required": ["a", "z"]}');
ALTER DOMAIN safe_doc ADD CONSTRAINT newer CHECK (jsonb_matches_schema('shown_a', VALUE)) NOT VALID;
TABLE shown;

-- Any role may read the view, with any search path.
CREATE ROLE regress_shown;
SET ROLE regress_shown;
SET search_path = '';
SELECT relation, domain, name FROM public.jsonschema_constraints
WHERE constraint_name IN ('alias', 'newer') ORDER BY 1;
RESET ROLE;
DROP ROLE regress_shown;
SET search_path = shown, public;
DROP TABLE safe;
DROP DOMAIN safe_doc;

-- Each way to read the registry at run time.
CREATE FUNCTION in_sql(doc jsonb) RETURNS boolean IMMUTABLE LANGUAGE sql
    AS $$ SELECT JSONB_MATCHES_SCHEMA('shown_a', doc) $$;
CREATE FUNCTION in_plpgsql(doc jsonb) RETURNS boolean LANGUAGE plpgsql AS $$
    DECLARE s public.jsonschema := 'shown_b'; BEGIN RETURN jsonb_matches_schema(s, doc); END $$;
CREATE FUNCTION by_reference(doc jsonb) RETURNS boolean LANGUAGE sql
    AS $$ SELECT jsonb_matches_schema('{"items": {"$ref": "shown_a"}}', doc) $$;
CREATE FUNCTION by_kind(kind text, doc jsonb) RETURNS boolean LANGUAGE sql
    AS $$ SELECT jsonb_matches_schema(CAST(kind AS jsonschema), doc) $$;
CREATE FUNCTION indirectly(doc jsonb) RETURNS boolean LANGUAGE plpgsql
    AS $$ BEGIN RETURN doc IS NULL OR (shown.in_sql(doc) AND indirectly(NULL)); END $$;
CREATE FUNCTION by_name(name text, doc jsonb) RETURNS boolean
    RETURN jsonb_matches_schema(jsonschema_get(name), doc);
CREATE FUNCTION by_query(doc jsonb) RETURNS boolean
    RETURN (SELECT bool_or(jsonb_matches_schema(schema, doc)) FROM jsonschema_registry);
CREATE TABLE trap (
    kind text, doc jsonb,
    CONSTRAINT cast_array CHECK (jsonb_matches_schema((ARRAY[kind]::jsonschema[])[1], doc)),
    CONSTRAINT cast_column CHECK (jsonb_matches_schema(kind::jsonschema, doc)),
    CONSTRAINT cast_text CHECK (jsonb_matches_schema('shown_a'::text::jsonschema, doc)),
    CONSTRAINT get CHECK (jsonb_matches_schema(jsonschema_get('shown_a', 1), doc)),
    CONSTRAINT half CHECK (is_a(doc) AND jsonb_matches_schema(jsonschema_get('missing'), doc)),
    CONSTRAINT return_get CHECK (by_name('shown_b', doc)),
    CONSTRAINT return_query CHECK (by_query(doc)),
    CONSTRAINT string_cast CHECK (by_kind(kind, doc)),
    CONSTRAINT string_indirect CHECK (indirectly(doc)),
    CONSTRAINT string_plpgsql CHECK (in_plpgsql(doc)),
    CONSTRAINT string_reference CHECK (by_reference(doc)),
    CONSTRAINT string_sql CHECK (in_sql(doc)));
TABLE shown;
DROP TABLE trap;

-- Each command warns once for each constraint that is new.
\set VERBOSITY terse
BEGIN;
CREATE TABLE parent (id int, doc jsonb CONSTRAINT created CHECK (in_sql(doc))) PARTITION BY LIST (id);
CREATE TABLE child PARTITION OF parent DEFAULT;
ALTER TABLE parent ADD note text;
ALTER TABLE parent ADD CONSTRAINT added CHECK (in_sql(doc)) NOT VALID,
                   ADD CONSTRAINT added_too CHECK (by_name(note, doc));
ALTER TABLE parent VALIDATE CONSTRAINT added;
ALTER TABLE parent ALTER note TYPE varchar;
ALTER TABLE parent RENAME CONSTRAINT added TO renamed;
ALTER TABLE parent ADD extra jsonb CONSTRAINT with_column CHECK (in_sql(extra));
ALTER TABLE parent DROP CONSTRAINT renamed, DROP CONSTRAINT added_too, DROP extra;
ALTER TABLE parent ADD ok boolean GENERATED ALWAYS AS (in_sql(doc)) STORED;
CREATE TABLE copy (LIKE parent INCLUDING CONSTRAINTS);
CREATE TABLE IF NOT EXISTS copy (doc jsonb);
ALTER TABLE IF EXISTS absent ADD CHECK (false);
CREATE TEMP TABLE derived (doc jsonb, bad boolean GENERATED ALWAYS AS (in_sql(doc)) STORED,
                           good boolean GENERATED ALWAYS AS (is_a(doc)) STORED);
CREATE SCHEMA nested CREATE TABLE t (doc jsonb CONSTRAINT in_schema CHECK (in_sql(doc)));
CREATE DOMAIN trap_doc AS jsonb CONSTRAINT in_domain CHECK (in_sql(VALUE));
ALTER DOMAIN trap_doc ADD CONSTRAINT added_to_domain CHECK (in_sql(VALUE)) NOT VALID;
ALTER DOMAIN trap_doc VALIDATE CONSTRAINT added_to_domain;
ALTER DOMAIN trap_doc SET NOT NULL;
ROLLBACK;

-- Other commands with the same tags pass in silence.
CREATE TABLE other (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, n int) PARTITION BY LIST (id);
CREATE TABLE other1 PARTITION OF other FOR VALUES IN (1);
ALTER TABLE other DETACH PARTITION other1 CONCURRENTLY;
ALTER TABLE other ALTER id DROP IDENTITY, DROP n;
ALTER TABLE other1 ADD FOREIGN KEY (id) REFERENCES other, ADD UNIQUE (id), SET (fillfactor = 50);
ALTER TABLE other1 ADD gone int CHECK (gone > 0), ADD COLUMN IF NOT EXISTS id int;
ALTER TABLE other1_id_key SET (fillfactor = 50);
ALTER TABLE shown ALTER name SET DEFAULT '';
CREATE SCHEMA IF NOT EXISTS shown;

-- Bodies that are not even SQL, and 2^40 paths through functions, stop nothing.
BEGIN;
SET LOCAL check_function_bodies = off;
CREATE FUNCTION f0(doc jsonb) RETURNS boolean LANGUAGE plpgsql AS 'jsonb_matches_schema(';
DO $do$
DECLARE
    body text;
BEGIN
    FOREACH body IN ARRAY ARRAY['', '''', '"', 'E''\', '/*', '$', '$a$', 'a.', '::jsonschema.'] LOOP
        EXECUTE format('CREATE OR REPLACE FUNCTION f0(doc jsonb) RETURNS boolean'
                       ' LANGUAGE plpgsql AS %L', 'jsonb_matches_schema(' || body);
        CREATE TABLE odd (doc jsonb CHECK (f0(doc)));
        DROP TABLE odd;
    END LOOP;
    FOR i IN 1..40 LOOP
        EXECUTE format('CREATE FUNCTION f%s(doc jsonb) RETURNS boolean'
                       ' RETURN f%2$s(doc || doc) AND f%2$s(doc)', i, i - 1);
    END LOOP;
END $do$;
CREATE TABLE deep (doc jsonb CHECK (f40(doc)));
TABLE shown;
ROLLBACK;

-- Nor does a default that calls its own function, though a default is searched.
BEGIN;
CREATE FUNCTION endless(a int = 1, b int = 1) RETURNS int RETURN 1;
CREATE FUNCTION by_default(doc jsonb, s jsonschema = 'shown_a') RETURNS boolean
    RETURN jsonb_matches_schema(s, doc);
CREATE TABLE looped (doc jsonb CHECK (by_default(doc) AND endless() = 1));
CREATE OR REPLACE FUNCTION endless(a int = endless(), b int = endless()) RETURNS int
    RETURN endless(b => 1);
SELECT name, pinned FROM jsonschema_constraints WHERE relation = 'looped'::regclass;
ROLLBACK;

SET client_min_messages = warning;
DROP SCHEMA shown CASCADE;
SELECT jsonschema_drop('shown_a'), jsonschema_drop('shown_b');
