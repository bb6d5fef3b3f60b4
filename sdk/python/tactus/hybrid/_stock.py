"""Ready-made parts, which are written in C."""

from typing import Any

from .._sdk import c_text, ffi, sdk
from ..devs._model import Model, add_by
from ..devs._ports import Input, Output
from ..devs._tree import Tree
from ._part import Crossing, SignalInput, SignalOutput


class _StockPart(Model):
    _arguments: tuple[Any, ...]
    _function: str

    def _add_to(self, parent: int, name: str, tree: Tree) -> int:
        return add_by(getattr(sdk, self._function), parent, c_text(name), *self._arguments)


class Threshold(_StockPart):
    """Emits when the signal reaches `level`: 1 from below, -1 from above."""

    in_ = SignalInput()
    out = Output(float)
    _function = "tactus_hybrid_add_threshold"

    def __init__(self, level: float, crossing: Crossing = Crossing.BOTH) -> None:
        self._arguments = level, crossing


class Sampler(_StockPart):
    """Emits the signal at time zero and at every multiple of `period`."""

    in_ = SignalInput()
    out = Output(float)
    _function = "tactus_hybrid_add_sampler"

    def __init__(self, period: float) -> None:
        self._arguments = period,


class Hold(_StockPart):
    """A signal that is the last value that came, and `initial` before the first."""

    in_ = Input(float)
    out = SignalOutput()
    _function = "tactus_hybrid_add_hold"

    def __init__(self, initial: float = 0) -> None:
        self._arguments = initial,


class Constant(_StockPart):
    """A signal that never changes."""

    out = SignalOutput()
    _function = "tactus_hybrid_add_constant"

    def __init__(self, value: float) -> None:
        self._arguments = value,


class Sum(_StockPart):
    """The sum of `inputs`, one for each weight, each times its weight."""

    out = SignalOutput()
    _function = "tactus_hybrid_add_sum"

    def __init__(self, *weights: float) -> None:
        self.inputs = [self.add_port(SignalInput(name=f"in{number + 1}"))
                       for number in range(len(weights))]
        self._arguments = ffi.new("double[]", weights), len(weights)


class Gain(_StockPart):
    """The input times `factor`."""

    in_ = SignalInput()
    out = SignalOutput()
    _function = "tactus_hybrid_add_gain"

    def __init__(self, factor: float) -> None:
        self._arguments = factor,


class Integrator(_StockPart):
    """`initial` plus the integral of the input."""

    in_ = SignalInput()
    out = SignalOutput()
    _function = "tactus_hybrid_add_integrator"

    def __init__(self, initial: float = 0) -> None:
        self._arguments = initial,
