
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
