"""networkit_clustering.py FILE: reads tab-separated integer edges, computes local clustering."""

import json
import sys

import networkit as nk
import numpy as np

# The reader drops repeats itself. Parsing with NumPy and calling GraphFromCoo is no faster.
graph = nk.graphio.EdgeListReader("\t", 0).read(sys.argv[1])
graph.removeSelfLoops()
clustering = nk.centrality.LocalClusteringCoefficient(graph, turbo=True).run().scores()

degrees = np.array(nk.centrality.DegreeCentrality(graph).run().scores())
triangles = round(float(np.dot(clustering, degrees * (degrees - 1))) / 6)
print(json.dumps({"edges": graph.numberOfEdges(), "triangles": triangles}))
