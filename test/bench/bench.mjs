// The benchmark. Every figure is a ratio of times taken in turn within this run.
// doc/performance.md describes the method.

import { cpus } from 'node:os';
import { connect } from '../lib/pgtest.mjs';
import { benchAudit, benchIndex, benchView } from './big_tables.mjs';
import { benchCompile, benchFirstCall } from './first_call.mjs';
import { benchGrowth } from './growth.mjs';
import { benchLoad } from './load.mjs';
import { benchRepair } from './repair.mjs';
import { benchReasoning } from './reasoning.mjs';
import { benchDiff } from './reasoning_diff.mjs';
import { benchForms, benchScans } from './scans.mjs';
import { benchWrites } from './writes.mjs';

const SECTIONS = {
  scan: benchScans,
  forms: benchForms,
  writes: benchWrites,
  first: benchFirstCall,
  compile: benchCompile,
  growth: benchGrowth,
  audit: benchAudit,
  repair: benchRepair,
  index: benchIndex,
  view: benchView,
  reason: benchReasoning,
  diff: benchDiff,
  load: benchLoad,
};

const words = process.argv.slice(2);
const only = words.find((word) => word.startsWith('--only='))?.slice('--only='.length);
const chosen = words.filter((word) => !word.startsWith('--'));
for (const name of chosen.filter((word) => !(word in SECTIONS))) {
  console.error(`unknown section "${name}": choose from ${Object.keys(SECTIONS).join(', ')}`);
  process.exit(2);
}

const db = await connect();
await db.query('SET max_parallel_workers_per_gather = 0; SET client_min_messages = error');
const { rows: [{ server_version: version }] } = await db.query('SHOW server_version');
console.log(`PostgreSQL ${version}, Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
for (const name of chosen.length > 0 ? chosen : Object.keys(SECTIONS)) {
  await SECTIONS[name](db, only, words.length === 0);
}
await db.end();
