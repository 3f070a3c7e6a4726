"""Depth, time and memory beside peers. Run one as `python -m benchmarks.NAME`.

Those that call `tables.publish` write the tables of docs/measurements/, and the others only print.
Start with depth.py.
"""

import os

# Before numpy or Qiskit loads: idle threads would add to the processor time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("RAYON_NUM_THREADS", "1")
