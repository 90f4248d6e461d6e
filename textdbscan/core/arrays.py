"""Names for the types of arrays."""

import numpy as np
from numpy.typing import NDArray

Items = NDArray[np.int32]  # item numbers, and figures of the same width such as sizes
Longs = NDArray[np.int64]  # row numbers, labels and weights
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

CACHE_LINE = 64


def in_whole_lines(rows: int, size: int) -> NDArray[np.uint8]:
    """An empty matrix that starts on a line of the cache, so that its rows straddle the fewest."""
    memory = np.empty(rows * size + CACHE_LINE, np.uint8)
    return memory[-memory.ctypes.data % CACHE_LINE :][: rows * size].reshape(rows, size)
