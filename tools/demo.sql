\set QUIET on
\set ON_ERROR_STOP on
\set ECHO all

-- 1. Load schemas from a folder. One file refers to the other.
\! tail -n +1 demo/1/*.json
\! jsonschema-load demo/1

-- 2. Guard a column. A good row is accepted.
CREATE TABLE orders (id int PRIMARY KEY, doc jsonb);
SELECT jsonschema_enforce('orders', 'doc', 'order.json');
INSERT INTO orders VALUES (1, '{"customer": "ada", "total": 19.99}') RETURNING *;

-- 3. See why a row fails.
\set ON_ERROR_STOP off
INSERT INTO orders VALUES (2, '{"total": -1}');
\set ON_ERROR_STOP on

-- 4. Check a new version, which requires a currency. It would refuse old documents.
\! cat demo/2/order.json
\! jsonschema-load --dry-run --compatibility backward demo/2

-- 5. Load it all the same, and list the rows that it would refuse.
\! jsonschema-load demo/2
SELECT row_key, error FROM jsonschema_audit('orders', 'doc', 'order.json@2');

-- 6. Repair them with the schema's default, and move the constraint.
CALL jsonschema_repair('orders', 'doc', 'order.json@2');
SELECT jsonschema_enforce('orders', 'doc', 'order.json@2');
SELECT * FROM orders;
SELECT relation, name, version, validated FROM jsonschema_constraints;
