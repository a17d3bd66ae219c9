-- Included by sql/keywords*.sql, which copy rows into "cases" and then call
-- outcome(). A row is: drafts | schema | valid instances | invalid ones.
-- Drafts are a range of 3, 4, 6, 7, 19, 20 and 21, which stands for none stated.
\pset format unaligned
\pset tuples_only on
CREATE TEMP TABLE cases (drafts text, schema jsonb, valid text, invalid text);
CREATE TEMP TABLE options AS
    SELECT NULL::boolean AS assert_formats, '{}'::text[] AS keywords, '{}'::jsonb AS resources;
\set cases 'COPY cases FROM stdin (FORMAT csv, DELIMITER ''|'', QUOTE ''`'')'

-- Lists the wrong verdicts, of either program, and empties the table.
CREATE FUNCTION pg_temp.outcome() RETURNS SETOF text BEGIN ATOMIC
    WITH taken AS (DELETE FROM cases RETURNING *),
    checks AS (
        SELECT format('%s in %s, %s', schema, coalesce(dialect, 'no draft'), instance) AS label,
            jsonb_matches_schema(compiled, instance) = expected AND
            EXISTS (SELECT FROM jsonb_schema_errors(compiled, instance)) <> expected AS is_right
        FROM taken
        JOIN unnest('{3, 4, 6, 7, 19, 20, 21}'::int[],
                    '{draft-03, draft-04, draft-06, draft-07, 2019-09, 2020-12}'::text[]) AS d (number, dialect)
            ON number BETWEEN split_part(drafts, '-', 1)::int AND split_part(drafts, '-', -1)::int
        CROSS JOIN options,
        jsonschema_compile(schema, dialect, assert_formats, keywords, resources) compiled,
        LATERAL (VALUES (valid, true), (invalid, false)) AS lists (list, expected),
        jsonb_array_elements(format('[%s]', list)::jsonb) instance)
    SELECT 'WRONG: ' || label FROM checks WHERE is_right IS NOT TRUE
    UNION ALL
    SELECT count(*) FILTER (WHERE is_right) || ' right' FROM checks;
END;
