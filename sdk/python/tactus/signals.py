"""A program as a federate with named signals, which its federation file connects.

It keeps time as <tactus/signals.h> does. It stands on Federate, so that Ctrl-C ends its waits.
"""

import contextlib
import json
import logging
import math
import os
import struct
from collections.abc import Iterator
from typing import Any

from . import errors
from ._error import Error
from .enums import ResignAction
from .federate import Federate
from .messages import Reflection, Restoration

_ENDED_TAG = b"tactus-signals-ended"
_STATE_VERSION = 1


def _read_plan() -> dict[str, Any]:
    plan: dict[str, Any] = json.loads(os.environ.get("TACTUS_SIGNALS") or "{}")
    if not plan or plan["federate"] != os.environ.get("TACTUS_NAME"):
        raise errors.InvalidArgument("this program has no signals: start it with 'tactus run', "
                                     "from a file that gives it 'inputs' or 'outputs'")
    if not plan["step"]:
        raise errors.InvalidArgument("this federate needs a 'step' in its file")
    return plan


def _nearest_whole(number: float) -> float:
    """As C's round, for a number that is not negative."""
    whole = float(math.floor(number))
    return whole + (number - whole >= 0.5)


def _point(start: float, step: float, index: int) -> float:
    """The time `index` steps after the start, to the bit as an FMU has it."""
    units, scale, power = step, 1.0, 1.0
    while power <= 1e18 and step * power < 1e7:
        if _nearest_whole(step * power) / power == step:
            units, scale = _nearest_whole(step * power), power
            break
        power *= 10
    first = _nearest_whole(start / step)
    if first * units / scale == start:
        return (first + index) * units / scale
    return start + index * units / scale


class Signals:
    """To loop over it gives the time of each point. There `signals["x"]` reads an input, and
    `signals["u"] = 2` sets an output, which holds until it is set again.

    `state` is all that the program carries from one point to the next, as a dict that JSON can
    hold, which may be empty. A save then holds it, and a restore puts it back. Without one a save
    fails.
    """

    def __init__(self, state: dict[str, Any] | None = None) -> None:
        self._plan = _read_plan()
        self.step: float = self._plan["step"]
        """The time between two points."""
        self.state: dict[str, Any] = {} if state is None else state
        self._is_kept = state is not None
        self._inputs = {given["name"]: given.get("start", 0.0) for given in self._plan["inputs"]}
        self._outputs = {given["name"]: given.get("start") for given in self._plan["outputs"]}
        self._senders: dict[str, str] = {}  # of the inputs that have come
        self._unused: set[str] = set()
        self._index = 0
        self._has_ended_source = False
        self._time: float | None = None  # while it is at a point
        self._federate: Federate | None = None

    def __getitem__(self, name: str) -> float:
        if name not in self._inputs:
            raise errors.NameNotFound(
                f"the program reads {name!r}, which is not in its 'inputs' in the file")
        return float(self._inputs[name])

    def __setitem__(self, name: str, value: float) -> None:
        if name in self._outputs:
            self._outputs[name] = float(value)
        else:
            self._unused.add(name)

    def __enter__(self) -> "Signals":
        return self

    def __exit__(self, kind: object, exception: BaseException | None, trace: object) -> None:
        has_failed = exception is not None and not (
            isinstance(exception, SystemExit) and not exception.code)
        federate, self._federate = self._federate, None
        if not federate:
            return
        try:
            if not has_failed:
                has_failed = True
                self._finish(federate)
                has_failed = False
        finally:
            with contextlib.suppress(Error):
                # The others must not go on with its last outputs.
                if has_failed and federate.time >= self._plan["start_time"]:
                    self._send(federate, federate.time, _ENDED_TAG)
                    federate.end_run_at(federate.time)
                federate.resign_federation_execution(
                    ResignAction.UNCONDITIONALLY_DIVEST_ATTRIBUTES)
            federate.close()

    def __iter__(self) -> Iterator[float]:
        federate = self._federate or self._join()
        while not self._has_ended_source:
            self._leave_point(federate)
            try:
                time = self._reach_point(federate)
            except errors.EndOfRun:
                return
            if self._has_ended_source:
                self._send(federate, time, _ENDED_TAG)
                return
            self._time = time
            yield time

    def _join(self) -> Federate:
        federate = self._federate = Federate()
        federate.on.reflect_attribute_values = self._reflect
        federate.on.federate_lost = self._lose
        federate.on.initiate_federate_save = lambda label, time: self._save(federate)
        federate.on.initiate_federate_restore = lambda saved: self._inspect(federate, saved)
        federate.on.federation_restored = self._restore
        federate.join(type="signals", lookahead=0)
        for given in self._plan["inputs"]:
            federate.subscribe_object_class_attributes(given["class"], given["attribute"])
        if self._outputs:
            federate.publish_object_class_attributes(self._plan["class"])
            federate.register_named_object(self._plan["class"], self._plan["object"])
        federate.wait_until_ready()
        return federate

    def _send(self, federate: Federate, time: float, tag: bytes = b"") -> None:
        if self._outputs:
            values = {name: 0.0 if value is None else value
                      for name, value in self._outputs.items()}
            federate.update_attribute_values(self._plan["object"], values, time, user_tag=tag)

    def _leave_point(self, federate: Federate) -> None:
        if self._time is None:
            return
        for name, value in self._outputs.items():
            if value is None:
                others = f"; it has set {sorted(self._unused)}" if self._unused else ""
                raise errors.NameNotFound(f"the file uses the output {name!r}, which the program "
                                          f"has not set at its first point{others}")
        self._send(federate, self._time)
        self._time = None
        self._index += 1

    def _reach_point(self, federate: Federate) -> float:
        """The point is found anew after each wait, in which a restore may have come."""
        plan = self._plan
        while True:
            now, step = federate.wait_for_grant(), federate.query_step()
            time = _point(plan["start_time"], self.step, self._index)
            if self._index and time <= _point(plan["start_time"], self.step, self._index - 1):
                raise errors.InvalidLogicalTime(f"a step of {self.step} is lost in the time {time}")
            time = federate.round_time(time)
            turn = plan["turn" if self._index else "first_turn"]
            if not self._index and now == time and step >= turn and any(
                    given["waits"] and given["name"] not in self._senders
                    for given in plan["inputs"]):
                turn = plan["late_turn"]
            if now == time and step >= turn:
                return time
            federate.next_step_request(time, turn)

    def _finish(self, federate: Federate) -> None:
        self._leave_point(federate)
        for given in self._plan["inputs"] if self._index else ():
            if given["name"] not in self._senders:
                logging.getLogger("tactus").warning(
                    "warning: %r kept its start value: no value of %s came", given["name"],
                    given["label"])

    def _reflect(self, update: Reflection) -> None:
        if update.user_tag == _ENDED_TAG:
            self._has_ended_source = True
            return
        encoded = update.raw
        for given in self._plan["inputs"]:
            if given["object"] == update.object and given["attribute"] in encoded:
                (value,) = struct.unpack(">" + given["format"], encoded[given["attribute"]])
                self._inputs[given["name"]] = given["factor"] * value + given["offset"]
                self._senders[given["name"]] = update.sender

    def _lose(self, federate: str) -> None:
        for name, sender in self._senders.items():
            if sender == federate:
                raise errors.FederateFailed(
                    f"the source of {name!r}, the federate {federate!r}, was lost")

    def _outline(self) -> list[object]:
        """What must be the same where a save is restored."""
        return [_STATE_VERSION, self._plan["start_time"], self.step, list(self._outputs),
                [[given["name"], given["label"]] for given in self._plan["inputs"]]]

    def _save(self, federate: Federate) -> None:
        federate.federate_save_begun()
        try:
            if not self._is_kept:
                raise ValueError("it has given tactus.Signals no state, not even {}")
            _check_plain(self.state)
            federate.federate_save_complete(json.dumps(
                [self._outline(), self.state, self._index, self._has_ended_source, self._inputs,
                 self._outputs, self._senders]).encode())
        except (TypeError, ValueError, RecursionError, errors.LimitExceeded) as fault:
            federate.federate_save_not_complete(str(fault))

    def _inspect(self, federate: Federate, saved: Restoration) -> None:
        with contextlib.suppress(ValueError, LookupError, TypeError):
            if json.loads(saved.state)[0] == self._outline():
                federate.federate_restore_complete()
                return
        federate.federate_restore_not_complete(
            "it was saved with other signals, another step or another start time")

    def _restore(self, saved: Restoration) -> None:
        (_, state, self._index, self._has_ended_source, self._inputs, self._outputs,
         self._senders) = json.loads(saved.state)
        self.state.clear()
        self.state.update(state)


def _check_plain(value: object) -> None:
    """JSON would give a tuple back as a list, and a key as text."""
    if isinstance(value, tuple) or (
            isinstance(value, dict) and not all(isinstance(key, str) for key in value)):
        raise ValueError(f"JSON cannot give this part of its state back as it is: {value!r:.80}")
    if isinstance(value, (dict, list)):
        for part in value.values() if isinstance(value, dict) else value:
            _check_plain(part)
