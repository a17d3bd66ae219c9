// Holds a filter that uses a GIN index to the same filter without one.

import assert from 'node:assert/strict';
import test from 'node:test';
import { compile, connectFor } from './database.mjs';
import { generateInstances } from './instances.mjs';
import { runRounds } from './rounds.mjs';
import { generateSchema } from './schemas.mjs';
import { Values, print } from './values.mjs';

const SCHEMAS_PER_TABLE = 25;

// Each holds the same instance, and has an index of its own.
const INDEXED = new Map([['by_key', 'jsonb_ops'], ['by_path', 'jsonb_path_ops'], ['(wrapped -> 0)', 'jsonb_ops']]);

// The statistics come from "analyzed". However wrong they are, no row may be lost.
async function fillTable(db, instances, analyzed) {
  const insert = (docs) => db.query(
    `INSERT INTO docs SELECT id, doc, doc, jsonb_build_array(doc)
     FROM jsonb_array_elements($1) WITH ORDINALITY AS instances (doc, id)`,
    [print(docs)],
  );
  await db.query('TRUNCATE docs');
  await insert([...analyzed, ...analyzed]);
  await db.query('ANALYZE docs; TRUNCATE docs');
  await insert(instances);
  await db.query('VACUUM docs');
}

test('an index loses no row', async (context) => {
  const db = await connectFor(context);
  const select = (column, condition) => `SELECT id, ${column}::text AS doc FROM docs WHERE ${condition} ORDER BY id`;
  const counts = { filters: 0, indexed: 0, rows: 0 };

  await db.query('CREATE TEMP TABLE docs (id int, by_key jsonb, by_path jsonb, wrapped jsonb)');
  for (const [column, operatorClass] of INDEXED) await db.query(`CREATE INDEX ON docs USING gin (${column} ${operatorClass})`);
  // With enable_seqscan on, statistics trim the condition. These make it win anyway.
  await db.query('SET random_page_cost = 0; SET cpu_tuple_cost = 1');

  await runRounds(context, 20, async (random) => {
    const values = new Values(random);
    const sources = Array.from({ length: SCHEMAS_PER_TABLE }, () => generateSchema(values, { strictness: 0.9 }));
    const instances = sources.flatMap(({ schema }) => generateInstances(values, schema, 20));
    await fillTable(db, instances, random.chance(0.5) ? [random.pick(instances)] : instances);
    await db.query(`SET enable_seqscan = ${random.chance(0.5)}`);

    for (const source of sources) {
      const schema = await compile(db, source);
      // No index serves a CASE.
      const unindexed = 'CASE WHEN id > 0 THEN jsonb_matches_schema($1, by_key) END';
      const expected = (await db.query(select('by_key', unindexed), [schema])).rows;

      for (const column of INDEXED.keys()) {
        const query = select(column, `jsonb_matches_schema($1, ${column})`);
        const plan = (await db.query(`EXPLAIN ${query}`, [schema])).rows.map((row) => row['QUERY PLAN']);
        const condition = plan.find((line) => line.includes('Index Cond'));

        counts.filters++;
        if (condition === undefined) continue;
        const found = new Set((await db.query(query, [schema])).rows.map((row) => row.id));
        const lost = expected.find((row) => !found.has(row.id));
        assert.ok(lost === undefined, `${condition} loses ${lost?.doc}, which matches ${schema}`);
        assert.equal(found.size, expected.length);
        counts.indexed++;
        counts.rows += found.size;
      }
    }
  });

  context.diagnostic(`${counts.indexed} of ${counts.filters} filters used an index, and found ${counts.rows} rows`);
  assert.ok(counts.indexed > counts.filters / 10 && counts.rows > counts.indexed, 'the indexes are put to work');
});
