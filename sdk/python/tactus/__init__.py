# flake8: noqa
"""Federates for Tactus, an HLA-style run-time infrastructure.

    with tactus.join(lookahead=1) as federate:
        federate.publish_interaction_class("Hello")
        for time in federate.steps(1):
            federate.send_interaction("Hello", time=time + 1)
"""

from . import errors as errors
from ._convert import text_of as _text_of
from ._error import Error as Error
from ._native import lib as _lib
from .control import Pace as Pace
from .enums import *
from .errors import *
from .executive import Executive as Executive
from .federate import Federate as Federate, join as join
from .fom import Fom as Fom, FomClass as FomClass, FomMember as FomMember
from .messages import DirectedInteraction as DirectedInteraction
from .messages import (Discovery as Discovery, Interaction as Interaction, Message as Message,
                       ObjectAttributes as ObjectAttributes, Reflection as Reflection,
                       Removal as Removal, Restoration as Restoration, Retraction as Retraction)
from .observation import FederationObservation as FederationObservation
from .regions import Region as Region
from .report import FederateReport as FederateReport, FederationReport as FederationReport
from .results import report_result as report_result
from .signals import Signals as Signals
from .store import StoreRecord as StoreRecord
from .tap import TapEvent as TapEvent
from .values import CharacterBytes as CharacterBytes, CharacterList as CharacterList
from .values import DataType as DataType, Raw as Raw

__version__ = _text_of(_lib.tactus_version())
