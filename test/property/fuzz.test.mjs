// Fuzzing through SQL. Whatever the input, the server stays up and an error has
// a documented SQLSTATE. What is accepted survives text and binary output.

import assert from 'node:assert/strict';
import test from 'node:test';
import { damageBytes, damageValue } from './damage.mjs';
import { Attempts, LIMITS, LITERAL, OPTIMIZED, REFUSALS, RUN_ERRORS, allowing, compile, connectFor, evaluate } from './database.mjs';
import { generateInstances } from './instances.mjs';
import { runRounds } from './rounds.mjs';
import { generateSchema } from './schemas.mjs';
import { Values, print } from './values.mjs';

// PostgreSQL's own: bytes that are not text, and a message with no version byte.
const BINARY_REFUSALS = [...REFUSALS, '22P03', '22021', '08P01'];

const BINARY_FORMAT = Buffer.from([1]);

const attempts = new Attempts();

// node-postgres sends a string as text, and a Buffer in binary.
async function readSchema(db, input) {
  const query = 'SELECT schema::text AS text, jsonschema_send(schema) AS bytes FROM (SELECT $1::jsonschema) AS given (schema)';
  return (await db.query(query, [input])).rows[0];
}

async function checkReports(db, schema, instances, verdicts) {
  const run = (expression, sqlstates = RUN_ERRORS) => attempts.allowing(expression, sqlstates, evaluate(db, expression, schema, instances));
  const sameVerdicts = [
    LITERAL,
    "(jsonb_schema_output(schema, instance, 'detailed') -> 'valid')::boolean",
    '(SELECT count(error) = 0 FROM jsonb_schema_errors(schema, instance))',
    "jsonb_schema_report(schema, instance) = '[]'",
    'json_matches_schema(schema, instance::json)',
  ];
  for (const expression of sameVerdicts) assert.deepEqual(await run(expression) ?? verdicts, verdicts, expression);

  const asserted = evaluate(db, 'jsonb_assert_schema(schema, instance)', schema, instances);
  if (await allowing([...RUN_ERRORS, '23514'], asserted) !== null) assert.ok(!verdicts.includes(false));
  await run('length(jsonb_apply_defaults(schema, instance)::text::jsonb::text)', [...RUN_ERRORS, '22023']);
  await attempts.allowing('lint', LIMITS, db.query('SELECT count(*) FROM jsonschema_lint($1)', [schema]));
  await db.query('EXPLAIN SELECT FROM indexed WHERE jsonb_matches_schema($1, doc)', [schema]);
}

// Returns the verdicts, or null if running passes a limit.
async function checkAccepted(db, input, instances) {
  const output = await readSchema(db, input);
  const verdicts = await allowing(RUN_ERRORS, evaluate(db, OPTIMIZED, input, instances));

  for (const again of [output.text, output.bytes]) {
    assert.deepEqual(await readSchema(db, again), output, 'the output is read back as the same value');
    assert.deepEqual(await allowing(RUN_ERRORS, evaluate(db, OPTIMIZED, again, instances)), verdicts);
  }
  if (verdicts !== null) await checkReports(db, output.text, instances, verdicts);
  return verdicts;
}

async function prepare(context) {
  const db = await connectFor(context);
  await db.query(`
    SET client_min_messages = error;
    CREATE TEMP TABLE indexed (doc jsonb);
    CREATE INDEX ON indexed USING gin (doc);
    SELECT jsonschema_register('base', '{"$id": "urn:x", "type": "object", "x": {"minimum": 1}}'::jsonb);
    SELECT jsonschema_register('linked', '{"items": [{"$ref": "base"}, {"$ref": "list"}]}'::jsonb,
      dialect => 'draft-07', keywords => '{ajv}', resources => '{"list": {"maxItems": 2}}')`);
  return db;
}

// "attempt" is given a valid schema, and returns whether its input was accepted.
function fuzz(name, defaultRounds, attempt) {
  test(name, async (context) => {
    const db = await prepare(context);
    const counts = { true: 0, false: 0 };
    await runRounds(context, defaultRounds, async (random) => {
      const values = new Values(random);
      const source = generateSchema(values);
      const instances = generateInstances(values, source.schema, 6);
      for (let count = 0; count < 5; count++) counts[await attempt({ db, values, source, instances })]++;
    });
    context.diagnostic(`${counts.true} accepted and ${counts.false} refused`);
    assert.ok(counts.true > 0 && counts.false > 0);
    attempts.finish();
  });
}

// One of the three things that the type reads: JSON, a name, or its own output.
async function drawText({ db, values, source }) {
  const { random } = values;
  const ownOutput = async (text) => {
    const brace = text.indexOf('{');
    const parsed = JSON.parse(text.slice(brace));
    // Most of the damage should fall on what is around the root document.
    return text.slice(0, brace) + print(random.chance(0.6) ? damageValue(values, parsed) : parsed);
  };
  return random.choose([
    [2, () => print(source.schema)],
    [2, () => print(damageValue(values, source.schema))],
    [1, () => random.pick(['base', 'base@1', ' linked@1 ', 'true', '{"$ref": "linked"}', '{"$schema": "urn:x"}'])],
    [2, async () => ownOutput(await compile(db, source, random.chance(0.5)))],
    [3, async () => ownOutput((await readSchema(db, random.pick(['linked', '{"$ref": "linked"}']))).text)],
  ]);
}

async function tryInput({ db, instances }, input, refusals) {
  try {
    if (await allowing(refusals, readSchema(db, input)) === null) return false;
    await checkAccepted(db, input, instances);
    return true;
  } catch (error) {
    throw new Error(`${error.message}, given ${JSON.stringify(input.toString())}`, { cause: error });
  }
}

fuzz('text input', 60, async (round) => {
  const { random } = round.values;
  const text = await drawText(round);
  const damaged = random.chance(0.6) ? damageBytes(random, Buffer.from(text)).toString().replaceAll('\0', '') : text;
  return tryInput(round, damaged, REFUSALS);
});

fuzz('binary input', 60, async (round) => {
  const { random } = round.values;
  const bytes = Buffer.concat([BINARY_FORMAT, Buffer.from(await drawText(round))]);
  return tryInput(round, random.chance(0.8) ? damageBytes(random, bytes) : bytes, BINARY_REFUSALS);
});

fuzz('the compiler, the evaluator, reports, lint and defaults', 60, async (round) => {
  const { db, values, source } = round;
  const { random } = values;
  const { $schema, ...unstated } = source.schema;
  const schema = damageValue(values, random.chance(0.5) ? { $schema, ...unstated } : unstated);
  const options = [
    random.pick([null, null, 'draft-03', 'draft-04', 'draft-07', '2019-09']),
    random.pick([null, true, false]),
    random.pick([source.keywords, ['ajv'], ['ajv', 'amanda']]),
    print({ list: damageValue(values, { items: { $ref: '#' } }), 'urn:x': damageValue(values, source.schema) }),
  ];
  const compiled = await allowing(REFUSALS, db.query(
    'SELECT jsonschema_compile($1::jsonb, $2, $3, $4, $5)::text AS text', [print(schema), ...options]));

  await allowing(LIMITS, db.query('SELECT jsonschema_is_valid($1::jsonb)', [print(schema)]));
  if (compiled === null) return false;
  // No refusal is allowed now: what was compiled must be read back.
  const instances = [...round.instances, damageValue(values, round.instances[0])];
  return tryInput({ db, instances }, compiled.rows[0].text, []);
});
