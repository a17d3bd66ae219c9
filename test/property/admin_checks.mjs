// What must hold in a database, live or restored, given the ledger that
// admin_actions.mjs keeps in it.

import assert from 'node:assert/strict';

const EXPECTED_GUARDS = `
  SELECT t.oid, t.name AS table, t.column, g.name, g.by_tag, g.schemas
  FROM (SELECT DISTINCT ON (number, by_tag) * FROM ledger_guards ORDER BY number, by_tag, entry DESC) g
    JOIN tables t USING (number)
  WHERE g.name IS NOT NULL`;

// This takes no lock on the tables, so it can run at any moment.
export async function checkGuardsRemain(db) {
  const { rows } = await db.query(`SELECT * FROM (${EXPECTED_GUARDS}) g
    WHERE NOT EXISTS (SELECT FROM pg_constraint WHERE conrelid = g.oid AND conname = g.name)`);
  assert.ok(rows.length === 0, `${rows[0]?.table} has lost its constraint ${rows[0]?.name}`);
}

async function count(db, query, values) {
  return Number((await db.query(`SELECT count(*) ${query}`, values)).rows[0].count);
}

async function checkRowsRemain(db) {
  for (const table of (await db.query('TABLE tables')).rows) {
    assert.equal(
      await count(db, `FROM ONLY ${table.name}`),
      await count(db, 'FROM ledger_rows WHERE number = $1', [table.number]),
      `${table.name} has not the rows that were inserted`,
    );
  }
}

// By the schema that was asked for. Copies have no entry, so also by each constraint's own expression.
async function checkValidatedRows(db) {
  const validated = `(SELECT DISTINCT relation::oid, constraint_name FROM jsonschema_constraints WHERE validated) v`;
  const asked = await db.query(
    `SELECT g.* FROM (${EXPECTED_GUARDS}) g JOIN ${validated} ON relation = g.oid AND constraint_name = g.name`);
  const stored = await db.query(
    `SELECT relation::regclass AS table, conname AS name, pg_get_expr(conbin, conrelid) AS expression
     FROM ${validated} JOIN pg_constraint ON conrelid = relation AND conname = constraint_name
       JOIN tables ON tables.oid = relation`);
  const complaint = (guard) => `${guard.table} has rows that fail ${guard.name}, which is called validated`;

  for (const guard of asked.rows) {
    const schema = guard.by_tag ? '$1::jsonb -> kind' : '$1::jsonb';
    const invalid = `FROM ${guard.table} WHERE NOT jsonb_matches_schema(${schema}, ${guard.column})`;
    assert.equal(await count(db, invalid, [guard.schemas]), 0, complaint(guard));
  }
  for (const guard of stored.rows) {
    const invalid = await count(db, `FROM ${guard.table} WHERE NOT ${guard.expression}`)
      .catch((error) => assert.fail(`${complaint(guard)}: ${error.message}`));
    assert.equal(invalid, 0, complaint(guard));
  }
}

export async function checkDatabase(db) {
  await checkGuardsRemain(db);
  await checkRowsRemain(db);
  await checkValidatedRows(db);
}
