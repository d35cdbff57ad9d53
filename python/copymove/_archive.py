"""The figures that have been seen, kept to screen new ones against."""

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass

from . import _core
from ._arguments import Path, Progress, case_bytes, flag, path_bytes, settings


@dataclass(frozen=True)
class Case:
    """`added` is when it last got a file, as "2026-01-31T09:30:00Z"."""

    name: str
    files: int
    pictures: int
    added: str


@dataclass(frozen=True)
class Added:
    """`known` counts the files that their case had already."""

    files: int
    pictures: int
    known: int
    errors: list[str]
    warnings: list[str]


class Archive:
    """A folder, made by the first `add`. It can be given to `screen` as `against`."""

    def __init__(self, path: Path) -> None:
        self._folder = path_bytes(path)

    def __fspath__(self) -> str:
        return os.fsdecode(self._folder)

    def __repr__(self) -> str:
        return f"copymove.Archive({os.fspath(self)!r})"

    def add(
        self,
        inputs: Path | Iterable[Path],
        *,
        case: str | None = None,
        each: bool = False,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Added:
        """Keeps the pictures of files and folders. Without `case`, each file is a case.

        With `each`, the one input is an inbox, and each file and subfolder in it is a case.
        A file that cannot be read becomes one of the result's `errors`, and the rest are added.
        """
        listed = [inputs] if isinstance(inputs, (str, bytes, os.PathLike)) else inputs
        paths = [path_bytes(path) for path in listed]
        if not paths:
            raise ValueError("inputs must hold at least one file or folder")
        options = settings({"threads": threads}, progress)
        name, each = case_bytes(case), flag("each", each)
        outcome = _core.archive_add(self._folder, paths, name, each, options, progress)
        return Added(**json.loads(outcome))

    def remove(self, case: str) -> None:
        """Erases the case, with the pictures that no other case has."""
        if case is None:
            raise TypeError("case must be a string, not None")
        _core.archive_remove(self._folder, case_bytes(case))

    def check(self, *, threads: int | None = None, progress: Progress = None) -> list[str]:
        """Reads all of it, and returns a line for each damage."""
        options = settings({"threads": threads}, progress)
        return list(json.loads(_core.archive_check(self._folder, options, progress))["errors"])

    def rebuild(self, *, threads: int | None = None, progress: Progress = None) -> list[str]:
        """Makes the index again from the pixels, and returns a line for each that is damaged."""
        options = settings({"threads": threads}, progress)
        return list(json.loads(_core.archive_rebuild(self._folder, options, progress))["errors"])

    def list(self) -> list[Case]:
        """Its cases, the oldest first."""
        return [Case(**case) for case in json.loads(_core.archive_list(self._folder))["cases"]]
