// Holds the optimised program to the literal one.

import assert from 'node:assert/strict';
import test from 'node:test';
import { LIMITS, LITERAL, OPTIMIZED, allowing, compile, connectFor, evaluate } from './database.mjs';
import { generateInstances } from './instances.mjs';
import { runRounds } from './rounds.mjs';
import { generateLoops, generateSchema } from './schemas.mjs';
import { Values, print, shrink } from './values.mjs';

async function comparePrograms(context, rounds, generate) {
  const db = await connectFor(context);
  const verdicts = async (source, instances) => (
    evaluate(db, `ARRAY[${OPTIMIZED}, ${LITERAL}]`, await compile(db, source), instances));
  const differ = ([optimized, literal]) => optimized !== literal;
  const counts = { true: 0, false: 0, unjudged: 0 };

  await runRounds(context, rounds, async (random) => {
    const values = new Values(random);
    const source = generate(values);
    const instances = generateInstances(values, source.schema, 30);
    // Under doubling references, the output of the literal program can be too large.
    const pairs = await allowing(LIMITS, verdicts(source, instances)) ?? [];

    if (pairs.some(differ)) {
      const [schema, instance] = await shrink(
        [source.schema, instances[pairs.findIndex(differ)]],
        async (smaller) => (await verdicts({ ...source, schema: smaller[0] }, smaller.slice(1))).some(differ),
      );
      assert.fail(`${print(schema)} with keywords {${source.keywords}} on ${print(instance)}`);
    }
    counts.unjudged += instances.length - pairs.length;
    pairs.forEach(([verdict]) => counts[verdict]++);
  });

  context.diagnostic(`${counts.true} valid, ${counts.false} invalid and ${counts.unjudged} unjudged instances`);
  assert.ok(counts.unjudged < counts.true / 20);
  assert.ok(counts.true > counts.false / 3 && counts.false > counts.true / 3, 'both verdicts are common');
}

test('the optimised and the literal program give the same verdicts', (context) => (
  comparePrograms(context, 800, generateSchema)));

test('so they do where patterns and uniqueItems share a loop', (context) => (
  comparePrograms(context, 200, generateLoops)));

test('a stored document is read as it was written, compressed or not', async (context) => {
  const db = await connectFor(context);
  let compressed = 0;

  await db.query('CREATE TEMP TABLE stored (flag boolean, doc jsonb COMPRESSION pglz)');
  await runRounds(context, 100, async (random) => {
    const values = new Values(random);
    const instances = generateInstances(values, generateSchema(values).schema, random.pick([1, 30, 200]));
    // The flag leaves a short document unaligned.
    await db.query('INSERT INTO stored VALUES (true, $1)', [print(instances)]);
    const { rows: [row] } = await db.query(
      `DELETE FROM stored RETURNING pg_column_compression(doc) AS compression,
         jsonb_matches_schema(jsonb_build_object('const', $1::jsonb), doc) AS matches`,
      [print(instances)],
    );
    assert.ok(row.matches);
    compressed += row.compression !== null;
  });
  assert.ok(compressed > 0);
});
