
--
-- Inference with a tolerance
--

CREATE FUNCTION @extschema@.jsonschema_infer_transfn(internal, jsonb, float8) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 25;
COMMENT ON FUNCTION @extschema@.jsonschema_infer_transfn(internal, jsonb, float8)
    IS 'support for jsonschema_infer: adds a document';

CREATE AGGREGATE @extschema@.jsonschema_infer(jsonb, tolerance float8) (
    STYPE = internal,
    SSPACE = 32768,
    SFUNC = @extschema@.jsonschema_infer_transfn,
    COMBINEFUNC = @extschema@.jsonschema_infer_combinefn,
    SERIALFUNC = @extschema@.jsonschema_infer_serialfn,
    DESERIALFUNC = @extschema@.jsonschema_infer_deserialfn,
    FINALFUNC = @extschema@.jsonschema_infer_finalfn,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE @extschema@.jsonschema_infer(jsonb, float8)
    IS 'a JSON Schema of the input documents that passes over what is rarer than a share';

-- Whatever ALTER DEFAULT PRIVILEGES says.
GRANT EXECUTE ON FUNCTION
    @extschema@.jsonschema_infer_transfn(internal, jsonb, float8),
    @extschema@.jsonschema_infer(jsonb, float8)
    TO PUBLIC;
