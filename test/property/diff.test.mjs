// Holds jsonschema_diff to its laws, on generated pairs and on real versions.

import assert from 'node:assert/strict';
import test from 'node:test';
import { needsData, readEvolution } from '../lib/pgtest.mjs';
import { REFUSALS, allowing, compile, connectFor } from './database.mjs';
import { changeKeyword, narrowPair } from './pairs.mjs';
import { runRounds } from './rounds.mjs';
import { generateSchema } from './schemas.mjs';
import { Values, print } from './values.mjs';

const QUERY = `
  SELECT (jsonschema_compare(old, new, $3)).compatible AS backward, (jsonschema_compare(new, old, $3)).compatible AS forward,
    (SELECT coalesce(jsonb_agg(to_jsonb(d) || jsonb_build_object('example', example::text,
       'accepted', ARRAY[jsonb_matches_schema(old, example), jsonb_matches_schema(new, example)])), '[]')
     FROM jsonschema_diff(old, new, $3) d) AS changes
  FROM (SELECT $1::jsonschema, $2::jsonschema) given (old, new)`;

const ACCEPTED = { backward: [true, false], forward: [false, true], null: [null, null] };
const BREAKS = {
  narrowed: ['backward'],
  widened: ['forward'],
  added: ['backward', 'forward', null],
  removed: ['backward', 'forward', null],
  annotated: [null],
  undecided: [null],
};

class Referee {
  counts = { pairs: 0, breaks: 0, unplaced: 0, undecided: 0 };

  static async create(context) {
    return Object.assign(new Referee(), { context, db: await connectFor(context) });
  }

  // The rows, once they have been checked. The schemas are the text of jsonschema values.
  async diff(old, next, declaredOnly, title = `${old}\nto ${next}`) {
    const { rows: [{ changes, ...compatible }] } = await this.db.query(QUERY, [old, next, declaredOnly]);
    const story = () => `${title}\nwith declared_only ${declaredOnly}: ${JSON.stringify(changes, null, 1).slice(0, 4000)}`;
    const has = (wanted) => changes.some(wanted);

    for (const { change, breaks, accepted, message, keyword_location: location } of changes) {
      if (!BREAKS[change].includes(breaks) || `${accepted}` !== `${ACCEPTED[breaks]}` ||
          !location.includes('#') || message.includes('(null)')) assert.fail(story());
      this.counts.breaks += breaks !== null;
      this.counts.undecided += change === 'undecided';
      this.counts.unplaced += message.startsWith('some documents');
      if (process.env.SHOW_UNPLACED && message.startsWith('some documents')) this.context.diagnostic(story());
    }
    for (const direction of ['backward', 'forward']) {
      const isListed = has(({ breaks }) => breaks === direction);
      const isRight = compatible[direction] === null ? isListed || has(({ change }) => change === 'undecided') :
        isListed === !compatible[direction];
      if (!isRight) assert.fail(`${direction}: ${story()}`);
    }
    this.counts.pairs++;
    return changes;
  }

  finish(mostUnplaced, mostUndecided) {
    const { pairs, breaks, unplaced, undecided } = this.counts;
    this.context.diagnostic(`${pairs} pairs, ${breaks} breaks, ${unplaced} with no place, and ${undecided} undecided`);
    assert.ok(breaks > pairs / 10 && unplaced <= mostUnplaced * breaks && undecided <= mostUndecided * pairs);
  }
}

test('a diff of small schemas that are much alike agrees with jsonschema_compare', async (context) => {
  const referee = await Referee.create(context);

  await runRounds(context, 500, async (random) => {
    const [old, next] = narrowPair(random).sources;
    await referee.diff(await compile(referee.db, old), await compile(referee.db, next), random.chance(0.25));
  });
  referee.finish(0.02, 0.03);
});

test('so does one of generated schemas, with some keywords changed', async (context) => {
  const referee = await Referee.create(context);

  await runRounds(context, 300, async (random) => {
    const source = generateSchema(new Values(random));
    let { schema } = source;
    for (let edits = random.integer(1, 3); edits > 0; edits--) schema = changeKeyword(random, schema);
    const next = await allowing([...REFUSALS, '42P19'], compile(referee.db, { ...source, schema }));
    const old = await allowing([...REFUSALS, '42P19'], compile(referee.db, source));
    if (old !== null && next !== null) await referee.diff(old, next, random.chance(0.25));
  });
  referee.finish(0.02, 0.25);
});

test('each of several separate edits has its row, with an example that shows it alone', async (context) => {
  const referee = await Referee.create(context);
  const edits = [[{ maximum: 9 }, { maximum: 5 }], [{ enum: [1, 2] }, { enum: [1] }], [{}, { required: ['x'] }],
    [{ type: 'number' }, { type: 'integer' }], [{ pattern: '^a' }, { pattern: '^ab' }], [{}, { uniqueItems: true }]];
  const wrappers = [(s) => ['', s], (s) => ['', { allOf: [s, { title: 't' }] }], (s) => ['/*', { items: s }],
    (s) => ['/p', { properties: { p: s }, required: ['p'] }], (s) => ['/*', { additionalProperties: s }],
    (s) => ['/p', { anyOf: [{ type: 'null' }, { type: 'object', properties: { p: s } }] }]];

  await runRounds(context, 60, async (random) => {
    const parts = random.list(2, 5, (index) => [`k${index}`, random.pick(edits), random.pick(wrappers)]);
    const version = (side, only) => ({
      properties: Object.fromEntries(parts.map(([key, edit, wrap]) => [key, wrap(edit[key === only ? 1 - side : side])[1]])),
      required: parts.map(([key]) => key),
    });
    const changes = await referee.diff(print(version(0)), print(version(1)), false);

    assert.deepEqual(changes.map((row) => row.instance_path), parts.map(([key, , wrap]) => `/${key}${wrap({})[0]}`));
    for (const [index, { example }] of changes.entries()) {
      const { rows } = await referee.db.query('SELECT jsonb_matches_schema($1::jsonschema, $2) AS matches',
        [print(version(1, `k${index}`)), example]);
      assert.ok(rows[0].matches, `${example} breaks more than k${index}`);
    }
  });
});

test('real versions obey the laws, and moving one into $defs changes nothing', needsData, async (context) => {
  const referee = await Referee.create(context);

  for (const line of [...readEvolution('schemastore-versions'), ...readEvolution('iglu-versions')]) {
    const { rows: [{ name, old, next, moved }] } = await referee.db.query(
      `SELECT name, jsonschema_compile(old, dialect)::text AS old, jsonschema_compile(new, dialect)::text AS next,
         jsonschema_compile('{"$ref": "https://example.com/moved"}'::jsonb, dialect,
                            resources => jsonb_build_object('https://example.com/moved', new))::text AS moved
       FROM jsonb_to_record($1) AS (name text, dialect text, old jsonb, new jsonb)`, [line]);
    await referee.diff(old, next, false, name);
    assert.deepEqual(await referee.diff(next, moved, false, name), [], name);
  }
  referee.finish(0.005, 0.03);
});
