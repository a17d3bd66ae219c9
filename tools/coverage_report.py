"""Turn gcov's JSON, one object file a line, into a table of unreached lines."""

import json
import sys
from collections import Counter, defaultdict
from itertools import groupby
from pathlib import Path


def read_counts(root: Path) -> dict[Path, Counter[int]]:
    """Add up each line's counts, since a header is in many object files."""
    counts: dict[Path, Counter[int]] = defaultdict(Counter)
    for report in map(json.loads, sys.stdin):
        for file in report["files"]:
            path = Path(report["current_working_directory"], file["file"]).resolve()
            if path.is_relative_to(root / "src"):
                for line in file["lines"]:
                    counts[path.relative_to(root)][line["line_number"]] += line["count"]
    return counts


def list_unreached(lines: Counter[int]) -> str:
    runs = [list(run) for reached, run in
            groupby(sorted(lines), lambda line: lines[line] > 0) if not reached]
    return " ".join(f"{run[0]}-{run[-1]}" if run[1:] else f"{run[0]}" for run in runs)


def main() -> None:
    reached = total = 0
    print(f"\n{'file':36} lines reached  never reached")
    for path, lines in sorted(read_counts(Path(sys.argv[1]).resolve()).items()):
        hits = sum(count > 0 for count in lines.values())
        print(f"{str(path):36}{len(lines):6} {hits / len(lines):7.1%}  "
              f"{list_unreached(lines)}".rstrip())
        reached += hits
        total += len(lines)
    print(f"{'total':36}{total:6} {reached / total:7.1%}")


if __name__ == "__main__":
    main()
