"""The migration guide's SQL loses nothing of rows that its example does not have."""

import json

from pages import EXAMPLE, run_blocks
from pgtest import ROOT, Tap

# Each is wrong in a way that the guide cannot mend.
AWKWARD = [{"customer": "zed", "note": "x"}, {"customer": 42, "items": []},
           {"customer": None, "items": None, "currency": "USD"},
           {"customer": "a", "items": {"price": "1"}, "currency": "USD"},
           {"customer": "a", "items": [1, None, [], {}, {"price": "free"}]},
           {"customer": "a", "items": [{"price": "NaN"}, {"price": True}]},
           ["customer"], "text", 1, None]

tap = Tap()
guide = (ROOT / "doc/migration.md").read_text("utf-8")
create, *steps = [example["sql"] for example in EXAMPLE.finditer(guide)]
rows = f"jsonb_array_elements('{json.dumps(AWKWARD)}') WITH ORDINALITY a (original, n)"


def check(name, blocks):
    *_, kept, mended, _ = run_blocks([
        create + f"INSERT INTO orders SELECT 100 + n, original FROM {rows};\n",
        *blocks,
        "\\pset format unaligned\n\\pset tuples_only on\n",
        f"""SELECT count(*) FROM {rows} JOIN orders ON id = 100 + n
            WHERE CASE jsonb_typeof(original) WHEN 'object'
                  THEN (original - 'currency' = doc - 'currency') AND doc @> original
                  ELSE doc = original END;\n""",
        "SELECT doc #> '{items,0,price}' FROM orders WHERE id = 2;\n"])
    tap.equal((kept.strip(), mended.strip()), (str(len(AWKWARD)), "7.25"), name)


check("the guide mends what it can, and leaves the rest", steps)
check("also with no constraint to stop an update",
      [step.replace("SELECT jsonschema_enforce(", "SELECT concat(")
           .replace("validate => ", "") for step in steps])
tap.done()
