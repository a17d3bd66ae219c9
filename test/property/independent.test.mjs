// Compares verdicts with other validators', since our two programs share their
// leaves, their linker and unevaluated*. Formats are not asserted.

import assert from 'node:assert/strict';
import test from 'node:test';
import { needsData, readCorpus } from '../lib/pgtest.mjs';
import { OPTIMIZED, compile, connectFor, evaluate } from './database.mjs';
import { generateInstances } from './instances.mjs';
import { runRounds } from './rounds.mjs';
import { generateSchema } from './schemas.mjs';
import { askAjv, askBlaze } from './validators.mjs';
import { Values, isContainer, print, shrink } from './values.mjs';

class Comparison {
  constructor(db) {
    Object.assign(this, { db, valid: 0, invalid: 0, outvoted: 0, unjudged: 0 });
  }

  // An instance on which no other validator agrees with us, in a list, or none.
  async findDisputed(schema, instances) {
    const ours = await evaluate(this.db, OPTIMIZED, await compile(this.db, { schema }, false), instances);
    const blazes = await askBlaze(schema, instances);

    if (blazes === null) this.unjudged += instances.length;
    for (const [index, verdict] of blazes?.entries() ?? []) {
      this[ours[index] ? 'valid' : 'invalid']++;
      if (verdict === ours[index]) continue;
      if (askAjv(schema, instances[index]) !== ours[index]) return [instances[index]];
      this.outvoted++;
    }
    return [];
  }

  async check(schema, instances) {
    const disputed = await this.findDisputed(schema, instances);
    if (disputed.length === 0) return;
    const smallest = await shrink([schema, ...disputed], async ([smaller, ...instance]) => (
      smaller.$schema !== undefined && (await this.findDisputed(smaller, instance)).length > 0));
    assert.fail(`the others differ on ${print(smallest[1])} against ${print(smallest[0])}`);
  }

  finish(context) {
    const { valid, invalid, outvoted, unjudged } = this;
    context.diagnostic(`${valid} valid, ${invalid} invalid; Blaze outvoted on ${outvoted}, and unable to judge ${unjudged}`);
    assert.ok(Math.min(valid, invalid) > (valid + invalid + unjudged) / 10, 'both verdicts are common');
  }
}

// Every value in a document, and every key.
function collect(value, parts = { values: [], keys: [] }) {
  parts.values.push(value);
  for (const [key, child] of isContainer(value) ? Object.entries(value) : []) {
    parts.keys.push(key);
    collect(child, parts);
  }
  return parts;
}

test('other validators agree on generated schemas', async (context) => {
  const comparison = new Comparison(await connectFor(context));
  await runRounds(context, 200, async (random) => {
    const values = new Values(random, true);
    const { schema } = generateSchema(values);
    await comparison.check(schema, generateInstances(values, schema, 40));
  });
  comparison.finish(context);
});

test('other validators agree on mutated corpus documents', needsData, async (context) => {
  const comparison = new Comparison(await connectFor(context));
  const corpus = readCorpus();

  await runRounds(context, 1, async (random) => {
    const values = new Values(random, true);
    for (const { schema, documents } of corpus) {
      // What is put in comes from another document, so that it is often legal.
      const mutants = Array.from({ length: 150 }, () => {
        const donor = collect(JSON.parse(random.pick(documents)));
        const draw = () => (random.chance(0.5) ? random.pick(donor.values) : values.any());
        const name = () => random.pick([values.key(), ...donor.keys]);
        return random.list(1, 2, () => 0).reduce(
          (document) => values.mutate(document, draw, name), JSON.parse(random.pick(documents)));
      });
      await comparison.check(JSON.parse(schema), mutants);
    }
  });
  comparison.finish(context);
});
