"""scipy_links.py FILE SCORE K: the top K unconnected pairs, by a blocked sparse product.

It multiplies only the upper triangle, drops what cannot reach the top before any other work on a
block, and runs blocks on every core (SciPy's product releases the interpreter lock).
"""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Lock

import numpy as np
from scipy_graph import read_adjacency

BLOCK_ROWS = 2000
TIE_DECIMALS = 9

path, score, top = sys.argv[1], sys.argv[2], int(sys.argv[3])

adjacency = read_adjacency(path)
size = adjacency.shape[0]
degree = np.diff(adjacency.indptr)

weighted = adjacency.copy()
if score == "adamic-adar":
    weighted.data = 1 / np.log(np.maximum(degree, 2))[weighted.indices]

best = np.empty((0, 3))  # rows of (score, u, v), best first
best_lock = Lock()


def search_block(start: int) -> None:
    global best
    cutoff = best[-1, 0] - 10**-TIE_DECIMALS if len(best) == top else 0
    block = weighted[start : start + BLOCK_ROWS] @ adjacency[:, start:]
    values = block.data
    if score == "jaccard":
        degree_u = np.repeat(degree[start : start + BLOCK_ROWS], np.diff(block.indptr))
        values = values / (degree_u + degree[start:][block.indices] - values)

    kept = np.flatnonzero(values >= cutoff)
    u = np.searchsorted(block.indptr, kept, side="right") - 1 + start
    v = block.indices[kept] + start
    is_ordered = u < v
    if not is_ordered.any():
        return
    u, v, values = u[is_ordered], v[is_ordered], values[kept[is_ordered]].round(TIE_DECIMALS)
    found = np.column_stack((values, u, v))[adjacency[u, v] == 0]
    if len(found) > top:
        found = found[found[:, 0] >= np.partition(found[:, 0], -top)[-top]]

    with best_lock:
        merged = np.vstack((best, found))
        best = merged[np.lexsort((merged[:, 2], merged[:, 1], -merged[:, 0]))[:top]]


with ThreadPoolExecutor(os.cpu_count()) as pool:
    list(pool.map(search_block, range(0, size, BLOCK_ROWS)))

for value, u, v in best:
    print(json.dumps({"u": str(int(u)), "v": str(int(v)), "score": value}))
