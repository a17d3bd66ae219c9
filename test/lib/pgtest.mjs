// What Node tests share: a connection and the test data. They are written with
// node:test, which prints TAP under the runner.

import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pg from 'pg';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const DATA = join(ROOT, '../shared/data');

// Options for a test that reads DATA: test('name', needsData, ...).
export const needsData = { skip: !existsSync(DATA) && '../shared/data is absent' };

// A node-postgres client of the throwaway cluster. The caller ends it.
export async function connect() {
  if (!process.env.JSONSCHEMA_SANDBOX) {
    throw new Error('Run this with tools/run-tests or tools/with-cluster.');
  }
  const client = new pg.Client();
  await client.connect();
  return client;
}

// A test that loops over no data would pass, so the readers refuse to return none.
function nonEmpty(list, name) {
  assert.ok(list.length > 0, `${name} is empty`);
  return list;
}

const readLines = (path) => nonEmpty(readFileSync(path, 'utf8').split('\n').filter((line) => line.trim()), path);

// Each set's schema and documents stay text, as JSON.parse rounds numbers.
export function readCorpus() {
  return nonEmpty(readdirSync(join(DATA, 'corpus')), 'the corpus').sort().map((name) => ({
    name,
    schema: readFileSync(join(DATA, 'corpus', name, 'schema.json'), 'utf8'),
    documents: readLines(join(DATA, 'corpus', name, 'instances.jsonl')),
  }));
}

// The parsed groups of the suite's files in one folder, such as "draft7" or
// "draft7/optional", each with the name of its file.
export function readSuite(folder) {
  const path = join(DATA, 'test-suite/tests', folder);
  return nonEmpty(readdirSync(path).sort().filter((file) => file.endsWith('.json')), path)
    .flatMap((file) => JSON.parse(readFileSync(join(path, file), 'utf8'))
      .map((group) => ({ file, ...group })));
}

// A repeatable Math.random (Marsaglia's xorshift32).
export function seededRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

// The lines of a file of pairs of schemas, as text.
export function readEvolution(name) {
  return readLines(join(DATA, `evolution/${name}.jsonl`));
}
