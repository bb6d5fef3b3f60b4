"""Atomic models."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from .. import _engine, errors
from .._convert import C
from .._engine import Inputs
from .._sdk import Struct, address_of, c_text, ffi, sdk
from ._model import Model, number_ports, refusal
from ._ports import PortList

if TYPE_CHECKING:
    from ._coupled import Coupled
    from ._tree import Tree

NEVER = math.inf
"""The time advance of a passive model."""

_FUNCTIONS = ("start", "stop", "advance", "output", "internal", "external", "confluent",
              "restructure", "derivatives", "signals", "guards", "on_event")
"""In the order of engine.h."""

_OTHER_NAMES = {
    "time_advance": ("ta", "timeAdvance"), "output": ("lambdaf", "outputFnc"),
    "internal": ("delta_int", "deltint", "intTransition"),
    "external": ("delta_ext", "deltext", "extTransition"),
    "confluent": ("delta_con", "deltcon", "confTransition")}


class Kind(NamedTuple):
    """A class with its ports, as the engine knows it."""

    atomic: int
    functions: int
    kept: Struct


def overridden(model: Model, base: type, name: str) -> Any:
    """The class's method, or None if it is the one of `base`, which the engine need not call."""
    function = getattr(type(model), name)
    if not callable(function) or getattr(getattr(model, name), "__func__", None) is not function:
        raise errors.InvalidModel(f"{model.full_name}: `{name}` must be a method of its class")
    return None if function is getattr(base, name) else function


def function_table(**functions: Any) -> tuple[Any, ...]:
    return tuple(functions.get(name) for name in _FUNCTIONS)


def port_lists(model: Model) -> tuple[PortList, PortList]:
    ports = sorted(_engine.ports_of(model), key=lambda port: int(port._position))
    return tuple(PortList([port._copy(None) for port in ports], outputs)  # type: ignore
                 for outputs in (False, True))


def added_ports(model: Model) -> tuple[Any, ...]:
    """Numbers the ports that the class has not declared, and describes them."""
    ports = model._own_ports
    if ports is None or len(ports) == len(model._declared_ports):
        return ()
    number_ports(ports)
    return tuple((port._name, port._codec, port._is_output) for port in ports)


def _restructure(model: "Atomic") -> None:
    assert model._parent_model is not None
    model.restructure(model._parent_model)


class Atomic(Model):
    """An atomic model. Its attributes are its state, and it overrides the methods that it needs.

    An attribute or a property `phase` tells the verifier the name of the phase that it is in."""

    def start(self) -> None:
        """Runs at the start, only in the process that runs the model: the place for a first draw.
        """

    def stop(self) -> None:
        """Runs at the end of the run, or when the model is removed."""

    def time_advance(self) -> float:
        """The time that the state lasts without input."""
        return NEVER

    def next_time(self) -> float:
        """In place of `time_advance`: the time of the next internal transition itself."""
        return NEVER

    def output(self) -> None:
        """Emits the outputs, just before an internal or a confluent transition."""

    def internal(self) -> None:
        """The transition when the time advance has passed."""

    def external(self, elapsed: float, inputs: Inputs) -> None:
        """The transition on input. `inputs[self.port]` lists one port's values, and iterating
        gives each (port, value) in order."""

    def confluent(self, inputs: Inputs) -> None:
        """The transition on input at the time of an internal one, in Parallel DEVS."""
        self.internal()
        self.external(0.0, inputs)

    def restructure(self, network: "Coupled") -> None:
        """Makes the model the executive of the coupled model that holds it. It brings that network
        in line with the state, after the start and after each of its own transitions."""

    @property
    def runs_here(self) -> bool:
        """Whether this process has started it. In a split, another federate may have."""
        return self._has_started

    @property
    def now(self) -> float:
        """The simulated time."""
        return _engine.now(self)

    def uniform(self, low: float = 0.0, high: float = 1.0) -> float:
        """A draw from the model's own stream, which depends on the seed and its path alone."""
        return low + (high - low) * _engine.uniform(self)

    def exponential(self, mean: float) -> float:
        """An exponential draw from that stream."""
        return mean * _engine.exponential(self)

    def normal(self, mean: float, deviation: float) -> float:
        """A normal draw from that stream."""
        return float(sdk.tactus_devs_normal(self._context(), mean, deviation))

    def weibull(self, shape: float, scale: float) -> float:
        """A draw that exceeds x with the probability exp(-(x / scale) ** shape)."""
        return float(sdk.tactus_devs_weibull(self._context(), shape, scale))

    def lognormal(self, mu: float, sigma: float) -> float:
        """A draw whose logarithm is normal, with the mean `mu` and the deviation `sigma`."""
        return float(sdk.tactus_devs_lognormal(self._context(), mu, sigma))

    def triangular(self, low: float, mode: float, high: float) -> float:
        """A draw from `low` to `high`, and most often near `mode`."""
        return float(sdk.tactus_devs_triangular(self._context(), low, mode, high))

    def gamma(self, shape: float, scale: float) -> float:
        """A gamma draw, whose mean is shape * scale."""
        return float(sdk.tactus_devs_gamma(self._context(), shape, scale))

    def empirical(self, values: Sequence[float], weights: Sequence[float] | None = None) -> float:
        """One of the values, in proportion to its weight. By default all are equally likely."""
        if weights is not None and len(weights) != len(values):
            raise errors.InvalidArgument(f"{len(values)} values have {len(weights)} weights")
        return float(sdk.tactus_devs_empirical(
            self._context(), list(values), ffi.NULL if weights is None else list(weights),
            len(values)))

    def random_bits(self) -> int:
        """The next 64 bits of that stream."""
        return int(sdk.tactus_devs_random(self._context()))

    def mark_call(self, function: str) -> None:
        """Tells the verifier that the transition under way has called `function`."""
        sdk.tactus_devs_mark_call(self._context(), c_text(function))

    def put_data(self, data: bytes) -> int:
        """Puts data in the model store, and gives an id that an event can carry in its place."""
        made = ffi.new("tactus_devs_data_id *")
        sdk.tactus_devs_put(self._context(), ffi.from_buffer(data), memoryview(data).nbytes, made)
        return int(made[0])

    def fetch_data(self, id: int) -> bytes:
        """Data from the model store. If there is none, the run fails."""
        data = ffi.new("tactus_bytes *")
        sdk.tactus_devs_fetch(self._context(), id, data)
        return bytes(ffi.buffer(data.data, data.size))

    def _context(self) -> C:
        return ffi.cast("tactus_devs_context *", _engine.context(self))

    def _make_kind(self, has_phase: bool) -> Kind:
        given = {name: overridden(self, Atomic, name)
                 for name in (*_OTHER_NAMES, "start", "stop", "next_time", "restructure")}
        for name, others in _OTHER_NAMES.items():
            for other in others:
                if not given[name] and callable(getattr(type(self), other, None)):
                    raise errors.InvalidModel(f"{self.full_name}: rename `{other}` to `{name}`")
        if given["time_advance"] and given["next_time"]:
            raise errors.InvalidModel(f"{self.full_name} has both time_advance and next_time")
        given["restructure"] = given["restructure"] and _restructure
        inputs, outputs = port_lists(self)
        atomic = Struct("tactus_devs_atomic", name=self._kind_name, inputs=inputs, outputs=outputs)
        address = address_of(atomic.pointer)
        return Kind(address, _engine.complete_atomic(
            address, function_table(**given, advance=given["time_advance"] or given["next_time"]),
            tuple(port._index for port in inputs.ports), bool(given["next_time"]), has_phase),
            atomic)

    def _add_to(self, parent: int, name: str, tree: "Tree") -> int:
        # The class is asked first, since a property may need a started model.
        key = "phase" in self._class_members or hasattr(self, "phase"), added_ports(self)
        kind = self._kinds.get(key)
        if kind is None:
            kind = self._kinds[key] = self._make_kind(key[0])
        added = _engine.add(parent, name, self, kind.atomic, kind.functions)
        if added < 0:
            raise refusal(parent, -added)
        return added
