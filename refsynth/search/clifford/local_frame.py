# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.local_frame import find_frame as find_frame  # moved
from refsynth.synth.clifford.local_frame import find_linear_frame as find_linear_frame  # moved
from refsynth.synth.clifford.local_frame import in_linear_frame as in_linear_frame  # moved
from refsynth.synth.clifford.local_frame import _frames as _frames  # moved
from refsynth.synth.clifford.local_frame import _by_weight as _by_weight  # moved
from refsynth.synth.clifford.local_frame import _complexity as _complexity  # moved
from refsynth.synth.clifford.local_frame import _choose as _choose  # moved
from refsynth.synth.clifford.local_frame import _propagate as _propagate  # moved
from refsynth.synth.clifford.local_frame import _support as _support  # moved
from refsynth.synth.clifford.local_frame import _other_than as _other_than  # moved
from refsynth.synth.clifford.local_frame import _to_frame as _to_frame  # moved
