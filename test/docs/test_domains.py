"""A domain has the costs that doc/guides/choosing.md lists."""

from pages import read_blocks
from pgtest import Connection, SqlError, Tap

tap = Tap()
db = Connection()
db.query("".join(block for block in read_blocks("choosing.md", "sql")
                 if "ALTER DOMAIN" not in block))


def refusal(name):
    db.query(f"ALTER DOMAIN order_doc ADD CONSTRAINT {name} CHECK (true) NOT VALID")
    try:
        db.query(f"ALTER DOMAIN order_doc VALIDATE CONSTRAINT {name}")
    except SqlError as error:
        return error.sqlstate
    return None


db.query("""CREATE DOMAIN loose AS jsonb; CREATE TABLE beside (n int, doc loose);
    INSERT INTO beside VALUES (1, '1');
    ALTER DOMAIN loose ADD CHECK (jsonb_matches_schema('false', VALUE)) NOT VALID""")
tap.equal(int(db.value("UPDATE beside SET n = 2 RETURNING n")), 2,
          "updating another column does not check it")

FILE = "SELECT pg_relation_filenode('plain')"
db.query("CREATE TABLE plain (doc jsonb)")
before = db.value(FILE)
db.query("ALTER TABLE plain ALTER doc TYPE order_doc")
tap.ok(db.value(FILE) != before, "changing a column to it rewrites the table")

writer = Connection()
writer.query("BEGIN; LOCK archive IN ROW EXCLUSIVE MODE")
db.query("SET lock_timeout = 100")
tap.equal(refusal("beside_writer"), "55P03", "validating conflicts with a writer")
writer.query("ROLLBACK")
db.query("RESET lock_timeout; CREATE TABLE lists (docs order_doc[])")
tap.equal(refusal("with_array"), "0A000", "and is refused while it is in an array")
db.query("DROP TABLE lists; CREATE TABLE nested (whole archive)")
tap.equal(refusal("with_composite"), "0A000", "or in a composite column")
tap.done()
