# flake8: noqa
"""Functional Mock-up Units of FMI 2.0 and 3.0: alone, or as parts of a hybrid model.

    columns = fmi.run("room.fmu", {"T0": 15}, stop_time=3600)
"""

from .._columns import Column as Column, Columns as Columns
from ._description import Description as Description, Variable as Variable
from ._fmu import Fmu as Fmu, Options as Options, run as run
from ._part import Part as Part
