--
-- A document means the same however it is stored.
--
SELECT setseed(0.5);

CREATE FUNCTION random_text(length integer, alphabet integer) RETURNS text
    VOLATILE LANGUAGE sql
    RETURN (SELECT string_agg(chr(40 + floor(random() * alphabet)::integer), '')
            FROM generate_series(1, length));

-- Runs of every period up to 40, for matches that overlap their own output.
-- Then text from very repetitive to hardly at all, up to sizes kept out of line.
CREATE TABLE documents (plain jsonb, packed jsonb COMPRESSION pglz);
ALTER TABLE documents ALTER plain SET STORAGE EXTERNAL;
INSERT INTO documents
SELECT document, document
FROM (SELECT jsonb_build_array(repeat(random_text(period, 50), 3000 / period),
                               random_text(tail, 50))
      FROM generate_series(1, 40) period, generate_series(1, 9) tail
      UNION ALL
      SELECT (SELECT jsonb_agg(jsonb_build_object('n', n % 7, 'text', random_text(20, alphabet)))
              FROM generate_series(1, items) n)
      FROM generate_series(1, 30, 3) alphabet, unnest('{60, 200, 2000}'::integer[]) items
     ) AS generated (document);

SELECT pg_column_compression(plain) AS plain, pg_column_compression(packed) AS packed,
       count(*), count(*) FILTER (WHERE pg_column_size(packed) > 2000) > 0 AS some_out_of_line,
       bool_and(jsonb_matches_schema(jsonb_build_object('const', plain), packed)) AS same,
       bool_and(jsonb_matches_schema(jsonb_build_object('const', packed), plain)) AS and_back,
       bool_or(jsonb_matches_schema(jsonb_build_object('const', plain - -1), packed)) AS any_other
FROM documents GROUP BY 1, 2;

-- The same with lz4, if the server was built with it.
CREATE TABLE other_method (plain jsonb, packed jsonb);
DO $$ BEGIN
    ALTER TABLE other_method ALTER packed SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN
END $$;
INSERT INTO other_method SELECT plain, plain::text::jsonb FROM documents;
SELECT count(pg_column_compression(packed)) > 300 AS compressed,
       bool_and(jsonb_matches_schema(jsonb_build_object('const', plain), packed)) AS same,
       bool_or(jsonb_matches_schema(jsonb_build_object('const', plain - -1), packed)) AS any_other
FROM other_method;

-- A short document has a one-byte header, so nothing in it is aligned.
CREATE TABLE short (padding text, document jsonb);
INSERT INTO short
SELECT repeat('x', n), '{"a": [1.5, {"b": 20000}], "c": "d"}' FROM generate_series(0, 7) n;
SELECT bool_and(jsonb_matches_schema(
           '{"properties": {"a": {"prefixItems": [{"minimum": 1.5}, {"const": {"b": 2e4}}]}}}',
           document)) AS matches,
       bool_or(jsonb_matches_schema(
           '{"properties": {"a": {"prefixItems": [{"exclusiveMinimum": 1.5}]}}}',
           document)) AS any_other
FROM short;

DROP TABLE documents, other_method, short;
DROP FUNCTION random_text;
