\echo Use "ALTER EXTENSION jsonschema UPDATE TO '1.1'" to load this file. \quit

--
-- Owners
--

-- Only a superuser may own an event trigger, which would stop REASSIGN OWNED
-- from the one who installed the extension. So the trigger goes to the bootstrap
-- superuser, and its function too: that runs as whoever creates a table. If an
-- ordinary role owns the function already, it may have rewritten it, and keeps it.
DO $$
DECLARE
    bootstrap CONSTANT name := pg_catalog.pg_get_userbyid(10::oid);
    handler CONSTANT oid := '@extschema@.jsonschema_check_ddl()'::regprocedure;
    trigger_name name;
BEGIN
    FOR trigger_name IN
        SELECT evtname FROM pg_catalog.pg_event_trigger WHERE evtfoid OPERATOR(pg_catalog.=) handler
    LOOP
        EXECUTE pg_catalog.format('ALTER EVENT TRIGGER %I OWNER TO %I', trigger_name, bootstrap);
    END LOOP;

    IF (SELECT rolsuper AND rolname OPERATOR(pg_catalog.<>) bootstrap FROM pg_catalog.pg_proc p
        JOIN pg_catalog.pg_roles r ON r.oid OPERATOR(pg_catalog.=) p.proowner
        WHERE p.oid OPERATOR(pg_catalog.=) handler)
    THEN
        EXECUTE pg_catalog.format('ALTER FUNCTION %s OWNER TO %I', handler::regprocedure, bootstrap);

        -- This records the new owner's privileges as those that a dump leaves out.
        REVOKE ALL ON FUNCTION @extschema@.jsonschema_check_ddl() FROM PUBLIC;
    END IF;
END
$$;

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

--
-- Loading
--

-- It needs the privilege to execute the jsonb form of jsonschema_register.
CREATE FUNCTION @extschema@.jsonschema_load(
    files jsonb, prefix text DEFAULT '', dialect text DEFAULT NULL,
    assert_formats boolean DEFAULT NULL, keywords text[] DEFAULT '{}',
    compatibility text DEFAULT NULL, declared_only boolean DEFAULT false)
    RETURNS TABLE (name text, version integer, changed boolean, compatible boolean,
                   counterexample jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 100;
COMMENT ON FUNCTION @extschema@.jsonschema_load(jsonb, text, text, boolean, text[], text, boolean)
    IS 'register files that refer to each other, or the schemas of an OpenAPI document';

CREATE FUNCTION @extschema@.jsonschema_copies_held(schema @extschema@.jsonschema)
    RETURNS TABLE (name text, version integer)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000 ROWS 3;
COMMENT ON FUNCTION @extschema@.jsonschema_copies_held(@extschema@.jsonschema) IS
    'internal, for the view jsonschema_dependencies';

CREATE VIEW @extschema@.jsonschema_dependencies AS
SELECT r.name,
       r.version,
       held.name COLLATE pg_catalog."C" AS uses_name,
       held.version AS uses_version,
       (SELECT g.version FROM @extschema@.jsonschema_registry g
        WHERE g.name OPERATOR(pg_catalog.=) held.name
        ORDER BY g.version DESC LIMIT 1) AS latest_version
FROM @extschema@.jsonschema_registry r, @extschema@.jsonschema_copies_held(r.schema) AS held;
GRANT SELECT ON @extschema@.jsonschema_dependencies TO PUBLIC;

COMMENT ON VIEW @extschema@.jsonschema_dependencies IS
    'which registered schemas hold a copy of which';
COMMENT ON COLUMN @extschema@.jsonschema_dependencies.name IS 'the schema that holds the copy';
COMMENT ON COLUMN @extschema@.jsonschema_dependencies.version IS 'its version';
COMMENT ON COLUMN @extschema@.jsonschema_dependencies.uses_name IS
    'a schema that it refers to, directly or through others';
COMMENT ON COLUMN @extschema@.jsonschema_dependencies.uses_version IS 'the version that was copied';
COMMENT ON COLUMN @extschema@.jsonschema_dependencies.latest_version IS
    'the newest version of that schema, unless all were dropped';

--
-- Reads of the registry
--

CREATE FUNCTION @extschema@.jsonschema_registry_read(expression pg_catalog.pg_node_tree) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION @extschema@.jsonschema_registry_read(pg_catalog.pg_node_tree) IS
    'internal, for the view jsonschema_registry_reads';

-- A restore evaluates no default, trigger, policy or plain view.
CREATE VIEW @extschema@.jsonschema_registry_reads AS
SELECT pg_catalog.concat(part, pg_catalog.pg_describe_object(catalog, id, column_number)) AS object,
       pg_catalog.min(reason) AS reason
FROM (
    SELECT ''::text, tableoid, oid, 0, conbin FROM pg_catalog.pg_constraint
    UNION ALL
    SELECT 'generated ', 'pg_catalog.pg_class'::pg_catalog.regclass::oid, adrelid, adnum, adbin
    FROM pg_catalog.pg_attrdef JOIN pg_catalog.pg_attribute
        ON attrelid OPERATOR(pg_catalog.=) adrelid AND attnum OPERATOR(pg_catalog.=) adnum
    WHERE attgenerated OPERATOR(pg_catalog.<>) ''::"char"
    UNION ALL
    SELECT '', 'pg_catalog.pg_class'::pg_catalog.regclass::oid, indexrelid, 0, expression
    FROM pg_catalog.pg_index, LATERAL (VALUES (indexprs), (indpred)) AS parts (expression)
    UNION ALL
    SELECT '', tableoid, oid, 0, stxexprs FROM pg_catalog.pg_statistic_ext
    UNION ALL
    SELECT 'partition key of ', 'pg_catalog.pg_class'::pg_catalog.regclass::oid, partrelid, 0, partexprs
    FROM pg_catalog.pg_partitioned_table
    UNION ALL
    SELECT '', c.tableoid, c.oid, 0, ev_action
    FROM pg_catalog.pg_rewrite JOIN pg_catalog.pg_class c ON c.oid OPERATOR(pg_catalog.=) ev_class
    WHERE relkind OPERATOR(pg_catalog.=) 'm'::"char"
) AS stored (part, catalog, id, column_number, expression),
    @extschema@.jsonschema_registry_read(expression) AS reason
WHERE reason IS NOT NULL
GROUP BY part, catalog, id, column_number;
GRANT SELECT ON @extschema@.jsonschema_registry_reads TO PUBLIC;

COMMENT ON VIEW @extschema@.jsonschema_registry_reads IS
    'the stored objects that read the registry at run time, and so could fail a restore';
COMMENT ON COLUMN @extschema@.jsonschema_registry_reads.object IS 'what holds the expression';
COMMENT ON COLUMN @extschema@.jsonschema_registry_reads.reason IS 'how it reads the registry';

--
-- Pins
--

CREATE FUNCTION @extschema@.jsonschema_pin_handler() RETURNS language_handler
    AS 'MODULE_PATHNAME' LANGUAGE C;
CREATE FUNCTION @extschema@.jsonschema_pin_validator(oid) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;

-- A function in it runs no code: its body is a schema.
CREATE TRUSTED LANGUAGE jsonschema
    HANDLER @extschema@.jsonschema_pin_handler VALIDATOR @extschema@.jsonschema_pin_validator;

-- Not STRICT: a NULL function_name asks for the usual one.
CREATE FUNCTION @extschema@.jsonschema_pin(schema @extschema@.jsonschema, function_name name DEFAULT NULL)
    RETURNS regprocedure
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;

COMMENT ON FUNCTION @extschema@.jsonschema_pin_handler() IS 'internal, for the language jsonschema';
COMMENT ON FUNCTION @extschema@.jsonschema_pin_validator(oid) IS 'internal, for the language jsonschema';
COMMENT ON LANGUAGE jsonschema IS 'functions whose body is a JSON Schema, made by jsonschema_pin';
COMMENT ON FUNCTION @extschema@.jsonschema_pin(@extschema@.jsonschema, name) IS
    'put a schema in a function of its own, for constraints to call';

--
-- Constraints
--

CREATE FUNCTION @extschema@.jsonb_assert_schema(
    schema @extschema@.jsonschema, instance jsonb, constraint_name text)
    RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

-- Not STRICT: a NULL tag picks a schema too.
CREATE FUNCTION @extschema@.jsonb_assert_schema_from(
    pin regprocedure, instance jsonb, constraint_name text)
    RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
CREATE FUNCTION @extschema@.jsonb_assert_schema_from(
    pin regprocedure, instance jsonb, constraint_name text, tag text)
    RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;

-- It must not be folded, and each parallel worker would count its own warnings.
CREATE FUNCTION @extschema@.jsonb_warn_schema(schema @extschema@.jsonschema, instance jsonb)
    RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL RESTRICTED;

CREATE FUNCTION @extschema@.jsonschema_enforce_by(
    relation regclass, column_name name, tag_column name, schemas jsonb,
    otherwise @extschema@.jsonschema DEFAULT 'false', validate boolean DEFAULT true)
    RETURNS name
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL UNSAFE;
CREATE FUNCTION @extschema@.jsonschema_unenforce(relation regclass, column_name name)
    RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL UNSAFE;

COMMENT ON FUNCTION @extschema@.jsonb_assert_schema(@extschema@.jsonschema, jsonb, text) IS
    'true if the instance matches the schema, or else an error that also names a constraint';
COMMENT ON FUNCTION @extschema@.jsonb_assert_schema_from(regprocedure, jsonb, text) IS
    'jsonb_assert_schema, with the schema that a pin holds';
COMMENT ON FUNCTION @extschema@.jsonb_assert_schema_from(regprocedure, jsonb, text, text) IS
    'internal, for jsonschema_enforce_by';
COMMENT ON FUNCTION @extschema@.jsonb_warn_schema(@extschema@.jsonschema, jsonb) IS
    'true, with a warning where jsonb_assert_schema would raise an error';
COMMENT ON FUNCTION @extschema@.jsonschema_enforce_by(regclass, name, name, jsonb, @extschema@.jsonschema, boolean)
    IS 'add or replace the constraint that holds a column to the schema that another column picks';
COMMENT ON FUNCTION @extschema@.jsonschema_unenforce(regclass, name) IS
    'drop what jsonschema_enforce and jsonschema_enforce_by added, and return how many';

CREATE FUNCTION @extschema@.jsonschema_drop_orphans() RETURNS event_trigger
    AS 'MODULE_PATHNAME' LANGUAGE C;
CREATE EVENT TRIGGER jsonschema_drop_orphans ON ddl_command_end
    WHEN TAG IN ('DROP TABLE', 'ALTER TABLE')
    EXECUTE FUNCTION @extschema@.jsonschema_drop_orphans();

COMMENT ON FUNCTION @extschema@.jsonschema_drop_orphans() IS
    'drop the function of jsonschema_enforce_by along with its table or column';
COMMENT ON EVENT TRIGGER jsonschema_drop_orphans IS
    'drops the function of jsonschema_enforce_by along with its table or column';

CREATE FUNCTION @extschema@.jsonschema_check_types() RETURNS event_trigger
    AS 'MODULE_PATHNAME' LANGUAGE C;
CREATE EVENT TRIGGER jsonschema_check_types ON ddl_command_start
    WHEN TAG IN ('ALTER TABLE', 'ALTER FOREIGN TABLE', 'ALTER TYPE')
    EXECUTE FUNCTION @extschema@.jsonschema_check_types();

COMMENT ON FUNCTION @extschema@.jsonschema_check_types() IS
    'refuse a change of a column''s type that its schema constraint would not survive';
COMMENT ON EVENT TRIGGER jsonschema_check_types IS
    'refuses a change of a column''s type that its schema constraint would not survive';

-- Like jsonschema_check_ddl, they go to the bootstrap superuser.
DO $$
DECLARE
    bootstrap CONSTANT name := pg_catalog.pg_get_userbyid(10::oid);
    handler regprocedure;
    trigger_name name;
BEGIN
    FOR trigger_name, handler IN VALUES
        ('jsonschema_drop_orphans', '@extschema@.jsonschema_drop_orphans()'::regprocedure),
        ('jsonschema_check_types', '@extschema@.jsonschema_check_types()'::regprocedure)
    LOOP
        EXECUTE pg_catalog.format('ALTER EVENT TRIGGER %I OWNER TO %I', trigger_name, bootstrap);
        EXECUTE pg_catalog.format('ALTER FUNCTION %s OWNER TO %I', handler, bootstrap);
    END LOOP;
END
$$;
REVOKE ALL ON FUNCTION @extschema@.jsonschema_drop_orphans(), @extschema@.jsonschema_check_types()
    FROM PUBLIC;

-- With no DISTINCT, which would make one row of all a tagged pin's nameless schemas.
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
       c.convalidated AS validated,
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
-- Errors by field
--

-- Not STRICT: a NULL max_errors means no limit.
CREATE FUNCTION @extschema@.jsonb_schema_report(
    schema @extschema@.jsonschema, instance jsonb, max_errors integer DEFAULT 100)
    RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION @extschema@.jsonb_schema_report(@extschema@.jsonschema, jsonb, integer) IS
    'an array with the field, the message and the facts of each reason why the instance does not match';

--
-- Repair
--

CREATE FUNCTION @extschema@.jsonb_apply_defaults(
    schema @extschema@.jsonschema, instance jsonb, branches boolean)
    RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT PARALLEL UNSAFE COST 100;
COMMENT ON FUNCTION @extschema@.jsonb_apply_defaults(@extschema@.jsonschema, jsonb, boolean) IS
    'the instance with defaults applied; with branches, also those of the branches that apply to it';

-- Not STRICT: NULL steps are an error, so that they cannot erase a document.
CREATE FUNCTION @extschema@.jsonb_repair(
    schema @extschema@.jsonschema, instance jsonb, steps text[] DEFAULT '{coerce,defaults}')
    RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION @extschema@.jsonb_repair(@extschema@.jsonschema, jsonb, text[]) IS
    'the instance mended so that it matches the schema, or else as it was';

CREATE PROCEDURE @extschema@.jsonschema_repair(
    relation regclass, column_name name, schema @extschema@.jsonschema,
    steps text[] DEFAULT '{coerce,defaults}', batch_size integer DEFAULT 10000,
    INOUT repaired bigint DEFAULT NULL, INOUT remaining bigint DEFAULT NULL)
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON PROCEDURE @extschema@.jsonschema_repair(
    regclass, name, @extschema@.jsonschema, text[], integer, bigint, bigint) IS
    'mend the invalid rows of a table, committing each batch';

CREATE FUNCTION @extschema@.jsonschema_repair_value(@extschema@.jsonschema, jsonb, text[])
    RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
CREATE FUNCTION @extschema@.jsonschema_repair_value(@extschema@.jsonschema, json, text[])
    RETURNS json
    AS 'MODULE_PATHNAME', 'jsonschema_repair_value_json'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;

COMMENT ON FUNCTION @extschema@.jsonschema_repair_value(@extschema@.jsonschema, jsonb, text[]) IS
    'internal, for jsonschema_repair: the mended document, or NULL if there is none to write';
COMMENT ON FUNCTION @extschema@.jsonschema_repair_value(@extschema@.jsonschema, json, text[]) IS
    'internal, for jsonschema_repair: the mended document, or NULL if there is none to write';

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

--
-- Privileges
--

-- Whatever ALTER DEFAULT PRIVILEGES says: whoever writes to a guarded table, or
-- reads a view, needs some of these, and each checks its caller's own rights.
GRANT EXECUTE ON ROUTINE
    @extschema@.jsonb_apply_defaults(@extschema@.jsonschema, jsonb, boolean),
    @extschema@.jsonb_assert_schema(@extschema@.jsonschema, jsonb, text),
    @extschema@.jsonb_assert_schema_from(regprocedure, jsonb, text),
    @extschema@.jsonb_assert_schema_from(regprocedure, jsonb, text, text),
    @extschema@.jsonb_repair(@extschema@.jsonschema, jsonb, text[]),
    @extschema@.jsonb_schema_report(@extschema@.jsonschema, jsonb, integer),
    @extschema@.jsonb_warn_schema(@extschema@.jsonschema, jsonb),
    @extschema@.jsonschema_compare(@extschema@.jsonschema, @extschema@.jsonschema, boolean),
    @extschema@.jsonschema_copies_held(@extschema@.jsonschema),
    @extschema@.jsonschema_enforce_by(regclass, name, name, jsonb, @extschema@.jsonschema, boolean),
    @extschema@.jsonschema_examples(@extschema@.jsonschema, integer, integer),
    @extschema@.jsonschema_infer(jsonb, float8),
    @extschema@.jsonschema_infer_transfn(internal, jsonb, float8),
    @extschema@.jsonschema_load(jsonb, text, text, boolean, text[], text, boolean),
    @extschema@.jsonschema_pin(@extschema@.jsonschema, name),
    @extschema@.jsonschema_registry_read(pg_catalog.pg_node_tree),
    @extschema@.jsonschema_repair(regclass, name, @extschema@.jsonschema, text[], integer, bigint, bigint),
    @extschema@.jsonschema_repair_value(@extschema@.jsonschema, json, text[]),
    @extschema@.jsonschema_repair_value(@extschema@.jsonschema, jsonb, text[]),
    @extschema@.jsonschema_unenforce(regclass, name)
    TO PUBLIC;
