"""The report of a load, as text, Markdown or JSON."""

from __future__ import annotations

import json
import re
import sys
from collections import Counter
from typing import Any, Callable, Iterable

from jsonschema_load.changes import DIRECTIONS, Cause, Outcome, count_of
from jsonschema_load.evidence import describe_example
from jsonschema_load.problems import WARNINGS

# The changes and four other lists must fit a pull request's comment of 60 kB.
CHANGES_BYTES = 40000
LIST_BYTES = 4000
LONGEST_TEXT = 500

# More than these are only counted.
MOST_VERSIONS = 20
MOST_FINDINGS = 3

LINT_FINDING = re.compile(r'\S+:  (JSON schema ".*?" at |further warnings)(.*)')

# A word or a JSON value, less the punctuation after it.
TOKEN = re.compile(r'(?:"(?:[^"\\]|\\.)*"|[^\s,;]|[,;](?=\S))+')
PLAIN_WORD = re.compile(r"\(?([a-z]+|\d+)[):]?")

# Worst first.
HEADINGS = {"forbidden": "Refused by --compatibility {}", "backward": "Breaks backward",
            "undecided": "Undecided", "forward": "Breaks forward",
            "harmless": "Breaks nothing"}

# Makes a name, key or message safe to show.
Show = Callable[[str], str]


def as_plain(text: str) -> str:
    """On one line, and with nothing that a terminal would obey."""
    clipped = text if len(text) <= LONGEST_TEXT else f"{text[:LONGEST_TEXT]}..."
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in clipped)


def as_code(text: str) -> str:
    """Only within a code span does Markdown leave tags, links and @names alone."""
    text = as_plain(text)
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"


def as_prose(text: str) -> str:
    """Markdown in which all but plain words and numbers is code."""
    return TOKEN.sub(lambda token: token[0] if PLAIN_WORD.fullmatch(token[0])
                     else as_code(token[0]), as_plain(text))


def fit(entries: list[str], room: int, noun: str, bullet: str,
        unlisted: int = 0, refused: int = 0) -> list[str]:
    """As many as fit in "room" bytes, and a line that counts the rest.

    "refused" says how many of the first entries fail the load.
    """
    kept = []
    for entry in entries:
        room -= len(entry.encode(sys.stdout.encoding, "backslashreplace")) + 1
        if room < 0:
            break
        kept.append(entry)
    rest = unlisted + len(entries) - len(kept)
    if rest:
        among = f", {refused - len(kept)} of them refused" * (refused > len(kept))
        kept.append(f"{bullet}({count_of(rest, f'more {noun}')} left out{among}: "
                    "see --format json)")
    return kept


def write_warnings(wants_all: bool,
                   show: Show = as_plain, bullet: str = "") -> list[str]:
    """Lint's come last, and once, though every schema that reaches one repeats it."""
    others = [text for text in WARNINGS if not LINT_FINDING.match(text)]
    findings = {match[2]: match[0] for text in reversed(WARNINGS)
                if (match := LINT_FINDING.match(text))}
    shown = others + sorted(findings.values())[:None if wants_all else MOST_FINDINGS]
    lines = [bullet + "\n".join(map(show, text.split("\n"))) for text in shown]
    return fit(lines, LIST_BYTES, "warning", bullet, len(WARNINGS) - len(lines))


def harm_of(cause: Cause) -> str:
    found = {effect.breaks or effect.change for effect in cause.effects}
    return next((severity for severity in HEADINGS if severity in found), "harmless")


def worst_first(outcome: Outcome) -> list[tuple[str, Cause]]:
    ranks = list(HEADINGS)
    causes = sorted(outcome.causes, key=lambda cause: (
        not outcome.is_forbidden(cause), ranks.index(harm_of(cause)),
        -len(cause.schemas()), cause.file, cause.pointer))
    return [("forbidden" if outcome.is_forbidden(cause) else harm_of(cause), cause)
            for cause in causes]


def describe_reach(cause: Cause, show: Show) -> str:
    """As in "reaches 5 schemas; breaks backward in 3; order.json now refuses {}"."""
    reached = cause.schemas()
    ways = [way + ("" if broken == reached else f" in {len(broken)}")
            for way in DIRECTIONS if (broken := cause.schemas(way))]
    parts = [f"reaches {count_of(len(reached), 'schema')}"]
    if ways:
        parts.append(f"breaks {' and '.join(ways)}")
        best = min((effect for effect in cause.effects if effect.example),
                   key=lambda effect: (not effect.is_incompatible,
                                       effect.breaks != "backward",
                                       len(effect.example or "")))
        verb = "refuses" if best.breaks == "backward" else "accepts"
        parts.append(f"{show(best.schema)} now {verb} {describe_example(best, show)}")
    return "; ".join(parts)


def write_changes(outcome: Outcome, show: Show, say: Show,
                  heading: str, bullet: str) -> list[str]:
    entries, last = [], None
    for severity, cause in worst_first(outcome):
        title = heading.format(HEADINGS[severity].format(outcome.rule))
        place = cause.file + (f"#{cause.pointer}" if cause.pointer else "")
        entries.append((f"{title}\n" if severity != last else "")
                       + f"{bullet}{show(place)}: {say(cause.message())}\n"
                       + f"  {bullet}{describe_reach(cause, show)}")
        last = severity
    refused = sum(map(outcome.is_forbidden, outcome.causes))
    lines = fit(entries, CHANGES_BYTES, "change", bullet, refused=refused)
    if outcome.removed:
        lines.append(heading.format("Removed from the files, but still registered"))
        lines += fit([bullet + show(name) for name in outcome.removed], LIST_BYTES,
                     "name", bullet)
    return lines


def write_versions(outcome: Outcome, show: Show, bullet: str) -> list[str]:
    """Every new name is listed, but the many that one shared file moves are not."""
    changed = [each for each in outcome.schemas if each["status"] != "unchanged"]
    counts = Counter(each["status"] for each in changed if each["status"] != "new")
    is_long = sum(counts.values()) > MOST_VERSIONS
    listed = [bullet + show("{name}@{version}".format(**each)) + f": {each['status']}"
              for each in changed if each["status"] == "new" or not is_long]
    lines = fit(listed, LIST_BYTES, "version", bullet)
    if is_long:
        tally = ", ".join(f"{count} {status}" for status, count in counts.most_common())
        lines.append(f"{bullet}{sum(counts.values())} new versions: {tally}")
    return lines


def summarize(outcome: Outcome) -> str:
    count = sum(each["status"] != "unchanged" for each in outcome.schemas)
    return (f"{count} of {len(outcome.schemas)} schemas "
            + ("changed" if outcome.is_loaded else "would change"))


def write_text(outcome: Outcome) -> str:
    changes = write_changes(outcome, as_plain, as_plain, "{}:", "  ")
    return "\n".join(changes + [""] * bool(changes)
                     + write_versions(outcome, as_plain, "") + [summarize(outcome)])


def write_markdown(outcome: Outcome) -> str:
    def section(title: str, lines: list[str]) -> Iterable[str]:
        return [f"\n### {title}\n", *lines] if lines else []

    return "\n".join([
        f"**{summarize(outcome)}.**",
        *(f"The load fails: {failure}." for failure in outcome.failures),
        *write_changes(outcome, as_code, as_prose, "\n### {}\n", "- "),
        *section("Versions", write_versions(outcome, as_code, "- ")),
        *section("Warnings", write_warnings(False, as_code, "- "))])


def write_json_report(outcome: Outcome) -> str:
    changes = [{
        "file": cause.file, "pointer": cause.pointer, "message": cause.message(),
        "severity": severity, "schema_count": len(cause.schemas()),
        "effects": [{name: value for name, value in vars(effect).items()
                     if not name.startswith("is_")} for effect in cause.effects],
    } for severity, cause in worst_first(outcome)]
    report: dict[str, Any] = {
        "loaded": outcome.is_loaded, "failures": outcome.failures, "changes": changes,
        "removed": outcome.removed, "warnings": WARNINGS, "schemas": outcome.schemas}

    # An example is JSON already, and parsing it would round its numbers.
    def unquote_example(match: re.Match[str]) -> str:
        return match[1] + re.sub(r"[^\0-~]+", lambda text: json.dumps(text[0])[1:-1],
                                 json.loads(match[2]))

    return re.sub(r'(?m)^( *"example": )(".*")$', unquote_example,
                  json.dumps(report, indent=2))


FORMATS = {"text": write_text, "json": write_json_report, "markdown": write_markdown}
