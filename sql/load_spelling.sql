-- References that spell out a file's $id, or its path from the top of the load.
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
BEGIN;
CREATE TEMP TABLE given AS SELECT '{
    "issues/opened.json": {"$id": "issues$opened", "properties": {
        "by_both": {"$ref": "common/user.json"},
        "by_id": {"$ref": "label"},
        "by_path": {"$ref": "common/defs.json#/$defs/count"},
        "dotted": {"$ref": "./label"}}},
    "common/user.json": {"$id": "common/user.json", "required": ["login"],
        "properties": {"plan": {"$ref": "plan.json"}, "last": {"$ref": "issues/opened.json"}}},
    "common/plan.json": {"$id": "common/plan.json", "enum": ["free"]},
    "common/defs.json": {"$defs": {"count": {"type": "integer"}}},
    "misc/l.json": {"$id": "label", "type": "string"}}'::jsonb AS files;
SELECT prefix, count(*) FILTER (WHERE changed)
FROM given, unnest('{"", hooks/}'::text[]) prefix, jsonschema_load(files, prefix) GROUP BY 1 ORDER BY 1;
SELECT doc, jsonb_matches_schema(jsonschema_get('issues/opened.json'), doc),
       jsonb_matches_schema(jsonschema_get('hooks/issues/opened.json')::text::jsonschema, doc)
FROM unnest(ARRAY['{"by_both": {"login": "a", "plan": "free"}, "by_id": "a", "by_path": 1, "dotted": "a"}',
    '{"by_both": {}}', '{"by_both": {"login": "a", "plan": 1}}',
    '{"by_both": {"login": "a", "last": {"by_id": 1}}}',
    '{"by_id": 1}', '{"by_path": "a"}', '{"dotted": 1}']::jsonb[]) doc;

-- Loading again changes nothing.
SELECT prefix, count(*) FILTER (WHERE changed)
FROM given, unnest('{"", hooks/}'::text[]) prefix, jsonschema_load(files, prefix) GROUP BY 1 ORDER BY 1;
ROLLBACK;

-- A file beside the referrer comes first, and so does the registry.
BEGIN;
SELECT count(*) FROM jsonschema_load('{"a/x.json": {"$ref": "d.json"},
    "a/d.json": {"const": "beside"}, "d.json": {"const": "top"}}');
SELECT jsonb_matches_schema(jsonschema_get('a/x.json'), '"beside"');
SELECT name, changed FROM jsonschema_load('{"a/x.json": {"$ref": "d.json"}, "d.json": {"const": "top"}}');
ROLLBACK;

-- Nothing is chosen from two, and a fragment must lead somewhere.
SELECT * FROM jsonschema_load('{"a/x.json": {"$ref": "d"}, "b/1.json": {"$id": "d"}, "c/2.json": {"$id": "d"}}');
SELECT * FROM jsonschema_load('{"a/x.json": {"$ref": "d.json"}, "b/1.json": {"$id": "d.json"}, "d.json": {}}');
SELECT * FROM jsonschema_load('{"a/x.json": {"$ref": "d.json#/$defs/no"}, "d.json": {}}');
SELECT * FROM jsonschema_load('{"a/x.json": {"$ref": "./d.json"}, "d.json": {}}');
