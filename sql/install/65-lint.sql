
--
-- Lint
--

CREATE FUNCTION @extschema@.jsonschema_lint(schema @extschema@.jsonschema)
    RETURNS TABLE (keyword_location text, rule text, message text)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000 ROWS 5;
COMMENT ON FUNCTION @extschema@.jsonschema_lint(@extschema@.jsonschema) IS
    'list what is legal in a schema, but is probably a mistake';
