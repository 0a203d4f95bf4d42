"""snapml_features.py FILE COUNT: degrees and 3-cycles of the first COUNT records, and their rate.

Only the preprocessor's own work is timed: not starting Python, reading the file or writing rows.
"""

import json
import os
import sys
import time

import numpy as np
from snapml import GraphFeaturePreprocessor

BATCH = 2048

ends = np.loadtxt(sys.argv[1], max_rows=int(sys.argv[2]))
numbers = np.arange(len(ends))
records = np.column_stack((numbers, ends, numbers))  # id, source, target, time
forever = len(records) + 1

preprocessor = GraphFeaturePreprocessor()
preprocessor.set_params(
    {
        "num_threads": os.cpu_count(),
        "time_window": forever,
        "vertex_stats": True,
        "vertex_stats_tw": forever,
        "vertex_stats_cols": [],
        "vertex_stats_feats": [0, 1],
        "fan": False,
        "lc-cycle": True,
        "lc-cycle_tw": forever,
        "lc-cycle_len": 3,
        "lc-cycle_bins": [2, 3],
    }
)

start = time.perf_counter()
batches = (records[first : first + BATCH] for first in range(0, len(records), BATCH))
rows = sum(len(preprocessor.transform(batch)) for batch in batches)
print(json.dumps({"rate": rows / (time.perf_counter() - start)}))
