-- The registry: versions, names, URIs, dropping, and telling cached plans
\pset format unaligned
\pset tuples_only on
\pset null NULL
\set SHOW_CONTEXT never

-- A result that equals the newest version is that version.
SELECT jsonschema_register('item', '{"type": "object", "required": ["id"]}');
SELECT jsonschema_register('item', '{ "required":["id"],"type":"object" }'::json);
SELECT jsonschema_register('item', '{"type": "object"}'::jsonb);
SELECT jsonschema_register('item', '{"type": "object"}', dialect => 'draft-07');
SELECT jsonschema_register('item', '{"type": "object"}', dialect => 'draft-07', uri => 'urn:item');
SELECT jsonschema_register('item', '{"type": "object", "required": ["id"]}');
SELECT name, version, uri, schema, created_by = current_user, created_at <= now()
FROM jsonschema_registry WHERE name = 'item' ORDER BY version;
SELECT jsonschema_get('item'), jsonschema_get('item', 2);
SELECT jsonschema_register('several', jsonb_build_object('const', n / 2)) FROM generate_series(1, 4) n;

-- What is not there
SELECT jsonschema_get('Item');
SELECT jsonschema_get('item', 9);
SELECT jsonschema_get('item', -1);
SELECT jsonschema_get('item@1');
SELECT jsonschema_get('true');

-- Nulls, and a wrong schema, store nothing.
SELECT jsonschema_register(NULL, 'true'), jsonschema_register('nothing', NULL), jsonschema_drop(NULL);
SELECT jsonschema_register('nothing', '{"required": 5}');
SELECT count(*) FROM jsonschema_registry WHERE name = 'nothing';

-- Names
SELECT jsonschema_register('', 'true');
SELECT jsonschema_register('a@1', 'true');
SELECT jsonschema_register('a ', 'true');
SELECT jsonschema_register(E'a\tb', 'true');
SELECT jsonschema_register('true', 'true');
SELECT jsonschema_register('12', 'true');
SELECT jsonschema_register(name, 'true'), name::jsonschema::jsonb, jsonschema_drop(name)
FROM unnest(ARRAY['v1.2', 'a b', $$it's "so"; --$$, '注文', 'https://example.com/a', repeat('x', 1000)]) name;

-- A URI defaults to the $id, and belongs to one name.
SELECT jsonschema_register('by_id', '{"$id": "https://example.com/a/../id.json#"}');
SELECT jsonschema_register('by_old_id', '{"id": "https://example.com/old.json"}', 'draft-04');
SELECT jsonschema_register('by_uri', '{"$id": "urn:inner"}', uri => 'urn:outer');
SELECT name, uri FROM jsonschema_registry WHERE name LIKE 'by\_%' ORDER BY name;
SELECT jsonschema_register('other', '{"$id": "https://example.com/id.json"}');
SELECT jsonschema_register('other', 'true', uri => 'urn:item');
SELECT jsonschema_register('other', 'true', uri => '');
SELECT jsonschema_register('other', 'true', uri => 'urn:a#b');
SELECT jsonschema_drop('by_id'), jsonschema_register('other', '{"$id": "https://example.com/id.json"}');

-- A number that was dropped is never given out again.
SELECT jsonschema_drop('item', 5), jsonschema_drop('item', 5), jsonschema_drop('item', -1), jsonschema_drop('nothing');
SELECT 'item'::jsonschema;
SELECT jsonschema_register('item', 'false');
SELECT jsonschema_drop('item@1');
SELECT jsonschema_drop('item', 1), jsonschema_drop('item');
SELECT jsonschema_register('item', '{"const": 1}');

-- Cached statements follow every change, and every change that is undone.
PREPARE by_literal AS SELECT 'item'::jsonschema::jsonb, jsonb_matches_schema('{"$ref": "item"}', '1');
CREATE FUNCTION item_now() RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN concat_ws(' ', jsonb_matches_schema('item', '1'), jsonschema_get('item')::jsonb,
                     'item'::text::jsonschema::jsonb);
END $$;
EXECUTE by_literal;
SELECT item_now();
BEGIN;
SELECT jsonschema_register('item', '{"const": 2}');
EXECUTE by_literal;
SELECT item_now();
SAVEPOINT before_third;
SELECT jsonschema_register('item', '{"const": 3}');
EXECUTE by_literal;
SELECT item_now();
ROLLBACK TO before_third;
EXECUTE by_literal;
SELECT item_now();
ROLLBACK;
EXECUTE by_literal;
SELECT item_now();

-- Within one function, and one statement
DO $$
BEGIN
    FOR n IN 1..3 LOOP
        PERFORM jsonschema_register('several', jsonb_build_object('const', n));
        RAISE NOTICE '% %', 'several'::jsonschema::jsonb, jsonb_matches_schema('several', to_jsonb(n));
    END LOOP;
END $$;
SELECT jsonschema_get('several', jsonschema_register('several', '{"const": 9}'));

-- Changes made to the table itself count too.
\set VERBOSITY terse
BEGIN;
TRUNCATE jsonschema_registry;
EXECUTE by_literal;
ROLLBACK;
EXECUTE by_literal;
BEGIN;
SET LOCAL session_replication_role = replica;
DELETE FROM jsonschema_registry WHERE name = 'item';
EXECUTE by_literal;
ROLLBACK;

-- An administrator's own indexes and triggers are kept up.
BEGIN;
CREATE INDEX registry_by_title ON jsonschema_registry ((schema::jsonb ->> 'title'));
CREATE FUNCTION announce() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE NOTICE '% % %', TG_WHEN, TG_OP, coalesce(NEW.name, OLD.name);
    RETURN coalesce(NEW, OLD);
END $$;
CREATE TRIGGER early BEFORE INSERT OR DELETE ON jsonschema_registry FOR EACH ROW EXECUTE FUNCTION announce();
CREATE TRIGGER late AFTER INSERT OR DELETE ON jsonschema_registry FOR EACH ROW EXECUTE FUNCTION announce();
SELECT jsonschema_register('titled', '{"title": "T"}');
SET LOCAL enable_seqscan = off;
SELECT name FROM jsonschema_registry WHERE schema::jsonb ->> 'title' = 'T';
SELECT jsonschema_drop('titled');

-- What a trigger skips is not reported as done.
SELECT jsonschema_register('titled', 'true');
CREATE OR REPLACE FUNCTION announce() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
SELECT jsonschema_drop('titled');
SELECT jsonschema_register('titled', 'false');
ROLLBACK;

-- A read-only transaction can look up, and not change.
SET default_transaction_read_only = on;
EXECUTE by_literal;
SELECT jsonschema_register('item', 'true');
SELECT jsonschema_drop('item');
RESET default_transaction_read_only;

-- Nothing is remembered of an extension that was dropped.
SELECT item_now();
BEGIN;
DROP EXTENSION jsonschema;
CREATE EXTENSION jsonschema;
SAVEPOINT empty;
SELECT 'item'::jsonschema;
ROLLBACK TO empty;
SELECT jsonschema_register('item', '{"const": 4}');
EXECUTE by_literal;
SELECT item_now();
ROLLBACK;
SELECT item_now();

DROP FUNCTION item_now;
SELECT sum(jsonschema_drop(name)) FROM unnest('{item, several, by_old_id, by_uri, other}'::text[]) name;
DELETE FROM jsonschema_retired;
