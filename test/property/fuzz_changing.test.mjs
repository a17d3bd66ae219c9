// Fuzzing, through SQL, the functions that load, compare, enforce and repair. Whatever the input,
// the server stays up, an error has a documented SQLSTATE, and each function keeps its promise.

import assert from 'node:assert/strict';
import { damageBytes, damageValue } from './damage.mjs';
import { LIMITS, REFUSALS, RUN_ERRORS, allowing } from './database.mjs';
import { DIALECTS, TAGS, drawCompiled, drawKeywords, drawSchema, expectNone, fuzz } from './fuzzing.mjs';
import { print } from './values.mjs';

const STEPS = ['coerce', 'defaults', 'fill', 'blanks', 'drop_nulls', 'drop_unknown'];
const PATHS = ['a.json', 'b/a.json', 'b/c.yaml', './d.json', '../e.json', 'é f%.json', 'list', '', 'a@1', 'x#y', 'urn:x'];

fuzz('comparing, examples, reports, repairs and inference', 100, async (db, values, source, instances) => {
  const { random } = values;
  const [schema, other] = [await drawCompiled(db, values, source), await drawCompiled(db, values, source) ?? 'true'];
  if (schema === null) return false;
  const each = 'FROM (SELECT $1::jsonschema) given (s), jsonb_array_elements($2) documents (d)';

  await expectNone(db, RUN_ERRORS, `
    SELECT c.* FROM (SELECT $1::jsonschema, $3::jsonschema) given (s, t), jsonschema_compare(s, t, $4) c
    WHERE compatible AND NOT $4 AND EXISTS (
        SELECT FROM jsonb_array_elements($2) d WHERE jsonb_matches_schema(s, d) AND NOT jsonb_matches_schema(t, d))
      OR NOT jsonb_matches_schema(s, counterexample) OR jsonb_matches_schema(t, counterexample)`,
  [schema, instances, other, random.chance(0.3)]);
  await expectNone(db, RUN_ERRORS, `
    SELECT e FROM jsonschema_examples($1, 4, $2) e WHERE NOT jsonb_matches_schema($1::jsonschema, e::text::jsonb)`,
  [schema, random.integer(-(2 ** 31), 2 ** 31 - 1)]);
  await expectNone(db, RUN_ERRORS, `
    SELECT d ${each} WHERE (jsonb_schema_report(s, d) = '[]') <> jsonb_matches_schema(s, d) OR NOT jsonb_warn_schema(s, d)`,
  [schema, instances]);
  await expectNone(db, RUN_ERRORS, `
    SELECT d, r ${each}, jsonb_repair(s, d, $3) r
    WHERE r::text <> d::text AND (jsonb_matches_schema(s, d) OR NOT jsonb_matches_schema(s, r::text::jsonb))`,
  [schema, instances, random.some(STEPS, 0, 5)]);
  await expectNone(db, [...RUN_ERRORS, '22023'], `
    SELECT d ${each} WHERE jsonb_apply_defaults(s, d, true)::text::jsonb IS NULL`, [schema, instances]);
  await expectNone(db, LIMITS, 'SELECT * FROM jsonschema_lint($1) WHERE message IS NULL', [schema]);
  await expectNone(db, LIMITS, `
    SELECT FROM jsonb_array_elements($1) d HAVING NOT jsonschema_is_valid(jsonschema_infer(d, $2))`,
  [instances, random.pick([0, 0.01, 0.2, 0.49])]);
  return true;
});

function drawFiles(values, source) {
  const { random } = values;
  const paths = random.some(random.chance(0.7) ? PATHS.slice(0, 3) : PATHS, 1, 4);
  const reference = () => ({ $ref: random.pick(['', '', '../', './']) + random.pick(paths) + random.pick(['', '', '#/definitions/1']) });
  const component = (name) => ({ $ref: `#/components/schemas/${name}` });
  const openApi = () => ({
    ...random.pick([{ swagger: '2.0' }, { openapi: '3.0.3' }, { openapi: '3.1.0' }, { openapi: '3.2.0' },
      { asyncapi: '2.6.0' }, { asyncapi: '3.0.0' }]),
    components: {
      schemas: {
        Pet: { oneOf: [component('Cat'), component('Dog')], discriminator: { propertyName: 'a' } },
        Cat: { allOf: [component('Pet'), { properties: { b: { type: 'string', nullable: true }, c: reference() } }] },
        Dog: { type: 'object', properties: { a: { enum: ['Dog'] }, b: component(random.pick(['Pet', 'Dog'])) } },
      },
    },
    definitions: { 1: { items: { $ref: '#/definitions/1' } } },
  });
  const file = () => random.choose([
    [3, () => ({ properties: { a: reference(), b: reference() }, definitions: { 1: { minimum: random.integer(0, 2) } } })],
    [1, () => drawSchema(values, source)],
    [1, openApi],
  ]);
  const files = Object.fromEntries(paths.map((path) => [path, file()]));
  return print(random.chance(0.4) ? damageValue(values, files) : files);
}

fuzz('loading', 150, async (db, values, source, instances) => {
  const { random } = values;
  const options = [random.pick(['', '', 'p/', 'p.']), random.pick(DIALECTS), random.pick([null, true]), drawKeywords(random, source)];
  const load = (files, compatibility) => db.query(
    'SELECT * FROM jsonschema_load($1, $2, $3, $4, $5, $6, $7)', [files, ...options, compatibility, random.chance(0.3)]);
  const files = drawFiles(values, source);

  await db.query('DELETE FROM jsonschema_registry; DELETE FROM jsonschema_retired');
  if (await allowing(REFUSALS, load(files, null)) === null) return false;
  assert.deepEqual((await load(files, 'full')).rows.filter(({ changed }) => changed), [], `loading ${files} again changes nothing`);
  await allowing([...REFUSALS, '55000'], load(drawFiles(values, source),
    random.pick([null, 'backward', 'forward', 'full', 'backward_transitive', 'full_transitive'])));
  await expectNone(db, RUN_ERRORS, `
    SELECT name FROM jsonschema_registry, jsonb_array_elements($1) d
    WHERE jsonb_matches_schema(schema, d) <> jsonb_matches_schema(schema::text::jsonschema, d)
      OR schema::text <> schema::text::jsonschema::text`, [instances]);
  await expectNone(db, [], 'SELECT * FROM jsonschema_dependencies WHERE (uses_version <= latest_version) IS NOT TRUE');
  return true;
});

fuzz('pins, constraints and the repair of a table', 50, async (db, values, source, instances) => {
  const { random } = values;
  const violations = [...REFUSALS, '23514'];
  const schemas = [await drawCompiled(db, values, source), await drawCompiled(db, values, source) ?? 'true'];
  if (schemas[0] === null) return false;

  await db.query(`
    DROP SCHEMA IF EXISTS fuzzed CASCADE; CREATE SCHEMA fuzzed; SET search_path = fuzzed, public;
    CREATE TABLE t (kind text, doc ${random.pick(['jsonb', 'jsonb', 'json'])})`);
  await db.query('INSERT INTO t SELECT ($2::text[])[n % 4], d FROM jsonb_array_elements($1) WITH ORDINALITY AS r (d, n)', [instances, TAGS]);
  await allowing(RUN_ERRORS, db.query("CALL jsonschema_repair('t', 'doc', $1, $2, 3)", [schemas[0], random.some(STEPS, 0, 4)]));
  await allowing(RUN_ERRORS, db.query('DELETE FROM t WHERE NOT jsonb_matches_schema($1::jsonschema, doc::jsonb)', [schemas[0]]));

  for (const schema of schemas) {
    const map = Object.fromEntries(random.some(TAGS, 0, 4).map((tag) => [tag, random.pick([true, source.schema, drawSchema(values, source)])]));
    if (random.chance(0.5)) await db.query('SELECT jsonschema_pin($1)', [schema]);
    if (await allowing(violations, db.query("SELECT jsonschema_enforce('t', 'doc', $1)", [schema])) !== null) {
      await expectNone(db, RUN_ERRORS, 'SELECT * FROM t WHERE NOT jsonb_matches_schema($1::jsonschema, doc::jsonb)', [schema]);
    }
    await allowing(violations, db.query("SELECT jsonschema_enforce_by('t', 'doc', 'kind', $1, $2)",
      [print(random.chance(0.2) ? damageValue(values, map) : map), schema]));
    // Whatever is marked valid must let each row be written again.
    await allowing(RUN_ERRORS, db.query('UPDATE t SET doc = doc'));
    await allowing(violations, db.query('INSERT INTO t VALUES ($1, $2)', [random.pick([null, ...TAGS]), print(values.any())]));
  }
  await db.query('SELECT FROM jsonschema_constraints');
  await expectNone(db, [], 'TABLE jsonschema_registry_reads');

  // Anyone may write a function in the language of pins.
  const { rows: pins } = await db.query(`
    SELECT pg_get_function_arguments(oid) AS parameters, prosrc FROM pg_proc WHERE pronamespace = 'fuzzed'::regnamespace ORDER BY proname`);
  for (const [index, { parameters, prosrc }] of pins.entries()) {
    const body = damageBytes(random, Buffer.from(prosrc)).toString().replaceAll('\0', '');
    await allowing([...REFUSALS, '42P13'], db.query(`
      CREATE FUNCTION f${index}(${parameters}) RETURNS jsonschema IMMUTABLE LANGUAGE jsonschema AS ${db.escapeLiteral(body)};
      SELECT f${index}(${parameters === '' ? '' : "'a'"})`));
  }
  await db.query("SELECT jsonschema_unenforce('t', 'doc')");
  await expectNone(db, [], "SELECT conname FROM pg_constraint WHERE conrelid = 't'::regclass");
  return true;
});
