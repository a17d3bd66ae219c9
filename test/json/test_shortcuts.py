"""Quick ways to a verdict, at the sizes where one gives way to the next.

The property tests hold the optimised program to the literal one, so they do not
see into what the two share. Here Python says what is right.
"""

import json
from itertools import permutations, product

from pgtest import Connection, Tap

tap, db = Tap(), Connection()


def check(name, cases):
    """A case is a schema, an instance and its verdict. They run in order."""
    cases = list(cases)
    wrong = db.query(
        """SELECT c FROM jsonb_array_elements($1) c
           WHERE jsonb_matches_schema(c -> 0, c -> 1) <> (c -> 2)::boolean""",
        json.dumps(cases))
    tap.ok(len(cases) > 0 and not wrong, name, str(wrong[:3]))


def with_one(letter, length):
    """A string of a's, and each that has the letter at one place."""
    return ["a" * length, *("a" * at + letter + "a" * (length - at - 1)
                            for at in range(length))]


check("strings are compared in every byte", (
    (schema, wrap(word), word == "a" * length)
    for length in range(42) for word in with_one("b", length)
    for schema, wrap in [
        ({"const": "a" * length}, str),
        ({"items": {"enum": ["a" * length, "z"]}}, lambda item: [item]),
        ({"required": ["a" * length]}, lambda key: {"y": 1, key: 2}),
        ({"required": ["y", "z", "a" * length]},
         lambda key: {"y": 1, "z": 2, key: 3})]))

check("a length is in characters, wherever the wide one is", (
    ({"items": {"minLength": bound, "maxLength": bound}}, [word], bound == length)
    for length in range(19) for bound in (length, length + 1)
    for word in with_one("é", length)))

# Each makes items that are alike but for a number, and a second spelling of one.
ITEMS = [
    lambda n: n,
    lambda n: f"{n:.0f}",
    lambda n: f"the same start, {n:02.0f}, and the same end",
    lambda n: [0, n],
    lambda n: [*range(9), n],
    lambda n: {"a": {"b": n}},
    lambda n: {f"{n:.0f}": None},
]
check("a repeat is found, and no other pair is taken for one", (
    (schema, [*map(item, range(count - 1)), item(float(last))], last < 0)
    for schema in [{"uniqueItems": True},
                   {"uniqueItems": True, "items": {"not": {"type": "null"}}}]
    for item in ITEMS for count in (2, 3, 4, 5, 33, 48, 49)
    for last in (-1, 0, count - 2)))

KINDS = {"string": "a", "number": 1, "boolean": True, "null": None,
         "array": [], "object": {}}
check("every set of types takes its own kinds only", (
    ({"additionalProperties": {"type": types}, "properties": {"b": True},
      "items": {"type": types}}, wrap(value), kind in types)
    for chosen in product([False, True], repeat=len(KINDS)) if any(chosen)
    for types in [[kind for kind, is_in in zip(KINDS, chosen) if is_in]]
    for kind, value in [*KINDS.items(), ("boolean", False)]
    for wrap in (lambda v: [v], lambda v: [v] * 40, lambda v: {"a": v})))

# The pattern's schema passes any string, so it is not always matched.
MEMBERS = [("ab", "text", True), ("ab", 1, True), ("ab", 9, False),
           ("b", 9, True), ("b", None, False), ("ac", 1, True), ("c", 1, False)]
check("what one document shows of a name and the patterns holds for the next", (
    ({"title": str(order), "additionalProperties": False,
      "properties": {"ab": True, "b": {"type": "number"}},
      "patternProperties": {"^a": {"maximum": 5}, "^_": True}},
     {key: value} | {f"_{i}": i for i in range(padding)}, verdict)
    for order, (members, padding) in enumerate(
        product(permutations(MEMBERS, 2), [0, 16]))
    for key, value, verdict in members))
tap.done()
