// jsonschema_compare beside jsoncompat, and jsonschema_examples beside json-schema-faker.

import { existsSync } from 'node:fs';
import { DATA, readCorpus, readEvolution } from '../lib/pgtest.mjs';
import { printTable } from './measure.mjs';
import { askRival, dismissRivals } from './reasoning_rivals.mjs';

const META_SCHEMAS = {
  'draft-04': 'http://json-schema.org/draft-04/schema#',
  'draft-07': 'http://json-schema.org/draft-07/schema#',
  '2019-09': 'https://json-schema.org/draft/2019-09/schema',
  '2020-12': 'https://json-schema.org/draft/2020-12/schema',
};

// jsoncompat is too slow to be given every pair.
const RIVAL_STRIDE = 4;

// Each is timed within the server, from the schema's text on, so compiling counts as it does for the rivals.
const FUNCTIONS = `
  CREATE FUNCTION pg_temp.timed_compare(old text, new text, OUT result boolean, OUT took float8) LANGUAGE plpgsql AS $$
  DECLARE
    start timestamptz := clock_timestamp();
  BEGIN
    result := (jsonschema_compare(jsonschema_compile(old), jsonschema_compile(new))).compatible;
    took := 1000 * extract(epoch FROM clock_timestamp() - start);
  END $$;
  CREATE FUNCTION pg_temp.timed_example(schema text, OUT result text, OUT took float8) LANGUAGE plpgsql AS $$
  DECLARE
    start timestamptz := clock_timestamp();
  BEGIN
    SELECT e INTO result FROM jsonschema_examples(jsonschema_compile(schema, assert_formats => true)) e;
    took := 1000 * extract(epoch FROM clock_timestamp() - start);
  END $$`;

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];
const share = (list, test) => `${(100 * list.filter(test).length / list.length).toFixed(1)}%`;

// jsoncompat refuses a schema that has an $id or names a draft before 2020-12, so it gets them without.
export async function readPairs(db, name) {
  const { rows } = await db.query(
    `SELECT (CASE WHEN dialect IS NOT NULL AND jsonb_typeof(old) = 'object' THEN old || stated ELSE old END)::text AS old,
            (CASE WHEN dialect IS NOT NULL AND jsonb_typeof(new) = 'object' THEN new || stated ELSE new END)::text AS new,
            (CASE jsonb_typeof(old) WHEN 'object' THEN old - $3::text[] ELSE old END)::text AS bare_old,
            (CASE jsonb_typeof(new) WHEN 'object' THEN new - $3::text[] ELSE new END)::text AS bare_new
     FROM unnest($1::jsonb[]) line, jsonb_to_record(line) AS (dialect text, old jsonb, new jsonb),
       jsonb_build_object('$schema', $2::jsonb -> dialect) stated`,
    [readEvolution(name), META_SCHEMAS, ['$schema', '$id']],
  );
  return rows;
}

// jsoncompat is wrong where it says that a pair is safe and we have a counter-example.
async function compareRow(db, title, pairs, [from, to] = ['old', 'new']) {
  const answers = [];
  const trials = [];
  for (const [index, pair] of pairs.entries()) {
    const { rows: [ours] } = await db.query('SELECT * FROM pg_temp.timed_compare($1, $2)', [pair[from], pair[to]]);
    answers.push(ours);
    if (index % RIVAL_STRIDE === 0) trials.push({ ours, theirs: await askRival('compare', pair[`bare_${from}`], pair[`bare_${to}`]) });
  }
  const times = answers.map(({ took }) => took);
  return [title, String(pairs.length), share(answers, ({ result }) => result !== null), median(times), Math.max(...times),
    share(trials, ({ ours, theirs }) => ours.result !== null && theirs.result === ours.result),
    share(trials, ({ ours, theirs }) => theirs.result === true && ours.result === false),
    median(trials.map(({ theirs }) => theirs.took))];
}

async function exampleRow(db, title, schemas) {
  const trials = [];
  const judged = async (schema, { result, took }) => {
    const { rows: [{ matches }] } = await db.query(
      'SELECT jsonb_matches_schema(jsonschema_compile($1::text, assert_formats => true), $2::jsonb) AS matches', [schema, result],
    ).catch(() => ({ rows: [{ matches: false }] }));
    return { matches, took };
  };
  for (const schema of schemas) {
    const { rows: [ours] } = await db.query('SELECT * FROM pg_temp.timed_example($1)', [schema]);
    trials.push({ ours: await judged(schema, ours), theirs: await judged(schema, await askRival('example', schema)) });
  }
  return [title, String(trials.length), ...['ours', 'theirs'].flatMap((side) => (
    [share(trials, (trial) => trial[side].matches), median(trials.map((trial) => trial[side].took))]))];
}

export async function benchReasoning(db) {
  if (!existsSync(DATA)) return;
  await db.query(FUNCTIONS);
  const real = { SchemaStore: await readPairs(db, 'schemastore-versions'), Iglu: await readPairs(db, 'iglu-versions') };
  const comparisons = [await compareRow(db, 'containment suite', await readPairs(db, 'containment-suite'))];
  const examples = [await exampleRow(db, 'corpus', readCorpus().map(({ schema }) => schema))];

  for (const [name, pairs] of Object.entries(real)) {
    comparisons.push(await compareRow(db, `${name}, old to new`, pairs));
    comparisons.push(await compareRow(db, `${name}, new to old`, pairs, ['new', 'old']));
    examples.push(await exampleRow(db, name, [...new Set(pairs.flatMap((pair) => [pair.old, pair.new]))]));
  }
  await dismissRivals();
  printTable('Comparing two schemas',
    ['Pairs', 'Count', 'Decided', 'Median, ms', 'Most, ms', 'jsoncompat agrees', 'Wrongly says safe', 'Its median, ms'], comparisons);
  printTable('Making one example, with formats asserted',
    ['Schemas', 'Count', 'Valid', 'Median, ms', 'Faker\'s valid', 'Its median, ms'], examples);
}
