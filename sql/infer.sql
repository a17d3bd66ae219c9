-- jsonschema_infer: what it writes. test/infer has order, workers and memory.
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION pg_temp.infer(VARIADIC docs jsonb[]) RETURNS jsonb
RETURN (SELECT jsonschema_infer(doc) - '$schema' FROM unnest(docs) doc);

-- No rows give NULL, and SQL nulls are passed over.
SELECT jsonschema_infer('1') IS NULL WHERE false;
SELECT pg_temp.infer(NULL, NULL) IS NULL;
SELECT jsonschema_infer(doc) FROM (VALUES (NULL), ('1'::jsonb), (NULL)) t (doc);

-- Types and their unions. Decimal places make a number, even if they are zero.
SELECT pg_temp.infer('1', '-7', '1e30');
SELECT pg_temp.infer('1', '2.50');
SELECT pg_temp.infer('10.00');
SELECT pg_temp.infer('true');
SELECT pg_temp.infer('null', 'false', '1', '"a"', '[]', '{}');

-- Properties and items. Only objects count towards "required".
SELECT pg_temp.infer('{"a": 1, "b": {"c": null}}', '{"a": 2}', '3');
SELECT pg_temp.infer('[]', '[{"a": 1}, {"a": 2, "b": [[true]]}]');
SELECT pg_temp.infer('{"": 1, "$ref": "x", "a\"\\\n": 1}');

-- A format must be met by every string, and be a likely meaning.
SELECT strings, pg_temp.infer(strings) #>> '{items,format}'
FROM (VALUES
    ('["2024-02-29T10:00:00Z", "1999-12-31T23:59:59.5+01:00"]'::jsonb),
    ('["2024-02-29", null, 3]'),
    ('["2024-02-29", "2023-02-29"]'),
    ('["2024-02-29", "2024-02-29T10:00:00Z"]'),
    ('["10:00:00Z"]'),
    ('["P1D", "PT5M"]'),
    ('["0f8fad5b-d9cb-469f-a165-70867728950e"]'),
    ('["10.0.0.1"]'),
    ('["::1"]'),
    ('["ann@example.org"]'),
    ('["left-pad@1.3.0"]'),
    ('["node@latest"]'),
    ('["https://example.org/", "urn:a:b", "mailto:ann@example.org"]'),
    ('["key:value"]'),
    ('["example.org"]'),
    ('[""]')) t (strings);

-- An enum needs few, short values, each seen again and again.
SELECT name, jsonschema_infer(doc) - '$schema'
FROM generate_series(1, 130) n, LATERAL (VALUES
    ('three', to_jsonb((ARRAY['new', 'paid', 'sent'])[n % 3 + 1])),
    ('with null', CASE WHEN n % 2 = 0 THEN '"on"'::jsonb ELSE 'null' END),
    ('with a number', CASE WHEN n % 2 = 0 THEN '"on"'::jsonb ELSE '1' END),
    ('twelve', to_jsonb(chr(97 + n % 12))),
    ('thirteen', to_jsonb(chr(97 + n % 13))),
    ('one came once', to_jsonb((n = 7)::text)),
    ('too few rows', CASE WHEN n < 20 THEN '"on"'::jsonb END),
    ('longest', to_jsonb(repeat('x', 39))),
    ('too long', to_jsonb(repeat('x', 40))),
    ('a format wins', '"2024-02-29"')) t (name, doc)
GROUP BY name ORDER BY name COLLATE "C";

-- Maps: keys that look like data, or that keep changing.
SELECT pg_temp.infer('{"2024-01-01": 3, "2024-01-02": 4.5}');
SELECT name, jsonschema_infer(doc) - '$schema'
FROM generate_series(1, 100) n,
     translate(n::text, '0123456789', 'abcdefghij') word,
     LATERAL (VALUES
    ('of records', jsonb_build_object(word, jsonb_build_object('age', n))),
    ('of anything', jsonb_build_object(word, ('[1, "a", []]'::jsonb) -> n % 3)),
    ('beside a field', jsonb_build_object('_id', n, word, true)),
    ('not: constant keys', '{"2023": 1, "2024": 2}'),
    ('not: optional flags', jsonb_build_object(chr(97 + n % 8), true))
    ) t (name, doc)
GROUP BY name ORDER BY name COLLATE "C";

-- A key over 128 bytes, or too many keys, make a map whatever the evidence.
SELECT bytes, pg_temp.infer(jsonb_build_object(repeat('k', bytes), 1))
              ? 'properties'
FROM generate_series(128, 129) bytes;
SELECT keys, pg_temp.infer(wide) ? 'properties' AS at_root,
       pg_temp.infer(jsonb_build_array(wide)) -> 'items' ? 'properties' AS below
FROM unnest(ARRAY[256, 257, 2048, 2049]) keys,
     LATERAL (SELECT jsonb_object_agg('k' || to_hex(n), n)
              FROM generate_series(1, keys) n) t (wide);

-- Writing a schema leaves the state as it was.
SELECT jsonschema_infer(doc) OVER (ORDER BY n) - '$schema'
FROM unnest(ARRAY['{"1": 1, "2": 2}', '{"1": "a"}']::jsonb[])
     WITH ORDINALITY t (doc, n);
