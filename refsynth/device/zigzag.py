# ruff: noqa
# fmt: off
# stub
from refsynth.device.lineup import _LOOK_AHEAD as _LOOK_AHEAD  # moved
from refsynth.device.lineup import _BEAM as _BEAM  # moved
from refsynth.device.lineup import _NARROWNESS as _NARROWNESS  # moved
from refsynth.device.lineup import _Walk as _Walk  # moved
from refsynth.device.lineup import zigzag_path as zigzag_path  # moved
from refsynth.device.lineup import spiral_path as spiral_path  # moved
from refsynth.device.lineup import _rows_and_columns as _rows_and_columns  # moved
from refsynth.device.lineup import _best_along as _best_along  # moved
from refsynth.device.lineup import _spiral_of_strips as _spiral_of_strips  # moved
from refsynth.device.lineup import _snake_of_strips as _snake_of_strips  # moved
from refsynth.device.lineup import _follow as _follow  # moved
