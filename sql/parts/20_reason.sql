
--
-- Reasoning
--

CREATE FUNCTION @extschema@.jsonschema_compare(
    old_schema @extschema@.jsonschema, new_schema @extschema@.jsonschema,
    declared_only boolean DEFAULT false,
    OUT compatible boolean, OUT counterexample jsonb, OUT reason text)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000;
CREATE FUNCTION @extschema@.jsonschema_examples(
    schema @extschema@.jsonschema, count integer DEFAULT 1, seed integer DEFAULT 0)
    RETURNS SETOF jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000 ROWS 100;

COMMENT ON FUNCTION
    @extschema@.jsonschema_compare(@extschema@.jsonschema, @extschema@.jsonschema, boolean) IS
    'prove that the new schema accepts all that the old one does, or show a document that it does not';
COMMENT ON FUNCTION @extschema@.jsonschema_examples(@extschema@.jsonschema, integer, integer) IS
    'documents that match the schema';
