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

export async function benchView(db) {
  const rows = 200000;
  const properties = {
    ref: { type: 'string', format: 'uuid' },
    at: { type: 'string', format: 'date-time' },
    paid: { type: 'boolean' },
    qty: { type: 'integer', minimum: 0, maximum: 1000 },
    total: { type: 'number' },
    customer: { type: 'object', properties: { name: { type: 'string' } } },
  };
  await db.query(`DROP TABLE IF EXISTS docs;
    CREATE TABLE docs AS SELECT jsonb_build_object('ref', md5(i::text)::uuid, 'paid', i % 2 = 0,
    'at', '2024-01-01Z'::timestamptz + i * interval '1 s', 'qty', i % 1000, 'total', i * 0.01,
    'customer', jsonb_build_object('name', 'c' || i)) AS d FROM generate_series(1, ${rows}) i`);
  await db.query("SELECT jsonschema_enforce('docs', 'd', jsonschema_compile($1::jsonb, assert_formats => true))",
    [{ type: 'object', properties }]);
  await db.query((await db.query("SELECT jsonschema_view_sql('generated', 'docs', 'd') AS text")).rows[0].text);
  await db.query(`CREATE VIEW by_hand AS SELECT (d->>'ref')::uuid AS ref, (d->>'at')::timestamptz AS at,
    (d->>'paid')::boolean AS paid, (d->>'qty')::numeric::integer AS qty, (d->>'total')::numeric AS total,
    d->'customer'->>'name' AS customer_name FROM docs`);
  await db.query('VACUUM (FREEZE, ANALYZE) docs');

  const scan = (view) => counting(db, 6 * rows,
    `SELECT sum(num_nonnulls(ref, at, paid, qty, total, customer_name)) AS count FROM ${view}`);
  const best = await race({ byHand: scan('by_hand'), generated: scan('generated') }, ROUNDS);
  await db.query('DROP TABLE docs CASCADE');
  printTable('Reading six typed columns of a view', ['Rows', 'Casts by hand, ms', 'jsonschema_view_sql'],
    [[String(rows), best.byHand, best.generated / best.byHand]]);
}
