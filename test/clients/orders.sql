-- The table of each client's test, and the function that doc/guides/clients.md gives.
CREATE TABLE orders (doc jsonb);
SELECT jsonschema_enforce('orders', 'doc', 'order');

CREATE FUNCTION order_errors(doc jsonb) RETURNS TABLE (path text, message text)
LANGUAGE sql STABLE AS $$
    SELECT entry->>'path', entry->>'message'
    FROM jsonb_array_elements(jsonb_schema_report(jsonschema_of('orders', 'doc'), doc)) entry
$$;
