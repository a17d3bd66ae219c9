-- The interface as a whole. SQL written against a release must keep working, so
-- a line may be added to this output, and none may change.
\pset format unaligned
\pset tuples_only on

CREATE TEMP VIEW members AS
SELECT classid, objid FROM pg_depend
WHERE refclassid = 'pg_extension'::regclass AND deptype = 'e'
    AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'jsonschema')
    -- Whether array and row types are listed depends on the server's version.
    AND (classid, objid) NOT IN (SELECT classid, objid FROM pg_depend WHERE deptype = 'i');

-- Functions: arguments, result, volatility, strictness and parallel safety
SELECT format(E'%s(%s)\n    %s\n    %s', proname, pg_get_function_arguments(oid), pg_get_function_result(oid),
    concat_ws(', ',
        CASE prokind WHEN 'a' THEN 'aggregate' END,
        CASE provolatile WHEN 'i' THEN 'immutable' WHEN 's' THEN 'stable' ELSE 'volatile' END,
        CASE WHEN proisstrict THEN 'strict' ELSE 'called on null' END,
        CASE proparallel WHEN 's' THEN 'parallel safe' WHEN 'r' THEN 'parallel restricted' ELSE 'parallel unsafe' END,
        CASE WHEN prosecdef THEN 'security definer' END,
        CASE WHEN proleakproof THEN 'leakproof' END,
        CASE WHEN NOT has_function_privilege('public', oid, 'EXECUTE') THEN 'not for PUBLIC' END)) COLLATE "C" AS entry
FROM pg_proc JOIN members ON (classid, objid) = (tableoid, oid) ORDER BY entry;

-- Tables and views, with what PUBLIC may do
SELECT relname,
    (SELECT string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum)
     FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0),
    (SELECT string_agg(privilege_type, ', ') FROM aclexplode(relacl) WHERE grantee = 0)
FROM pg_class c JOIN members ON (classid, objid) = (c.tableoid, c.oid)
WHERE relkind IN ('r', 'v') ORDER BY relname;

-- Everything else
SELECT pg_describe_object(classid, objid, 0) COLLATE "C" AS object FROM members
WHERE classid <> 'pg_proc'::regclass ORDER BY object;
SELECT castsource::regtype, casttarget::regtype, castcontext
FROM pg_cast JOIN members ON (classid, objid) = (tableoid, oid) ORDER BY castsource, casttarget;
SELECT typcategory, typispreferred, typstorage, typalign FROM pg_type WHERE oid = 'jsonschema'::regtype;
SELECT extconfig::regclass[] FROM pg_extension WHERE extname = 'jsonschema';
SELECT trusted, relocatable FROM pg_available_extension_versions WHERE name = 'jsonschema' AND installed;

-- Objects without a comment, counting the tables' indexes and triggers
SELECT pg_describe_object(classid, objid, 0) FROM (
    TABLE members
    UNION ALL SELECT 'pg_class'::regclass, indexrelid FROM pg_index JOIN members ON objid = indrelid
    UNION ALL SELECT 'pg_trigger'::regclass, oid FROM pg_trigger JOIN members ON objid = tgrelid
) objects WHERE NOT EXISTS (SELECT FROM pg_description WHERE (classoid, objoid, objsubid) = (classid, objid, 0));
