"""The services of <tactus/time_management.h>, and the helpers that advance."""

import math
from collections.abc import Iterator

from . import _traffic, errors
from ._convert import C, c_time, seconds, time_of
from ._native import lib
from ._session import Session, raised
from .messages import Retraction


class TimeManagement(Session):
    def steps(self, period: float, until: float = math.inf) -> Iterator[float]:
        """Yields the federate's time, then advances by `period`, over and over.

        It first waits until the roster is ready. The last advance is to `until`, or to the end of
        the run, and is not yielded.
        """
        if not 0 < period < math.inf:
            raise errors.InvalidArgument(f"the period {period} must be finite and above zero")
        start = self.time
        if start + period == start:
            raise errors.InvalidArgument(f"the period {period} is too small for the time {start}")
        resolution = self.query_resolution()
        if resolution and period < resolution:
            raise errors.InvalidArgument(
                f"the period {period} is below the federation's resolution, {resolution}")
        self._call(lib.tactus_wait_until_ready, math.inf)
        try:
            # A restore may set the time back, and leave a request pending.
            while (now := self.wait_for_grant()) < (last := self._no_later_than_end(until)):
                restores = self._restores
                yield now
                if self.wait_for_grant() != now or self._restores != restores:
                    continue
                count = (now - start) // period + 1
                due = start + count * period
                if (self.round_time(due) if resolution else due) <= now:  # it was rounded down
                    due = start + (count + 1) * period
                self.advance_to(min(due, last))
        except errors.EndOfRun:
            return

    def _no_later_than_end(self, time: float) -> float:
        end = self.query_end_time()
        if 0 < time < math.inf and self.query_resolution():
            time = self.round_time(time)
        return time if end is None else min(time, end)

    def advance_to(self, time: float, timeout: float | None = None) -> None:
        """A time advance request, and the wait for its grant. Raises EndOfRun past the end time."""
        if type(time) is not float or timeout is not None:
            self._call(lib.tactus_advance_to, c_time(time), seconds(timeout))
            return
        with self._lock:
            status = _traffic.advance_to(self._address, time)
            if status or raised:
                self._settle(status)

    def advance_to_next_message(self, time: float = math.inf,
                                timeout: float | None = None) -> float:
        """A next message request, and the wait for its grant, whose time it returns."""
        return self._get_time(lib.tactus_advance_to_next_message, c_time(time), seconds(timeout))

    def wait_for_grant(self, timeout: float | None = None) -> float:
        """Waits for the grant of the pending request, if there is one, and returns its time."""
        return self._get_time(lib.tactus_wait_for_grant, seconds(timeout))

    def _get_time(self, function: C, *arguments: object) -> float:
        time: float = time_of(self._get("tactus_time", function, *arguments))
        return time

    def enable_time_regulation(self, lookahead: float) -> None:
        """The answer is the callback time_regulation_enabled."""
        self._call(lib.tactus_enable_time_regulation, c_time(lookahead))

    def disable_time_regulation(self) -> None:
        """Stops holding others back."""
        self._call(lib.tactus_disable_time_regulation)

    def enable_time_constrained(self) -> None:
        """The answer is the callback time_constrained_enabled."""
        self._call(lib.tactus_enable_time_constrained)

    def disable_time_constrained(self) -> None:
        """Stops being held back; queued messages are handed over in receive order."""
        self._call(lib.tactus_disable_time_constrained)

    def time_advance_request(self, time: float) -> None:
        """TAR: a grant at `time`, after every message up to and at it."""
        self._call(lib.tactus_time_advance_request, c_time(time))

    def time_advance_request_available(self, time: float) -> None:
        """TARA: as TAR, but more messages may yet come at `time`."""
        self._call(lib.tactus_time_advance_request_available, c_time(time))

    def next_message_request(self, time: float = math.inf) -> None:
        """NMR: a grant at the next message's time, or at `time` if that is earlier."""
        self._call(lib.tactus_next_message_request, c_time(time))

    def next_message_request_available(self, time: float = math.inf) -> None:
        """NMRA: as NMR, with the freedoms of TARA."""
        self._call(lib.tactus_next_message_request_available, c_time(time))

    def next_step_request(self, time: float, step: int = 0) -> None:
        """As NMR, on the finer scale of steps within one instant."""
        self._call(lib.tactus_next_step_request, c_time(time), step)

    def flush_queue_request(self, time: float) -> None:
        """FQR: delivers every message that has been sent, though earlier ones may still come."""
        self._call(lib.tactus_flush_queue_request, c_time(time))

    def retract(self, retraction: Retraction) -> None:
        """Takes back a message that was sent with `retractable=True`."""
        self._call(lib.tactus_retract, ([retraction.sender], retraction.id))

    def enable_asynchronous_delivery(self) -> None:
        """Lets a constrained federate get receive-ordered messages while it is not advancing."""
        self._call(lib.tactus_enable_asynchronous_delivery)

    def disable_asynchronous_delivery(self) -> None:
        """The reverse."""
        self._call(lib.tactus_disable_asynchronous_delivery)

    def modify_lookahead(self, lookahead: float) -> None:
        """An increase holds at once, a decrease as time advances."""
        self._call(lib.tactus_modify_lookahead, c_time(lookahead))

    def query_lookahead(self) -> float:
        """The lookahead in force."""
        return self._get_time(lib.tactus_query_lookahead)

    def query_logical_time(self) -> float:
        """The time of the last grant."""
        return self._get_time(lib.tactus_query_logical_time)

    @property
    def time(self) -> float:
        """Short for query_logical_time."""
        return self.query_logical_time()

    def query_step(self) -> int:
        """The step of the last grant."""
        return int(self._get("uint32_t", lib.tactus_query_step))

    def query_galt(self) -> float | None:
        """The least time at which another federate may still send; None if no other regulates."""
        return self._get_time(lib.tactus_query_galt)

    def query_lits(self) -> float | None:
        """The lesser of GALT and the earliest queued message; None if there is neither."""
        return self._get_time(lib.tactus_query_lits)

    def query_end_time(self) -> float | None:
        """The federation's end time, if it has one."""
        return self._get_time(lib.tactus_query_end_time)

    def query_resolution(self) -> float | None:
        """The federation's resolution, if it has one."""
        return float(self._get("double", lib.tactus_query_resolution)) or None

    def round_time(self, time: float) -> float:
        """What the services take `time` for: rounded to the federation's resolution."""
        return self._get_time(lib.tactus_round_time, c_time(time))

    def end_run_at(self, until: float) -> None:
        """Brings the federation's end time forward, for every federate."""
        self._call(lib.tactus_end_run_at, c_time(until))
