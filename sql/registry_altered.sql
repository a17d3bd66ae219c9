-- A registry that a superuser has altered gives an error, and never a crash.
SELECT jsonschema_register('altered', 'true', uri => 'urn:altered');

-- What each use gives after the change, which is then undone.
CREATE FUNCTION after_change(change text, OUT get text, OUT ref text, OUT register text, OUT drop text)
LANGUAGE plpgsql AS $$
DECLARE
    use text;
    view regclass;
    results text[];
BEGIN
    FOREACH use IN ARRAY ARRAY[
        $q$jsonschema_get('altered')$q$, $q$'{"$ref": "urn:altered"}'::jsonschema$q$,
        $q$jsonschema_register('altered', 'false')$q$, $q$jsonschema_drop('altered')$q$]
    LOOP
        BEGIN
            -- The extension's views would stand in the way.
            FOR view IN SELECT oid FROM pg_class JOIN pg_depend ON (classid, objid) = (pg_class.tableoid, oid)
                        WHERE relkind = 'v' AND deptype = 'e'
            LOOP
                EXECUTE format('ALTER EXTENSION jsonschema DROP VIEW %1$s; DROP VIEW %1$s', view);
            END LOOP;
            EXECUTE change;
            EXECUTE 'SELECT ' || use;
            RAISE SQLSTATE 'FINE0';
        EXCEPTION WHEN OTHERS THEN
            results := results || replace(SQLSTATE, 'FINE0', 'ok');
        END;
    END LOOP;
    SELECT results[1], results[2], results[3], results[4] INTO get, ref, register, drop;
END $$;

SELECT change, a.* FROM unnest(ARRAY[
    'ALTER created_by TYPE text', 'ALTER created_at TYPE text', 'DROP created_by',
    'ALTER name TYPE name', 'ALTER name TYPE text COLLATE "POSIX"', 'ALTER version TYPE numeric',
    'ALTER uri TYPE int USING 1', 'DROP uri', 'ALTER schema TYPE int USING 1', 'DROP schema',
    'ALTER schema DROP NOT NULL; UPDATE jsonschema_registry SET schema = NULL',
    'ADD note text', 'ADD note text NOT NULL DEFAULT 0']) change,
    after_change('ALTER TABLE jsonschema_registry ' || change) a;
SELECT change, a.* FROM unnest(ARRAY['ALTER version TYPE text', 'ALTER name TYPE int USING 1']) change,
    after_change('ALTER TABLE jsonschema_retired ' || change) a;

-- Another index, or another relation, under the same name.
SELECT index, a.* FROM unnest(ARRAY[
    'jsonschema_registry (name, version)', 'jsonschema_registry (name)',
    'jsonschema_registry (version, name)', 'jsonschema_registry (name, version DESC)',
    'jsonschema_registry (name, version) WHERE false', 'jsonschema_registry USING brin (name, version)',
    'jsonschema_retired (name, version)']) index,
    after_change('ALTER TABLE jsonschema_registry DROP CONSTRAINT jsonschema_registry_pkey;
                  CREATE INDEX jsonschema_registry_pkey ON ' || index) a;
SELECT * FROM after_change('ALTER TABLE jsonschema_registry RENAME TO old;
                            CREATE VIEW jsonschema_registry AS TABLE old');

BEGIN;
ALTER TABLE jsonschema_registry ALTER created_by TYPE text;
SELECT jsonschema_register('altered', 'false');
ROLLBACK;

-- Nor is a member of the extension trusted for its name.
BEGIN;
CREATE FUNCTION jsonschema_get() RETURNS boolean RETURN true;
CREATE FUNCTION jsonb_matches_schema() RETURNS boolean RETURN true;
ALTER EXTENSION jsonschema ADD FUNCTION jsonschema_get();
ALTER EXTENSION jsonschema ADD FUNCTION jsonb_matches_schema();
CREATE TABLE namesakes (CHECK (jsonschema_get() AND jsonb_matches_schema()));
SELECT count(*) FROM jsonschema_constraints WHERE relation = 'namesakes'::regclass;
ROLLBACK;

DROP FUNCTION after_change;
SELECT jsonschema_drop('altered');
DELETE FROM jsonschema_retired;
