"""scipy_suggestions.py FILE SCORE K: each vertex's top K partners, by a blocked sparse product.

Blocks run in a process for each core, since picking a row's best holds the interpreter lock.
"""

import sys
from multiprocessing import get_context

import numpy as np
from scipy import sparse
from scipy_graph import read_adjacency

BLOCK_ROWS = 1000

path, score, top = sys.argv[1], sys.argv[2], int(sys.argv[3])

adjacency = read_adjacency(path)
size = adjacency.shape[0]
degree = np.diff(adjacency.indptr)

weights = {
    "adamic-adar": 1 / np.log(np.maximum(degree, 2)),
    "resource-allocation": 1 / np.maximum(degree, 1),
}.get(score, np.ones(size))
# The product's last term is so negative for a vertex's neighbours, and itself, that they drop out.
left = sparse.hstack((adjacency * weights, -1e12 * sparse.eye_array(size)), format="csr")
right = sparse.vstack((adjacency, adjacency + sparse.eye_array(size)), format="csr")


def suggest_block(start: int) -> str:
    block = left[start : start + BLOCK_ROWS] @ right
    lines = []
    for row in range(block.shape[0]):
        u = start + row
        span = slice(block.indptr[row], block.indptr[row + 1])
        values, partners = block.data[span], block.indices[span]
        if score == "jaccard":
            values = values / (degree[u] + degree[partners] - values)
        best = np.argpartition(-values, top)[:top] if len(values) > top else np.arange(len(values))
        best = best[np.argsort(-values[best])]
        for v, value in zip(partners[best].tolist(), values[best].tolist(), strict=True):
            if value > 0:
                lines.append(f'{{"u":"{u}","v":"{v}","score":{value}}}\n')
    return "".join(lines)


with get_context("fork").Pool() as pool:
    sys.stdout.writelines(pool.imap(suggest_block, range(0, size, BLOCK_ROWS)))
