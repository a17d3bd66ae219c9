// The extension through node-postgres.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import test from 'node:test';
import { connect } from '../lib/pgtest.mjs';

const read = (file) => readFileSync(new URL(file, import.meta.url), 'utf8');
const ORDER = JSON.parse(read('order.json'));

test('node-postgres', async (context) => {
  const db = await connect();
  context.after(() => db.end());

  // A statement with a name is prepared once for the connection.
  async function value(text, ...values) {
    const { rows } = await db.query({ name: text.slice(0, 60), text, values, rowMode: 'array' });
    return rows[0][0];
  }
  const register = (schema) => value('SELECT jsonschema_register($1, $2)', 'order', schema);
  const matches = (schema, doc) => value('SELECT jsonb_matches_schema($1, $2)', schema, doc);
  const isOrder = (doc) => value("SELECT jsonb_matches_schema('order', $1)", doc);

  assert.equal(await register(ORDER), 1);
  await db.query(read('orders.sql'));

  for (const schema of ['order', ORDER]) {
    assert.equal(await matches(schema, { id: 1 }), true);
    assert.equal(await matches(schema, {}), false);
  }
  assert.deepEqual(await value('SELECT jsonschema_get($1)::jsonb', 'order'), ORDER);

  assert.equal(await isOrder({ id: 1 }), true);
  await register(false);
  assert.equal(await isOrder({ id: 1 }), false);
  assert.equal(await matches('order', { id: 1 }), false);

  const refused = { items: [{ price: -1 }] };
  const error = await value('INSERT INTO orders VALUES ($1) RETURNING 1', refused).catch((caught) => caught);
  assert.equal(error.code, '23514');
  assert.equal(error.constraint, 'orders_doc_jsonschema');
  assert.deepEqual(error.detail.split('\n').map((line) => line.split(': ')[0]), ['(root)', '/items/0/price']);

  const { rows } = await db.query('SELECT * FROM order_errors($1)', [refused]);
  assert.deepEqual(rows, [
    { path: '/id', message: 'required property "id" is missing' },
    { path: '/items/0/price', message: '-1 is less than the minimum of 0' },
  ]);
});
