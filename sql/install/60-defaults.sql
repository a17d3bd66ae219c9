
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
