-- jsonschema_infer() with a tolerance
\pset format unaligned
\pset tuples_only on
SET client_min_messages = warning;

CREATE TABLE messy (id int PRIMARY KEY, doc jsonb);
INSERT INTO messy
SELECT n, jsonb_build_object('id', n, 'action', (ARRAY['click', 'view', 'buy'])[n % 3 + 1], 'day', date '2024-01-01' + n,
    'tags', jsonb_build_array(n % 2 = 0), 'user', 'user ' || n) || CASE WHEN n % 10 = 0 THEN '{"note": null}' ELSE '{}' END::jsonb
FROM generate_series(1, 5000) n;

-- Where nothing is odd, a tolerance changes nothing
SELECT jsonschema_infer(doc, 0.01) = jsonschema_infer(doc) FROM messy;

-- One row of each sort of oddity, and an audit lists just those
UPDATE messy SET doc = CASE id
    WHEN 1 THEN doc || '{"action": "Click"}'
    WHEN 2 THEN doc || '{"day": "2024-02-30"}'
    WHEN 3 THEN doc - 'id'
    WHEN 4 THEN doc || '{"id": "4"}'
    WHEN 5 THEN doc || '{"id": 5.5}'
    WHEN 6 THEN doc || '{"action": null}'
    WHEN 7 THEN doc || '{"tags": [[1]]}'
    WHEN 8 THEN doc || '{"usre": 1}'
    WHEN 9 THEN doc || jsonb_build_object('action', repeat('long', 10))
    WHEN 10 THEN '[1]'
    ELSE doc || '{"id": 11.0}' END
WHERE id <= 11;
SELECT jsonb_pretty(jsonschema_infer(doc, 0.001)) FROM messy;
SELECT jsonb_agg(DISTINCT row_key->'id') FROM jsonschema_audit('messy', 'doc', (SELECT jsonschema_infer(doc, 0.001) FROM messy));
SELECT jsonschema_infer(doc, 0) = jsonschema_infer(doc), jsonschema_infer(doc, 0.0001) = jsonschema_infer(doc) FROM messy;

-- A repair can drop the stray key
SELECT jsonb_repair((SELECT jsonschema_infer(doc, 0.001) FROM messy), doc, '{drop_unknown}') = doc - 'usre' FROM messy WHERE id = 8;

-- What has just that share is not rarer; a majority and the commonest type never are
SELECT tolerance, jsonschema_infer(CASE WHEN n <= 7 THEN 'null' ELSE '1' END::jsonb, tolerance) - '$schema'
FROM generate_series(1, 100) n, unnest('{0.07, 0.071, 0.99}'::float8[]) tolerance GROUP BY 1 ORDER BY 1;
SELECT jsonschema_infer(doc, 0.9) - '$schema' FROM jsonb_array_elements('[1, 2, true, false, null]') doc;

-- Each rare, but common together: a long tail of strings, or of keys
SELECT every, jsonschema_infer(to_jsonb(CASE WHEN n % every = 0 THEN 'odd ' || n % 7 ELSE 'usual' END), 0.05) - '$schema'
FROM generate_series(1, 1000) n, unnest('{4, 10}'::int[]) every GROUP BY 1 ORDER BY 1;
SELECT jsonschema_infer(doc, 0.05) = jsonschema_infer(doc)
FROM generate_series(1, 1000) n, jsonb_build_object('id', n, CASE WHEN n % 4 = 0 THEN chr(97 + n % 7) ELSE 'id' END, n) doc;

-- A map keeps its rare keys, and its values can be odd
SELECT jsonschema_infer(jsonb_build_object(CASE WHEN n = 1 THEN '1999' ELSE (2020 + n % 3)::text END,
    CASE WHEN n = 2 THEN 'null' ELSE '1' END::jsonb), 0.01) - '$schema'
FROM generate_series(1, 1000) n;

-- More odd strings than are counted: first, last, or among parallel workers
UPDATE messy SET doc = doc || jsonb_build_object('action', 'odd ' || id) WHERE id % 25 = 0;
CREATE VIEW inferred AS SELECT jsonschema_infer(doc, 0.01) AS schema FROM messy;
SELECT schema AS serial FROM inferred \gset
SELECT :'serial'::jsonb #> '{properties, action}';
SELECT jsonschema_infer(doc, 0.01 ORDER BY doc->>'action') = :'serial',
    jsonschema_infer(doc, 0.01 ORDER BY id % 25) #> '{properties, action, enum}' FROM messy;
SET parallel_setup_cost = 0;
SET min_parallel_table_scan_size = 0;
SET max_parallel_workers_per_gather = 2;
EXPLAIN (COSTS OFF) TABLE inferred;
SELECT schema = :'serial' FROM inferred;
RESET max_parallel_workers_per_gather;

-- Arguments
SELECT jsonschema_infer(NULL, 0.1) IS NULL;
\set VERBOSITY terse
SELECT jsonschema_infer('1', 1);
\echo :LAST_ERROR_SQLSTATE
SELECT jsonschema_infer('1', -0.1);
SELECT jsonschema_infer('1', 'NaN');
SELECT jsonschema_infer('1', NULL);
SELECT jsonschema_infer('1', 0.1 * n) FROM generate_series(1, 2) n;

DROP VIEW inferred;
DROP TABLE messy;
