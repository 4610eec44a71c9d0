"""Sums the test cases in meson's testlog.json: count_tests.py LOG

It reads the output of cmocka, TAP and unittest. Any other program counts as one case.
"""
import json
import re
import sys
from collections import Counter
from pathlib import Path


def cases_in(output: str) -> Counter[str]:
    def lines(pattern: str) -> int:
        return len(re.findall(pattern, output, re.MULTILINE))

    def total(pattern: str) -> int:
        return sum(map(int, re.findall(pattern, output, re.MULTILINE)))

    if lines(r"^Ran \d+ tests? in "):
        failed = total(r"^FAILED \(failures=(\d+)") + total(r"^FAILED \(.*errors=(\d+)")
        skipped = total(r"^(?:OK|FAILED) \(.*skipped=(\d+)")
        return Counter(passed=max(total(r"^Ran (\d+) ") - failed - skipped, 0), failed=failed,
                       skipped=skipped)
    tap_skips = lines(r"^(?:not )?ok \d+.*# SKIP")
    return Counter(passed=lines(r"^\[       OK \]") + lines(r"^ok \d+(?!.*# SKIP)"),
                   failed=total(r"^\[  FAILED  \] .*?(\d+) test\(s\)")
                   + lines(r"^not ok \d+(?!.*# SKIP)"),
                   skipped=total(r"^\[  SKIPPED \] .*?(\d+) test\(s\)") + tap_skips)


def count(program: dict[str, str]) -> Counter[str]:
    cases = cases_in((program.get("stdout") or "") + "\n" + (program.get("stderr") or ""))
    outcome = {"OK": "passed", "EXPECTEDFAIL": "passed", "SKIP": "skipped"}.get(
        program["result"], "failed")
    if not cases.total() or (outcome == "failed" and not cases["failed"]):
        cases[outcome] += 1  # a crash, a leak or a time-out fails no case by name
    return cases


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    log = Path(sys.argv[1])
    if not log.exists():
        sys.exit(f"{log} is missing: no test has run")
    cases: Counter[str] = Counter()
    for line in log.read_text().split("\n"):
        if line:
            cases += count(json.loads(line))
    print(f"{cases['passed']} passed, {cases['failed']} failed, {cases['skipped']} skipped")
    return 0 if cases["passed"] and not cases["failed"] else 1


if __name__ == "__main__":
    sys.exit(main())
