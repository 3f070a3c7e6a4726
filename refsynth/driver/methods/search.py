# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.matrix_search import affords_labels as affords_labels  # moved
from refsynth.driver.methods.matrix_search import leaves_no_doubt as leaves_no_doubt  # moved
from refsynth.driver.methods.matrix_search import by_labels as by_labels  # moved
from refsynth.driver.methods.matrix_search import METHODS as METHODS  # moved
