"""What detect, match and screen return."""

import html
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import Path, path_bytes

Mask = NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Region:
    """One side of a pair. `mask` has the size of `box`, and is None in a screening."""

    box: tuple[int, int, int, int]
    area: int
    image: int
    mask: Mask | None = field(repr=False)


@dataclass(frozen=True, eq=False)
class Clone:
    """Two regions that show the same thing. Nothing here says which is the original."""

    group: int
    a: Region
    b: Region
    affine: NDArray[np.float64] = field(repr=False)
    rotation_degrees: float
    scale: float
    mirrored: bool
    similarity: float
    evidence: float | None
    reasons: list[str] = field(repr=False)
    scale_x: float = field(default=1.0, repr=False)
    scale_y: float = field(default=1.0, repr=False)
    inverted: bool = field(default=False, repr=False)
    expected: str | None = field(default=None, repr=False)


def _clones(pairs: list[dict[str, Any]], masks: Iterator[Mask]) -> list[Clone]:
    def region(side: dict[str, Any]) -> Region:
        x, y, width, height = side["box"]
        return Region((x, y, width, height), side["area"], side.get("image", 0), next(masks, None))

    return [
        Clone(
            pair["group"],
            region(pair["a"]),
            region(pair["b"]),
            np.array(pair["affine"], np.float64),
            pair["rotation_degrees"],
            pair["scale"],
            pair["mirrored"],
            pair["similarity"],
            pair.get("evidence"),
            pair.get("reasons", []),
            pair["scale_x"],
            pair["scale_y"],
            pair["inverted"],
            pair.get("expected"),
        )
        for pair in pairs
    ]


def _mask(stored: tuple[int, int, bytearray]) -> Mask:
    return np.frombuffer(stored[2], np.uint8).reshape(stored[:2])


@dataclass(frozen=True)
class _Rendered:
    """What a result keeps of its compiled part once it has been pickled."""

    report: bytes
    picture: bytes = b""

    def html(self) -> bytes:
        return self.report

    def png(self) -> bytes:
        return self.picture


_Pages: TypeAlias = "_core.Analysis | _core.Comparison | _Rendered"


class _Findings:
    def __init__(
        self, record: str, key: str, masks: list[tuple[int, int, bytearray]], pages: _Pages
    ) -> None:
        self._pages = pages
        self._record = record
        parsed, remaining = self.to_dict(), map(_mask, masks)
        self._pairs = _clones(parsed[key], remaining)
        self.look_alikes: list[Clone] = _clones(parsed["look_alikes"], remaining)
        self.warnings: list[str] = parsed["warnings"]
        inputs = parsed.get("images") or [parsed.get("input", {"path": ""})]
        self._inputs: list[str] = [image["path"] for image in inputs]

    def to_dict(self) -> dict[str, Any]:
        """The JSON record, as the command writes it."""
        record: dict[str, Any] = json.loads(self._record)
        return record

    def write_report(self, path: Path) -> None:
        """Writes the report as one HTML file that works offline."""
        name = path_bytes(path)
        if os.path.exists(name) and any(
            os.path.exists(other) and os.path.samefile(name, other) for other in self._inputs
        ):
            raise OSError(f"{os.fsdecode(name)}: is an input, so it is not overwritten")
        _core.write_file(name, self._pages.html())

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_pages": _Rendered(self._pages.html(), self._pages.png())}

    def __repr__(self) -> str:
        words = f"pairs={len(self._pairs)}, look_alikes={len(self.look_alikes)}"
        if self._pairs and self._pairs[0].evidence is not None:
            words += f", strongest evidence={self._pairs[0].evidence}"
        return f"<copymove.{type(self).__name__}: {words}>"


class Result(_Findings):
    """What was found in one image. `mask` is 255 on both sides of every clone."""

    def __init__(self, analysis: _core.Analysis) -> None:
        super().__init__(analysis.record(), "clones", analysis.region_masks(), analysis)
        self.mask: Mask = _mask(analysis.mask())
        self.panels: list[dict[str, Any]] = self.to_dict()["panels"]
        self.edits: list[dict[str, Any]] = self.to_dict()["edits"]
        self.clones: list[Clone] = self._pairs

    def _repr_png_(self) -> bytes:
        return self._pages.png()


class Matches(_Findings):
    """What two images share. Side `a` of each clone is in the first, and `b` in the second."""

    def __init__(self, comparison: _core.Comparison) -> None:
        super().__init__(comparison.record(), "matches", comparison.region_masks(), comparison)
        self.first_mask, self.second_mask = map(_mask, comparison.masks())
        self.clones: list[Clone] = self._pairs

    def _repr_png_(self) -> bytes:
        return self._pages.png()


class Screening(_Findings):
    """What the files share. A region's `image` is a position in `images`."""

    def __init__(self, record: str, report: bytes) -> None:
        super().__init__(record, "matches", [], _Rendered(report))
        parsed = self.to_dict()
        self.images: list[dict[str, Any]] = parsed["images"]
        self.matches: list[Clone] = self._pairs
        self.errors: list[dict[str, str]] = parsed["errors"]
        self.skipped: list[dict[str, str]] = parsed["skipped"]
        self.set_aside: list[dict[str, Any]] = parsed["set_aside"]
        self.revisions: list[dict[str, Any]] = parsed.get("revisions", [])
        self.edits: list[dict[str, Any]] = parsed["edits"]
        self.originals: list[dict[str, Any]] = parsed.get("originals", [])

    def _repr_html_(self) -> str:
        page = html.escape(self._pages.html().decode(errors="replace"))
        return (
            f'<iframe sandbox="allow-scripts" width="100%" height="600" srcdoc="{page}"></iframe>'
        )
