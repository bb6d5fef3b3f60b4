"""Runs a model, alone or as a federate."""

import dataclasses
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, Self, TypedDict, Unpack

from .. import _engine, errors
from .._convert import C, Path, Paths
from .._sdk import (NULL, Struct, Texts, address_of, c_text, callback, check, choice, ffi,
                    fields_of, sdk, text_of)
from ._atomic import NEVER
from ._coupled import Coupled
from ._ports import Port
from ._tree import Tree, root_of
from ._verifier import Verifier

_PATIENCE = 0.1
"""The seconds that a federate waits before it lets Python see to its signals."""


class Options(TypedDict, total=False):
    """How a model is run. `trace` and `events` are the files of --trace and --events."""

    formalism: Literal["parallel", "classic"]
    engine: Literal["composed", "hierarchical"]
    seed: int
    trace: Path | None
    events: Path | None
    speed: float
    deadline: float
    zero_delay_limit: int
    hash_trace: bool


def _inherited_seed() -> int:
    text = os.environ.get("TACTUS_SEED") or "0"
    if not (text.isascii() and text.isdigit() and int(text) < 2**64):
        raise errors.InvalidArgument(f"TACTUS_SEED is a whole number of zero or more, not {text!r}")
    return int(text)


def c_options(given: Options) -> Struct:
    fields: dict[str, Any] = dict(given)
    if fields.get("seed") is None:
        fields["seed"] = _inherited_seed()
    if unknown := fields.keys() - Options.__annotations__.keys():
        raise TypeError(f"there is no option {min(unknown)!r}; "
                        f"there are {', '.join(Options.__annotations__)}")
    return Struct(
        "tactus_devs_options",
        formalism=choice("formalism", fields.pop("formalism", "parallel"), "parallel", "classic"),
        engine=choice("engine", fields.pop("engine", "composed"), "composed", "hierarchical"),
        trace_file=fields.pop("trace", None), event_file=fields.pop("events", None), **fields)


@dataclasses.dataclass(frozen=True)
class Federation:
    """How a simulator joins. What is left out comes from `tactus run`. `split` is a federation
    file, or the paths of each federate's components. `timeout` bounds each wait, in seconds."""

    name: str | None = None
    address: str | None = None
    federation: str | None = None
    split: Path | Mapping[str, Iterable[str]] | None = None
    lookahead: float | None = None
    fom_modules: Paths | None = None
    roster: Iterable[str] | None = None
    timeout: float | None = None

    def _c_split(self) -> C:
        if self.split is None:
            return None
        split = ffi.gc(sdk.tactus_devs_split_new(), sdk.tactus_devs_split_free)
        if not isinstance(self.split, Mapping):
            status = sdk.tactus_devs_split_load_file(split, c_text(self.split))
            check(status, sdk.tactus_devs_split_error_message, split)
            return split
        for federate, paths in self.split.items():
            for path in [paths] if isinstance(paths, str) else paths:
                status = sdk.tactus_devs_split_assign(split, c_text(path), c_text(federate))
                check(status, sdk.tactus_devs_split_error_message, split)
        return split

    def _c_options(self) -> Struct:
        return Struct("tactus_devs_federate_options", name=self.name, address=self.address,
                      federation=self.federation, split=self._c_split(), lookahead=self.lookahead,
                      fom_modules=Texts(self.fom_modules) if self.fom_modules else None,
                      roster=Texts(self.roster) if self.roster else None, timeout=self.timeout)


class Simulator:
    """One run of a model, which starts at once. It changes the model's own objects, so that the
    results are read from those. Leaving a `with` block finishes it.

    An exception in a model fails the run with ModelFailed, which has the `component` and the
    `time`, and has that exception as its cause."""

    _pointer: C = NULL

    def __init__(self, model: Coupled, *, verify: Path | Verifier | None = None,
                 join: Federation | None = None, **options: Unpack[Options]) -> None:
        settings = c_options(options)
        joining = join._c_options() if join else None
        self.model = model
        self.verifier = Verifier(verify) if verify and not isinstance(verify, Verifier) else verify
        self._join, self._waits = join, bool(join or options.get("speed"))
        self._busy = False
        self._time, self._statistics = 0.0, dict[str, Any]()
        self._tree = Tree(model)
        self._pointer = self._tree.simulator = sdk.tactus_devs_simulator_new()
        try:
            if isinstance(self.verifier, Verifier):
                verifier = self.verifier
                verifier._check(sdk.tactus_verifier_attach(verifier._pointer, self._pointer))
            if joining:
                self._check(sdk.tactus_devs_join(self._pointer, self._tree.pointer,
                                                 settings.pointer, joining.pointer))
                self._check(sdk.tactus_devs_set_timeout(self._pointer, _PATIENCE))
            else:
                self._check(sdk.tactus_devs_start(self._pointer, self._tree.pointer,
                                                  settings.pointer))
        except BaseException:
            self._abandon()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if error is None:
            self.finish()
        else:
            self._abandon()

    def __del__(self) -> None:
        if not sys.is_finalizing():
            self._abandon()

    def _check(self, status: int) -> None:
        check(status, sdk.tactus_devs_error_message, self._pointer)

    def _running(self) -> C:
        if not self._pointer:
            raise errors.InvalidArgument("the run has finished")
        return self._pointer

    def _advance(self, attempt: Callable[[], tuple[int, bool]]) -> None:
        """Repeats a call that has only come back to let Python see to its signals."""
        timeout = self._join.timeout if self._join else None
        outer, self._busy = self._busy, True
        try:
            since, reached = time.monotonic(), self.time
            while True:
                status, interrupted = attempt()
                if self.time != reached:
                    since, reached = time.monotonic(), self.time
                patient = timeout is None or time.monotonic() - since < timeout
                again = status == errors.TimedOut.status and patient
                self._check(0 if again else status)
                if not again and not interrupted:
                    return
        finally:
            self._busy = outer

    def run(self, until: float = NEVER) -> None:
        """Takes every step up to and at `until`. It may be called again with a later time."""
        address = address_of(self._running())
        is_main = threading.current_thread() is threading.main_thread()
        self._advance(lambda: _engine.run(address, until, self._waits, is_main))

    def step(self) -> bool:
        """Takes one step. False if nothing is left to happen."""
        try:
            self._advance(lambda: (sdk.tactus_devs_step(self._running()), False))
        except errors.EndOfRun:
            return False
        return True

    def pause(self) -> None:
        """Makes `run` return after the current step."""
        sdk.tactus_devs_pause(self._running())

    def _own(self, port: Port, is_output: bool) -> None:
        if (not isinstance(port, Port) or port._is_output != is_output or port._owner is None
                or not port._owner._model_address or root_of(port._owner) is not self.model):
            raise errors.NameNotFound(f"{port!r} is no {'output' if is_output else 'input'} of "
                                      f"a model in {self.model.full_name}")

    def inject(self, time: float, port: Port, value: Any = None) -> None:
        """Gives an input to the outermost model, or to an inner one."""
        self._own(port, False)
        path = f"{port._owner.full_name}.{port.name}".partition(".")[2]
        data = port._encode(value)
        self._check(sdk.tactus_devs_inject(self._running(), time, c_text(path), data, len(data)))

    def observe(self, port: Port, handler: Callable[[float, Any], object]) -> None:
        """Calls handler(time, value) for each event at an output of the outermost model or of an
        atomic one."""
        self._own(port, True)
        pointer, owner, name = self._running(), port._owner._model_address, port.name
        if isinstance(port._owner, Coupled) and port._owner is not self.model:
            raise errors.InvalidArgument(f"{port!r} only passes events on: observe their source")

        def notify(event: C, context: C) -> None:
            if (address_of(event.model) == owner == port._owner._model_address
                    and text_of(event.port.name) == name):
                value = event.value
                handler(event.time,
                        port._decode(ffi.buffer(value.data, value.size)[:] if value.size else b""))

        observer = callback("tactus_devs_observer", notify,
                            stop=lambda: sdk.tactus_devs_pause(pointer))
        self._tree.kept.append(observer)
        outermost = port._owner is self.model
        kinds = sdk.TACTUS_DEVS_ON_RESULT if outermost else sdk.TACTUS_DEVS_ON_OUTPUT
        self._check(sdk.tactus_devs_observe(pointer, kinds, observer, NULL))

    @property
    def time(self) -> float:
        """That of the last step; once the run is finished, the time that it has reached."""
        return float(sdk.tactus_devs_time(self._pointer)) if self._pointer else self._time

    @property
    def next_time(self) -> float:
        """That of the next step, as far as this process knows."""
        return float(sdk.tactus_devs_next_time(self._pointer))

    @property
    def statistics(self) -> dict[str, Any]:
        """The fields of tactus_devs_statistics, such as "steps" and "trace_hash"."""
        found = Struct("tactus_devs_statistics").pointer
        if self._pointer and not sdk.tactus_devs_get_statistics(self._pointer, found):
            self._statistics = fields_of(found)
        return self._statistics

    def finish(self) -> None:
        """Stops the models, closes the traces, resigns a federate, and ends the verifier's check.
        """
        if self._busy:
            raise errors.CallNotAllowedFromWithinCallback("a step is under way")
        if not self._pointer:
            return
        try:
            self._check(sdk.tactus_devs_finish(self._pointer))
            if isinstance(self.verifier, Verifier):
                self.verifier._check(sdk.tactus_verifier_finish(self.verifier._pointer))
        finally:
            self._abandon()

    def _abandon(self) -> None:
        """Frees the run. Whatever else goes wrong now would only hide the first failure."""
        if not self._pointer or self._busy:
            return
        try:
            self._check(sdk.tactus_devs_finish(self._pointer))
        except Exception:
            pass
        self._time, self._statistics = self.time, self.statistics
        self._tree.read_results()
        pointer, self._pointer = self._pointer, NULL
        sdk.tactus_devs_simulator_free(pointer)
        self._tree.free()


def run(model: Coupled, until: float = NEVER, *, verify: Path | Verifier | None = None,
        join: Federation | None = None, **options: Unpack[Options]) -> Simulator:
    """Starts, runs and finishes a model, and gives the finished simulator."""
    with Simulator(model, verify=verify, join=join, **options) as simulator:
        simulator.run(until)
    return simulator


def merge_traces(inputs: Paths, output: Path) -> None:
    """Merges the traces of a split run into the one that a single process writes."""
    simulator = ffi.gc(sdk.tactus_devs_simulator_new(), sdk.tactus_devs_simulator_free)
    paths = Texts(inputs)
    check(sdk.tactus_devs_merge_traces(simulator, paths.pointer, c_text(output)),
          sdk.tactus_devs_error_message, simulator)
