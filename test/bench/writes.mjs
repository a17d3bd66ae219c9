// What a constraint costs COPY, INSERT, UPDATE and a read over many partitions, in
// each form that it can take, against the same on a table that has none.

import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printTable, race } from './measure.mjs';
import { generate, largestOfCorpus, load, orders, register } from './workloads.mjs';

// Many short rounds, since a machine's speed drifts from one second to the next.
const ROUNDS = 30;
const INSERTS = 1000;
const UPDATES = 100;
const STRETCHES = 5;
const LARGE_DOCUMENT_BYTES = 130e3;
const KINDS = 50;
const PARTITIONS = 100;
const SELECTS = 3;

const kinds = (name) => `(SELECT jsonb_object_agg('kind ' || n, ${name}) FROM generate_series(1, ${KINDS}) n)`;
const check = (table, expression) => `ALTER TABLE ${table} ADD CHECK (${expression})`;

// How each form guards a table's column "d". The schema's name is a literal.
const FORMS = {
  plain: { guard: () => '' },
  literal: { title: 'CHECK', guard: (table, name) => check(table, `jsonb_matches_schema(${name}, d)`) },
  domained: { title: 'Domain', guard: (table) => `ALTER TABLE ${table} ALTER d TYPE guarded` },
  called: { title: 'Pin, by hand', guard: (table) => check(table, 'jsonb_assert_schema(pin(), d)') },
  enforced: { title: 'Pin, enforced', guard: (table, name) => `SELECT jsonschema_enforce('${table}', 'd', ${name})` },
  tagged: {
    title: `${KINDS} kinds`,
    guard: (table, name) => `SELECT jsonschema_enforce_by('${table}', 'd', 'kind', ${kinds(name)})`,
  },
};
const TABLES = Object.keys(FORMS);

const onEach = (run) => race(Object.fromEntries(TABLES.map((table) => [table, () => run(table)])), ROUNDS);

// A round trip takes twice as long between two processors as on one, and the kernel may choose
// either for a whole run. So pgbench and the backends that start meanwhile all get the same one.
function onOneProcessor(command) {
  const [postmaster] = readFileSync(join(process.env.PGHOST, 'data/postmaster.pid'), 'utf8').split('\n');
  const taskset = (...words) => execFileSync('taskset', ['--cpu-list', ...words], { encoding: 'utf8' });
  const allowed = taskset('--pid', postmaster).trim().split(' ').at(-1);
  const [first] = allowed.split(/[,-]/);

  taskset('--pid', first, postmaster);
  taskset(first, ...command);
  taskset('--pid', allowed, postmaster);
}

// Sends the statement again when the last has answered, and commits each. The cluster
// does not fsync, so no wait for a disk hides what validation costs.
function runOneByOne(statement, count, ...options) {
  const sandbox = process.env.JSONSCHEMA_SANDBOX;
  const script = join(sandbox, 'write.sql');
  writeFileSync(script, statement);
  onOneProcessor(['pgbench', '--no-vacuum', '--protocol=prepared', `--file=${script}`, `--transactions=${count}`,
    ...options, '--log', `--log-prefix=${script}.log`]);

  // The fastest stretch, which leaves out the first call's compiling.
  const log = join(sandbox, readdirSync(sandbox).find((name) => name.startsWith('write.sql.log')));
  const micros = readFileSync(log, 'utf8').trim().split('\n').map((line) => Number(line.split(' ')[2]));
  rmSync(log);
  const length = count / STRETCHES;
  return Math.min(...Array.from({ length: STRETCHES }, (_, i) => (
    micros.slice(i * length, (i + 1) * length).reduce((sum, each) => sum + each) / length / 1000)));
}

async function createTables(db, name) {
  for (const table of TABLES) {
    await db.query(`CREATE TABLE ${table} (n int, kind text DEFAULT 'kind 1', d jsonb) WITH (autovacuum_enabled = off);
      ${FORMS[table].guard(table, name)}`);
  }
}

async function dropTables(db) {
  for (const table of TABLES) await db.query(`SELECT jsonschema_unenforce('${table}', 'd'); DROP TABLE ${table}`);
}

async function timeWrites(db, name, document) {
  const file = db.escapeLiteral(join(process.env.PGHOST, 'rows.copy'));
  await db.query(`COPY docs TO ${file}`);
  await createTables(db, name);
  const copy = await onEach(async (table) => {
    await db.query(`TRUNCATE ${table}`);
    const start = performance.now();
    await db.query(`COPY ${table} (d) FROM ${file}`);
    return performance.now() - start;
  });
  const insert = await onEach(async (table) => {
    await db.query(`TRUNCATE ${table}`);
    return runOneByOne(`INSERT INTO ${table} (d) VALUES (:document)`, INSERTS, `--define=document=${document}`);
  });
  await dropTables(db);
  return { copy, insert };
}

// PostgreSQL runs a CHECK for an UPDATE of any column, and a domain's only for its own.
async function timeUpdates(db, name, document) {
  await createTables(db, name);
  for (const table of TABLES) await db.query(`INSERT INTO ${table} (n, d) VALUES (0, $1)`, [document]);
  const update = await onEach((table) => runOneByOne(`UPDATE ${table} SET n = n + 1`, UPDATES));
  await dropTables(db);
  return update;
}

// The indexed column is not the partition key, so each partition is planned.
async function timeReads(db, name, document) {
  for (const table of TABLES) {
    const partitions = Array.from({ length: PARTITIONS }, (_, i) => `CREATE TABLE ${table}_${i} PARTITION OF ${table}
      FOR VALUES WITH (MODULUS ${PARTITIONS}, REMAINDER ${i}) WITH (autovacuum_enabled = off);`);
    await db.query(`CREATE TABLE ${table} (id int, n int, kind text DEFAULT 'kind 1', d jsonb) PARTITION BY HASH (id);
      ${partitions.join('')} ${FORMS[table].guard(table, name)}; CREATE INDEX ON ${table} (n)`);
    await db.query(`INSERT INTO ${table} (id, n, d) SELECT n, n, CASE WHEN n = 1 THEN $1::jsonb END
      FROM generate_series(1, ${1000 * PARTITIONS}) n`, [document]);
    await db.query(`ANALYZE ${table}`);
  }
  const select = await onEach(async (table) => {
    let least = Infinity;
    for (let i = 0; i < SELECTS; i++) {
      const start = performance.now();
      await db.query(`SELECT id FROM ${table} WHERE n = 1`);
      least = Math.min(least, performance.now() - start);
    }
    return least;
  });
  await dropTables(db);
  return select;
}

// Gives what `measure` does, while the set's schema has a domain and a pin.
async function withForms(db, set, measure) {
  const name = db.escapeLiteral(set.name);
  await db.query(`CREATE DOMAIN guarded AS jsonb CHECK (jsonb_matches_schema(${name}, VALUE));
    SELECT jsonschema_pin(${name}, 'pin')`);
  const times = await measure(name);
  await db.query('DROP DOMAIN guarded; DROP FUNCTION pin');

  const kilobytes = JSON.stringify(JSON.parse(set.schema)).length / 1000;
  return Object.entries(times).map(([statement, each]) => [
    `${statement}, ${kilobytes.toFixed(0)} kB`, (each.plain * 1000).toFixed(0),
    ...TABLES.slice(1).map((table) => each[table] / each.plain)]);
}

async function writeSet(db, set) {
  await load(db, set, { bytes: 2e6 });
  const typical = set.documents.toSorted((a, b) => a.length - b.length)[set.documents.length >> 1];
  return withForms(db, set, async (name) => {
    const { copy, insert } = await timeWrites(db, name, typical);
    return { INSERT: insert, COPY: copy, SELECT: await timeReads(db, name, typical) };
  });
}

// One order gets as many items as make it large, and the schema allows them.
async function updateBesideLargeOrder(db) {
  const schema = structuredClone(orders.schema);
  delete schema.properties.items.maxItems;
  const set = generate({ ...orders, schema });
  const order = orders.make(0);
  while (JSON.stringify(order).length < LARGE_DOCUMENT_BYTES) order.items.push(...orders.make(0).items);
  await register(db, set);
  return withForms(db, set, async (name) => ({ UPDATE: await timeUpdates(db, name, JSON.stringify(order)) }));
}

export async function benchWrites(db) {
  const rows = await updateBesideLargeOrder(db);
  for (const set of [generate(orders), ...largestOfCorpus()]) rows.push(...await writeSet(db, set));
  printTable('Writes, and a read over partitions, relative to a table with no constraint',
    ['Statement, schema', 'Plain, µs', ...TABLES.slice(1).map((table) => FORMS[table].title)], rows);
}
