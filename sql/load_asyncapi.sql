-- AsyncAPI documents, and files that are not schemas
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never

CREATE FUNCTION pg_temp.moved(files jsonb) RETURNS text LANGUAGE sql AS
    $$SELECT string_agg(name || '@' || version, ' ') FROM jsonschema_load(files) WHERE changed$$;
-- Those of the documents that a schema allows, once it has been through its text form
CREATE FUNCTION pg_temp.allowed(name text, documents jsonb) RETURNS jsonb LANGUAGE sql AS
    $$SELECT jsonb_agg(d) FROM jsonb_array_elements(documents) d
      WHERE jsonb_matches_schema(jsonschema_get(name)::text::jsonschema, d)$$;

-- Version 2: schemas are draft-07, and a message gives the format of its payload.
BEGIN;
SELECT '{"api.json": {"asyncapi": "2.6.0", "id": "urn:shop", "info": {"version": "1"},
  "channels": {"orders": {"publish": {"message": {"$ref": "#/components/messages/Placed"}}}},
  "components": {
    "messageTraits": {"old": {"schemaFormat": "application/vnd.oai.openapi;version=3.0.0"}},
    "messages": {
      "Placed": {"payload": {"required": ["n"]}},
      "Noted": {"traits": [{"$ref": "#/components/messageTraits/old"}], "payload": {"$ref": "#/components/schemas/Note"}},
      "Paid": {"schemaFormat": "application/vnd.apache.avro;version=1.9.0", "payload": {"$ref": "#/components/schemas/Avro"}}},
    "schemas": {
      "Day": {"type": "string", "format": "date", "deprecated": true, "externalDocs": {"url": "u"}},
      "Pair": {"items": [{"const": 1}], "additionalItems": false},
      "Order": {"$id": "Order", "discriminator": "day", "properties": {"day": {"$ref": "#/components/schemas/Day"}}},
      "Event": {"$ref": "#/channels/orders/publish/message/payload"},
      "Note": {"type": "string", "nullable": true},
      "Avro": {"type": "enum", "name": "Paid", "symbols": ["A"]}}}}}' AS files \gset
SELECT pg_temp.moved(:'files');
SELECT pg_temp.allowed('Pair', '[[1], [2], [1, 1]]'),
       pg_temp.allowed('Order', '[{"day": "2024-01-01"}, {"day": "x"}]'),
       pg_temp.allowed('Event', '[{"n": 1}, {}]'),
       pg_temp.allowed('Note', '["a", null, 1]');
SET LOCAL client_min_messages = error;
SELECT pg_temp.moved(jsonb_set(:'files', '{api.json,info,version}', '"2"'));
SELECT pg_temp.moved(jsonb_set(:'files', '{api.json,components,schemas,Day,format}', '"time"'));
SELECT count(*) FROM jsonschema_load(:'files', 'ajv/', keywords => '{ajv}');
SELECT * FROM jsonschema_load(:'files', compatibility => 'backward');
ROLLBACK;

-- Version 3: multi-format schemas, and a document that is spread over files
BEGIN;
SELECT '{"api.json": {"asyncapi": "3.0.0",
  "channels": {"orders": {"messages": {"placed": {"$ref": "messages/placed.json"}}}},
  "components": {"schemas": {
    "Count": {"schemaFormat": "application/schema+yaml;version=draft-07",
              "schema": {"type": "integer", "definitions": {"small": {"maximum": 1}}}},
    "Bare": {"schema": {"const": 1}},
    "Note": {"schemaFormat": "application/vnd.oai.openapi+json;version=3.0.0", "schema": {"type": "string", "nullable": true}},
    "All": {"properties": {"a": {"$ref": "#/components/schemas/Count"},
                           "b": {"$ref": "#/components/schemas/Count/schema"},
                           "c": {"$ref": "#/components/schemas/Count/schema/definitions/small"},
                           "d": {"$ref": "#/channels/orders/messages/placed/payload"}}},
    "Day": {"$ref": "day.json"},
    "Avro": {"schemaFormat": "application/vnd.apache.avro;version=1.9.0", "schema": {"$ref": "user.avsc"}},
    "Same": {"$ref": "#/components/schemas/Avro"},
    "Proto": {"schemaFormat": "application/vnd.google.protobuf;version=3", "schema": "message A {}"}}}},
  "messages/placed.json": {"name": "placed", "payload": {"schemaFormat": "application/vnd.aai.asyncapi;version=3.0.0",
                                                         "schema": {"$ref": "../day.json"}}},
  "day.json": {"type": "string", "format": "date"},
  "by_name.json": {"$ref": "All"}}' AS files \gset
SELECT pg_temp.moved(:'files');
SELECT name, pg_temp.allowed(name, '[{"a": 1, "b": 2, "c": 1, "d": "2024-01-01"}, {"a": "x"}, {"b": "x"}, {"c": 2}, {"d": 1}]')
FROM unnest('{All,by_name.json}'::text[]) name;
SELECT pg_temp.allowed('Bare', '[1, 2]'), pg_temp.allowed('Note', '["a", null, 1]');
-- A file is draft-07 to a component, and keeps its own draft under its own name.
SELECT pg_temp.allowed('Day', '["2024-01-01", "x"]'), pg_temp.allowed('day.json', '["2024-01-01", "x"]');
SET LOCAL client_min_messages = error;
SELECT pg_temp.moved(:'files');
SELECT pg_temp.moved(jsonb_set(:'files', '{api.json,components,schemas,All,properties,a,$ref}', '"#/components/schemas/Proto"'));
ROLLBACK;

-- Other schemas keep their names and their $id, and take the document whole.
BEGIN;
SELECT pg_temp.moved('{
  "events.json": {"asyncapi": "3.0.0", "components": {"schemas": {
      "Order": {"const": "event"}, "Id": {"$id": "urn:id", "const": "copy"}}}},
  "rest.json": {"openapi": "3.1.0", "components": {"schemas": {"Order": {"const": "rest"}}}},
  "id.json": {"$id": "urn:id", "const": "file"},
  "plain.json": {"$ref": "events.json#/components/schemas/Order"},
  "inline.json": {"asyncapi": "2.0.0", "channels": {}}}');
SELECT name, pg_temp.allowed(name, '["event", "rest", "copy", "file"]'), uri FROM jsonschema_registry ORDER BY name COLLATE "C";
SELECT jsonschema_get('plain.json')::text LIKE '%"events.json":{"schema":{"asyncapi"%';
ROLLBACK;

SELECT message FROM jsonschema_lint('{"asyncapi": "3.0.0"}'::jsonb) WHERE rule = 'not_a_schema';

-- A faulty component is left out, with those that need it, unless its name is registered.
BEGIN;
\set VERBOSITY terse
SELECT '{"api.json": {"asyncapi": "2.6.0", "components": {"schemas": {
    "Bad": {"type": "int"}, "Far": {"$ref": "https://example.com/far.json"}, "Odd@1": {"const": 1},
    "Good": {"$ref": "#/components/schemas/Odd@1"}, "User": {"items": {"$ref": "#/components/schemas/Bad"}}}}},
  "plain.json": {}}' AS files \gset
SELECT pg_temp.moved(:'files');
SELECT pg_temp.allowed('Good', '[1, 2]');
SET LOCAL client_min_messages = error;
SELECT name, version, changed FROM jsonschema_load(:'files');
SELECT pg_temp.moved(jsonb_set(:'files', '{api.json,components,schemas,Good}', '{"type": "int"}'));
\set VERBOSITY default
ROLLBACK;

-- A file of messages or of schemas by name checks nothing as a whole, and every load says so.
BEGIN;
SELECT pg_temp.moved('{
  "api.json": {"asyncapi": "3.0.0", "channels": {"c": {"messages": {"m": {"$ref": "messages.json#/liked"}}}}},
  "messages.json": {"liked": {"description": "A like", "payload": {"$ref": "schemas.json#/like"}}},
  "schemas.json": {"like": {"type": "object", "properties": {"id": {"$ref": "id.json"}}}},
  "id.json": {"type": "string"}, "like.json": {"$ref": "messages.json#/liked/payload"}}');
SELECT pg_temp.allowed('like.json', '[{"id": "a"}, {"id": 1}, 42]');
ROLLBACK;

-- Circles of references end.
SELECT pg_temp.moved('{"api.json": {"asyncapi": "3.0.0", "a": {"$ref": "#/a"},
  "components": {"schemas": {"A": {"$ref": "#/a/payload"}}}}}');

-- Files that are plainly not schemas get a warning in every load, and others none.
BEGIN;
\set VERBOSITY terse
SELECT '{
  "package.json": {"name": "shop", "version": "1.0.0", "description": "A shop", "dependencies": {}},
  "tsconfig.json": {"compilerOptions": {"strict": true}},
  "tsconfig.app.json": {"extends": "./tsconfig.json"},
  "pod.json": {"apiVersion": "v1", "kind": "Pod", "spec": {"containers": [{"name": "a"}]}},
  "list.json": {"items": [{"id": 1, "name": "a"}]},
  "row.json": {"id": "a", "title": "A", "format": "pdf", "pages": 3},
  "ok/empty.json": {}, "ok/true.json": true,
  "ok/described.json": {"description": "Anything", "example": 1, "x-team": "a"},
  "ok/extended.json": {"name": "a", "type": "object"},
  "ok/by_name.json": {"Money": {"type": "number"}, "Any": {}},
  "ok/asyncapi.json": {"asyncapi": "2.0.0", "required": ["a"]}}' AS files \gset
SELECT count(*) FROM jsonschema_load(:'files');
SELECT pg_temp.moved(:'files');
ROLLBACK;
\set VERBOSITY default
SELECT pg_temp.moved('{"package.json": {"name": "shop", "type": "module"}}');
