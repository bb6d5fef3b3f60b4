"""libtactus-sdk, as the modelling packages call it, and the exceptions that cross it."""

import functools
import os
import threading
import traceback
from collections.abc import Callable
from typing import Any

from . import _engine, errors  # noqa: F401 (the extension loads the library)
from ._convert import C
from ._error import error_for
from ._sdk_declarations import ffi as ffi

sdk = ffi.dlopen("libtactus-sdk.so.0", ffi.RTLD_NOLOAD | ffi.RTLD_NOW)
NULL = ffi.NULL


def address_of(pointer: C) -> int:
    return int(ffi.cast("uintptr_t", pointer))


def c_text(text: str | os.PathLike[str]) -> C:
    encoded = os.fsencode(text)
    if 0 in encoded:
        raise errors.InvalidArgument(f"{text!r} has a zero character in it")
    return ffi.new("char[]", encoded)


def text_of(pointer: C) -> str:
    return os.fsdecode(ffi.string(pointer)) if pointer else ""


class Texts:
    """A list of texts that ends with null."""

    def __init__(self, texts: Any) -> None:
        lone = isinstance(texts, (str, os.PathLike))
        self._kept = [c_text(text) for text in ([texts] if lone else texts)]
        self.pointer = ffi.new("char *[]", [*self._kept, NULL])


class Struct:
    """A struct that carries its size, and keeps what it points to alive. None leaves a field at
    its default."""

    def __init__(self, struct: str, /, **fields: Any) -> None:
        self.pointer = ffi.new(f"{struct} *", {"size": ffi.sizeof(struct)})
        self._kept: list[object] = []
        for name, value in fields.items():
            if value is None:
                continue
            if isinstance(value, (str, os.PathLike)):
                value = c_text(value)
            self._kept.append(value)
            setattr(self.pointer, name, getattr(value, "pointer", value))


def choice(what: str, given: str, *names: str) -> int:
    """The position of a name, in any letter case."""
    if str(given).lower() not in names:
        raise errors.InvalidArgument(f"{what} is {' or '.join(map(repr, names))}, not {given!r}")
    return names.index(given.lower())


class _Raised(threading.local):
    """The first exception that this thread's models or observers have raised inside an engine."""

    first: tuple[BaseException, str | None, float] | None = None
    prints = False


raised = _Raised()


def _one_line(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".partition("\n")[0].removesuffix(": ")


def note_failure(error: BaseException, model: Any = None, time: float = 0) -> bytes:
    """Keeps the exception until the engine returns, and gives the cause for its message."""
    if raised.first is None:
        raised.first = error, None if model is None else model.full_name, time
        if raised.prints and isinstance(error, Exception):
            traceback.print_exception(error)
    return _one_line(error).encode(errors="backslashreplace")


def check(status: int, message_of: Callable[[C], C], owner: C) -> None:
    """Raises what Python code has raised inside the call, or else what the status stands for."""
    first, raised.first = raised.first, None
    if first is None:
        if status:
            raise error_for(status, text_of(message_of(owner)))
        return
    error, component, time = first
    if component is None or not isinstance(error, Exception):
        raise error
    cause = _one_line(error)
    failure = errors.ModelFailed(f"{component} at time {time!r}".removesuffix(".0") + f": {cause}")
    vars(failure).update(component=component, time=time)
    raise failure from error


def callback(signature: str, function: Callable[..., Any], failed: Any = None,
             stop: Callable[[], object] = lambda: None) -> C:
    """A C function. An exception in it calls `stop`, gives `failed`, and waits for `check`."""

    @functools.wraps(function)
    def guarded(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except BaseException as error:
            note_failure(error)
            stop()
            return failed

    return ffi.callback(signature, guarded)


def fields_of(struct: C) -> dict[str, Any]:
    """All but the size."""
    return {name: getattr(struct, name) for name in dir(struct) if name != "size"}
