"""Theorem 1.3 of Jiang et al. (2020) with constants. docs/papers/approximate.md states the claim.

The circuit may have any two-qubit gates on any pairs, and free one-qubit gates. It must take each
|x>|0> to within `epsilon` of |Mx>|0>, in the Euclidean norm. The paper also asks that the ancillas
end exactly at zero, which is not needed here. Below, the circuit has n + m wires and d layers, e is
epsilon, gap = sqrt(2) - 2e, g = ceil((n + m) / 2), and logarithms are to base 2.

Light cones:

- Two unit vectors at most e apart have an overlap of at least 1 - e^2/2 > 3/4. So if output i is
  measured, it gives bit i of Mx with probability above 9/16.
- Let M[i][j] = 1. Flipping input j flips that bit. If j were outside the light cone of i, both
  inputs would give one distribution, with both outcomes above 9/16. So it is inside.
- A light cone holds its own wire and at most doubles in a layer. So d >= log w, for the weight w of
  any row or column with its diagonal entry counted as 1. For the worst matrix w = n.
- At most (C(n, 1) + ... + C(n, w))^n matrices have no row heavier than w. For w = n // 2 that is at
  most (3/4)^n 2^(n^2). There are more than 2^(n^2 - 2) invertible matrices, so the share is under 4
  (3/4)^n, which is below 1/1,000 from n = 29. Up to n = 64 the exact counts are compared.

Counting:

- Add an idle wire if n + m is odd, pair up the idle wires of each layer with identity gates, and
  merge each one-qubit gate into a neighbour. A circuit of depth d or less then has s = gd gates. A
  layer pairs its wires in one of (2g - 1)!! = 1 * 3 * ... * (2g - 1) ways.
- Each gate is exp(iH) for a Hermitian 4 x 4 matrix H of operator norm at most pi. Those form a ball
  in 16 real dimensions. Choose in it as many centres as possible that are at least r apart, so that
  each H is less than r from some centre. Open balls of radius r/2 round the centres are disjoint
  and lie in one of radius pi + r/2. By volume there are at most (1 + 2 pi / r)^16 centres.
- |exp(iH) - exp(iK)| <= |H - K|, and the errors of unitary factors at most add. So two circuits
  with the same pairs and centres are less than 2sr apart. Take r = gap / 2s.
- Two different matrices take some x to basis states that are sqrt(2) apart. If those two circuits
  approximated them, the states would be less than e + gap + e = sqrt(2) apart.
- So circuits of depth d approximate at most A(d) matrices, where log A(d) = d (log (2g - 1)!! + 16
  g log(1 + 4 pi g d / gap)). At depth 0 they approximate only the identity, by the light cones.

The bound for the worst matrix is the least d with log A(d) >= n^2 - 2. That for a typical one is
the least with log A(d) >= n^2 - 2 - log 1,000, since all shallower circuits together reach under 1
matrix in 1,000. The closed form, which is a little lower, follows from (2g - 1)!! <= (2g)^g, from
log 1,000 < 10, and from gd <= n^2, without which it holds anyway.
"""

from bisect import bisect_left
from fractions import Fraction
from math import comb, isfinite, lgamma, log, log2, pi, sqrt

from refsynth.bounds.counting import general_linear_order
from refsynth.bounds.scopes import with_worst_cases
from refsynth.errors import InputError, shown
from refsynth.gf2 import BitMatrix
from refsynth.model.problem import TYPICAL_EXCEPTIONS, Bound

MOST_WIRES = 10**9
_ROUNDING = 1e-9
"""The logarithm of the number of circuits is raised by this share, far above its rounding error."""
_EXACT_ROWS_UP_TO = 64
"""Beyond this, 4 (3/4)^n is far below 1 in 1,000, so nearly all matrices have a row over n / 2."""


def approximate_bounds(target: BitMatrix | int, epsilon: float, ancillas: int = 0) -> list[Bound]:
    """Bounds on the depth for the typical and the worst matrix on n qubits, and for a given one.

    `target` is the matrix, or just n. Each ancilla starts at zero.
    """
    n = target.num_qubits if isinstance(target, BitMatrix) else target
    for name, value, least in (("qubits", n, 1), ("ancillas", ancillas, 0)):
        if (
            isinstance(value, bool)
            or not isinstance(value, int)
            or not least <= value <= MOST_WIRES
        ):
            raise InputError(
                f"the number of {name} must be from {least} to {MOST_WIRES:,}, not {shown(value)}"
            )
    if not (isfinite(epsilon) and epsilon >= 0 and 2 * Fraction(epsilon) ** 2 < 1):
        raise InputError(
            f"epsilon must be at least 0 and below sqrt(2) / 2 = 0.7071..., not {shown(epsilon)}"
        )
    bounds = []
    if isinstance(target, BitMatrix):
        target.require_invertible()
        weight = max(
            (bits | 1 << wire).bit_count()
            for each in (target, target.transpose())
            for wire, bits in enumerate(each.rows)
        )
        bounds.append(_by_light_cone(weight, "one wire is tied to"))
    typical = _by_light_cone(_typical_weight(n), "in all but 1 matrix in 1,000 some row sums")
    worst = _by_light_cone(n, "a row may sum")
    bounds += [typical._replace(scope="typical"), worst._replace(scope="worst")]
    wires, bits = n + ancillas, n * n - 2
    reason = f"fewer layers on {wires:,} wires come within {epsilon} of"
    for_most = _layers_to_approximate(bits - log2(TYPICAL_EXCEPTIONS), wires, epsilon)
    for_all = _layers_to_approximate(bits, wires, epsilon)
    bounds += [
        Bound("counting", "depth", for_most, "typical", f"{reason} under 1 matrix in 1,000"),
        Bound("counting", "depth", for_all, "worst", f"{reason} only some of the matrices"),
    ]
    return with_worst_cases(bounds)


def log_approximated(depth: int, wires: int, epsilon: float) -> float:
    """At least log2 of the number of matrices that circuits of this depth approximate."""
    gates = (wires + 1) // 2
    gap = float(2 - 4 * Fraction(epsilon) ** 2) / (sqrt(2) + 2 * epsilon)
    pairings = (lgamma(2 * gates + 1) - lgamma(gates + 1)) / log(2) - gates
    cells = 16 * log2(1 + 4 * pi * gates * depth / gap)
    return depth * (pairings + gates * cells) * (1 + _ROUNDING)


def _layers_to_approximate(bits: float, wires: int, epsilon: float) -> int:
    """The least depth that may approximate 2^bits matrices. Each layer adds more than a bit."""
    depths = range(max(int(bits), 0) + 2)
    return bisect_left(depths, bits, key=lambda depth: log_approximated(depth, wires, epsilon))


def _by_light_cone(weight: int, subject: str) -> Bound:
    reason = f"{subject} {weight:,} or more wires, and a layer at most doubles their number"
    return Bound("light cone", "depth", (weight - 1).bit_length(), "this", reason)


def _typical_weight(n: int) -> int:
    """A weight that some row reaches in all but 1 invertible matrix in 1,000."""
    if n > _EXACT_ROWS_UP_TO:
        return n // 2 + 1
    weight, rows = 1, n
    while rows**n * TYPICAL_EXCEPTIONS <= general_linear_order(n):
        weight += 1
        rows += comb(n, weight)
    return weight
