"""One run of one FMU."""

import functools
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, Self, TypedDict, Unpack

from .. import errors
from .._columns import Column, Columns
from .._convert import C, Path
from .._sdk import Struct, Texts, c_text, callback, check, choice, ffi, sdk, text_of
from ._description import Variable, description_of, text_for, variable_of


class Options(TypedDict, total=False):
    """The fields of tactus_fmu_options. What is left out comes from the default experiment."""

    kind: Literal["any", "co-simulation", "model-exchange"]
    start_time: float
    stop_time: float
    step: float
    tolerance: float
    solver: Literal["rk4", "cvode"]
    solver_step: float
    variables: Iterable[str]
    event_rows: bool
    log_all: bool
    event_mode: bool


class Fmu:
    """An archive, and one run of it: `run` it, or `start`, `advance_to` and `finish` it.
    `fmu[name]` reads a variable. Assigning sets a start value, or later an input or a tunable
    parameter. Loading runs none of the FMU's code, and starting does."""

    def __init__(self, path: Path) -> None:
        self._pointer = ffi.gc(sdk.tactus_fmu_new(), sdk.tactus_fmu_free)
        self._check(sdk.tactus_fmu_load_file(self._pointer, c_text(path)))
        self.description = description_of(sdk.tactus_fmu_describe(self._pointer))
        self._columns = Columns()
        self._options: Struct | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if self._options and error is None:
            self.finish()
        elif self._options:
            sdk.tactus_fmu_finish(self._pointer)

    def _check(self, status: int) -> None:
        check(status, sdk.tactus_fmu_error_message, self._pointer)

    @functools.cached_property
    def variables(self) -> Mapping[str, Variable]:
        """By name, in the FMU's order."""
        found = (variable_of(sdk.tactus_fmu_variable_at(self._pointer, position))
                 for position in range(sdk.tactus_fmu_describe(self._pointer).variable_count))
        return {variable.name: variable for variable in found}

    def __getitem__(self, name: str) -> Any:
        variable, read = _reader(self._pointer, name)
        return read() if variable.is_array else read()[0]

    def __setitem__(self, name: str, value: Any) -> None:
        self._check(sdk.tactus_fmu_assign(self._pointer, c_text(f"{name}={text_for(value)}")))

    def read_inputs(self, path: Path) -> None:
        """Before the start, reads inputs over time from a CSV file with the column "time"."""
        self._check(sdk.tactus_fmu_read_inputs(self._pointer, c_text(path)))

    def run(self, **options: Unpack[Options]) -> Columns:
        """Starts, advances in steps to the stop time, and finishes."""
        self._check(sdk.tactus_fmu_run(self._pointer, self._prepare(options)))
        return self._columns

    def start(self, **options: Unpack[Options]) -> None:
        """Initializes the FMU, and records the first row."""
        self._check(sdk.tactus_fmu_start(self._pointer, self._prepare(options)))

    def advance_to(self, time: float) -> None:
        """Takes one step, and records a row."""
        self._check(sdk.tactus_fmu_advance_to(self._pointer, time))

    def finish(self) -> None:
        """Terminates and unloads the FMU."""
        self._check(sdk.tactus_fmu_finish(self._pointer))

    @property
    def time(self) -> float:
        """The time that the FMU has reached."""
        return float(sdk.tactus_fmu_time(self._pointer))

    @property
    def has_ended(self) -> bool:
        """Whether the FMU has ended the run."""
        return bool(sdk.tactus_fmu_has_ended(self._pointer))

    @property
    def columns(self) -> Columns:
        """The rows so far: "time" and the `variables`, by default the outputs. An array has a
        column for each element, from "x[1]" on. It is a copy, so that the run can go on."""
        return Columns({name: Column(column.typecode, column) if isinstance(column, Column)
                        else list(column) for name, column in self._columns.items()})

    def _prepare(self, given: Options) -> C:
        fields: dict[str, Any] = dict(given)
        if unknown := fields.keys() - Options.__annotations__.keys():
            raise TypeError(f"there is no option {min(unknown)!r}; "
                            f"there are {', '.join(Options.__annotations__)}")
        if self._options and self.time == self.time:
            raise errors.InvalidArgument("an Fmu makes one run, and this one has been started")
        fields["kind"] = choice("kind", fields.get("kind", "any"),
                                "any", "co-simulation", "model-exchange")
        if "solver" in fields:
            fields["solver"] = ffi.new("tactus_hybrid_solver *",
                                       choice("solver", fields["solver"], "rk4", "cvode"))
        for name in fields.keys() & {"start_time", "stop_time"}:
            fields[name] = ffi.new("double *", fields[name])
        if "event_mode" in fields:
            fields["event_mode"] = ffi.new("bool *", bool(fields["event_mode"]))
        names = fields.pop("variables", None)
        if names is None:
            names = [each.name for each in self.variables.values()
                     if each.causality == "output" and each.type != "Clock"]
        else:
            names = [names] if isinstance(names, str) else list(names)
            fields["variables"] = Texts(names)
        self._columns = Columns()
        record = _recorder(ffi.cast("tactus_fmu *", self._pointer), names, self._columns)
        self._options = Struct("tactus_fmu_options", **fields,
                               on_row=callback("tactus_fmu_observer", record))
        return self._options.pointer


def _reader(fmu: C, name: str) -> tuple[Variable, Callable[[], list[Any]]]:
    """The variable, and a function that gives its elements."""
    text = c_text(name)
    if not (found := sdk.tactus_fmu_find_variable(fmu, text)):
        raise errors.NameNotFound(text_of(sdk.tactus_fmu_error_message(fmu)))
    variable = variable_of(found)
    numbers, answer = ffi.new("double[]", variable.count), ffi.new("char **")
    convert = {"Float32": float, "Float64": float, "Boolean": bool}.get(variable.type, int)

    def read_numbers() -> list[Any]:
        if status := sdk.tactus_fmu_get(fmu, text, numbers, variable.count):
            check(status, sdk.tactus_fmu_error_message, fmu)
        return list(map(convert, numbers))

    def read_text() -> list[Any]:
        if status := sdk.tactus_fmu_get_text(fmu, text, answer):
            check(status, sdk.tactus_fmu_error_message, fmu)
        whole = text_of(answer[0])
        words = whole.split(" ") if variable.is_array else [whole]
        if len(words) != variable.count:
            raise errors.CouldNotDecode(f"the elements of {name} cannot be told apart: {whole!r}")
        parse: Any = {"String": str, "Binary": bytes.fromhex}.get(variable.type, int)
        return list(map(parse, words))

    # A double would round the widest integers.
    exact = variable.type in ("String", "Binary", "Int64", "UInt64")
    return variable, read_text if exact else read_numbers


def _recorder(fmu: C, names: list[str], columns: Columns) -> Callable[[C, C], None]:
    times = columns["time"] = Column("d")
    sources = []
    for name in dict.fromkeys(names):
        variable, read = _reader(fmu, name)
        if name == "time" and variable.causality == "independent":
            continue
        code = {"Float32": "d", "Float64": "d", "UInt64": "Q"}.get(variable.type, "q")
        own: list[Any] = [[] if variable.type in ("String", "Binary") else Column(code)
                          for _ in range(variable.count)]
        for number, column in enumerate(own, 1):
            heading = f"{name}[{number}]" if variable.is_array else name
            if columns.setdefault(heading, column) is not column:
                raise errors.IllegalName(f'two columns would be named "{heading}"')
        sources.append((read, own))

    def record(pointer: C, context: C) -> None:
        row = [pair for read, own in sources for pair in zip(own, read())]
        times.append(sdk.tactus_fmu_time(fmu))
        for column, value in row:
            column.append(value)

    return record


def run(path: Path, start_values: Mapping[str, Any] | None = None, *, inputs: Path | None = None,
        **options: Unpack[Options]) -> Columns:
    """Runs an FMU, and gives its columns. `inputs` is as for Fmu.read_inputs."""
    fmu = Fmu(path)
    for name, value in (start_values or {}).items():
        fmu[name] = value
    if inputs is not None:
        fmu.read_inputs(inputs)
    return fmu.run(**options)
