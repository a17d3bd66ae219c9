"""Each limit of doc/reference/limits.md: what is within it works and can be restored,
and what is past it is an error, never a verdict."""

import json

from pgtest import Connection, SqlError, Tap

MB = 1024 * 1024
tap, db = Tap(), Connection()
db.query("SET statement_timeout = '120s'; SET client_min_messages = error")


def outcome(sql, *parameters):
    try:
        return db.value(sql, *parameters)
    except SqlError as error:
        return str(error)


def verdict(schema, instance):
    return outcome("SELECT jsonb_matches_schema($1, $2)", schema, instance)


def expect_error(actual, sqlstate, words, name):
    tap.ok(actual.startswith(sqlstate) and words in actual, name, actual[:300])


def refused(name, schema, sqlstate, words):
    expect_error(verdict(schema, "1"), sqlstate, words, name)


def works(name, schema, good, bad, resources="{}"):
    """After a trip through the text form, which is what a dump holds."""
    tap.equal(outcome(
        """SELECT concat(jsonb_matches_schema(restored, $3),
                         jsonb_matches_schema(restored, $4))
           FROM jsonschema_compile($1, resources => $2) original,
                CAST(original::text AS jsonschema) restored""",
        schema, resources, good, bad), "tf", name)


def listed(template, count):
    return ",".join(template.replace("%", str(n)) for n in range(count))


def nested(opening, core, closing, depth):
    return opening * depth + core + closing * depth


def reference_chain(length):
    links = {str(n): {"$ref": f"#/$defs/{n + 1}"} for n in range(2, length)}
    return json.dumps({"$ref": "#/$defs/2",
                       "$defs": links | {str(length): {"const": 1}}})


def metaschema_chain(length):
    links = {f"m{n}": {"$schema": f"m{n + 1}"} for n in range(1, length)}
    return json.dumps(links | {f"m{length}": {}})


def check_sizes():
    field = ('"field%": {"type": "object", "description": "The field number %",'
             '"properties": {"code": {"type": "string", "pattern": "^%-[a-z]+$"}},'
             '"required": ["code"]}')
    large = '{"properties": {' + listed(field, 34000) + "}}"
    assert len(large) > 5 * MB
    db.query("SELECT jsonschema_register('large', $1)", large)
    db.query("CREATE TABLE large (doc jsonb "
             "CHECK (jsonb_matches_schema('large', doc)))")
    insert = "INSERT INTO large VALUES ($1) RETURNING 1"
    tap.equal(outcome(insert, '{"field7": {"code": "7-a"}}'), "1",
              "a 5 MB schema accepts a row")
    expect_error(outcome(insert, '{"field7": {"code": "8-a"}}'),
                 "23514", "large_doc_check", "and refuses one")

    def titled(size):
        return '{"const": 1, "title": "' + "x" * size + '"}'

    works("a schema of just under 32 MB", titled(32 * MB - 100), "1", "2")
    refused("one of 32 MB", titled(32 * MB), "54000", "too large")
    refused("64 MB of text", "true" + " " * 64 * MB, "54000", "too large")
    refused("more values than fit", '{"enum": [' + "1," * 30 * MB + "1]}",
            "54000", "too large")
    expect_error(outcome("SELECT jsonschema_compile($1, resources => $2)",
                         '{"allOf": [{"$ref": "a"}, {"$ref": "b"}]}',
                         f'{{"a": {titled(17 * MB)}, "b": {titled(17 * MB)}}}'),
                 "54000", "too large", "32 MB in several documents")
    for name, value in [("numbers", "[" + listed("1e100000", 400) + "]"),
                        ("escapes", '"' + "\\n" * 17 * MB + '"')]:
        expect_error(outcome("SELECT $1::jsonb::jsonschema IS NULL",
                             '{"default": ' + value + "}"),
                     "54000", "too large", f"{name} too long to be dumped")


def check_structure():
    deepest = nested('{"items":', '{"const": 1}', "}", 2499)
    good, bad = (nested("[", leaf, "]", 2499) for leaf in "12")
    works("nesting of 2,500", deepest, good, bad)
    works("the same in a resource", '{"$ref": "a"}', good, bad,
          '{"a": ' + deepest + "}")
    refused("nesting of 2,501", nested('{"items":', "{}", "}", 2500),
            "54001", "nested too deeply")
    refused("the same in a const", '{"const":' + nested("[", "", "]", 2500) + "}",
            "54001", "nested too deeply")
    refused("nesting of a million", nested('{"not":', "{}", "}", 10 ** 6),
            "54001", "stack depth")

    works("a chain of 2,500", reference_chain(2500), "1", "2")
    refused("one of 2,501", reference_chain(2501), "54001", "chain of references")
    root = '{"$schema": "m1", "const": 1}'
    works("32 meta-schemas", root, "1", "2", metaschema_chain(32))
    expect_error(outcome("SELECT jsonschema_compile($1, resources => $2)",
                         root, metaschema_chain(33)),
                 "22023", "chain of meta-schemas", "33 of them")

    def branches(count):
        return '{"prefixItems": [' + listed('{"const": %}', count) + "]}"

    works("500,000 subschemas", branches(499999), "[0, 1]", "[0, 2]")
    refused("one more", branches(500000), "54000", "too many subschemas")
    refused("references that each repeat a huge base",
            '{"$id": "urn:' + "x" * MB + '", "anyOf": [' +
            listed('{"$ref": "#/anyOf/0"}', 100000) + "]}",
            "54000", "too much memory")

    # Each level may enter one of two resources, so the scopes double.
    levels = {f"{side}{n}": {
        "$id": f"{side}{n}", "$defs": {"mark": {"$dynamicAnchor": f"d{n}"}},
        "items": {"anyOf": [{"$ref": f"a{n + 1}"}, {"$ref": f"b{n + 1}"}]}}
        for n in range(30) for side in "ab"}
    levels |= {f"{side}30": {"$id": f"{side}30", "allOf": [
        {"$dynamicRef": f"a{n}#d{n}"} for n in range(30)]} for side in "ab"}
    refused("a billion dynamic scopes",
            json.dumps({"$ref": "a0", "$defs": levels}), "54000", "limit is")


def check_cycles():
    for schema in ['{"$ref": "#"}', '{"not": {"$ref": "#"}}',
                   '{"anyOf": [true, {"$ref": "#"}]}',
                   '{"if": true, "then": {"$ref": "#"}}',
                   '{"dependentSchemas": {"a": {"$ref": "#"}}}',
                   '{"$dynamicAnchor": "a", "oneOf": [{"$dynamicRef": "#a"}]}',
                   '{"items": {"$ref": "#/$defs/a"}, "$defs": '
                   '{"a": {"$ref": "#/$defs/b"}, "b": {"$ref": "#/$defs/a"}}}']:
        refused(schema, schema, "22023", "cycle of references")
    doubling = {str(n): {"allOf": [{"$ref": f"#/$defs/{n + 1}"}] * 2}
                for n in range(100)} | {"100": {"multipleOf": 2}}
    works("2^100 paths to one subschema",
          json.dumps({"$ref": "#/$defs/0", "$defs": doubling}), "2", "1")


def check_names():
    register = "SELECT jsonschema_register($1, 'true', uri => $2)"
    tap.equal(outcome(register, "n" * 1000, "u" * 2000), "1", "the longest name")
    expect_error(outcome(register, "n" * 1001, None),
                 "22023", "1000 bytes", "a longer name")
    expect_error(outcome(register, "n", "u" * 2001),
                 "54000", "2000 bytes", "a longer URI")
    db.query("INSERT INTO jsonschema_retired VALUES ('old', 999999998)")
    db.query(register, "old", None)
    tap.equal(verdict("old@999999999", "1"), "t", "the highest version")
    expect_error(outcome(register, "old", "urn:new"),
                 "54000", "too many versions", "a higher one")


def check_patterns():
    pattern = {"pattern": r"^(a+)+\1$"}
    text = json.dumps("a" * 5000 + "!")
    for name, schema in [("alone", pattern), ("under not", {"not": pattern}),
                         ("under if", {"if": pattern, "then": False}),
                         ("under oneOf", {"oneOf": [pattern, {"minLength": 1}]})]:
        expect_error(verdict(json.dumps(schema), text),
                     "54000", "pattern", f"a pattern at its limit, {name}")
    expect_error(
        verdict(json.dumps({"patternProperties": {pattern["pattern"]: False}}),
                "{" + text + ": 1}"), "54000", "pattern", "and on a key")
    tap.equal(verdict('{"pattern": "^(a+)+$"}', text), "f",
              "without a backreference it has no limit")


def check_numbers():
    for keyword, bound, instance, expected in [
            ("multipleOf", "1e-16000", "1e100000", "t"),
            ("multipleOf", "3e-16000", "1e100000", "f"),
            ("multipleOf", "1e100000", "1e-16000", "f"),
            ("multipleOf", "1e100000", "-7e131071", "t"),
            ("multipleOf", "7e-16383", "7e131071", "t"),
            ("multipleOf", "9" * 60000, "9" * 120000, "t"),
            ("maximum", "1e100000", "1" + "0" * 99999 + "1", "f"),
            ("exclusiveMinimum", "0", "1e-16383", "t"),
            ("const", "1e100000", "10e99999", "t"),
            ("type", '"integer"', "1e131071", "t"),
            ("type", '"integer"', "1." + "0" * 16382 + "1", "f"),
            ("maxLength", "1e40", '"a"', "t"),
            ("minLength", "1e40", '"a"', "f"),
            ("maxItems", "4294967296", "[1]", "t"),
            ("minItems", "18446744073709551617", "[1]", "f"),
            ("minProperties", "1e131071", '{"a": 1}', "f")]:
        tap.equal(verdict(f'{{"{keyword}": {bound}}}', instance), expected,
                  f"{instance[:20]} against {keyword} {bound[:20]}")


def check_deep_instances():
    db.query("CREATE TABLE deep (doc jsonb)")
    db.query("SET max_stack_depth = '6MB'")
    db.query("INSERT INTO deep VALUES ($1)", nested("[", "1, 1", "]", 10000))
    db.query("CREATE TABLE pair AS SELECT jsonb_build_array(doc, doc) AS pair "
             "FROM deep")
    recursive = {"items": {"$ref": "#"}, "not": {"const": 1}}
    tap.equal(outcome("SELECT jsonb_matches_schema($1, doc) FROM deep",
                      json.dumps(recursive)), "f", "an instance 10,000 deep")

    db.query("SET max_stack_depth = '100kB'")
    for schema in [recursive,
                   {"not": {"$ref": "#/$defs/a"},
                    "$defs": {"a": {"contains": {"$ref": "#/$defs/a"}}}},
                   {"unevaluatedItems": {"$ref": "#"}}]:
        for call in ["jsonb_matches_schema($1, doc)",
                     "jsonb_schema_output($1, doc)::text"]:
            expect_error(outcome(f"SELECT {call} FROM deep", json.dumps(schema)),
                         "54001", "stack depth", f"out of stack in {call}: {schema}")
    expect_error(outcome("""SELECT jsonb_matches_schema('{"uniqueItems": true}',
                                                        pair) FROM pair"""),
                 "54001", "stack depth", "out of stack in a comparison")
    db.query("RESET max_stack_depth")


check_sizes()
check_structure()
check_cycles()
check_names()
check_patterns()
check_numbers()
check_deep_instances()
tap.done()
