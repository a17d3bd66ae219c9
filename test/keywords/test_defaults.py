"""jsonb_apply_defaults in other encodings, and its sequence in a dump."""

import json
import subprocess

from pgtest import Connection, SqlError, Tap, fresh_database

tap = Tap()
APPLY = "SELECT jsonb_apply_defaults(jsonschema_compile($1, keywords => '{ajv}'), $2)"
SEQ = '{"dynamicDefaults": {"n": "seq"}}'


def transform(db, names, text, **siblings):
    schema = json.dumps({"transform": names, **siblings}, ensure_ascii=False)
    try:
        return json.loads(db.value(APPLY, schema, json.dumps(text, ensure_ascii=False)))
    except SqlError as error:
        return error.sqlstate


for encoding in ("UTF8", "LATIN1", "SQL_ASCII"):
    with fresh_database(f"ENCODING {encoding} LOCALE 'C'") as name:
        db = Connection(name)
        tap.equal(
            [transform(db, ["trim", "toUpperCase"], "\xa0é straße i\n"),
             transform(db, ["toLowerCase"], "ÀI"),
             transform(db, ["toEnumCase"], "CAFÉ", enum=["Café"]),
             transform(db, ["toUpperCase"], "ÿ"),
             transform(db, ["toUpperCase", "toLowerCase"], "ÿ")],
            ["É STRASSE I", "ài", "Café", "22P05" if encoding == "LATIN1" else "Ÿ",
             "ÿ"], f"transform in {encoding}")
        db.close()

admin = Connection()
admin.query("CREATE ROLE defaults_owner LOGIN")
with (fresh_database("OWNER defaults_owner", extension=False) as source,
      fresh_database("OWNER defaults_owner", extension=False) as target):
    db = Connection(source)
    db.query("SET ROLE defaults_owner; CREATE EXTENSION jsonschema")
    tap.equal([db.value(APPLY, SEQ, "{}") for _ in range(2)], ['{"n": 0}', '{"n": 1}'],
              "the sequence starts at 0")
    db.close()

    dump = subprocess.check_output(["pg_dump", "-U", "defaults_owner", source])
    subprocess.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-U", "defaults_owner",
                    target], input=dump, check=True, stdout=subprocess.DEVNULL)
    db = Connection(target)
    tap.equal(db.value(APPLY, SEQ, "{}"), '{"n": 2}',
              "it goes on after the database's owner dumps and restores it")
    db.close()
admin.query("DROP ROLE defaults_owner")
tap.done()
