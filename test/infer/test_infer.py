"""jsonschema_infer on real documents, and on ones made to exhaust its limits.

For each set: every row matches the result, and the result is the same in any
order of rows and from parallel workers.
"""

import json
import random

from pgtest import Connection, SqlError, Tap, fresh_database, read_corpus

PARALLEL = """
    SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
    SET min_parallel_table_scan_size = 0;
    SET max_parallel_workers_per_gather = 3"""

tap, db = Tap(), Connection()


def load(documents):
    """Fill "docs". Its partitions give parts of the rows to separate states."""
    db.query("""
        DROP TABLE IF EXISTS docs;
        CREATE TABLE docs (n bigint, doc jsonb) PARTITION BY HASH (n)""")
    for part in range(3):
        db.query(f"""CREATE TABLE docs_{part} PARTITION OF docs
                     FOR VALUES WITH (MODULUS 3, REMAINDER {part})""")
    db.query("""INSERT INTO docs SELECT n, doc
                FROM jsonb_array_elements($1) WITH ORDINALITY AS t (doc, n)""",
             "[" + ",".join(documents) + "]")


def infer_combined(settings):
    query = "SELECT jsonschema_infer(doc) FROM docs"
    db.query(settings)
    plan = str(db.query(f"EXPLAIN {query}"))
    schema = db.value(query)
    db.query("RESET ALL")
    return schema if "Partial Aggregate" in plan else plan


def check_set(name, documents):
    load(documents)
    schema, *others = db.query("""
        SELECT jsonschema_infer(doc ORDER BY n),
               jsonschema_infer(doc ORDER BY n DESC),
               jsonschema_infer(doc ORDER BY md5(n::text)),
               jsonschema_infer(doc ORDER BY length(doc::text))
        FROM docs""")[0]
    others += [infer_combined(PARALLEL), infer_combined("""
        SET enable_partitionwise_aggregate = on; SET enable_hashagg = off;
        SET cpu_tuple_cost = 10; SET max_parallel_workers_per_gather = 0""")]
    tap.equal([other == schema for other in others], [True] * 5,
              f"{name}: any order, and any split, gives one schema")
    tap.equal(count_matches(schema, "TABLE docs"), len(documents),
              f"{name}: every row matches")
    return json.loads(schema)


def count_matches(schema, rows, *parameters):
    return int(db.value(f"""
        SELECT count(*) FROM ({rows}) AS t WHERE jsonb_matches_schema(
            jsonschema_compile($1, assert_formats => true), doc)""",
                        schema, *parameters))


def children(value):
    if isinstance(value, dict):
        return list(value)
    return list(range(len(value))) if isinstance(value, list) else []


def change_a_type(text, schema, generator):
    """Give one value a type that its place never had, if there is such."""
    document = value = json.loads(text)
    while children(value):
        parent, key = value, generator.choice(children(value))
        value = parent[key]
        schema = (schema["items"] if isinstance(key, int) else
                  schema.get("properties", {}).get(key) or
                  schema["additionalProperties"])
        if not children(value) or generator.random() < 0.3:
            for name, other in (("string", "x"), ("number", 0.5),
                                ("array", []), ("null", None)):
                if name not in schema["type"]:
                    parent[key] = other
                    return [document]
    return []


def count_nodes(schema):
    below = [*schema.get("properties", {}).values(), schema.get("items"),
             schema.get("additionalProperties")]
    return 1 + sum(count_nodes(child) for child in below if child)


def nest(depth, value, wrap):
    for _ in range(depth):
        value = wrap(value)
    return value


def random_tree(generator, widths):
    """A value with a few of "width" possible keys at each level."""
    if not widths or generator.random() < 0.05:
        return generator.choice([1, 2.5, None, True, "a", "b", "2024-01-01"])
    if generator.random() < 0.15:
        return [random_tree(generator, widths[1:]) for _ in range(2)]
    return {f"k{generator.randrange(widths[0])}":
            random_tree(generator, widths[1:])
            for _ in range(3)}


def random_path(generator, depth):
    """One path of a binary tree that has no keys to give up."""
    return nest(depth, 1, lambda v: generator.choice([[v], {"k": v}]))


def check_made(name, documents):
    return check_set(name, [json.dumps(document) for document in documents])


def check_corpus():
    generator = random.Random(7)
    for name, _, documents in read_corpus():
        schema = check_set(name, documents)
        changed = [document
                   for text in generator.choices(documents, k=200)
                   for document in change_a_type(text, schema, generator)]
        accepted = count_matches(
            json.dumps(schema), "SELECT jsonb_array_elements($2) AS doc",
            json.dumps(changed))
        tap.equal((len(changed) > 50, accepted), (True, 0),
                  f"{name}: a changed type is refused")


def check_limits():
    generator = random.Random(11)

    # Limits shrink with depth, so down there a few small rows reach them all.
    for depth, widths in ((0, [30000]), (1, [3, 900]), (12, [2, 250, 250]),
                          (8, [8, 8, 8, 8]), (9, [2, 2, 30, 30]),
                          (14, [3, 3, 3, 9]), (20, [2, 2, 9, 9]),
                          (29, [2, 2, 2, 2])):
        check_made(f"{widths} keys a level, from depth {depth}",
                   [nest(depth, random_tree(generator, widths),
                         lambda value: {"in": value})
                    for _ in range(3000 // 3 ** len(widths) + 20)])

    # Read forwards, "a" fills its parent's limit before it turns into a map.
    # Read backwards, it is a small map from the start.
    heavy = {f"f{i}": i for i in range(200)}
    check_made("a map that shrinks late", [
        {"p": {"a": {f"k{i}": heavy}, "b": {f"k{i % 70}": heavy},
               "c": {f"k{i % 70}": heavy}}} for i in range(200)
    ] + [{"p": {"a": {f"k{i}": 1 for i in range(300)}}}])

    schema = check_made("arrays and objects, 40 deep",
                        [random_path(generator, 40) for _ in range(3000)])
    tap.ok(count_nodes(schema) < 3000 * (32 - 12), "not every path is kept")

    load(["[" * 5000 + "]" * 5000, '{"a":' * 5000 + "1" + "}" * 5000])
    schema = db.value("SELECT jsonschema_infer(doc) FROM docs")
    tap.equal((count_nodes(json.loads(schema)),
               count_matches(schema, "TABLE docs")), (65, 2),
              "5000 levels are described down to the 32nd")


def measure_memory(document, rows):
    """The most that the state took, as a window aggregate lets one see."""
    return int(db.value(f"""
        SELECT max(bytes) FROM (
            SELECT (SELECT sum(total_bytes) FROM pg_backend_memory_contexts
                    WHERE name = 'WindowAgg Aggregates' AND s IS NOT NULL)
            FROM (SELECT n, jsonschema_infer({document})
                                OVER (ORDER BY n / {rows // 4}) AS s
                  FROM generate_series(0, {rows}) n) AS running
            WHERE n % {rows // 4} = 0) AS t (bytes)"""))


def check_memory():
    def hashed(*lengths):
        """Nested objects, with keys of so many random hexadecimal digits."""
        return "jsonb_build_object(" + ", jsonb_build_object(".join(
            f"substr(md5(n::text), {1 + 4 * i}, {length})"
            for i, length in enumerate(lengths)) + ", n" + ")" * len(lengths)

    for name, document, most in (("new keys", hashed(20), 2),
                                 ("many levels", hashed(*[1] * 8), 48)):
        used = measure_memory(document, 100000)
        tap.ok(0 < used < most * 2**20, f"memory is bounded with {name}",
               f"{used} bytes")


def check_encodings():
    rows = json.dumps([{"größe": ["groß", "klein"][i % 2], "à": "é@é.fr"}
                       for i in range(40)], ensure_ascii=False)
    query = """
        WITH docs AS (SELECT jsonb_array_elements($1) AS doc)
        SELECT s, bool_and(jsonb_matches_schema(
                      jsonschema_compile(s, assert_formats => true), doc))
        FROM docs, (SELECT jsonschema_infer(doc) FROM docs) AS t (s)
        GROUP BY s"""
    [(expected, _)] = db.query(query, rows)
    for encoding in ("LATIN1", "EUC_JP", "SQL_ASCII"):
        with fresh_database(f"ENCODING '{encoding}' LOCALE 'C'") as name:
            other = Connection(name)
            [(schema, matches)] = other.query(query, rows)
            tap.equal((json.loads(schema), matches),
                      (json.loads(expected), "t"), f"in {encoding}")
            if encoding == "SQL_ASCII":
                tap.equal(find_error(other, """SELECT jsonschema_infer(
                    to_jsonb(chr(233)))"""), "22021",
                          "bytes that validation refuses are refused")
            other.close()


def find_error(connection, sql):
    try:
        connection.query(sql)
    except SqlError as error:
        return error.sqlstate
    return None


check_limits()
check_memory()
check_encodings()
tap.require_data()
check_corpus()
tap.done()
