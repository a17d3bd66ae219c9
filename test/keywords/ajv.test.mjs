// Compares the ajv set with the npm packages ajv and ajv-keywords.
// SEED and ROUNDS in the environment give another, or a longer, run.

import assert from 'node:assert/strict';
import test, { after } from 'node:test';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import addKeywords from 'ajv-keywords';
import { connect } from '../lib/pgtest.mjs';
import { makeGenerator } from './generate.mjs';

const SEED = Number(process.env.SEED ?? 1);
const ROUNDS = Number(process.env.ROUNDS ?? 600);

const db = await connect();
after(() => db.end());

function makeAjv(options) {
  return addKeywords(addFormats(
    new Ajv({ $data: true, discriminator: true, strict: false, logger: false, code: { optimize: false }, ...options }), ['ipv4']));
}

async function ours(name, schema, documents) {
  const { rows } = await db.query(
    `SELECT ${name}(jsonschema_compile($1::jsonb, 'draft-07', keywords => '{ajv}'), doc) AS result
     FROM jsonb_array_elements($2) doc`, [JSON.stringify(schema), JSON.stringify(documents)]);
  return rows.map((row) => row.result);
}

test('generated schemas give the same verdicts', async () => {
  const generate = makeGenerator(SEED);
  const ajv = makeAjv({ allErrors: true });
  const differences = [];
  let accepted = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const schema = generate.validatingSchema();
    const documents = Array.from({ length: 30 }, generate.document);
    const validate = ajv.compile(schema);
    const verdicts = await ours('jsonb_matches_schema', schema, documents);
    const at = documents.findIndex((document, i) => validate(document) !== verdicts[i]);
    if (at >= 0) differences.push(JSON.stringify({ schema, document: documents[at], ours: verdicts[at] }));
    accepted += verdicts.filter(Boolean).length / documents.length;
  }
  assert.deepEqual(differences.sort((a, b) => a.length - b.length).slice(0, 8), []);
  assert.ok(accepted > ROUNDS * 0.2 && accepted < ROUNDS * 0.8, 'both verdicts are common');
});

test('generated schemas give the same defaults and transformations', async () => {
  const generate = makeGenerator(SEED);
  const ajv = makeAjv({ useDefaults: true, allErrors: true });
  let changed = 0;
  for (let round = 0; round < ROUNDS / 5; round++) {
    const schema = generate.defaultingSchema();
    const documents = Array.from({ length: 30 }, generate.document);
    const validate = ajv.compile(schema);
    (await ours('jsonb_apply_defaults', schema, documents)).forEach((result, i) => {
      const expected = structuredClone(documents[i]);
      validate(expected);
      assert.deepEqual(result, expected, JSON.stringify({ schema, document: documents[i] }));
      changed += JSON.stringify(expected) !== JSON.stringify(documents[i]);
    });
  }
  assert.ok(changed > ROUNDS / 5, `only ${changed} documents were changed`);
});

test('every character is trimmed and mapped as in JavaScript', async (t) => {
  // Our tables are of Unicode 17; an older Node knows fewer of its characters.
  if (Number(process.versions.unicode) > 17) return t.skip('Node has a newer Unicode');
  const characters = Array.from({ length: 0x1f000 }, (_, code) => String.fromCodePoint(code + 1))
    .filter((character) => !/[\p{Cn}\p{Cs}\p{Co}]/u.test(character));
  const nearSigma = characters.filter((character) => !/\p{Lo}/u.test(character))
    .map((character) => `${character}Σ A${character}Σ AΣ${character} AΣ${character}A`);
  const strings = Number(process.versions.unicode) === 17 ? [...characters, ...nearSigma]
    : characters.filter((character) => character < '\u0180');
  for (const method of ['trim', 'toLowerCase', 'toUpperCase']) {
    const [results] = await ours('jsonb_apply_defaults', { items: { transform: [method] } }, [strings]);
    assert.deepEqual(strings.filter((text, i) => text[method]() !== results[i]), [], method);
  }
});

// Each is [why, schema, document, our verdict]; doc/reference/keywords.md has the same list.
const DIFFERENCES = [
  ['const needs its $data', { properties: { a: { const: { $data: '1/b' } } } }, { a: 1 }, false],
  ['$data stops at null', { properties: { a: { maximum: { $data: '1/b/c' } } } }, { a: 1, b: null }, true],
  ['deepRequired stops at null', { deepRequired: ['/a/b'] }, { a: null }, false],
  ['nothing is inherited', { deepRequired: ['/toString'] }, {}, false],
  ['regexp reads code points', { regexp: '/^.$/' }, '😀', true],
  ['a union also judges scalars', {
    discriminator: { propertyName: 'a' },
    oneOf: [{ type: 'object', required: ['a'], properties: { a: { const: 'x' } } }],
  }, 1, false],
  ['format is for strings', { format: { $data: '0' } }, 1, true],
  ['names are strings', { required: { $data: '0/names' } }, { names: [1], 1: 0 }, false],
  ['an empty array contains nothing', { items: { contains: { const: 1 } } }, [[1], []], false],
  ['numbers are exact', { multipleOf: 0.1 }, 0.3, true],
];

test('the deliberate differences are still differences', async () => {
  for (const [why, schema, document, verdict] of DIFFERENCES) {
    assert.deepEqual(await ours('jsonb_matches_schema', schema, [document]), [verdict], why);
    assert.equal(makeAjv().validate(schema, document), !verdict, why);
  }
});
