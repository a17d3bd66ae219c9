
--
-- Errors by field
--

-- Not STRICT: a NULL max_errors means no limit.
CREATE FUNCTION @extschema@.jsonb_schema_report(
    schema @extschema@.jsonschema, instance jsonb, max_errors integer DEFAULT 100)
    RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION @extschema@.jsonb_schema_report(@extschema@.jsonschema, jsonb, integer) IS
    'an array with the field, the message and the facts of each reason why the instance does not match';
