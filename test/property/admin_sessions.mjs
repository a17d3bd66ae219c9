// The clients of the administration test: sessions, pg_dump and psql.

import { execFile } from 'node:child_process';
import pg from 'pg';

export async function connectTo(database) {
  const db = new pg.Client({ database });
  // A crash fails the query in hand.
  db.on('error', () => {});
  await db.connect();
  return db;
}

// Makes an empty database for the work, and drops it afterwards.
export async function inNewDatabase(server, name, work) {
  await server.query(`CREATE DATABASE ${name} TEMPLATE template0`);
  try {
    await server.query(`ALTER DATABASE ${name} SET deadlock_timeout = '50ms'`);
    const db = await connectTo(name);
    return await work(db).finally(() => db.end());
  } finally {
    await server.query(`DROP DATABASE ${name} WITH (FORCE)`);
  }
}

function runClient(program, args, input) {
  return new Promise((resolve) => {
    const child = execFile(program, args, { maxBuffer: Infinity },
      (error, output, errors) => resolve({ ok: !error, output, errors: errors || error?.message }));
    // psql stops reading at its first error.
    child.stdin.on('error', () => {}).end(input);
  });
}

export const dump = (database) => runClient('pg_dump', [database]);
export const restore = (database, script) => runClient('psql', ['-Xq', '-v', 'ON_ERROR_STOP=1', database], script);

export class Session {
  inTransaction = false;

  // Has the transaction in hand dropped or renamed something?
  hasRemoved = false;

  constructor(name, database) {
    Object.assign(this, { name, database });
  }

  async connect() {
    this.db = await connectTo(this.database);
  }

  // The server drops the temporary tables before it closes the connection.
  async reconnect() {
    await this.db.end();
    this.inTransaction = this.hasRemoved = false;
    await this.connect();
  }

  // Returns the error that refused the statements, or null. One that ends the session is thrown.
  async attempt(sql) {
    try {
      await this.db.query(sql);
      return null;
    } catch (error) {
      if (error.severity !== 'ERROR') throw error;
      await this.db.query('ROLLBACK');
      this.inTransaction = this.hasRemoved = false;
      return error;
    }
  }
}
