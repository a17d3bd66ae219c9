// jsonschema_compare on labelled pairs and on real versions, and examples of each real schema.

import assert from 'node:assert/strict';
import test from 'node:test';
import { needsData, readCorpus, readEvolution } from '../lib/pgtest.mjs';
import { connectFor } from '../property/database.mjs';
import { DRAFTS } from '../property/schemas.mjs';
import { askBlaze } from '../property/validators.mjs';

const DRAFT_NUMBERS = { 'draft-04': 4, 'draft-07': 7, '2019-09': 2019, '2020-12': 2020 };

// Compares each pair of a file, and leaves the answers in the table "results".
async function compareAll(db, lines, { isBackward = false, assertsFormats = null }) {
  await db.query('DROP TABLE IF EXISTS results');
  await db.query(
    `CREATE TEMP TABLE results AS
     SELECT pair ->> 'name' AS name, pair, old, new, c.*
     FROM unnest($1::jsonb[]) pair,
       jsonschema_compile(pair -> $2::text, pair ->> 'dialect', $4) old,
       jsonschema_compile(pair -> $3::text, pair ->> 'dialect', $4) new,
       jsonschema_compare(old, new) c`,
    [lines, ...(isBackward ? ['new', 'old'] : ['old', 'new']), assertsFormats],
  );
}

async function select(db, condition, columns = 'name, counterexample::text, reason') {
  return (await db.query(`SELECT ${columns} FROM results WHERE ${condition}`)).rows;
}

async function checkResults(context, db, total, leastShare) {
  const undecided = await select(db, 'compatible IS NULL');
  context.diagnostic(`${total - undecided.length} of ${total} decided`);
  assert.ok(undecided.length <= total * (1 - leastShare), JSON.stringify(undecided, null, 1));
  assert.deepEqual(await select(db, `NOT compatible AND (jsonb_matches_schema(old, counterexample)
    AND NOT jsonb_matches_schema(new, counterexample) AND reason <> '') IS NOT TRUE`), []);
}

test('the labelled pairs are decided, and rightly', needsData, async (context) => {
  const db = await connectFor(context);
  const lines = readEvolution('containment-suite');

  await compareAll(db, lines, { assertsFormats: false });
  await checkResults(context, db, lines.length, 0.995);
  assert.deepEqual(await select(db, "compatible AND pair -> 'compatible' = 'false'"), []);

  // A label of true may be wrong. Only another validator's word can overrule one.
  const disputed = await select(db, "NOT compatible AND pair -> 'compatible' = 'true'", 'name, pair, counterexample');
  let confirmed = 0;
  for (const { name, pair, counterexample } of disputed) {
    const $schema = DRAFTS.get(DRAFT_NUMBERS[pair.dialect]);
    const accepts = async (schema) => (
      typeof schema === 'boolean' ? schema : (await askBlaze({ $schema, ...schema }, [counterexample]))?.[0]);
    const verdicts = [await accepts(pair.old), await accepts(pair.new)];
    // Blaze refuses a $recursiveRef other than "#", whose meaning the specification leaves open.
    if (verdicts.includes(undefined) && /"\$recursiveRef":"#\//.test(JSON.stringify(pair))) continue;
    assert.deepEqual(verdicts, [true, false], name);
    confirmed++;
  }
  context.diagnostic(`${disputed.length} labels of true have a counter-example, of which Blaze confirms ${confirmed}`);
});

for (const direction of ['forward', 'backward']) {
  test(`real versions are decided, ${direction}`, needsData, async (context) => {
    const db = await connectFor(context);
    const lines = [...readEvolution('schemastore-versions'), ...readEvolution('iglu-versions')];

    await compareAll(db, lines, { isBackward: direction === 'backward' });
    await checkResults(context, db, lines.length, 0.99);
    assert.deepEqual(await select(db, 'length(counterexample::text) > 20000 AND reason !~ \'length|characters\'', 'name, reason'), []);
    assert.deepEqual(await select(db, `compatible AND EXISTS (
      SELECT FROM jsonschema_examples(old, 20) e WHERE NOT jsonb_matches_schema(new, e))`), []);
  });
}

test('every real schema has examples, with formats asserted', needsData, async (context) => {
  const db = await connectFor(context);
  const pairs = [
    ...readEvolution('schemastore-versions'),
    ...readEvolution('iglu-versions'),
    ...readCorpus().map(({ name, schema }) => `{"name": "${name}", "old": ${schema}}`),
  ];
  const { rows } = await db.query(
    `SELECT pair ->> 'name' AS name, side, count(e) FILTER (WHERE jsonb_matches_schema(schema, e))::int AS matching
     FROM unnest($1::jsonb[]) pair JOIN unnest('{old,new}'::text[]) side ON pair ? side
       CROSS JOIN jsonschema_compile(pair -> side, pair ->> 'dialect', true) schema
       LEFT JOIN jsonschema_examples(schema, 3) e ON true
     GROUP BY pair, side`,
    [pairs],
  );

  context.diagnostic(`${rows.length} schemas`);
  assert.deepEqual(rows.filter(({ matching }) => matching !== 3), []);
});

test('a change within many unions that refer to each other is decided', needsData, async (context) => {
  const db = await connectFor(context);
  const { schema } = readCorpus().find(({ name }) => name === 'cql2');
  const { rows } = await db.query(
    `SELECT (jsonschema_compare(old, new)).compatible AS forward, (jsonschema_compare(new, old)).compatible AS backward
     FROM (SELECT $1::jsonb) given (old), jsonb_set(old, '{$defs,isLikePredicate,properties,op,minLength}', '1') new`,
    [schema],
  );
  assert.deepEqual(rows, [{ forward: true, backward: true }]);
});
