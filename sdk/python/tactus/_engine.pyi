"""Compiled from sdk/python/engine. The engines' objects are given and taken as addresses."""

from collections.abc import Callable, Iterator
from typing import Any, Generic, Self, TypeVar, overload

from .devs._ports import Input

T = TypeVar("T")

FORMAT: int
"""A tactus_devs_format for pickled values."""
RECORD_SAMPLE: int
"""An on_sample that appends each row to the bytearray that is its context."""


class Port:
    _owner: Any
    _name: str
    _codec: Any
    _encode: Callable[[Any], bytes]
    _decode: Callable[[bytes], Any]
    _index: int
    _position: int
    _form: int
    def _copy(self, owner: object, /) -> Self: ...
    def __get__(self, model: object, kind: type | None = None, /) -> Self: ...


class Emitter(Port, Generic[T]):
    @overload
    def emit(self: "Emitter[None]", /) -> None: ...
    @overload
    def emit(self, value: T, /) -> None: ...
    @overload
    def emit_after(self: "Emitter[None]", delay: float, /) -> None: ...
    @overload
    def emit_after(self, delay: float, value: T, /) -> None: ...


class Inputs:
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[tuple[Input[Any], Any]]: ...
    def __contains__(self, port: Input[Any], /) -> bool: ...
    def __getitem__(self, port: Input[T], /) -> list[T]: ...


def attach(note_failure: Callable[[BaseException, Any, float], bytes],
           save: Callable[[Any], bytes], restore: Callable[[Any, bytes], None],
           format: Callable[[bytes], bytes], not_running: type[Exception], /) -> None: ...


def complete_atomic(atomic: int, functions: tuple[Any, ...], inputs: tuple[int, ...],
                    absolute: bool, has_phase: bool, /) -> int: ...


def complete_part(atomic: int, functions: tuple[Any, ...], inputs: tuple[int, ...], states: int,
                  signal_inputs: int, signal_outputs: int, guards: int, /) -> int: ...


def add(parent: int, name: str, model: object, atomic: int, kind: int, state: int = 0, /) -> int:
    """The new model, or a status negated."""


def run(simulator: int, until: float, waits: bool, is_main_thread: bool, /) -> tuple[int, bool]:
    """The status, and whether SIGINT has paused the run."""


def couple(coupled: int, source: int, output: str, target: int, input: str, /) -> int: ...
def ports_of(model: object, /) -> list[Any]: ...
def run_program(model: int, program: int, argc: int, argv: int, waits: bool, /) -> int: ...
def name_program(name: bytes, /) -> None: ...
def flush() -> None: ...
def context(model: object, /) -> int: ...
def now(model: object, /) -> float: ...
def uniform(model: object, /) -> float: ...
def exponential(model: object, /) -> float: ...
