"""doc/guides/types.md, with the real generators, and on harder schemas."""

import subprocess

from pages import read_blocks, reader_folder
from pgtest import ROOT, Connection, Tap

GUIDE = "types.md"
PACKAGES = ROOT / "test/.pip"

# An Order that is a reference to a recursive union, picked by a discriminator.
HARDER = """{"title": "Order", "$ref": "#/definitions/shop.Sale", "definitions": {
  "shop.Sale": {
    "oneOf": [{"$ref": "#/definitions/paid"}, {"$ref": "#/definitions/open"}],
    "discriminator": {"propertyName": "status"}},
  "paid": {"type": "object", "required": ["total"], "properties": {
    "total": {"type": "number"}, "note": {"type": "string", "nullable": true}}},
  "open": {"type": "object", "properties": {
    "parts": {"type": "array", "items": {"$ref": "#/definitions/shop.Sale"}}}}}}"""

tap = Tap()
[setup], [export] = read_blocks(GUIDE, "sql"), read_blocks(GUIDE, "bash")
[usage] = read_blocks(GUIDE, "ts")
typescript, pydantic = read_blocks(GUIDE, "sh")


def run(script):
    done = subprocess.run(["bash", "-ec", script], cwd=folder, env=environment,
                          text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    return done.returncode == 0, done.stdout


def check_generators(name):
    wrong = "const wrong: Order = { status: 'lost', total: 5 };"
    (folder / "check.ts").write_text(f"{usage}// @ts-expect-error\n{wrong}\n")
    passed, said = run(typescript)
    tap.ok(passed, f"{name}: tsc accepts a valid order, and no other status", said)
    if not (PACKAGES / ".installed").exists():
        tap.skip("run tools/install-packages pip, for the Pydantic models")
        return
    passed, said = run(pydantic)
    tap.ok(passed and '"status":"paid"' in said, f"{name}: Pydantic accepts it", said)
    _, said = run("""python3 -c 'import order; order.Order(status="lost", total=5)'""")
    tap.ok("ValidationError" in said, f"{name}: and no other status", said)


subprocess.run([ROOT / "tools/install-packages", "npm"], check=True)
db = Connection()
db.query(setup)
with reader_folder() as (folder, environment):
    environment["PATH"] += f":{PACKAGES}/bin"
    environment["PYTHONPATH"] = str(PACKAGES)
    run(export)
    check_generators("the guide")
    (folder / "order.json").write_text(db.value(
        "SELECT jsonschema_export(jsonschema_compile($1::jsonb, 'openapi-3.0'))",
        HARDER))
    check_generators("a recursive union")
tap.done()
