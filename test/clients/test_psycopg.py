"""The extension through psycopg 3."""

import json
import os
import sys

from pgtest import ROOT, Tap

DEBIAN_PYTHON = "/usr/bin/python3"
tap = Tap()
try:
    import psycopg
    from psycopg.types.json import Jsonb
except ImportError:
    if sys.executable != DEBIAN_PYTHON and os.path.exists(DEBIAN_PYTHON):
        os.execv(DEBIAN_PYTHON, [DEBIAN_PYTHON, *sys.argv])
    tap.skip("python3-psycopg is absent")
    tap.done()

ORDER = json.loads((ROOT / "test/clients/order.json").read_text())
db = psycopg.connect(autocommit=True)


def value(sql, *parameters):
    return db.execute(sql, parameters, prepare=True).fetchone()[0]


def verdicts(argument, *schema):
    return [value(f"SELECT jsonb_matches_schema({argument}, %s)", *schema, Jsonb(doc))
            for doc in [{"id": 1}, {}]]


tap.equal(value("SELECT jsonschema_register(%s, %s)", "order", Jsonb(ORDER)), 1,
          "registers a schema")
db.execute("CREATE TABLE orders (doc jsonb CHECK (jsonb_assert_schema('order', doc)))")

for name, arguments in {"a name": ("%s", "order"),
                        "a schema as a string": ("%s", json.dumps(ORDER)),
                        "a schema as Jsonb": ("%s", Jsonb(ORDER)),
                        "a name sent in binary": ("%b::jsonschema", "order"),
                        "a literal name": ("'order'",)}.items():
    tap.equal(verdicts(*arguments), [True, False], name)
tap.equal(value("SELECT jsonschema_get(%s)::jsonb", "order"), ORDER, "reads it back")

value("SELECT jsonschema_register(%s, %s)", "order", "false")
tap.equal(verdicts("%s", "order") + verdicts("'order'"), [False] * 4,
          "prepared statements see a new version")

refusal = None
try:
    value("INSERT INTO orders VALUES (%s) RETURNING 1",
          Jsonb({"id": 1, "items": [{"price": -1}]}))
except psycopg.errors.CheckViolation as error:
    refusal = error.sqlstate, error.diag.message_detail.split(": ")[0]
tap.equal(refusal, ("23514", "/items/0/price"), "a refused row")
tap.done()
