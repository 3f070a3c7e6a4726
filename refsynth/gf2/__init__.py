"""Linear algebra over GF(2) on int rows: bit j of row i is the entry M[i][j].

Start with matrix.py. rows.py and masks.py work on bare ints, for inner loops. arrays.py converts
to and from numpy arrays; it is not imported here, so that this package loads without numpy.
"""

from refsynth.gf2.factor import PLU, UPL, plu, upl
from refsynth.gf2.matrix import BitMatrix
from refsynth.gf2.sampling import random_invertible, random_permutation, random_unit_triangular

__all__ = [
    "PLU",
    "UPL",
    "BitMatrix",
    "plu",
    "random_invertible",
    "random_permutation",
    "random_unit_triangular",
    "upl",
]
