"""The overview of an inbox's cases."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Desk:
    """Each of `cases` is a row of the overview, and the strongest evidence comes first."""

    cases: list[dict[str, Any]]
    skipped: list[dict[str, str]]
    errors: list[str]
    warnings: list[str]
