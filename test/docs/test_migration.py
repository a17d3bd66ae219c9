"""The migration guide's SQL loses nothing of rows that its example does not have."""

import json

from pages import EXAMPLE, run_blocks
from pgtest import ROOT, Tap

# Each is wrong in a way that the guide cannot mend.
BEYOND_REPAIR = [
    {"customer": "zed", "note": "x"},
    {"customer": None, "items": None, "currency": "USD"},
    {"customer": "a", "items": [1, None, [], {}, {"price": "free"}]},
    {"customer": "a", "items": [{"price": "NaN"}, {"price": True}]},
    ["customer"], "text", 1, None]

# Each before and after.
MENDED = [
    ({"customer": 42, "items": []}, {"customer": "42", "items": [], "currency": "EUR"}),
    ({"customer": "a", "items": {"price": "1"}, "currency": "USD"},
     {"customer": "a", "items": [{"price": 1}], "currency": "USD"})]

tap = Tap()
guide = (ROOT / "doc/guides/migration.md").read_text("utf-8")
create, *steps = [example["sql"] for example in EXAMPLE.finditer(guide)]
before = BEYOND_REPAIR + [old for old, _ in MENDED]
after = BEYOND_REPAIR + [new for _, new in MENDED]


def check(name, blocks):
    *_, printed, _ = run_blocks([
        create + f"""INSERT INTO orders SELECT 100 + n, doc
            FROM jsonb_array_elements('{json.dumps(before)}')
                WITH ORDINALITY a (doc, n);\n""",
        *blocks,
        "\\pset format unaligned\n\\pset tuples_only on\n",
        """SELECT jsonb_agg(doc ORDER BY id) FROM orders
           WHERE id > 100 AND doc IS NOT NULL;\n"""])
    tap.equal(json.loads(printed), after, name)


check("the guide mends what it can, and leaves the rest", steps)
check("also with no constraint to stop an update",
      [step.replace("SELECT jsonschema_enforce(", "SELECT concat(")
           .replace("validate => ", "") for step in steps])
tap.done()
