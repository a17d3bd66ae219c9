"""The recipe for Drizzle in doc/guides/migration-tools.md, with real drizzle-kit."""

import subprocess

from pages import read_blocks, reader_folder
from pgtest import ROOT, Connection, SqlError, Tap, fresh_database

GUIDE = "migration-tools.md"
NAME = "orders_doc_jsonschema"

tap = Tap()
create_extension, enforce = read_blocks(GUIDE, "pgsql")
[models] = read_blocks(GUIDE, "ts")
undeclared = models.replace(f"matches('{NAME}', table.doc, ORDER)", "")
tagged = models + """
import { text } from 'drizzle-orm/pg-core';
export const events = pgTable('events', { kind: text(), doc: jsonb() },
  (table) => [matches('events_doc_jsonschema', table.doc, { not: {} })]);
"""


def push(text):
    """What drizzle-kit says. With no terminal, it stops where it would ask."""
    (folder / "schema.ts").write_text(text)
    return subprocess.run(
        ["node_modules/.bin/drizzle-kit", "push", "--verbose", "--dialect=postgresql",
         "--schema=schema.ts", "--url=postgresql://"],
        cwd=folder, env=environment, text=True, stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout


def refuses(db, table, document):
    try:
        db.query(f"INSERT INTO {table} (doc) VALUES ($1)", document)
    except SqlError as error:
        return error.sqlstate == "23514"
    return False


def check_recipe(db):
    db.query(create_extension)
    said = push(tagged)
    tap.ok(refuses(db, "orders", "{}") and refuses(db, "events", "{}"),
           "a push creates the checks", said)
    tap.equal(db.value(enforce), NAME, "enforcing replaces one, under its name")
    db.query("""
        SET search_path = public, jsonschema;
        SELECT jsonschema_pin('order'), jsonschema_enforce('orders', 'doc', 'order');
        ALTER TABLE events DROP CONSTRAINT events_doc_jsonschema;
        SELECT jsonschema_enforce_by('events', 'doc', 'kind', '{"a": "order"}')""")
    said = push(tagged.replace("'customer'", "\"o'clock\""))
    tap.ok("No changes detected" in said,
           "a push leaves them, their pin and their map, whatever it declares", said)
    tap.ok(refuses(db, "orders", '{"customer": 1}')
           and not refuses(db, "orders", '{"customer": 1, "currency": 1}'),
           "and the enforced schema holds")


def check_dangers(db):
    db.query("CREATE EXTENSION jsonschema; CREATE TABLE orders (doc jsonb);"
             "SELECT jsonschema_enforce('orders', 'doc', '{}')")
    said = push(undeclared)
    tap.ok(f'DROP CONSTRAINT "{NAME}"' in said, "left alone, it drops the check", said)
    tap.ok('DROP TABLE "jsonschema_registry"' in said, "and the registry", said)


subprocess.run([ROOT / "tools/install-packages", "npm"], check=True)
for check in check_recipe, check_dangers:
    with reader_folder() as (folder, environment), \
            fresh_database(extension=False) as database:
        environment["PGDATABASE"] = database
        check(Connection(database))
tap.done()
