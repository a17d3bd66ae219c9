// Ajv and Blaze. Both are timed outside the database, on documents that are
// already parsed.

import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { ROOT } from '../lib/pgtest.mjs';

const BLAZE = join(ROOT, 'test/node_modules/.bin/jsonschema');
const BLAZE_LOOPS = 50;

export function compileWithAjv(set) {
  const schema = JSON.parse(set.schema);
  const Class = schema.$schema.includes('2020-12') ? Ajv2020 : Ajv;
  const compile = (options) => {
    const ajv = new Class({ strict: false, logger: false, validateFormats: set.assertFormats, ...options });
    return (set.assertFormats ? addFormats(ajv) : ajv).compile(schema);
  };
  try {
    return compile({});
  } catch {
    // Some real schemas have patterns that the u flag forbids, or a copy of
    // their own meta-schema.
    return compile({ unicodeRegExp: false, meta: false, validateSchema: false });
  }
}

// A contestant that validates as many documents as the table has rows.
export function ajvContestant(set, rows) {
  const validate = compileWithAjv(set);
  const documents = set.documents.map((document) => JSON.parse(document));
  const copies = Math.min(rows / documents.length, 20);
  return () => {
    const start = performance.now();
    for (let copy = 0; copy < copies; copy++) {
      for (const document of documents) validate(document);
    }
    return (performance.now() - start) * rows / (copies * documents.length);
  };
}

// The same by Blaze's own benchmark, which loops on each document in turn.
export function blazeContestant(set, rows) {
  const schemaFile = join(process.env.JSONSCHEMA_SANDBOX, 'schema.json');
  const documentsFile = join(process.env.JSONSCHEMA_SANDBOX, 'documents.jsonl');
  writeFileSync(schemaFile, set.schema);
  writeFileSync(documentsFile, set.documents.join('\n'));
  const options = ['--fast', '--benchmark', '--continue', '--loop', BLAZE_LOOPS,
    ...(set.assertFormats ? ['--format-assertion'] : [])];
  return () => {
    const { stdout } = spawnSync(BLAZE, ['validate', schemaFile, documentsFile, ...options],
      { encoding: 'utf8', maxBuffer: 1 << 28 });
    const microseconds = [...stdout.matchAll(/: (?:PASS|FAIL) ([\d.]+) /g)].map((match) => Number(match[1]));
    if (microseconds.length !== set.documents.length) return NaN;
    return microseconds.reduce((a, b) => a + b) / microseconds.length * rows / 1000;
  };
}
