"""Fits one of copymove's models on folders of pictures. See docs/fitting.md."""
from __future__ import annotations

import argparse
from pathlib import Path

import bases_model
import drawing_model
import manifest
import measuring
import probes
import real_pages
import verdict_model
from cache import Cache, content
from examples import Example, plan, truth_of

DETECTOR = Path(__file__).resolve().parent.parent
SUFFIXES = {".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".webp"}
FOLDERS = {
    "photos": "untouched photographs",
    "panels": "untouched single panels: blots, gels and micrographs",
    "similar": "untouched pictures of things that look alike",
    "labelled": "forgeries NAME_copy, or NAME_F, each beside its mask NAME_gt.png or NAME_M.png",
    "figures": "published figures, whose kinds figure_kinds.tsv gives",
    "layouts": "figures with blots, each beside a NAME.json with the boxes of its strips",
    "strips": "single strips of blots",
    "drawn": "screenshots and clean scans, which hold no photograph",
}
OF_PAPERS = ("panels", "figures", "layouts", "strips")
OUTPUTS = {
    "layout": "layout/network.inc",
    "drawing": "layout/drawing_model.inc",
    "verdict": "verdict/photo_model.inc",
    "blots": "verdict/blot_model.inc",
    "bases": "retrieval/bases.inc",
    "edits": "edits/edit_network.inc",
}
# So many examples of each kind are made for each picture.
OF_PHOTOS = {
    "untouched": 1,
    "untouched, travelled": 0.55,
    "untouched, captured": 0.03,
    "untouched, overexposed": 0.015,
    "untouched scan": 0.04,
    "untouched, out of focus": 0.03,
    "untouched facade": 0.04,
    "untouched gradient": 0.04,
    "untouched halves": 0.07,
    "untouched, taken twice": 0.05,
    "untouched, two of a make": 0.13,
    "copy": 0.55,
    "copied thing": 0.4,
    "copy, out of focus": 0.04,
    "copy, captured": 0.03,
    "copy in a scan": 0.1,
    "many copies": 0.08,
    "widened": 0.14,
    "tiled": 0.05,
    "filled": 0.025,
    "shown again": 0.11,
}
OF_PANELS = {
    "untouched": 1,
    "untouched panel": 1,
    "untouched figure": 2,
    "untouched, reviewed": 0.4,
    "untouched stains": 0.5,
    "untouched dim stain": 0.6,
    "untouched halves": 1.5,
    "copy": 1.5,
    "copied band": 1,
    "copy in a stain": 1.6,
    "copy in a dim stain": 1.2,
    "copy, reviewed": 0.8,
    "copy in a panel": 0.5,
    "many copies": 0.6,
    "reused panel": 3,
    "shared by two figures": 2,
    "shown again": 1.5,
}
PHOTO_DESIGN = verdict_model.Design(
    550,
    rising=r"information|^(fine|detail|shape)\..*energy|equal_share"
    r"|extent\.(area|share|panel_share)|outline\.(\w+_)?step|turned_kin|allies",
    falling=r"mismatch|misfit|(?<!edge_)residual$|evenness\.(shift|worst_shift)$"
    r"|outline\.correlation|contradicted|excess|pattern\.(near|far)|map\.(stretch|bend)",
    straight=0.7,
    false_share=0.006,
)
BLOT_DESIGN = verdict_model.Design(
    250,
    rising=r"information|energy|lead|lanes\.(count|inked)|extent\.(width|of_overlap)",
    falling=r"mismatch|residual|slope|likeness|map\.(lean|shear)|sharpness",
    discount=0.45,
)


def pictures_in(folders: list[Path]) -> list[Path]:
    return sorted(
        path
        for folder in folders
        for path in folder.resolve().iterdir()
        if path.suffix.lower() in SUFFIXES
    )


def innocent(paths: list[Path]) -> list[Path]:
    """Without the pictures that seem to hold a real repeat, which must not be trained against."""
    lines = Path(__file__).with_name("repeats.txt").read_text().splitlines()
    return [path for path in paths if content(path)[:16] not in lines]


def blot_examples(folders: dict[str, list[Path]]) -> list[Example]:
    shown = [path for path in folders["figures"] if real_pages.kinds_in(path) & real_pages.BLOT]
    pictures = real_pages.PHOTO | real_pages.BLOT
    drawn = [path for path in folders["figures"] if not real_pages.kinds_in(path) & pictures]
    others = innocent([path for path in folders["figures"] if path not in shown + drawn])
    gels = [path for path in folders["panels"] if manifest.is_gel(path)]
    shares = {"untouched": 1, "untouched blots": 3, "reused strips": 4, "reused lanes": 3.5}
    shares["untouched, lettered"] = 1
    return [
        *plan(innocent(folders["layouts"] + shown), shares, []),
        *plan(innocent(folders["layouts"] + shown), {"untouched, drawn": 1}, drawn),
        *plan(drawn + others, {"untouched blots": 1}, []),
        *plan(folders["strips"], {"strip in two files": 1}, []),
        *plan(folders["photos"], {"untouched facade": 0.15}, []),
        *plan(gels, {"untouched": 1, "untouched panel": 2, "copied band": 4, "shown again": 3}, []),
    ]


def drawing_examples(photos: list[Path], panels: list[Path]) -> list[Example]:
    return [
        *plan(
            photos,
            {
                "untouched, travelled": 0.25,
                "untouched, captured": 0.06,
                "untouched page": 0.015,
                "untouched scan": 0.04,
                "untouched, overexposed": 0.05,
                "untouched, with signs": 0.07,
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


def verdict_examples(folders: dict[str, list[Path]]) -> list[Example]:
    photos, panels = innocent(folders["photos"]), folders["panels"]
    figures = [
        path
        for path in innocent(folders["figures"])
        if real_pages.kinds_in(path) & real_pages.PHOTO
    ]
    drawn = [path for path in folders["figures"] if real_pages.kinds_in(path) == real_pages.DRAWING]
    labelled = [path for path in folders["labelled"] if truth_of(path)]
    screens = innocent(folders["drawn"])
    fold = {**manifest.folds_by_source(photos), **manifest.folds_by_source(screens)}.__getitem__
    return [
        *plan(photos, OF_PHOTOS, [], fold),
        *plan(photos, {"spliced": 0.2}, photos, fold),
        *plan(screens, {"untouched": 1, "untouched, travelled": 0.3}, [], fold),
        *plan(panels, OF_PANELS, panels),
        *plan(
            folders["similar"],
            {"untouched": 1, "untouched, travelled": 5, "untouched halves": 2},
            [],
        ),
        *plan(figures, {"untouched": 1, "untouched halves": 1, "copy": 1}, []),
        *plan(drawn + innocent(folders["layouts"]), {"untouched": 1}, []),
        *plan(figures + drawn, {"untouched, travelled": 1}, []),
        *plan(labelled, {"labelled": 1, "labelled, travelled": 4}, []),
    ]


def fit(
    model: str, folders: dict[str, list[Path]], program: Path, cache: Cache
) -> tuple[str, str, set[Path]]:
    """The model as C++, its sample pairs if it has any, and the pictures that it was fitted on."""
    if model == "layout":
        # Only this model and the next need PyTorch.
        import layout_model

        lists = [folders[name] for name in "photos panels figures layouts strips drawn".split()]
        return layout_model.fit(layout_model.Sources(*lists)), "", set().union(*lists)
    if model == "edits":
        import edit_model

        paths = [path for name in OF_PAPERS for path in folders[name]]
        product, strips = measuring.Product(program), set(folders["strips"])
        rows = [measuring.rows_of(product, cache, path, path in strips) for path in paths]
        code, samples = edit_model.fit(rows, [manifest.fold_of(path) for path in paths])
        return code, samples, {path for path, found in zip(paths, rows) if found}
    if model == "drawing":
        examples = drawing_examples(folders["photos"], folders["panels"])
        cells = measuring.measure_all(measuring.cells_of, examples, program, cache)
        code, samples = drawing_model.fit(cells, [one.fold for one in examples]), ""
    elif model == "bases":
        sources = [path for name in ("photos", "panels", "figures") for path in folders[name]]
        examples = plan(sources, {"untouched": 1}, [])
        terms = measuring.measure_all(measuring.terms_of, examples, program, cache)
        code, samples = bases_model.fit(terms), ""
    elif model == "blots":
        examples = blot_examples(folders)
        pairs = measuring.measure_all(measuring.strips_of, examples, program, cache)
        code, samples = verdict_model.fit(BLOT_DESIGN, examples, pairs, {})
    else:
        examples = verdict_examples(folders)
        pairs = measuring.measure_all(measuring.pairs_of, examples, program, cache)
        sorts = {path: name for name in verdict_model.OF_THE_WORLD for path in folders[name]}
        code, samples = verdict_model.fit(PHOTO_DESIGN, examples, pairs, sorts)
    return code, samples, {path for example in examples for path in example.paths}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", choices=list(OUTPUTS))
    for name, meaning in FOLDERS.items():
        parser.add_argument(
            f"--{name}", type=Path, nargs="+", default=[], metavar="FOLDER", help=meaning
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
    folders = {name: pictures_in(getattr(args, name)) for name in FOLDERS}
    if not any(folders.values()):
        parser.error("no pictures were given")
    code, samples, pictures = fit(args.model, folders, args.measure, Cache(args.cache))
    sets = ", ".join(sorted({path.parent.name for path in pictures}))
    output = args.output or DETECTOR / OUTPUTS[args.model]
    output.write_text(f"// Written by detector/fit/fit.py from these sets: {sets}.\n{code}")
    if not args.output:
        of_papers = set().union(*(folders[name] for name in OF_PAPERS))
        manifest.update(args.model, pictures, of_papers)
        tables = {"samples": samples, "probes": probes.table(args.model, args.measure)}
        for suffix, table in tables.items():
            if table:
                (manifest.FOLDER / f"{args.model}.{suffix}").write_text(table)


if __name__ == "__main__":
    main()
