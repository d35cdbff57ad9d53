"""The lists of the pictures that each model was fitted on, and what a fit knows of a picture.

A listed picture is known by its SHA-256, so it may lie anywhere under any name.
"""
from __future__ import annotations

import re
import zlib
from collections import Counter
from functools import lru_cache
from pathlib import Path
from typing import Iterable

from cache import content

FOLDER = Path(__file__).with_name("manifests")
FOLDS = 5
HEADER = "set\tname\tfold\tsha256"


def rows_of(file: Path) -> set[str]:
    return set(file.read_text().splitlines()[1:]) if file.exists() else set()


@lru_cache(maxsize=None)
def listed() -> dict[str, tuple[str, int]]:
    rows = (row.split("\t") for file in sorted(FOLDER.glob("*.tsv")) for row in rows_of(file))
    return {sha: (name, int(fold)) for _, name, fold, sha in rows}


def name_of(path: Path) -> str:
    return listed().get(content(path), (path.name, 0))[0]


@lru_cache(maxsize=None)
def fold_of(path: Path) -> int:
    """Files of one photo share a fold: NAME_copy goes with NAME, and set_012 with 012.

    So do those of one paper, which start with the same eight digits or the same publisher.
    """
    if content(path) in listed():
        return listed()[content(path)][1]
    paper = re.match(r"[0-9a-f]{8}(?=-)|(bmc|elsevier|mdpi|tandf|plos-\w+)(?=-)", path.stem)
    if paper:
        return zlib.crc32(paper[0].encode()) % FOLDS
    stem = re.sub(r"^[a-z]+_(?=\d+$)|_copy|_F$", "", path.stem)
    return zlib.crc32(stem.encode()) % FOLDS


def source_of(path: Path) -> str:
    """The word that its name starts with, if any."""
    word = re.match(r"[a-z]+(?=[-_]|$)", name_of(path))
    return word[0] if word else ""


def is_gel(path: Path) -> bool:
    return source_of(path) in ("blot", "gel")


def folds_by_source(paths: list[Path]) -> dict[Path, int]:
    """Each source lies whole in one fold, and the folds are as even as that allows."""
    sizes, folds = [0] * FOLDS, {}
    counts = Counter(source_of(path) for path in paths)
    for source in sorted(counts, key=lambda name: (-counts[name], name)):
        folds[source] = sizes.index(min(sizes))
        sizes[folds[source]] += counts[source]
    return {path: folds[source_of(path)] for path in paths}


def update(model: str, pictures: Iterable[Path], of_papers: set[Path]) -> None:
    """Says how the pictures differ from those of the last fit, and lists them in its place.

    Of a picture from a paper only the first word is listed, since some show a repeat.
    """
    file = FOLDER / f"{model}.tsv"
    names = {path: source_of(path) if path in of_papers else name_of(path) for path in pictures}
    now = {
        f"{path.parent.name}\t{name or '-'}\t{fold_of(path)}\t{content(path)}"
        for path, name in names.items()
    }
    ours, before = ({row.split("\t")[-1] for row in rows} for rows in (now, rows_of(file)))
    print(
        f"{len(ours)} pictures: {len(ours - before)} are new since the last fit, "
        f"and {len(before - ours)} of its pictures are missing."
    )
    FOLDER.mkdir(exist_ok=True)
    file.write_text("".join(f"{line}\n" for line in [HEADER, *sorted(now)]))
