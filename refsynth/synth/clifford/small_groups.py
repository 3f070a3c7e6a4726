# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.runs import Element as Element  # moved
from refsynth.synth.clifford.runs import element_of as element_of  # moved
from refsynth.synth.clifford.runs import shortest_words as shortest_words  # moved
from refsynth.synth.clifford.runs import cheapest_equivalent as cheapest_equivalent  # moved
