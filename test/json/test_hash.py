"""Unequal values hash apart, and spread over a set's slots. If a family of them
did not, uniqueItems and enum would take quadratic time on it.

No SQL function shows a hash, so this builds src/json into a small module.
"""

import json
import os
import subprocess
from itertools import combinations, permutations, product
from pathlib import Path
from string import ascii_letters, digits

from pgtest import ROOT, Connection, Tap

# Random hashes give under 60 in a set that is half full.
MAX_RUN = 100

SCALARS = [0, 1, -1, 2, 3, 4, 5, 6, "", "0", "a", "\1", True, False, None]
ATOMS = [*SCALARS, [], {}]

tap, db = Tap(), Connection()


def load_probe():
    library = Path(os.environ["JSONSCHEMA_SANDBOX"]) / "hash_probe.so"
    headers = subprocess.check_output(
        [os.environ["PG_CONFIG"], "--includedir-server"], text=True).strip()
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-Wl,-Bsymbolic", "-D_GNU_SOURCE", "-Isrc",
         f"-I{headers}", "-o", library, "test/json/hash_probe.c",
         "src/json/equal.c", "src/json/set.c"], cwd=ROOT, check=True)
    library.chmod(0o755)
    db.query(f"""
        CREATE FUNCTION probe_hash(jsonb) RETURNS bigint
            STRICT LANGUAGE C AS '{library}';
        CREATE FUNCTION probe_longest_run(jsonb) RETURNS integer
            STRICT LANGUAGE C AS '{library}'""")


def trees(size, leaves):
    """Every way to nest arrays, objects and leaves, with so many in all."""
    if size == 1:
        yield from leaves
    for children in forests(size - 1, leaves):
        yield children
        yield dict(zip(["", "a", "b", "c", "d", "e"], children))


def forests(size, leaves):
    if size == 0:
        yield []
    for first in range(1, size + 1):
        for tree, rest in product(trees(first, leaves),
                                  forests(size - first, leaves)):
            yield [tree, *rest]


def words(alphabet, length):
    return map("".join, product(alphabet, repeat=length))


def varied(length, places, alphabet):
    """Strings that differ only at some places."""
    template = "".join("%s" if i in places else "x" for i in range(length))
    return (template % each for each in product(alphabet, repeat=len(places)))


def cut(text, places):
    return [text[start:end] for start, end in zip((0, *places), (*places, None))]


def check(name, texts):
    [(values, hashes, run)] = db.query(
        """SELECT count(DISTINCT item), count(DISTINCT probe_hash(item)),
                  (SELECT probe_longest_run($1))
           FROM jsonb_array_elements($1) item""", f"[{','.join(texts)}]")
    tap.ok(1 < int(values) == int(hashes) and int(run) <= MAX_RUN, name,
           f"{values} values, {hashes} hashes, {run} slots in a row")


FAMILIES = {
    'arrays over 0 and ""': product([0, ""], repeat=12),
    "short arrays of every kind": (
        items for n in range(4) for items in product(ATOMS, repeat=n)),
    "objects of every kind": (
        {a: x, b: y} for a, b in combinations(["", "a", "b", "ab"], 2)
        for x, y in product(ATOMS, repeat=2)),
    "nestings of empty containers": (
        tree for size in range(1, 7) for tree in trees(size, [])),
    "nestings of scalars": (
        tree for size in range(1, 5) for tree in trees(size, SCALARS[::2])),
    "an item and a wrapped one": (
        [a, [b]] for a, b in product(ATOMS, repeat=2)),
    "orders of items": permutations([0, "", [], {}, None, [[]], 1]),
    "orders of members' values": (
        dict(zip("abcdef", values)) for values in permutations(range(6))),
    "runs of one item": ([atom] * n for atom in ATOMS for n in range(70)),
    "keys that join to the same text": (
        dict.fromkeys(cut(ascii_letters[:40], places), 0)
        for places in combinations(range(1, 20), 3)),
    "strings that differ only in length": (
        letter * n for letter in "a0 " for n in range(200)),
    "arrays of such strings": product(["a" * 8, "a" * 9, "a" * 17, "a" * 18],
                                      repeat=6),
    "short strings": (word for n in range(8) for word in words("019", n)),
    "strings whose halves make up for each other": (
        a + b for a, b in product(varied(8, [4, 5, 6], "08@H"),
                                  varied(8, [0, 1, 2], "0123"))),
    "strings that differ at the ends of words": (
        word for length, places in [(16, [7, 15]), (24, [7, 15]), (40, [7, 23])]
        for word in varied(length, places, ascii_letters + digits)),
    "long strings that differ in three places":
        varied(32, [7, 11, 15], ascii_letters[:20]),
    "numerals": (f"{n:0{width}}" for n in range(2000) for width in (8, 16, 36)),
    "integers": (n * step for n in range(-1500, 1500)
                 for step in (1, 10000, 2 ** 32, 2 ** 64)),
    "pairs of integers": product(range(-40, 40), repeat=2),
}

load_probe()
for name, family in FAMILIES.items():
    check(name, map(json.dumps, family))
check("numbers that differ in sign and exponent",
      (f"{n}e{exponent}" for n in (-10001, -1, 0, 1, 2, 10001, 100000001)
       for exponent in range(-300, 300)))
check("equal numbers, however they are written, hash alike",
      (wrapper % f"{n}{ending}" for wrapper in ("%s", "[%s]", '{"a": %s}')
       for n in ("0", "-0", "1", "-10000")
       for ending in ("", ".0", "e0", "." + "0" * 70)))
tap.done()
