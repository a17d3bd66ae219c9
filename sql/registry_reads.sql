-- The view jsonschema_registry_reads. constraints.sql has the ways to read the registry.
\pset format unaligned
\pset tuples_only on
BEGIN;
SET LOCAL client_min_messages = error;
CREATE SCHEMA reads;
SET LOCAL search_path = reads, public;
SELECT jsonschema_register('read', '{"required": ["a"]}');
CREATE FUNCTION bad(doc jsonb) RETURNS boolean IMMUTABLE LANGUAGE sql
    AS $$ SELECT public.jsonb_matches_schema('read', doc) $$;
CREATE FUNCTION good(doc jsonb) RETURNS boolean IMMUTABLE RETURN jsonb_matches_schema('read', doc);

-- Each kind of object, with a schema that it holds and with one that it looks up.
CREATE PROCEDURE make_objects(f text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE regexp_replace($sql$
        CREATE TABLE F_table (
            doc jsonb CHECK (F(doc)), ok boolean GENERATED ALWAYS AS (F(doc)) STORED,
            not_restored boolean DEFAULT F('1'));
        CREATE DOMAIN F_domain AS jsonb CHECK (F(VALUE));
        CREATE INDEX F_expression ON F_table (F(doc));
        CREATE INDEX F_predicate ON F_table (ok) WHERE F(doc);
        CREATE INDEX F_both ON F_table (F(doc)) WHERE F(doc);
        ALTER TABLE F_table ADD CONSTRAINT F_exclusion EXCLUDE (ok WITH =) WHERE (F(doc));
        CREATE STATISTICS F_statistics ON (F(doc)) FROM F_table;
        CREATE TABLE F_parent (doc jsonb) PARTITION BY LIST (F(doc));
        CREATE MATERIALIZED VIEW F_direct AS SELECT 1 FROM F_table WHERE F(doc);
        CREATE VIEW F_view AS SELECT F(doc) FROM F_table;
        CREATE MATERIALIZED VIEW F_through_view AS WITH v AS (TABLE F_view) TABLE v;
        CREATE FUNCTION F_count() RETURNS bigint LANGUAGE sql AS 'SELECT count(*) FROM reads.F_view';
        CREATE MATERIALIZED VIEW F_through_string AS SELECT F_count();
        CREATE FUNCTION F_step(boolean, jsonb) RETURNS boolean RETURN $1 AND F($2);
        CREATE AGGREGATE F_all(jsonb) (STYPE = boolean, SFUNC = F_step);
        CREATE MATERIALIZED VIEW F_aggregate AS SELECT F_all(doc) FROM F_table;
        CREATE MATERIALIZED VIEW F_window AS SELECT F_all(doc) OVER () FROM F_table;
    $sql$, '\mF(?=[_(])', f, 'g');
END $$;
CALL make_objects('good');
SELECT count(*) FROM jsonschema_registry_reads;
SAVEPOINT clean;
CALL make_objects('bad');
SELECT * FROM jsonschema_registry_reads ORDER BY object;
ROLLBACK TO clean;

-- A look-up needs no validation, and any parameter of the type makes one of a literal.
CREATE FUNCTION has(doc jsonb, note text, s jsonschema) RETURNS boolean RETURN true;
CREATE FUNCTION by_position(doc jsonb) RETURNS boolean LANGUAGE sql
    AS $$ SELECT has(doc #> ARRAY['a', 'b'], lower('A'), 'read') $$;
CREATE FUNCTION by_name(doc jsonb) RETURNS boolean LANGUAGE sql
    AS $$ SELECT has(s => 'read', doc => doc, note => '') $$;
CREATE FUNCTION as_text(doc jsonb) RETURNS boolean LANGUAGE sql
    AS $$ SELECT has(doc, 'read', '{}') $$;
CREATE FUNCTION filled(doc jsonb) RETURNS boolean LANGUAGE sql
    AS $$ SELECT jsonb_apply_defaults('read', doc) = doc $$;
CREATE FUNCTION is_named(doc jsonb, name text) RETURNS boolean
    RETURN jsonb_matches_schema(jsonschema_get(name), doc);
CREATE OPERATOR @@@ (LEFTARG = jsonb, RIGHTARG = text, FUNCTION = is_named);
CREATE TABLE t (
    kind text CHECK (kind::jsonschema IS NOT NULL), doc jsonb,
    CONSTRAINT by_position CHECK (by_position(doc)),
    CONSTRAINT by_name CHECK (by_name(doc)),
    CONSTRAINT as_text CHECK (as_text(doc)),
    CONSTRAINT filled CHECK (filled(doc)),
    CONSTRAINT any_of CHECK (doc @@@ ANY ('{read}')));

-- The ways in which a string body makes a schema of a name, and their harmless likes.
SAVEPOINT conversions;
CREATE DOMAIN contract AS jsonschema;
CREATE FUNCTION is_listed(body text) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE OR REPLACE FUNCTION pick(k text, d jsonb) RETURNS jsonschema'
                   ' LANGUAGE plpgsql AS %L', body);
    CREATE TABLE IF NOT EXISTS picked (k text, d jsonb CHECK (jsonb_matches_schema(pick(k, d), d)));
    RETURN EXISTS (SELECT FROM jsonschema_registry_reads WHERE object LIKE '%picked');
END $$;
SELECT is_listed(body), body FROM (VALUES
    ($$BEGIN RETURN 'read'; END$$),
    ($$BEGIN RETURN k; END$$),
    ($$BEGIN RETURN '{"$dynamicRef": "read"}'; END$$),
    ($$BEGIN RETURN 'read'::contract; END$$),
    ($$BEGIN RETURN CAST($1 AS contract); END$$),
    ($$BEGIN RETURN jsonschema(k); END$$),
    ($$BEGIN RETURN jsonschema_in(k::cstring); END$$),
    ($$BEGIN RETURN jsonschema_get('' || k); END$$),
    ($$BEGIN PERFORM jsonb_matches_schema(('read'), d); RETURN NULL; END$$),
    ($$DECLARE s jsonschema; BEGIN s := 'read'; RETURN s; END$$),
    ($$DECLARE s contract; BEGIN s = k; RETURN s; END$$),
    ($$DECLARE s jsonschema := k; BEGIN RETURN s; END$$),
    ($$DECLARE s CONSTANT jsonschema NOT NULL := 'read'; BEGIN RETURN s; END$$),
    ($$BEGIN RETURN '{"type": "object"}'; END$$),
    ($$BEGIN RETURN d; END$$),
    ($$BEGIN RETURN d::contract; END$$),
    ($$DECLARE s jsonschema; n text; BEGIN n := 'read'; s := 'true'; RETURN s; END$$)
) AS bodies (body);
ROLLBACK TO conversions;

-- A function that is replaced shows, to any role, with any search path.
CREATE OR REPLACE FUNCTION good_step(boolean, jsonb) RETURNS boolean RETURN bad($2);
CREATE ROLE regress_reads;
SET LOCAL ROLE regress_reads;
SET LOCAL search_path = '';
SELECT * FROM public.jsonschema_registry_reads ORDER BY object;
ROLLBACK;
