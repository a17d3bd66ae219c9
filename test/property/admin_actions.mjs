// What an administrator does. Each action gives the SQL for one step, or
// nothing if there is no table to do it to.
//
// A table is known by the number in its name, which a rename keeps. Actions
// write what they did to a ledger, in the same transaction, so any snapshot of
// the database, a dump too, says what it should hold.

export const OWNERS = ['regress_admin_1', 'regress_admin_2'];
const TENANTS = ['tenant_1', 'tenant_2', 'tenant_3'];

// Few, so that tables often share one. Some imply others, which skips a scan.
const SCHEMAS = [
  { properties: { n: { type: 'integer', minimum: 0 } } },
  { properties: { n: { type: 'integer' } } },
  { properties: { n: { type: ['integer', 'string'] } } },
];
const MAPS = [
  { a: SCHEMAS[1], b: SCHEMAS[1] },
  { a: SCHEMAS[1], b: SCHEMAS[2] },
  { a: SCHEMAS[2], b: SCHEMAS[2] },
];
const DOCUMENTS = [{}, { n: 1 }, { n: 2 }, { n: '3' }, { n: -4 }];

const createTenant = (tenant) => `CREATE SCHEMA ${tenant}; GRANT ALL ON SCHEMA ${tenant} TO PUBLIC`;

// A guard with no name in the ledger is one that may go away.
export const SETUP = `
  CREATE EXTENSION jsonschema;
  CREATE TABLE ledger_rows (number integer);
  CREATE TABLE ledger_guards (
    entry bigint GENERATED ALWAYS AS IDENTITY, number integer, by_tag boolean, name name, schemas jsonb);
  GRANT ALL ON ledger_rows, ledger_guards TO PUBLIC;
  GRANT ALL ON SCHEMA public TO PUBLIC;
  CREATE VIEW tables AS
    SELECT c.oid, substring(relname FROM '\\d+')::integer AS number, format('%s.%s', nspname, relname) AS name,
           relowner::regrole::text AS owner, attname AS column, relkind = 'p' AS partitioned,
           relpersistence = 't' AS temporary, relispartition AS attached
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
      JOIN pg_attribute ON attrelid = c.oid AND atttypid = 'jsonb'::regtype
    WHERE relname ~ '^t\\d' AND relkind IN ('r', 'p') AND NOT pg_is_other_temp_schema(n.oid);
  GRANT SELECT ON tables TO PUBLIC;
  ${TENANTS.map(createTenant).join(';')}`;

const json = (value) => `'${JSON.stringify(value)}'::jsonb`;
const as = (role, path = 'public') => `SET LOCAL ROLE ${role}; SET LOCAL search_path = ${path};`;
const AS_SUPERUSER = as('NONE');
const isPermanent = (table) => !table.temporary;

// Has no effect on what PostgreSQL does: only on what the test expects.
const releaseGuards = (tables) => `
  INSERT INTO ledger_guards (number, by_tag)
  SELECT number, by_tag FROM tables, unnest('{t,f}'::boolean[]) by_tag WHERE ${tables}`;

function newTable({ random, nextNumber }, canBeTemporary = true) {
  const number = nextNumber();
  const temporary = canBeTemporary && random.chance(0.25);
  return {
    number,
    temporary,
    name: `${temporary ? 'pg_temp' : random.pick(TENANTS)}.t${number}`,
    owner: random.chance(0.8) ? OWNERS[0] : random.pick([OWNERS[1], 'postgres']),
  };
}

function enforceSql(random, table, byTag) {
  const schemas = json(random.pick(byTag ? MAPS : SCHEMAS));
  const call = byTag ? 'jsonschema_enforce_by' : 'jsonschema_enforce';
  // The call has its lock before the entry has its number, so entries are in order.
  return `${as(table.owner)}
    WITH call AS MATERIALIZED (SELECT ${call}('${table.name}', '${table.column}',
      ${byTag ? "'kind', " : ''}${schemas}, validate => ${random.chance(0.7)}) AS name)
    INSERT INTO ledger_guards (number, by_tag, name, schemas)
    SELECT ${table.number}, ${byTag}, name, ${schemas} FROM call`;
}

// The constraints that a table brings along become its parent's to change.
const attachSql = (parent, table) => `${AS_SUPERUSER}
  ALTER TABLE ${parent.name} ATTACH PARTITION ${table.name} FOR VALUES IN (${table.number});
  ${releaseGuards(`number = ${table.number}`)}`;

// "on" says which tables it can be done to. "removes" marks an explicit DROP or
// RENAME, and "alone" what cannot be in a transaction block.
export const ACTIONS = {
  create: {
    weight: 5,
    sql(step) {
      const table = newTable(step);
      const partitioned = !table.temporary && step.random.chance(0.3);
      return `${as(table.owner)} CREATE TABLE ${table.name} (part integer, kind text, doc jsonb)
        ${partitioned ? 'PARTITION BY LIST (part)' : ''}`;
    },
  },
  copy: {
    weight: 6,
    on: () => true,
    sql(step, source) {
      const table = { ...newTable(step), column: source.column };
      const enforces = step.random.chance(0.3);
      // A copy goes on using its source's map, unless only the source is temporary.
      const ownGuard = `INSERT INTO ledger_guards (number, by_tag, name, schemas)
        SELECT ${table.number}, by_tag, name, schemas FROM ledger_guards
        WHERE number = ${source.number} AND by_tag ORDER BY entry DESC LIMIT 1;`;
      return `${AS_SUPERUSER} CREATE TABLE ${table.name} (LIKE ${source.name} INCLUDING ALL);
        ALTER TABLE ${table.name} OWNER TO ${source.owner};
        ${source.temporary && !table.temporary ? ownGuard : ''}
        ${enforces ? enforceSql(step.random, { ...table, owner: source.owner }, true) : ''}`;
    },
  },
  insert: {
    weight: 10,
    on: (table) => !table.partitioned,
    sql: ({ random }, table) => `${AS_SUPERUSER}
      INSERT INTO ${table.name} (part, kind, ${table.column})
      VALUES (${table.number}, '${random.pick(['a', 'b'])}', ${json(random.pick(DOCUMENTS))});
      INSERT INTO ledger_rows VALUES (${table.number})`,
  },
  enforce: { weight: 10, on: () => true, sql: ({ random }, table) => enforceSql(random, table, false) },
  enforce_by: { weight: 14, on: () => true, sql: ({ random }, table) => enforceSql(random, table, true) },
  pin: {
    weight: 4,
    on: isPermanent,
    sql({ random }, table) {
      const path = random.chance(0.8) ? `${random.pick(TENANTS)}, public` : random.pick(['public', 'pg_catalog, public']);
      return `${as(table.owner, path)} SELECT jsonschema_pin(${json(random.pick(SCHEMAS))})`;
    },
  },
  repair: {
    weight: 4,
    alone: true,
    on: () => true,
    sql: ({ random }, table) =>
      `CALL jsonschema_repair('${table.name}', '${table.column}', ${json(random.pick(SCHEMAS))}, batch_size => 1)`,
  },
  attach_new: {
    weight: 3,
    on: (table) => table.partitioned,
    sql(step, parent) {
      const table = newTable(step, false);
      return `${AS_SUPERUSER} CREATE TABLE ${table.name} (LIKE ${parent.name} INCLUDING ALL);
        ALTER TABLE ${table.name} OWNER TO ${parent.owner}; ${attachSql(parent, table)}`;
    },
  },
  attach: {
    weight: 3,
    on: (table) => table.partitioned,
    sql({ random, tables }, parent) {
      const table = random.pick(tables.filter((it) => isPermanent(it) && !it.partitioned && !it.attached));
      return table && attachSql(parent, table);
    },
  },
  detach: {
    weight: 2,
    on: (table) => table.attached,
    sql: (step, table) => `${AS_SUPERUSER} DO $$ BEGIN
      EXECUTE format('ALTER TABLE %s DETACH PARTITION ${table.name}', pg_partition_root('${table.name}')); END $$`,
  },
  change_owner: {
    weight: 2,
    on: () => true,
    sql: ({ random }, table) => `${AS_SUPERUSER} ALTER TABLE ${table.name} OWNER TO ${random.pick(OWNERS)}`,
  },
  rename: {
    weight: 1,
    removes: true,
    on: () => true,
    sql: ({ nextNumber }, table) =>
      `${as(table.owner)} ALTER TABLE ${table.name} RENAME TO t${table.number}_${nextNumber()}`,
  },
  rename_column: {
    weight: 1,
    removes: true,
    on: (table) => !table.attached,
    sql: (step, table) => `${AS_SUPERUSER}
      ALTER TABLE ${table.name} RENAME ${table.column} TO ${table.column === 'doc' ? 'body' : 'doc'}`,
  },
  // Its map and its pin stay in the old schema until it is enforced again.
  move: {
    weight: 1,
    removes: true,
    on: isPermanent,
    sql: ({ random }, table) => `${as(table.owner)} ALTER TABLE ${table.name} SET SCHEMA ${random.pick(TENANTS)};
      ${releaseGuards(`number = ${table.number}`)}`,
  },
  unenforce: {
    weight: 1,
    removes: true,
    on: () => true,
    sql: (step, table) => `${as(table.owner)} SELECT jsonschema_unenforce('${table.name}', '${table.column}');
      ${releaseGuards(`number = ${table.number}`)}`,
  },
  prune: {
    weight: 1,
    removes: true,
    sql: ({ random }) => `${as(random.pick(OWNERS))} SELECT jsonschema_prune()`,
  },
  drop_column: {
    weight: 1,
    removes: true,
    on: (table) => !table.attached,
    sql: (step, table) => `${AS_SUPERUSER} ALTER TABLE ${table.name} DROP ${table.column}, ADD doc jsonb;
      ${releaseGuards(`number = ${table.number} OR oid IN (SELECT relid FROM pg_partition_tree('${table.name}'))`)}`,
  },
  drop_table: {
    weight: 2,
    removes: true,
    on: () => true,
    sql: (step, table) => `${AS_SUPERUSER} DROP TABLE ${table.name}`,
  },
  drop_tenant: {
    weight: 1.5,
    removes: true,
    sql({ random }) {
      const tenant = random.pick(TENANTS);
      return `${AS_SUPERUSER} DROP SCHEMA ${tenant} CASCADE; ${createTenant(tenant)}`;
    },
  },
};
