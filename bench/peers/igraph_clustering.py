"""igraph_clustering.py FILE: reads integer edges with no comments, computes local clustering."""

import json
import sys

import igraph
import numpy as np

graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=False)
graph.simplify()
clustering = graph.transitivity_local_undirected(mode="zero")

degrees = np.array(graph.degree(), dtype=float)
triangles = round(float(np.dot(clustering, degrees * (degrees - 1))) / 6)
print(json.dumps({"edges": graph.ecount(), "triangles": triangles}))
