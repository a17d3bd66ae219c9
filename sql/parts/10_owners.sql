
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
