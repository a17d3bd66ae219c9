
--
-- The type
--

CREATE TYPE @extschema@.jsonschema;

CREATE FUNCTION @extschema@.jsonschema_in(cstring) RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonschema_out(@extschema@.jsonschema) RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonschema_recv(internal) RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonschema_send(@extschema@.jsonschema) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;

-- Being preferred, it is what an untyped literal or parameter picks among the
-- json, jsonb and jsonschema forms of a function. It must have no operators:
-- through the implicit casts, json = json would resolve to them.
CREATE TYPE @extschema@.jsonschema (
    INPUT = @extschema@.jsonschema_in,
    OUTPUT = @extschema@.jsonschema_out,
    RECEIVE = @extschema@.jsonschema_recv,
    SEND = @extschema@.jsonschema_send,
    INTERNALLENGTH = VARIABLE,
    ALIGNMENT = int4,
    STORAGE = extended,
    CATEGORY = 'U',
    PREFERRED = true
);

COMMENT ON TYPE @extschema@.jsonschema IS
    'a checked JSON Schema, with its options and every document that it refers to';
COMMENT ON FUNCTION @extschema@.jsonschema_in(cstring) IS 'I/O';
COMMENT ON FUNCTION @extschema@.jsonschema_out(@extschema@.jsonschema) IS 'I/O';
COMMENT ON FUNCTION @extschema@.jsonschema_recv(internal) IS 'I/O';
COMMENT ON FUNCTION @extschema@.jsonschema_send(@extschema@.jsonschema) IS 'I/O';

CREATE FUNCTION @extschema@.jsonschema_from_json(schema json) RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonschema_from_jsonb(schema jsonb) RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonschema_to_jsonb(schema @extschema@.jsonschema) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE CAST (json AS @extschema@.jsonschema)
    WITH FUNCTION @extschema@.jsonschema_from_json(json) AS IMPLICIT;
CREATE CAST (jsonb AS @extschema@.jsonschema)
    WITH FUNCTION @extschema@.jsonschema_from_jsonb(jsonb) AS IMPLICIT;
CREATE CAST (@extschema@.jsonschema AS jsonb)
    WITH FUNCTION @extschema@.jsonschema_to_jsonb(@extschema@.jsonschema);

COMMENT ON FUNCTION @extschema@.jsonschema_from_json(json) IS 'convert json to jsonschema';
COMMENT ON FUNCTION @extschema@.jsonschema_from_jsonb(jsonb) IS 'convert jsonb to jsonschema';
COMMENT ON FUNCTION @extschema@.jsonschema_to_jsonb(@extschema@.jsonschema) IS
    'the root document of a schema';
COMMENT ON CAST (json AS @extschema@.jsonschema) IS 'check a schema, without reading the registry';
COMMENT ON CAST (jsonb AS @extschema@.jsonschema) IS 'check a schema, without reading the registry';
COMMENT ON CAST (@extschema@.jsonschema AS jsonb) IS 'the root document of a schema';

CREATE FUNCTION @extschema@.jsonschema_compile(
    schema jsonb, dialect text DEFAULT NULL, assert_formats boolean DEFAULT NULL,
    keywords text[] DEFAULT '{}', resources jsonb DEFAULT '{}')
    RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
CREATE FUNCTION @extschema@.jsonschema_compile(
    schema text, dialect text DEFAULT NULL, assert_formats boolean DEFAULT NULL,
    keywords text[] DEFAULT '{}', resources jsonb DEFAULT '{}')
    RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME', 'jsonschema_compile_text' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;

COMMENT ON FUNCTION @extschema@.jsonschema_compile(jsonb, text, boolean, text[], jsonb) IS
    'make a schema with options';
COMMENT ON FUNCTION @extschema@.jsonschema_compile(text, text, boolean, text[], jsonb) IS
    'make a schema with options';

CREATE FUNCTION @extschema@.jsonschema_is_valid(schema text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'jsonschema_is_valid_text' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
CREATE FUNCTION @extschema@.jsonschema_is_valid(schema json) RETURNS boolean
    AS 'MODULE_PATHNAME', 'jsonschema_is_valid_text' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
CREATE FUNCTION @extschema@.jsonschema_is_valid(schema jsonb) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

COMMENT ON FUNCTION @extschema@.jsonschema_is_valid(text) IS 'is this a valid JSON Schema?';
COMMENT ON FUNCTION @extschema@.jsonschema_is_valid(json) IS 'is this a valid JSON Schema?';
COMMENT ON FUNCTION @extschema@.jsonschema_is_valid(jsonb) IS 'is this a valid JSON Schema?';
