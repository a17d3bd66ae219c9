// Two independent validators. Blaze judges every instance. Each has faults of
// its own, so where Blaze differs from us, Ajv has the casting vote.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import blaze from '@sourcemeta/jsonschema';
import Ajv from 'ajv';
import Ajv2019 from 'ajv/dist/2019.js';
import Ajv2020 from 'ajv/dist/2020.js';
import { DRAFTS } from './schemas.mjs';
import { print } from './values.mjs';

const EXIT_INVALID = 2;
const DRAFT_06 = createRequire(import.meta.url)('ajv/dist/refs/json-schema-draft-06.json');
const AJV_CLASSES = new Map([[6, Ajv], [7, Ajv], [2019, Ajv2019], [2020, Ajv2020]]);

// The verdicts, or null if Blaze cannot run the schema.
export async function askBlaze(schema, instances) {
  const folder = mkdtempSync(join(tmpdir(), 'jsonschema-blaze-'));
  const files = [join(folder, 'schema.json'), join(folder, 'instances.jsonl')];
  try {
    writeFileSync(files[0], print(schema));
    writeFileSync(files[1], `${instances.map(print).join('\n')}\n`);
    // Results come in no fixed order, and --json leaves out which is which.
    const { code, stderr } = await blaze.spawn(['validate', ...files, '--fast', '--continue']);
    const failed = new Set([...stderr.matchAll(/^fail: .* \(entry #(\d+)\)$/gm)].map((match) => match[1] - 1));
    const hasFinished = code === (failed.size > 0 ? EXIT_INVALID : 0);
    return hasFinished ? instances.map((_, index) => !failed.has(index)) : null;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

// The verdict, or null if Ajv cannot run the schema.
export function askAjv(schema, instance) {
  const [draft] = [...DRAFTS].find(([, uri]) => uri === schema.$schema);
  if (!AJV_CLASSES.has(draft)) return null;
  const ajv = new (AJV_CLASSES.get(draft))({
    strict: false, validateFormats: false, ignoreKeywordsWithRef: draft <= 7, logger: false,
  });
  try {
    if (draft === 6) ajv.addMetaSchema(DRAFT_06);
    return ajv.validate(JSON.parse(print(schema)), JSON.parse(print(instance)));
  } catch {
    return null;
  }
}
