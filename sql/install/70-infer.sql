-- Inferring a schema from documents

CREATE FUNCTION @extschema@.jsonschema_infer_transfn(pg_catalog.internal, pg_catalog.jsonb)
RETURNS pg_catalog.internal
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 25;
COMMENT ON FUNCTION @extschema@.jsonschema_infer_transfn(pg_catalog.internal, pg_catalog.jsonb)
IS 'support for jsonschema_infer: adds a document';

CREATE FUNCTION @extschema@.jsonschema_infer_combinefn(pg_catalog.internal, pg_catalog.internal)
RETURNS pg_catalog.internal
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.jsonschema_infer_combinefn(pg_catalog.internal, pg_catalog.internal)
IS 'support for jsonschema_infer: merges two states';

CREATE FUNCTION @extschema@.jsonschema_infer_serialfn(pg_catalog.internal)
RETURNS pg_catalog.bytea
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.jsonschema_infer_serialfn(pg_catalog.internal)
IS 'support for jsonschema_infer: writes a state';

CREATE FUNCTION @extschema@.jsonschema_infer_deserialfn(pg_catalog.bytea, pg_catalog.internal)
RETURNS pg_catalog.internal
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.jsonschema_infer_deserialfn(pg_catalog.bytea, pg_catalog.internal)
IS 'support for jsonschema_infer: reads a state';

CREATE FUNCTION @extschema@.jsonschema_infer_finalfn(pg_catalog.internal)
RETURNS pg_catalog.jsonb
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.jsonschema_infer_finalfn(pg_catalog.internal)
IS 'support for jsonschema_infer: writes the schema';

CREATE AGGREGATE @extschema@.jsonschema_infer(pg_catalog.jsonb) (
    STYPE = pg_catalog.internal,
    SSPACE = 16384,
    SFUNC = @extschema@.jsonschema_infer_transfn,
    COMBINEFUNC = @extschema@.jsonschema_infer_combinefn,
    SERIALFUNC = @extschema@.jsonschema_infer_serialfn,
    DESERIALFUNC = @extschema@.jsonschema_infer_deserialfn,
    FINALFUNC = @extschema@.jsonschema_infer_finalfn,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE @extschema@.jsonschema_infer(pg_catalog.jsonb)
IS 'a JSON Schema that every input document matches';
