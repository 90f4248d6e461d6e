"""Names for the types of arrays."""

import numpy as np
from numpy.typing import NDArray

Items = NDArray[np.int32]  # item numbers, and figures of the same width such as sizes
Longs = NDArray[np.int64]  # row numbers, labels and weights
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
