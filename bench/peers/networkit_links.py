"""networkit_links.py FILE SCORE K: the top K unconnected pairs, by NetworKit's link predictors."""

import heapq
import json
import sys

import networkit as nk
from networkit import linkprediction

# Pairs cross into Python as tuples, so they are scored a batch at a time to bound memory.
BATCH_PAIRS = 1_000_000
TIE_DECIMALS = 9
PREDICTORS = {
    "common-neighbors": linkprediction.CommonNeighborsIndex,
    "jaccard": linkprediction.JaccardIndex,
    "adamic-adar": linkprediction.AdamicAdarIndex,
}

path, score, top = sys.argv[1], sys.argv[2], int(sys.argv[3])

graph = nk.graphio.EdgeListReader("\t", 0).read(path)
graph.removeSelfLoops()
finder = linkprediction.MissingLinksFinder(graph)
predictor = PREDICTORS[score](graph)

best: list[tuple[float, int, int]] = []  # (-score, u, v), best first
batch: list[tuple[int, int]] = []
for source in graph.iterNodes():
    batch += [pair for pair in finder.findFromNode(source, 2) if pair[0] < pair[1]]
    if len(batch) >= BATCH_PAIRS or source == graph.numberOfNodes() - 1:
        cutoff = -best[-1][0] - 10**-TIE_DECIMALS if len(best) == top else 0
        found = [
            (-round(value, TIE_DECIMALS), u, v)
            for (u, v), value in predictor.runOn(batch)
            if value >= cutoff
        ]
        best = heapq.nsmallest(top, best + found)
        batch = []

for negated, u, v in best:
    print(json.dumps({"u": str(u), "v": str(v), "score": -negated}))
