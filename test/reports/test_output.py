"""The official suite's annotation tests and output tests."""

import json
import re
from urllib.parse import quote, urljoin

from pgtest import DIALECTS, SUITE, Connection, Tap, dump_json, find_files, read_json

tap = Tap()
tap.require_data()
db = Connection()


def output(schema, instance, layout, dialect=None, resources=None):
    return db.value(
        "SELECT jsonb_schema_output(jsonschema_compile($1::jsonb, $2,"
        " resources => $3), $4, $5)", dump_json(schema), dialect,
        dump_json(resources or {}), dump_json(instance), layout)


def is_compatible(constraints, release):
    for operator, number in re.findall(r"(<=|=|)(\d+)", constraints):
        if not {"": release >= int(number), "=": release == int(number),
                "<=": release <= int(number)}[operator]:
            return False
    return True


def resource_pointers(schema, base="", pointer="#"):
    """Where each resource is, since the tests locate from the document's root."""
    if isinstance(schema, dict):
        if isinstance(schema.get("$id"), str) or pointer == "#":
            base = urljoin(base, schema.get("$id", ""))
            yield base, pointer
        for key, member in schema.items():
            yield from resource_pointers(member, base,
                                         f"{pointer}/{quote(key, safe='$')}")


def all_units(unit):
    yield unit
    for child in unit.get("annotations", []):
        yield from all_units(child)


def annotations(result, schema, assertion):
    pointers = dict(resource_pointers(schema))
    found = {}
    for unit in all_units(json.loads(result)):
        uri, fragment = unit["absoluteKeywordLocation"].split("#")
        location, _, keyword = fragment.rpartition("/")
        if ("annotation" in unit and keyword == assertion["keyword"] and
                unit["instanceLocation"] == assertion["location"]):
            found[pointers.get(uri, uri + "#") + location] = unit["annotation"]
    return found


def check_annotations(case, dialect):
    for test in case["tests"]:
        for layout in "basic", "detailed":
            result = output(case["schema"], test["instance"], layout, dialect,
                            case.get("externalSchemas"))
            tap.equal([annotations(result, case["schema"], assertion)
                       for assertion in test["assertions"]],
                      [json.loads(dump_json(assertion["expected"]))
                       for assertion in test["assertions"]],
                      f"{dialect}, {layout}: {case['description']}")


def check_output(folder):
    output_schema = read_json(folder / "output-schema.json")
    resources = dump_json({output_schema["$id"]: output_schema})
    for path in find_files(folder, "content/*.json"):
        for case in read_json(path):
            for test in case["tests"]:
                for layout, wanted in test["output"].items():
                    result = output(case["schema"], test["data"], layout)
                    verdict = db.value(
                        "SELECT jsonb_matches_schema(jsonschema_compile($1::jsonb,"
                        " assert_formats => true, resources => $2), $3)",
                        dump_json(wanted), resources, result)
                    tap.ok(verdict == "t", f"{folder.name}: {case['description']}",
                           result)


for path in find_files(SUITE, "annotations/tests/*.json"):
    for case in read_json(path)["suite"]:
        for dialect in DIALECTS.values():
            if is_compatible(case.get("compatibility", ""),
                             int(re.search(r"\d+", dialect)[0])):
                check_annotations(case, dialect)
tap.ok(tap.count > 0, "some annotation tests are for our dialects")
for folder in find_files(SUITE, "output-tests/draft*"):
    check_output(folder)
tap.done()
