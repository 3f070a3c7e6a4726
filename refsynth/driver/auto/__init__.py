"""The method `auto`. Start with race.py, which tries variants.py and parts.py too.

The leading constructions also run on the inverse, the transpose and the mirror image. Sets of
qubits that do not interact have races of their own. With `allow_permutation` on a path, one variant
moves each output near its inputs. The passes then cancel and schedule gates by commutation, and
replace windows by optimal circuits, on up to 4 wires for CNOTs and 3 for Cliffords.

A request on up to 8 wires also races the answer under the other metric, in small.py.

Above 16 qubits and below effort "best", the dense methods are left out when a routed circuit is
well under what cut ranks forecast for them, and a routing that is far behind gets only a quick try.
For a dense operator on a device, a construction gets no variants or passes if it is an eighth
deeper than the label search.
"""
