"""Components that are written in C: the stock models, and a user's own."""

import ctypes
import dataclasses
import os
from typing import Any, TypeAlias

from .. import errors
from .._convert import Path
from .._sdk import NULL, Struct, c_text, check, ffi, fields_of, sdk
from ._model import Model, add_by, pointer_to, refusal
from ._ports import Input, Output, PortList
from ._tree import Tree
from ._values import Job


@dataclasses.dataclass(frozen=True)
class Exponential:
    """A random length of time."""

    mean: float


@dataclasses.dataclass(frozen=True)
class Uniform:
    """A random length of time, within `spread` of the mean."""

    mean: float
    spread: float


@dataclasses.dataclass(frozen=True)
class Triangular:
    """A random length of time, within `spread` of the mean and most often near it."""

    mean: float
    spread: float


@dataclasses.dataclass(frozen=True)
class Lognormal:
    """A random length of time, with the mean and the standard deviation of that time itself."""

    mean: float
    deviation: float


@dataclasses.dataclass(frozen=True)
class Gamma:
    """A random length of time, with the mean and the standard deviation of that time itself."""

    mean: float
    deviation: float


@dataclasses.dataclass(frozen=True)
class Weibull:
    """A random length of time. With a shape of 1 it is exponential."""

    mean: float
    shape: float


Duration: TypeAlias = float | Exponential | Uniform | Triangular | Lognormal | Gamma | Weibull


def _c_duration(duration: Duration) -> tuple[int, float, float]:
    if isinstance(duration, Exponential):
        return sdk.TACTUS_DEVS_EXPONENTIAL, duration.mean, 0
    if isinstance(duration, Uniform):
        return sdk.TACTUS_DEVS_UNIFORM, duration.mean, duration.spread
    if isinstance(duration, Triangular):
        return sdk.TACTUS_DEVS_TRIANGULAR, duration.mean, duration.spread
    if isinstance(duration, Lognormal):
        return sdk.TACTUS_DEVS_LOGNORMAL, duration.mean, duration.deviation
    if isinstance(duration, Gamma):
        return sdk.TACTUS_DEVS_GAMMA, duration.mean, duration.deviation
    if isinstance(duration, Weibull):
        return sdk.TACTUS_DEVS_WEIBULL, duration.mean, duration.shape
    return sdk.TACTUS_DEVS_CONSTANT, duration, 0


def _positive(name: str, value: Any) -> Any:
    """To the engine zero means the default, which is None here."""
    if value is not None and not value > 0:
        raise errors.InvalidArgument(f"{name} is more than zero, or None, and not {value!r}")
    return value


@dataclasses.dataclass(frozen=True)
class JobSummary:
    """What a stock model has counted. The last three are a transducer's."""

    arrived: int
    solved: int
    dropped: int
    mean_time_in_system: float
    longest_time_in_system: float
    throughput: float


class _JobModel(Model):
    _options: Struct
    _function: str
    _tree: Tree | None = None
    _summary: JobSummary | None = None

    @property
    def summary(self) -> JobSummary | None:
        """Its counts, during or after the run; None if it does not run in this process."""
        if self._tree is not None and self._tree.simulator and self._model_address:
            found = Struct("tactus_devs_job_summary").pointer
            status = sdk.tactus_devs_get_job_summary(self._tree.simulator,
                                                     pointer_to(self._model_address), found)
            if status != errors.NameNotFound.status:
                check(status, sdk.tactus_devs_error_message, self._tree.simulator)
                self._summary = JobSummary(**fields_of(found))
        return self._summary

    def _add_to(self, parent: int, name: str, tree: Tree) -> int:
        self._tree = tree
        tree.at_end.append(lambda: self.summary)
        return add_by(getattr(sdk, self._function), parent, c_text(name), self._options.pointer)


class Generator(_JobModel):
    """Emits jobs, each after `interval`, until `count` or any event on `stop`."""

    stop = Input()
    out = Output(Job)
    _function = "tactus_devs_add_generator"

    def __init__(self, interval: Duration, count: int | None = None) -> None:
        self._options = Struct("tactus_devs_generator_options", interval=_c_duration(interval),
                               count=_positive("count", count))


class Buffer(_JobModel):
    """Queues jobs, and emits the oldest whenever a server is free. `done` frees one."""

    in_ = Input(Job)
    done = Input()
    out = Output(Job)
    _function = "tactus_devs_add_buffer"

    def __init__(self, capacity: int | None = None, servers: int = 1) -> None:
        self._options = Struct("tactus_devs_buffer_options", servers=_positive("servers", servers),
                               capacity=_positive("capacity", capacity))


class Processor(_JobModel):
    """Holds a job for its service time, and drops those that come meanwhile."""

    in_ = Input(Job)
    out = Output(Job)
    _function = "tactus_devs_add_processor"

    def __init__(self, service: Duration) -> None:
        self._options = Struct("tactus_devs_processor_options", service=_c_duration(service))


class Transducer(_JobModel):
    """Counts and times jobs from `warm_up`. At `observation_time` it emits `stop`, and ceases."""

    arrived = Input(Job)
    solved = Input(Job)
    stop = Output()
    _function = "tactus_devs_add_transducer"

    def __init__(self, observation_time: float | None = None, warm_up: float = 0) -> None:
        self._options = Struct("tactus_devs_transducer_options", warm_up=warm_up,
                               observation_time=_positive("observation_time", observation_time))


class CsvSource(Model):
    """Plays a CSV file with the column "time". Each keyword picks a column and gives its type, and
    with none every column is an output of floats. Couple them by name."""

    def __init__(self, file: Path, /, **columns: type | None) -> None:
        self._file = file
        self._columns = PortList([_named(Output, *column) for column in columns.items()], True)

    def _add_to(self, parent: int, name: str, tree: Tree) -> int:
        return add_by(sdk.tactus_devs_add_csv_source, parent, c_text(name), c_text(self._file),
                      self._columns.pointer if self._columns.ports else NULL)


class CsvSink(Model):
    """Writes such a file, with an input and a column for each keyword."""

    def __init__(self, file: Path, /, **columns: type | None) -> None:
        self._file = file
        self._columns = PortList([_named(Input, *column) for column in columns.items()], False)

    def _add_to(self, parent: int, name: str, tree: Tree) -> int:
        return add_by(sdk.tactus_devs_add_csv_sink, parent, c_text(name), c_text(self._file),
                      self._columns.pointer)


def _named(side: Any, name: str, kind: type | None) -> Any:
    return side(kind, name=name)


class CModel(Model):
    """A component from a shared library, whose `function` adds one of any kind:

        tactus_status function(tactus_devs_model *parent, const char *name, const double *numbers)

    Couple its ports by name, or declare them in a subclass."""

    def __init__(self, library: Path, function: str, *numbers: float) -> None:
        found = getattr(ctypes.CDLL(os.fspath(library)), function)
        self._function = ffi.cast("tactus_status (*)(tactus_devs_model *, char *, double *)",
                                  ctypes.cast(found, ctypes.c_void_p).value)
        self._numbers = ffi.new("double[]", numbers)

    def _add_to(self, parent: int, name: str, tree: Tree) -> int:
        if status := self._function(pointer_to(parent), c_text(name), self._numbers):
            raise refusal(parent, status)
        added = sdk.tactus_devs_model_find(pointer_to(parent), c_text(name))
        if not added:
            raise errors.InvalidModel(f"{self.full_name}: the C function has not added it")
        return int(ffi.cast("uintptr_t", added))
