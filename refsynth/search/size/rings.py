# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.words import _WORD_BITS as _WORD_BITS  # moved
from refsynth.search.size.words import _MOST_WORDS as _MOST_WORDS  # moved
from refsynth.search.size.words import Ring as Ring  # moved
from refsynth.search.size.words import Words as Words  # moved
from refsynth.search.size.words import find_words as find_words  # moved
from refsynth.search.size.words import _all_words as _all_words  # moved
from refsynth.search.size.words import _blocks as _blocks  # moved
from refsynth.search.size.words import _ring_basis as _ring_basis  # moved
