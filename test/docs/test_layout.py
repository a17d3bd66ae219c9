"""In the README and the manual, every link resolves and the prose is wrapped."""

import re
from collections import Counter
from pathlib import Path

from pages import list_pages
from pgtest import ROOT, Tap

WIDTH = 100
FENCED = re.compile(r"^ *```.*?^ *```$", re.MULTILINE | re.DOTALL)
CODE_SPAN = re.compile(r"(`+).+?\1", re.DOTALL)
LINK = re.compile(r"\]\(([^)]*)\)")


def read_prose(page: Path) -> str:
    """The page with its blocks of code blanked, so that lines keep their numbers."""
    return FENCED.sub(lambda block: "\n" * block[0].count("\n"),
                      page.read_text("utf-8"))


def list_anchors(page: Path) -> set[str]:
    """The anchors that GitHub gives to the headings."""
    counts = Counter(
        re.sub(r"[^\w -]", "", LINK.sub("", heading).lower()).replace(" ", "-")
        for heading in re.findall(r"^#+ (.*)", read_prose(page), re.MULTILINE))
    return {f"{anchor}-{n}" if n else anchor
            for anchor, count in counts.items() for n in range(count)}


def list_links(page: Path) -> list[tuple[Path, str]]:
    links = [link.partition("#")
             for link in LINK.findall(CODE_SPAN.sub("", read_prose(page)))
             if not re.match("https?://", link)]
    return [((page.parent / path).resolve() if path else page, anchor)
            for path, _, anchor in links]


tap = Tap()
for page in list_pages():
    name = page.relative_to(ROOT)
    tap.equal([f"{target}#{anchor}" for target, anchor in list_links(page)
               if not target.exists() or anchor and anchor not in list_anchors(target)],
              [], f"{name} has no broken link")
    tap.equal([number for number, line in enumerate(read_prose(page).split("\n"), 1)
               if len(line) > WIDTH and not line.lstrip().startswith("|")],
              [], f"{name} has no line of prose over {WIDTH} columns")

listed = {target for target, _ in list_links(ROOT / "README.md")}
tap.equal([page for page in list_pages()[1:] if page not in listed], [],
          "the README links to every page")
tap.done()
