"""Runs clang-tidy on each source file that could have a new finding.

A file is passed over if it, its headers and the checks are as they were at the base commit, or as
they were when it last passed on this machine. The base is $CI_BASE, or else where HEAD left
origin/main. With neither a base nor a record, every file is checked.
"""
from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from pathlib import Path

PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "copymove-tidy")
SETTINGS = {".clang-tidy", ".ci/tidy.py", "CMakeLists.txt"}
INCLUDED_FROM = [".", "ann/include", "detector/include", "patchmatch/include"]
# From version 22 it passes over the system's headers, which took two thirds of its time.
TIDY = shutil.which("clang-tidy-22") or "clang-tidy"
COMMAND = [
    TIDY,
    *"-p build --quiet --extra-arg=-Wno-unknown-warning-option".split(),
    f"--extra-arg=-isystem{Path.cwd()}/build/for-clang",
    # Highway repeats a kernel's source for each target, and one reading of it is enough.
    "--extra-arg=-DHWY_COMPILE_ONLY_STATIC",
]


def output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


@lru_cache(maxsize=None)
def with_headers(file: str) -> frozenset[str]:
    names = re.findall(r'^#include [<"](.+)[>"]', Path(file).read_text(), re.M)
    paths = [Path(folder, name) for name in names for folder in INCLUDED_FROM]
    return frozenset([file]).union(*(with_headers(str(path)) for path in paths if path.is_file()))


def changed_files() -> set[str] | None:
    """None if there is no base to compare with."""
    base = os.environ.get("CI_BASE") or output("git", "merge-base", "HEAD", "origin/main")
    base = output("git", "rev-parse", "--verify", "--quiet", f"{base}^{{commit}}")
    if base in ("", output("git", "rev-parse", "HEAD")):
        return None
    tracked = output("git", "diff", "--name-only", base)
    return {*tracked.split(), *output("git", "ls-files", "--others", "--exclude-standard").split()}


def check(file: str, version: str) -> bool:
    inputs = [Path(name).read_bytes() for name in sorted(with_headers(file) | SETTINGS)]
    record = PASSED / hashlib.sha256(b"\0".join([version.encode(), *inputs])).hexdigest()
    if record.exists():
        return True
    run = subprocess.run([*COMMAND, file], capture_output=True, text=True)
    if run.returncode == 0:
        record.touch()
    else:
        print(run.stdout + run.stderr, flush=True)
    return run.returncode == 0


def main(files: list[str]) -> int:
    changed, version = changed_files(), output(TIDY, "--version")
    due = [file for file in files if changed is None or changed & (with_headers(file) | SETTINGS)]
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failed = list(pool.map(lambda file: check(file, version), due)).count(False)
    print(f"clang-tidy: {len(due)} of {len(files)} files were due, and {failed} have findings")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
