// The first call in a new connection, against Ajv's compiling the same schema.

import { execFileSync } from 'node:child_process';
import { connect } from '../lib/pgtest.mjs';
import { geometricMean, printTable, race } from './measure.mjs';
import { corpusSets, generatedSets, register } from './workloads.mjs';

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

// The whole round trip, which loads the library and reads the registry too.
async function ourFirstCall(set, preamble) {
  const db = await connect();
  await db.query(preamble);
  const start = performance.now();
  await db.query(`SELECT jsonb_matches_schema(${db.escapeLiteral(set.name)}, ${db.escapeLiteral(set.documents[0])})`);
  const took = performance.now() - start;
  await db.end();
  return took;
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
