\set QUIET on
\set ON_ERROR_STOP on
\set ECHO all

-- 1. Register a schema.
SELECT jsonschema_register('order', '{
  "type": "object",
  "required": ["id", "price"],
  "properties": {
    "id":    {"type": "integer"},
    "price": {"type": "number", "minimum": 0, "multipleOf": 0.01}
  }
}') AS version;

-- 2. Guard a column with it. A good row is accepted.
CREATE TABLE orders (doc jsonb CHECK (jsonb_assert_schema('order', doc)));
INSERT INTO orders VALUES ('{"id": 1, "price": 19.99}') RETURNING doc;

-- 3. A bad row is refused.
\set ON_ERROR_STOP off
INSERT INTO orders VALUES ('{"id": 2, "price": -1}');
\set ON_ERROR_STOP on

-- 4. Filter a table that has no constraint.
CREATE TABLE legacy (id serial PRIMARY KEY, doc jsonb);
INSERT INTO legacy (doc) VALUES
  ('{"id": 1, "price": 5}'), ('{"id": "2", "price": 0.999}'), ('{"id": 3}');
SELECT * FROM legacy WHERE jsonb_matches_schema('order', doc);

-- 5. Find out what is wrong with the other rows.
SELECT row_key, instance_location, error
FROM jsonschema_audit('legacy', 'doc', 'order') ORDER BY 1, 2;
