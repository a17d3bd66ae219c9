"""Run the given tests, or all of them, and count the results.

A test's path says what it is:

  sql/NAME.sql             pg_regress, against expected/NAME.out
  test/specs/NAME.spec     isolation, against test/expected/NAME.out
  test/t/NNN_NAME.pl       PostgreSQL's TAP framework, with its own servers
  test/TOPIC/test_NAME.py  a script that prints TAP, in a fresh database
  test/TOPIC/NAME.test.mjs the same, for Node

A directory stands for the tests in it.
"""

import argparse
import difflib
import os
import pwd
import re
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from pgtest import DATA, ROOT, Connection, find_files, fresh_database

PATTERNS = ["sql/*.sql", "test/specs/*.spec", "test/*/test_*.py",
            "test/*/*.test.mjs", "test/t/*.pl"]
SANDBOX = Path(os.environ["JSONSCHEMA_SANDBOX"])
TIMEOUT_SECONDS = 1200
CRASH = re.compile(r"was terminated by signal|exited with exit code (?!1$)"
                   r"|PANIC:|TRAP:|Sanitizer|runtime error:", re.MULTILINE)


@dataclass
class Result:
    passed: int = 0
    failed: int = 0
    skips: list[str] = field(default_factory=list)
    output: str = ""


def find_tests(paths: list[Path]) -> list[Path]:
    known = [test for pattern in PATTERNS
             for test in find_files(ROOT, pattern)
             if not test.name.startswith("jsonschema--")]
    chosen = []
    for path in paths or [ROOT]:
        found = [test for test in known if test.is_relative_to(path.resolve())]
        if not found:
            sys.exit(f"{path} is not a test, and holds none")
        chosen += found
    return chosen


@cache
def pg_config(option: str) -> Path:
    return Path(subprocess.check_output(
        [os.environ["PG_CONFIG"], option], text=True).strip())


def pgxs_test_dir() -> Path:
    return pg_config("--pgxs").parent.parent / "test"


def capture(command: list[str | Path], **options: Any) -> tuple[int, str]:
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, timeout=TIMEOUT_SECONDS, **options)
    except subprocess.TimeoutExpired as timeout:
        return 1, (timeout.stdout or b"").decode(errors="replace") + \
            f"\nstopped after {TIMEOUT_SECONDS} seconds\n"
    return done.returncode, done.stdout.decode(errors="replace")


def run_regress(test: Path, driver: str, accept: bool) -> Result:
    """Run one test of pg_regress, or of its variant for isolation."""
    home = test.parent.parent
    output_dir = SANDBOX / driver
    expected = home / "expected" / f"{test.stem}.out"
    actual = output_dir / "results" / expected.name
    output_dir.mkdir(parents=True, exist_ok=True)
    if accept and not expected.exists():
        expected.parent.mkdir(exist_ok=True)
        expected.touch()
    status, output = capture(
        [pgxs_test_dir() / driver, f"--inputdir={home}", "--bindir=",
         f"--outputdir={output_dir}", "--dbname=contrib_regression",
         "--load-extension=jsonschema", "--encoding=UTF8", "--no-locale",
         test.stem], cwd=ROOT)
    if status == 0:
        return Result(passed=1)
    if not actual.exists():
        return Result(failed=1, output=output)

    diff = "".join(difflib.unified_diff(
        read_lines(expected), read_lines(actual),
        str(expected.relative_to(ROOT)), "actual"))
    if accept:
        shutil.copyfile(actual, expected)
        print(diff, end="")
        return Result(passed=1)
    return Result(failed=1, output=diff or output)


def read_lines(path: Path) -> list[str]:
    if not path.exists():
        return []
    return path.read_text("utf-8", "replace").splitlines(keepends=True)


def read_tap(status: int, output: str) -> Result:
    """Count TAP results. A bad exit status or a broken plan fails too."""
    result = Result(output=output)
    planned = None
    seen = 0
    for line in output.splitlines():
        skip = re.search(r"#\s*skip\S*\s*(.*)", line, re.IGNORECASE)
        if plan := re.match(r"1\.\.(\d+)", line):
            planned = int(plan[1])
            if planned == 0 and skip:
                result.skips.append(skip[1])
        elif re.match(r"not ok\b", line):
            seen += 1
            result.failed += 1
        elif re.match(r"ok\b", line):
            seen += 1
            if skip:
                result.skips.append(skip[1])
            else:
                result.passed += 1
    if not result.failed and (status != 0 or planned != seen or
                              not (seen or result.skips)):
        result.failed = 1
        result.output += \
            f"exit status {status}; {seen} tests ran, {planned} planned\n"
    return result


@cache
def install_packages(group: str) -> bool:
    return subprocess.call([ROOT / "tools/install-packages", group]) == 0


def run_script(test: Path) -> Result:
    command: list[str | Path] = [sys.executable, test]
    if test.suffix == ".mjs":
        if not install_packages("npm"):
            return Result(failed=1, output="its packages were not installed")
        command = ["node", "--test-reporter=tap", test]
    with fresh_database() as database:
        return read_tap(*capture(command, cwd=ROOT, env=os.environ | {
            "PGDATABASE": database, "PYTHONPATH": str(ROOT / "test/lib")}))


def find_perl_modules() -> Path:
    """A build without the TAP modules borrows Debian's, which can drive it."""
    for place in [pgxs_test_dir() / "perl", *Path("/usr/lib/postgresql").glob(
            "*/lib/pgxs/src/test/perl")]:
        if (place / "PostgreSQL/Test/Cluster.pm").exists():
            return place
    sys.exit("PostgreSQL's Perl modules for TAP tests were not found")


@cache
def copy_checkout() -> Path:
    """Copy what TAP tests read to where the server's user can read it."""
    stage = SANDBOX / "stage"
    checkout = stage / "checkout"
    for name in ["test", "sql", "doc"]:
        if (ROOT / name).exists():
            shutil.copytree(ROOT / name, checkout / name,
                            ignore=shutil.ignore_patterns("node_modules"))
    if DATA.exists():
        shutil.copytree(DATA, stage / "shared/data")
    shutil.copytree(find_perl_modules(), stage / "perl")
    shutil.copy(pgxs_test_dir() / "regress/pg_regress", stage)
    subprocess.run(["chmod", "-R", "u+w,a+rX", stage], check=True)
    return checkout


def run_perl(test: Path) -> Result:
    checkout = copy_checkout()
    work = SANDBOX / test.stem
    work.mkdir(mode=0o700, exist_ok=True)
    identity: dict[str, Any] = {}
    if os.geteuid() == 0:
        user = pwd.getpwnam("nobody")
        os.chown(work, user.pw_uid, user.pw_gid)
        identity = dict(user=user.pw_uid, group=user.pw_gid, extra_groups=[])
    places = {"HOME": work, "TMPDIR": work, "TESTDIR": work,
              "TESTDATADIR": work / "tmp_check",
              "TESTLOGDIR": work / "tmp_check/log",
              "PG_REGRESS": checkout.parent / "pg_regress"}
    result = read_tap(*capture(
        ["perl", "-I", checkout.parent / "perl", "-I", checkout / "test/perl",
         checkout / test.relative_to(ROOT)], cwd=checkout,
        env=os.environ | {name: str(path) for name, path in places.items()},
        **identity))
    if result.failed:
        logs = work / "tmp_check/log"
        for log in logs.glob("regress_log_*"):
            result.output += "".join(read_lines(log)[-30:])
        if logs.exists() and os.access(ROOT, os.W_OK):
            shutil.copytree(logs, ROOT / "log", dirs_exist_ok=True)
            result.output += "The logs are in log/.\n"
    return result


def run_test(test: Path, accept: bool) -> Result:
    """Run a test of any kind. A crash of the server fails it."""
    with open(SANDBOX / "server.log", errors="replace") as log:
        log.seek(0, os.SEEK_END)
        if test.suffix == ".sql":
            result = run_regress(test, "regress/pg_regress", accept)
        elif test.suffix == ".spec":
            result = run_regress(test, "isolation/pg_isolation_regress",
                                 accept)
        elif test.suffix == ".pl":
            result = run_perl(test)
        else:
            result = run_script(test)
        Connection().close()  # waits for a recovery to end
        logged = log.read()
    if crash := CRASH.search(logged):
        start = logged.rfind("\n", 0, crash.start()) + 1
        result.failed = max(result.failed, 1)
        result.output += f"THE SERVER CRASHED:\n{logged[start:][:6000]}\n"
    return result


def report(test: Path, result: Result, seconds: float, verbose: bool) -> None:
    verdict = "FAIL" if result.failed else "ok" if result.passed else "skip"
    print(f"{verdict:4} {str(test.relative_to(ROOT)):48}"
          f"{result.passed:6} passed {seconds:6.1f} s")
    for reason in dict.fromkeys(result.skips):
        print(f"     skipped {result.skips.count(reason)}: {reason}")
    for line in result.output.splitlines():
        if verbose or (result.failed and not line.startswith("ok ")):
            print(line)
        elif test.suffix == ".py" and line.startswith("# "):
            print(f"     {line[2:]}")
    sys.stdout.flush()


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="tools/run-tests", description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tests", nargs="*", type=Path)
    parser.add_argument("--accept", action="store_true",
                        help="take the actual output as the expected one")
    parser.add_argument("--verbose", "-v", action="store_true",
                        help="show the output of tests that pass too")
    arguments = parser.parse_args()
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    tests = find_tests(arguments.tests)
    passed = failed = 0
    for test in tests:
        start = time.monotonic()
        result = run_test(test, arguments.accept)
        report(test, result, time.monotonic() - start, arguments.verbose)
        passed += result.passed
        failed += result.failed
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
