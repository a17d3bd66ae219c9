-- The README's examples, for "make demo".
\set QUIET on
\set ON_ERROR_STOP on
\set ECHO all

-- 1. Register a schema, and check a column against it.
SELECT jsonschema_register('order', '{"type": "object", "required": ["customer", "total"],
    "properties": {"customer": {"type": "string"}, "total": {"type": "number", "minimum": 0}}}');
CREATE TABLE orders (id int PRIMARY KEY, doc jsonb CHECK (jsonb_matches_schema('order', doc)));
INSERT INTO orders VALUES (1, '{"customer": "ada", "total": 19.99}');

-- 2. Filter a table that has no check, and audit it for the rows that fail.
CREATE TABLE imports (id int PRIMARY KEY, doc jsonb);
INSERT INTO imports VALUES
    (1, '{"customer": "bob", "total": 5}'), (2, '{"customer": "eve", "total": "7"}');
SELECT id FROM imports WHERE jsonb_matches_schema('order', doc);
SELECT row_key, instance_location, error FROM jsonschema_audit('imports', 'doc', 'order');

-- 3. See why a document fails.
\set ON_ERROR_STOP off
SELECT jsonb_assert_schema('order', '{"total": -1}');
\set ON_ERROR_STOP on

-- 4. Keep schemas in git, and load their folder.
\! cat demo/batch.json
\! jsonschema-load demo

-- 5. See what a change breaks. Version 2 raises the minimum.
SELECT jsonschema_register('order',
    jsonb_set('order'::jsonschema::jsonb, '{properties,total,minimum}', '1'));
SELECT breaks, message, example FROM jsonschema_diff('order@1', 'order@2');

-- 6. Repair rows: "7" becomes 7.
CALL jsonschema_repair('imports', 'doc', 'order@1');
SELECT * FROM imports ORDER BY id;

-- 7. Export a column's schema for a code generator, and make a view with typed columns.
SELECT jsonb_pretty(jsonschema_export(jsonschema_of('orders', 'doc')));
SELECT jsonschema_view_sql('orders_flat', 'orders', 'doc') \gexec
SELECT customer, total FROM orders_flat;
