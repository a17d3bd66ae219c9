-- The table of each client's test, and the function that doc/guides/clients.md gives.
CREATE TABLE orders (doc jsonb);
SELECT jsonschema_enforce('orders', 'doc', 'order');

CREATE FUNCTION order_errors(refused_by name, doc jsonb) RETURNS TABLE (path text, message text)
LANGUAGE sql STABLE AS $$
    SELECT entry->>'path', entry->>'message'
    FROM jsonschema_constraints c,
         jsonb_array_elements(jsonb_schema_report(jsonschema_get(c.name, c.version), doc)) entry
    WHERE c.relation = 'orders'::regclass AND c.constraint_name = refused_by
$$;
