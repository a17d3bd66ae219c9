// Holds the optimised program to the literal one.

import assert from 'node:assert/strict';
import test from 'node:test';
import { LITERAL, OPTIMIZED, compile, connectFor, evaluate } from './database.mjs';
import { generateInstances } from './instances.mjs';
import { runRounds } from './rounds.mjs';
import { generateSchema } from './schemas.mjs';
import { Values, print, shrink } from './values.mjs';

test('the optimised and the literal program give the same verdicts', async (context) => {
  const db = await connectFor(context);
  const verdicts = async (source, instances) => (
    evaluate(db, `ARRAY[${OPTIMIZED}, ${LITERAL}]`, await compile(db, source), instances));
  const differ = ([optimized, literal]) => optimized !== literal;
  const counts = { true: 0, false: 0 };

  await runRounds(context, 1000, async (random) => {
    const values = new Values(random);
    const source = generateSchema(values);
    const instances = generateInstances(values, source.schema, 30);
    const pairs = await verdicts(source, instances);

    if (pairs.some(differ)) {
      const [schema, instance] = await shrink(
        [source.schema, instances[pairs.findIndex(differ)]],
        async (smaller) => (await verdicts({ ...source, schema: smaller[0] }, smaller.slice(1))).some(differ),
      );
      assert.fail(`${print(schema)} with keywords {${source.keywords}} on ${print(instance)}`);
    }
    pairs.forEach(([verdict]) => counts[verdict]++);
  });

  context.diagnostic(`${counts.true} valid and ${counts.false} invalid instances`);
  assert.ok(counts.true > counts.false / 3 && counts.false > counts.true / 3, 'both verdicts are common');
});
