// How time and memory grow when a schema and its document are ten times larger.

import { connect } from '../lib/pgtest.mjs';
import { printTable, race } from './measure.mjs';
import { taggedUnion } from './workloads.mjs';

const ROUNDS = 5;

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const keyed = (count, make) => Object.fromEntries(times(count, (i) => [`key_${i}`, make(i)]));
const nested = (depth, wrap, core) => times(depth, () => wrap).reduce((inner, next) => next(inner), core);
const child = (last) => ({ properties: { child: { $ref: '#' } }, ...last });

// For each: the smaller size, and a schema and a valid document of a given size.
const SHAPES = {
  'properties': [2000, (n) => [{ properties: keyed(n, (i) => ({ type: 'integer', maximum: i })) }, keyed(n, (i) => i)]],
  'enum': [10000, (n) => [{ items: { enum: times(n, (i) => `value ${i}`) } }, times(n, (i) => `value ${i}`)]],
  'uniqueItems': [10000, (n) => [{ uniqueItems: true }, times(n, (i) => ({ id: i }))]],
  'unevaluatedProperties': [500, (n) => [
    { allOf: times(n, (i) => ({ anyOf: [{ properties: { [`key_${i}`]: { type: 'integer' } } }, true] })), unevaluatedProperties: false },
    keyed(n, (i) => i)]],
  'tagged union': [500, (n) => [{ items: taggedUnion(n) }, times(n, (i) => ({ kind: `kind_${i}`, at: i, [`field_${i}`]: '' }))]],
  'nesting': [100, (n) => [
    { items: nested(n, (inner) => ({ type: 'array', items: inner }), true) },
    times(100, () => nested(n, (inner) => [inner], 1))]],
  'two arms into one child': [100, (n) => [
    { anyOf: [child({ not: {} }), child({ not: { required: ['child'] } }), child({})], items: { $ref: '#' } },
    times(100, () => nested(n, (inner) => ({ child: inner }), {}))]],
  'references that double': [60, (n) => [
    { $ref: '#/$defs/key_0', $defs: keyed(n + 1, (i) => (i === n ? { minimum: 0 } : {
      oneOf: [{ $ref: `#/$defs/key_${i + 1}` }, { not: { $ref: `#/$defs/key_${i + 1}` } }],
    })) }, 1]],
  'repeated group on base64': [1e6, (n) => [
    { pattern: '^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$' }, 'QUJD'.repeat(n / 4)]],
};

// Compiles and validates in a new connection, and notes what the cache then holds.
function contestant(id, memory) {
  return async () => {
    const db = await connect();
    await db.query("SELECT jsonb_matches_schema('true'::jsonb, '1') FROM shapes");
    const start = performance.now();
    const { rows: [{ valid }] } = await db.query(
      `SELECT jsonb_matches_schema(schema, document) AS valid FROM shapes WHERE id = ${id}`);
    const took = performance.now() - start;
    if (!valid) throw new Error('a valid document was refused');
    const { rows: [{ bytes }] } = await db.query(
      "SELECT sum(total_bytes - free_bytes) AS bytes FROM pg_backend_memory_contexts WHERE name LIKE 'jsonschema%'");
    memory[id] = Number(bytes);
    await db.end();
    return took;
  };
}

export async function benchGrowth(db) {
  const rows = [];
  await db.query('CREATE TABLE shapes (id integer, schema jsonb, document jsonb)');
  for (const [name, [size, make]] of Object.entries(SHAPES)) {
    const memory = [];
    await db.query('TRUNCATE shapes');
    for (const [id, n] of [size, 10 * size].entries()) {
      await db.query('INSERT INTO shapes VALUES ($1, $2, $3)', [id, ...make(n).map((json) => JSON.stringify(json))]);
    }
    const { small, large } = await race({ small: contestant(0, memory), large: contestant(1, memory) }, ROUNDS);
    rows.push([name, String(10 * size), large, large / small, memory[1] / memory[0]]);
  }
  await db.query('DROP TABLE shapes');
  printTable('Compiling and validating at ten times the size',
    ['Shape', 'Larger size', 'Its time, ms', 'Time grew by', 'Cache grew by'], rows);
}
