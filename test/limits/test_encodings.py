"""Verdicts are the same in every server encoding, and under any collation."""

import json

from pgtest import Connection, SqlError, Tap, fresh_database

tap = Tap()


def cases(lower, upper):
    """Schemas with an instance that matches and one that does not. The two
    letters are outside ASCII, and the first is the second's lower case."""
    escaped = "".join(f"%{byte:02X}" for byte in lower.encode())
    return [
        ({"maxLength": 2}, lower * 2, lower * 3),
        ({"minLength": 3}, lower + "a" + lower, lower * 2),
        ({"const": lower}, lower, upper),
        ({"enum": ["a", lower, lower * 20]}, lower * 20, upper),
        ({"uniqueItems": True}, [lower, upper], [lower, lower]),
        ({"pattern": "^.$"}, lower, lower * 2),
        ({"pattern": f"^{lower}+$"}, lower * 2, upper),
        ({"pattern": f"^\\u{ord(lower):04x}$"}, lower, upper),
        ({"pattern": "^\\p{Ll}$"}, lower, upper),
        ({"pattern": "^\\w$"}, "a", lower),
        ({"pattern": "^[a-z]$"}, "b", "B"),
        ({"pattern": "^(.)\\1$"}, lower * 2, lower + upper),
        ({"required": [lower, "z", "aa"]},
         {lower: 1, "z": 1, "aa": 1}, {upper: 1, "z": 1, "aa": 1}),
        ({"properties": {lower: False}}, {upper: 1}, {lower: 1}),
        ({"patternProperties": {f"^{lower}.$": False}}, {lower: 1}, {lower * 2: 1}),
        ({"propertyNames": {"maxLength": 1}}, {lower: 1}, {lower * 2: 1}),
        ({"$ref": f"#/$defs/{lower}", "$defs": {lower: {"const": 1}}}, 1, 2),
        ({"$ref": f"#/$defs/{escaped}", "$defs": {lower: {"const": 1}}}, 1, 2),
        ({"format": "idn-hostname"}, lower + ".example", "-" + lower),
        ({"format": "iri"}, "urn:" + lower, lower),
        ({"format": "uri"}, "urn:a", "urn:" + lower)]


def sqlstate_of(db, sql):
    try:
        db.query(sql)
    except SqlError as error:
        return error.sqlstate
    return None


def check_verdicts(db, label, letters):
    for case in cases(*letters):
        texts = [json.dumps(part, ensure_ascii=False) for part in case]
        verdicts = db.query("""
            SELECT jsonb_matches_schema(schema, $2::text::jsonb),
                   json_matches_schema(schema, $2::text::json),
                   jsonb_matches_schema(schema, $3::text::jsonb),
                   json_matches_schema(schema, $3::text::json)
            FROM jsonschema_compile($1, assert_formats => true) original,
                 CAST(original::text AS jsonschema) schema""", *texts)
        tap.equal(verdicts, [("t", "t", "f", "f")], f"{label}: {texts[0]}")


def check_registry(db, label, letters):
    for number, name in enumerate(letters):
        db.query("SELECT jsonschema_register($1, $2)", name, f'{{"const": {number}}}')
    tap.equal(db.query("SELECT jsonb_matches_schema($1, '0'), "
                       "jsonb_matches_schema($2, '0')",
                       letters[0], f'{{"$ref": "{letters[1]}"}}'),
              [("t", "f")], f"{label}: names")


def check_stray_bytes(db):
    for digits in ["ff", "c3", "c080", "eda080", "61e282", "f4908080"]:
        string = f"""'"' || convert_from('\\x{digits}', 'SQL_ASCII') || '"'"""
        for place, schema, instance in [
                ("a string", r"""'{"pattern": "(.)\\1"}'""", string),
                ("a length", """'{"not": {"maxLength": 0}}'""", string),
                ("a key", """'{"patternProperties": {".": true}}'""",
                 f"'{{' || {string} || ': 1}}'"),
                ("a pattern", f"""'{{"pattern": ' || {string} || '}}'""", "'1'")]:
            tap.equal(sqlstate_of(db, f"SELECT jsonb_matches_schema(({schema})::jsonb,"
                                      f" ({instance})::jsonb)"),
                      "22021", f"SQL_ASCII: {digits} in {place}")


def check_scan(encoding, expected):
    """The byte 0x81 is a character in LATIN1, and converts to none in WIN1252."""
    with fresh_database(f"ENCODING '{encoding}'") as name:
        db = Connection(name)
        db.query("CREATE TABLE t AS SELECT "
                 f"to_jsonb(convert_from('\\x8181', '{encoding}')) AS doc")
        for keyword in [{"maxLength": 1}, {"pattern": "a"}, {"format": "date"}]:
            wider = json.dumps({"anyOf": [keyword, {"not": {"const": "a"}}]})
            db.query("""SELECT jsonschema_enforce('t', 'doc',
                                                  '{"not": {"enum": ["a", "b"]}}')""")
            tap.equal(sqlstate_of(db, f"""SELECT jsonschema_enforce('t', 'doc',
                          jsonschema_compile('{wider}', assert_formats => true))"""),
                      expected, f"{encoding}: enforcing {keyword}")
        db.close()


def check_database(options, *alphabets):
    with fresh_database(options) as name:
        db = Connection(name)
        for letters in alphabets:
            check_verdicts(db, options, letters)
            check_registry(db, options, letters)
        if "SQL_ASCII" in options:
            check_stray_bytes(db)
        db.close()


# In EUC_JP a Latin letter with an accent takes three bytes, and a Greek one two.
LATIN, GREEK = "\u00e9\u00c9", "\u03b1\u0391"
check_database("ENCODING 'UTF8'", LATIN, GREEK)
check_database("ENCODING 'LATIN1'", LATIN)
check_database("ENCODING 'EUC_JP'", LATIN, GREEK)
check_database("ENCODING 'SQL_ASCII'", LATIN, GREEK)
check_scan("LATIN1", None)
check_scan("WIN1252", "22P05")

collations = Connection().query("SELECT collname FROM pg_collation")
if ("C.utf8",) in collations:
    check_database("LOCALE 'C.utf8'", LATIN)
else:
    tap.skip("the locale C.utf8 is absent")
if ("tr-x-icu",) in collations:
    check_database("LOCALE_PROVIDER icu ICU_LOCALE 'tr-u-ks-level1'", LATIN)
else:
    tap.skip("this server has no ICU")
tap.done()
