"""jsonb_apply_defaults goes as deep in the default stack as release 1.0 does."""

import json

from pgtest import Connection, Tap, fresh_database

DEPTH = 5000
CHAIN = 4000
IS_INSTRUMENTED = """
    SELECT position('__asan_' IN library) + position('.gcda' IN library) > 0
    FROM pg_config, pg_read_binary_file(setting || '/jsonschema.so') library
    WHERE name = 'PKGLIBDIR'"""
APPLY = "SELECT jsonb_apply_defaults($1, $2) #> array_fill('a'::text, ARRAY[$3::int])"

tap = Tap()
with fresh_database() as name:
    db = Connection(name)
    # Sanitizers and coverage make every stack frame larger.
    if db.value(IS_INSTRUMENTED) == "t":
        db.query("SET max_stack_depth = '7MB'")

    recursive = {"properties": {"a": {"$ref": "#"}, "d": {"default": 1}}}
    deep = '{"a":' * DEPTH + "{}" + "}" * DEPTH
    tap.equal(db.value(APPLY, json.dumps(recursive), deep, str(DEPTH)), '{"d": 1}',
              "a deep document")

    links = {n: {"default": {}, "properties": {"a": {"$ref": f"#/$defs/{n + 1}"}}}
             for n in range(CHAIN)}
    chain = {"$ref": "#/$defs/0", "$defs": {**links, CHAIN: {}}}
    tap.equal(db.value(APPLY, json.dumps(chain), "{}", str(CHAIN - 1)), "{}",
              "a long chain of defaults")
    db.close()
tap.done()
