"""Counter-examples and examples are made of characters that the database can hold."""

import json

from pgtest import Connection, Tap, fresh_database

tap = Tap()

BREAKS = [("", "^[\\x00-\\x7f]*$"), ("^\\p{L}+$", "^[a-zA-Z]+$"),
          ("^\\s+$", "^[ \\t-\\r]+$"), ("^\\p{Lu}$", "^[A-Z]$")]
ALPHABETS = {"UTF8": "\\p{Script=Han}", "SQL_ASCII": "\\p{Script=Greek}",
             "LATIN1": "\\p{L}", "WIN1251": "\\p{Script=Cyrillic}",
             "EUC_JP": "\\p{Script=Han}"}


def matching(pattern):
    return json.dumps({"type": "string", "pattern": pattern})


for encoding, alphabet in ALPHABETS.items():
    with fresh_database(f"ENCODING '{encoding}'") as name:
        db = Connection(name)
        for old, new in BREAKS:
            tap.equal(db.query("SELECT compatible FROM jsonschema_compare($1, $2)",
                               matching(old), matching(new)),
                      [("f",)], f"{encoding}: {old} to {new}")
        tap.equal(db.query("SELECT count(DISTINCT e), "
                           "count(DISTINCT substr(e #>> '{}', 7)) > 5 "
                           "FROM jsonschema_examples($1, 50) e",
                           matching(f"^((?![ -~]){alphabet}){{8}}$")),
                  [("50", "t")], f"{encoding}: examples differ throughout")
        db.close()
tap.done()
