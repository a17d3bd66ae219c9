// Holds a generated view to the documents beneath it.

import assert from 'node:assert/strict';
import test from 'node:test';
import { dump, inNewDatabase, restore } from './admin_sessions.mjs';
import { REFUSALS, RUN_ERRORS, allowing, compile, connectFor } from './database.mjs';
import { generateAnySchema } from './dialects.mjs';
import { generateInstances } from './instances.mjs';
import { runRounds } from './rounds.mjs';
import { SHORT_KEYS, Values, print } from './values.mjs';

const TYPED = [
  { type: 'string', format: 'uuid' }, { type: 'string', format: 'date' },
  { type: ['string', 'null'], format: 'date-time' }, { type: 'string' }, { type: ['boolean', 'null'] },
  { type: 'number' }, { enum: [1, 2, null] }, { type: 'integer', minimum: -5, maximum: 2 ** 31 - 1 },
  { type: 'integer', minimum: 0, maximum: 2 ** 31 },
];

// Unlike most generated schemas, these have fields with types.
function generateRecord(random, depth) {
  const field = () => (depth > 0 && random.chance(0.3) ? generateRecord(random, depth - 1) : random.pick(TYPED));
  const record = () => ({
    ...(random.chance(0.8) ? { type: 'object' } : {}),
    ...(random.chance(0.5) ? { additionalProperties: false } : {}),
    properties: Object.fromEntries(random.some([...SHORT_KEYS, '0', 'A', "'"], 1, 4).map((key) => [key, field()])),
  });
  return random.choose([
    [3, record],
    [2, () => ({ [random.pick(['anyOf', 'oneOf', 'allOf'])]: [record(), record()] })],
    [1, () => ({ if: record(), then: record(), else: record() })],
    [1, () => ({ type: 'array', items: field() })],
  ]);
}

// What a column's value must satisfy, given the document's value there.
function agreement(column, type, value) {
  if (type === 'jsonb') return `${column} IS NOT DISTINCT FROM ${value}`;
  const isSame = { uuid: `${column}::text = lower(${value} #>> '{}')`, date: 'true', 'timestamp with time zone': 'true' }[type];
  return `CASE WHEN ${column} IS NULL THEN coalesce(${value}, 'null') = 'null'
          ELSE ${isSame ?? `to_jsonb(${column}) = ${value}`} END`;
}

async function checkView(db, schema, rowsAt, counts) {
  const write = async () => (await db.query(
    "SELECT jsonschema_view_sql('v', 'docs', 'doc', $1, $2) AS text", [schema, rowsAt])).rows[0].text;
  await db.query('DROP VIEW IF EXISTS v');
  const text = await write();
  await db.query(text);
  assert.equal(await write(), text);

  const { rows: columns } = await db.query(
    "SELECT quote_ident(attname) AS name, atttypid::regtype::text AS type FROM pg_attribute WHERE attrelid = 'v'::regclass ORDER BY attnum");
  const lines = text.split('\n').slice(2);
  for (const [i, { name, type }] of columns.entries()) {
    const base = /t\.doc\b|r1\.value/.exec(lines[i])?.[0];
    if (base === undefined) continue;
    const keys = [...lines[i].matchAll(/\.->>?\) (E?'(?:[^']|'')*')/g)].map((match) => ` -> ${match[1]}`);
    const each = columns[2].name === 'doc_key' ? 'doc_key' : '(doc_position::int - 1)';
    const value = `(v.copy${base === 't.doc' ? '' : ` -> ${each}`}${keys.join('')})`;
    const wrong = await db.query(`SELECT copy::text FROM v WHERE (${agreement(`v.${name}`, type, value)}) IS NOT TRUE`);
    assert.deepEqual(wrong.rows, [], `column ${name} of ${text}`);
    if (type !== 'jsonb') counts.typed += (await db.query(`SELECT FROM v WHERE ${name} IS NOT NULL`)).rowCount;
  }
  if (rowsAt !== '') return;
  const ids = async (from) => (await db.query(`SELECT id FROM ${from} ORDER BY id`)).rows;
  assert.deepEqual(await ids('v'), await ids(`docs WHERE jsonb_matches_schema(${db.escapeLiteral(schema)}, doc)`));
}

test('a view shows each value of each matching row', async (context) => {
  const db = await connectFor(context);
  const counts = { typed: 0 };

  await db.query('SET client_min_messages = error; CREATE TEMP TABLE docs (id serial, doc jsonb, copy jsonb)');
  await runRounds(context, 150, async (random) => {
    const values = new Values(random);
    const source = random.chance(0.5) ? generateAnySchema(values) : { schema: generateRecord(random, 2), assertsFormats: true };
    const schema = await allowing(REFUSALS, compile(db, source));
    if (schema === null) return;

    await db.query('DELETE FROM docs');
    await db.query('INSERT INTO docs (doc, copy) SELECT d, d FROM jsonb_array_elements($1) d',
      [print(generateInstances(values, source.schema, 20))]);
    await allowing([...REFUSALS, '55000'],
      db.query('INSERT INTO docs (doc, copy) SELECT d, d FROM jsonschema_examples($1, 10) d', [schema]));
    await allowing(RUN_ERRORS, checkView(db, schema, '', counts));
    // 22023: the documents are never arrays or objects.
    await allowing([...RUN_ERRORS, '22023'], checkView(db, schema, '/*', counts));
  });

  context.diagnostic(`${counts.typed} values were in typed columns`);
  assert.ok(counts.typed > 0, 'some columns have types');
});

test('views with filters restore from a dump, with no registry', async (context) => {
  const server = await connectFor(context);
  const script = await inNewDatabase(server, 'regress_views', async (db) => {
    await db.query(`CREATE EXTENSION jsonschema;
      SELECT jsonschema_register('small', '{"properties": {"n": {"enum": [1, 2]}}}')`);
    await db.query(`CREATE TABLE t (kind text, doc jsonb);
      INSERT INTO t VALUES ('a', '{"n": 1}'), ('a', '{"n": "x"}'), ('b', '{"n": 2}');
      SELECT jsonschema_enforce_by('t', 'doc', 'kind', '{"a": "small"}', validate => false)`);
    const { rows: [{ text }] } = await db.query(
      "SELECT jsonschema_view_sql('by_map', 't', 'doc') || jsonschema_view_sql('by_name', 't', 'doc', 'small') AS text");
    await db.query(`${text} SELECT jsonschema_drop('small')`);
    return (await dump('regress_views')).output;
  });
  await inNewDatabase(server, 'regress_views', async (db) => {
    const { ok, errors } = await restore('regress_views', script);
    assert.ok(ok, errors);
    const { rows } = await db.query('SELECT (SELECT sum(n) FROM by_map)::int AS map, (SELECT sum(n) FROM by_name)::int AS name');
    assert.deepEqual(rows, [{ map: 1, name: 3 }]);
  });
});
