
--
-- Loading
--

-- It needs the privilege to execute the jsonb form of jsonschema_register.
CREATE FUNCTION @extschema@.jsonschema_load(
    files jsonb, prefix text DEFAULT '', dialect text DEFAULT NULL,
    assert_formats boolean DEFAULT NULL, keywords text[] DEFAULT '{}',
    compatibility text DEFAULT NULL, declared_only boolean DEFAULT false)
    RETURNS TABLE (name text, version integer, changed boolean, compatible boolean,
                   counterexample jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 100;
GRANT EXECUTE ON FUNCTION
    @extschema@.jsonschema_load(jsonb, text, text, boolean, text[], text, boolean) TO PUBLIC;
COMMENT ON FUNCTION @extschema@.jsonschema_load(jsonb, text, text, boolean, text[], text, boolean)
    IS 'register files that refer to each other, or the schemas of an OpenAPI document';

CREATE FUNCTION @extschema@.jsonschema_copies_held(schema @extschema@.jsonschema)
    RETURNS TABLE (name text, version integer)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000 ROWS 3;
GRANT EXECUTE ON FUNCTION @extschema@.jsonschema_copies_held(@extschema@.jsonschema) TO PUBLIC;
COMMENT ON FUNCTION @extschema@.jsonschema_copies_held(@extschema@.jsonschema) IS
    'internal, for the view jsonschema_dependencies';

CREATE VIEW @extschema@.jsonschema_dependencies AS
SELECT r.name,
       r.version,
       held.name COLLATE pg_catalog."C" AS uses_name,
       held.version AS uses_version,
       (SELECT g.version FROM @extschema@.jsonschema_registry g
        WHERE g.name OPERATOR(pg_catalog.=) held.name
        ORDER BY g.version DESC LIMIT 1) AS latest_version
FROM @extschema@.jsonschema_registry r, @extschema@.jsonschema_copies_held(r.schema) AS held;
GRANT SELECT ON @extschema@.jsonschema_dependencies TO PUBLIC;

COMMENT ON VIEW @extschema@.jsonschema_dependencies IS
    'which registered schemas hold a copy of which';
COMMENT ON COLUMN @extschema@.jsonschema_dependencies.name IS 'the schema that holds the copy';
COMMENT ON COLUMN @extschema@.jsonschema_dependencies.version IS 'its version';
COMMENT ON COLUMN @extschema@.jsonschema_dependencies.uses_name IS
    'a schema that it refers to, directly or through others';
COMMENT ON COLUMN @extschema@.jsonschema_dependencies.uses_version IS 'the version that was copied';
COMMENT ON COLUMN @extschema@.jsonschema_dependencies.latest_version IS
    'the newest version of that schema, unless all were dropped';
