"""The migration guide's SQL loses nothing of rows that its example does not have."""

import json

from pages import read_blocks, run_blocks
from pgtest import Tap

# Each is wrong in a way that the guide cannot mend.
BEYOND_REPAIR = [
    {"customer": "zed", "note": "x"},
    {"customer": None, "items": None, "note": None},
    {"customer": "a", "items": [1, None, [], {}, {"price": "free"}]},
    {"customer": "a", "items": [{"price": "NaN"}, {"price": True}]},
    {"customer": {"name": "a", "phone": "1"}, "items": []},
    {"customer": {}, "items": []}, {}, [], ["customer"], "text", 1, None]

# Each before and after.
MENDED = [
    ({"customer": 42, "items": []}, {"customer": "42", "items": []}),
    ({"customer": "a", "items": {"price": "1"}, "other": None},
     {"customer": "a", "items": [{"price": 1}], "other": None})]

tap = Tap()
create, *steps = read_blocks("migration.md", "sql")
going_back = [n for n, step in enumerate(steps) if "unenforce" in step][1]
before = BEYOND_REPAIR + [old for old, _ in MENDED]
version_1 = [new for _, new in MENDED]
version_2 = [doc | {"customer": {"name": doc["customer"]}} for doc in version_1]


def check(name, blocks, mended):
    *_, printed, _ = run_blocks([
        create + f"""INSERT INTO orders SELECT 100 + n, doc
            FROM jsonb_array_elements('{json.dumps(before)}')
                WITH ORDINALITY a (doc, n);\n""",
        *blocks,
        "\\pset format unaligned\n\\pset tuples_only on\n",
        """SELECT jsonb_agg(doc ORDER BY id) FROM orders
           WHERE id > 100 AND doc IS NOT NULL;\n"""])
    tap.equal(json.loads(printed), BEYOND_REPAIR + mended, name)


check("the guide mends what it can, and leaves the rest", steps[:going_back], version_2)
check("and so does going back", steps, version_1)
check("also with no constraint to stop an update",
      [step for step in steps if "enforce(" not in step or "UPDATE" in step], version_1)

*_, on_version_1, _ = run_blocks([create, *steps])
*_, on_version_2, _ = run_blocks([create, *steps[:going_back], steps[-1]])
tap.equal(on_version_2, on_version_1, "the closing check serves either version")
*_, damaged, _ = run_blocks([
    create, *steps[:-1],
    "UPDATE orders SET doc = doc - 'note'; DELETE FROM orders WHERE id = 7;\n",
    steps[-1]])
tap.ok("call first" in damaged and "         1\n" in damaged,
       "and finds a value or a row that was lost", damaged)

set_aside, differing = read_blocks("migration.md", "pgsql")
*_, moved, _ = run_blocks([
    create, *steps, "SELECT jsonschema_unenforce('orders', 'doc');\n",
    "INSERT INTO orders VALUES (8, '[]');\n", set_aside,
    "\\pset format unaligned\n\\pset tuples_only on\n",
    "SELECT *, (SELECT count(*) FROM orders) FROM orders_set_aside;\n"])
tap.equal(moved, "8|[]|7\n", "only an invalid row is set aside")
*_, listed, _ = run_blocks([create, *steps, differing])
tap.ok("(4 rows)" in listed, "after going back, only the mended rows differ", listed)
tap.done()
