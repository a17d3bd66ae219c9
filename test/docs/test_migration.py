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

UNALIGNED = "\\pset format unaligned\n\\pset tuples_only on\n"

tap = Tap()
create, *steps = read_blocks("migration.md", "sql")
*migrate, closing_check = steps
set_aside, convert_back = read_blocks("migration.md", "pgsql")
allow_either, enforce_2 = [step for step in steps if "either_version" in step]
go_back = [allow_either, convert_back, enforce_2.replace("order@2", "order@1")]
before = BEYOND_REPAIR + [old for old, _ in MENDED]
version_1 = [new for _, new in MENDED]
version_2 = [doc | {"customer": {"name": doc["customer"]}} for doc in version_1]


def check(name, blocks, mended):
    *_, printed, _ = run_blocks([
        create + f"""INSERT INTO orders SELECT 100 + n, doc
            FROM jsonb_array_elements('{json.dumps(before)}')
                WITH ORDINALITY a (doc, n);\n""",
        *blocks,
        UNALIGNED,
        """SELECT jsonb_agg(doc ORDER BY id) FROM orders
           WHERE id > 100 AND doc IS NOT NULL;\n"""])
    tap.equal(json.loads(printed), BEYOND_REPAIR + mended, name)


def listed_after(*blocks):
    """The lines that the closing check prints."""
    *_, printed, _ = run_blocks([create, *blocks, UNALIGNED, closing_check])
    return printed.splitlines()


def copy_of(documents):
    """Makes these the rows of the table, from id 1 on, and of its copy."""
    return f"""TRUNCATE orders; INSERT INTO orders SELECT n, doc
        FROM jsonb_array_elements('{json.dumps(documents)}') WITH ORDINALITY a (doc, n);
        CREATE TABLE orders_before AS TABLE orders;\n"""


check("the guide mends what it can, and leaves the rest", steps, version_2)
check("and so does going back", steps + go_back, version_1)
check("also with no constraint to stop an update",
      [step for step in steps + go_back if "enforce(" not in step], version_1)

tap.equal(listed_after(*migrate, *go_back), listed_after(*migrate),
          "the closing check serves either version")
tap.ok('/customer|t|1|8: false -> "false"' in listed_after(
    """INSERT INTO orders VALUES (8, '{"customer": false, "items": []}');\n""",
    *migrate), "it finds a false that the repair turned into a string")
tap.equal(listed_after(*migrate, "DELETE FROM orders WHERE id = 7;\n")[-1], "7",
          "and a deleted row that had no document")

DAMAGE = [
    ({"a": 1, "b": 2}, {"a": 2, "b": 1}, ["/a|f|1|1: 1 -> 2", "/b|f|1|1: 2 -> 1"]),
    ({"c": {}, "d": []}, {"d": {}}, ["/c|f|1|2: {} -> gone", "/d|f|1|2: [] -> {}"]),
    ({"e": [5, 5]}, {"e": [5]}, ["/e/*|f|1|3: 5 -> gone"]),
    ({"f": None}, {"f": "null"}, ['/f|f|1|4: null -> "null"']),
    ({"g": {"0": 1}}, {"g": [1]}, ['/g|f|1|5: {"0": 1} -> [1]']),
    ({"h": [{"i": 1}]}, {"h": [{"i": 1, "added": 2}]}, [])]
damaged = json.dumps([new for _, new, _ in DAMAGE])
tap.equal(listed_after(
    copy_of([old for old, _, _ in DAMAGE]),
    f"""UPDATE orders SET doc = '{damaged}'::jsonb -> (id - 1);
        CREATE FUNCTION as_version_1(doc jsonb) RETURNS jsonb RETURN doc;\n"""),
    [line for _, _, lines in DAMAGE for line in lines],
    "and values that were swapped, dropped or given another type, but no addition")

names = copy_of([{"name": name} for name in ["A B", "C D", "E van F", "G H"]])
SPLIT = """UPDATE orders SET doc = jsonb_build_object(
        'first', split_part(doc->>'name', ' ', 1),
        'last', split_part(doc->>'name', ' ', 2));
    CREATE FUNCTION as_version_1(doc jsonb) RETURNS jsonb RETURN """
JOINED = "jsonb_build_object('name', concat_ws(' ', doc->>'first', doc->>'last'))"
tap.equal(listed_after(names, f"{SPLIT}{JOINED};\n"),
          ['/name|f|1|3: "E van F" -> "E van"'],
          "of a field that was split, it lists only the value that lost a part")
tap.equal(listed_after(names, f"{SPLIT}doc;\n"), ['/name|f|4|1: "A B" -> gone'],
          "or one line for the field, if the parts are not joined")

*_, moved, _ = run_blocks([
    create, *steps, *go_back, "SELECT jsonschema_unenforce('orders', 'doc');\n",
    "INSERT INTO orders VALUES (8, '[]');\n", set_aside, UNALIGNED,
    "SELECT *, (SELECT count(*) FROM orders) FROM orders_set_aside;\n"])
tap.equal(moved, "8|[]|7\n", "only an invalid row is set aside")
tap.done()
