// Loading 1,000 files that share definitions, against registering each on its own.

import { printTable, race } from './measure.mjs';

const FILES = 1000;
const ROUNDS = 3;

const numbered = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, i) => make(i)));

function definition(i) {
  return {
    type: 'object',
    required: ['code'],
    properties: { code: { type: 'string', pattern: `^[A-Z]{2}-${i}$` }, amount: { type: 'number', minimum: i } },
  };
}

// Each file has ten properties, and refers to the one before it in its folder of ten.
function makeFiles(ndefinitions, reference) {
  return numbered(FILES, (i) => [`d${Math.floor(i / 10)}/f${i}.json`, {
    type: 'object',
    properties: {
      ...numbered(10, (j) => [`p${j}`, { $ref: `${reference('../', 'defs.json')}#/$defs/t${(7 * i + j) % ndefinitions}` }]),
      ...(i % 10 > 0 && { before: { $ref: reference('', `f${i - 1}.json`, `d${Math.floor(i / 10)}/`) } }),
    },
  }]);
}

async function timeLoads(db, ndefinitions) {
  const defs = { $defs: numbered(ndefinitions, (i) => [`t${i}`, definition(i)]) };
  const files = { ...makeFiles(ndefinitions, (up, name) => up + name), 'defs.json': defs };
  const byName = makeFiles(ndefinitions, (up, name, folder = '') => folder + name);
  const load = (expected, given) => async () => {
    const { rows: [{ count }] } = await db.query('SELECT count(*) FROM jsonschema_load($1) WHERE changed', [given]);
    if (Number(count) !== expected) throw new Error(`expected ${expected} changes, counted ${count}`);
  };
  const best = await race({
    begin: () => db.query('BEGIN'),
    first: load(FILES + 1, files),
    same: load(0, files),
    changed: load(FILES + 1, { ...files, 'defs.json': { $defs: { ...defs.$defs, t0: { type: 'object' } } } }),
    undo: () => db.query('ROLLBACK; BEGIN'),
    register: () => db.query('SELECT count(jsonschema_register(key, value)) FROM json_each($1)',
      [{ 'defs.json': defs, ...byName }]),
    end: () => db.query('ROLLBACK'),
  }, ROUNDS);
  return [`${ndefinitions}, ${Math.round(JSON.stringify(defs).length / 1000)} kB`,
    best.first, best.same, best.changed, best.register, best.first / best.register];
}

export async function benchLoad(db) {
  printTable(`Loading ${FILES} files that share one file of definitions`,
    ['Definitions', 'First, ms', 'Unchanged, ms', 'All changed, ms', 'Registering, ms', 'First / registering'],
    [await timeLoads(db, 20), await timeLoads(db, 200)]);
}
