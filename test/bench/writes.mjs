// COPY and INSERT into a guarded table, against the same into a plain one.

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printTable, race } from './measure.mjs';
import { corpusSets, generate, load, orders } from './workloads.mjs';

const ROUNDS = 9;
const INSERTS = 5000;
const TABLES = ['plain', 'checked', 'domained'];

// Sends each INSERT when the last has answered, and commits each. The cluster
// does not fsync, so no wait for a disk hides what validation costs.
function insertOneByOne(table, document) {
  const script = join(process.env.JSONSCHEMA_SANDBOX, 'insert.sql');
  writeFileSync(script, `INSERT INTO ${table} VALUES (:document)`);
  const output = execFileSync('pgbench', ['--no-vacuum', '--protocol=prepared', `--file=${script}`,
    `--transactions=${INSERTS}`, `--define=document=${document}`], { encoding: 'utf8' });
  return 1000 / Number(/tps = ([\d.]+)/.exec(output)[1]);
}

async function writeSet(db, set) {
  await load(db, set, { bytes: 8e6 });
  const name = db.escapeLiteral(set.name);
  const file = db.escapeLiteral(join(process.env.PGHOST, 'rows.copy'));
  await db.query(`
    COPY docs TO ${file};
    CREATE DOMAIN guarded AS jsonb CHECK (jsonb_matches_schema(${name}, VALUE));
    CREATE TABLE plain (d jsonb) WITH (autovacuum_enabled = off);
    CREATE TABLE checked (d jsonb CHECK (jsonb_matches_schema(${name}, d))) WITH (autovacuum_enabled = off);
    CREATE TABLE domained (d guarded) WITH (autovacuum_enabled = off)`);

  const typical = set.documents.toSorted((a, b) => a.length - b.length)[set.documents.length >> 1];
  const intoEach = (write) => race(Object.fromEntries(TABLES.map((table) => [table, async () => {
    await db.query(`TRUNCATE ${table}`);
    return write(table);
  }])), ROUNDS);
  const copy = await intoEach(async (table) => {
    const start = performance.now();
    await db.query(`COPY ${table} FROM ${file}`);
    return performance.now() - start;
  });
  const insert = await intoEach((table) => insertOneByOne(table, typical));
  await db.query(`DROP TABLE ${TABLES.join(', ')}; DROP DOMAIN guarded`);

  const kilobytes = JSON.stringify(JSON.parse(set.schema)).length / 1000;
  return [`${set.name} (${kilobytes.toFixed(0)} kB)`, copy.checked / copy.plain, copy.domained / copy.plain,
    insert.checked / insert.plain, insert.domained / insert.plain, (insert.plain * 1000).toFixed(0)];
}

export async function benchWrites(db) {
  const largest = corpusSets().sort((a, b) => b.schema.length - a.schema.length).slice(0, 1);
  const rows = [];
  for (const set of [generate(orders), ...largest]) rows.push(await writeSet(db, set));
  printTable('Writes, relative to a table with no constraint',
    ['Schema', 'COPY, CHECK', 'COPY, domain', 'INSERT, CHECK', 'INSERT, domain', 'Plain INSERT, µs'], rows);
}
