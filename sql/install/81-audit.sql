
--
-- Audits
--

-- They are unsafe in parallel so that their own scans may be parallel.
CREATE FUNCTION @extschema@.jsonschema_audit(
    relation regclass, column_name name, schema @extschema@.jsonschema,
    max_rows bigint DEFAULT NULL)
    RETURNS TABLE (row_key jsonb, instance_location text, keyword_location text,
                   keyword text, error text)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL UNSAFE COST 10000;
CREATE FUNCTION @extschema@.jsonschema_audit_summary(
    relation regclass, column_name name, schema @extschema@.jsonschema)
    RETURNS TABLE (instance_path text, keyword text, keyword_location text,
                   row_count bigint, example_key jsonb, example_error text)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL UNSAFE COST 10000 ROWS 20;

COMMENT ON FUNCTION @extschema@.jsonschema_audit(regclass, name, @extschema@.jsonschema, bigint)
    IS 'the errors of every row whose column does not match the schema';
COMMENT ON FUNCTION @extschema@.jsonschema_audit_summary(regclass, name, @extschema@.jsonschema)
    IS 'the kinds of error in a column, and how many rows have each';

CREATE FUNCTION @extschema@.jsonschema_audit_filter_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonschema_audit_filter(@extschema@.jsonschema, jsonb) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2
    SUPPORT @extschema@.jsonschema_audit_filter_support;
CREATE FUNCTION @extschema@.jsonschema_audit_filter(@extschema@.jsonschema, json) RETURNS boolean
    AS 'MODULE_PATHNAME', 'jsonschema_audit_filter_json'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100
    SUPPORT @extschema@.jsonschema_audit_filter_support;

COMMENT ON FUNCTION @extschema@.jsonschema_audit_filter_support(internal) IS
    'planner support for jsonschema_audit_filter';
COMMENT ON FUNCTION @extschema@.jsonschema_audit_filter(@extschema@.jsonschema, jsonb) IS
    'internal, for audits: true for every invalid document and for some valid ones';
COMMENT ON FUNCTION @extschema@.jsonschema_audit_filter(@extschema@.jsonschema, json) IS
    'internal, for audits: true for every invalid document and for some valid ones';
