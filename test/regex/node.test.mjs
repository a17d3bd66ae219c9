// Holds patterns to the verdicts of Node's RegExp, on every engine.
// SEED and ROUNDS in the environment give other and longer runs.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import test, { after } from 'node:test';
import { runInContext, createContext } from 'node:vm';
import { ROOT, connect, needsData, readCorpus, seededRandom } from '../lib/pgtest.mjs';
import { Generator } from './generate.mjs';

const SEED = Number(process.env.SEED ?? 1);
const ROUNDS = Number(process.env.ROUNDS ?? 400);

// A pattern is compiled to machine code at its hundredth match.
const SUBJECTS = 70;

const db = await connect();
after(() => db.end());

// The verdicts on the subjects, or the error's SQLSTATE.
async function ask(schema, subjects, keywords = 'ajv') {
  const text = `SELECT array_agg(jsonb_matches_schema(
      (SELECT jsonschema_compile($1, assert_formats => true, keywords => $3)), subject) ORDER BY n)
    FROM jsonb_array_elements($2) WITH ORDINALITY AS t (subject, n)`;
  const values = [JSON.stringify(schema), JSON.stringify(subjects), [keywords]];
  try {
    return (await db.query({ name: 'ask', text, values })).rows[0].array_agg;
  } catch (error) {
    if (!['22023', '0A000', '54000'].includes(error.code)) throw error;
    return error.code;
  }
}

function match(pattern, flags, subjects) {
  return ask(flags ? { regexp: { pattern, flags } } : { pattern }, subjects);
}

function compile(pattern, flags) {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return null;
  }
}

// V8 also starts between the halves of a surrogate pair, so choose the starts.
function expect(pattern, flags, subjects) {
  const regexp = new RegExp(pattern, flags.includes('y') ? flags : `${flags}y`);
  return subjects.map((subject) => {
    for (let at = 0; at <= subject.length; at += subject.codePointAt(at) > 0xffff ? 2 : 1) {
      regexp.lastIndex = at;
      if (regexp.test(subject)) return true;
      if (flags.includes('y')) break;
    }
    return false;
  });
}

// Null if Node itself backtracks for too long.
const timed = createContext();
function expectSoon(...args) {
  timed.run = () => expect(...args);
  try {
    return runInContext('run()', timed, { timeout: 100 });
  } catch (error) {
    if (error.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return null;
    throw error;
  }
}

function assertVerdicts(found, expected, subjects, label) {
  assert.ok(Array.isArray(found), `${label} raised ${found}`);
  const wrong = found.findIndex((verdict, i) => verdict !== expected[i % subjects.length]);
  assert.equal(wrong, -1, `${label} on ${JSON.stringify(subjects[wrong % subjects.length])}`);
}

// The pattern, and spellings of it that only PCRE2 can run, and only with callouts.
function spellings(pattern) {
  return [pattern, `(?:${pattern})(?=[^]|$)`, `(?:${pattern})(?<=^[^]*)`];
}

// Returns false if the pattern is refused, or is too hard, in one of the allowed ways.
async function compare(pattern, flags, subjects, expected, allowed = []) {
  for (const spelling of spellings(pattern)) {
    const found = await match(spelling, flags, [...subjects, ...subjects, ...subjects]);
    if (allowed.includes(found)) return false;
    assertVerdicts(found, expected, subjects, `/${spelling}/${flags}`);
  }
  return true;
}

function testGenerated(name, chances, { flagChoices = [''], allowed = [], share = 1 } = {}) {
  test(name, async () => {
    const generator = new Generator(seededRandom(SEED));
    const rounds = ROUNDS * share;
    let compared = 0;
    for (let round = 0; round < rounds; round++) {
      const pattern = generator.pattern(chances);
      const flags = generator.pick(flagChoices);
      const subjects = Array.from({ length: SUBJECTS }, () => generator.subject());
      const expected = expectSoon(pattern, `${flags}u`, subjects);
      if (expected) compared += await compare(pattern, flags, subjects, expected, allowed);
    }
    assert.ok(compared > 0.85 * rounds, `only ${compared} of ${rounds} could be run`);
  });
}

testGenerated('rows of sets', { group: 0, large: 0.1 });
testGenerated('regular patterns', {});
testGenerated('lookarounds', { lookaround: 0.25 });
testGenerated('properties', { property: 0.3, lookaround: 0.05 });
testGenerated('backreferences', { group: 0.4, reference: 0.25, lookaround: 0.1 },
  { allowed: ['0A000', '54000'] });
testGenerated('large counts', { large: 0.2, lookaround: 0.05, reference: 0.03 },
  { allowed: ['0A000', '54000'], share: 0.5 });
testGenerated('flags', { lookaround: 0.1, reference: 0.05, property: 0.1 },
  { flagChoices: ['i', 'i', 'm', 's', 'y', 'ims', 'my'], allowed: ['0A000'], share: 0.5 });

// The first alternative matches nothing, and is too much for the automaton and for PCRE2.
const forSweep = (pattern) => `^(?:|){30000}[]|${pattern}`;

test('the sweep', async () => {
  const generator = new Generator(seededRandom(SEED));
  let compared = 0;
  for (let round = 0; round < ROUNDS / 2; round++) {
    const pattern = generator.pattern({ group: 0.4, large: 0.1, property: 0.05 });
    const flags = generator.pick(['', '', 'i', 'ms', 'y']);
    const long = () => generator.subject().repeat(generator.below(90)) + generator.subject();
    const subjects = Array.from({ length: 16 }, (_, i) => (i % 4 ? generator.subject() : long()));
    const expected = expectSoon(pattern, `${flags}u`, subjects);
    if (!expected) continue;
    const found = await match(forSweep(pattern), flags, subjects);
    assertVerdicts(found, expected, subjects, `/${pattern}/${flags}`);
    compared++;
  }
  assert.ok(compared > ROUNDS / 4, `only ${compared} could be run`);
});

// The first alternative matches nothing, and fits in PCRE2 only in the compact form.
const forCompactForm = (pattern) => `^[]${'\\s'.repeat(1500)}(?=a)|${pattern}`;

test('the compact form', async () => {
  const generator = new Generator(seededRandom(SEED));
  let compared = 0;
  for (let round = 0; round < ROUNDS / 2; round++) {
    const pattern = generator.pattern({ group: 0.4, reference: 0.2, lookaround: 0.15, property: 0.05 });
    const flags = generator.pick(['', 'i']);
    const subjects = Array.from({ length: SUBJECTS }, () => generator.subject());
    const expected = expectSoon(pattern, `${flags}u`, subjects);
    const found = expected && await match(forCompactForm(pattern), flags, [...subjects, ...subjects]);
    if (!found || found === '0A000') continue;
    assertVerdicts(found, expected, subjects, `/${pattern}/${flags}`);
    compared++;
  }
  assert.ok(compared > 0.4 * ROUNDS, `only ${compared} could be run`);
});

test('inline flags under lenient are those of RegExp', async () => {
  const generator = new Generator(seededRandom(SEED));
  let compared = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const body = generator.pattern({ lookaround: 0.1, property: 0.05 });
    const flags = generator.pick(['', 'i', 'm', 's', 'ims']);
    const subjects = Array.from({ length: 20 }, () => generator.subject());
    const expected = expectSoon(body, `${flags}u`, subjects);
    if (!expected) continue;
    const pattern = (flags && `(?${flags})`) + body.replaceAll('(?<g', '(?P<g');
    assertVerdicts(await ask({ pattern }, subjects, 'lenient'), expected, subjects, pattern);
    compared++;
  }
  assert.ok(compared > ROUNDS / 2, `only ${compared} could be run`);
});

test('the cases of every letter', { skip: process.versions.unicode !== '17.0' }, async () => {
  const letters = Array.from({ length: 0x20000 }, (_, code) => String.fromCodePoint(code))
    .filter((character) => /\p{Changes_When_Casemapped}/u.test(character));
  const generator = new Generator(seededRandom(SEED));
  for (let round = 0; round < 8; round++) {
    const pattern = `^[${letters.filter(() => generator.below(4) === 0).join('')}]`;
    const expected = expect(pattern, 'iu', letters);
    for (const spelling of [pattern, `${pattern}(?!.)`]) {
      assertVerdicts(await match(spelling, 'i', letters), expected, letters, `round ${round}`);
    }
  }
});

test('the strict grammar is that of the u flag', async () => {
  const generator = new Generator(seededRandom(SEED));
  const texts = Array.from({ length: 50 * ROUNDS }, () => generator.scrap());
  const expected = texts.map((text) => compile(text, 'u') !== null);
  assertVerdicts(await ask({ format: 'regex' }, texts), expected, texts, 'format');
});

test('what the u flag refuses is read by Annex B', async () => {
  const generator = new Generator(seededRandom(SEED));
  for (let round = 0; round < 4 * ROUNDS; round++) {
    const pattern = generator.scrap();
    if (/\\[pu]\{/.test(pattern)) continue; // these keep the u flag's meaning
    const characters = [...pattern, '\u0001', '\u0002', '\b', '\n', '!', 'A'];
    const subjects = [pattern, pattern.replaceAll('\\', ''),
      ...Array.from({ length: 30 }, () => generator.several(4, () => generator.pick(characters)))];
    const found = await match(pattern, '', subjects);
    if (compile(pattern, '')) {
      assertVerdicts(found, expect(pattern, '', subjects), subjects, `/${pattern}/`);
    } else {
      assert.equal(found, '22023', `/${pattern}/`);
    }
  }
});

// Unicode has not changed the properties of these since version 14, that of PCRE2 10.42.
const SETTLED = [...'aZ5 _$+(é×Ωжשبकกᄀあア漢\u00a0\u2028\ue000\uffff𐐀🐲'];

test('every name of a property', async () => {
  const source = readFileSync(`${ROOT}/src/regex/properties.c`, 'utf8');
  const names = [...source.matchAll(/^\t"(.*) ";?$/gm)].flatMap(([, line]) => line.split(/[ /]/));
  const patterns = names.flatMap((name) => [name, name.toLowerCase()])
    .flatMap((name) => ['', 'gc=', 'Script=', 'scx='].map((key) => `\\p{${key}${name}}`));
  const legal = patterns.map((pattern) => compile(pattern, 'u') !== null);
  const found = await ask({ format: 'regex' }, patterns);
  assert.ok(names.length > 500);

  // An older Node lacks the newest scripts.
  const known = (pattern) => process.versions.unicode >= '17' || !/Script=|scx=/.test(pattern);
  assert.deepEqual(patterns.filter((pattern, i) => found[i] !== legal[i] && known(pattern)), []);

  let refused = 0;
  for (const pattern of patterns.filter((_, i) => legal[i])) {
    const verdicts = await match(pattern, '', SETTLED);
    if (verdicts === '0A000') refused++;
    else assertVerdicts(verdicts, expect(pattern, 'u', SETTLED), SETTLED, pattern);
  }
  assert.ok(refused < 70, `${refused} were refused`);
});

// Calls back with every key and value of a JSON document.
function visit(value, callback) {
  if (value === null || typeof value !== 'object') return;
  for (const [key, member] of Object.entries(value)) {
    callback(key, member);
    visit(member, callback);
  }
}

function findPatterns(schema) {
  const patterns = new Set();
  visit(JSON.parse(schema), (key, value) => {
    if (key === 'pattern' && typeof value === 'string') patterns.add(value);
    if (key === 'patternProperties') Object.keys(value).forEach((name) => patterns.add(name));
  });
  return patterns;
}

// Longer strings would keep Node backtracking for too long.
function findShortStrings(documents) {
  const strings = new Set(['']);
  visit(documents.map((text) => JSON.parse(text)), (key, value) => {
    for (const text of [key, value]) {
      if (typeof text === 'string' && text.length <= 20) strings.add(text);
    }
  });
  return [...strings];
}

test('every pattern in the corpus', needsData, async () => {
  const generator = new Generator(seededRandom(SEED));
  const mutate = (text) => {
    const characters = [...text];
    characters.splice(generator.below(text.length + 1), generator.below(2), generator.subject());
    return characters.join('').slice(0, 20).toWellFormed();
  };
  let compared = 0;
  for (const { schema, documents } of readCorpus()) {
    const strings = findShortStrings(documents);
    for (const pattern of findPatterns(schema)) {
      const flags = compile(pattern, 'u') ? 'u' : '';
      const verdicts = expect(pattern, flags, strings);
      const matching = strings.filter((_, i) => verdicts[i]).slice(0, SUBJECTS);
      const subjects = [...matching, ...matching.map(mutate),
        ...Array.from({ length: SUBJECTS }, () => generator.pick(strings))]
        .filter((subject) => flags || !/[\ud800-\udfff]/.test(subject));
      compared += await compare(pattern, '', subjects, expect(pattern, flags, subjects));
    }
  }
  assert.ok(compared > 0, 'the corpus has patterns');
});
