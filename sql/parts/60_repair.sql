
--
-- Repair
--

CREATE FUNCTION @extschema@.jsonb_apply_defaults(
    schema @extschema@.jsonschema, instance jsonb, branches boolean)
    RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL UNSAFE COST 100;
COMMENT ON FUNCTION @extschema@.jsonb_apply_defaults(@extschema@.jsonschema, jsonb, boolean) IS
    'the instance with defaults applied; with branches, also those of the branches that apply to it';

-- Not STRICT: NULL steps are an error, so that they cannot erase a document.
CREATE FUNCTION @extschema@.jsonb_repair(
    schema @extschema@.jsonschema, instance jsonb, steps text[] DEFAULT '{coerce,defaults}')
    RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION @extschema@.jsonb_repair(@extschema@.jsonschema, jsonb, text[]) IS
    'the instance mended so that it matches the schema, or else as it was';

CREATE PROCEDURE @extschema@.jsonschema_repair(
    relation regclass, column_name name, schema @extschema@.jsonschema,
    steps text[] DEFAULT '{coerce,defaults}', batch_size integer DEFAULT 10000,
    INOUT repaired bigint DEFAULT NULL, INOUT remaining bigint DEFAULT NULL)
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON PROCEDURE @extschema@.jsonschema_repair(
    regclass, name, @extschema@.jsonschema, text[], integer, bigint, bigint) IS
    'mend the invalid rows of a table, committing each batch';

CREATE FUNCTION @extschema@.jsonschema_repair_value(@extschema@.jsonschema, jsonb, text[])
    RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
CREATE FUNCTION @extschema@.jsonschema_repair_value(@extschema@.jsonschema, json, text[])
    RETURNS json
    AS 'MODULE_PATHNAME', 'jsonschema_repair_value_json'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;

COMMENT ON FUNCTION @extschema@.jsonschema_repair_value(@extschema@.jsonschema, jsonb, text[]) IS
    'internal, for jsonschema_repair: the mended document, or NULL if there is none to write';
COMMENT ON FUNCTION @extschema@.jsonschema_repair_value(@extschema@.jsonschema, json, text[]) IS
    'internal, for jsonschema_repair: the mended document, or NULL if there is none to write';

-- Whatever ALTER DEFAULT PRIVILEGES says.
GRANT EXECUTE ON ROUTINE
    @extschema@.jsonb_apply_defaults(@extschema@.jsonschema, jsonb, boolean),
    @extschema@.jsonb_repair(@extschema@.jsonschema, jsonb, text[]),
    @extschema@.jsonschema_repair(regclass, name, @extschema@.jsonschema, text[], integer, bigint, bigint),
    @extschema@.jsonschema_repair_value(@extschema@.jsonschema, jsonb, text[]),
    @extschema@.jsonschema_repair_value(@extschema@.jsonschema, json, text[])
    TO PUBLIC;
