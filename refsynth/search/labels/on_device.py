# ruff: noqa
# fmt: off
# stub
from refsynth.search.labels.search import along_lineup as along_lineup  # moved
