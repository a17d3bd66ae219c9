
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
