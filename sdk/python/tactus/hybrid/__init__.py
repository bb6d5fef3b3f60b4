# flake8: noqa
"""Hybrid models in Python: continuous parts in a devs.Coupled, side by side with DEVS models.

    class Decay(hybrid.Part):
        mass = hybrid.SignalOutput()
        initial_state = [1.0]

        def derivatives(self, time, state, inputs):
            return [-state[0]]

    model = devs.Coupled("sample")
    model.add("decay", Decay())
    columns = hybrid.run(model, until=1)
"""

from .._columns import Column as Column, Columns as Columns
from ._part import (Crossing as Crossing, Event as Event, Part as Part, SignalInput as SignalInput,
                    SignalOutput as SignalOutput, Values as Values, has_cvode as has_cvode)
from ._program import main as main
from ._simulator import Options as Options, Results as Results, Simulator as Simulator, run as run
from ._stock import (Constant as Constant, Gain as Gain, Hold as Hold, Integrator as Integrator,
                     Sampler as Sampler, Sum as Sum, Threshold as Threshold)
