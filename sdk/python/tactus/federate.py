"""The federate, which has every group of services."""

from . import errors
from ._advisories import Advisories
from ._convert import Names, Path, Paths
from ._declaration import DeclarationManagement
from ._directed import DirectedInteractions
from ._federation import FederationManagement
from ._management import Management
from ._ownership import OwnershipManagement
from ._save import SaveAndRestore
from ._time import TimeManagement
from ._transport import Transport
from .callbacks import Callbacks
from .control import Control
from .enums import BestEffort, OnLoss, TimeType
from .fom import Fom
from .regions import DataDistribution
from .store import Store
from .tap import Tap


class Federate(FederationManagement, DeclarationManagement, DirectedInteractions, TimeManagement,
               OwnershipManagement, DataDistribution, Advisories, Transport, Store,
               SaveAndRestore, Management, Tap, Control):
    """A federate, not yet connected. Its methods are the C API's functions, less `tactus_`.

    A `with` block closes it on leaving, and takes EndOfRun as its normal end.
    """

    def __init__(self) -> None:
        super().__init__()
        self.on = Callbacks(self)

    def __enter__(self) -> "Federate":
        return self

    def __exit__(self, kind: object, exception: BaseException | None, trace: object) -> bool:
        self.close()
        return isinstance(exception, errors.EndOfRun)


def join(name: str | None = None, *, address: str | None = None, federation: str | None = None,
         type: str | None = None, fom_modules: Paths = (), fom: Fom | None = None,
         lookahead: float | None = None, constrained: bool | None = None,
         time_type: TimeType | str | None = None, roster: Names = (),
         on_loss: OnLoss | str | None = None, key_file: Path | None = None,
         executive_key_file: Path | None = None, timeout: float | None = None,
         resolution: float | None = None,
         standard: bool = False, immediate_callbacks: bool = False, speed: float | None = None,
         catch_up: bool = True, best_effort: BestEffort | str | None = None) -> Federate:
    """A new federate, after Federate.join. Under `tactus run` it needs no name or address."""
    arguments = dict(locals())
    federate = Federate()
    try:
        federate.join(**arguments)
    except BaseException:
        federate.close()
        raise
    return federate
