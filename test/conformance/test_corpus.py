"""A CHECK on a registered real schema accepts all of its real documents."""

from pgtest import Connection, SqlError, Tap, read_corpus

tap = Tap()
tap.require_data()
db = Connection()

for name, schema, documents in read_corpus():
    try:
        db.query("SELECT jsonschema_register($1, $2::jsonb, assert_formats => false)",
                 name, schema)
        db.query(db.value(
            "SELECT format($$DROP TABLE IF EXISTS guarded; CREATE TABLE guarded"
            " (doc jsonb CHECK (jsonb_matches_schema(%L, doc)))$$, $1::text)", name))
        db.query("INSERT INTO guarded SELECT jsonb_array_elements($1)",
                 f"[{','.join(documents)}]")
        found = db.value("SELECT count(*) FROM guarded")
    except SqlError as error:
        found = str(error)
    tap.equal(found, str(len(documents)), f"{name}: every document is accepted")
tap.done()
