"""Checks what callers pass, and puts it in the form that the compiled module takes."""

import json
import math
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol, TypeGuard
from urllib.parse import quote

import numpy as np
from numpy.typing import NDArray

from . import _core


class ArrayImage(Protocol):
    """A NumPy array or a PIL image."""

    @property
    def __array_interface__(self) -> Any:
        ...


Path = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Image = Path | NDArray[Any] | ArrayImage
Progress = Callable[[float], object] | None

LARGEST_INT = 2**31 - 1
WORDS = {"preset", "init", "features"}
# The compiled module checks the narrower ranges, as it does for the command.
WHOLE_NUMBERS = {
    **dict.fromkeys(
        ["G", "R", "C", "subsample", "iterations", "page", "threads"], (1, LARGEST_INT)
    ),
    **dict.fromkeys(["min_area", "min_distance"], (0, LARGEST_INT)),
    "max_pixels": (1, 2**63 - 1),
    "seed": (0, 2**63 - 1),
}


def is_path(value: object) -> TypeGuard[Path]:
    return isinstance(value, (str, bytes, os.PathLike))


def path_bytes(path: Path) -> bytes:
    name = os.fsencode(path)
    if b"\0" in name:
        raise ValueError("a path must not hold a null character")
    return name


def case_bytes(case: str | None) -> bytes:
    if case is None:
        return b""
    if not isinstance(case, str):
        raise TypeError(f"case must be a string, not {type(case).__name__}")
    if not case or "\0" in case:
        raise ValueError("case must not be empty, or hold a null character")
    return os.fsencode(case)


def whole_number(name: str, value: object, least: int, most: int = LARGEST_INT) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    if not least <= int(value) <= most:
        rule = f"at least {least}" if int(value) < least else f"at most {most}"
        raise ValueError(f"{name} is {value}, but must be {rule}")
    return int(value)


def checked_option(name: str, value: object) -> object:
    if name in WHOLE_NUMBERS:
        return whole_number(name, value, *WHOLE_NUMBERS[name])
    if name in WORDS:
        if not isinstance(value, str):
            raise TypeError(f"{name} must be a string, not {type(value).__name__}")
        return value.encode(errors="replace").decode()
    if name == "location":
        if not isinstance(value, bool):
            raise TypeError(f"location must be True or False, not {type(value).__name__}")
        return value
    if name != "min_evidence":
        raise TypeError(f"there is no option {name!r}")
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite")
    return float(value)


def settings(
    options: Mapping[str, object],
    progress: Progress,
    ignore: Path | None = None,
    boxes: Iterable[Iterable[int]] = (),
) -> str:
    if progress is not None and not callable(progress):
        raise TypeError("progress must be callable, and take the share of the work that is done")
    record = {name: checked_option(name, v) for name, v in options.items() if v is not None}
    record["ignore_boxes"] = [[whole_number("a box's side", n, 0) for n in box] for box in boxes]
    if ignore is not None:
        record["ignore_path"] = quote(path_bytes(ignore))
    return json.dumps(record)


def as_array(image: Any) -> NDArray[Any]:
    if hasattr(image, "getbands") and hasattr(image, "convert"):
        if "transparency" in image.info or image.mode in ("LA", "PA", "RGBa"):
            image = image.convert("RGBA")
        elif image.mode not in ("L", "RGB", "RGBA", "F") and not image.mode.startswith("I"):
            image = image.convert("RGB")
        return np.asarray(image, np.float32 if image.mode == "I" else None)
    if not hasattr(image, "__array_interface__") and not hasattr(image, "__array__"):
        kind = type(image).__name__
        raise TypeError(f"an image must be a path, a NumPy array or a PIL image, not {kind}")
    return np.asarray(image)


def check_size(array: NDArray[Any], options: Mapping[str, object]) -> None:
    height, width = array.shape[:2]
    limit = whole_number("max_pixels", options.get("max_pixels") or _core.max_pixels, 1, 2**63)
    if height * width > min(limit, LARGEST_INT) or max(height, width) > LARGEST_INT:
        raise ValueError(f"the image is {width}x{height}, but max_pixels is {limit}")
    _core.check_size(width, height)


def source(image: Image, channel_order: str, options: Mapping[str, object]) -> _core.Source:
    if channel_order not in ("rgb", "bgr"):
        raise ValueError(f"channel_order is {channel_order!r}, but must be 'rgb' or 'bgr'")
    if is_path(image):
        return _core.Source(path_bytes(image))
    array = as_array(image)
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind != "f" and (kind not in "ui" or size > 2):
        raise TypeError(f"an image must be 8-bit, 16-bit or float, not {array.dtype}")
    if array.ndim == 2:
        array = array[:, :, np.newaxis]
    if array.ndim != 3 or array.shape[2] not in (1, 3, 4):
        raise ValueError(
            f"an image's shape must be (H, W), (H, W, 3) or (H, W, 4), not {array.shape}"
        )
    check_size(array, options)
    with np.errstate(over="ignore"):
        packed = np.require(array, f"u{size}" if kind == "u" else "f4", ["C", "A"])
    return _core.Source.from_array(packed, channel_order == "rgb" or hasattr(image, "getbands"))


def mask(image: Image, options: Mapping[str, object]) -> _core.Source:
    array = as_array(image)
    if array.dtype.kind not in "buif":
        raise TypeError(f"ignore must hold booleans or numbers, not {array.dtype}")
    if array.ndim != 2:
        raise ValueError(f"the shape of ignore must be (H, W), not {array.shape}")
    check_size(array, options)
    return source((array != 0).view(np.uint8), "rgb", options)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise TypeError(f"{name} must be True or False, not {type(value).__name__}")
    return value
