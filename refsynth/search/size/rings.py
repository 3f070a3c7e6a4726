# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.words import Ring as Ring  # moved
from refsynth.search.size.words import Words as Words  # moved
from refsynth.search.size.words import find_words as find_words  # moved
