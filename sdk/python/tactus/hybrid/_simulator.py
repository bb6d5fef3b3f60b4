"""Runs a hybrid model, and records its signals."""

import itertools
import math
import sys
from collections.abc import Iterable
from typing import Any, Literal, Self, TypedDict, Unpack

from .. import _engine, errors
from .._columns import Column, Columns
from .._convert import C, Path
from .._sdk import NULL, Struct, Texts, c_text, check, choice, ffi, fields_of, sdk, text_of
from ..devs import Coupled, Port, Verifier, _simulator as devs
from ..devs._tree import Tree

_PIECES = 100
"""A run is taken in pieces, between which Python sees to its signals. That changes no result."""


class Options(TypedDict, total=False):
    """The fields of tactus_hybrid_options. `devs` is for the DEVS part."""

    solver: Literal["rk4", "cvode"]
    step: float
    relative_tolerance: float
    absolute_tolerance: float
    zeno_interval: float
    signals: Iterable[str | Port]
    sample_period: float
    csv_file: Path
    plot_file: Path
    publish_period: float
    devs: devs.Options


def _signal_name(signal: str | Port) -> str:
    if isinstance(signal, str):
        return signal
    return f"{signal._owner.full_name}.{signal.name}".partition(".")[2]


def c_options(given: Options, **more: Any) -> Struct:
    fields: dict[str, Any] = dict(given)
    if unknown := fields.keys() - Options.__annotations__.keys():
        raise TypeError(f"there is no option {min(unknown)!r}; "
                        f"there are {', '.join(Options.__annotations__)}")
    if "signals" in fields:
        signals = fields["signals"]
        fields["signals"] = Texts(
            map(_signal_name, [signals] if isinstance(signals, (str, Port)) else signals))
    return Struct("tactus_hybrid_options",
                  solver=choice("solver", fields.pop("solver", "rk4"), "rk4", "cvode"),
                  devs=devs.c_options(fields.pop("devs", {})), **fields, **more)


class Results:
    """What a run has given so far."""

    def __init__(self, model: Coupled) -> None:
        self.model = model
        self._pointer: C = NULL
        self._rows = bytearray()
        self._names: list[str] = []
        self._time, self._statistics = 0.0, dict[str, int]()

    def _recording(self) -> dict[str, C]:
        """The options with which the engine appends to the rows."""
        return {"on_sample": ffi.cast("void (*)(double, double *, size_t, void *)",
                                      _engine.RECORD_SAMPLE),
                "context": ffi.cast("void *", id(self._rows))}

    def _attach(self, simulator: C) -> None:
        self._pointer = simulator
        names = (sdk.tactus_hybrid_signal_name(simulator, at) for at in itertools.count())
        self._names = ["time", *map(text_of, itertools.takewhile(bool, names))]

    def _detach(self) -> None:
        self._time, self._statistics = self.time, self.statistics
        self._pointer = NULL

    def _check(self, status: int) -> None:
        check(status, sdk.tactus_hybrid_error_message, self._pointer)

    def _running(self) -> C:
        if not self._pointer:
            raise errors.InvalidArgument("the run has finished: read its columns")
        return self._pointer

    @property
    def columns(self) -> Columns:
        """"time" and the recorded signals, with a row before and after each event. They are empty
        in a federate that has only the DEVS part."""
        if self._names.count("time") > 1:
            raise errors.IllegalName('a signal is named "time", as the first column is')
        with memoryview(self._rows) as rows, rows.cast("d") as numbers:
            return Columns({name: Column("d", numbers[at::len(self._names)].tobytes())
                            for at, name in enumerate(self._names)})

    @property
    def time(self) -> float:
        """The time that the run has reached."""
        return float(sdk.tactus_hybrid_time(self._pointer)) if self._pointer else self._time

    @property
    def statistics(self) -> dict[str, int]:
        """The fields of tactus_hybrid_statistics, such as "steps" and "events"."""
        found = Struct("tactus_hybrid_statistics").pointer
        if self._pointer and not sdk.tactus_hybrid_get_statistics(self._pointer, found):
            self._statistics = fields_of(found)
        return self._statistics

    def signal(self, port: str | Port) -> float:
        """The value that any signal port, such as "tank.level", has now."""
        value = ffi.new("double *")
        name = c_text(_signal_name(port))
        self._check(sdk.tactus_hybrid_get_signal(self._running(), name, value))
        return float(value[0])


class Simulator(Results):
    """One run of a hybrid model, as devs.Simulator is of a DEVS one. With a `role` it is a federate
    of the executive at `address`, and runs that half of the model."""

    def __init__(self, model: Coupled, *, verify: Path | Verifier | None = None,
                 role: Literal["alone", "continuous", "discrete", "whole"] = "alone",
                 address: str | None = None, federation: str | None = None,
                 **options: Unpack[Options]) -> None:
        super().__init__(model)
        self._busy = False
        number = 1 + choice("role", role, "continuous", "discrete", "whole", "alone")
        if number == sdk.TACTUS_HYBRID_ALONE and (address or federation):
            raise errors.InvalidArgument("a simulator needs a role to join a federation")
        self._settings = c_options(
            options, role=number, **self._recording(),
            setup=Struct("tactus_setup", address=address, federation=federation))
        self.verifier = Verifier(verify) if verify and not isinstance(verify, Verifier) else verify
        self._tree = Tree(model)
        self._pointer = sdk.tactus_hybrid_simulator_new()
        self._tree.simulator = sdk.tactus_hybrid_devs(self._pointer)
        try:
            if isinstance(self.verifier, Verifier):
                self.verifier._check(sdk.tactus_verifier_attach(self.verifier._pointer,
                                                                self._tree.simulator))
            self._check(sdk.tactus_hybrid_start(self._pointer, self._tree.pointer,
                                                self._settings.pointer))
        except BaseException:
            self._abandon()
            raise
        self._attach(self._pointer)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if error is None:
            self.finish()
        else:
            self._abandon()

    def __del__(self) -> None:
        if not sys.is_finalizing() and hasattr(self, "_tree"):
            self._abandon()

    def run(self, until: float) -> None:
        """Runs up to and at `until`. It may be called again with a later time."""
        pointer, start = self._running(), self.time
        pieces = range(1, _PIECES if start < until < math.inf else 0)
        outer, self._busy = self._busy, True
        try:
            for end in *(start + (until - start) * piece / _PIECES for piece in pieces), until:
                self._check(sdk.tactus_hybrid_run(pointer, end))
        finally:
            self._busy = outer

    def finish(self) -> None:
        """Stops the models, closes the files, draws the plot and resigns a federate."""
        if self._busy:
            raise errors.CallNotAllowedFromWithinCallback("a step is under way")
        if not self._pointer:
            return
        try:
            self._check(sdk.tactus_hybrid_finish(self._pointer))
            if isinstance(self.verifier, Verifier):
                self.verifier._check(sdk.tactus_verifier_finish(self.verifier._pointer))
        finally:
            self._abandon()

    def _abandon(self) -> None:
        """Frees the run. Whatever else goes wrong now would only hide the first failure."""
        if not (pointer := self._pointer) or self._busy:
            return
        try:
            self._check(sdk.tactus_hybrid_finish(pointer))
        except Exception:
            pass
        self._detach()
        self._tree.read_results()
        sdk.tactus_hybrid_simulator_free(pointer)
        self._tree.free()


def run(model: Coupled, until: float, *, verify: Path | Verifier | None = None,
        **options: Unpack[Options]) -> Columns:
    """Starts, runs and finishes a model, and gives its recorded signals."""
    with Simulator(model, verify=verify, **options) as simulator:
        simulator.run(until)
    return simulator.columns
