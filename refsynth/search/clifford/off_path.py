# ruff: noqa
# fmt: off
# stub
from refsynth.search.clifford.disentangling import _PATHS as _PATHS  # moved
from refsynth.search.clifford.disentangling import _LAYERS_FOR_A_QUBIT_ON_THE_PATH as _LAYERS_FOR_A_QUBIT_ON_THE_PATH  # moved
from refsynth.search.clifford.disentangling import synthesize_on_long_path as synthesize_on_long_path  # moved
from refsynth.search.clifford.disentangling import after_freeing as after_freeing  # moved
