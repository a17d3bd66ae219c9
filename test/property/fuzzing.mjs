// What the SQL fuzzers share: schemas that are often wrong, and rounds that must check something.

import assert from 'node:assert/strict';
import test from 'node:test';
import { damageValue } from './damage.mjs';
import { Attempts, REFUSALS, allowing, connectFor } from './database.mjs';
import { generateInstances } from './instances.mjs';
import { runRounds } from './rounds.mjs';
import { generateSchema } from './schemas.mjs';
import { Values, print } from './values.mjs';

export const DIALECTS = [null, null, null, 'draft-04', 'draft-07', 'openapi-2.0', 'openapi-3.0', 'openapi-3.1'];
export const TAGS = ['a', 'b', '1', '-1', '01', '', 'it\'s', 'a\nb', '"', '\\', 'é', '$$', 'x'.repeat(70)];
const FOREIGN_PATTERNS = ['\\Aa\\z', '(?i)a', '(?P<n>a)(?P=n)', '[[:alpha:]]', '\\pL', '\\Qa.\\E', '(?x) a', '/a/i', 'a++'];

const attempts = new Attempts();

export const drawKeywords = (random, { keywords }) => [...keywords, ...random.some(['ajv', 'lenient', 'lenient', 'openapi'], 0, 1)];

// A schema that is often wrong in some way, with the extras that only reports and repairs read.
export function drawSchema(values, { schema }) {
  const { random } = values;
  const { $schema, ...unstated } = schema;
  const extra = random.pick([
    {}, {}, { errorMessage: values.any() }, { errorMessage: { required: '${/a} ${0#}', properties: { a: '${1/b}' }, _: 'x' } },
    { discriminator: { propertyName: values.key(), mapping: values.any() } }, { examples: [values.any()], default: values.any() },
    { nullable: true }, { format: random.pick(['int32', 'double', 'byte']) }, { pattern: random.pick(FOREIGN_PATTERNS) },
  ]);
  const whole = { ...(random.chance(0.5) ? { $schema } : {}), ...unstated, ...extra };
  return random.chance(0.5) ? damageValue(values, whole) : whole;
}

// The text of a jsonschema value, or null if the schema is refused.
export async function drawCompiled(db, values, source) {
  const { random } = values;
  const result = await allowing(REFUSALS, db.query(
    'SELECT jsonschema_compile($1::jsonb, $2, $3, $4)::text AS text',
    [print(drawSchema(values, source)), random.pick(DIALECTS), random.pick([null, true]), drawKeywords(random, source)],
  ));
  return result?.rows[0].text ?? null;
}

// "attempt" returns whether its input was accepted.
export function fuzz(name, defaultRounds, attempt) {
  test(name, async (context) => {
    const db = await connectFor(context);
    const counts = { true: 0, false: 0 };

    await db.query('SET client_min_messages = error');
    await runRounds(context, defaultRounds, async (random) => {
      const values = new Values(random);
      const source = generateSchema(values);
      counts[await attempt(db, values, source, print(generateInstances(values, source.schema, 8)))]++;
    });
    context.diagnostic(`${counts.true} accepted and ${counts.false} refused`);
    assert.ok(counts.true > 0 && counts.false > 0);
    attempts.finish();
  });
}

// The query must find no row.
export async function expectNone(db, sqlstates, text, parameters) {
  assert.deepEqual((await attempts.allowing(text, sqlstates, db.query(text, parameters)))?.rows ?? [], [], `${text}\ngiven ${parameters}`);
}
