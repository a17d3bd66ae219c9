\echo Use "ALTER EXTENSION jsonschema UPDATE TO '1.2'" to load this file. \quit

-- Each new function is granted to PUBLIC, whatever ALTER DEFAULT PRIVILEGES
-- says, and checks its caller's own rights.

--
-- Maps and pins
--

CREATE FUNCTION @extschema@.jsonschema_prune() RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION @extschema@.jsonschema_prune() IS
    'drop the caller''s superseded maps that nothing uses, and return how many';

CREATE FUNCTION @extschema@.jsonschema_constraint_trusted(oid) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION @extschema@.jsonschema_constraint_trusted(oid) IS
    'internal, for the view jsonschema_constraints';

GRANT EXECUTE ON FUNCTION @extschema@.jsonschema_prune(), @extschema@.jsonschema_constraint_trusted(oid)
    TO PUBLIC;

CREATE OR REPLACE VIEW @extschema@.jsonschema_constraints AS
SELECT r.oid::pg_catalog.regclass AS relation,
       t.oid::pg_catalog.regtype AS domain,
       a.attname AS column_name,
       c.conname AS constraint_name,
       s.name,
       s.version,
       (SELECT g.version FROM @extschema@.jsonschema_registry g
        WHERE g.name OPERATOR(pg_catalog.=) s.name
        ORDER BY g.version DESC LIMIT 1) AS latest_version,
       c.convalidated AND @extschema@.jsonschema_constraint_trusted(c.oid) AS validated,
       s.pinned
FROM pg_catalog.pg_constraint c
CROSS JOIN LATERAL @extschema@.jsonschema_constraint_schemas(c.oid) s
LEFT JOIN pg_catalog.pg_class r ON r.oid OPERATOR(pg_catalog.=) c.conrelid
LEFT JOIN pg_catalog.pg_type t ON t.oid OPERATOR(pg_catalog.=) c.contypid
LEFT JOIN pg_catalog.pg_attribute a
    ON a.attrelid OPERATOR(pg_catalog.=) c.conrelid
    AND a.attnum OPERATOR(pg_catalog.=) s.column_number
WHERE c.contype OPERATOR(pg_catalog.=) 'c';

--
-- Changes between versions
--

CREATE FUNCTION @extschema@.jsonschema_diff(
    old_schema @extschema@.jsonschema, new_schema @extschema@.jsonschema,
    declared_only boolean DEFAULT false)
    RETURNS TABLE (instance_path text, change text, breaks text, keyword_location text,
                   message text, example jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000 ROWS 10;
COMMENT ON FUNCTION
    @extschema@.jsonschema_diff(@extschema@.jsonschema, @extschema@.jsonschema, boolean) IS
    'each change of meaning between two schemas, with a document that proves it';
GRANT EXECUTE ON FUNCTION
    @extschema@.jsonschema_diff(@extschema@.jsonschema, @extschema@.jsonschema, boolean) TO PUBLIC;

--
-- A column's schema
--

CREATE FUNCTION @extschema@.jsonschema_of(relation regclass, column_name name, tag text DEFAULT NULL)
    RETURNS @extschema@.jsonschema
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION @extschema@.jsonschema_of(regclass, name, text) IS
    'the schema that guards the column, or that kind of row';

CREATE FUNCTION @extschema@.jsonschema_audit(relation regclass, column_name name)
    RETURNS TABLE (row_key jsonb, instance_location text, keyword_location text,
                   keyword text, error text)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL UNSAFE COST 10000;
COMMENT ON FUNCTION @extschema@.jsonschema_audit(regclass, name) IS
    'the errors of every row that does not match what guards it';

CREATE FUNCTION @extschema@.jsonschema_audit_summary(relation regclass, column_name name)
    RETURNS TABLE (instance_path text, keyword text, keyword_location text,
                   row_count bigint, example_key jsonb, example_error text)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL UNSAFE COST 10000 ROWS 20;
COMMENT ON FUNCTION @extschema@.jsonschema_audit_summary(regclass, name) IS
    'the kinds of error in a guarded column, and how many rows have each';

CREATE FUNCTION @extschema@.jsonschema_audit_filter(regprocedure, jsonb, text) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 2
    SUPPORT @extschema@.jsonschema_audit_filter_support;
COMMENT ON FUNCTION @extschema@.jsonschema_audit_filter(regprocedure, jsonb, text) IS
    'internal, for audits by a map and a tag';

CREATE FUNCTION @extschema@.jsonschema_audit_filter(regprocedure, json, text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'jsonschema_audit_filter_json' LANGUAGE C STABLE PARALLEL SAFE COST 100
    SUPPORT @extschema@.jsonschema_audit_filter_support;
COMMENT ON FUNCTION @extschema@.jsonschema_audit_filter(regprocedure, json, text) IS
    'internal, for audits by a map and a tag';

GRANT EXECUTE ON FUNCTION @extschema@.jsonschema_of(regclass, name, text),
    @extschema@.jsonschema_audit(regclass, name), @extschema@.jsonschema_audit_summary(regclass, name),
    @extschema@.jsonschema_audit_filter(regprocedure, jsonb, text),
    @extschema@.jsonschema_audit_filter(regprocedure, json, text)
    TO PUBLIC;

--
-- Export
--

CREATE FUNCTION @extschema@.jsonschema_export(schema @extschema@.jsonschema) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION @extschema@.jsonschema_export(@extschema@.jsonschema) IS
    'write a schema as one standard 2020-12 document';
GRANT EXECUTE ON FUNCTION @extschema@.jsonschema_export(@extschema@.jsonschema) TO PUBLIC;

--
-- Views
--

CREATE FUNCTION @extschema@.jsonschema_view_sql(
    view_name text, relation regclass, column_name name,
    schema @extschema@.jsonschema DEFAULT NULL, rows_at text DEFAULT '') RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL UNSAFE COST 10000;
COMMENT ON FUNCTION @extschema@.jsonschema_view_sql(text, regclass, name, @extschema@.jsonschema, text) IS
    'the statements that make a view with a typed column for each field';

CREATE FUNCTION @extschema@.jsonschema_timestamptz(jsonb) RETURNS timestamptz
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION @extschema@.jsonschema_timestamptz(jsonb) IS
    'the value of a string of format date-time';

CREATE FUNCTION @extschema@.jsonschema_date(jsonb) RETURNS date
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION @extschema@.jsonschema_date(jsonb) IS 'the value of a string of format date';

-- A view's filter must run before any cast that can fail, and its cost sees to that.
CREATE FUNCTION @extschema@.jsonschema_view_omits(@extschema@.jsonschema, jsonb) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 0.01
    SUPPORT @extschema@.jsonschema_audit_filter_support;
COMMENT ON FUNCTION @extschema@.jsonschema_view_omits(@extschema@.jsonschema, jsonb) IS
    'for generated views: true if the document does not match';

CREATE FUNCTION @extschema@.jsonschema_view_omits(@extschema@.jsonschema, json) RETURNS boolean
    AS 'MODULE_PATHNAME', 'jsonschema_view_omits_json' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 0.01
    SUPPORT @extschema@.jsonschema_audit_filter_support;
COMMENT ON FUNCTION @extschema@.jsonschema_view_omits(@extschema@.jsonschema, json) IS
    'for generated views: true if the document does not match';

CREATE FUNCTION @extschema@.jsonschema_view_omits(regprocedure, jsonb, text) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 0.01
    SUPPORT @extschema@.jsonschema_audit_filter_support;
COMMENT ON FUNCTION @extschema@.jsonschema_view_omits(regprocedure, jsonb, text) IS
    'for generated views: true if the document does not match';

CREATE FUNCTION @extschema@.jsonschema_view_omits(regprocedure, json, text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'jsonschema_view_omits_json' LANGUAGE C STABLE PARALLEL SAFE COST 0.01
    SUPPORT @extschema@.jsonschema_audit_filter_support;
COMMENT ON FUNCTION @extschema@.jsonschema_view_omits(regprocedure, json, text) IS
    'for generated views: true if the document does not match';

GRANT EXECUTE ON FUNCTION
    @extschema@.jsonschema_view_sql(text, regclass, name, @extschema@.jsonschema, text),
    @extschema@.jsonschema_timestamptz(jsonb), @extschema@.jsonschema_date(jsonb),
    @extschema@.jsonschema_view_omits(@extschema@.jsonschema, jsonb),
    @extschema@.jsonschema_view_omits(@extschema@.jsonschema, json),
    @extschema@.jsonschema_view_omits(regprocedure, jsonb, text),
    @extschema@.jsonschema_view_omits(regprocedure, json, text)
    TO PUBLIC;
