"""What all models share: ports, and a place in a tree."""

import re
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from .. import _engine, errors
from .._convert import C
from .._error import error_for
from .._sdk import address_of, ffi, sdk, text_of
from ._ports import Port

if TYPE_CHECKING:
    from ._coupled import Coupled
    from ._tree import Tree

P = TypeVar("P", bound=Port)

BOOKKEEPING = frozenset({"_own_ports", "_parent_model", "_model_name", "_model_address",
                         "_has_started"})
"""A model's attributes that are no part of its state."""


def pointer_to(address: int) -> C:
    return ffi.cast("tactus_devs_model *", address)


def refusal(address: int, status: int) -> Exception:
    """Why a model has refused a call. Python has heard of it, so the model may forget."""
    error = error_for(status, text_of(sdk.tactus_devs_model_error_message(pointer_to(address))))
    sdk.tactus_devs_model_clear_error(pointer_to(address))
    return error


def add_by(function: Any, parent: int, name: C, *arguments: Any) -> int:
    """Calls one of the engine's functions that add a component, and gives that."""
    added = ffi.new("tactus_devs_model **")
    if status := function(pointer_to(parent), name, *arguments, added):
        raise refusal(parent, status)
    return address_of(added[0])


def number_ports(ports: list[Port]) -> None:
    """Signals come first, so that a hybrid part's values of them have no gaps."""
    for index, port in enumerate(ports):
        port._index = index
    for outputs in False, True:
        side = [port for port in ports if port._is_output == outputs]
        side.sort(key=lambda port: bool(port._codec.c_type != "signal"))
        for position, port in enumerate(side):
            port._position = position


class Model:
    """An atomic or a coupled model. A subclass declares its ports as class attributes, and need
    not call this class's __init__. `kind=` among its bases names it for specifications; the
    default is the class's name in snake case."""

    _kind_name: ClassVar[str] = "model"
    _declared_ports: ClassVar[tuple[Port, ...]] = ()
    _kinds: ClassVar[dict[Any, Any]] = {}
    _class_members: ClassVar[frozenset[str]] = frozenset()
    _own_ports: list[Port] | None = None
    _parent_model: "Coupled | None" = None
    _model_name: str | None = None
    _model_address = 0
    _has_started = False

    def __init_subclass__(cls, kind: str | None = None, **more: Any) -> None:
        super().__init_subclass__(**more)
        cls._kind_name = kind or re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()
        cls._kinds = {}
        # Each class has its own copies, since a port's position depends on the other bases.
        members = {name: value for base in reversed(cls.__mro__)
                   for name, value in vars(base).items()}
        cls._class_members = frozenset(members)
        ports = {name: value._copy(None) for name, value in members.items()
                 if isinstance(value, Port)}
        for name, port in ports.items():
            if any(name in vars(base) and not isinstance(vars(base)[name], Port)
                   for base in cls.__mro__ if base.__module__.startswith("tactus.")):
                raise TypeError(f"{cls.__name__}.{name} is taken by the library: "
                                f"declare the port as {name}_, which gives it the same name")
            setattr(cls, name, port)
        cls._declared_ports = tuple(ports.values())
        number_ports(list(ports.values()))

    @property
    def full_name(self) -> str:
        """Its path: the names from the outermost model down, joined by dots."""
        names = []
        model: Model | None = self
        while model is not None:
            names.append(model._model_name or model._kind_name)
            model = model._parent_model
        return ".".join(reversed(names))

    def add_port(self, port: P) -> P:
        """Gives this one model another port, which needs a `name=`, and returns it."""
        if self._model_address:
            raise errors.InvalidModel(f"{self.full_name} runs, so its ports are fixed")
        return self._append_port(port)

    def _append_port(self, port: P) -> P:
        if not port._name:
            raise errors.IllegalName(f"{self.full_name}: a port that is added needs a name=")
        ports = _engine.ports_of(self)
        ports.append(own := port._copy(self))
        own._index = len(ports) - 1
        return own

    def _add_to(self, parent: int, name: str, tree: "Tree") -> int:
        """Makes the engine's model, and gives its address."""
        raise TypeError(f"{type(self).__name__} is neither an atomic nor a coupled model")
