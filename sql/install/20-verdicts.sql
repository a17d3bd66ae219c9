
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
