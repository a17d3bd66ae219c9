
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
