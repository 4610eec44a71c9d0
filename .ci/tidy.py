"""Runs clang-tidy on each C file of a build, one file a core: tidy.py BUILD [PATH...]"""
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path


def sources(build: Path, under: list[Path]) -> list[Path]:
    commands = json.loads((build / "compile_commands.json").read_text())
    files = {(Path(command["directory"]) / command["file"]).resolve() for command in commands}
    return sorted(file for file in files
                  if file.suffix == ".c" and not file.is_relative_to(build)
                  and (not under or any(file.is_relative_to(path) for path in under)))


def is_clean(build: Path, file: Path) -> bool:
    result = subprocess.run(
        ["clang-tidy", "-p", str(build), "--quiet", "--extra-arg=-Wno-unknown-warning-option",
         "--extra-arg=-Wno-error", str(file)], capture_output=True, text=True)
    if result.returncode:
        print(result.stdout or result.stderr, end="", flush=True)
    return result.returncode == 0


def main() -> int:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    build, *under = (Path(argument).resolve() for argument in sys.argv[1:])
    files = sources(build, under)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        clean = sum(pool.map(partial(is_clean, build), files))
    print(f"clang-tidy: {clean} of {len(files)} files are clean")
    return 0 if files and clean == len(files) else 1


if __name__ == "__main__":
    sys.exit(main())
