// Fuzzing, through SQL, the functions that put a schema to other uses: diffs, exports, audits and views.

import { damageBytes, damageValue } from './damage.mjs';
import { LIMITS, REFUSALS, RUN_ERRORS, allowing } from './database.mjs';
import { TAGS, drawCompiled, drawSchema, expectNone, fuzz } from './fuzzing.mjs';
import { changeKeyword } from './pairs.mjs';
import { print } from './values.mjs';

const MOMENTS = ['2024-02-29', '0000-01-01', '9999-12-31T23:59:60-23:59', '0000-01-01t00:00:00.123456789+23:59',
  '1998-12-31T23:59:60z', '2023-02-29T00:00:00Z'];
const PLACES = ['', '', '/*', '/a/*', '/*/*', '/0/*', '/a~1/*', '/a', 'a', '/~'];

const damageText = (random, text) => damageBytes(random, Buffer.from(text)).toString().replaceAll('\0', '');

fuzz('diffs, exports, parts of bundles and timestamps', 80, async (db, values, source, instances) => {
  const { random } = values;
  const changed = { ...source, schema: changeKeyword(random, source.schema) };
  const [schema, other] = [await drawCompiled(db, values, source), await drawCompiled(db, values, changed) ?? 'true'];

  await expectNone(db, [], `
    SELECT d FROM unnest($1::text[]) t, to_jsonb(t) d
    WHERE CASE WHEN jsonb_matches_schema(jsonschema_compile(jsonb '{"format": "date-time"}', assert_formats => true), d)
               THEN jsonschema_timestamptz(d) IS NULL END
       OR CASE WHEN jsonb_matches_schema(jsonschema_compile(jsonb '{"format": "date"}', assert_formats => true), d)
               THEN jsonschema_date(d) IS NULL END`, [MOMENTS.flatMap((text) => [text, damageText(random, text)])]);
  for (const name of ['jsonschema_timestamptz', 'jsonschema_date']) {
    const value = random.chance(0.7) ? damageText(random, random.pick(MOMENTS)) : values.any();
    await allowing(['22007', ...REFUSALS], db.query(`SELECT ${name}($1)`, [print(value)]));
  }
  if (schema === null) return false;

  await expectNone(db, RUN_ERRORS, `
    SELECT d.* FROM (SELECT $1::jsonschema, $2::jsonschema) given (s, t), jsonschema_diff(s, t, $3) d
    WHERE message IS NULL OR (breaks IS NULL) <> (example IS NULL)
      OR jsonb_matches_schema(s, example) <> (breaks = 'backward') OR jsonb_matches_schema(t, example) <> (breaks = 'forward')`,
  [schema, other, random.chance(0.3)]);
  await expectNone(db, LIMITS, 'SELECT e FROM jsonschema_export($1) e WHERE NOT jsonschema_is_valid(e)', [schema]);

  // A part gives the verdicts that it gives within the whole.
  const bundle = print(random.chance(0.5) ? source.schema : drawSchema(values, source));
  const pointer = random.pick(['/definitions/1', '/definitions/2', '/properties/a', '/items', '/anyOf/0', '/allOf/0']);
  await db.query('DELETE FROM jsonschema_registry');
  if (await allowing(REFUSALS, db.query("SELECT jsonschema_register('b', $1::jsonb, keywords => $2)", [bundle, source.keywords]))) {
    await expectNone(db, REFUSALS, `
      SELECT d FROM jsonb_array_elements($1) d WHERE jsonb_matches_schema($2::text::jsonschema, d) <> jsonb_matches_schema(
        jsonschema_compile($2::text::jsonb, keywords => $4, resources => jsonb_build_object('b', $3::jsonb)), d)`,
    [instances, print({ $ref: `b#${pointer}` }), bundle, source.keywords]);
  }
  return true;
});

fuzz('a column\'s schema, its audits, its views and pruning', 40, async (db, values, source, instances) => {
  const { random } = values;
  const schema = await drawCompiled(db, values, source);
  if (schema === null) return false;
  const map = Object.fromEntries(random.some(TAGS, 0, 4).map((tag) => [tag, random.pick([true, source.schema, drawSchema(values, source)])]));

  await db.query(`
    DROP SCHEMA IF EXISTS fuzzed CASCADE; CREATE SCHEMA fuzzed; SET search_path = fuzzed, public;
    CREATE TABLE t (id serial PRIMARY KEY, kind text, doc ${random.pick(['jsonb', 'jsonb', 'json'])})`);
  await db.query('INSERT INTO t (kind, doc) SELECT ($2::text[])[n % 4], d FROM jsonb_array_elements($1) WITH ORDINALITY AS r (d, n)',
    [instances, TAGS]);
  const enforceBy = (schemas) => allowing(REFUSALS,
    db.query("SELECT jsonschema_enforce_by('t', 'doc', 'kind', $1, $2, false)", [print(schemas), schema]));
  if (random.chance(0.5)) {
    await enforceBy({});
    await enforceBy(random.chance(0.2) ? damageValue(values, map) : map);
  } else {
    await db.query("SELECT jsonschema_enforce('t', 'doc', $1, false)", [schema]);
  }
  await db.query('SELECT jsonschema_prune()');

  await expectNone(db, RUN_ERRORS, `
    SELECT id FROM t WHERE jsonb_matches_schema(jsonschema_of('t', 'doc', kind), doc::jsonb)
      = (id IN (SELECT (row_key ->> 'id')::int FROM jsonschema_audit('t', 'doc')))`);
  await expectNone(db, RUN_ERRORS, "SELECT * FROM jsonschema_audit_summary('t', 'doc') WHERE row_count NOT BETWEEN 1 AND 99");

  const written = await allowing([...RUN_ERRORS, '22023'], db.query(
    "SELECT jsonschema_view_sql('v', 't', 'doc', $1, $2) AS text", [random.pick([null, schema]), random.pick(PLACES)]));
  if (written !== null) {
    await db.query(written.rows[0].text);
    await expectNone(db, RUN_ERRORS, 'SELECT FROM v WHERE v::text IS NULL');
  }
  return true;
});
