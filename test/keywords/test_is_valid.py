"""jsonschema_is_valid agrees with the published meta-schemas.

The candidates are every keyword with each of many values, alone and put into
the suite's schemas. doc/reference/keywords.md lists the exceptions allowed here.
"""

import json
import random
import re

from pgtest import DATA, SUITE, Connection, Tap

DRAFTS = {"draft3": "draft3", "draft4": "draft4", "draft6": "draft6",
          "draft7": "draft7", "2019-09": "draft2019-09", "2020-12": "draft2020-12"}

VALUES = [None, True, False, -1, 0, 2, 2.0, 0.5, "", "null", "Null", "any", "a:b",
          "_a", "9", "(", "#", "#a", "urn:a#", "urn:a#b"]
VALUES += [shape for value in (1, True, "null", "a", {}, [], ["a"], ["a", "a"],
                               {"type": 1})
           for shape in ([value], [value, value], {"a": value})] + [[], {}, {"(": {}}]

# What no meta-schema can say.
WE_ALSO_REFUSE = re.compile(
    "invalid pattern|target of reference|cycle of references|unknown \\$schema|"
    "two different schemas|case-sensitive")

# Where a meta-schema asks for less, or for more, than its specification.
WE_ARE_STRICTER = {"draft3": r"/(definitions|maxLength)\b", "draft4": r"/\$ref:"}
ODD_ENUM = r'"enum": \[((.+), \2)?\]'
WE_ARE_LAXER = {"draft6": ODD_ENUM, "draft7": ODD_ENUM, "2020-12": r'"\$recursive'}

tap, db = Tap(), Connection()
tap.require_data()

# Under another host, so that the built-in ones do not stand in for them.
published = [
    json.loads(re.sub(r'("\$?id"\s*:\s*"https?://)json-schema\.org',
                      r"\1published.test", path.read_text("utf-8")))
    for path in sorted((DATA / "meta-schemas").rglob("*.json"))]
resources = json.dumps({document.get("$id", document.get("id")).rstrip("#"): document
                        for document in published})
keywords = sorted({name for document in published for name in document["properties"]}
                  - {"$schema"})


def subschemas(schema):
    yield schema
    for name, value in schema.items():
        if name in ("properties", "patternProperties"):
            value = list(value.values())
        elif name not in ("items", "additionalProperties"):
            continue
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, dict):
                yield from subschemas(child)


def candidates(folder, generator):
    yield from ({name: value} for name in keywords for value in VALUES)
    texts = [json.dumps(group["schema"])
             for path in sorted((SUITE / "tests" / folder).glob("*.json"))
             for group in json.loads(path.read_text("utf-8"))
             if isinstance(group["schema"], dict)]
    texts = [text for text in texts if "\\u0000" not in text]
    for _ in range(2000):
        schema = json.loads(generator.choice(texts))
        target = generator.choice(list(subschemas(schema)))
        target[generator.choice(keywords)] = generator.choice(VALUES)
        yield schema


def is_excepted(draft, schema, cause):
    if cause is None:
        return re.search(WE_ARE_LAXER.get(draft, "^$"), json.dumps(schema))
    return (WE_ALSO_REFUSE.search(cause) or
            re.search(WE_ARE_STRICTER.get(draft, "^$"), cause))


for draft, folder in DRAFTS.items():
    path = DATA / "meta-schemas" / draft / "schema.json"
    uri = json.loads(path.read_text("utf-8"))["$schema"]
    schemas = [schema | {"$schema": uri}
               for schema in candidates(folder, random.Random(draft))]
    db.notices.clear()
    metaschema = {"$ref": uri.replace("json-schema.org", "published.test")}
    rows = db.query("""
        SELECT jsonschema_is_valid(candidate), jsonb_matches_schema(
            jsonschema_compile($2, assert_formats => false, resources => $3), candidate)
        FROM jsonb_array_elements($1) candidate
        """, json.dumps(schemas), json.dumps(metaschema), resources)
    causes = iter(db.notices)
    differences = []
    for schema, (ours, theirs) in zip(schemas, rows):
        cause = next(causes) if ours == "f" else None
        if ours != theirs and not is_excepted(draft, schema, cause):
            differences.append(f"{json.dumps(schema)} {cause}")
    tap.ok(not differences, draft, "\n".join(sorted(differences, key=len)[:10]))
    tap.equal({ours for ours, _ in rows}, {"t", "f"}, f"{draft} gives both verdicts")
tap.done()
