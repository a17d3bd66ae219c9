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
db.execute((ROOT / "test/clients/orders.sql").read_text())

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

REFUSED = Jsonb({"items": [{"price": -1}]})
refusal = fields = None
try:
    value("INSERT INTO orders VALUES (%s) RETURNING 1", REFUSED)
except psycopg.errors.CheckViolation as error:
    paths = [line.split(": ")[0] for line in error.diag.message_detail.split("\n")]
    refusal = error.sqlstate, error.diag.constraint_name, paths
    fields = db.execute("SELECT * FROM order_errors(%s)", [REFUSED]).fetchall()
tap.equal(refusal, ("23514", "orders_doc_jsonschema", ["(root)", "/items/0/price"]),
          "a refused row")
tap.equal(fields, [("/id", 'required property "id" is missing'),
                   ("/items/0/price", "-1 is less than the minimum of 0")],
          "its errors by field")
tap.done()
