#!/usr/bin/env python3
"""Shows that the simulator finds bugs, by planting them in a copy of the tree, one at a time.

Fails if a bug survives, if its pattern no longer matches, or if the tree fails without a bug.
With --check it builds nothing, and only checks that each pattern still matches.
"""
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple, Optional

ROOT = Path(__file__).resolve().parents[2]
SIMULATOR = "test/sim/mcptt-sim"
SEEDS = 3000


class Bug(NamedTuple):
    name: str
    file: str
    right: str
    wrong: str


BUGS = [
    Bug("anyone may cancel an emergency", "controlling/steps/authorisation.c",
        "sender->allow & MCPTT_ALLOW_CANCEL_EMERGENCY)", "sender->allow)"),
    Bug("a busy participant never catches up", "controlling/steps/status_reinvite.c",
        "!needs_status(step, leg))", "!participant_on(leg)->reinvite.overtaken)"),
    Bug("the focus does not retry after 491", "controlling/steps/status_reinvite.c",
        "if (status == 491 ||", "if (status == 0 ||"),
    Bug("a refused re-INVITE leaves its state pending", "client/reinvite.c",
        "take_refusal(step, call);", "call->sent.kind = ASK_NOTHING;"),
    Bug("ports are not returned", "agent/ports.c",
        "list_as_freed(step, first_port);", "(void)list_as_freed;"),
    Bug("the wait for a Connect is not stopped when the call ends", "client/steps/release.c",
        "timer_stop(step, &call->timer);\n    record_drop", "record_drop"),
    Bug("the client does not answer an INFO", "client/status.c",
        "reply_plainly(step, 200); /* step 1 */", ""),
    Bug("a deferred request is not saved", "client/records/call.c",
        "FIELD_OF(struct client_call, wanted.kind, ASK_KINDS),", ""),
    Bug("a client's request may be a terminating one", "message/route.c",
        "if (sender == MCPTT_SENDER_CLIENT && !controls)", "if (!sender && !controls)"),
    Bug("a client may speak in another's dialog", "agent/leg.c",
        "if (step->context.sender != MCPTT_SENDER_CLIENT)",
        "if (leg || step->context.sender != MCPTT_SENDER_CLIENT)"),
    Bug("a MESSAGE cannot cancel an emergency", "controlling/cancellation.c",
        "set_priority(step, MCPTT_PRIORITY_NORMAL, sender->id);\n"
        "        announce_change(step, &notification);", "announce_change(step, &notification);"),
    Bug("a status that was missed is not sent again", "controlling/steps/redelivery.c",
        "if (is_temporary_failure(status))", "if (!status && is_temporary_failure(status))"),
    Bug("a member who returns is not told what has ended", "controlling/affiliation/change.c",
        "defer_until_affiliated(step, device, known);", "(void)defer_until_affiliated;"),
    Bug("a refused call takes its alert with it", "controlling/priority_change.c",
        "if (!reason || !sender->member ||", "if (!reason || sender->member ||"),
    Bug("an ordinary caller is named as the one in an emergency", "controlling/steps/invitation.c",
        "if (has_raised_priority(step, inviter) && !origin)", "if (state)"),
    Bug("a new position is no news", "controlling/records/user_cache.c",
        "position.size && !slice_equal(position, cached->location)", "false"),
    Bug("a repeat without a position erases the last", "controlling/records/user_cache.c",
        "slice_or(position, cached->location)", "position"),
    Bug("a cancellation is not exempt from overload", "procedure/overload.c",
        "|| cancels;", "|| (cancels && !can_cancel);"),
]


def run(*command: str, cwd: Path) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(command, cwd=cwd, text=True, errors="replace", check=False,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def must(*command: str, cwd: Path) -> None:
    result = run(*command, cwd=cwd)
    if result.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{result.stdout}")


def copy_tree(tree: Path) -> None:
    for name in ("docs", "examples", "include", "lib", "test"):
        shutil.copytree(ROOT / name, tree / name)
    for name in ("COPYING", "README.md", "meson.build", "meson_options.txt"):
        shutil.copy(ROOT / name, tree)


def first_failure(tree: Path, seeds: int) -> Optional[tuple[int, str]]:
    """The first seed that breaks a rule, and that rule. One run a seed, since a bug may crash."""
    must("ninja", "-C", "build", SIMULATOR, cwd=tree)
    for seed in range(1, seeds + 1):
        result = run(f"build/{SIMULATOR}", str(seed), "1", cwd=tree)
        found = re.search(r"^FAILED seed \d+: (.*)", result.stdout, re.MULTILINE)
        if found:
            return seed, found[1]
        if result.returncode < 0:
            return seed, f"the run ends with {signal.Signals(-result.returncode).name}"
        if result.returncode:
            sys.exit(f"the simulator ended with {result.returncode}:\n{result.stdout}")
    return None


def catch(tree: Path, bug: Bug) -> int:
    """Reports on the bug, and returns the seed that catches it, or 0."""
    path = tree / "lib" / bug.file
    source = path.read_text()
    print(f"{bug.name} (lib/{bug.file})", flush=True)
    if source.count(bug.right) != 1:
        print(f"    NOT PLANTED: its pattern matches {source.count(bug.right)} times")
        return 0
    path.write_text(source.replace(bug.right, bug.wrong))
    failure = first_failure(tree, SEEDS)
    path.write_text(source)
    print(f"    seed {failure[0]}: {failure[1]}" if failure else f"    SURVIVED {SEEDS} seeds")
    return failure[0] if failure else 0


def check_patterns() -> int:
    paths = [ROOT / "lib" / bug.file for bug in BUGS]
    stale = [bug for bug, path in zip(BUGS, paths)
             if not path.exists() or path.read_text().count(bug.right) != 1]
    for bug in stale:
        print(f"{bug.name}: its pattern does not match once in lib/{bug.file}")
    return 1 if stale else 0


def main() -> int:
    if sys.argv[1:] == ["--check"]:
        return check_patterns()
    with tempfile.TemporaryDirectory(prefix="mcptt-bugs-") as directory:
        tree = Path(directory)
        copy_tree(tree)
        must("meson", "setup", "build", "-Dbuildtype=plain", "-Doptimization=1", "-Dtests=enabled",
             "-Ddefault_library=static", "-Dexamples=disabled", cwd=tree)
        seeds = [catch(tree, bug) for bug in BUGS]
        failure = first_failure(tree, max(seeds))  # a seed that fails anyway has caught nothing
        if failure:
            sys.exit(f"seed {failure[0]} fails without a bug: {failure[1]}")
    print(f"{len(BUGS) - seeds.count(0)} of {len(BUGS)} bugs caught; those seeds pass without them")
    return 0 if all(seeds) else 1


if __name__ == "__main__":
    sys.exit(main())
