// Holds jsonb_repair to its promises, on generated schemas and on corpus
// documents that are spoiled in the ways that it mends, and in others.

import assert from 'node:assert/strict';
import test from 'node:test';
import { needsData, readCorpus } from '../lib/pgtest.mjs';
import { LIMITS, allowing, compile, connectFor } from './database.mjs';
import { generateInstances } from './instances.mjs';
import { runRounds } from './rounds.mjs';
import { generateSchema } from './schemas.mjs';
import { Exact, Values, isContainer, isObject, print } from './values.mjs';

const LOSSLESS = ['coerce', 'defaults'];
const DROPPING = ['drop_nulls', 'drop_unknown'];
const REPLACING = ['fill', 'blanks'];
const STEPS = [...LOSSLESS, ...REPLACING, ...DROPPING];

// JSON.parse would round the numbers.
function parseExactly(text) {
  const marked = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) => (
    token.startsWith('"') ? token : `{"\\u0000": "${token}"}`));
  return JSON.parse(marked, (_, value) => (isObject(value) && '\0' in value ? new Exact(value['\0']) : value));
}

// The same text for all spellings of a number.
function normalise({ text }) {
  const [, sign, whole, fraction = '', exponent = 0] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(text);
  const digits = (whole + fraction).replace(/0+$/, '');
  return digits === '' ? '0' : `${sign}${digits.replace(/^0+/, '')}e${Number(exponent) + whole.length - digits.length}`;
}

function decode(text) {
  try {
    JSON.parse(text);
    return parseExactly(text);
  } catch {
    return undefined;
  }
}

// Can every value of "before" be read back from "after", but for the nulls and blanks that these steps replace?
function keeps(before, after, steps = []) {
  const isBlank = (value) => value === '' && steps.includes('blanks');
  if (isBlank(before) && after === null) return true;
  if ((before === null || isBlank(before)) && steps.includes('fill')) return true;
  if (Array.isArray(after) && !Array.isArray(before) && after.length === 1 && keeps(before, after[0], steps)) return true;
  if (typeof before === 'string' && typeof after !== 'string') return keeps(decode(before), after, steps);
  if (typeof after === 'string') return after === (typeof before === 'string' || isContainer(before) ? before : print(before));
  if (before instanceof Exact) return after instanceof Exact && normalise(before) === normalise(after);
  if (!isContainer(before)) return before === after;
  return before.constructor === after?.constructor && (isObject(before) || before.length === after.length)
    && Object.entries(before).every(([key, child]) => (Object.hasOwn(after, key) ? keeps(child, after[key], steps) : isBlank(child)));
}

// A copy with one of the mistakes that repair is for, somewhere.
function spoil(random, value) {
  const entries = isContainer(value) ? Object.entries(value) : [];
  const at = random.integer(0, entries.length - 1);
  const rebuild = (changed) => (Array.isArray(value) ? changed.map(([, child]) => child) : Object.fromEntries(changed));
  const hasMember = Number(isObject(value) && entries.length > 0);

  return random.choose([
    [entries.length > 0 ? 12 : 0, () => rebuild(entries.with(at, [entries[at][0], spoil(random, entries[at][1])]))],
    [Array.isArray(value) && value.length > 0 ? 2 : 0, () => value[0]],
    [hasMember, () => rebuild(entries.toSpliced(at, 1))],
    [hasMember, () => rebuild(entries.with(at, [entries[at][0], null]))],
    [hasMember, () => rebuild(entries.with(at, [entries[at][0], '']))],
    [hasMember, () => ({ ...value, unheardOf: 1 })],
    [1, () => (typeof value === 'string' ? decode(value) ?? value : print(value))],
  ]);
}

// Gives defaults to many of the properties of a generated schema.
function addDefaults(values, schema) {
  for (const [key, child] of isContainer(schema) ? Object.entries(schema) : []) {
    addDefaults(values, child);
    for (const property of key === 'properties' && isObject(child) ? Object.values(child) : []) {
      if (isObject(property) && values.random.chance(0.5)) [property.default] = generateInstances(values, property, 1);
    }
  }
}

class Promises {
  constructor(db) {
    Object.assign(this, { db, valid: 0, mended: 0, unmended: 0 });
  }

  async check(schema, instances, steps) {
    const { rows } = await this.db.query(
      `SELECT instance::text AS before, once::text AS after, jsonb_repair(schema, once, $3)::text AS again,
         jsonb_matches_schema(schema, instance) AS was_valid, jsonb_matches_schema(schema, once) AS is_valid,
         once = once::text::jsonb
           AND pg_column_size(jsonb_repair(schema, instance, $3)) = pg_column_size(once::text::jsonb) AS is_well_formed
       FROM (SELECT $1::jsonschema) AS given (schema), jsonb_array_elements($2) AS instances (instance),
         jsonb_repair(schema, instance, $3) AS once`,
      [schema, print(instances), steps],
    );
    for (const row of rows) {
      const where = `{${steps}} made ${row.after} of ${row.before} under ${schema.slice(0, 3000)}`;
      const isChanged = row.after !== row.before;

      assert.equal(isChanged, !row.was_valid && row.is_valid, `it is valid or as it was: ${where}`);
      assert.equal(row.again, row.after, `repairing twice equals repairing once: ${where}`);
      assert.ok(!isChanged || row.is_well_formed, `it is written as PostgreSQL would: ${where}`);
      if (!steps.some((step) => DROPPING.includes(step))) {
        assert.ok(keeps(parseExactly(row.before), parseExactly(row.after), steps), `no value is lost: ${where}`);
      }
      this[isChanged ? 'mended' : row.was_valid ? 'valid' : 'unmended']++;
    }
  }

  finish(context) {
    const { valid, mended, unmended } = this;
    context.diagnostic(`${valid} valid, ${mended} mended and ${unmended} beyond repair`);
    assert.ok(Math.min(valid, mended, unmended) > (valid + mended + unmended) / 50, 'every outcome is common');
  }
}

test('the test of what is kept notices a loss', () => {
  const isKept = (before, after) => keeps(parseExactly(before), parseExactly(after));
  assert.ok(isKept('{"a": "1e2", "b": true, "c": "[1]"}', '{"a": [100], "b": "true", "c": ["1"], "d": 0}'));
  for (const [before, after] of [
    ['{"a": null}', '{}'], ['"007"', '7'], ['1.5', '1'], ['true', '1'], ['[1, 2]', '[1]'], ['[1]', '1'],
    ['"9007199254740993"', '9007199254740992'], ['""', 'null'],
  ]) assert.ok(!isKept(before, after), `${before} to ${after}`);
});

test('repair keeps its promises on generated schemas', async (context) => {
  const promises = new Promises(await connectFor(context));

  await runRounds(context, 300, async (random) => {
    const values = new Values(random);
    const source = generateSchema(values);
    addDefaults(values, source.schema);
    const schema = await compile(promises.db, source);
    const instances = generateInstances(values, source.schema, 20)
      .map((instance) => random.list(0, 2, () => 0).reduce((value) => spoil(random, value), instance));

    for (const steps of [LOSSLESS, [...LOSSLESS, ...REPLACING], random.some(STEPS, 2, 8)]) {
      await allowing(LIMITS, promises.check(schema, instances, steps));
    }
  });
  promises.finish(context);
});

test('repair keeps its promises on mutated corpus documents', needsData, async (context) => {
  const promises = new Promises(await connectFor(context));
  const corpus = readCorpus();

  await runRounds(context, 1, async (random) => {
    const values = new Values(random, true);
    for (const { schema, documents } of corpus) {
      const mutants = Array.from({ length: 40 }, () => random.list(1, 3, () => 0).reduce(
        (value) => (random.chance(0.15) ? values.mutate(value) : spoil(random, value)), JSON.parse(random.pick(documents))));
      const compiled = await compile(promises.db, { schema: JSON.parse(schema) }, false);

      for (const steps of [LOSSLESS, [...LOSSLESS, ...REPLACING], STEPS]) await promises.check(compiled, mutants, steps);
    }
  });
  promises.finish(context);
});
