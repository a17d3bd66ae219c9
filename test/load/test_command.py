"""The installed jsonschema-load, on folders as people keep them."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from pgtest import Connection, Tap, fresh_database

tap = Tap()
db = Connection()
work = Path(tempfile.mkdtemp(dir=os.environ["JSONSCHEMA_SANDBOX"]))
COMMAND = Path(shutil.which("psql")).with_name("jsonschema-load")


def write(folder, files):
    for name, content in files.items():
        path = work / folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, dict):
            content = json.dumps(content)
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def run(*arguments, **environment):
    return subprocess.run([COMMAND, *arguments], cwd=work, capture_output=True,
                          encoding="utf-8", env=os.environ | environment)


def load(*arguments):
    """The versions that it reports, or else its complaint."""
    result = run(*arguments)
    if result.returncode != 0:
        return result.stderr
    return re.findall(r"^(\S.*@\d+): \w+$", result.stdout, re.MULTILINE)


def stored(name, connection=db):
    return connection.value("SELECT jsonschema_get($1)::jsonb", name)


def verdicts(name, *documents):
    return "".join(db.value("SELECT jsonb_matches_schema(jsonschema_get($1), $2)",
                            name, json.dumps(document)) for document in documents)


def count_versions():
    return db.value("SELECT count(*) FROM jsonschema_registry")


def test_tree():
    write("tree", {
        "money.yaml": "type: number\n",
        "note.json": {"type": "string"},
        "billing/invoice.json": {"properties": {
            "total": {"$ref": "../money.yaml"}, "to": {"$ref": "../crm/person.yml"}}},
        "crm/person.yml": "properties: {team: {$ref: team.json}}\n",
        "crm/team.json": {"items": {"$ref": "./person.yml"}, "maxItems": 1},
        "README.md": "No schema.", ".git/x.json": "{", "node_modules/y.json": "{"})
    (work / "tree/crm/up").symlink_to("..")
    names = ["billing/invoice.json", "crm/person.yml", "crm/team.json", "money.yaml",
             "note.json"]
    firsts = [f"{name}@1" for name in names]
    tap.equal(load("--dry-run", "tree"), firsts, "a dry run prints what would change")
    tap.equal(count_versions(), "0", "and changes nothing")
    tap.equal(load("tree"), firsts, "a tree loads")
    tap.equal(verdicts(names[0], {"total": 1, "to": {"team": [{}]}}, {"total": "1"},
                       {"to": {"team": [{"team": [{}, {}]}]}}), "tff",
              "with its references")
    tap.equal(run("tree/").stdout, "0 of 5 schemas changed\n", "again, nothing moves")

    write("tree", {"money.yaml": "# A comment\ntype: 'number'\n"})
    tap.equal(load("tree"), [], "nor for a change in spelling")
    write("tree", {"money.yaml": "type: [number, string]\n"})
    tap.equal(load("tree"), ["billing/invoice.json@2", "money.yaml@2"],
              "a shared file moves its dependents")
    write("tree", {"crm/team.json": {"items": {"$ref": "./person.yml"}}})
    tap.equal(load("tree"),
              ["billing/invoice.json@3", "crm/person.yml@2", "crm/team.json@2"],
              "and one in a circle moves the circle")

    before = count_versions()
    write("tree", {"note.json": {"type": "text"}, "money.yaml": "{}"})
    for flags in [], ["--dry-run"]:
        tap.ok('could not load "note.json"' in load(*flags, "tree"),
               f"a wrong schema fails with {flags}")
    tap.equal(count_versions(), before, "and nothing is loaded")


def test_exclude():
    write("project", {
        "kept.json": {}, "sub/kept.json": {}, "sub/package.json": {"type": "module"},
        "tsconfig.json": "// A comment\n{}", "sub/samples/x.json": "{"})
    flags = ["--dry-run", "--exclude=samples/"]
    tap.ok("--exclude" in load(*flags, "project"), "a wrong syntax hints at --exclude")
    flags += ["--exclude", "ts*.json"]
    tap.ok("--exclude" in load(*flags, "project"), "and so does a wrong schema")
    flags += ["--exclude", "package.json"]
    tap.equal(load(*flags, "project"), ["kept.json@1", "sub/kept.json@1"],
              "a glob leaves out files and folders at any depth")
    tap.equal(load(*flags, "--exclude=./kept.json", "project"), ["sub/kept.json@1"],
              "one with a slash starts at the top")
    tap.ok("every file is excluded" in load(*flags, "project/tsconfig.json"),
           "a file that is given alone is left out too")


def test_warnings():
    write("doubts", {
        "a.json": '{"title": "a:", "items": {"type": "null", "title": "{"},\n'
                  '"type": "array", "t\\u0079pe" : "string"}',
        "b.jsonc": "// A comment\n{}", "tsconfig.json": {"compilerOptions": {}}})
    result = run("doubts")
    tap.equal([line for line in result.stderr.splitlines() if "warning:" in line], [
        "jsonschema-load: doubts/b.jsonc: warning: the file is skipped; save it as "
        "plain JSON in a .json file, or leave it out with --exclude",
        "jsonschema-load: doubts/a.json:2: warning: key 'type' is there twice, "
        "and only its last value counts"], "a skipped file and a repeated key warn")
    tap.ok('"tsconfig.json" is not a JSON Schema' in result.stderr, "as does no schema")
    tap.equal((result.returncode, verdicts("a.json", "a", [])), (0, "tf"),
              "and the load goes on")
    tap.ok("jsonc" not in run("doubts", "--exclude=*.jsonc").stderr,
           "an excluded file draws no warning")

    write("nulls", {"null.yaml": "type: [string, null]"})
    said = load("nulls")
    tap.ok("in quotes" in said and "--exclude" not in said, "null is named", said)
    load("nulls", "--keywords=lenient")
    tap.equal(verdicts("null.yaml", "a", None, 1), "ttf", "and lenient takes it")


OPENAPI = """\
{version}
info: {{title: Shop, version: {release}}}
paths:
  /orders:
    get:
      responses:
        200: {{description: no}}
{components}:
    Order:
      type: object
      properties:
        qty: {{$ref: '#/{pointer}/Quantity'}}
        price: {{$ref: 'shared/money.yaml'}}
    Quantity: {quantity}
    Note: {{type: string, maxLength: {length}}}
"""


def test_openapi(version, quantity):
    prefix = f"v{version}/"
    is_swagger = version == "2.0"

    def publish(release=1, length=9, money="type: number"):
        write(prefix, {"shared/money.yaml": money, "api.yaml": OPENAPI.format(
            version=f"{'swagger' if is_swagger else 'openapi'}: '{version}'",
            components="definitions" if is_swagger else "components:\n  schemas",
            pointer="definitions" if is_swagger else "components/schemas",
            release=release, quantity=quantity, length=length)})
        return [name.removeprefix(prefix) for name in load("--prefix", prefix, prefix)]

    tap.equal(publish(), ["Note@1", "Order@1", "Quantity@1", "shared/money.yaml@1"],
              f"OpenAPI {version} loads")
    tap.equal(verdicts(f"{prefix}Order", {"qty": 1}, {"qty": None}, {"qty": 0},
                       {"price": "1"}), "ttff", "in its own dialect")
    tap.equal([publish(release=2), publish(length=10),
               publish(length=10, money="type: integer")],
              [[], ["Note@2"], ["Order@2", "shared/money.yaml@2"]],
              "and only what reaches a change moves")


def test_yaml():
    cases = {
        "[no, on, Y, 2024-01-01, 1:30, 1_000, 0b1, =, '1', !!str 1, ! 2]":
            '["no", "on", "Y", "2024-01-01", "1:30", "1_000", "0b1", "=", "1", "1", '
            '"2"]',
        "[1.0, 0.10000000000000000001, 123456789012345678901, 010, 0o10, 0x1F]":
            "[1.0, 0.10000000000000000001, 123456789012345678901, 10, 8, 31]",
        "[+1, -.5, 1., 1e3, 0, -0.0, !!float '1.50', ~, Null, TRUE, ., -]":
            '[1, -0.5, 1.0, 1000, 0, 0.0, 1.50, null, null, true, ".", "-"]',
        "{200: a, 1.10: b, true: c, null: }":
            '{"200": "a", "1.10": "b", "null": null, "true": "c"}',
        "[&a {x: 1, y: 1}, {<<: *a, y: 2}, {'<<': 1}]":
            '[{"x": 1, "y": 1}, {"x": 1, "y": 2}, {"<<": 1}]',
        '[http://a/b, "\\ud83d\\ude00\\/"]': '["http://a/b", "\U0001F600/"]',
        "[a\x85 b, 'c\u2028 d\u2029e']": '["a\x85 b", "c\u2028 d\u2029e"]',
        hex(10 ** 5000): "1" + "0" * 5000,
        "|\n  1\n---\n": '"1\\n"',
    }
    write("yaml", {f"{n}.yaml": f"const: {text}" for n, text in enumerate(cases)})
    load("yaml")
    for n, (text, value) in enumerate(cases.items()):
        tap.equal(stored(f"{n}.yaml"), f'{{"const": {value}}}', text)


def test_encodings():
    files = {f"{encoding}{len(mark)}.{ending}":
             (mark + '{\r\n"const": ["é€\U0001F600", 1.10]}').encode(encoding)
             for encoding in ("utf-8", "utf-16-le", "utf-16-be")
             for mark in ("", "\ufeff") for ending in ("json", "yaml")}
    write("encodings", files)
    load("encodings")
    tap.equal({stored(name) for name in files}, {'{"const": ["é€\U0001F600", 1.10]}'},
              "UTF-8 and UTF-16 are read, with and without a mark")


def test_refusals():
    bomb = "a0: &a0 [aaaaaaaaaaaaaaaa]\n" + "".join(
        f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(30))
    for name, content, message in [
        ("a.json", b'{\n"title": "caf\xe9"}', ":2: byte 0xE9 is not valid UTF-8"),
        ("a.json", "{}".encode("utf-32"), ":1: the file is in UTF-32"),
        ("a.json", '{\n"a": 1,\n}', ":3: JSON allows no comma"),
        ("a.json", '{\r// a\r}', ":2: JSON has no comments"),
        ("a.json", '{\n"a": "NaN",\n"b": NaN}', ":3: JSON has no NaN"),
        ("a.json", '{\n"a": "\\u0000"}', ":2: PostgreSQL cannot hold \\u0000"),
        ("a.json", '{\n"a": "\\ud800"}', ":2: a string has half of a surrogate"),
        ("a.json", '{\n"a": 1e999999}', ":2: PostgreSQL cannot hold the number"),
        ("a.json", "", ":1: the file is empty"),
        ("a.json", "[" * 20000, ": the file is nested too deeply"),
        ("a.yaml", "a: 1\n b: 2", ":2: mapping values are not allowed"),
        ("a.yaml", "a: 1\nb: \x01", ":2: YAML does not allow the character U+0001"),
        ("a.yaml", "a:\xa01\nb: 2", ":1: a no-break space"),
        ("a.yaml", "a:\n\xa0\xa0b: 2", ":2: a no-break space"),
        ("a.yaml", "a:\n\tb: 2", ":2: YAML is indented with spaces"),
        ("a.yaml", "a: 1\na: 2", ":2: key 'a' is there twice"),
        ("a.yaml", "a: 1\nb: .inf", ":2: JSON has no .inf"),
        ("a.yaml", "a: !include b.yaml", ":1: tag !include has no meaning"),
        ("a.yaml", "a: &a [*a]", ":1: alias *a has no anchor"),
        ("a.yaml", "a: 1\n---\nb: 2", ":3: the file has a second YAML document"),
        ("a.yaml", "# Nothing\n", ":1: the file is empty"),
        ("a.yaml", bomb, ": the file is too large"),
    ]:
        write("bad", {name: content})
        said = load(f"bad/{name}")
        tap.ok(f"jsonschema-load: bad/{name}{message}" in said, message, str(said))

    write("other", {"a.json": {}, "empty/README": ""})
    write("bad", {"a.json": {}})
    for arguments, message in [
        (["missing"], "missing: No such file"),
        (["other/empty"], "has no .json"),
        (["other", "bad/a.json"], "would both be named a.json"),
    ]:
        tap.ok(message in load(*arguments), message)
    bare = subprocess.run([sys.executable, "-S", COMMAND, "yaml"], cwd=work,
                          capture_output=True, text=True)
    tap.ok("needs the library ruamel.yaml" in bare.stderr, "a missing library is named")
    with fresh_database(extension=False) as database:
        tap.ok("CREATE EXTENSION" in load("-d", database, "other"),
               "and a missing extension")


def test_text_stays_text():
    name = "it's $files$ :home \\g é; --.json"
    text = "'); $files$ $files_$ \\q\n\\. :'home' {call} \\\\ é"
    prefix = "\\' é/"
    write("odd", {name: {"const": text}})
    with fresh_database("ENCODING 'LATIN1'", extension=False) as database:
        other = Connection(database)
        other.query('CREATE SCHEMA "a b"; CREATE EXTENSION jsonschema SCHEMA "a b"; '
                    'SET search_path = "a b"')
        run("odd", "--prefix", prefix, PGDATABASE=database)
        tap.equal(json.loads(stored(prefix + name, other)), {"const": text},
                  "names and contents stay text, wherever the extension is")

        statement = run("--sql", "odd", "--prefix", prefix, "--dialect=draft-07",
                        "--no-assert-formats", "--keywords", "ajv,lenient",
                        PGDATABASE="absent").stdout
        subprocess.run(["psql", "-Xqo", os.devnull, database], text=True, check=True,
                       input=f'SET search_path = "a b"; {statement}')
        tap.equal(json.loads(other.value("SELECT jsonschema_get($1, 2)", prefix + name)
                             .partition("@2 ")[2]) | {"uri": None},
                  {"format": 1, "uri": None, "dialect": "draft-07",
                   "assert_formats": False, "keywords": ["ajv", "lenient"],
                   "schema": {"const": text}}, "--sql prints the same, with options")
        other.close()


def test_restore():
    query = "SELECT name, version, schema::text FROM jsonschema_registry ORDER BY 1, 2"
    dump = subprocess.run(["pg_dump"], check=True, capture_output=True).stdout
    rows = work / "rows"
    with fresh_database(extension=False) as database:
        def psql(*arguments, **keywords):
            subprocess.run(["psql", "-Xqo", os.devnull, "-vON_ERROR_STOP=1", database,
                            *arguments], check=True, **keywords)

        other = Connection(database)
        psql(input=dump)
        tap.equal(other.query(query), db.query(query), "what was loaded restores")
        psql("-c", f"\\copy jsonschema_registry to '{rows}' binary",
             "-c", "TRUNCATE jsonschema_registry",
             "-c", f"\\copy jsonschema_registry from '{rows}' binary")
        tap.equal(other.query(query), db.query(query), "in binary too")
        other.close()
        tap.equal(load("-d", database, "encodings"), [], "and is then up to date")


test_tree()
test_exclude()
test_warnings()
test_openapi("2.0", "{type: integer, x-nullable: true, minimum: 0, "
             "exclusiveMinimum: true}")
test_openapi("3.0.3", "{type: integer, nullable: true, minimum: 0, "
             "exclusiveMinimum: true}")
test_openapi("3.1.0", "{type: [integer, 'null'], exclusiveMinimum: 0}")
test_openapi("3.2.0", "{type: [integer, 'null'], exclusiveMinimum: 0}")
test_yaml()
test_encodings()
test_refusals()
test_text_stays_text()
test_restore()
tap.done()
