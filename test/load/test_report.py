"""What jsonschema-load says of a change, and when it refuses one."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from pgtest import Connection, Tap, fresh_database

tap = Tap()
db = Connection()


def load(prefix, files, *flags, alone=None, **environment):
    folder = Path(tempfile.mkdtemp(dir=os.environ["JSONSCHEMA_SANDBOX"]))
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(
            content if isinstance(content, str) else json.dumps(content))
    return subprocess.run(
        ["jsonschema-load", "--prefix", prefix, *flags, folder / (alone or "")],
        capture_output=True, encoding="utf-8", env=os.environ | environment)


def report(prefix, files, *flags, **keywords):
    result = load(prefix, files, "--dry-run", "--format=json", *flags, **keywords)
    return json.loads(result.stdout or json.dumps(result.stderr))


def causes(*arguments, **keywords):
    return [(change["severity"], f"{change['file']}#{change['pointer']}",
             change["message"], change["schema_count"])
            for change in report(*arguments, **keywords)["changes"]]


def newest(name):
    return db.value("SELECT max(version) FROM jsonschema_registry WHERE name = $1",
                    name)


def test_grouping():
    def files(most, states, name, more):
        return {"n.json": {"$id": "https://example.com/n", "maximum": most},
                "small.json": {"$ref": "n.json", "type": "number", "maximum": 5},
                "a.json": {"required": [name, *more], "properties": {
                    "n": {"$ref": "n.json"}, "state": {"enum": states},
                    name: {"type": "string"}, **more}}}

    load("g/", files(100, [1, 2], "old", {}))
    new = files(50, [1, 2, 3], "new", {"id": {"type": "integer"}})
    tap.equal(causes("g/", new), [
        ("backward", "g/n.json#/maximum", "the maximum fell from 100 to 50", 2),
        ("backward", "g/a.json#/properties/id",
         '"id" was added; "id" is now required', 1),
        ("backward", "g/a.json#/properties/new",
         '"new" was added, likely a rename of "old"; "new" is now required; '
         '"old" is no longer required', 1),
        ("forward", "g/a.json#/properties/state/enum", "3 is now allowed", 1),
    ], "each edit is listed once, in its file, the worst first")
    tap.equal([cause[0] for cause in causes("g/", new, "--compatibility=forward")],
              ["forbidden", "forbidden", "backward", "backward"],
              "the worst is what the rule forbids")
    result = load("g/", new, "--compatibility=backward")
    tap.equal((result.returncode, result.stdout.count("breaks backward"),
               newest("g/a.json")), (1, 3, "1"), "a refused load lists every break")
    tap.equal((load("g/", new).returncode, newest("g/a.json")), (0, "2"),
              "with no rule it is loaded")


def test_rules():
    flags = ["--declared-only", "--compatibility=backward"]
    steps = [{"s.json": {"properties": {"id": {}, **x}}}
             for x in ({"x": {"type": "string"}}, {}, {"x": {"type": "integer"}})]
    load("t/", steps[0]), load("t/", steps[1])
    tap.equal(report("t/", steps[2], *flags)["failures"], [], "a step alone passes")
    tap.ok(("forbidden", "t/s.json#/properties/x/type",
            "the type changed from string to integer (since version 1)", 1)
           in causes("t/", steps[2], flags[0], flags[1] + "_transitive"),
           "a transitive rule looks further back")

    load("u/", {"s.json": {"type": "string", "pattern": "^(a+)b\\1$"}})
    said = report("u/", {"s.json": {"type": "string", "pattern": "^(a+)[bc]\\1$"}},
                  "--compatibility=backward")
    tap.equal((said["schemas"][0]["status"], len(said["failures"])), ("undecided", 1),
              "what is not proved is refused")

    with fresh_database(extension=False) as database:
        other = Connection(database)
        other.query("CREATE EXTENSION jsonschema VERSION '1.1'")
        other.close()
        load("", {"s.json": {"enum": [1, 2]}}, "-d", database)
        result = load("", {"s.json": {"enum": [1]}}, "-d", database,
                      "--compatibility=full_transitive")
        tap.ok(result.returncode == 1 and "s.json now refuses 2" in result.stdout,
               "a database at 1.1 is served", result.stdout + result.stderr)


def test_removed():
    def api(*names):
        return {"api.json": {"openapi": "3.1.0", "components": {
            "schemas": {name: {"type": "string"} for name in names}}}}

    load("r", {"a.json": {}, "sub/b.json": {}, **api("Kept", "Lost")})
    load("r2", {"a.json": {}, **api("Other")})
    db.query("SELECT jsonschema_register('rule.json', '{}')")
    left = {"a.json": {"type": "null"}, **api("Kept")}
    for flags, alone, names in [
            ([], None, ["rLost", "rsub/b.json"]), (["--exclude=sub"], None, ["rLost"]),
            ([], "api.json", ["rLost"]), ([], "a.json", [])]:
        tap.equal(report("r", left, *flags, alone=alone)["removed"], names,
                  f"what has gone, with {flags} and {alone}")
    tap.equal((load("r", left, "--fail-on=removed").returncode, newest("ra.json")),
              (1, "1"), "--fail-on removed loads nothing")
    tap.equal(load("r", left, "--fail-on=warning").returncode, 0, "otherwise it passes")


def test_warnings():
    for content in '{"minimun": 1}', '{"type": "null", "type": "null"}':
        result = load("w/", {"a.json": content}, "--fail-on=removed,warning",
                      PGOPTIONS="-c client_min_messages=error")
        tap.equal((result.returncode, "refuses 1 warning" in result.stderr,
                   newest("w/a.json")), (1, True, None), f"{content} fails")


def test_old_ids():
    def files(version, rules):
        site = f"https://x.example/v{version}"
        return {"a.json": {"$id": f"{site}/a.json", **rules, "properties": {
                    "d": {"$ref": "defs.json#/$defs/d"},
                    "e": {"$id": "inner.json", **rules}}},
                "defs.json": {"$id": f"{site}/defs.json", "$defs": {"d": rules}},
                "api.json": {"openapi": "3.2.0", "$self": f"{site}/api",
                             "components": {"schemas": {"C": rules}}}}

    load("i/", files(1, {"minimum": 1}))
    tap.equal([cause[1] for cause in causes("i/", files(2, {}))],
              ["i/a.json#/minimum", "i/a.json#/properties/e/minimum",
               "i/api.json#/components/schemas/C/minimum",
               "i/defs.json#/$defs/d/minimum"],
              "a keyword that is gone is in its file, whatever $id that had")


def test_references():
    def files(target):
        return {"old.json": {},
                "new.json": {"required": ["x"], "properties": {"x": {}}},
                "a.json": {"properties": {key: {"$ref": target} for key in "pq"}}}

    load("p/", files("old.json"))
    tap.equal([cause[1] for cause in causes("p/", files("new.json"))],
              ["p/a.json#/properties/p", "p/a.json#/properties/q"],
              "each edited reference is a change, and its target is none")


def test_long_examples():
    def files(most, names):
        item = {"type": "object", "required": names,
                "properties": {"n/": {"maximum": most}}}
        return {"a.json": {"required": ["pad", "list"], "properties": {
            "pad": {"const": "x" * 200}, "list": {"items": item}}}}

    load("e/", files(10 ** 30 + 1, []))
    said = load("e/", files(10 ** 30, ["id"]), "--dry-run").stdout
    for part in f"{10 ** 30 + 1} at /list/0/n~1", 'no "id" at /list/0':
        tap.ok(f"now refuses a document with {part}\n" in said, f"shows {part}", said)
    said = load("e/", files(10 ** 30, ["@a <b>"]), "--dry-run", "--format=markdown")
    tap.ok(': `"@a <b>"` is now required\n' in said.stdout,
           "Markdown sets only values as code", said.stdout)


def test_full():
    def files(most, kind):
        wider = {f"a{n}" + "x" * 200: {"maximum": most} for n in range(150)}
        return {"a.json": {"properties": {**wider, "z": {"const": kind}}}}

    load("f/", files(1, "the old one"))
    said = load("f/", files(2, "new"), "--compatibility=full").stdout
    tap.ok(said.split("\n")[2].endswith('now refuses {"z": "the old one"}'),
           "a backward break comes first, with its example", said[:500])
    rest = 151 - said.count("reaches")
    tap.ok(f"({rest} more changes left out, {rest} of them refused" in said,
           "refusals that do not fit are counted", said[-300:])


def test_size_and_text():
    def files(most):
        return {"a`.json": {"properties": {
            f"\n``<b>@é|{n}'" + "x" * 200: {"maximum": most} for n in range(200)}}}

    load("s/", files(10 ** 30 + 1))
    for form in "text", "markdown":
        said = load("s/", files(10 ** 30), "--dry-run", "--format", form).stdout
        tap.ok(len(said.encode()) < 60000 and "more changes left out" in said,
               f"{form} is cut short, and says so")
    tap.ok("- ``` s/a`.json#/properties/\\n``<b>@é|0'x" in said, "keys stay text",
           said[:500])
    changes = report("s/", files(10 ** 30))["changes"]
    tap.equal([list(change["effects"][0]["example"].values()) for change in changes],
              [[10 ** 30 + 1]] * 200, "json has everything, with exact examples")


test_grouping()
test_rules()
test_removed()
test_warnings()
test_old_ids()
test_references()
test_long_examples()
test_full()
test_size_and_text()
tap.done()
