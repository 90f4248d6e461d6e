"""The forms in which a space holds one column of its items."""

from dataclasses import replace
from typing import Any

import numpy as np

from textdbscan.core.objects import Objects
from textdbscan.core.texts import Texts, concatenate
from textdbscan.core.vectors import Vectors

Column = Texts | Vectors | Objects


def joined(parts: list[Any]) -> Any:
    """Of compact parts of one column. Texts leave the list as they are copied."""
    first = parts[0]
    if isinstance(first, Vectors):
        outlines = np.concatenate([part.outlines for part in parts])
        return replace(first, numbers=concatenate([p.numbers for p in parts]), outlines=outlines)
    if isinstance(first, Objects):
        arrays = zip(*(vars(part).values() for part in parts), strict=True)
        return Objects(*map(np.concatenate, arrays))
    return concatenate(parts)
