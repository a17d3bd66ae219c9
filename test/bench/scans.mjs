// Scans that filter by a schema, against scans that only open each document.

import { join } from 'node:path';
import { ROOT } from '../lib/pgtest.mjs';
import { drawChart } from './chart.mjs';
import { engineContestant } from './engine.mjs';
import { counting, geometricMean, printTable, race } from './measure.mjs';
import { ajvContestant, blazeContestant } from './rivals.mjs';
import { corpusSets, generate, generatedSets, load, orders, stringSets } from './workloads.mjs';

const ROUNDS = 9;
const BLAZE_EVERY = 3; // it starts a process and compiles each time
const COUNT = 'SELECT count(*) FROM docs WHERE';

async function scanSet(db, set) {
  const { rows, valid } = await load(db, set);
  const blaze = blazeContestant(set, rows);
  let round = 0;
  const best = await race({
    bare: counting(db, rows, `${COUNT} jsonb_typeof(d) IS NOT NULL`),
    ours: counting(db, valid, `${COUNT} jsonb_matches_schema(${db.escapeLiteral(set.name)}, d)`),
    engine: await engineContestant(db, set, counting(db, valid, `${COUNT} engine_matches(d)`)),
    ajv: ajvContestant(set, rows),
    blaze: () => (round++ % BLAZE_EVERY === 0 ? blaze() : Infinity),
  }, ROUNDS);
  return {
    name: set.name,
    bare: best.bare * 1e6 / rows,
    ours: best.ours / best.bare,
    engine: best.engine / best.bare,
    lead: best.engine / best.ours,
    blaze: 1 + best.blaze / best.bare,
    ajv: 1 + best.ajv / best.bare,
  };
}

async function scanSets(db, title, sets) {
  const results = [];
  for (const set of sets) results.push(await scanSet(db, set));
  if (results.length === 0) return results;

  const mean = (column) => geometricMean(results.map((result) => result[column]).filter(Number.isFinite));
  const columns = ['ours', 'engine', 'lead', 'blaze', 'ajv'];
  results.push({ name: 'geometric mean', ...Object.fromEntries(['bare', ...columns].map((column) => [column, mean(column)])) });
  printTable(title, ['Set', 'Bare scan, ns a row', 'jsonschema', 'Engine', 'Engine / ours', 'Scan + Blaze', 'Scan + Ajv'],
    results.map((result) => [result.name, result.bare.toFixed(0), ...columns.map((column) => result[column])]));
  return results;
}

export async function benchScans(db, only, isFullRun) {
  const wanted = (set) => only === undefined || set.name === only;
  console.log('\nTimes are relative to a bare scan. The engine is the Rust crate jsonschema, in this server.'
    + '\nBlaze and Ajv are timed without the database, on documents already parsed,'
    + '\nand their time is added to that of the bare scan.');
  await scanSets(db, 'Generated sets', generatedSets().filter(wanted));
  await scanSets(db, 'Strings that are costly to check', stringSets().filter(wanted));
  const corpus = await scanSets(db, 'Corpus', corpusSets().filter(wanted));
  if (only === undefined && corpus.length === 0) console.log('\nThe corpus was skipped: ../shared/data is absent.');
  if (isFullRun && corpus.length > 0) {
    drawChart(join(ROOT, 'doc/benchmark.svg'), corpus);
    console.log('\nThe chart is in doc/benchmark.svg.');
  }
}

// The same schema, given in each of the ways that a query can give it.
export async function benchForms(db) {
  const set = generate(orders);
  const { rows } = await load(db, set);
  await db.query(`
    ALTER TABLE docs ADD kind integer DEFAULT floor(random() * 10);
    CREATE TABLE kinds AS
    SELECT kind, 'kind ' || kind AS name, schema, schema::jsonschema AS compiled
    FROM generate_series(0, 9) AS kind,
      jsonb_set(${db.escapeLiteral(set.schema)}, '{properties,note,maxLength}', to_jsonb(2000 + kind)) AS schema;
    SELECT jsonschema_register(name, schema) FROM kinds;
    SET plan_cache_mode = force_generic_plan`);
  await db.query('VACUUM (FREEZE, ANALYZE) docs, kinds');

  const filter = (schema) => `${COUNT} jsonb_matches_schema(${schema}, d)`;
  const joined = (schema) => `SELECT count(*) FROM docs JOIN kinds USING (kind) WHERE jsonb_matches_schema(${schema}, d)`;
  const best = await race({
    'a name': counting(db, rows, filter("'orders'")),
    'a literal': counting(db, rows, filter(db.escapeLiteral(set.schema))),
    'a parameter, generic plan': counting(db, rows, { name: 'forms', text: filter('$1') }, [set.schema]),
    'a jsonb parameter, generic plan': counting(db, rows, { name: 'forms jsonb', text: filter('$1::jsonb') }, [set.schema]),
    'one of ten, from a jsonschema column': counting(db, rows, joined('compiled')),
    'one of ten, from a jsonb column': counting(db, rows, joined('schema')),
    'one of ten, by jsonschema_get(name)': counting(db, rows, joined('jsonschema_get(name)')),
  }, 2 * ROUNDS);
  await db.query('RESET plan_cache_mode; DROP TABLE kinds');
  printTable(`Ways to give a schema of ${set.schema.length} bytes; the last three include a join`,
    ['Schema', 'Relative to a name'],
    Object.entries(best).map(([form, time]) => [form, time / best['a name']]));
}
