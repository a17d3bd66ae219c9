"""The built-in meta-schemas give the verdicts of the published ones.

The published documents are given to jsonschema_compile under another host, so
that both can be applied to the same candidate schemas.
"""

import copy
import json
import random

from pgtest import (DATA, SUITE, Connection, Tap, dump_json, load_json,
                    read_corpus, read_json)

HOST, OTHER_HOST = "json-schema.org", "published.example"

VALUES = load_json("""[
    null, true, false, -1, 0, 1, 1.0, 1.5, "", "string", "any", "a:b", "_a",
    "1a", "a b", "(", "#", "#a", "http://a/b", "http://a/b#", [], [1], [1, 1],
    ["null"], ["null", "null"], ["x"], [{}], [true], [{"type": 1}], [[]], {},
    {"type": 1}, {"a": 1}, {"a": true}, {"a": {}}, {"a": "b"}, {"a": []},
    {"a": ["b"]}, {"a": ["b", "b"]}, {"a": [1]}, {"a": {"type": 1}},
    {"(": {}}, {"urn:a": true}, {"urn:a": 1}, {"x-unknown": 1},
    [{"x-unknown": 1}], {"a": {"x-unknown": 1}}]""")

tap, db = Tap(), Connection()
tap.require_data()


def id_keyword(document):
    return "$id" if "$id" in document else "id"


def move(uri):
    return uri.replace(HOST, OTHER_HOST)


published = {}
for path in sorted((DATA / "meta-schemas").rglob("*.json")):
    document = json.loads(path.read_text("utf-8"))
    published[document[id_keyword(document)].rstrip("#")] = document
resources = json.dumps({
    move(uri): document | {id_keyword(document): move(uri)}
    for uri, document in published.items()})
keywords = sorted({keyword for document in published.values()
                   for keyword in document["properties"]})


def objects_in(value):
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for child in value:
            yield from objects_in(child)


def mutate(schema, generator):
    schema = copy.deepcopy(schema)
    target = generator.choice(list(objects_in(schema)))
    names = list(target) if target and generator.random() < 0.5 else keywords
    target[generator.choice(names)] = generator.choice(VALUES)
    return schema


def store(table, texts):
    db.query(f"CREATE TABLE {table} (doc jsonb)")
    db.query(f"INSERT INTO {table} SELECT DISTINCT jsonb_array_elements($1)",
             "[" + ",".join(t for t in texts if "\\u0000" not in t) + "]")


def compare(table, make_schema, uri, assert_formats):
    """Return the candidates that differ, and how many verdicts were seen."""
    [(different, verdicts)] = db.query(f"""
        SELECT string_agg(left(doc::text, 200), E'\\n')
                   FILTER (WHERE ours <> theirs),
               count(DISTINCT ours)
        FROM {table},
             jsonb_matches_schema(jsonschema_compile($1, NULL, $3), doc) ours,
             jsonb_matches_schema(
                 jsonschema_compile($2, NULL, $3, resources => $4), doc) theirs
        """, json.dumps(make_schema(uri)), json.dumps(make_schema(move(uri))),
        assert_formats, resources)
    return different, verdicts


def refer_to(uri):
    return {"$ref": uri}


def extend(uri):
    """A meta-schema that forbids a keyword, at every depth by its anchor."""
    anchor = ({"$recursiveAnchor": True} if "2019" in uri
              else {"$dynamicAnchor": "meta"})
    return anchor | {
        "$schema": published[uri.replace(OTHER_HOST, HOST)]["$schema"],
        "$id": "urn:extended", "$ref": uri,
        "properties": {"x-unknown": False}}


suite = [group["schema"] for path in sorted(SUITE.glob("tests/**/*.json"))
         for group in read_json(path)]
mutable = [schema for schema in suite if isinstance(schema, dict)]
generator = random.Random(2020)
single = [{keyword: value} for keyword in keywords for value in VALUES]

store("palette", map(dump_json, VALUES))
store("candidates", [schema for _, schema, _ in read_corpus()] + [
    dump_json(schema) for schema in
    suite + VALUES + single +
    [schema | load_json('{"minimum": 0, "maximum": 1}') for schema in single] +
    [mutate(generator.choice(mutable), generator) for _ in range(10000)]])

for uri, document in published.items():
    for formats in (True, False):
        tap.equal(compare("candidates", refer_to, uri, formats), (None, "2"),
                  f"{uri}, with assert_formats {formats}")
    if "$vocabulary" in document:
        tap.equal(compare("candidates", extend, uri, True), (None, "2"),
                  f"{uri}, extended")

    pointers = [f"#/{section}/{name}"
                for section in ("properties", "definitions", "$defs")
                for name in document.get(section, {})]
    tap.equal([pointer for pointer in pointers
               if compare("palette", refer_to, uri + pointer, True)[0]], [],
              f"{uri}, at each keyword and definition")
tap.done()
