// Several sessions administer tables in random order, while pg_dump runs.
//
// - A dump that exits 0 restores, with every row and every guard.
// - Every row under a constraint that is called validated matches its schema.
// - A guard does not go because something else is dropped, or a session ends.
//
// Any action may be refused, since a session may have changed its table first.
//
// pg_dump lists objects from its snapshot, but prints their definitions from
// the latest catalogs. So an explicit DROP or RENAME that commits during a dump
// can spoil it, with or without this extension. Such a dump is restored too, but
// its failure is only counted. Nothing else excuses one: not enforcing again,
// attaching, changing an owner or disconnecting.

import assert from 'node:assert/strict';
import test from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { ACTIONS, OWNERS, SETUP } from './admin_actions.mjs';
import { checkDatabase, checkGuardsRemain } from './admin_checks.mjs';
import { Session, dump, inNewDatabase, restore } from './admin_sessions.mjs';
import { connectFor } from './database.mjs';
import { runRounds } from './rounds.mjs';

const ROUNDS = 8;
const STEPS = 200;
const SESSIONS = ['A', 'B', 'C'];
const MAX_DUMPS = 4;
const LIVE = 'regress_administered';
const RESTORED = 'regress_restored';

// DROP SCHEMA overlooks a function, or a use of one, that is not committed yet, and
// leaves it dangling. That is PostgreSQL's own race, so it waits for other transactions.
const lockSql = (action) => `SELECT pg_advisory_xact_lock${action === ACTIONS.drop_tenant ? '' : '_shared'}(1);`;

class Round {
  // From a session, or "dump", to the promise of what it is doing.
  running = new Map();
  history = [];
  dumps = [];
  // When explicit drops and renames were committed, as spans of the history.
  removals = [];
  failure = null;
  lastNumber = 0;

  constructor(random, observer, tally) {
    Object.assign(this, { random, observer, tally });
    this.sessions = SESSIONS.map((name) => new Session(name, LIVE));
    // In most rounds a step goes as far as it can before the next starts, so that a seed repeats.
    this.takesTurns = random.chance(0.75);
  }

  // Returns the line's place in the history, which serves as a clock.
  log(line) {
    return this.history.push(line.replace(/\s+/g, ' ').trim());
  }

  start(actor, work) {
    this.running.set(actor, work
      .catch((error) => { this.failure ??= error; })
      .finally(() => this.running.delete(actor)));
  }

  async waitUntilDoneOrBlocked() {
    while (this.running.size > 0) {
      await Promise.race([...this.running.values(), sleep(5)]);
      if (this.running.size === 0) return;
      const { rows } = await this.observer.query(
        "SELECT FROM pg_stat_activity WHERE datname = $1 AND pg_blocking_pids(pid) <> '{}'", [LIVE]);
      if (rows.length >= this.running.size) return;
    }
  }

  async send(session, name, sql) {
    const start = this.log(`${session.name}: ${sql}`);
    const error = await session.attempt(sql);
    const end = this.log(`${session.name}: ${error ? `${error.code} ${error.message}` : 'done'}`);

    this.tally(error ? `refused with ${error.code}` : name);
    if (session.inTransaction) return;
    if (session.hasRemoved && name !== 'ROLLBACK') this.removals.push({ start, end });
    session.hasRemoved = false;
  }

  async act(session) {
    const { random } = this;
    const { rows: tables } = await session.db.query('SELECT * FROM public.tables ORDER BY number');
    const choices = Object.entries(ACTIONS)
      .filter(([, { on, alone }]) => (!on || tables.some(on)) && !(alone && session.inTransaction))
      // Most dumps should have no excuse.
      .map((entry) => [entry[1].weight / (entry[1].removes && this.running.has('dump') ? 5 : 1), () => entry]);
    const [name, action] = random.choose(choices);
    const step = { random, tables, nextNumber: () => ++this.lastNumber };
    const sql = action.sql(step, action.on && random.pick(tables.filter(action.on)));
    if (!sql) return;

    const begins = !session.inTransaction && !action.alone && random.chance(0.25);
    session.inTransaction ||= begins;
    session.hasRemoved ||= Boolean(action.removes);
    const opening = `${begins ? 'BEGIN;' : ''} ${action.alone ? '' : lockSql(action)}`;
    this.start(session, this.send(session, name, `${opening} ${sql}`));
  }

  endTransaction(session, command) {
    session.inTransaction = false;
    this.start(session, this.send(session, command, command));
  }

  async takeDump() {
    const start = this.log('pg_dump starts');
    const result = await dump(LIVE);
    this.dumps.push({ ...result, start, end: this.log(`pg_dump ends ${result.errors ?? ''}`) });
  }

  async step() {
    const { random } = this;
    const idle = this.sessions.filter((session) => !this.running.has(session));
    const session = random.pick(idle);
    // A dump is most at risk when it has to wait for a transaction.
    const dumpChance = this.sessions.some((it) => it.inTransaction) ? 0.04 : 0.005;

    if (!session) {
      await Promise.race(this.running.values());
    } else if (random.chance(dumpChance) && !this.running.has('dump') && this.dumps.length < MAX_DUMPS) {
      this.start('dump', this.takeDump());
    } else if (random.chance(0.02)) {
      this.log(`${session.name} disconnects`);
      this.start(session, session.reconnect());
    } else if (session.inTransaction && random.chance(0.4)) {
      this.endTransaction(session, random.chance(0.85) ? 'COMMIT' : 'ROLLBACK');
    } else {
      await this.act(session);
    }
    if (this.takesTurns) await this.waitUntilDoneOrBlocked();
  }

  // Each session commits as soon as it is free, since others may be waiting for it.
  async finish() {
    await Promise.all(this.sessions.map(async (session) => {
      await this.running.get(session);
      if (session.inTransaction) this.endTransaction(session, 'COMMIT');
      await this.running.get(session);
      this.log(`${session.name} disconnects`);
      await session.db.end();
    }));
    await this.running.get('dump');
    if (this.failure) throw this.failure;
  }

  async checkDump(server, taken) {
    const isExcused = this.removals.some(({ start, end }) => start < taken.end && end > taken.start);

    if (!taken.ok) return this.tally('dumps that failed');
    try {
      await inNewDatabase(server, RESTORED, async (db) => {
        const { ok, errors } = await restore(RESTORED, taken.output);
        assert.ok(ok, errors);
        await checkDatabase(db);
      });
    } catch (error) {
      if (isExcused) return this.tally('dumps spoiled by a DROP or RENAME');
      this.history.length = taken.end;
      throw new Error(`a dump that exited 0 does not restore: ${error.message}`, { cause: error });
    }
    return this.tally('dumps restored');
  }

  async run(server) {
    await this.observer.query(SETUP);
    await Promise.all(this.sessions.map((session) => session.connect()));
    for (let i = 0; i < STEPS && !this.failure; i++) {
      await this.step();
      await checkGuardsRemain(this.observer);
    }
    await this.finish();
    await checkDatabase(this.observer);
    await this.takeDump();
    assert.ok(this.dumps.at(-1).ok, `pg_dump fails with nothing else running: ${this.dumps.at(-1).errors}`);
    for (const taken of this.dumps) await this.checkDump(server, taken);
  }
}

test('dumps restore, and guards hold, whatever administrators do', async (context) => {
  const server = await connectFor(context);
  const counts = {};
  const tally = (event) => { counts[event] = (counts[event] ?? 0) + 1; };

  for (const owner of OWNERS) await server.query(`CREATE ROLE ${owner}`);
  try {
    await runRounds(context, ROUNDS, (random) => inNewDatabase(server, LIVE, async (observer) => {
      const round = new Round(random, observer, tally);
      try {
        await round.run(server);
      } catch (error) {
        round.history.forEach((line) => context.diagnostic(line));
        throw error;
      }
    }));
  } finally {
    await server.query(`DROP ROLE ${OWNERS}`);
  }
  context.diagnostic(Object.entries(counts).sort().map(([event, count]) => `${event}: ${count}`).join(', '));

  // A test in which everything is refused would pass too. A short run may miss a rare action.
  const expected = process.env.PROPERTY_SECONDS ? [] : Object.keys(ACTIONS);
  assert.deepEqual(['dumps restored', ...expected].filter((event) => !counts[event]), [], 'never happened');
});
