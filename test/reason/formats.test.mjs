// Holds what proofs assume of each format, in src/text/format/envelopes.c, to its check.

import assert from 'node:assert/strict';
import test from 'node:test';
import { needsData, readSuite } from '../lib/pgtest.mjs';
import { connectFor } from '../property/database.mjs';
import { runRounds } from '../property/rounds.mjs';

const DIALECTS = { draft3: 'draft-03', draft4: 'draft-04', 'draft2019-09': '2019-09', 'draft2020-12': '2020-12' };
const CHARACTERS = [...Array.from({ length: 127 }, (_, code) => String.fromCharCode(code + 1)), ...'0123456789.:-é。😀'];
const LONGEST = [
  `${'a'.repeat(64)}@${'b.'.repeat(94)}c`, `${'a.'.repeat(126)}a`, 'ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255',
  '0000-02-29', '1900-02-29', '2000-02-29', '2024-02-29', '2100-02-29', '2023-04-31', '2023-12-31', 'p1y2m3dt4h5m6s',
];

function mutate(random, text) {
  const characters = [...text];
  characters.splice(random.integer(0, characters.length), random.integer(0, 1), ...random.list(0, 1, () => random.pick(CHARACTERS)));
  return characters.join('');
}

// As a pattern, a string is not just tried: the envelopes must let it through.
const onlyMatching = (text) => `^${[...text].map((character) => `\\u{${character.codePointAt(0).toString(16)}}`).join('')}$`;

test('no proof rules out a string that has a format, or one that lacks it', needsData, async (context) => {
  const db = await connectFor(context);
  const cases = Object.entries(DIALECTS).flatMap(([folder, dialect]) => readSuite(`${folder}/optional/format`).map((group) => ({
    dialect,
    format: group.schema.format,
    texts: [...group.tests.map(({ data }) => data), ...LONGEST]
      .filter((data) => typeof data === 'string' && data.isWellFormed() && !data.includes('\0')),
  }))).filter(({ format }) => format !== undefined);

  await runRounds(context, 1, async (random) => {
    const trials = cases.flatMap(({ dialect, format, texts }) => texts.map((original) => {
      const text = random.chance(0.4) ? original : mutate(random, original);
      return { dialect, format, text, pattern: onlyMatching(text) };
    }));
    const { rows } = await db.query(
      `SELECT dialect, format, text, compatible
       FROM jsonb_to_recordset($1) AS (dialect text, format text, text text, pattern text),
         jsonschema_compile(jsonb_build_object('format', format), dialect, true) formatted,
         jsonschema_compare(jsonb_build_object('type', 'string', 'pattern', pattern), formatted)
       WHERE compatible IS DISTINCT FROM jsonb_matches_schema(formatted, to_jsonb(text))
       UNION ALL
       SELECT dialect, format, text, compatible
       FROM jsonb_to_recordset($1) AS (dialect text, format text, text text, pattern text),
         jsonschema_compile(jsonb_build_object('type', 'string', 'format', format), dialect, true) formatted,
         jsonschema_compare(formatted, jsonb_build_object('not', jsonb_build_object('pattern', pattern)))
       WHERE compatible IS NOT DISTINCT FROM jsonb_matches_schema(formatted, to_jsonb(text))`,
      [JSON.stringify(trials)],
    );
    assert.ok(trials.length > 1000, `only ${trials.length} strings`);
    assert.deepEqual(rows, []);
  });
});

test('a format that is proved to lie within another does', needsData, async (context) => {
  const db = await connectFor(context);
  const groups = readSuite('draft2020-12/optional/format').filter(({ schema }) => schema.format !== undefined);
  const texts = groups.flatMap(({ tests }) => tests.map(({ data }) => data))
    .filter((data) => typeof data === 'string' && data.isWellFormed() && !data.includes('\0'));
  const { rows } = await db.query(
    `WITH formats AS (
       SELECT format, jsonschema_compile(jsonb_build_object('format', format), dialect, true) AS schema
       FROM unnest($1::text[]) format, unnest('{draft-04,2020-12}'::text[]) dialect)
     SELECT a.format AS narrow, b.format AS wide, ARRAY(
       SELECT text FROM unnest($2::text[]) text
       WHERE jsonb_matches_schema(a.schema, to_jsonb(text)) AND NOT jsonb_matches_schema(b.schema, to_jsonb(text))) AS breaks
     FROM formats a, formats b WHERE (jsonschema_compare(a.schema, b.schema)).compatible`,
    [[...new Set(groups.map(({ schema }) => schema.format))], [...texts, ...LONGEST]],
  );

  assert.ok(rows.some(({ narrow, wide }) => narrow === 'uri' && wide === 'iri-reference'));
  assert.deepEqual(rows.filter(({ breaks }) => breaks.length > 0), []);
});
