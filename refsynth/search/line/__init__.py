"""CNOT circuits along a path: band.py for banded matrices, and an entry to `search.labels`."""
