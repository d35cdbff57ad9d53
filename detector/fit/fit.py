"""Fits one of copymove's two models on folders of untouched pictures. See docs/fitting.md."""
from __future__ import annotations

import argparse
from pathlib import Path

import drawing_model
import manifest
import measuring
import verdict_model
from cache import Cache
from examples import Example, fold_of, plan, truth_of

DETECTOR = Path(__file__).resolve().parent.parent
SUFFIXES = {".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".webp"}


def pictures_in(folders: list[Path]) -> list[Path]:
    return sorted(
        path
        for folder in folders
        for path in folder.resolve().iterdir()
        if path.suffix.lower() in SUFFIXES
    )


def drawing_examples(photos: list[Path], panels: list[Path]) -> list[Example]:
    return [
        *plan(
            photos,
            {
                "untouched, travelled": 0.7,
                "untouched, captured": 0.35,
                "untouched page": 0.1,
                "untouched scan": 0.25,
                "untouched, overexposed": 0.3,
                "untouched, with signs": 0.4,
            },
            [],
        ),
        *plan(
            panels,
            {
                "untouched figure": 6,
                "untouched stains": 0.5,
                "untouched panel": 2,
                "untouched, overexposed": 3,
            },
            panels,
        ),
    ]


def verdict_examples(
    photos: list[Path], panels: list[Path], args: argparse.Namespace
) -> list[Example]:
    labelled = [path for path in pictures_in(args.labelled) if truth_of(path)]
    return [
        *plan(
            photos,
            {
                "untouched": 1,
                "untouched, travelled": 1.6,
                "untouched, captured": 0.2,
                "untouched, overexposed": 0.1,
                "untouched page": 0.1,
                "untouched scan": 0.2,
                "untouched, out of focus": 0.15,
                "copy": 4,
                "copy, out of focus": 0.25,
                "copy, captured": 0.3,
                "copy in a scan": 0.25,
                "many copies": 0.15,
                "untouched facade": 0.3,
                "untouched halves": 0.7,
                "untouched, taken twice": 0.4,
                "shown again": 0.8,
            },
            [],
        ),
        *plan(photos, {"spliced": 2}, photos),
        *plan(
            panels,
            {
                "untouched": 1,
                "untouched panel": 2,
                "untouched figure": 4,
                "untouched, reviewed": 0.5,
                "untouched stains": 1,
                "untouched, overexposed": 1,
                "copy": 2,
                "copied band": 3,
                "copy in a stain": 3,
                "copy, reviewed": 1,
                "copy in a panel": 1,
                "reused panel": 8,
                "shared by two figures": 3,
                "shown again": 1.5,
                "untouched halves": 2,
            },
            panels,
        ),
        *plan(
            pictures_in(args.similar),
            {"untouched": 1, "untouched, travelled": 3, "untouched halves": 3},
            [],
        ),
        *plan(labelled, {"labelled": 1, "labelled, saved": 1, "labelled, worn": 1}, []),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", choices=["drawing", "verdict"])
    for name, meaning in (
        ("photos", "untouched photographs"),
        ("panels", "untouched single panels: blots, gels and micrographs"),
        ("similar", "untouched pictures of things that look alike, and whole figures"),
        (
            "labelled",
            "forgeries NAME_copy, or NAME_F, each beside its mask NAME_gt.png or NAME_M.png",
        ),
    ):
        parser.add_argument(
            f"--{name}",
            type=Path,
            nargs="+",
            default=[],
            metavar="FOLDER",
            required=name == "photos",
            help=meaning,
        )
    parser.add_argument(
        "--measure",
        type=Path,
        default=DETECTOR.parent / "build/detector/copymove_measure",
        help="the program that measures",
    )
    parser.add_argument(
        "--cache",
        type=Path,
        required=True,
        help="where pairs and measurements are kept",
    )
    parser.add_argument("--output", type=Path, help="default: the model's file in the source")
    args = parser.parse_args()
    photos, panels = pictures_in(args.photos), pictures_in(args.panels)
    cache = Cache(args.cache)
    if args.model == "drawing":
        examples, output = drawing_examples(photos, panels), DETECTOR / "image/drawing_model.inc"
        cells = measuring.measure_all(measuring.cells_of, examples, args.measure, cache)
        code = drawing_model.fit(cells, [fold_of(example.paths[0]) for example in examples])
    else:
        examples, output = verdict_examples(photos, panels, args), DETECTOR / "verdict/model.inc"
        code = verdict_model.fit(
            examples, measuring.measure_all(measuring.pairs_of, examples, args.measure, cache)
        )
    if not args.output:
        manifest.update(args.model, {path for example in examples for path in example.paths})
    sets = ", ".join(sorted({example.paths[0].parent.name for example in examples}))
    (args.output or output).write_text(
        f"// Written by detector/fit/fit.py from these sets: {sets}.\n{code}"
    )


if __name__ == "__main__":
    main()
