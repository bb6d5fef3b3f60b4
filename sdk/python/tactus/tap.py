"""The services of <tactus/tap.h>, which tells what each kind of event sets."""

from dataclasses import dataclass, field

from . import errors
from ._convert import (C, Options, bytes_of, c_bytes, c_enum, c_text, c_time, optional_text_of,
                       seconds, time_of)
from ._native import ffi, lib
from ._session import Session
from .enums import Order
from .fom import FomClass, borrow_fom

_PREFIX = "TACTUS_TAP_"
_KINDS = {number: name.removeprefix(_PREFIX).lower()
          for number, name in ffi.typeof("tactus_tap_kind").elements.items()}


@dataclass(frozen=True)
class TapEvent:
    """Handles stay numbers here, so that an event can be re-enacted."""

    kind: str
    """The C constant's end, in lower case: "join", "interaction", "all_ready"."""
    federate: int = 0
    number: int = 0
    name: str | None = None
    type: str | None = None
    object: int = 0
    class_id: int = 0
    order: Order | None = None
    time: float | None = None
    step: int = 0
    promise: float | None = None
    promise_step: int = 0
    values: dict[int, bytes] = field(default_factory=dict)
    user_tag: bytes = b""
    data: bytes = b""
    object_classes: dict[int, FomClass] = field(default_factory=dict)
    """By their ids, in a "model" event; so is the next."""
    interaction_classes: dict[int, FomClass] = field(default_factory=dict)
    resolution: float | None = None
    wall_time: int = field(default=0, compare=False)
    """When the executive took it, in nanoseconds as time.time_ns counts them."""


def _read(event: C) -> TapEvent:
    values = (event.values[i] for i in range(event.count))
    fom = borrow_fom(event.fom) if event.fom else None
    return TapEvent(
        _KINDS[event.kind], event.federate.id, event.number, optional_text_of(event.name),
        optional_text_of(event.type), event.object.id, event.class_id,
        Order(event.order) if event.order else None, time_of(event.time), event.step,
        time_of(event.promise), event.promise_step,
        {value.member: bytes_of(value.bytes) for value in values}, bytes_of(event.user_tag),
        bytes_of(event.data), {each.id: each for each in fom.object_classes()} if fom else {},
        {each.id: each for each in fom.interaction_classes()} if fom else {},
        event.resolution or None, event.wall_time)


class Tap(Session):
    def open_tap(self, federation: str | None = None) -> None:
        """Starts to gather a federation's events. It needs a connection and no membership."""
        self._call(lib.tactus_open_tap, c_text(federation))

    def read_tap(self, timeout: float | None = None) -> TapEvent:
        """Waits for the next event. Raises EndOfRun after the last one."""
        with self._lock:
            return _read(self._get("tactus_tap_event *", lib.tactus_read_tap, seconds(timeout)))

    def request_values_for_tap(self) -> None:
        """Asks each owner for its objects' present values, for a tap that has come late."""
        self._call(lib.tactus_request_values_for_tap)

    def close_tap(self) -> None:
        """Stops gathering, and resigns the stand-ins. The events up to now can still be read."""
        self._call(lib.tactus_close_tap)

    def hold_time(self, time: float | None, step: int = 0) -> None:
        """Promises that the stand-ins send nothing before this time and step."""
        self._call(lib.tactus_hold_time, c_time(time), step)

    def reenact(self, event: TapEvent) -> None:
        """Does what the event tells of, through a stand-in, after a first hold_time."""
        if event.kind not in _KINDS.values():
            raise errors.InvalidArgument(f"there is no kind of event {event.kind!r}")
        entries = [(member, c_bytes(data)) for member, data in event.values.items()]
        options = Options(
            "tactus_tap_event", kind=getattr(lib, _PREFIX + event.kind.upper()),
            federate=(event.federate,), number=event.number, name=event.name, type=event.type,
            object=(event.object,), class_id=event.class_id, order=c_enum(Order, event.order),
            time=c_time(event.time), step=event.step, promise=c_time(event.promise),
            promise_step=event.promise_step, values=ffi.new("tactus_tap_value[]", entries),
            count=len(entries), user_tag=c_bytes(event.user_tag), data=c_bytes(event.data))
        self._call(lib.tactus_reenact, options.pointer)
