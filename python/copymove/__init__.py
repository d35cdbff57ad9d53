"""Finds regions copied within an image, and pictures reused across files.

An image is a path, a PIL image, or a NumPy array: grey, RGB or RGBA, of 8 bits, 16 bits or float.

The options are those of the command, with underscores: preset, init, features, G, R, C, subsample,
iterations, min_area, min_distance, min_evidence, max_pixels, seed and threads. `progress` is called
with the share of the work that is done.

A wrong argument raises TypeError or ValueError, and a file that cannot be read raises OSError.
"""

import json as _json
import tempfile as _tempfile
import typing as _typing

from . import _arguments, _core, ann
from ._archive import Added, Archive, Case
from ._desk import Desk
from ._results import Clone, Matches, Region, Result, Screening

__all__ = [
    "Added",
    "Archive",
    "Case",
    "Clone",
    "Desk",
    "Matches",
    "Region",
    "Result",
    "Screening",
    "ann",
    "detect",
    "match",
    "screen",
]
__version__: str = _core.version


def detect(
    image: _arguments.Image,
    *,
    channel_order: _typing.Literal["rgb", "bgr"] = "rgb",
    ignore: _arguments.Image | None = None,
    ignore_boxes: _typing.Iterable[_typing.Iterable[int]] = (),
    progress: _arguments.Progress = None,
    **options: str | float | None,
) -> Result:
    """Finds regions that were copied within the image.

    Pixels that are not zero in `ignore`, or lie in one of the (x, y, width, height) `ignore_boxes`,
    are left out. The option `page` chooses a page of a file, and `location=True` records where the
    file says that it was taken.
    """
    path = ignore if _arguments.is_path(ignore) else None
    settings = _arguments.settings(options, progress, path, ignore_boxes)
    mask = None if ignore is None or path is not None else _arguments.mask(ignore, options)
    source = _arguments.source(image, channel_order, options)
    return Result(_core.detect(source, mask, settings, progress))


def match(
    first: _arguments.Image,
    second: _arguments.Image,
    *,
    channel_order: _typing.Literal["rgb", "bgr"] = "rgb",
    progress: _arguments.Progress = None,
    **options: str | float | None,
) -> Matches:
    """Finds the regions that two images share."""
    settings = _settings_for_several(options, progress)
    one, other = (_arguments.source(image, channel_order, options) for image in (first, second))
    return Matches(_core.match(one, other, settings, progress))


@_typing.overload
def screen(
    inputs: _arguments.Path | _typing.Iterable[_arguments.Image],
    *,
    each: _typing.Literal[False] = False,
    output: _arguments.Path | None = None,
    against: _arguments.Path | _typing.Iterable[_arguments.Path] = (),
    case: str | None = None,
    across_only: bool = False,
    originals: _arguments.Image | _typing.Iterable[_arguments.Image] = (),
    channel_order: _typing.Literal["rgb", "bgr"] = "rgb",
    progress: _arguments.Progress = None,
    **options: str | float | None,
) -> Screening:
    ...


@_typing.overload
def screen(
    inputs: _arguments.Path | _typing.Iterable[_arguments.Image],
    *,
    each: _typing.Literal[True],
    output: _arguments.Path,
    against: _arguments.Path | _typing.Iterable[_arguments.Path] = (),
    case: str | None = None,
    across_only: bool = False,
    originals: _arguments.Image | _typing.Iterable[_arguments.Image] = (),
    channel_order: _typing.Literal["rgb", "bgr"] = "rgb",
    progress: _arguments.Progress = None,
    **options: str | float | None,
) -> Desk:
    ...


def screen(
    inputs: _arguments.Path | _typing.Iterable[_arguments.Image],
    *,
    each: bool = False,
    output: _arguments.Path | None = None,
    against: _arguments.Path | _typing.Iterable[_arguments.Path] = (),
    case: str | None = None,
    across_only: bool = False,
    originals: _arguments.Image | _typing.Iterable[_arguments.Image] = (),
    channel_order: _typing.Literal["rgb", "bgr"] = "rgb",
    progress: _arguments.Progress = None,
    **options: str | float | None,
) -> Screening | Desk:
    """Finds what is repeated across images, documents and folders of them.

    `against` takes archives, and the `output` of earlier calls. What matches the archive's `case`
    is a revision. Each photo and blot is held against the `originals`, which are given as the
    inputs are.

    A file that cannot be read becomes one of the result's `errors`, and the rest are screened.
    With `each`, the one input is an inbox: each file and subfolder in it is a case, and is
    screened into its own folder of `output`.
    """
    settings = _settings_for_several(options, progress)
    _arguments.flag("across_only", across_only)
    archives = [_arguments.path_bytes(folder) for folder in _listed(against)]
    scans = [_arguments.source(image, channel_order, options) for image in _listed(originals)]
    if _arguments.flag("each", each):
        folders = _listed(inputs)
        if output is None or case is not None or scans or len(folders) != 1:
            raise ValueError("with each, give one folder, an output, and no case or originals")
        inbox, desk = map(_arguments.path_bytes, (folders[0], output))
        outcome = _core.screen_each(inbox, desk, archives, across_only, settings, progress)
        told = _json.loads(outcome)
        return Desk(told["cases"], told["skipped"], told["errors"], told["warnings"])
    sources = [_arguments.source(image, channel_order, options) for image in _listed(inputs)]
    if not sources:
        raise ValueError("inputs must hold at least one image, document or folder")
    with _tempfile.TemporaryDirectory(prefix="copymove-") as scratch:
        name = _arguments.path_bytes(scratch if output is None else output)
        own = _arguments.case_bytes(case)
        found = _core.screen(sources, scans, name, archives, across_only, own, settings, progress)
        return Screening(*found)


def _settings_for_several(
    options: _typing.Mapping[str, object], progress: _arguments.Progress
) -> str:
    for name in ("page", "location"):
        if name in options:
            raise TypeError(f"{name} is an option of detect alone")
    return _arguments.settings(options, progress)


def _listed(value: _typing.Any) -> list[_typing.Any]:
    is_image = hasattr(value, "getbands") or getattr(value, "ndim", 0) in (2, 3)
    return [value] if is_image or _arguments.is_path(value) else list(value)
