"""Text, bytes, times and option structs, between Python and C."""

import math
import numbers
import os
import sys
from collections.abc import Iterable
from enum import IntEnum
from typing import Any, TypeAlias

from . import errors
from ._native import ffi, lib

C: TypeAlias = Any
"""An object of cffi's."""

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Names: TypeAlias = str | Iterable[str]
Buffer: TypeAlias = bytes | bytearray | memoryview

NULL = ffi.NULL
_FLOAT64 = lib.TACTUS_TIME_FLOAT64
_NO_TIME = lib.tactus_no_time()
_FINAL_INT64 = 2**63 - 1
_FINAL_FLOAT64 = sys.float_info.max


def c_text(text: Path | None) -> C:
    if text is None:
        return NULL
    encoded = str.encode(os.fspath(text), "utf-8", "surrogateescape")
    if 0 in encoded:
        raise errors.InvalidArgument(f"{text!r} has a zero character in it")
    return ffi.new("char[]", encoded)


def text_of(pointer: C) -> str:
    return str(ffi.string(pointer), "utf-8", "surrogateescape")


def optional_text_of(pointer: C) -> str | None:
    return text_of(pointer) if pointer else None


def c_texts(texts: Paths) -> list[C]:
    """One text stands for a list of one."""
    return [c_text(text) for text in ([texts] if isinstance(texts, (str, os.PathLike)) else texts)]


def c_bytes(data: Buffer) -> C:
    """Initialises a tactus_bytes, which lasts as long as the result."""
    buffer = ffi.from_buffer(data)
    return buffer, len(buffer)


def bytes_of(value: C) -> bytes:
    size = value.size
    data: bytes = ffi.buffer(value.data, size)[:] if size else b""
    return data


def c_time(time: float | None) -> C:
    if type(time) is float:
        return lib.tactus_float64(time)
    if time is None:
        return _NO_TIME
    if not isinstance(time, (int, numbers.Real)):
        raise TypeError(f"a time is a number, not {time!r}")
    if not isinstance(time, (int, numbers.Integral)):
        return lib.tactus_float64(float(time))
    if abs(time) > _FINAL_INT64:
        raise errors.InvalidLogicalTime(f"the time {time} does not fit in 64 bits")
    return lib.tactus_int64(int(time))


def time_of(time: C) -> Any:
    """A float or an int, infinity for the final time, or None for no time."""
    kind = time.type
    if kind == _FLOAT64:
        value = time.f64
        return value if value < _FINAL_FLOAT64 else math.inf
    if not kind:
        return None
    return time.i64 if time.i64 < _FINAL_INT64 else math.inf


def _plain(name: str) -> str:
    return "".join(letter for letter in name.lower() if letter not in "_- ")


_SYNONYMS = {"auto": "automatic", "shm": "sharedmemory", "zmq": "zeromq",
             "hlareliable": "reliable", "hlabesteffort": "besteffort"}
"""As TACTUS_LINK and object models spell them."""


def c_enum(kind: type[IntEnum], value: int | str | None) -> int | None:
    """A member, its number, or its name in any letter case. None leaves an option at its default.
    The library judges a number."""
    if value is None:
        return None
    if isinstance(value, numbers.Integral) and 0 <= int(value) < 2**31:
        return int(value)
    if isinstance(value, str):
        wanted = _plain(value)
        for member in kind:
            if _plain(member.name) == _SYNONYMS.get(wanted, wanted):
                return member
    names = ", ".join(repr(member.name.lower()) for member in kind)
    complaint = errors.InvalidArgument if isinstance(value, (str, int)) else TypeError
    raise complaint(f"{value!r} is no tactus.{kind.__name__}: give a member, or one of {names}")


def c_required_enum(kind: type[IntEnum], value: int | str) -> int:
    if (number := c_enum(kind, value)) is None:
        raise TypeError(f"a tactus.{kind.__name__} is needed, not None")
    return number


def seconds(timeout: float | None) -> float:
    return math.inf if timeout is None else timeout


def option_seconds(timeout: float | None) -> float | None:
    """In an option zero means the default, so a timeout of zero becomes the least there is."""
    return 1e-9 if timeout == 0 else timeout


class Options:
    """A struct that carries its size, and keeps what it points to alive. None leaves a field at
    its default."""

    def __init__(self, struct: str, **fields: object) -> None:
        self.pointer = ffi.new(f"{struct} *", {"size": ffi.sizeof(struct)})
        self._kept: list[object] = [fields]
        for name, value in fields.items():
            if value is None:
                continue
            if isinstance(value, (str, os.PathLike)):
                value = c_text(value)
            elif isinstance(value, list):
                value = ffi.new("char *[]", [*value, NULL]) if value else NULL
            self._kept.append(value)
            setattr(self.pointer, name, value)
