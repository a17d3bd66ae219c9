// jsonschema_repair, against the one UPDATE that does the same. REPAIR_ROWS
// sets the size of the table.

import { readFileSync } from 'node:fs';
import { printTable, race } from './measure.mjs';
import { events, generate, load } from './workloads.mjs';

const ROWS = Number(process.env.REPAIR_ROWS ?? 5e6);
const ROUNDS = 3;
const PARTITIONS = 16;

const TABLES = {
  plain: 'CREATE TABLE spoilt (id integer, d jsonb) WITH (autovacuum_enabled = off)',
  [`${PARTITIONS} partitions`]: [
    'CREATE TABLE spoilt (id integer, d jsonb) PARTITION BY HASH (id)',
    ...Array.from({ length: PARTITIONS }, (_, i) => `CREATE TABLE spoilt_${i} PARTITION OF spoilt
      FOR VALUES WITH (MODULUS ${PARTITIONS}, REMAINDER ${i}) WITH (autovacuum_enabled = off)`),
  ].join(';'),
};

// A backend's private memory in MB, which leaves out the shared buffers.
function privateMemory(pid) {
  return Number(/^RssAnon:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
}

// Times a statement on a fresh table, and notes how far memory grew meanwhile.
function repairing(db, { create, rows, invalid }, sql, growths = []) {
  return async () => {
    await db.query(`${create}; INSERT INTO spoilt SELECT row_number() OVER (), d FROM docs LIMIT ${rows}`);
    await db.query('VACUUM (FREEZE, ANALYZE) spoilt');
    await db.query('CHECKPOINT');

    const before = privateMemory(db.processID);
    const watch = setInterval(() => growths.push(privateMemory(db.processID) - before), 10);
    const start = performance.now();
    const result = await db.query(sql);
    const took = performance.now() - start;
    clearInterval(watch);

    const repaired = Number(result.rows[0]?.repaired ?? result.rowCount);
    if (repaired !== invalid) throw new Error(`expected ${invalid} rows, repaired ${repaired}: ${sql}`);
    await db.query('DROP TABLE spoilt');
    return took;
  };
}

export async function benchRepair(db) {
  const spoil = (event) => { event.id = String(event.id); };
  const { rows, valid } = await load(db, generate({ ...events, spoil }, 100), { bytes: Infinity, rows: ROWS });

  const results = [];
  for (const [name, create] of Object.entries(TABLES)) {
    const table = { create, rows, invalid: rows - valid };
    const growths = [0];
    const best = await race({
      update: repairing(db, table, "UPDATE spoilt SET d = jsonb_repair('events', d) WHERE NOT jsonb_matches_schema('events', d)"),
      procedure: repairing(db, table, "CALL jsonschema_repair('spoilt', 'd', 'events')", growths),
    }, ROUNDS);
    results.push([name, best.update, best.procedure / best.update, Math.max(...growths)]);
  }
  await db.query('DROP TABLE docs');
  printTable(`Repairing ${rows / 1e6} million rows, 1% invalid, relative to one UPDATE`,
    ['Table', 'UPDATE, ms', 'jsonschema_repair', 'Its memory, MB'], results);
}
