"""How the values of a port's type become an event's bytes."""

import dataclasses
import functools
import numbers
import operator
import pickle
import struct
import types
import typing
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

ANY_SIZE = 2 ** (8 * struct.calcsize("N")) - 1
BY_CODEC, NO_VALUE, AS_DOUBLE, AS_INT64 = range(4)
"""The forms that ports.c converts by itself."""

_C_NUMBERS = {
    "double": "d", "float": "f", "bool": "?", "short": "h", "int": "i", "long": "l",
    "long long": "q", "unsigned char": "B", "unsigned short": "H", "unsigned": "I",
    "unsigned int": "I", "unsigned long": "L", "unsigned long long": "Q", "size_t": "N",
    "int8_t": "b", "int16_t": "h", "int32_t": "i", "int64_t": "q", "uint8_t": "B",
    "uint16_t": "H", "uint32_t": "I", "uint64_t": "Q", "tactus_devs_data_id": "Q"}


class Job(NamedTuple):
    """What the stock models pass around."""

    id: Annotated[int, "uint64_t"]
    created: float


_USUAL_C_TYPES: dict[Any, str] = {float: "double", int: "int64_t", bool: "bool",
                                  Job: "tactus_devs_job"}


class Codec(NamedTuple):
    c_type: str
    size: int
    encode: Callable[[Any], bytes]
    decode: Callable[[bytes], Any]
    form: int = BY_CODEC


def _refuse(kind: Any, value: Any) -> TypeError:
    return TypeError(f"the port carries {getattr(kind, '__name__', kind)}, not {value!r}")


def _encode_nothing(value: Any) -> bytes:
    if value is not None:
        raise TypeError(f"the port has no type, so it cannot carry {value!r}: "
                        f"declare it with one, such as Output({type(value).__name__})")
    return b""


def _classes_of(kind: Any) -> tuple[type, ...]:
    """What isinstance can check of an annotation."""
    origin = typing.get_origin(kind)
    if origin in (typing.Union, types.UnionType):
        return tuple(each for member in typing.get_args(kind) for each in _classes_of(member))
    if kind is Any or (origin and not isinstance(origin, type)):
        return (object,)
    if not isinstance(origin or kind, type):
        raise TypeError(f"a port takes a type, not {kind!r}; its name is given as name=")
    return (dict,) if typing.is_typeddict(kind) else (origin or kind,)


def _checked(kind: Any, encode: Callable[[Any], bytes]) -> Callable[[Any], bytes]:
    classes = _classes_of(kind)
    classes += (numbers.Real,) if float in classes else ()

    def checked(value: Any) -> bytes:
        if not isinstance(value, classes):
            raise _refuse(kind, value)
        return encode(value)

    return checked


def _number_code(kind: Any, c_type: str | None = None) -> str:
    if typing.get_origin(kind) is Annotated:
        kind, c_type = typing.get_args(kind)[:2]
    code = _C_NUMBERS.get(c_type or _USUAL_C_TYPES.get(kind) or "", "")
    if not code or kind is not {"d": float, "f": float, "?": bool}.get(code, int):
        raise TypeError(f"{kind!r} is no number of C's{f' type {c_type!r}' if c_type else ''}")
    return code


def _number(kind: type, c_type: str) -> Codec:
    layout = struct.Struct(_number_code(kind, c_type))

    def encode(value: Any) -> bytes:
        try:
            if kind is bool and value not in (False, True):
                raise _refuse(kind, value)
            return layout.pack(value)
        except struct.error:
            raise _refuse(c_type, value) from None

    form = {"d": AS_DOUBLE, "q": AS_INT64}.get(layout.format, BY_CODEC)
    return Codec(c_type, layout.size, encode, lambda data: layout.unpack(data)[0], form)


def _record(kind: Any, c_type: str) -> Codec:
    if dataclasses.is_dataclass(kind):
        names = [field.name for field in dataclasses.fields(kind)]
    elif not (names := list(getattr(kind, "_fields", ()))):
        raise TypeError(f"a C struct needs a dataclass or a NamedTuple, not {kind!r}")
    hints = typing.get_type_hints(kind, include_extras=True)
    codes = [_number_code(hints[name]) for name in names]
    layout = struct.Struct("".join(codes) + "0" + max(codes, key=struct.calcsize))
    getters = [operator.attrgetter(name) for name in names]
    make: Any = kind

    def decode(data: bytes) -> Any:
        return make(**dict(zip(names, layout.unpack(data))))

    if issubclass(make, tuple):
        return Codec(c_type, layout.size, _checked(kind, lambda value: layout.pack(*value)),
                     lambda data: tuple.__new__(make, layout.unpack(data)))
    return Codec(c_type, layout.size,
                 _checked(kind, lambda value: layout.pack(*[get(value) for get in getters])),
                 decode)


@functools.cache
def codec_for(kind: Any, c_type: str | None) -> Codec:
    c_type = c_type or _USUAL_C_TYPES.get(kind)
    if c_type:
        return _number(kind, c_type) if kind in (float, int, bool) else _record(kind, c_type)
    if kind is None:
        return Codec("event", 0, _encode_nothing, lambda data: None, NO_VALUE)
    if kind is str:
        return Codec("text", ANY_SIZE, _checked(str, str.encode), bytes.decode)
    if kind is bytes:
        return Codec("bytes", ANY_SIZE, _checked(bytes | bytearray | memoryview, bytes), bytes)
    return Codec("python", ANY_SIZE, _checked(kind, pickle.dumps), pickle.loads)


def show(data: bytes) -> bytes:
    """A pickled value as traces show it: with no address, which would differ from run to run."""
    value = pickle.loads(data)
    kind: Any = type(value)
    if kind.__repr__ is object.__repr__:
        fields = ", ".join(f"{name}={each!r}"
                           for name, each in getattr(value, "__dict__", {}).items())
        return f"{kind.__name__}({fields})".encode(errors="backslashreplace")
    return repr(value).encode(errors="backslashreplace")
