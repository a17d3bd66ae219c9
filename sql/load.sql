-- jsonschema_load() on files, jsonschema_dependencies, and the warnings of jsonschema_register()
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never

-- The names that got a version
CREATE FUNCTION pg_temp.moved(files jsonb, prefix text = '', keywords text[] = '{}') RETURNS text LANGUAGE sql AS
    $$SELECT string_agg(name || '@' || version, ' ') FROM jsonschema_load(files, prefix, keywords => keywords)
      WHERE changed$$;
-- The numbers from 1 to 5 that a schema allows, once it has been through its text form
CREATE FUNCTION pg_temp.allowed(name text) RETURNS int[] LANGUAGE sql AS
    $$SELECT array_agg(n) FROM generate_series(1, 5) n
      WHERE jsonb_matches_schema(jsonschema_get(name)::text::jsonschema, to_jsonb(n))$$;

-- Subfolders, a circle, a shared file, and two files of one name
SELECT '{
    "defs.json": {"maximum": 4},
    "alone.json": {"const": 5},
    "top.json": {"$ref": "./defs.json"},
    "billing/defs.json": {"$defs": {"low": {"maximum": 2}}},
    "billing/invoice.json": {"$ref": "defs.json#/$defs/low", "items": {"$ref": "../people/person.json"}},
    "people/person.json": {"$ref": "../defs.json", "items": {"$ref": "the%20team.json"}},
    "people/the team.json": {"minimum": 2, "items": {"$ref": "person.json"}}}' AS tree \gset
SELECT * FROM jsonschema_load(:'tree');
SELECT pg_temp.allowed('top.json'), pg_temp.allowed('billing/invoice.json');
SELECT jsonb_matches_schema('billing/invoice.json', '[[[4]]]'), jsonb_matches_schema('billing/invoice.json', '[[[5]]]');
SELECT keyword_location, absolute_keyword_location FROM jsonb_schema_errors('billing/invoice.json', '[5]');
SELECT 'people/the team.json'::jsonschema;
SELECT * FROM jsonschema_load(:'tree');

-- Exactly the dependents of a file move with it.
SELECT pg_temp.moved(:'tree'::jsonb || '{"billing/defs.json": {"$defs": {"low": {"maximum": 1}}}}');
SELECT pg_temp.moved(:'tree');
SELECT pg_temp.moved(:'tree'::jsonb || '{"defs.json": {"maximum": 4.0}}');
SELECT * FROM jsonschema_dependencies WHERE name LIKE 'people/%' ORDER BY 1, 2, 3;

-- What is not among the files is in the registry, and is then the same.
SELECT pg_temp.moved(jsonb_build_object('billing/invoice.json', :'tree'::jsonb -> 'billing/invoice.json'));
SELECT pg_temp.moved('{"defs.json": {"maximum": 3}}');
SELECT name, uses_name FROM jsonschema_dependencies d WHERE uses_version < latest_version
    AND version = (SELECT max(version) FROM jsonschema_registry r WHERE r.name = d.name) ORDER BY 1;

-- A prefix keeps loads apart, whether or not it is a folder.
SELECT pg_temp.moved('{"a.json": {"$ref": "b/c.json"}, "b/c.json": {"$ref": "../d.json"}, "d.json": {"const": 1}}', 'v1.');
SELECT pg_temp.moved('{"a.json": {"$ref": "b/c.json"}, "b/c.json": {"$ref": "../d.json"}, "d.json": {"const": 2}}', 'v2/');
SELECT pg_temp.moved('{"b/e.json": {"anyOf": [{"$ref": "c.json"}, {"$ref": "../../v2/a.json"}]}}', 'v1.');
SELECT pg_temp.allowed('v1.b/e.json');

-- By $id, at a root or inside; by path in spite of an $id; by name; and a meta-schema
SELECT jsonschema_register('odd', '{"not": {"multipleOf": 2}}');
SELECT pg_temp.moved('{
    "a.json": {"$id": "https://example.com/a", "allOf": [{"$ref": "b"}, {"$ref": "urn:inner"}, {"$ref": "sub/c.json#c"}]},
    "sub/b.json": {"$id": "https://example.com/b", "$ref": "odd", "$defs": {"i": {"$id": "urn:inner", "minimum": 2}}},
    "sub/c.json": {"$schema": "urn:meta", "$defs": {"c": {"$anchor": "c", "maximum": 4}}},
    "meta.json": {"$id": "urn:meta", "required": ["$defs"]}}', 'ids/');
SELECT pg_temp.allowed('ids/a.json'), jsonb_matches_schema('{"$ref": "https://example.com/a"}', '3');
SELECT name, uri FROM jsonschema_registry WHERE name LIKE 'ids/%' ORDER BY 1;
SELECT uses_name FROM jsonschema_dependencies WHERE name = 'ids/a.json' ORDER BY 1;

-- Options are a change, and the way in which a schema was registered is none.
SELECT pg_temp.moved('{"odd": {"not": {"multipleOf": 2}}}'), pg_temp.moved('{"odd": {"not": {"multipleOf": 2}}}', keywords => '{ajv}');

-- Refusals name the file, and leave nothing behind.
SELECT count(*) AS before FROM jsonschema_registry \gset
SELECT pg_temp.moved('{"a": true, "sub/b.json": {"type": "text"}}');
SELECT pg_temp.moved('{"a": true, "b": [1]}');
SELECT pg_temp.moved('{"other/invoice.json": {"$ref": "defs.json"}}');
SELECT pg_temp.moved('{"a": {"$ref": "b#/nothing"}, "b": {}}');
SELECT pg_temp.moved('{"a": {"$ref": "b"}, "b": {"$ref": "a"}}');
SELECT pg_temp.moved('{"a@b.json": true}');
SELECT pg_temp.moved('{"": true}', 'p');
SELECT pg_temp.moved('{"a": true, "./a": false}');
SELECT pg_temp.moved('{"a": {"$id": "urn:same", "const": 1}, "b": {"$id": "urn:same"}}');
SELECT pg_temp.moved('{"renamed.json": {"$id": "urn:meta"}}');
SELECT pg_temp.moved('{"meta.json": {"$id": "urn:new"}, "x.json": {"$ref": "urn:meta"}}', 'ids/');
SELECT pg_temp.moved('{"all": {"allOf": [{"$ref": "x/a"}, {"$ref": "y/a"}]}, "x/d": true, "y/d": false,
    "x/a": {"$id": "https://example.com/x", "$ref": "d"}, "y/a": {"$id": "https://example.com/y", "$ref": "d"}}');
SELECT pg_temp.moved('[]');
SELECT * FROM jsonschema_load('{}', compatibility => 'both');
SELECT * FROM jsonschema_load(NULL);
SELECT count(*) = :before FROM jsonschema_registry;
SELECT pg_temp.moved('{"a": {"$id": "urn:same", "const": 1}, "b": {"$id": "urn:same"}}', 'same/', '{lenient}');

-- Each new version is compared with the one before.
CREATE FUNCTION pg_temp.change(shared jsonb, compatibility text = NULL, declared_only boolean = false)
RETURNS SETOF text LANGUAGE sql AS
    $$SELECT l::text FROM jsonschema_load(jsonb_build_object('n', shared, 'list', '{"type": "array", "items": {"$ref": "n"}}'::jsonb),
        'c/', compatibility => compatibility, declared_only => declared_only) AS l$$;
SELECT pg_temp.change('{"enum": [1, 2]}', 'full');
SELECT pg_temp.change('{"enum": [2, 1]}', 'full');
SELECT pg_temp.change('{"enum": [1]}', 'backward');
\echo :SQLSTATE
SELECT pg_temp.change('{"enum": [1, 2, 3]}', 'forward');
SELECT pg_temp.change('{"enum": [1, 2, 3]}', 'full');
SELECT pg_temp.change('{"enum": [1, 2, 3]}', 'backward');
SELECT pg_temp.change('{"enum": [1, 2]}', 'forward');
SELECT pg_temp.change('{"enum": [1]}');
SELECT count(*) FROM pg_temp.change('{"type": "object", "properties": {"a": true}}');
SELECT pg_temp.change('{"type": "object", "properties": {"a": true, "b": false}}', 'backward');
SELECT pg_temp.change('{"type": "object", "properties": {"a": true, "b": false}}', 'backward', true);

-- A transitive rule asks the same of every version that is still registered.
CREATE FUNCTION pg_temp.step(properties jsonb, compatibility text) RETURNS text LANGUAGE sql AS
    $$SELECT l::text FROM jsonschema_load(jsonb_build_object('steps', jsonb_build_object('properties', properties)),
        compatibility => compatibility, declared_only => true) AS l$$;
SELECT pg_temp.step('{"id": {}, "x": {"type": "string"}}', 'full_transitive');
SELECT pg_temp.step('{"id": {}}', 'full_transitive');
SELECT pg_temp.step('{"id": {}, "x": {"type": "integer"}}', 'backward_transitive');
SELECT pg_temp.step('{"id": {}, "x": {}}', 'forward_transitive');
SELECT pg_temp.step('{"id": {}, "x": {}}', 'full_transitive');
SELECT pg_temp.step('{"id": {}, "x": {}}', 'backward_transitive');
SELECT pg_temp.step('{"id": {}}', 'backward');
SELECT jsonschema_drop('steps', 1), jsonschema_drop('steps', 3);
SELECT pg_temp.step('{"id": {}, "x": {"type": "integer"}}', 'full_transitive');

-- What is true but cannot be proved
SELECT count(*) FROM jsonschema_load('{"hard": {"type": "string", "pattern": "^(a+)b\\1$"}}');
SELECT * FROM jsonschema_load('{"hard": {"type": "string", "pattern": "^(a+)[bc]\\1$"}}', compatibility => 'backward');
SELECT * FROM jsonschema_load('{"hard": {"type": "string", "pattern": "^(a+)[bc]\\1$"}}');

-- It takes the right to register.
CREATE ROLE regress_loader;
SET ROLE regress_loader;
SELECT * FROM jsonschema_load('{"mine": true}');
SELECT count(*) > 0 FROM jsonschema_dependencies;
RESET ROLE;
GRANT EXECUTE ON FUNCTION jsonschema_register(text, jsonb, text, boolean, text[], jsonb, text) TO regress_loader;
SET ROLE regress_loader;
SELECT * FROM jsonschema_load('{"mine": true}');
RESET ROLE;
DROP OWNED BY regress_loader;
DROP ROLE regress_loader;

-- Warnings are limited.
SELECT count(*) FROM jsonschema_load((SELECT jsonb_object_agg('typo' || n, '{"minimun": 1, "maximun": 2, "tpye": 3}'::jsonb)
    FROM generate_series(1, 9) AS n));

-- What jsonschema_register() stores has dependencies too, but not on resources.
SELECT jsonschema_register('money', '{"$id": "urn:money"}'), jsonschema_register('line', '{"$ref": "urn:money"}'),
    jsonschema_register('line', '{"allOf": [{"$ref": "line@1"}, {"$ref": "r"}]}', resources => '{"r": true}'),
    jsonschema_drop('money');
SELECT * FROM jsonschema_dependencies WHERE name = 'line' ORDER BY 2, 3;

-- Its warnings, each with a case that gets none
SELECT jsonschema_register('api', '{"openapi": "3.0.3", "components": {"schemas": {"Order": {"type": "string"}}}}');
SELECT jsonschema_register('wrapper', '{"$ref": "api#/components/schemas/Order"}', 'draft-07', true, '{ajv}');
SELECT jsonschema_register('wrapper', '{"$ref": "odd"}', '2020-12', false, '{ajv}');
SELECT jsonschema_register('billing/credit.json', '{"$ref": "defs.json"}');
SELECT jsonschema_register('billing/credit.json', '{"allOf": [{"$ref": "billing/defs.json"}, {"$ref": "urn:meta"}]}');
SELECT jsonschema_register('billing/credit.json', '{"$id": "https://example.com/credit", "$ref": "b"}');
SELECT jsonschema_register('order.json', '{"$ref": "./address.json"}');

SELECT count(jsonschema_drop(name)) FROM (SELECT DISTINCT name FROM jsonschema_registry) AS names;
DELETE FROM jsonschema_retired;
