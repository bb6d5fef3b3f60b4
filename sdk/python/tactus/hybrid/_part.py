"""Continuous atomics and converters."""

import array
import dataclasses
import enum
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from .. import _engine, errors
from .._engine import Inputs
from .._sdk import Struct, address_of, ffi, sdk
from ..devs._atomic import NEVER, Kind, added_ports, function_table, overridden, port_lists
from ..devs._model import Model, refusal
from ..devs._ports import Port
from ..devs._values import Codec

if TYPE_CHECKING:
    from ..devs._tree import Tree

Values: TypeAlias = tuple[float, ...]


def _no_event(value: Any) -> Any:
    raise TypeError("a signal carries no events: put a Hold before it")


_SIGNAL = Codec("signal", ffi.sizeof("double"), _no_event, _no_event)


class SignalInput(Port):
    """An input that has a value at every time. It needs one source."""

    __slots__ = ()

    def __init__(self, *, name: str | None = None) -> None:
        self._declare(_SIGNAL, name)


class SignalOutput(Port):
    """An output that has a value at every time."""

    __slots__ = ()
    _is_output = True

    def __init__(self, *, name: str | None = None) -> None:
        self._declare(_SIGNAL, name)


class Crossing(enum.IntEnum):
    """When a guard fires. One that starts on zero, or has just crossed it, must first leave it."""

    BOTH = 0
    RISING = 1
    FALLING = 2
    SIGN_CHANGE = 3


@dataclasses.dataclass(frozen=True, slots=True)
class Event:
    """All that happens to a part at one point. Changing an item of `state` makes it jump."""

    time: float
    state: list[float]
    inputs: Values
    """The signals, as they were before any part handled this event."""
    crossed: tuple[int, ...]
    """For each guard: 1 if it fired rising, -1 if falling, or 0."""
    timed: bool
    """The time that `next_time` gave has come."""
    messages: Inputs
    """On its event inputs."""


def _handle_event(part: "Part", time: float, state: Values, inputs: Values,
                  causes: tuple[bytes, bool, Inputs]) -> list[float]:
    crossed, timed, messages = causes
    event = Event(time, list(state), inputs, tuple(array.array("b", crossed)), timed, messages)
    if part.on_event(event) is not None:  # type: ignore[func-returns-value]
        raise TypeError("on_event must give None: change the items of event.state")
    return event.state


class Part(Model):
    """A model with signal ports, and perhaps event ports too. `inputs` holds its signal inputs in
    the order of their declaration.

    The solver also calls `derivatives`, `signals` and `guards` at times that it then takes back, so
    they must change nothing."""

    initial_state: Sequence[float] = ()
    """The continuous states at the start."""
    crossings: Sequence[Crossing] = ()
    """One for each guard."""
    feedthrough = True
    """False if `signals` reads no input, so that the part breaks an algebraic loop."""
    watches_inputs = False
    """True to have `on_event` run when an event elsewhere makes a signal input jump."""

    def start(self) -> None:
        """Runs at the start, only in the process that has the continuous part."""

    def stop(self) -> None:
        """Runs at the end of the run."""

    def derivatives(self, time: float, state: Values, inputs: Values) -> Sequence[float]:
        """The rate of each state."""
        return ()

    def signals(self, time: float, state: Values, inputs: Values) -> Sequence[float]:
        """Each signal output. By default they are the first states."""
        return state

    def guards(self, time: float, state: Values, inputs: Values) -> Sequence[float]:
        """The values whose zeros are state events, one for each of `crossings`."""
        return ()

    def next_time(self) -> float:
        """The time of the next time event. It is asked after each event."""
        return NEVER

    def on_event(self, event: Event) -> None:
        """Runs when a guard fires, a time event is due or messages come. It may emit."""

    def _make_kind(self) -> Kind:
        given = {name: overridden(self, Part, name) for name in (
            "start", "stop", "derivatives", "signals", "guards", "next_time", "on_event")}
        for method, needed in ("derivatives", "initial_state"), ("guards", "crossings"):
            if bool(given[method]) != bool(len(getattr(self, needed))):
                raise errors.InvalidModel(f"{self.full_name} needs both `{method}` and `{needed}`")
        given["on_event"] = given["on_event"] and _handle_event
        inputs, outputs = port_lists(self)
        atomic = Struct("tactus_hybrid_atomic", name=self._kind_name, inputs=inputs,
                        outputs=outputs, no_feedthrough=not self.feedthrough,
                        watches_inputs=self.watches_inputs,
                        crossings=ffi.new("tactus_hybrid_crossing[]",
                                          [Crossing(each) for each in self.crossings]))
        signal_inputs, signal_outputs = (sum(port._codec is _SIGNAL for port in side.ports)
                                         for side in (inputs, outputs))
        address = address_of(atomic.pointer)
        return Kind(address, _engine.complete_part(
            address, function_table(**given, advance=given["next_time"]),
            tuple(port._index for port in inputs.ports), len(self.initial_state), signal_inputs,
            signal_outputs, len(self.crossings)), atomic)

    def _add_to(self, parent: int, name: str, tree: "Tree") -> int:
        key = (len(self.initial_state), tuple(self.crossings), self.feedthrough,
               self.watches_inputs, added_ports(self))
        kind = self._kinds.get(key)
        if kind is None:
            kind = self._kinds[key] = self._make_kind()
        state = ffi.new("double[]", list(self.initial_state))
        added = _engine.add(parent, name, self, kind.atomic, kind.functions, address_of(state))
        if added < 0:
            raise refusal(parent, -added)
        return added


def has_cvode() -> bool:
    """Whether this build has the solver "cvode"."""
    return bool(sdk.tactus_hybrid_has_solver(sdk.TACTUS_HYBRID_CVODE))
