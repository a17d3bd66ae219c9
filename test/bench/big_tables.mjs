// An audit, and a filter that an index serves, on tables of millions of rows.

import { counting, printTable, race } from './measure.mjs';
import { events, generate, load } from './workloads.mjs';

const ROUNDS = 5;

export async function benchAudit(db) {
  const { rows, valid } = await load(db, generate(events, 100), { bytes: Infinity, rows: 5e6 });
  await db.query('ALTER TABLE docs ADD id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY');
  await db.query('VACUUM (FREEZE, ANALYZE) docs');

  const results = [];
  for (const workers of [0, 2]) {
    await db.query(`SET max_parallel_workers_per_gather = ${workers}`);
    const best = await race({
      count: counting(db, rows - valid, "SELECT count(*) FROM docs WHERE NOT jsonb_matches_schema('events', d)"),
      audit: counting(db, rows - valid, "SELECT count(*) FROM jsonschema_audit('docs', 'd', 'events')"),
      summary: counting(db, rows - valid, "SELECT sum(row_count) AS count FROM jsonschema_audit_summary('docs', 'd', 'events')"),
    }, ROUNDS);
    results.push([String(workers), best.count, best.audit / best.count, best.summary / best.count]);
  }
  await db.query('SET max_parallel_workers_per_gather = 0; DROP TABLE docs');
  printTable(`Auditing ${rows / 1e6} million rows, 1% invalid, relative to counting them`,
    ['Parallel workers', 'Count, ms', 'jsonschema_audit', 'jsonschema_audit_summary'], results);
}

export async function benchIndex(db) {
  const { rows } = await load(db, generate(events, 1000), { bytes: Infinity, rows: 1e6 });
  const schema = { type: 'object', required: ['action', 'id'], properties: { action: { const: 'unknown' }, id: { minimum: 1 } } };
  const filter = counting(db, rows / 1000,
    `SELECT count(*) FROM docs WHERE jsonb_matches_schema(${db.escapeLiteral(JSON.stringify(schema))}, d)`);

  const results = [];
  for (const operatorClass of ['jsonb_ops', 'jsonb_path_ops']) {
    await db.query(`CREATE INDEX docs_gin ON docs USING gin (d ${operatorClass}); ANALYZE docs`);
    const withIndex = (enabled) => async () => {
      await db.query(`SET enable_bitmapscan = ${enabled}`);
      const start = performance.now();
      await filter();
      return performance.now() - start;
    };
    const best = await race({ sequential: withIndex(false), indexed: withIndex(true) }, ROUNDS);
    results.push([operatorClass, best.sequential, best.indexed, best.sequential / best.indexed]);
    await db.query('DROP INDEX docs_gin');
  }
  await db.query('RESET enable_bitmapscan; DROP TABLE docs');
  printTable('A schema that matches 0.1% of a million rows',
    ['GIN operator class', 'Without the index, ms', 'With it, ms', 'Times faster'], results);
}
