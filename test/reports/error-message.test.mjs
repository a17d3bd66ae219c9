// Compares "errorMessage" with the npm package ajv-errors.
// SEED and ROUNDS in the environment give another, or a longer, run.

import assert from 'node:assert/strict';
import test, { after } from 'node:test';
import Ajv from 'ajv';
import addErrors from 'ajv-errors';
import { connect, seededRandom } from '../lib/pgtest.mjs';

const random = seededRandom(Number(process.env.SEED ?? 1));
const ROUNDS = Number(process.env.ROUNDS ?? 100);
const KEYS = ['a', 'b', 'c'];
const SCALARS = [null, true, 0, 3, 7.5, '', 'abc', 'X"'];
const ASSERTIONS = {
  type: ['object', 'array', 'string', ['integer', 'null']],
  enum: [[0, 'abc', null]],
  minimum: [1, 5],
  multipleOf: [2],
  minLength: [1, 3],
  pattern: ['^a', 'c$'],
  required: [['a'], ['a', 'b', 'c']],
  dependencies: [{ a: ['b'], b: ['c'] }],
  additionalProperties: [false],
  maxProperties: [1],
  minItems: [2],
  uniqueItems: [true],
  not: [{ type: 'string' }],
};

const db = await connect();
after(() => db.end());
const ajv = addErrors(new Ajv({ allErrors: true, strict: false, logger: false, code: { optimize: false } }));

const pick = (list) => list[Math.floor(random() * list.length)];
const some = (list, share) => list.filter(() => random() < share);
const table = (keys, make) => Object.fromEntries(keys.map((key) => [key, make(key)]));

let messages = 0;

// Only scalars are put in, and no pointer leads through one, where Ajv may stop at it.
function makeMessage(level) {
  const pointers = ['/id', `${level}/id`, ...(level > 0 ? ['0#'] : []), ...(level > 1 ? ['0', '1#'] : [])];
  return `own ${messages++}${random() < 0.4 ? ` \${${pick(pointers)}}!` : ''}`;
}

function makeErrorMessage(schema, level, isLeaf) {
  const message = () => makeMessage(level);
  if (random() < 0.25) return message();
  const result = table(some([...Object.keys(ASSERTIONS), '_'], 0.4), message);
  for (const keyword of some(['required', 'dependencies'], 0.4)) result[keyword] = table(some(KEYS, 0.6), message);

  if (isLeaf) return result;

  // Ajv reports an unwanted property at its object, so only declared ones get a message.
  if (random() < 0.5) result.properties = table(some(Object.keys(schema.properties ?? {}), 0.6), message);
  if (random() < 0.5) result.items = [message()];
  return result;
}

// Under "items" ajv-errors misreads the paths of children, and under "allOf" it
// takes those of earlier branches too. So the schemas there have no children.
function makeSchema(level, isLeaf = false) {
  const schema = table(some(Object.keys(ASSERTIONS), 0.25), (keyword) => pick(ASSERTIONS[keyword]));
  if (!isLeaf && level < 2 && random() < 0.7) schema.properties = table(some(KEYS, 0.7), () => makeSchema(level + 1));
  if (!isLeaf && level < 2 && random() < 0.4) schema.items = makeSchema(level + 1, true);
  if (!isLeaf && random() < 0.3) schema.allOf = [makeSchema(level, true), makeSchema(level, true)];
  if (schema.items) delete schema.uniqueItems; // Ajv compares only items of the right type
  for (const branch of schema.allOf ?? []) delete branch.additionalProperties;
  if (random() < 0.6) schema.errorMessage = makeErrorMessage(schema, level, isLeaf);
  return schema;
}

function makeDocument(level = 0) {
  const shape = level < 2 ? random() : 1;
  const id = level === 0 && random() < 0.5 ? { id: pick(SCALARS) } : {};
  if (shape < 0.55) return { ...id, ...table(some(KEYS, 0.6), () => makeDocument(level + 1)) };
  if (shape < 0.8 || level === 0) return some([0, 1, 2], 0.6).map(() => makeDocument(level + 1));
  return pick(SCALARS);
}

// Ajv makes one error of all that a message replaces, so only the texts can be compared.
const summarize = (errors) => ({
  own: [...new Set(errors.map((error) => error.message).filter((text) => text.startsWith('own ')))].sort(),
  others: errors.filter((error) => !error.message.startsWith('own ')).map((error) => error.keyword).sort(),
});

// Ajv repeats an error for each subschema that finds it.
const distinct = (errors) => [...new Map(errors.map((error) => (
  [JSON.stringify([error.instancePath, error.keyword, error.params, error.message]), error]))).values()];

async function ours(schema, documents) {
  const { rows } = await db.query(
    `SELECT jsonb_schema_report(jsonschema_compile($1::jsonb, 'draft-07', keywords => '{ajv}'), doc, NULL) AS report
     FROM jsonb_array_elements($2) doc`, [JSON.stringify(schema), JSON.stringify(documents)]);
  return rows.map((row) => summarize(row.report));
}

test('generated schemas replace the same errors with the same messages', async () => {
  let replaced = 0;
  let left = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const schema = makeSchema(0);
    const documents = Array.from({ length: 20 }, () => makeDocument());
    const validate = ajv.compile(schema);
    for (const [i, summary] of (await ours(schema, documents)).entries()) {
      validate(documents[i]);
      const expected = summarize(distinct(validate.errors ?? []));
      assert.deepEqual(summary, expected, JSON.stringify({ schema, document: documents[i], summary, expected }));
      replaced += summary.own.length;
      left += summary.others.length;
    }
  }
  assert.ok(replaced > ROUNDS * 5 && left > ROUNDS * 5, 'both outcomes are common');
});

test('a keyword that Ajv reports as a whole gives its message', async () => {
  for (const [schema, document] of [
    [{ anyOf: [{ required: ['a'] }, { required: ['b'] }] }, {}],
    [{ oneOf: [{ type: 'string' }, { type: 'null' }] }, 1],
    [{ oneOf: [true, true] }, 1],
    [{ if: { minimum: 1 }, then: { multipleOf: 2 } }, 3],
    [{ propertyNames: { maxLength: 1 } }, { long: 1 }],
    [{ contains: { const: 1 } }, [2]],
  ]) {
    schema.errorMessage = { [Object.keys(schema)[0]]: 'own message' };
    const validate = ajv.compile(schema);
    validate(document);
    assert.deepEqual(await ours(schema, [document]), [{ own: summarize(validate.errors).own, others: [] }]);
  }
});
