"""Every test in the official suite's format gives its verdict."""

import suite
from pgtest import Tap

tap = Tap()
outcomes = list(suite.run(suite.default_paths()))
for outcome in outcomes:
    if outcome.status == "skipped":
        tap.skip(suite.CANNOT_HOLD)
    else:
        tap.ok(outcome.status == "passed", outcome.name, outcome.detail)
tap.require_data()
skipped = sum(outcome.status == "skipped" for outcome in outcomes)
tap.ok(skipped < len(outcomes) / 50, "few cases are skipped", f"{skipped} are")
tap.note(suite.summarize(outcomes))
tap.done()
