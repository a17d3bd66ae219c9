"""The git guide's script passes no break, and has a way through for a rename."""

import json
import subprocess

from pages import read_blocks, reader_folder
from pgtest import Tap

GIT = "git -c user.name=test -c user.email=test"

tap = Tap()
[script] = read_blocks("git.md", "sh")

with reader_folder() as (folder, environment):
    def run(command):
        return subprocess.run(["sh", "-ec", command], cwd=folder, env=environment,
                              capture_output=True, encoding="utf-8")

    def write(kind):
        (folder / "schemas/a.json").write_text(
            json.dumps({"$id": "https://example.com/a", "type": kind}))

    def check(name, command, passes, words):
        result = run(command)
        said = result.stdout + result.stderr
        tap.ok((result.returncode == 0) == passes and words in said, name, said)

    (folder / "check.sh").write_text(
        script.replace('jsonschema-load "$@"', 'jsonschema-load --prefix shop/ "$@"'))
    (folder / "schemas").mkdir()
    write("number")
    run(f"git init -q; git add schemas; {GIT} commit -qm main")
    write("integer")
    check("with no main branch it fails", "sh check.sh", False, "origin/main")
    run("git update-ref refs/remotes/origin/main HEAD")
    check("every load has the options", "sh check.sh markdown", False,
          "`shop/a.json` now refuses")
    for option in "--prefix shop/", "--compatibility backward_transitive":
        check(f"{option} is no argument", f"sh check.sh {option}", False, "--format")

    write("number")
    check("a deletion fails", "mv schemas/a.json .; echo true > schemas/c.json; "
          "sh check.sh", False, "--fail-on removed refuses 1 name")
    check("a rename fails", "mv a.json schemas/b.json; sh check.sh", False,
          "jsonschema_drop('shop/a.json')")
    (folder / "drops.sql").write_text("SELECT jsonschema_drop('shop/a.json');")
    check("until the old name is dropped", "sh check.sh", True, "shop/b.json@1: new")
tap.done()
