// What the property tests ask of the database.

import assert from 'node:assert/strict';
import { connect } from '../lib/pgtest.mjs';
import { print } from './values.mjs';

// The optimised program's verdict, and the literal one's.
export const OPTIMIZED = 'jsonb_matches_schema(schema, instance)';
export const LITERAL = "(jsonb_schema_output(schema, instance, 'basic') -> 'valid')::boolean";

export const LIMITS = ['54000', '54001'];
// 22003 is jsonb's own, for a number that numeric cannot hold.
export const REFUSALS = ['22P02', '22003', '22P05', '0A000', '22023', '42704', ...LIMITS];
// A pattern that comes from $data is first seen when it is run.
export const RUN_ERRORS = [...LIMITS, '0A000'];

// Resolves to null if the work fails with one of the SQLSTATEs.
export async function allowing(sqlstates, work) {
  try {
    return await work;
  } catch (error) {
    if (sqlstates.includes(error.code)) return null;
    throw new Error(`${error.code} ${error.message}`, { cause: error });
  }
}

// Like allowing(), for a check that is made many times. One that always ended in an allowed error
// has checked nothing, and finish() fails for it.
export class Attempts {
  hasAnswered = new Map();

  async allowing(name, sqlstates, work) {
    const result = await allowing(sqlstates, work);
    this.hasAnswered.set(name, this.hasAnswered.get(name) || result !== null);
    return result;
  }

  finish() {
    assert.ok(this.hasAnswered.size > 0, 'nothing was checked');
    assert.deepEqual([...this.hasAnswered.keys()].filter((name) => !this.hasAnswered.get(name)), [], 'these always raised an error');
    this.hasAnswered.clear();
  }
}

// A connection that is closed when the test ends.
export async function connectFor(context) {
  const db = await connect();
  // A crash fails the query in hand, whose error says which round it was.
  db.on('error', () => {});
  context.after(() => db.end());
  await db.query("SET statement_timeout = '60s'; SET jit = off");
  return db;
}

// The text of a jsonschema value.
export async function compile(db, source, assertsFormats = source.assertsFormats) {
  const { rows } = await db.query(
    'SELECT jsonschema_compile($1::jsonb, dialect => $4, assert_formats => $2, keywords => $3)::text AS text',
    [print(source.schema), assertsFormats, source.keywords ?? [], source.dialect],
  );
  return rows[0].text;
}

// The value of an expression of "schema" and "instance", for each instance.
export async function evaluate(db, expression, schema, instances) {
  const { rows } = await db.query(
    `SELECT ${expression} AS result
     FROM (SELECT $1::jsonschema) AS given (schema), jsonb_array_elements($2) AS instances (instance)`,
    [schema, print(instances)],
  );
  return rows.map((row) => row.result);
}
