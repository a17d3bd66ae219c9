"""The guides to events and to bulk loading keep rows that their examples lack."""

import json

from pages import read_blocks, run_blocks
from pgtest import Tap

EVENTS = [[None, {"x": "1", "y": 2}], ["other", {"x": "1", "y": 2}], ["click", None],
          ["click", []], ["click", {"x": "left", "y": "2"}],
          ["view", {"url": None, "x": "1"}]]
BAD_LINES = ["", "null", "[]", "a,b\tc", r'{"total": 1, "note": "\u0000"}',
             '{"total": 1e999999}', "[" * 100000]
GOOD_LINES = [r'{"total": 0, "note": "C:\\new\n,"}']


def read_after(blocks, query):
    *_, printed, _ = run_blocks(
        [*blocks, "\\pset format unaligned\n\\pset tuples_only on\n", f"{query};\n"])
    return json.loads(printed)


tap = Tap()
create, *steps = read_blocks("events.md", "sql")
add = f"""INSERT INTO events (kind, doc) SELECT e->>0, nullif(e->1, 'null')
          FROM jsonb_array_elements('{json.dumps(EVENTS)}') e;\n"""
tap.equal(read_after([create, add, *steps], """
    SELECT jsonb_agg(jsonb_build_array(kind, doc) ORDER BY id) FROM events
    WHERE id > 3"""), EVENTS, "events that cannot be mended stay as they are")

# The first row of kind "view" matches the schema of "click" too.
tap.equal(read_after([create, *steps], "SELECT jsonb_agg(c ORDER BY id) FROM clicks c"),
          [{"id": 1, "x": 1}, {"id": 2, "x": 3}], "a view of one kind shows no other")
sales = """INSERT INTO shop_events VALUES ('sale', '{"total": 1}');
           INSERT INTO shop_events VALUES ('refund', '{"total": 1}');
           INSERT INTO shop_events VALUES ('refund', '{"sale": 1}');\n"""
tap.equal(read_after([create, *steps, sales], "SELECT jsonb_agg(doc) FROM shop_events"),
          [{"total": 1}, {"sale": 1}], "each kind of a bundle has its own definition")

# Each of 200 more kinds gets a version 2 after it is first enforced.
register = """SELECT count(jsonschema_register(format('events/k%s.json', n), '{}'))
              FROM generate_series(1, 200) n;\n"""
guard, add_kind = [step for step in steps if "enforce_by('events'" in step]
added = [create, register.replace("{}", "true"), *steps, register, add_kind]
VERSIONS = """
    SELECT jsonb_agg(DISTINCT split_part(enforced, '@', 2)) || to_jsonb(count(*))
    FROM event_schemas
    WHERE starts_with(jsonschema_of('events', 'doc', kind)::text, enforced || ' ')
      AND kind LIKE 'k%'"""
tap.equal(read_after(added, VERSIONS), ["1", 200], "adding a kind moves no other")
tap.equal(read_after([*added, guard], VERSIONS), ["2", 200],
          "every kind moves to its newest version")

create, *steps = read_blocks("bulk-loading.md", "sql")
lines = "\n".join(BAD_LINES + GOOD_LINES)
write = f"SELECT $${lines}$$ \\g (format=unaligned tuples_only) sample.jsonl\n"
tap.equal(read_after([create, write, *steps], """
    SELECT jsonb_build_array(
        (SELECT jsonb_agg(coalesce(line, '') ORDER BY line_number) FROM incoming),
        (SELECT jsonb_agg(doc) FROM orders))"""),
          [BAD_LINES, [json.loads(line) for line in GOOD_LINES]],
          "each line is loaded, or set aside as it was")
tap.done()
