// jsonschema_diff's time beside jsonschema_compare's, and its findings beside json-schema-diff's.

import { existsSync } from 'node:fs';
import { DATA } from '../lib/pgtest.mjs';
import { askBlaze } from '../property/validators.mjs';
import { Exact } from '../property/values.mjs';
import { printTable, race } from './measure.mjs';
import { median, readPairs } from './reasoning.mjs';
import { askRival, dismissRivals } from './reasoning_rivals.mjs';

const ROUNDS = 3;

// A new comment makes each call compile its schemas. The second call finds them compiled.
const TIMED = `
  CREATE FUNCTION pg_temp.timed_twice(is_diff boolean, old jsonb, new jsonb) RETURNS float8[] LANGUAGE plpgsql AS $$
  DECLARE
    fresh jsonb := jsonb_build_object('$comment', gen_random_uuid());
    start timestamptz := clock_timestamp();
    a jsonschema := jsonschema_compile(old || fresh);
    b jsonschema := jsonschema_compile(new || fresh);
    took float8[];
  BEGIN
    FOR i IN 1..2 LOOP
      IF is_diff THEN PERFORM jsonschema_diff(a, b); ELSE PERFORM jsonschema_compare(a, b); END IF;
      took[i] := 1000 * extract(epoch FROM clock_timestamp() - start);
      start := clock_timestamp();
    END LOOP;
    RETURN took;
  END $$`;

async function timeRow(db, title, pairs) {
  const times = [];
  for (const pair of pairs) {
    const warm = { compare: [], diff: [] };
    const timed = (name) => async () => {
      const { rows: [{ took }] } = await db.query(
        'SELECT pg_temp.timed_twice($1, $2, $3) AS took', [name === 'diff', pair.old, pair.new]);
      warm[name].push(took[1]);
      return took[0];
    };
    const cold = await race({ compare: timed('compare'), diff: timed('diff') }, ROUNDS);
    times.push([cold.compare, cold.diff, Math.min(...warm.compare), Math.min(...warm.diff)]);
  }
  const [compare, diff, warmCompare, warmDiff] = [0, 1, 2, 3].map((i) => median(times.map((each) => each[i])));
  return [title, compare, diff, diff / compare, warmDiff / warmCompare];
}

// Our rows. "isConfirmed" says whether Blaze agrees with the example, and is null if it cannot tell.
async function checkedRows(db, pair) {
  const { rows } = await db.query(
    `SELECT change, breaks, example::text FROM jsonschema_diff(
       jsonschema_compile($1::text, assert_formats => false), jsonschema_compile($2::text, assert_formats => false))`,
    [pair.old, pair.new]);
  const breaks = rows.filter((row) => row.breaks !== null);
  if (breaks.length === 0) return rows;
  const examples = breaks.map(({ example }) => new Exact(example));
  const [before, after] = [await askBlaze(new Exact(pair.old), examples), await askBlaze(new Exact(pair.new), examples)];
  for (const [i, row] of breaks.entries()) {
    row.isConfirmed = before && after && before[i] === (row.breaks === 'backward') && after[i] !== before[i];
  }
  return rows;
}

// json-schema-diff lists no changes: it says whether each direction breaks.
async function findingsRows(db, title, pairs) {
  const all = [];
  const directions = [];
  for (const pair of pairs) {
    const rows = await checkedRows(db, pair);
    all.push(...rows);

    // It would download what a reference to another document names.
    if (/"\$ref": "[^#]/.test(pair.old + pair.new)) continue;
    const { result } = await askRival('diff', pair.bare_old, pair.bare_new);
    for (const way of result === null ? [] : ['backward', 'forward']) {
      const ours = rows.filter(({ breaks }) => breaks === way);
      directions.push({
        theirs: result[way],
        isShown: ours.some(({ isConfirmed }) => isConfirmed),
        isProvedSafe: ours.length === 0 && rows.every(({ change }) => change !== 'undecided'),
      });
    }
  }
  const count = (list, test) => String(list.filter(test).length);
  return [
    [title, String(pairs.length), String(all.length), count(all, (row) => row.breaks !== null),
      count(all, (row) => row.isConfirmed === false), count(all, (row) => row.isConfirmed === null),
      count(all, (row) => row.change === 'undecided')],
    [title, String(directions.length / 2), count(directions, (each) => each.isShown), count(directions, (each) => each.theirs),
      count(directions, (each) => each.isShown && !each.theirs), count(directions, (each) => each.isProvedSafe && each.theirs)]];
}

export async function benchDiff(db) {
  if (!existsSync(DATA)) return;
  await db.query(TIMED);
  const times = [];
  const findings = [];
  for (const [title, name] of [['SchemaStore', 'schemastore-versions'], ['Iglu', 'iglu-versions']]) {
    const pairs = await readPairs(db, name);
    times.push(await timeRow(db, title, pairs));
    findings.push(await findingsRows(db, title, pairs));
  }
  await dismissRivals();
  printTable('Listing changes', ['Pairs', 'Compare, ms', 'Diff, ms', 'Ratio', 'Ratio once compiled'], times);
  printTable('What jsonschema_diff finds',
    ['Pairs', 'Count', 'Rows', 'Breaks', 'Blaze disagrees', 'Blaze cannot run', 'Undecided'], findings.map(([ours]) => ours));
  printTable('Directions that break, in the pairs that json-schema-diff answers',
    ['Pairs', 'Answered', 'We find', 'It finds', 'It misses', 'Its false alarms'], findings.map(([, theirs]) => theirs));
}
