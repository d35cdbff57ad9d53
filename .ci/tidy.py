"""Runs clang-tidy on each source file that could have a new finding; see due.py."""
from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from due import Check, output

SETTINGS = [".clang-tidy", ".ci/tidy.py", "CMakeLists.txt"]
# A build without units, which is never compiled. So each file is shown to stand on its own.
BUILD = Path("build/apart").absolute()
HEADERS = BUILD / "for-clang"
# From version 22 it skips the system's headers, which took two thirds of its time.
TIDY = shutil.which("clang-tidy-22") or "clang-tidy"
COMMAND = [
    TIDY,
    *("-p", str(BUILD), "--quiet", "--extra-arg=-Wno-unknown-warning-option"),
    f"--extra-arg=-isystem{HEADERS}",
    # Highway repeats a kernel's source for each target, and one reading of it is enough.
    "--extra-arg=-DHWY_COMPILE_ONLY_STATIC",
]


def copy_header(folder: str, name: str, pattern: str, replacement: str) -> None:
    (HEADERS / name).parent.mkdir(parents=True, exist_ok=True)
    (HEADERS / name).write_text(re.sub(pattern, replacement, Path(folder, name).read_text()))


def prepare(with_benchmarks: bool) -> None:
    options = "-DCOPYMOVE_UNITY=OFF -DCOPYMOVE_TESTS=ON -DCOPYMOVE_PYTHON_MODULE=ON".split()
    options += [f"-DCOPYMOVE_BENCHMARKS={with_benchmarks}", f"-DPython_EXECUTABLE={sys.executable}"]
    subprocess.run(["cmake", "-B", BUILD, "-GNinja", "--log-level=WARNING", *options], check=True)
    # Clang 14 cannot read one line of qpdf 11.3's headers as C++20.
    copy_header("/usr/include", "qpdf/JSON.hh", r"(~JSON_array\(\)) = default", r"\1")
    # Clang 22 warns of what libstdc++ 12 deprecates and itself calls.
    library = "/usr/include/c++/" + output("g++", "-dumpversion")
    copy_header(library, "bits/stl_tempbuf.h", r".*_GLIBCXX17_DEPRECATED.*", "")
    # Faiss brings OpenMP's header for the system's own Clang alone.
    for header in Path("/usr/lib").glob("llvm-*/lib/clang/*/include/omp.h"):
        shutil.copy(header, HEADERS)


def passes(file: str, check: Check) -> bool:
    run = subprocess.run([*COMMAND, file], capture_output=True, text=True)
    if run.returncode == 0:
        check.record_pass()
    else:
        print(run.stdout + run.stderr, flush=True)
    return run.returncode == 0


def main(files: list[str]) -> int:
    version = output(TIDY, "--version")
    checks = {file: Check(version, [file, *SETTINGS]) for file in files}
    due = {file: check for file, check in checks.items() if check.is_due()}
    prepare(any(file.startswith("tests/benchmarks/") for file in due))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failed = list(pool.map(passes, due, due.values())).count(False)
    print(f"clang-tidy: {len(due)} of {len(files)} files were due, and {failed} have findings")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
