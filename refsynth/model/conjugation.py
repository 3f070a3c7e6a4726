# ruff: noqa
# fmt: off
# stub
from refsynth.model.pauli import conjugate_columns as conjugate_columns  # moved
