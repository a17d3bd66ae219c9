// Tries to refute each proof of jsonschema_compare, and holds it to the laws of containment.

import assert from 'node:assert/strict';
import test from 'node:test';
import { needsData, readCorpus } from '../lib/pgtest.mjs';
import { Coverage } from './coverage.mjs';
import { compile, connectFor } from './database.mjs';
import { generateAnySchema } from './dialects.mjs';
import { generateInstances } from './instances.mjs';
import { changeKeyword, narrowPair, tinySchema } from './pairs.mjs';
import { runRounds } from './rounds.mjs';
import { generateSchema } from './schemas.mjs';
import { Values, print } from './values.mjs';

// Examples are only more documents to try: the evaluator judges them all.
const FUNCTIONS = `
  CREATE FUNCTION pg_temp.examples(schema jsonschema, count int) RETURNS SETOF jsonb LANGUAGE plpgsql AS $$
  BEGIN
    RETURN QUERY SELECT jsonschema_examples(schema, count);
  EXCEPTION WHEN program_limit_exceeded THEN
  END $$;
  CREATE FUNCTION pg_temp.breaks(old jsonschema, new jsonschema, document jsonb) RETURNS boolean
    RETURN jsonb_matches_schema(old, document) AND NOT jsonb_matches_schema(new, document)`;

class Referee {
  counts = { true: 0, false: 0, null: 0 };

  static async create(context) {
    const referee = Object.assign(new Referee(), { context, db: await connectFor(context) });
    await referee.db.query(FUNCTIONS);
    return referee;
  }

  // The answer, once it has been checked. The schemas are the text of jsonschema values.
  async compare(old, next, documents, title) {
    const { rows: [row] } = await this.db.query(
      `SELECT compatible, reason, counterexample::text, pg_temp.breaks(old, new, counterexample) AS is_shown,
         CASE WHEN compatible THEN (
           SELECT d::text FROM (SELECT jsonb_array_elements($3) UNION ALL SELECT pg_temp.examples(old, 8)) documents (d)
           WHERE pg_temp.breaks(old, new, d) LIMIT 1) END AS refutation,
         CASE WHEN compatible THEN (jsonschema_compare(old, new, true)).compatible END AS declared
       FROM (SELECT $1::jsonschema, $2::jsonschema) given (old, new), jsonschema_compare(old, new)`,
      [old, next, documents],
    );

    assert.equal(row.refutation, null, `${title()}\nis said to be compatible, but ${row.refutation} breaks it`);
    assert.notEqual(row.declared, false);
    assert.equal(row.is_shown, row.compatible === false || null, `${title()}\nis not broken by ${row.counterexample}`);
    assert.equal(row.reason === null, row.compatible === true);
    this.counts[row.compatible]++;
    if (row.compatible === null && process.env.SHOW_UNDECIDED) this.context.diagnostic(`${row.reason}\n${title()}`);
    return row.compatible;
  }

  async compareBothWays(values, sources, extras = []) {
    const texts = [await compile(this.db, sources[0]), await compile(this.db, sources[1])];
    const documents = print([...extras, ...sources.flatMap(({ schema }) => generateInstances(values, schema, 40))]);
    const describe = ({ schema, ...options }) => `${print(schema)} with ${print(options)}`;

    for (const [from, to] of [[0, 1], [1, 0]]) {
      await this.compare(texts[from], texts[to], documents, () => `${describe(sources[from])}\nto ${describe(sources[to])}`);
    }
  }

  // Each round asks twice, unless a schema is refused. The other arguments are shares of the answers.
  finish(rounds, leastTrue, mostUndecided) {
    const { counts } = this;
    const total = counts.true + counts.false + counts.null;
    this.context.diagnostic(`${counts.true} compatible, ${counts.false} not, and ${counts.null} undecided`);
    assert.ok(total >= 0.8 * 2 * rounds, `only ${total} comparisons in ${rounds} rounds`);
    assert.ok(counts.true >= leastTrue * total && counts.false >= 0.05 * total, 'both answers are common');
    assert.ok(counts.null <= mostUndecided * total, 'few are undecided');
  }
}

// A change can make a schema wrong, and so can the generator, rarely.
const unlessRefused = (work) => work.catch((error) => {
  if (!['22023', '42704', '42P19'].includes(error.code)) throw error;
});

test('no proof about a single document contradicts the evaluator', async (context) => {
  const db = await connectFor(context);
  const counts = { true: 0, false: 0 };

  await runRounds(context, 600, async (random) => {
    const { source, documents } = tinySchema(random);
    const { rows } = await db.query(
      `SELECT d::text, jsonb_matches_schema(schema, d) AS is_valid,
         (jsonschema_compare(just_it, schema)).compatible AS is_proved_valid,
         (jsonschema_compare(schema, jsonb_build_object('not', just_it))).compatible AS is_proved_invalid
       FROM (SELECT $1::jsonschema) given (schema), jsonb_array_elements($2) d, jsonb_build_object('const', d) just_it`,
      [await compile(db, source), print(documents)],
    );
    for (const row of rows) {
      assert.notEqual(row.is_valid ? row.is_proved_invalid : row.is_proved_valid, true, `${row.d} against ${print(source.schema)}`);
      if (row.is_proved_valid || row.is_proved_invalid) counts[row.is_valid]++;
    }
  });
  context.diagnostic(`${counts.true} proved valid, and ${counts.false} invalid`);
  assert.ok(counts.true > counts.false / 5 && counts.false > counts.true / 5, 'both proofs are common');
});

test('no document refutes a proof about small schemas that are much alike', async (context) => {
  const referee = await Referee.create(context);

  const rounds = await runRounds(context, 600, async (random) => {
    const { sources, documents } = narrowPair(random);
    await referee.compareBothWays(new Values(random), sources, documents);
  });
  referee.finish(rounds, 0.15, 0.01);
});

test('nor about such schemas with the keywords of Ajv and Amanda', async (context) => {
  const referee = await Referee.create(context);

  const rounds = await runRounds(context, 300, async (random) => {
    const { sources, documents } = narrowPair(random, true);
    await referee.compareBothWays(new Values(random), sources, documents);
  });
  referee.finish(rounds, 0.15, 0.05);
});

test('nor about generated schemas, with a keyword changed or none in common', async (context) => {
  const referee = await Referee.create(context);

  const rounds = await runRounds(context, 300, async (random) => {
    const values = new Values(random);
    const source = generateSchema(values);
    const other = random.chance(0.8) ? { ...source, schema: changeKeyword(random, source.schema) } : generateSchema(values);
    await unlessRefused(referee.compareBothWays(values, [source, other]));
  });
  referee.finish(rounds, 0.3, 0.08);
});

test('coverage is missing for every keyword, opcode and dialect until a schema has it', () => {
  const missing = new Coverage().listMissing();
  for (const name of ['KW_SCHEMA', 'KW_UNKNOWN', 'OP_ANNOTATION', 'OP_DATA', 'OP_TUPLE', 'OP_DISPATCH', 'openapi-3.1', 'ajv']) {
    assert.ok(missing.includes(name), name);
  }
});

test('no document refutes a proof about schemas that have, between them, every keyword, opcode and dialect', async (context) => {
  const referee = await Referee.create(context);
  const coverage = new Coverage();
  const enough = 600;

  const rounds = await runRounds(context, enough, async (random) => {
    const values = new Values(random);
    const source = generateAnySchema(values);
    const other = random.choose([
      [6, () => ({ ...source, schema: changeKeyword(random, source.schema) })],
      [2, () => ({ ...source, keywords: source.keywords.filter(() => random.chance(0.6)), assertsFormats: random.chance(0.5) })],
      [1, () => generateAnySchema(values)],
    ]);
    await unlessRefused((async () => {
      await referee.compareBothWays(values, [source, other]);
      await coverage.add(referee.db, source, await compile(referee.db, source), generateInstances(values, source.schema, 20));
    })());
  });
  referee.finish(rounds, 0.3, 0.08);
  // PROPERTY_SECONDS may have cut the rounds short.
  const missing = rounds >= enough ? coverage.listMissing() : [];
  assert.ok(missing.length === 0, `no schema had ${missing.join(', ')}: generate it in dialects.mjs, and list an opcode in coverage.mjs`);
});

test('nor about real schemas with a keyword changed', needsData, async (context) => {
  const referee = await Referee.create(context);
  const corpus = readCorpus();

  const rounds = await runRounds(context, 46, async (random) => {
    const { name, schema, documents } = random.pick(corpus);
    const values = new Values(random);
    const real = random.list(30, 30, () => JSON.parse(random.pick(documents))).filter((document) => print(document).length < 5000);
    const trials = print([...real, ...real.flatMap((document) => random.list(3, 3, () => values.mutate(document)))]);
    const schemas = [JSON.parse(schema), changeKeyword(random, JSON.parse(schema))];

    await unlessRefused((async () => {
      const texts = [await compile(referee.db, { schema: schemas[0] }), await compile(referee.db, { schema: schemas[1] })];
      await referee.compare(texts[0], texts[1], trials, () => `${name}, to the changed one`);
      await referee.compare(texts[1], texts[0], trials, () => `${name}, from the changed one`);
    })());
  });
  referee.finish(rounds, 0.2, 0.02);
});

test('a schema contains itself and its allOf with anything, and is within its anyOf with anything', async (context) => {
  const db = await connectFor(context);
  let checked = 0;

  const rounds = await runRounds(context, 200, async (random) => {
    const values = new Values(random);
    const [a, b] = [generateSchema(values), generateSchema(values)];
    const resources = print({ 'https://example.com/a': a.schema, 'https://example.com/b': b.schema });
    const [A, B] = [{ $ref: 'https://example.com/a' }, { $ref: 'https://example.com/b' }];
    // Two documents may not have one $id, and both are read with the same keywords.
    if ((a.schema.$id && b.schema.$id) || a.keywords.length !== b.keywords.length) return;

    for (const [old, next] of [[A, { ...A, title: 'again' }], [{ allOf: [B, A] }, A], [A, { anyOf: [B, A] }]]) {
      const result = await unlessRefused(db.query(
        `SELECT compatible, reason FROM jsonschema_compare(
           jsonschema_compile($1::jsonb, keywords => $3, resources => $4), jsonschema_compile($2::jsonb, keywords => $3, resources => $4))`,
        [old, next, a.keywords, resources],
      ));
      if (result === undefined) return;
      const [row] = result.rows;
      checked++;
      assert.equal(row.compatible, true, `${print(old)} to ${print(next)}: ${row.reason}\nwith ${resources}`);
    }
  });
  context.diagnostic(`${checked} cases`);
  assert.ok(checked > rounds, `only ${checked} cases in ${rounds} rounds`);
});
