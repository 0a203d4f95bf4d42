"""What the SciPy peers share."""

from typing import Any

import numpy as np
from scipy import sparse


def read_adjacency(path: str) -> Any:
    """The symmetric 0/1 matrix of a file of integer pairs, without self-loops."""
    ends = np.loadtxt(path, dtype=np.int32)
    ends = ends[ends[:, 0] != ends[:, 1]]
    size = int(ends.max()) + 1
    listed = sparse.csr_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(size, size))
    adjacency = listed + listed.T
    adjacency.data[:] = 1
    return adjacency
