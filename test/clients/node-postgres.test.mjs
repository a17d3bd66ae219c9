// The extension through node-postgres.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import test from 'node:test';
import { connect } from '../lib/pgtest.mjs';

const ORDER = JSON.parse(readFileSync(new URL('order.json', import.meta.url), 'utf8'));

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
  await db.query("CREATE TABLE orders (doc jsonb CHECK (jsonb_assert_schema('order', doc)))");

  for (const schema of ['order', ORDER]) {
    assert.equal(await matches(schema, { id: 1 }), true);
    assert.equal(await matches(schema, {}), false);
  }
  assert.deepEqual(await value('SELECT jsonschema_get($1)::jsonb', 'order'), ORDER);

  assert.equal(await isOrder({ id: 1 }), true);
  await register(false);
  assert.equal(await isOrder({ id: 1 }), false);
  assert.equal(await matches('order', { id: 1 }), false);

  await assert.rejects(
    value('INSERT INTO orders VALUES ($1) RETURNING 1', { id: 1, items: [{ price: -1 }] }),
    (error) => error.code === '23514' && error.detail.split(': ')[0] === '/items/0/price',
  );
});
