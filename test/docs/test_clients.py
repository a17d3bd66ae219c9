"""The examples of doc/guides/clients.md. test/t/020_jdbc.pl runs the one in Java."""

import subprocess

from pages import read_blocks, reader_folder
from pgtest import ROOT, Connection, Tap

PYTHON = """
import psycopg
db = psycopg.connect(autocommit=True)
schema, doc = True, dict(total=-1)
EXAMPLE
for path, _ in errors:
    print(path)
"""
NODE = """
import pg from 'pg';
const client = new pg.Client();
await client.connect();
let last;
const db = { query: async (...values) => (last = await client.query(...values)) };
const schema = {}, doc = { total: -1 };
EXAMPLE
for (const row of last.rows) console.log(row.path);
await client.end();
"""

tap = Tap()
setup = "".join(read_blocks("clients.md", "sql"))
Connection().query(setup)
function = (ROOT / "test/clients/orders.sql").read_text().split("\n\n")[-1]
tap.ok(function in setup, "the drivers' own tests have the guide's function")

subprocess.run([ROOT / "tools/install-packages", "npm"], check=True)
with reader_folder() as (folder, environment):
    for language, command, program in [("python", ["python3"], PYTHON),
                                       ("js", ["node", "--input-type=module"], NODE)]:
        [example] = read_blocks("clients.md", language)
        done = subprocess.run(command, input=program.replace("EXAMPLE", example),
                              cwd=folder, env=environment, text=True,
                              capture_output=True)
        if "No module named 'psycopg'" in done.stderr:
            tap.skip("python3-psycopg is absent")
        else:
            tap.ok(done.stdout.split() == ["/id", "/total"],
                   f"{language} finds the fields of a refused row", done.stderr)
tap.done()
