// An export gives the verdicts of its schema, here and in Ajv, unless it warns that it does not.

import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import Ajv2020 from 'ajv/dist/2020.js';
import { DATA, needsData, readCorpus, readSuite } from '../lib/pgtest.mjs';
import { REFUSALS, allowing, compile, connectFor } from '../property/database.mjs';
import { generateAnySchema } from '../property/dialects.mjs';
import { generateInstances } from '../property/instances.mjs';
import { runRounds } from '../property/rounds.mjs';
import { askBlaze } from '../property/validators.mjs';
import { Values, print } from '../property/values.mjs';

const SUITE_DIALECTS = {
  draft3: 'draft-03', draft4: 'draft-04', draft6: 'draft-06', draft7: 'draft-07', 'draft2019-09': '2019-09', 'draft2020-12': '2020-12',
};
const ASSERTED_FORMAT = /only annotates a format/;
const SPELT_INTEGER = /takes 1\.0 for an integer/;
const JUST_BOOLEAN = /schema is just (true|false)/;
const ZERO_FRACTION = /\d\.0+\b/;

class Checker {
  counts = { exports: 0, lossy: 0, proved: 0, undecided: 0, verdicts: 0, outvoted: 0, unread: 0 };

  warnings = [];

  ajv = new Ajv2020({
    strict: false, validateFormats: false, logger: false, ownProperties: true, inlineRefs: false, code: { optimize: false },
  });

  static async create(context) {
    const checker = Object.assign(new Checker(), { context, db: await connectFor(context) });
    checker.db.on('notice', (notice) => notice.severity === 'WARNING' && checker.warnings.push(notice.message));
    return checker;
  }

  // The schema is the text of a jsonschema, and each document is JSON text.
  async check(schema, documents) {
    this.warnings = [];
    const { rows: [{ exported }] } = await this.db.query('SELECT jsonschema_export($1)::text AS exported', [schema]);
    const title = `${schema.slice(0, 3000)}\nexported as ${exported.slice(0, 3000)}\n`;
    const warned = (pattern) => this.warnings.some((warning) => pattern.test(warning));
    const isExcused = (document) => warned(SPELT_INTEGER) && ZERO_FRACTION.test(document);
    const isLossy = this.warnings.some((warning) =>
      ![ASSERTED_FORMAT, SPELT_INTEGER, JUST_BOOLEAN].some((pattern) => pattern.test(warning)));

    const { rows: [row] } = await this.db.query(
      `WITH given AS MATERIALIZED (SELECT $1::jsonschema AS old, jsonschema_compile($2::jsonb, assert_formats => $3) AS new, $2::jsonb::jsonschema AS plain)
       SELECT (SELECT json_agg(json_build_array(jsonb_matches_schema(old, d), jsonb_matches_schema(new, d), jsonb_matches_schema(plain, d)))
               FROM unnest($4::jsonb[]) d) AS verdicts,
              (SELECT json_agg(json_build_array(compatible, counterexample::text))
               FROM (VALUES (old, new), (new, old)) ways (a, b), jsonschema_compare(a, b) WHERE NOT $5) AS answers
       FROM given`,
      [schema, exported, warned(ASSERTED_FORMAT), documents, isLossy],
    );
    this.counts.exports++;
    this.counts.lossy += isLossy;
    for (const [compatible, counterexample] of row.answers ?? []) {
      assert.ok(compatible !== false || isExcused(counterexample), `${title}differs on ${counterexample}`);
      if (compatible !== false) this.counts[compatible ? 'proved' : 'undecided']++;
    }
    for (const [index, [before, after]] of row.verdicts.entries()) {
      assert.ok(before === after || isLossy || isExcused(documents[index]), `${title}differs on ${documents[index]}`);
    }
    await this.askOthers(JSON.parse(exported), documents.map((document) => JSON.parse(document)), row.verdicts.map((each) => each[2]), title);
  }

  // Ajv has faults of its own, as with unevaluated*, so Blaze may outvote it.
  async askOthers(exported, documents, ours, title) {
    assert.ok(this.ajv.validateSchema(exported), `${title}${this.ajv.errorsText()}`);
    const validate = this.ajv.compile(exported);
    this.ajv.removeSchema(exported);
    const agrees = (document, index) => {
      try {
        return validate(document) === ours[index];
      } catch {
        return false;
      }
    };
    const disputed = [...documents.keys()].filter((index) => !agrees(documents[index], index));
    this.counts.verdicts += documents.length;
    this.counts.outvoted += disputed.length;
    if (disputed.length === 0) return;
    const blazes = await askBlaze(exported, documents);
    if (blazes === null) this.counts.unread++;
    for (const index of blazes ? disputed : []) {
      assert.equal(blazes[index], ours[index], `${title}is read otherwise on ${print(documents[index])}`);
    }
  }

  finish() {
    const { exports, lossy, proved, undecided, verdicts, outvoted, unread } = this.counts;
    this.context.diagnostic(JSON.stringify(this.counts));
    assert.ok(lossy + unread < exports / 4, 'few exports lose anything');
    assert.ok(undecided < proved / 4, 'most comparisons are decided');
    assert.ok(outvoted < verdicts / 50, 'Ajv nearly always agrees');
  }
}

function readRemotes() {
  const folder = join(DATA, 'test-suite/remotes');
  return Object.fromEntries(readdirSync(folder, { recursive: true }).filter((path) => path.endsWith('.json'))
    .map((path) => [`http://localhost:1234/${path}`, JSON.parse(readFileSync(join(folder, path), 'utf8'))]));
}

test('the official suite', needsData, async (context) => {
  const checker = await Checker.create(context);
  await checker.db.query('CREATE TEMP TABLE remotes AS SELECT $1::jsonb', [readRemotes()]);
  for (const [folder, dialect] of Object.entries(SUITE_DIALECTS)) {
    for (const { schema, tests } of readSuite(folder)) {
      // jsonb cannot hold \u0000.
      if (JSON.stringify([schema, tests]).includes('\\u0000')) continue;
      const { rows: [{ text }] } = await checker.db.query(
        'SELECT jsonschema_compile($1::jsonb, $2, resources => (TABLE remotes))::text AS text', [JSON.stringify(schema), dialect]);
      await checker.check(text, tests.map(({ data }) => JSON.stringify(data)));
    }
  }
  checker.finish();
});

test('the corpus', needsData, async (context) => {
  const checker = await Checker.create(context);
  for (const { schema, documents } of readCorpus()) {
    await checker.check(await compile(checker.db, { schema: JSON.parse(schema) }), documents.slice(0, 20));
  }
  checker.finish();
});

test('generated schemas of every dialect', async (context) => {
  const checker = await Checker.create(context);
  await runRounds(context, 400, async (random) => {
    const values = new Values(random, true);
    const source = generateAnySchema(values);
    const schema = await allowing(REFUSALS, compile(checker.db, source));
    if (schema !== null) await checker.check(schema, generateInstances(values, source.schema, 25).map(print));
  });
  checker.finish();
});
