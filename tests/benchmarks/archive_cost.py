"""What an archive of real figures costs as it grows: to add to, to keep, and to screen against.

    archive_cost.py PAPER ARCHIVE FILE...

The files, which are papers or figures, are added to the new folder ARCHIVE: first a tenth of them,
then a third, then all. PAPER is screened against each, and against none. The archive is left for
archive_recall.py.
"""
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

PROGRAM = Path(__file__).resolve().parents[2] / "build/copymove"
SHARES = (10, 3, 1)


def measure(*words):
    """CPU seconds, peak megabytes and standard output."""
    command = ["/usr/bin/time", "-f", "%U %S %M", PROGRAM, *words, "--quiet"]
    run = subprocess.run(command, capture_output=True, text=True)
    if run.returncode:
        sys.exit(run.stderr)
    user, system, kib = map(float, run.stderr.split()[-3:])
    return user + system, kib / 1024, run.stdout


def screen(paper, *against):
    """CPU seconds, peak megabytes, and the archived figures that the paper matches."""
    with tempfile.TemporaryDirectory() as out:
        options = ["-o", out, "--across-only", "--json", *against]
        seconds, memory, output = measure("screen", paper, *options)
    record = json.loads(output)
    earlier = [record["images"][match["a"]["image"]] for match in record["matches"]]
    return seconds, memory, [image["path"] for image in earlier if "case" in image]


def kilobytes(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1000


def main():
    if len(sys.argv) < 4 or Path(sys.argv[2]).exists():
        sys.exit(__doc__)
    paper, archive, *files = map(Path, sys.argv[1:])
    random.Random(1).shuffle(files)
    alone, memory, _ = screen(paper)
    print(f"no archive: screening {alone:.1f} s, {memory:.0f} MB", flush=True)
    added = adding = 0
    for share in SHARES:
        count = max(len(files) // share, 1)
        if count == added:
            continue
        adding += measure("archive", "add", archive, *files[added:count])[0]
        added = count
        cases = json.loads(measure("archive", "list", archive, "--json")[2])["cases"]
        pictures = sum(case["pictures"] for case in cases)
        seconds, memory, matched = screen(paper, "--against", archive)
        disk, pixels = kilobytes(archive) / pictures, kilobytes(archive / "pixels") / pictures
        print(
            f"{pictures} pictures: screening {seconds:.1f} s ({seconds / alone:.2f} times), "
            f"{memory:.0f} MB, {len(matched)} matches {matched}; for each, adding "
            f"{adding / pictures:.2f} s, {pixels:.0f} KB of pixels and {disk - pixels:.0f} KB more",
            flush=True,
        )


if __name__ == "__main__":
    main()
