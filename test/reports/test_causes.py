"""Reports agree with the verdict, on the suite and on a mutated corpus.

There are error rows exactly when the verdict is false, every instance location
is in the document, a report has the same causes, and the output formats have
the same verdict, fit the specification's schema for output, and are at least as
complete as the rows.
"""

import json
import random
import sys

from pgtest import (ROOT, SUITE, Connection, SqlError, Tap, dump_json, read_corpus,
                    read_json, read_remotes)

sys.path.append(str(ROOT / "test/conformance"))
from suite import default_paths, describe_file, list_files  # noqa: E402

SEED = 4
MUTANTS_PER_SET = 100
REPLACEMENTS = [None, True, -1, 1.5, 10 ** 9, "", "mutant", [], [None], {},
                {"mutant": 1}]

SETUP = """
CREATE FUNCTION pg_temp.holds(document jsonb, pointer text) RETURNS boolean
LANGUAGE sql AS $$
    SELECT pointer ~ '^(/|$)' AND document #> ARRAY(
        SELECT replace(replace(token, '~1', '/'), '~0', '~')
        FROM unnest((string_to_array(pointer, '/'))[2:]) token) IS NOT NULL
$$;

-- What is wrong with the reports on one instance, or NULL.
CREATE FUNCTION pg_temp.fault(schema jsonschema, instance jsonb, with_output boolean)
RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    valid boolean := jsonb_matches_schema(schema, instance);
    causes record;
    output jsonb;
    format text;
BEGIN
    SELECT count(*), bool_and(pg_temp.holds(instance, instance_location)) AS placed,
           bool_and(error <> '' AND error !~ '\\(null\\)' AND keyword <> '') AS worded,
           array_agg(keyword_location) AS keywords
    INTO causes FROM jsonb_schema_errors(schema, instance, NULL);
    IF valid <> (causes.count = 0) OR NOT causes.placed OR NOT causes.worded THEN
        RETURN 'rows: ' || causes::text;
    END IF;
    IF EXISTS (
        SELECT FROM ROWS FROM (
            jsonb_schema_errors(schema, instance, NULL),
            jsonb_array_elements(jsonb_schema_report(schema, instance, NULL))
        ) pairs (location, keyword_location, uri, keyword, error, entry)
        WHERE (entry->>'keyword_location', entry->>'keyword', entry->>'message',
               starts_with(entry->>'path', location), jsonb_typeof(entry->'params'))
              IS DISTINCT FROM (keyword_location, keyword, error, true, 'object'))
    THEN
        RETURN 'report: ' || left(jsonb_schema_report(schema, instance)::text, 1000);
    END IF;
    BEGIN
        IF jsonb_assert_schema(schema, instance) <> valid THEN
            RETURN 'the assertion passes';
        END IF;
    EXCEPTION WHEN check_violation THEN
        IF valid THEN RAISE; END IF;
    END;
    FOR format IN SELECT unnest('{basic,detailed}'::text[]) WHERE with_output LOOP
        output := jsonb_schema_output(schema, instance, format);
        IF output->'valid' <> to_jsonb(valid)
            OR NOT jsonb_matches_schema('output_unit', output)
            OR NOT (causes.keywords <@ ARRAY(SELECT jsonb_array_elements_text(
                jsonb_path_query_array(output, 'strict $.**.keywordLocation'))))
        THEN
            RETURN format || ': ' || left(output::text, 1000);
        END IF;
    END LOOP;
    RETURN NULL;
END $$;

CREATE FUNCTION pg_temp.faults(schema jsonschema, instances jsonb, with_output int)
RETURNS SETOF text LANGUAGE sql AS $$
    SELECT left(instance::text, 300) || ': ' || fault
    FROM jsonb_array_elements(instances) WITH ORDINALITY i (instance, n),
         pg_temp.fault(schema, instance, n <= with_output) fault
    WHERE fault IS NOT NULL
$$;
"""

tap = Tap()
tap.require_data()
db = Connection()
db.query("SELECT jsonschema_register('output_unit',"
         """ $1::jsonb - 'anyOf' || '{"$ref": "#/$defs/outputUnit"}',"""
         " assert_formats => false)",
         dump_json(read_json(SUITE / "output-tests/draft2020-12/output-schema.json")))
db.query("CREATE TEMP TABLE remotes AS SELECT $1::jsonb", dump_json(read_remotes()))
db.query(SETUP)


def check_group(group, options):
    instances = [text for test in group["tests"]
                 if "\\u0000" not in (text := dump_json(test["data"]))]
    try:
        return db.query(
            "SELECT pg_temp.faults(jsonschema_compile($1::jsonb, o->>'dialect',"
            " (o->>'assert_formats')::boolean,"
            " ARRAY(SELECT jsonb_array_elements_text(o->'keywords')),"
            " coalesce(o->'resources', (TABLE remotes))), $3, $4)"
            " FROM (SELECT $2::jsonb) options (o)", dump_json(group["schema"]),
            dump_json(options), f"[{','.join(instances)}]", len(instances))
    except SqlError as error:
        # jsonb cannot hold the schema.
        if error.sqlstate == "22P05" and "\\u0000" in dump_json(group["schema"]):
            return []
        return [str(error)]


def check_files(path):
    faults = []
    for file in list_files(path):
        _, name, options = describe_file(file)
        faults += [f"{name}: {group['description']}: {fault}"
                   for group in read_json(file)
                   for fault in check_group(group, options | group.get("options", {}))]
    tap.ok(not faults, f"reports agree with the verdicts of {path.name}",
           "\n".join(faults[:20]))


def slots(value):
    """Yield each container within a value, with each of its keys or indexes."""
    if isinstance(value, (dict, list)):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from slots(value[key])


def mutate(text, generator):
    holder = [json.loads(text)]
    for _ in range(generator.choice([1, 1, 3])):
        container, key = generator.choice(list(slots(holder)))
        action = generator.random()
        if action < 0.2 and container is not holder:
            del container[key]
        elif action < 0.4 and isinstance(container, dict):
            container[f"{key}/~"] = container.pop(key)
        else:
            container[key] = json.loads(json.dumps(generator.choice(REPLACEMENTS)))
    return holder[0]


def check_mutants(name, schema, documents):
    generator = random.Random(f"{SEED} {name}")
    mutants = json.dumps([mutate(generator.choice(documents), generator)
                          for _ in range(MUTANTS_PER_SET)])
    db.query("SELECT jsonschema_register($1, $2::jsonb, assert_formats => false)",
             name, schema)
    invalid = db.value("SELECT count(*) FROM jsonb_array_elements($2) mutant"
                       " WHERE NOT jsonb_matches_schema($1, mutant)", name, mutants)
    faults = db.query("SELECT pg_temp.faults($1, $2, 5)", name, mutants)
    tap.ok(not faults and invalid != "0",
           f"{name}: reports agree with the verdicts of {invalid} invalid mutants",
           "\n".join(str(fault) for fault in faults[:5]))


for path in default_paths():
    check_files(path)
for corpus_set in read_corpus():
    check_mutants(*corpus_set)
tap.done()
