\echo Use "CREATE EXTENSION jsonschema" to load this file. \quit

--
-- The type
--

CREATE TYPE @extschema@.jsonschema;

CREATE FUNCTION @extschema@.jsonschema_in(cstring) RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonschema_out(@extschema@.jsonschema) RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonschema_recv(internal) RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonschema_send(@extschema@.jsonschema) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;

-- Being preferred, it is what an untyped literal or parameter picks among the
-- json, jsonb and jsonschema forms of a function. It must have no operators:
-- through the implicit casts, json = json would resolve to them.
CREATE TYPE @extschema@.jsonschema (
    INPUT = @extschema@.jsonschema_in,
    OUTPUT = @extschema@.jsonschema_out,
    RECEIVE = @extschema@.jsonschema_recv,
    SEND = @extschema@.jsonschema_send,
    INTERNALLENGTH = VARIABLE,
    ALIGNMENT = int4,
    STORAGE = extended,
    CATEGORY = 'U',
    PREFERRED = true
);

COMMENT ON TYPE @extschema@.jsonschema IS
    'a checked JSON Schema, with its options and every document that it refers to';
COMMENT ON FUNCTION @extschema@.jsonschema_in(cstring) IS 'I/O';
COMMENT ON FUNCTION @extschema@.jsonschema_out(@extschema@.jsonschema) IS 'I/O';
COMMENT ON FUNCTION @extschema@.jsonschema_recv(internal) IS 'I/O';
COMMENT ON FUNCTION @extschema@.jsonschema_send(@extschema@.jsonschema) IS 'I/O';

CREATE FUNCTION @extschema@.jsonschema_from_json(schema json) RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonschema_from_jsonb(schema jsonb) RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonschema_to_jsonb(schema @extschema@.jsonschema) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE CAST (json AS @extschema@.jsonschema)
    WITH FUNCTION @extschema@.jsonschema_from_json(json) AS IMPLICIT;
CREATE CAST (jsonb AS @extschema@.jsonschema)
    WITH FUNCTION @extschema@.jsonschema_from_jsonb(jsonb) AS IMPLICIT;
CREATE CAST (@extschema@.jsonschema AS jsonb)
    WITH FUNCTION @extschema@.jsonschema_to_jsonb(@extschema@.jsonschema);

COMMENT ON FUNCTION @extschema@.jsonschema_from_json(json) IS 'convert json to jsonschema';
COMMENT ON FUNCTION @extschema@.jsonschema_from_jsonb(jsonb) IS 'convert jsonb to jsonschema';
COMMENT ON FUNCTION @extschema@.jsonschema_to_jsonb(@extschema@.jsonschema) IS
    'the root document of a schema';
COMMENT ON CAST (json AS @extschema@.jsonschema) IS 'check a schema, without reading the registry';
COMMENT ON CAST (jsonb AS @extschema@.jsonschema) IS 'check a schema, without reading the registry';
COMMENT ON CAST (@extschema@.jsonschema AS jsonb) IS 'the root document of a schema';

CREATE FUNCTION @extschema@.jsonschema_compile(
    schema jsonb, dialect text DEFAULT NULL, assert_formats boolean DEFAULT NULL,
    keywords text[] DEFAULT '{}', resources jsonb DEFAULT '{}')
    RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
CREATE FUNCTION @extschema@.jsonschema_compile(
    schema text, dialect text DEFAULT NULL, assert_formats boolean DEFAULT NULL,
    keywords text[] DEFAULT '{}', resources jsonb DEFAULT '{}')
    RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME', 'jsonschema_compile_text' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;

COMMENT ON FUNCTION @extschema@.jsonschema_compile(jsonb, text, boolean, text[], jsonb) IS
    'make a schema with options';
COMMENT ON FUNCTION @extschema@.jsonschema_compile(text, text, boolean, text[], jsonb) IS
    'make a schema with options';

CREATE FUNCTION @extschema@.jsonschema_is_valid(schema text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'jsonschema_is_valid_text' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
CREATE FUNCTION @extschema@.jsonschema_is_valid(schema json) RETURNS boolean
    AS 'MODULE_PATHNAME', 'jsonschema_is_valid_text' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
CREATE FUNCTION @extschema@.jsonschema_is_valid(schema jsonb) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

COMMENT ON FUNCTION @extschema@.jsonschema_is_valid(text) IS 'is this a valid JSON Schema?';
COMMENT ON FUNCTION @extschema@.jsonschema_is_valid(json) IS 'is this a valid JSON Schema?';
COMMENT ON FUNCTION @extschema@.jsonschema_is_valid(jsonb) IS 'is this a valid JSON Schema?';

--
-- Verdicts
--

CREATE FUNCTION @extschema@.jsonb_matches_schema_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

COMMENT ON FUNCTION @extschema@.jsonb_matches_schema_support(internal) IS
    'planner support for jsonb_matches_schema';

-- COST is for a schema that is not known when the query is planned.
CREATE FUNCTION @extschema@.jsonb_matches_schema(schema @extschema@.jsonschema, instance jsonb)
    RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
    COST 10 SUPPORT @extschema@.jsonb_matches_schema_support;
CREATE FUNCTION @extschema@.jsonb_matches_schema(schema jsonb, instance jsonb)
    RETURNS boolean
    AS 'MODULE_PATHNAME', 'jsonb_matches_jsonb_schema' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
    COST 10 SUPPORT @extschema@.jsonb_matches_schema_support;
CREATE FUNCTION @extschema@.jsonb_matches_schema(schema json, instance jsonb)
    RETURNS boolean
    AS 'MODULE_PATHNAME', 'jsonb_matches_json_schema' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
    COST 10 SUPPORT @extschema@.jsonb_matches_schema_support;

COMMENT ON FUNCTION @extschema@.jsonb_matches_schema(@extschema@.jsonschema, jsonb) IS
    'does the instance match the schema?';
COMMENT ON FUNCTION @extschema@.jsonb_matches_schema(jsonb, jsonb) IS
    'does the instance match the schema?';
COMMENT ON FUNCTION @extschema@.jsonb_matches_schema(json, jsonb) IS
    'does the instance match the schema?';

CREATE FUNCTION @extschema@.json_matches_schema(schema @extschema@.jsonschema, instance json)
    RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
CREATE FUNCTION @extschema@.json_matches_schema(schema jsonb, instance json)
    RETURNS boolean
    AS 'MODULE_PATHNAME', 'json_matches_jsonb_schema' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
CREATE FUNCTION @extschema@.json_matches_schema(schema json, instance json)
    RETURNS boolean
    AS 'MODULE_PATHNAME', 'json_matches_json_schema' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;

COMMENT ON FUNCTION @extschema@.json_matches_schema(@extschema@.jsonschema, json) IS
    'does the instance match the schema?';
COMMENT ON FUNCTION @extschema@.json_matches_schema(jsonb, json) IS
    'does the instance match the schema?';
COMMENT ON FUNCTION @extschema@.json_matches_schema(json, json) IS
    'does the instance match the schema?';

--
-- The registry
--

-- The C code knows these tables' columns and indexes by heart. Each index backs
-- a constraint, so that the owner of the schema cannot drop and replace it.
CREATE TABLE @extschema@.jsonschema_registry (
    name text COLLATE pg_catalog."C" NOT NULL,
    version integer NOT NULL CHECK (version OPERATOR(pg_catalog.>) 0),
    uri text COLLATE pg_catalog."C",
    schema @extschema@.jsonschema NOT NULL,
    created_at timestamptz NOT NULL DEFAULT pg_catalog.now(),
    created_by name NOT NULL DEFAULT CURRENT_USER,
    CONSTRAINT jsonschema_registry_pkey PRIMARY KEY (name, version),
    CONSTRAINT jsonschema_registry_uri_key UNIQUE (uri, version)
);

CREATE TABLE @extschema@.jsonschema_retired (
    name text COLLATE pg_catalog."C" NOT NULL,
    version integer NOT NULL,
    CONSTRAINT jsonschema_retired_pkey PRIMARY KEY (name, version)
);

SELECT pg_catalog.pg_extension_config_dump('@extschema@.jsonschema_registry', '');
SELECT pg_catalog.pg_extension_config_dump('@extschema@.jsonschema_retired', '');

COMMENT ON TABLE @extschema@.jsonschema_registry IS 'every version of every registered JSON Schema';
COMMENT ON COLUMN @extschema@.jsonschema_registry.name IS 'what queries and other schemas call it';
COMMENT ON COLUMN @extschema@.jsonschema_registry.version IS 'from 1; a version never changes';
COMMENT ON COLUMN @extschema@.jsonschema_registry.uri IS 'by which other schemas may refer to it';
COMMENT ON COLUMN @extschema@.jsonschema_registry.schema IS 'the schema, linked and checked';
COMMENT ON COLUMN @extschema@.jsonschema_registry.created_at IS 'when it was registered';
COMMENT ON COLUMN @extschema@.jsonschema_registry.created_by IS 'the role that registered it';
COMMENT ON INDEX @extschema@.jsonschema_registry_pkey IS 'finds a schema by name';
COMMENT ON INDEX @extschema@.jsonschema_registry_uri_key IS 'finds a schema by URI';
COMMENT ON INDEX @extschema@.jsonschema_retired_pkey IS 'finds the highest number dropped';
COMMENT ON TABLE @extschema@.jsonschema_retired IS
    'versions that were dropped, so that their numbers are not given out again';

CREATE FUNCTION @extschema@.jsonschema_registry_changed() RETURNS trigger
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION @extschema@.jsonschema_registry_changed() IS
    'make every session resolve the names in its prepared statements again';

-- Logical replication fires only row triggers, and only those enabled always.
CREATE TRIGGER changed AFTER INSERT OR UPDATE OR DELETE ON @extschema@.jsonschema_registry
    FOR EACH ROW EXECUTE FUNCTION @extschema@.jsonschema_registry_changed();
CREATE TRIGGER truncated AFTER TRUNCATE ON @extschema@.jsonschema_registry
    FOR EACH STATEMENT EXECUTE FUNCTION @extschema@.jsonschema_registry_changed();
ALTER TABLE @extschema@.jsonschema_registry
    ENABLE ALWAYS TRIGGER changed, ENABLE ALWAYS TRIGGER truncated;
COMMENT ON TRIGGER changed ON @extschema@.jsonschema_registry IS 'invalidates cached plans';
COMMENT ON TRIGGER truncated ON @extschema@.jsonschema_registry IS 'invalidates cached plans';

CREATE FUNCTION @extschema@.jsonschema_get(name text, version integer DEFAULT NULL)
    RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION @extschema@.jsonschema_get(text, integer) IS
    'look a schema up when the query runs; not for constraints';

-- An untyped literal could not choose between json and jsonb, and picks text.
-- The json and text forms need the privilege to execute the jsonb one.
CREATE FUNCTION @extschema@.jsonschema_register(
    name text, schema jsonb, dialect text DEFAULT NULL, assert_formats boolean DEFAULT NULL,
    keywords text[] DEFAULT '{}', resources jsonb DEFAULT '{}', uri text DEFAULT NULL)
    RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
CREATE FUNCTION @extschema@.jsonschema_register(
    name text, schema json, dialect text DEFAULT NULL, assert_formats boolean DEFAULT NULL,
    keywords text[] DEFAULT '{}', resources jsonb DEFAULT '{}', uri text DEFAULT NULL)
    RETURNS integer
    AS 'MODULE_PATHNAME', 'jsonschema_register_text' LANGUAGE C VOLATILE PARALLEL UNSAFE;
CREATE FUNCTION @extschema@.jsonschema_register(
    name text, schema text, dialect text DEFAULT NULL, assert_formats boolean DEFAULT NULL,
    keywords text[] DEFAULT '{}', resources jsonb DEFAULT '{}', uri text DEFAULT NULL)
    RETURNS integer
    AS 'MODULE_PATHNAME', 'jsonschema_register_text' LANGUAGE C VOLATILE PARALLEL UNSAFE;
CREATE FUNCTION @extschema@.jsonschema_drop(name text, version integer DEFAULT NULL)
    RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;

COMMENT ON FUNCTION @extschema@.jsonschema_register(text, jsonb, text, boolean, text[], jsonb, text)
    IS 'store the next version of a schema, and return its number';
COMMENT ON FUNCTION @extschema@.jsonschema_register(text, json, text, boolean, text[], jsonb, text)
    IS 'store the next version of a schema, and return its number';
COMMENT ON FUNCTION @extschema@.jsonschema_register(text, text, text, boolean, text[], jsonb, text)
    IS 'store the next version of a schema, and return its number';
COMMENT ON FUNCTION @extschema@.jsonschema_drop(text, integer)
    IS 'remove one version of a schema, or all, and return how many';

-- The database's owner owns these two, and so may pass on the right to call them.
ALTER FUNCTION @extschema@.jsonschema_register(text, jsonb, text, boolean, text[], jsonb, text)
    OWNER TO pg_database_owner;
ALTER FUNCTION @extschema@.jsonschema_drop(text, integer) OWNER TO pg_database_owner;

-- Take back what PUBLIC has, and whatever ALTER DEFAULT PRIVILEGES gave anyone.
DO $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT pg_catalog.format('REVOKE ALL ON %s FROM %s', object,
            CASE WHEN grantee OPERATOR(pg_catalog.=) 0::oid THEN 'PUBLIC'::text
                 ELSE grantee::regrole::text END)
        FROM (
            SELECT pg_catalog.concat('TABLE ', oid::regclass), relowner, relacl
            FROM pg_catalog.pg_class
            WHERE oid OPERATOR(pg_catalog.=) ANY (ARRAY[
                '@extschema@.jsonschema_registry', '@extschema@.jsonschema_retired'
            ]::regclass[]::oid[])
            UNION ALL
            SELECT pg_catalog.concat('FUNCTION ', oid::regprocedure), proowner,
                coalesce(proacl, pg_catalog.acldefault('f'::"char", proowner))
            FROM pg_catalog.pg_proc
            WHERE oid OPERATOR(pg_catalog.=) ANY (ARRAY[
                '@extschema@.jsonschema_register(text, jsonb, text, boolean, text[], jsonb, text)',
                '@extschema@.jsonschema_drop(text, integer)',
                '@extschema@.jsonschema_registry_changed()'
            ]::regprocedure[]::oid[])
        ) AS guarded (object, owner, acl), pg_catalog.aclexplode(acl)
        WHERE grantee OPERATOR(pg_catalog.<>) owner
    LOOP
        EXECUTE command;
    END LOOP;
END
$$;

-- The owner's rights on the tables are those that restoring a dump takes.
GRANT SELECT ON @extschema@.jsonschema_registry, @extschema@.jsonschema_retired TO PUBLIC;
GRANT INSERT, DELETE ON @extschema@.jsonschema_registry, @extschema@.jsonschema_retired
    TO pg_database_owner;

--
-- Reports
--

CREATE FUNCTION @extschema@.jsonb_assert_schema(schema @extschema@.jsonschema, instance jsonb)
    RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

-- Not STRICT: a NULL max_errors means no limit.
CREATE FUNCTION @extschema@.jsonb_schema_errors(
    schema @extschema@.jsonschema, instance jsonb, max_errors integer DEFAULT 100)
    RETURNS TABLE (instance_location text, keyword_location text,
                   absolute_keyword_location text, keyword text, error text)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 100 ROWS 2;

CREATE FUNCTION @extschema@.jsonb_schema_output(
    schema @extschema@.jsonschema, instance jsonb, format text DEFAULT 'basic')
    RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

COMMENT ON FUNCTION @extschema@.jsonb_assert_schema(@extschema@.jsonschema, jsonb) IS
    'true if the instance matches the schema, or else an error that says where and why';
COMMENT ON FUNCTION @extschema@.jsonb_schema_errors(@extschema@.jsonschema, jsonb, integer) IS
    'a row for each reason why the instance does not match the schema';
COMMENT ON FUNCTION @extschema@.jsonb_schema_output(@extschema@.jsonschema, jsonb, text) IS
    'the result of validation in an output format of the JSON Schema specification';

--
-- The names that pg_jsonschema uses
--

CREATE FUNCTION @extschema@.json_matches_compiled_schema(schema @extschema@.jsonschema, instance json)
    RETURNS boolean
    AS 'MODULE_PATHNAME', 'json_matches_schema' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
CREATE FUNCTION @extschema@.jsonb_matches_compiled_schema(schema @extschema@.jsonschema, instance jsonb)
    RETURNS boolean
    AS 'MODULE_PATHNAME', 'jsonb_matches_schema' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
    COST 10 SUPPORT @extschema@.jsonb_matches_schema_support;
CREATE FUNCTION @extschema@.json_validation_errors_compiled(schema @extschema@.jsonschema, instance json)
    RETURNS text[]
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
CREATE FUNCTION @extschema@.jsonb_validation_errors_compiled(schema @extschema@.jsonschema, instance jsonb)
    RETURNS text[]
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
CREATE FUNCTION @extschema@.jsonschema_validation_errors(schema json, instance json)
    RETURNS text[]
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;

COMMENT ON FUNCTION @extschema@.json_matches_compiled_schema(@extschema@.jsonschema, json) IS
    'another name for json_matches_schema';
COMMENT ON FUNCTION @extschema@.jsonb_matches_compiled_schema(@extschema@.jsonschema, jsonb) IS
    'another name for jsonb_matches_schema';
COMMENT ON FUNCTION @extschema@.json_validation_errors_compiled(@extschema@.jsonschema, json) IS
    'a message for each reason why the instance does not match the schema';
COMMENT ON FUNCTION @extschema@.jsonb_validation_errors_compiled(@extschema@.jsonschema, jsonb) IS
    'a message for each reason why the instance does not match the schema';
COMMENT ON FUNCTION @extschema@.jsonschema_validation_errors(json, json) IS
    'a message for each reason why the instance does not match the schema, or for why the schema is wrong';

--
-- Defaults
--

CREATE SEQUENCE @extschema@.jsonschema_seq MINVALUE 0;
SELECT pg_catalog.pg_extension_config_dump('@extschema@.jsonschema_seq', '');
COMMENT ON SEQUENCE @extschema@.jsonschema_seq IS
    'what the dynamic default "seq" draws on when it names no sequence';

-- Everyone may draw on it, and dump it. Restoring a dump takes setval().
GRANT USAGE, SELECT ON SEQUENCE @extschema@.jsonschema_seq TO PUBLIC;
GRANT UPDATE ON SEQUENCE @extschema@.jsonschema_seq TO pg_database_owner;

CREATE FUNCTION @extschema@.jsonb_apply_defaults(schema @extschema@.jsonschema, instance jsonb)
    RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL UNSAFE COST 100;
COMMENT ON FUNCTION @extschema@.jsonb_apply_defaults(@extschema@.jsonschema, jsonb) IS
    'the instance, with the schema''s defaults and transformations applied';

--
-- Lint
--

CREATE FUNCTION @extschema@.jsonschema_lint(schema @extschema@.jsonschema)
    RETURNS TABLE (keyword_location text, rule text, message text)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000 ROWS 5;
COMMENT ON FUNCTION @extschema@.jsonschema_lint(@extschema@.jsonschema) IS
    'list what is legal in a schema, but is probably a mistake';

--
-- Inference
--

CREATE FUNCTION @extschema@.jsonschema_infer_transfn(internal, jsonb) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 25;
COMMENT ON FUNCTION @extschema@.jsonschema_infer_transfn(internal, jsonb)
    IS 'support for jsonschema_infer: adds a document';

CREATE FUNCTION @extschema@.jsonschema_infer_combinefn(internal, internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.jsonschema_infer_combinefn(internal, internal)
    IS 'support for jsonschema_infer: merges two states';

CREATE FUNCTION @extschema@.jsonschema_infer_serialfn(internal) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.jsonschema_infer_serialfn(internal)
    IS 'support for jsonschema_infer: writes a state';

CREATE FUNCTION @extschema@.jsonschema_infer_deserialfn(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.jsonschema_infer_deserialfn(bytea, internal)
    IS 'support for jsonschema_infer: reads a state';

CREATE FUNCTION @extschema@.jsonschema_infer_finalfn(internal) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.jsonschema_infer_finalfn(internal)
    IS 'support for jsonschema_infer: writes the schema';

CREATE AGGREGATE @extschema@.jsonschema_infer(jsonb) (
    STYPE = internal,
    SSPACE = 16384,
    SFUNC = @extschema@.jsonschema_infer_transfn,
    COMBINEFUNC = @extschema@.jsonschema_infer_combinefn,
    SERIALFUNC = @extschema@.jsonschema_infer_serialfn,
    DESERIALFUNC = @extschema@.jsonschema_infer_deserialfn,
    FINALFUNC = @extschema@.jsonschema_infer_finalfn,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE @extschema@.jsonschema_infer(jsonb)
    IS 'a JSON Schema that every input document matches';

--
-- Constraints
--

CREATE FUNCTION @extschema@.jsonschema_enforce(
    relation regclass, column_name name, schema @extschema@.jsonschema,
    validate boolean DEFAULT true)
    RETURNS name
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL UNSAFE;
COMMENT ON FUNCTION @extschema@.jsonschema_enforce(regclass, name, @extschema@.jsonschema, boolean)
    IS 'add or replace the constraint that holds a column to a schema, and return its name';

CREATE FUNCTION @extschema@.jsonschema_constraint_schemas(constraint_oid oid)
    RETURNS TABLE (column_number smallint, name text, version integer, pinned boolean)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 100 ROWS 1;
COMMENT ON FUNCTION @extschema@.jsonschema_constraint_schemas(oid) IS
    'internal, for the view jsonschema_constraints';

CREATE VIEW @extschema@.jsonschema_constraints AS
SELECT r.oid::pg_catalog.regclass AS relation,
       t.oid::pg_catalog.regtype AS domain,
       a.attname AS column_name,
       c.conname AS constraint_name,
       s.name,
       s.version,
       (SELECT g.version FROM @extschema@.jsonschema_registry g
        WHERE g.name OPERATOR(pg_catalog.=) s.name
        ORDER BY g.version DESC LIMIT 1) AS latest_version,
       c.convalidated AS validated,
       s.pinned
FROM pg_catalog.pg_constraint c
CROSS JOIN LATERAL (SELECT DISTINCT * FROM @extschema@.jsonschema_constraint_schemas(c.oid)) s
LEFT JOIN pg_catalog.pg_class r ON r.oid OPERATOR(pg_catalog.=) c.conrelid
LEFT JOIN pg_catalog.pg_type t ON t.oid OPERATOR(pg_catalog.=) c.contypid
LEFT JOIN pg_catalog.pg_attribute a
    ON a.attrelid OPERATOR(pg_catalog.=) c.conrelid
    AND a.attnum OPERATOR(pg_catalog.=) s.column_number
WHERE c.contype OPERATOR(pg_catalog.=) 'c';
GRANT SELECT ON @extschema@.jsonschema_constraints TO PUBLIC;

COMMENT ON VIEW @extschema@.jsonschema_constraints IS
    'the schemas that CHECK constraints enforce, one a row';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.relation IS 'the table, unless it is a domain';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.domain IS 'the domain, unless it is a table';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.column_name IS
    'the column that is validated, if it is just one';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.constraint_name IS 'the CHECK constraint';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.name IS 'the schema''s registered name';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.version IS 'the version that is enforced';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.latest_version IS
    'the newest version in the registry';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.validated IS
    'false if the constraint is NOT VALID';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.pinned IS
    'true if the constraint holds the schema, and does not fetch it when it runs';

CREATE FUNCTION @extschema@.jsonschema_check_ddl() RETURNS event_trigger
    AS 'MODULE_PATHNAME' LANGUAGE C;
REVOKE ALL ON FUNCTION @extschema@.jsonschema_check_ddl() FROM PUBLIC;
COMMENT ON FUNCTION @extschema@.jsonschema_check_ddl() IS
    'warn of a new constraint that reads the registry at run time';

CREATE EVENT TRIGGER jsonschema_check_ddl ON ddl_command_end
    WHEN TAG IN ('CREATE TABLE', 'ALTER TABLE', 'CREATE DOMAIN', 'ALTER DOMAIN', 'CREATE SCHEMA')
    EXECUTE FUNCTION @extschema@.jsonschema_check_ddl();
COMMENT ON EVENT TRIGGER jsonschema_check_ddl IS
    'warns of a new constraint that reads the registry at run time';

--
-- Audits
--

-- They are unsafe in parallel so that their own scans may be parallel.
CREATE FUNCTION @extschema@.jsonschema_audit(
    relation regclass, column_name name, schema @extschema@.jsonschema,
    max_rows bigint DEFAULT NULL)
    RETURNS TABLE (row_key jsonb, instance_location text, keyword_location text,
                   keyword text, error text)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL UNSAFE COST 10000;
CREATE FUNCTION @extschema@.jsonschema_audit_summary(
    relation regclass, column_name name, schema @extschema@.jsonschema)
    RETURNS TABLE (instance_path text, keyword text, keyword_location text,
                   row_count bigint, example_key jsonb, example_error text)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL UNSAFE COST 10000 ROWS 20;

COMMENT ON FUNCTION @extschema@.jsonschema_audit(regclass, name, @extschema@.jsonschema, bigint)
    IS 'the errors of every row whose column does not match the schema';
COMMENT ON FUNCTION @extschema@.jsonschema_audit_summary(regclass, name, @extschema@.jsonschema)
    IS 'the kinds of error in a column, and how many rows have each';

CREATE FUNCTION @extschema@.jsonschema_audit_filter_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonschema_audit_filter(@extschema@.jsonschema, jsonb) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2
    SUPPORT @extschema@.jsonschema_audit_filter_support;
CREATE FUNCTION @extschema@.jsonschema_audit_filter(@extschema@.jsonschema, json) RETURNS boolean
    AS 'MODULE_PATHNAME', 'jsonschema_audit_filter_json'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100
    SUPPORT @extschema@.jsonschema_audit_filter_support;

COMMENT ON FUNCTION @extschema@.jsonschema_audit_filter_support(internal) IS
    'planner support for jsonschema_audit_filter';
COMMENT ON FUNCTION @extschema@.jsonschema_audit_filter(@extschema@.jsonschema, jsonb) IS
    'internal, for audits: true for every invalid document and for some valid ones';
COMMENT ON FUNCTION @extschema@.jsonschema_audit_filter(@extschema@.jsonschema, json) IS
    'internal, for audits: true for every invalid document and for some valid ones';
