"""Trying a load, and working out what it changes and whether it may stand."""

from __future__ import annotations

import argparse
import json
import re
from dataclasses import dataclass, field
from typing import Any

from jsonschema_load.database import Session, quote, write_call
from jsonschema_load.places import Places
from jsonschema_load.problems import WARNINGS

DIRECTIONS = ("backward", "forward")

EARLIER_VERSIONS = """
SELECT json_build_array(name, array_agg(version ORDER BY version DESC))
FROM {home}.jsonschema_registry WHERE starts_with(name, {prefix}) GROUP BY name"""

STORED_TEXTS = """
SELECT json_build_array(name, left({home}.jsonschema_get(name)::text, 10000))
FROM json_array_elements_text({names}) AS name"""

# A stored schema's text is "name@version", and then JSON.
OLD_ROOTS = """
SELECT json_build_array(old ->> 'uri', (old -> 'schema')::text, new ->> 'uri')
FROM json_array_elements({pairs}) AS pair,
    LATERAL (SELECT pair ->> 0, (pair ->> 1)::int) AS wanted (name, version),
    LATERAL (SELECT substr({home}.jsonschema_get(name, version)::text, length(name)+1),
                    substr({home}.jsonschema_get(name)::text, length(name)+1)
             OFFSET 0) AS texts (a, b),
    LATERAL (SELECT substr(a, strpos(a, ' '))::json, substr(b, strpos(b, ' '))::json
             OFFSET 0) AS stored (old, new)"""

# "source" has the columns of jsonschema_diff, for the schemas "old" and "new".
FOR_EACH_PAIR = """
SELECT json_build_array(new.name, old.version, d.instance_path, d.change, d.breaks,
                        d.keyword_location, d.message, d.example::text)
FROM json_array_elements({pairs}) AS pair,
    LATERAL (SELECT pair ->> 0, (pair ->> 1)::int) AS wanted (name, version),
    LATERAL (SELECT version, {home}.jsonschema_get(name, version) AS schema) AS old,
    LATERAL (SELECT name, {home}.jsonschema_get(name) AS schema) AS new,
    LATERAL ({source}) AS d
    (instance_path, change, breaks, keyword_location, message, example)"""

DIFF = "SELECT * FROM {home}.jsonschema_diff(old.schema, new.schema, {declared_only})"

# All that version 1.1 can tell: at most one row for each direction.
COMPARE = """
SELECT '', CASE WHEN compatible IS NULL THEN 'undecided' ELSE change END,
       CASE WHEN NOT compatible THEN way END, '',
       CASE WHEN compatible IS NULL THEN 'the change may break ' || way || ': '
            ELSE '' END || reason, counterexample
FROM (VALUES ('backward', 'narrowed', old.schema, new.schema),
             ('forward', 'widened', new.schema, old.schema)) AS v (way, change, a, b),
    {home}.jsonschema_compare(a, b, {declared_only})
WHERE compatible IS NOT TRUE"""

# What jsonschema_diff says of a property, which it may say in several rows.
OF_PROPERTY = re.compile(
    r'(".*) (?:was (added|removed)(?:, likely a rename (?:of|to) (".*))?'
    r'|is (?:now|no longer) required)')
REQUIRED_PLACE = re.compile(r"/required(/\d+)?$")


@dataclass
class Effect:
    """A row of jsonschema_diff, for one schema and one of its earlier versions."""
    schema: str
    old_version: int
    instance_path: str
    change: str
    breaks: str | None
    keyword_location: str
    message: str
    example: str | None  # as JSON text
    is_against_previous: bool = True
    is_incompatible: bool = False  # or not proved compatible, in the rule's directions

    def may_break(self) -> set[str]:
        if self.change != "undecided":
            return {self.breaks} if self.breaks else set()
        return set(re.findall(r"may break (backward|forward): ", self.message)[-1:]
                   or DIRECTIONS)


@dataclass
class Cause:
    """One edit, with its effects on every schema that reaches it."""
    file: str
    pointer: str
    effects: list[Effect] = field(default_factory=list)

    def schemas(self, breaks: str | None = None) -> set[str]:
        return {effect.schema for effect in self.effects
                if breaks in (None, effect.breaks)}

    def message(self) -> str:
        """Leaves out the second half of a rename, and what older versions repeat."""
        said: dict[str, str] = {}
        for effect in sorted(self.effects, key=lambda effect: (
                not effect.is_against_previous, effect.change != "added")):
            match = OF_PROPERTY.fullmatch(effect.message)
            key = " ".join(sorted(match.group(1, 3))) if match and match[3] else ""
            said.setdefault(key or effect.message, effect.message + (
                "" if effect.is_against_previous else
                f" (since version {effect.old_version})"))
        return "; ".join(said.values())


@dataclass
class Outcome:
    rule: str | None
    schemas: list[dict[str, Any]]
    causes: list[Cause]
    removed: list[str]
    failures: list[str] = field(default_factory=list)
    is_loaded: bool = False

    def is_forbidden(self, cause: Cause) -> bool:
        return bool(self.rule) and any(each.is_incompatible for each in cause.effects)


def count_of(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def group_by_cause(effects: list[Effect], places: Places) -> list[Cause]:
    """A cause is a keyword, or else a property with its "required" and its new name."""
    keyed = []
    new_names = {}
    for effect in effects:
        file, pointer = places.locate(effect.keyword_location)
        key = (file or effect.schema, pointer, "")
        if match := OF_PROPERTY.fullmatch(effect.message):
            token = effect.instance_path.rpartition("/")[2]
            owner = (pointer.removesuffix(f"/properties/{token}") if match[2]
                     else REQUIRED_PLACE.sub("", pointer))
            key = (key[0], owner, match[1])
            if match[2] == "removed" and match[3]:
                new_names[key] = (*key[:2], match[3])
        keyed.append((key, pointer, effect))

    # A cause is shown at its first row's place, which is best a property that exists.
    causes: dict[tuple[str, str, str], Cause] = {}
    for key, pointer, effect in sorted(keyed, key=lambda row: row[2].change != "added"):
        cause = causes.setdefault(new_names.get(key, key), Cause(key[0], pointer))
        cause.effects.append(effect)
    return list(causes.values())


def as_literal(value: Any) -> str:
    return quote(json.dumps(value, ensure_ascii=False), False)


def find_effects(session: Session, earlier: dict[str, list[int]],
                 options: argparse.Namespace) -> list[Effect]:
    """"earlier" has the versions to compare each schema with, newest first."""
    def ask(source: str, pairs: set[tuple[str, int]]) -> list[Effect]:
        source = source.format(home=session.home,
                               declared_only=bool(options.declared_only))
        return [Effect(*row) for row in session.run(FOR_EACH_PAIR.format(
            home=session.home, pairs=as_literal(sorted(pairs)), source=source))]

    rule = (options.compatibility or "backward").partition("_")[0]
    effects = ask(COMPARE if session.version == "1.1" else DIFF,
                  {(name, version) for name, versions in earlier.items()
                   for version in versions})

    # A list of changes may be incomplete although the rule is proved to hold.
    doubted = {(effect.schema, effect.old_version) for effect in effects
               if effect.change == "undecided"}
    unproved = {(effect.schema, effect.old_version, way)
                for effect in ask(COMPARE, doubted) for way in effect.may_break()}
    for effect in effects:
        effect.is_against_previous = effect.old_version == earlier[effect.schema][0]
        effect.is_incompatible = any(
            effect.breaks or (effect.schema, effect.old_version, way) in unproved
            for way in effect.may_break() if rule in (way, "full"))
    return [effect for effect in effects
            if effect.is_against_previous or effect.is_incompatible]


def find_old_ids(session: Session, places: Places, effects: list[Effect],
                 versions: dict[str, list[int]]) -> None:
    """A keyword that is gone is located by the $id of the version that had it."""
    named = {places.locate(effect.keyword_location)[0] for effect in effects}
    if named <= {"", *places.files}:
        return
    pairs = [(name, version) for name in versions for version in versions[name]]
    query = OLD_ROOTS.format(home=session.home, pairs=as_literal(pairs))
    for row in session.run(query):
        if all(row):
            places.add_old_ids(*row)


def list_failures(outcome: Outcome, fail_on: list[str]) -> list[str]:
    counts = [
        (sum(map(outcome.is_forbidden, outcome.causes)), "change",
         f"--compatibility {outcome.rule}"),
        (len(outcome.removed) * ("removed" in fail_on), "name", "--fail-on removed"),
        (len(WARNINGS) * ("warning" in fail_on), "warning", "--fail-on warning")]
    return [f"{option} refuses {count_of(count, noun)}"
            for count, noun, option in counts if count]


def try_load(session: Session, texts: dict[str, str],
             options: argparse.Namespace) -> Outcome:
    """Leaves it to the caller to commit."""
    if "warning" in options.fail_on:
        session.run("SET LOCAL client_min_messages = notice")
    loaded = session.run("SELECT pg_catalog.json_build_array(name, version, changed) "
                         f"FROM {session.home}.{write_call(texts, options)}")
    session.run("SET LOCAL search_path = pg_catalog, pg_temp")
    places = Places(texts, options)
    versions = dict(session.run(EARLIER_VERSIONS.format(
        home=session.home, prefix=quote(places.prefix, False))))
    is_transitive = (options.compatibility or "").endswith("_transitive")
    earlier = {name: versions[name][1:None if is_transitive else 2]
               for name, _, changed in loaded if changed}
    effects = find_effects(session, earlier, options)

    # A counter-example says more than "undecided".
    verdicts = {name: "compatible" if old else "new" for name, old in earlier.items()}
    for effect in sorted(effects, key=lambda effect: effect.breaks is not None):
        if effect.is_incompatible:
            verdicts[effect.schema] = "incompatible" if effect.breaks else "undecided"

    others = sorted(versions.keys() - {name for name, _, _ in loaded})
    stored = session.run(STORED_TEXTS.format(home=session.home,
                                             names=as_literal(others)))
    removed = [name for name, text in stored if places.has_gone(name, text)]
    find_old_ids(session, places, effects,
                 earlier | {name: versions[name][:1] for name in removed})
    outcome = Outcome(
        options.compatibility,
        [{"name": name, "version": version, "status": verdicts.get(name, "unchanged")}
         for name, version, _ in loaded],
        group_by_cause(effects, places), removed)
    outcome.failures = list_failures(outcome, options.fail_on)
    outcome.is_loaded = not (options.dry_run or outcome.failures)
    return outcome
