"""The list of the pictures that a model was fitted on, by their SHA-256."""
from __future__ import annotations

from pathlib import Path
from typing import Iterable

from cache import content

FOLDER = Path(__file__).with_name("manifests")


def update(model: str, pictures: Iterable[Path]) -> None:
    """Says how the pictures differ from those of the last fit, and lists them in its place."""
    file = FOLDER / f"{model}.tsv"
    now = {f"{path.parent.name}\t{content(path)}" for path in pictures}
    before = set(file.read_text().splitlines()) if file.exists() else set()
    print(
        f"{len(now)} pictures: {len(now - before)} are new since the last fit, "
        f"and {len(before - now)} of its pictures are missing."
    )
    FOLDER.mkdir(exist_ok=True)
    file.write_text("".join(f"{line}\n" for line in sorted(now)))
