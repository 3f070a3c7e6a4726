# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.device_gates import needs_edges as needs_edges  # moved
from refsynth.rewrite.device_gates import on_pairs as on_pairs  # moved
from refsynth.rewrite.device_gates import along_edges as turned  # moved
