// The first call in a new connection, against Ajv's and the engine's compiling the same schema.

import { execFileSync } from 'node:child_process';
import { escapeLiteral } from 'pg';
import { connect } from '../lib/pgtest.mjs';
import { hasEngine } from './engine.mjs';
import { geometricMean, printTable, race } from './measure.mjs';
import { corpusSets, generatedSets, kubernetesLike, largestOfCorpus, register } from './workloads.mjs';

const ROUNDS = 5;

// Times only the compiling, in a process that has loaded Ajv and nothing else.
const AJV_IN_NEW_PROCESS = `
  import { readFileSync } from 'node:fs';
  import { compileWithAjv } from '${new URL('rivals.mjs', import.meta.url)}';
  const set = JSON.parse(readFileSync(0, 'utf8'));
  const start = performance.now();
  compileWithAjv(set)(JSON.parse(set.document));
  console.log(performance.now() - start);`;

function ajvFirstCall({ schema, assertFormats, documents: [document] }) {
  return Number(execFileSync(process.execPath, ['--input-type=module', '--eval', AJV_IN_NEW_PROCESS],
    { input: JSON.stringify({ schema, assertFormats, document }), encoding: 'utf8' }));
}

// The whole round trip in a new connection, once the preamble has run there.
async function firstCall(preamble, query, values) {
  const db = await connect();
  await db.query(preamble);
  const start = performance.now();
  await db.query(query, values);
  const took = performance.now() - start;
  await db.end();
  return took;
}

// This reads the registry too, and loads the library unless the preamble has.
const ourFirstCall = (set, preamble) => firstCall(preamble,
  `SELECT jsonb_matches_schema(${escapeLiteral(set.name)}, ${escapeLiteral(set.documents[0])})`);

// The preambles compile an empty schema of the same draft, which leaves out loading
// the library and preparing the meta-schema.
async function compileSet(db, set) {
  await register(db, set);
  const empty = escapeLiteral(JSON.stringify({ $schema: JSON.parse(set.schema).$schema }));
  const ours = `SELECT jsonb_matches_schema(${empty}::json, '1')`;
  const values = [JSON.stringify(JSON.parse(set.schema)), set.documents[0]];
  const best = await race({
    named: () => ourFirstCall(set, ours),
    text: () => firstCall(ours, 'SELECT jsonb_matches_schema($1::json, $2::jsonb)', values),
    engine: await hasEngine(db)
      ? () => firstCall(`SELECT engine_compile(${empty}, false)`, 'SELECT engine_compile($1::json::text, false), engine_matches($2)', values)
      : () => NaN,
  }, 2 * ROUNDS);
  return [`${set.name}, ${(values[0].length / 1000).toFixed(0)} kB`, best.named, best.text, best.engine,
    best.engine / best.named, best.engine / best.text];
}

export async function benchCompile(db) {
  const rows = [];
  for (const set of [kubernetesLike(), ...largestOfCorpus()]) rows.push(await compileSet(db, set));
  printTable('Compiling a large schema, and validating once',
    ['Schema', 'By name, ms', 'From json, ms', 'Engine, ms', 'Engine / by name', 'Engine / from json'], rows);
}

export async function benchFirstCall(db, only) {
  const corpus = corpusSets();
  const sets = corpus.length > 0 ? corpus : generatedSets().filter((set) => set.valid === set.documents.length);
  const rows = [];
  for (const set of sets.filter(({ name }) => only === undefined || name === only)) {
    await register(db, set);
    const best = await race({
      cold: () => ourFirstCall(set, "SELECT jsonb_typeof('1')"),
      loaded: () => ourFirstCall(set, "SELECT jsonb_matches_schema('true', '1')"),
      ajv: () => ajvFirstCall(set),
    }, ROUNDS);
    rows.push([set.name, best.cold, best.loaded, best.ajv, best.ajv / best.cold, best.ajv / best.loaded]);
  }
  const summary = (name, combine) => [name, ...[1, 2, 3, 4, 5].map((i) => combine(rows.map((row) => row[i])))];
  printTable('The first call in a new connection, and the first after the library is loaded',
    ['Set', 'New, ms', 'Loaded, ms', 'Ajv, ms', 'Ajv / new', 'Ajv / loaded'],
    [...rows, summary('geometric mean', geometricMean), summary('least', (values) => Math.min(...values))]);
}
