"""Python objects as values of a FOM's data types."""

import dataclasses
import enum
import json
import math
import numbers
import operator
import struct
import threading
from collections.abc import Callable, Iterable, Mapping, Set
from typing import Any

from . import errors
from ._convert import C, NULL, bytes_of, text_of
from ._error import error_for
from ._native import ffi, lib

_FORMATS = {"integer": "bhiq", "unsigned": "BHIQ", "float": "  fd"}
_BUFFERS = (bytes, bytearray, memoryview)
_COUNT = struct.Struct(">I")
_FLOAT32 = struct.Struct("f")
_UNKNOWN_ALTERNATIVE = {"kind": "bytes"}


class Raw(bytes):
    """Bytes that are already encoded, and are sent as they are whatever the member's type."""


class _Characters:
    """Octets that spell text, as an RPR marking's do. They equal that text too."""

    @property
    def text(self) -> str:
        """Up to the first zero, with U+FFFD for an octet that is not ASCII."""
        octets = bytes(octet & 0xff for octet in self)  # type: ignore[attr-defined]
        return octets.partition(b"\0")[0].decode("ascii", "replace")

    def __eq__(self, other: object) -> bool:
        return self.text == other if isinstance(other, str) else super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other


class CharacterList(_Characters, list[int]):
    """A fixed array of one-byte integers whose type's name speaks of text."""


class CharacterBytes(_Characters, bytes):
    """The same for an array of HLAoctet."""

    __hash__ = bytes.__hash__


class DataType:
    """One data type of a FOM. Get it from Fom.data_type. Threads may share it."""

    def __init__(self, value: C) -> None:
        self._value = ffi.gc(value, lib.tactus_value_free)
        self._lock = threading.RLock()
        schema = ffi.new("char **")
        self._check(lib.tactus_value_get_schema(value, schema))
        self.schema: dict[str, Any] = json.loads(text_of(schema[0]))
        """The type and each type inside it, as `tactus fom type` prints them."""
        self.name: str = self.schema["type"]
        self._type = self.schema["types"][self.name]
        self._default = self._as_json()
        self._number = self._find_struct()
        self._is_counted_bytes = self._type["kind"] == "bytes" and self._starts_with_count()

    def __repr__(self) -> str:
        return f"<DataType {self.name}>"

    def encode(self, value: object) -> bytes:
        """Raises CouldNotEncode, which names the part that does not fit."""
        if self._number:
            try:
                return self._number.pack(value)
            except (struct.error, OverflowError):
                pass  # the library says what is wrong
        elif self._is_counted_bytes and type(value) is bytes and len(value) <= self._type["most"]:
            return _COUNT.pack(len(value)) + value
        return self._encode_by_library(value)

    def decode(self, data: bytes) -> Any:
        """Raises CouldNotDecode unless the bytes are exactly one value."""
        if self._number and len(data) == self._number.size:
            return self._number.unpack(data)[0]
        if self._is_counted_bytes and type(data) is bytes:
            size = len(data) - 4
            if 0 <= size <= self._type["most"] and _COUNT.unpack_from(data)[0] == size:
                return data[4:]
        with self._lock:
            self._check(lib.tactus_value_decode(self._value, ffi.from_buffer(data), len(data)))
            parsed = self._as_json()
        return self._from_json(self._type, parsed)

    def default(self) -> Any:
        """Zeros, and as few elements as are allowed: a start for a large record."""
        return self._from_json(self._type, self._default)

    def _check(self, status: int) -> None:
        if status:
            raise error_for(status, text_of(lib.tactus_value_error_message(self._value)))

    def _as_json(self) -> Any:
        text = ffi.new("char **")
        self._check(lib.tactus_value_get_json(self._value, NULL, text))
        return json.loads(text_of(text[0]), parse_int=_parse_whole)

    def _encode_by_library(self, value: object) -> bytes:
        text = json.dumps(self._to_json(self._type, value, self.name)).encode()
        with self._lock:
            self._check(lib.tactus_value_set_json(self._value, NULL, text))
            encoded = ffi.new("tactus_bytes *")
            self._check(lib.tactus_value_encode(self._value, encoded))
            return bytes_of(encoded)

    # The schema does not tell how a type is laid out, so each fast path is tried on the library.

    def _find_struct(self) -> struct.Struct | None:
        widths = (8, 16, 32, 64)
        if self._type["kind"] not in _FORMATS or self._type["bits"] not in widths:
            return None
        letter = _FORMATS[self._type["kind"]][widths.index(self._type["bits"])]
        one = self._encode_by_library(1)
        layouts = (struct.Struct(order + letter) for order in "><" if letter != " ")
        return next((layout for layout in layouts if layout.pack(1) == one), None)

    def _starts_with_count(self) -> bool:
        return (self._type.get("least") == 0 and self._type["most"] > 0
                and self._encode_by_library(b"\x07") == b"\0\0\0\1\x07")

    def _part(self, record: Any, name: str) -> Any:
        """The description of a field or an alternative; None if the record has no such part."""
        for part in record.get("fields", record.get("alternatives")) + [record.get("discriminant")]:
            if part and part["name"] == name:
                return self.schema["types"].get(part["type"])
        return _UNKNOWN_ALTERNATIVE if name == "HLAother" else None

    def _from_json(self, about: Any, value: Any) -> Any:
        kind = about["kind"]
        if kind == "float":
            number = float(value)
            return _FLOAT32.unpack(_FLOAT32.pack(number))[0] if about["bits"] == 32 else number
        if kind in ("integer", "unsigned"):
            return int(value)
        if kind == "bytes":
            octets = bytes.fromhex(value)
            return CharacterBytes(octets) if about.get("characters") else octets
        if kind == "array" and about.get("characters"):
            return CharacterList(value)
        if kind == "array":
            element = self.schema["types"][about["element"]]
            return [self._from_json(element, each) for each in value]
        if kind in ("record", "variant"):
            return {name: self._from_json(self._part(about, name), each)
                    for name, each in value.items()}
        return value

    def _takes_text(self, about: Any) -> bool:
        if not about or about["kind"] != "array":
            return bool(about and about.get("characters"))
        element = self.schema["types"][about["element"]]
        return bool(about["least"] == about["most"] and element.get("bits") == 8
                    and element["kind"] in ("integer", "unsigned"))

    def _to_json(self, about: Any, value: Any, path: str) -> Any:
        kind = about["kind"] if about else None
        if kind in ("record", "variant"):
            value = _fields_of(value, kind == "variant")
        if isinstance(value, str) and self._takes_text(about):
            return value if kind == "array" else _padded(value, about["most"], path).hex()
        if kind in ("record", "variant") and isinstance(value, Mapping):
            return {name: self._to_json(self._part(about, name), each, f"{path}.{name}")
                    for name, each in value.items()}
        is_list = isinstance(value, Iterable) and not isinstance(value, (str, Mapping, Set))
        if kind == "array" and is_list:
            element = self.schema["types"][about["element"]]
            return [self._to_json(element, each, f"{path}[{i}]") for i, each in enumerate(value)]
        if kind is None or kind in ("padding", "flawed"):
            return []  # the library names a part that it does not know, or cannot use
        accepted, description, convert = _LEAVES[kind]
        if not isinstance(value, accepted):
            raise errors.CouldNotEncode(f"{path} takes {description}, not {type(value).__name__}")
        return convert(value)


def _fields_of(record: Any, is_variant: bool) -> Any:
    """One class may serve for all of a variant's alternatives, with None for those not chosen."""
    if isinstance(record, Mapping):
        return record
    if dataclasses.is_dataclass(record) and not isinstance(record, type):
        names = [field.name for field in dataclasses.fields(record)]
    elif isinstance(record, tuple) and hasattr(record, "_fields"):
        names = list(record._fields)
    else:
        return record
    fields = ((name, getattr(record, name)) for name in names)
    return {name: value for name, value in fields if value is not None or not is_variant}


def _padded(text: str, size: int, path: str) -> bytes:
    if not text.isascii() or len(text) > size:
        raise errors.CouldNotEncode(f"{path} takes at most {size} ASCII characters, not {text!r}")
    return text.encode().ljust(size, b"\0")


def _parse_whole(digits: str) -> float:
    return -0.0 if digits == "-0" else int(digits)


def _json_number(value: Any) -> float | str:
    """JSON lacks infinity, and the library's reader has no integer beyond 64 bits."""
    if isinstance(value, numbers.Integral):
        whole = operator.index(value)
        return int(whole) if abs(whole) < 2**63 else str(whole)
    return float(value) if math.isfinite(value) else str(float(value))


def _json_enumerator(value: Any) -> float | str:
    if isinstance(value, enum.Enum):
        return value.name
    return value if isinstance(value, str) else _json_number(value)


# For each kind: what it accepts, how to say so, and how it becomes JSON.
_LEAVES: dict[str, tuple[Any, str, Callable[[Any], object]]] = {
    "integer": (numbers.Real, "an int", _json_number),
    "unsigned": (numbers.Real, "an int", _json_number),
    "float": (numbers.Real, "a float", _json_number),
    "boolean": (numbers.Integral, "a bool", _json_number),
    "enumerated": ((str, enum.Enum, numbers.Real), "a name or a number", _json_enumerator),
    "character": ((str, int), "a str", lambda character: character),
    "text": (str, "a str", str),
    "bytes": (_BUFFERS, "bytes", lambda data: data.hex()),
    "array": ((), "a list", list),
    "record": ((), "a dict, a dataclass or a named tuple", dict),
    "variant": ((), "a dict, a dataclass or a named tuple", dict),
}
