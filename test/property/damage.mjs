// Damaging schemas and their text, for the fuzz tests.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../lib/pgtest.mjs';
import { DRAFTS } from './schemas.mjs';
import { Exact } from './values.mjs';

// Read from the one table, so that a new keyword is fuzzed too.
const KEYWORDS = [...readFileSync(join(ROOT, 'src/schema/keyword_list.h'), 'utf8')
  .matchAll(/^KEYWORD\(\w+, "([^"]*)"/gm)].map((match) => match[1]);

const WORDS = [
  ...DRAFTS.values(), 'https://json-schema.org/draft/2020-12/meta/core', 'https://json-schema.org/draft/2020-12/vocab/core',
  '#', '#/', '#node', 'node', '#/definitions', '#/definitions/1', '#/properties/a', '#/allOf/0', '#/enum/0', '#/%', '#/~2',
  'list', '../x', 'urn:x', 'https://example.com/root', 'https://example.com/list#node', 'base', 'base@1', 'linked', 'base#/x',
  '/a', '/a/0', '1/a', '0#', '99999999999#', '/a/i', '(', '(?<=a+)b', '\\p{L}', '(a*)*$', '[b-a]', 'a{99999999999}',
  'object', 'integer', 'any', 'Array', 'date-time', 'regex', 'idn-hostname', 'base64', 'application/json',
  'trim', 'toLowerCase', 'toEnumCase', 'seq', 'randomint', 'timestamp', 'draft-04', '2019-09', 'ajv', 'amanda',
];
const NUMBERS = ['-1', '0.5', '1e40', '2147483648', '1e100000', '1e-16000'].map((text) => new Exact(text));
const MEMBERS = ['format', 'schema', 'uri', 'documents', 'aliases', 'dialect', 'assert_formats', 'keywords', 'origin',
  '$data', 'propertyName', 'mapping', 'func', 'args', 'max', 'name', 'flags'];
const TOKENS = [
  '{', '}', '[', ']', '"', ',', ':', '@', '@ ', '@0', '@99999999999', ' ', '\n', '\t', '\\', '\\u0000', '\\ud800', '\\u001f',
  '\x01', '\x7f', 'é', '😀', 'true', 'null', '-', 'e999999', '.', '#', '%', '{"not":'.repeat(3000), 'x'.repeat(300),
];

// A few changes to a schema, or to the JSON of the type's own output.
export function damageValue(values, value) {
  const { random } = values;
  const name = () => random.pick(random.pick([KEYWORDS, KEYWORDS, KEYWORDS, MEMBERS, WORDS]));
  const draw = () => random.choose([
    [4, () => random.pick(WORDS)],
    [3, () => values.any()],
    [1, () => random.pick(NUMBERS)],
    [1, () => random.list(0, 2, draw)],
    [3, () => ({ [name()]: draw() })],
  ]);
  return random.list(1, 3, () => 0).reduce((damaged) => values.mutate(damaged, draw, name), value);
}

// A few changes to a Buffer, which may leave it no longer UTF-8.
export function damageBytes(random, bytes) {
  return random.list(1, 2, () => 0).reduce((damaged) => {
    // The label and the version byte are at the start.
    const at = random.integer(0, random.chance(0.3) ? Math.min(12, damaged.length) : damaged.length);
    const from = random.integer(0, damaged.length);
    const added = random.choose([
      [3, () => Buffer.from(random.pick(TOKENS))],
      [2, () => Buffer.from([random.integer(0, 255)])],
      [2, () => damaged.subarray(from, from + random.integer(1, 30))],
      [2, () => Buffer.alloc(0)],
    ]);
    const removed = random.pick([0, 0, 1, 1, 5, random.integer(0, damaged.length)]);
    return Buffer.concat([damaged.subarray(0, at), added, damaged.subarray(at + removed)]);
  }, bytes);
}
