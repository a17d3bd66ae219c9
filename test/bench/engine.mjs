// The engine of pg_jsonschema: the Rust crate jsonschema, which reads jsonb in
// place. It runs in our server, behind the two functions of engine/engine_shim.c.

import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../lib/pgtest.mjs';

const SOURCE = join(ROOT, 'test/bench/engine');
const TARGET = join(ROOT, 'build/engine');

async function install(db) {
  if (spawnSync('cargo', ['--version']).status !== 0) {
    console.log('\nThe engine was skipped: it needs cargo.');
    return false;
  }
  const run = (program, ...words) => execFileSync(program, words, { encoding: 'utf8' }).trim();
  const library = join(process.env.JSONSCHEMA_SANDBOX, 'engine.so');
  run('cargo', 'build', '--quiet', '--release', `--manifest-path=${SOURCE}/Cargo.toml`, `--target-dir=${TARGET}`);
  run('cc', '-O2', '-shared', '-fPIC', '-I', run(process.env.PG_CONFIG, '--includedir-server'), '-o', library,
    `${SOURCE}/engine_shim.c`, `${TARGET}/release/libengine.a`, '-Wl,--exclude-libs,ALL', '-lm');
  chmodSync(library, 0o755);
  const inLibrary = `RETURNS boolean STRICT LANGUAGE c AS ${db.escapeLiteral(library)}`;
  await db.query(`CREATE OR REPLACE FUNCTION engine_compile(schema text, assert_formats boolean) ${inLibrary};
    CREATE OR REPLACE FUNCTION engine_matches(document jsonb) ${inLibrary}`);
  return true;
}

let installed;
export const hasEngine = (db) => (installed ??= install(db));

// Compiles the set's schema for a scan of "docs", after checking every verdict against ours.
export async function engineContestant(db, set, scan) {
  if (!await hasEngine(db)) return () => NaN;
  await db.query('SELECT engine_compile($1, $2)', [set.schema, set.assertFormats]);
  const { rows: [disputed] } = await db.query(`SELECT d::text FROM docs
    WHERE engine_matches(d) <> jsonb_matches_schema(${db.escapeLiteral(set.name)}, d) LIMIT 1`);
  if (disputed) throw new Error(`the engine's verdict differs in ${set.name}: ${disputed.d.slice(0, 200)}`);
  return scan;
}
