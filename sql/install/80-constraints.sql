
--
-- Constraints
--

CREATE FUNCTION @extschema@.jsonschema_enforce(
    relation regclass, column_name name, schema @extschema@.jsonschema,
    validate boolean DEFAULT true)
    RETURNS name
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL UNSAFE;
COMMENT ON FUNCTION @extschema@.jsonschema_enforce(regclass, name, @extschema@.jsonschema, boolean)
    IS 'add or replace the constraint that holds a column to a schema, and return its name';

CREATE FUNCTION @extschema@.jsonschema_constraint_schemas(constraint_oid oid)
    RETURNS TABLE (column_number smallint, name text, version integer, pinned boolean)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 100 ROWS 1;
COMMENT ON FUNCTION @extschema@.jsonschema_constraint_schemas(oid) IS
    'internal, for the view jsonschema_constraints';

CREATE VIEW @extschema@.jsonschema_constraints AS
SELECT r.oid::pg_catalog.regclass AS relation,
       t.oid::pg_catalog.regtype AS domain,
       a.attname AS column_name,
       c.conname AS constraint_name,
       s.name,
       s.version,
       (SELECT g.version FROM @extschema@.jsonschema_registry g
        WHERE g.name OPERATOR(pg_catalog.=) s.name
        ORDER BY g.version DESC LIMIT 1) AS latest_version,
       c.convalidated AS validated,
       s.pinned
FROM pg_catalog.pg_constraint c
CROSS JOIN LATERAL (SELECT DISTINCT * FROM @extschema@.jsonschema_constraint_schemas(c.oid)) s
LEFT JOIN pg_catalog.pg_class r ON r.oid OPERATOR(pg_catalog.=) c.conrelid
LEFT JOIN pg_catalog.pg_type t ON t.oid OPERATOR(pg_catalog.=) c.contypid
LEFT JOIN pg_catalog.pg_attribute a
    ON a.attrelid OPERATOR(pg_catalog.=) c.conrelid
    AND a.attnum OPERATOR(pg_catalog.=) s.column_number
WHERE c.contype OPERATOR(pg_catalog.=) 'c';
GRANT SELECT ON @extschema@.jsonschema_constraints TO PUBLIC;

COMMENT ON VIEW @extschema@.jsonschema_constraints IS
    'the schemas that CHECK constraints enforce, one a row';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.relation IS 'the table, unless it is a domain';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.domain IS 'the domain, unless it is a table';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.column_name IS
    'the column that is validated, if it is just one';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.constraint_name IS 'the CHECK constraint';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.name IS 'the schema''s registered name';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.version IS 'the version that is enforced';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.latest_version IS
    'the newest version in the registry';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.validated IS
    'false if the constraint is NOT VALID';
COMMENT ON COLUMN @extschema@.jsonschema_constraints.pinned IS
    'true if the constraint holds the schema, and does not fetch it when it runs';

CREATE FUNCTION @extschema@.jsonschema_check_ddl() RETURNS event_trigger
    AS 'MODULE_PATHNAME' LANGUAGE C;
REVOKE ALL ON FUNCTION @extschema@.jsonschema_check_ddl() FROM PUBLIC;
COMMENT ON FUNCTION @extschema@.jsonschema_check_ddl() IS
    'warn of a new constraint that reads the registry at run time';

CREATE EVENT TRIGGER jsonschema_check_ddl ON ddl_command_end
    WHEN TAG IN ('CREATE TABLE', 'ALTER TABLE', 'CREATE DOMAIN', 'ALTER DOMAIN', 'CREATE SCHEMA')
    EXECUTE FUNCTION @extschema@.jsonschema_check_ddl();
COMMENT ON EVENT TRIGGER jsonschema_check_ddl IS
    'warns of a new constraint that reads the registry at run time';
