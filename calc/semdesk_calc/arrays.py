"""Names for the array types that the calculation passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
"""NaN is missing."""
Ints = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]
