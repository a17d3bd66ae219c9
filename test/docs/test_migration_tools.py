"""The recipes of doc/guides/migration-tools.md, in real Django and Alembic."""

import subprocess

from pages import FILE_NAME, read_blocks, reader_folder
from pgtest import Connection, Tap, fresh_database

GUIDE = "migration-tools.md"
DJANGO_PROJECT = {
    "manage.py": """
import os
import django.conf
import django.core.management
django.conf.settings.configure(INSTALLED_APPS=["shop"], DATABASES={"default": {
    "ENGINE": "django.db.backends.postgresql", "NAME": os.environ["PGDATABASE"]}})
django.core.management.execute_from_command_line()
""",
    "shop/__init__.py": "",
    "shop/migrations/__init__.py": "",
    "shop/migrations/0001_initial.py": """
from django.db import migrations, models
class Migration(migrations.Migration):
    operations = [migrations.CreateModel("Order", [
        ("id", models.AutoField(primary_key=True)), ("doc", models.JSONField())])]
"""}
ALEMBIC_ENV = """
import sqlalchemy as sa
from alembic import context
from sqlalchemy.dialects.postgresql import JSONB
target_metadata = sa.MetaData()
sa.Table("shop_order", target_metadata, sa.Column("doc", JSONB))
connection = sa.create_engine("postgresql://").connect()
{}
with context.begin_transaction():
    context.run_migrations()
"""
ALEMBIC = "python3 -c 'import alembic.config; alembic.config.main()'"
OLD, NEW = '["customer"]', '["customer", "currency"]'

tap = Tap()
*django_files, configure, revision = read_blocks(GUIDE, "python")


def write(files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def attempt(command):
    return subprocess.run(command, shell=True, cwd=folder, env=environment, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def run(command):
    done = attempt(command)
    tap.ok(done.returncode == 0 and "WARNING" not in done.stdout, command, done.stdout)


def enforced(db):
    return db.query("""
        SELECT version, jsonschema_get(name, version)::jsonb->'required', validated
        FROM jsonschema_constraints""")


def check_django(db):
    write(DJANGO_PROJECT | {FILE_NAME.match(code)[1]: code for code in django_files})
    [commands] = read_blocks(GUIDE, "sh")
    forward, back, again = commands.splitlines()
    for command, version, required in [
            (forward, "2", NEW), (back, "3", OLD), (again, "4", NEW)]:
        run(command)
        tap.equal(enforced(db), [(version, required, "t")], f"version {version}")

    run("python3 manage.py migrate shop 0001")
    tap.equal(enforced(db), [], "rolling back the first schema drops the constraint")
    db.query("""INSERT INTO shop_order (doc) VALUES ('{"customer": "ada"}')""")
    tap.ok("does not match" in attempt(forward).stdout, "an invalid row stops it")
    tap.equal(enforced(db), [("6", NEW, "f")], "with the new schema in force")
    db.query("""UPDATE shop_order SET doc = doc || '{"currency": "EUR"}'""")
    run(forward)
    tap.equal(enforced(db), [("6", NEW, "t")], "and it goes on once that is mended")


def autogenerate(configuration):
    write({"alembic/env.py": ALEMBIC_ENV.format(configuration)})
    run(f"{ALEMBIC} revision --autogenerate")
    [script] = folder.glob("alembic/versions/*.py")
    text = script.read_text()
    script.unlink()
    return text


def check_alembic(db):
    db.query(*read_blocks(GUIDE, "sql"))
    run(f"{ALEMBIC} init alembic")
    script = autogenerate(configure.replace(", include_name=include_name", ""))
    tap.ok("drop_table('jsonschema_registry')" in script,
           "left alone, autogenerate drops the registry", script)
    script = autogenerate(configure)
    tap.ok("op." not in script, "with the filter it finds nothing to do", script)

    write({"alembic/versions/a.py":
           f"revision = 'a'\ndown_revision = None\n{revision}"})
    for command, version, required in [("upgrade head", "2", NEW),
                                       ("downgrade base", "3", OLD),
                                       ("upgrade head", "4", NEW)]:
        run(f"{ALEMBIC} {command}")
        tap.equal(enforced(db), [(version, required, "t")], f"version {version}")


for module, check in {"django": check_django, "alembic": check_alembic}.items():
    with reader_folder() as (folder, environment), \
            fresh_database(extension=module != "django") as database:
        environment["PGDATABASE"] = database
        if attempt(f"python3 -c 'import {module}, psycopg2'").returncode:
            tap.skip(f"python3-{module} or python3-psycopg2 is absent")
        else:
            check(Connection(database))
tap.done()
