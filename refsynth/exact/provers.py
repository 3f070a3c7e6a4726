# ruff: noqa
# fmt: off
# stub
from refsynth.exact.refutation import MAX_PROOF_BYTES as MAX_PROOF_BYTES  # moved
from refsynth.exact.refutation import MAX_HINTED_BYTES as MAX_HINTED_BYTES  # moved
from refsynth.exact.refutation import _FORMULA as _FORMULA  # moved
from refsynth.exact.refutation import _PROOF as _PROOF  # moved
from refsynth.exact.refutation import _CADICAL as _CADICAL  # moved
from refsynth.exact.refutation import _Z3_OPTIONS as _Z3_OPTIONS  # moved
from refsynth.exact.refutation import NoAnswerError as NoAnswerError  # moved
from refsynth.exact.refutation import has_cadical as has_cadical  # moved
from refsynth.exact.refutation import by_cadical as by_cadical  # moved
from refsynth.exact.refutation import cadical_refutes as cadical_refutes  # moved
from refsynth.exact.refutation import by_z3 as by_z3  # moved
from refsynth.exact.refutation import _solve as _solve  # moved
from refsynth.exact.refutation import _wait as _wait  # moved
from refsynth.exact.refutation import _z3_program as _z3_program  # moved
