"""A bound on the depth of a circuit of CNOTs from the count of ones, on any wires.

Over the reals a layer of CNOTs has norm at most g, the golden ratio, and no entry of a product
over GF(2) is above that of the real product. So after d layers, if row i has w_i ones in some c
columns, the sum of the w_i^2 is at most c g^(2d). A matrix with w ones needs log_g(w / n) layers.
"""

from collections.abc import Iterator

from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import set_bits, transpose_rows
from refsynth.model.problem import Bound, BoundWitness
from refsynth.model.target import busy_wires


def ones_bound(matrix: BitMatrix) -> Bound:
    """The best bound from the heavy columns of the matrix, or of the inverse, which is as deep."""
    wires = busy_wires(matrix)
    busy = matrix.restricted(wires)
    best = Bound("ones", "depth", 0, "this", "no row has more than one 1")
    for kind, name, each in (("ones", "matrix", busy), ("inverse ones", "inverse", busy.inverse())):
        for columns in _heavy_columns(each):
            weights = [(row & columns).bit_count() for row in each.rows]
            depth = layers_to_stretch(columns.bit_count(), sum(w * w for w in weights))
            if depth > best.value:
                reason = (
                    f"{columns.bit_count()} columns of the {name} hold {sum(weights):,} ones,"
                    " and a layer multiplies a norm by at most 1.618"
                )
                witness = BoundWitness(kind, tuple(wires[c] for c in set_bits(columns)))
                best = Bound("ones", "depth", depth, "this", reason, witness)
    return best


def _heavy_columns(matrix: BitMatrix) -> Iterator[int]:
    """The masks of the columns with at least 2^k ones, for each k that gives another."""
    by_length: dict[int, int] = {}
    for index, column in enumerate(transpose_rows(matrix.rows, matrix.num_rows)):
        length = column.bit_count().bit_length()
        by_length[length] = by_length.get(length, 0) | 1 << index
    columns = 0
    for length in sorted(by_length, reverse=True):
        yield (columns := columns | by_length[length])


def layers_to_stretch(before: int, after: int) -> int:
    """The least d with `before` * g^(2d) >= `after`, in exact integers."""
    # before * g^(2d) = (whole + roots * sqrt(5)) / 2, and g^2 = (3 + sqrt(5)) / 2.
    depth, whole, roots = 0, 2 * before, 0
    while whole < 2 * after and 5 * roots * roots < (2 * after - whole) ** 2:
        depth, whole, roots = depth + 1, (3 * whole + 5 * roots) // 2, (whole + 3 * roots) // 2
    return depth
