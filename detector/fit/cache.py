"""Results that are kept on disk under a digest of all that they depend on."""
from __future__ import annotations

import hashlib
import os
import pickle
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Callable, TypeVar

T = TypeVar("T")


def digest(*parts: object) -> str:
    whole = hashlib.sha256()
    for part in parts:
        whole.update(
            hashlib.sha256(part if isinstance(part, bytes) else repr(part).encode()).digest()
        )
    return whole.hexdigest()[:24]


@lru_cache(maxsize=None)
def content(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def code(*modules: str) -> str:
    """A digest of these files of the fit."""
    return digest(*(content(Path(__file__).with_name(f"{name}.py")) for name in modules))


@dataclass(frozen=True)
class Cache:
    folder: Path

    def get(self, key: str) -> Any:
        """None if nothing is kept under the key."""
        file = self.folder / key
        return pickle.loads(file.read_bytes()) if file.exists() else None

    def put(self, key: str, value: T) -> T:
        self.folder.mkdir(parents=True, exist_ok=True)
        part = self.folder / f"{key}.{os.getpid()}.part"
        part.write_bytes(pickle.dumps(value))
        part.rename(self.folder / key)
        return value

    def remember(self, key: str, work: Callable[[], T]) -> T:
        kept: T | None = self.get(key)
        return self.put(key, work()) if kept is None else kept
