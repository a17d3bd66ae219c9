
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
