# flake8: noqa
"""DEVS models in Python, on the C engine.

    class Clock(devs.Atomic):
        tick = devs.Output(float)

        def time_advance(self) -> float:
            return 1

        def output(self) -> None:
            self.tick.emit(self.now)

    model = devs.Coupled("room")
    model.add("clock", Clock())
    devs.run(model, until=3, trace="-")
"""

from .. import _engine, _sdk, errors as _errors
from .._engine import Inputs as Inputs
from . import _saving, _values
from ._atomic import NEVER as NEVER, Atomic as Atomic
from ._coupled import Coupled as Coupled
from ._measures import Histogram as Histogram, Tally as Tally, TimeWeighted as TimeWeighted
from ._model import Model as Model
from ._ports import Input as Input, Output as Output, Port as Port
from ._program import main as main
from ._simulator import (Federation as Federation, Options as Options, Simulator as Simulator,
                         merge_traces as merge_traces, run as run)
from ._stock import (Buffer as Buffer, CModel as CModel, CsvSink as CsvSink, CsvSource as CsvSource,
                     Exponential as Exponential, Generator as Generator, JobSummary as JobSummary,
                     Processor as Processor, Transducer as Transducer, Uniform as Uniform)
from ._stock import (Gamma as Gamma, Lognormal as Lognormal, Triangular as Triangular,
                     Weibull as Weibull)
from ._values import Job as Job
from ._verifier import Verifier as Verifier

_engine.attach(_sdk.note_failure, _saving.save, _saving.restore, _values.show, _errors.InvalidModel)
