"""Tells whether a check could have a new result.

It could not if its inputs are as they were at the base commit, or as they were when it last passed
on this machine. The base is $CI_BASE, or else where HEAD left origin/main. With CI_ALL=true, every
check is due.

    due.py STAGE           exits with 0 if the stage is due, and with 3 if not
    due.py STAGE passed    records that it passed
"""
from __future__ import annotations

import hashlib
import os
import re
import subprocess
import sys
from functools import lru_cache
from pathlib import Path

PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "copymove", "passed")
INCLUDED_FROM = [".", "ann/include", "detector/include", "patchmatch/include"]
BUILD = r"run$|\.ci/|.*CMakeLists\.txt$|.*\.cmake(\.in)?$"
# The start of the paths that each stage reads. The headers that those include count too.
STAGES = {
    "packages": r"README\.md|pyproject\.toml|docs/(library|ann)\.md|\w+/include/|src/packaging/"
    r"|python/(backend|copymove)|tests/package/",
    "benchmarks": r"\.clang-tidy|tests/benchmarks/.*\.cc$",
    "web": r"web/|ann/|patchmatch/|detector/(?!fit/)"
    r"|tests/program/(web|browsing|handmade|made_|support)"
    r"|src/(analysis|base|dataset|reading|report|screen|store)",
    "sanitized-libraries": r"(tests/)?(ann|patchmatch|detector)/|tests/support/",
    "sanitized-program": r"src/|tests/(fixtures|program|src)/",
}


def output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def git_files(*arguments: str) -> set[str]:
    return set(filter(None, output("git", *arguments, "-z").split("\0")))


@lru_cache(maxsize=None)
def with_headers(file: str) -> frozenset[str]:
    text = Path(file).read_text() if file.endswith((".cc", ".h")) else ""
    names = re.findall(r'^#include [<"](.+)[>"]', text, re.M)
    paths = [Path(folder, name) for name in names for folder in INCLUDED_FROM]
    return frozenset([file]).union(*(with_headers(str(path)) for path in paths if path.is_file()))


@lru_cache(maxsize=None)
def changed_files() -> set[str] | None:
    """None if there is no base to compare with."""
    base = os.environ.get("CI_BASE") or output("git", "merge-base", "HEAD", "origin/main")
    base = output("git", "rev-parse", "--verify", "--quiet", f"{base}^{{commit}}")
    if base in ("", output("git", "rev-parse", "HEAD")):
        return None
    untracked = git_files("ls-files", "--others", "--exclude-standard")
    return git_files("diff", "--name-only", "--no-renames", base) | untracked


class Check:
    def __init__(self, name: str, files: list[str]) -> None:
        """A file that was removed since the base counts as an input."""
        present = [file for file in files if Path(file).is_file()]
        self.inputs = set(files).union(*map(with_headers, present))
        digest = hashlib.sha256(name.encode())
        for file in sorted(filter(os.path.isfile, self.inputs)):
            digest.update(file.encode() + hashlib.sha256(Path(file).read_bytes()).digest())
        self.record = PASSED / digest.hexdigest()

    def is_due(self) -> bool:
        if os.environ.get("CI_ALL") == "true":
            return True
        changed = changed_files()
        return not self.record.exists() and (changed is None or bool(changed & self.inputs))

    def record_pass(self) -> None:
        PASSED.mkdir(parents=True, exist_ok=True)
        self.record.touch()


def main(stage: str, outcome: str = "") -> int:
    files = git_files("ls-files", "--cached", "--others", "--exclude-standard")
    files |= changed_files() or set()
    check = Check(stage, [file for file in files if re.match(f"{BUILD}|{STAGES[stage]}", file)])
    if outcome == "passed":
        check.record_pass()
    return 0 if outcome or check.is_due() else 3


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
