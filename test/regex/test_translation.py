"""PCRE2 is given no class that its versions 10.45 to 10.47 get wrong.

The installed version may be sound, so this reads the form of what it is given.
"""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from pgtest import ROOT, Tap

tap = Tap()


def output(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def build(program):
    """False if the system lacks PostgreSQL's static libraries."""
    pg_config = shutil.which("pg_config", path=os.defpath)  # not the cluster's
    if not pg_config:
        return False
    headers, *folders = output(
        pg_config, "--includedir-server", "--pkglibdir", "--libdir").splitlines()
    if not any((Path(folder) / "libpgcommon.a").exists() for folder in folders):
        return False
    names = ("src/regex/*.c", "test/fuzz/shim_*.c", "test/regex/show_translation.c")
    sources = [path for name in names for path in ROOT.glob(name)]
    output("cc", "-D_GNU_SOURCE", "-ffunction-sections", "-o", program,
           f"-I{ROOT}/src", f"-I{headers}", *sources,
           *(f"-L{folder}" for folder in folders), "-lpgcommon", "-lpgport",
           "-lpcre2-8", "-Wl,--gc-sections,--wrap=pcre2_compile_8")
    return True


def classes(source):
    """Yields whether each class is negated, whether it ignores case, and its ranges."""
    caseless = False
    for option, negated, items in re.findall(r"\(\?(-?i)\)|\[(\^?)([^]]*)\]", source):
        if option:
            caseless = option == "i"
            continue
        ends = re.findall(r"\\x\{(\w+)\}(?:-\\x\{(\w+)\})?", items)
        ranges = [(int(first, 16), int(last or first, 16)) for first, last in ends]
        yield bool(negated), caseless, ranges


def loses_characters(ranges):
    wide = [first for first, last in ranges if last >= 0x100]
    return len(wide) >= 6 and wide[0] < 0x100 and wide[1] > 0x7FFF


def gains_characters(ranges):
    return len(ranges) >= 6 and ranges[0][0] == 0x100


IRI = (r"\xA0-\uD7FF\uF900-\uFDCF\uFDF0-\uFFEF"
       r"\u{10000}-\u{1FFFD}\u{20000}-\u{2FFFD}\u{30000}-\u{3FFFD}")
FAR = r"\u8000\u8002\u8004\u8006\u8008"
CASES = [
    (f"[{IRI}]", "", "Ивÿ", "a\ue000"),
    (f"[^{IRI}]", "", "a\ue000", "Ивÿ"),
    (f"[{IRI}\\p{{Nd}}]", "", "И1", "a"),
    (f"[\\xff\\u0100{FAR}]", "", "ÿĀ\u8008", "þā"),
    (f"[\\u0100-\\u017f{FAR}]", "", "Ā\u8008", "aÿ"),
    (r"[\0-\u9000\u9002\u9004\u9006\u9008\u{10FFFF}]", "", "\0И\U0010ffff", "\u9001"),
    (r"[ -\u30ff]", "i", "Ив\uab70", "漢"),
    (r"[^ -\u30ff]", "i", "漢", "Ив\uab70"),
    (r"[\u0100-\u30ff]", "i", "Иÿsk", "a"),
    (r"[ -\u30ff\p{Nd}]", "i", "И\uff10", "漢"),
]

with tempfile.TemporaryDirectory() as temporary:
    show = f"{temporary}/show_translation"
    is_built = build(show)
    for pattern, flags, members, others in CASES:
        if not is_built:
            tap.skip(f"/{pattern}/{flags}: libpgcommon is not installed")
            continue

        # The backreference hands the pattern to PCRE2.
        source = output(show, f"({pattern})\\1", flags).splitlines()[-1]
        [(negated, caseless, ranges)] = classes(source)
        taken = "".join(c for c in members + others
                        if any(a <= ord(c) <= b for a, b in ranges) != negated)
        is_misread = loses_characters(ranges) or gains_characters(ranges)
        tap.equal((caseless, is_misread, taken), (False, False, members),
                  f"/{pattern}/{flags}")
tap.done()
