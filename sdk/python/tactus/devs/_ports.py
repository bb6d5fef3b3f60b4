"""Ports, as a class declares them."""

import types
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

from .. import _engine
from .._sdk import NULL, c_text, ffi
from ._values import Codec, codec_for

T = TypeVar("T")


class Port(_engine.Port):
    """An input or an output."""

    __slots__ = ()
    _is_output = False

    def _declare(self, codec: Codec, name: str | None) -> None:
        self._codec, self._form = codec, codec.form
        self._encode, self._decode = codec.encode, codec.decode
        self._name = name or ""

    def __set_name__(self, owner: type, attribute: str) -> None:
        self._name = self._name or attribute.removesuffix("_")

    @property
    def name(self) -> str:
        """Its attribute's, less a last underscore, unless it was given another."""
        return self._name

    def __repr__(self) -> str:
        owner = "" if self._owner is None else f"{self._owner.full_name}."
        return f"<{type(self).__name__} {owner}{self._name}>"


class Input(Port, Generic[T]):
    """An input for values of a type. With none it takes any event, and gives None. `c_type` names
    the number or the struct that a C model has at the other end."""

    __slots__ = ()

    @overload
    def __init__(self: "Input[None]", *, name: str | None = None) -> None: ...

    @overload
    def __init__(self, type: type[T], *, name: str | None = None,
                 c_type: str | None = None) -> None: ...

    @overload
    def __init__(self: "Input[Any]", type: types.UnionType, *, name: str | None = None) -> None: ...

    def __init__(self, type: Any = None, *, name: str | None = None,
                 c_type: str | None = None) -> None:
        self._declare(codec_for(type, c_type), name)


if TYPE_CHECKING:
    _Emitter = _engine.Emitter
else:
    class _Emitter(_engine.Emitter, Generic[T]):
        __slots__ = ()


class Output(Port, _Emitter[T]):
    """An output, declared as an Input is. A model's `output` method calls `emit` on it."""

    __slots__ = ()
    _is_output = True

    @overload
    def __init__(self: "Output[None]", *, name: str | None = None) -> None: ...

    @overload
    def __init__(self, type: type[T], *, name: str | None = None,
                 c_type: str | None = None) -> None: ...

    @overload
    def __init__(self: "Output[Any]", type: types.UnionType, *,
                 name: str | None = None) -> None: ...

    def __init__(self, type: Any = None, *, name: str | None = None,
                 c_type: str | None = None) -> None:
        self._declare(codec_for(type, c_type), name)


class PortList:
    """The inputs or the outputs among some ports, for the engine."""

    def __init__(self, ports: Iterable[Port], outputs: bool) -> None:
        self.ports = [port for port in ports if port._is_output == outputs]
        pickled = ffi.cast("tactus_devs_format *", _engine.FORMAT)
        self._kept = [(c_text(port._name), c_text(port._codec.c_type), port._codec.size,
                       pickled if port._codec.c_type == "python" else NULL) for port in self.ports]
        self.pointer = ffi.new("tactus_devs_port[]", [*self._kept, (NULL, NULL, 0, NULL)])
