// Schemas that Zod, TypeBox and Pydantic write accept what those libraries put out.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { Type } from '@sinclair/typebox';
import { Value } from '@sinclair/typebox/value';
import { z } from 'zod';
import { ROOT, connect } from '../lib/pgtest.mjs';

const db = await connect();
after(() => db.end());

async function errors(name, schema, document, dialect = null) {
  await db.query('SELECT jsonschema_load($1, dialect => $2, assert_formats => true)', [{ [name]: schema }, dialect]);
  const { rows } = await db.query('SELECT error FROM jsonb_schema_errors(jsonschema_get($1), $2)',
    [name, JSON.stringify(document)]);
  return rows.map((row) => row.error);
}

test('Zod', async () => {
  const Category = z.object({ name: z.string(), get children() { return z.array(Category); } });
  const Order = z.object({
    id: z.uuid(),
    email: z.email(),
    site: z.url(),
    at: z.iso.datetime({ offset: true }),
    local: z.iso.datetime({ local: true }),
    day: z.iso.date(),
    wait: z.iso.duration(),
    host: z.ipv6(),
    mood: z.emoji(),
    price: z.number().positive().multipleOf(0.01),
    qty: z.int().default(1),
    note: z.string().nullable(),
    spot: z.tuple([z.number(), z.string()]),
    scores: z.record(z.string(), z.number()),
    payment: z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('card'), last4: z.string().regex(/^\d{4}$/) }), z.object({ kind: z.literal('cash') })]),
    category: Category,
  });
  const order = Order.parse({
    id: '123e4567-e89b-42d3-a456-426614174000', email: 'a@example.com', site: 'https://example.com/?a=1',
    at: '2024-02-29T12:00:00.5+01:00', local: '2024-02-29T12:00', day: '2024-02-29', wait: 'P1DT2H', host: '::1',
    mood: '\u{1F600}', price: 19.99, note: null, spot: [1, 'a'], scores: { a: 0.1 },
    payment: { kind: 'card', last4: '1234' }, category: { name: 'a', children: [{ name: 'b', children: [] }] },
  });
  for (const [target, dialect] of [['draft-2020-12'], ['draft-07'], ['draft-04'], ['openapi-3.0', 'openapi-3.0']]) {
    const schema = z.toJSONSchema(Order, { target });
    assert.deepEqual(await errors(target, schema, order, dialect), [], target);
    assert.equal((await errors(target, schema, { ...order, price: 0 }, dialect)).length, 1, target);
  }
  assert.deepEqual(await errors('wait', z.toJSONSchema(z.iso.duration()), z.iso.duration().parse('PT1.5S')),
    ['"PT1.5S" does not match the format "duration": a duration has no fraction']);
});

test('TypeBox', async () => {
  const Money = Type.Number({ $id: 'Money', minimum: 1 });
  const schemas = {
    object: Type.Object({
      net: Money,
      gross: Money,
      at: Type.String({ format: 'date-time', default: new Date(0).toISOString() }),
      spot: Type.Tuple([Type.Integer(), Type.Null()]),
      state: Type.Union([Type.Literal('open'), Type.Literal('paid')]),
      code: Type.TemplateLiteral('${a|b}-1'),
      scores: Type.Record(Type.Integer(), Type.Boolean()),
    }, { additionalProperties: false }),
    both: Type.Intersect([Type.Object({ a: Type.String() }), Type.Object({ b: Type.Number() })],
      { unevaluatedProperties: false }),
    tree: Type.Recursive((Node) => Type.Object({ children: Type.Array(Node) })),
    module: Type.Module({ A: Type.Object({ b: Type.Ref('B') }), B: Type.Object({ c: Type.String() }) }).Import('A'),
  };
  for (const [name, schema] of Object.entries(schemas)) {
    assert.deepEqual(await errors(name, schema, Value.Create(schema)), [], name);
    assert.notDeepEqual(await errors(name, schema, {}), [], name);
  }
});

test('Pydantic', async () => {
  // Debian's packages are for this Python, which need not be the first on PATH.
  const { schema, aware, naive } = JSON.parse(
    execFileSync('/usr/bin/python3', [join(ROOT, 'test/load/pydantic_models.py')]));
  assert.deepEqual(await errors('visit', schema, aware), []);
  assert.deepEqual(await errors('visit', schema, naive), [
    '"2024-02-29T12:00:00.000005" does not match the format "date-time": it lacks a time zone offset, such as "Z" or "+01:00"',
    '"09:00:00" does not match the format "time": it lacks a time zone offset, such as "Z" or "+01:00"']);
});

test('a near miss is explained, and nothing else is', async () => {
  for (const [format, text, reason] of [
    ['date-time', '2024-02-29', 'it lacks a time and its offset'],
    ['date-time', '2024-02-29 12:00:00+01', 'it lacks a "T" before the time and minutes in its offset'],
    ['date-time', '2024-02-29T12:00-0100', 'it lacks seconds and a colon in its offset'],
    ['date-time', '2023-02-29T12:00:00'],
    ['time', 'noon'],
    ['duration', '-P1D', 'a duration has no sign'],
    ['duration', 'P1W1D', 'weeks cannot be mixed with other units'],
    ['duration', 'PT1H5S', 'it lacks a unit between two others, which must be there even if 0'],
    ['duration', 'P1D2Y'],
    ['duration', 'PT'],
    ['duration', ''],
    ['uri', 'example.com/a', 'it lacks a scheme, such as "https:"'],
  ]) {
    assert.deepEqual(await errors(format, { format }, text),
      [`"${text}" does not match the format "${format}"${reason ? `: ${reason}` : ''}`]);
  }
});
