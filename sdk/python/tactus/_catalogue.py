"""What a joined federate remembers of its FOM: handles, names and data types."""

import weakref
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from . import errors
from ._convert import C, c_text, text_of
from ._error import Error
from ._native import ffi, lib
from .fom import without_root
from .values import DataType, Raw

if TYPE_CHECKING:
    from ._session import Session

Key = TypeVar("Key")
Value = TypeVar("Value")
Handler = Callable[[Any], object]


class Cache(dict[Key, Value]):
    """Looks up what it lacks."""

    def __init__(self, look_up: Callable[[Key], Value]) -> None:
        self._look_up = look_up

    def __missing__(self, key: Key) -> Value:
        value = self[key] = self._look_up(key)
        return value


class Tree(NamedTuple):
    """The C API's types and functions for object classes, or for interaction classes."""

    class_type: str
    member_type: str
    get_class_handle: C
    get_class_name: C
    get_member_handle: C
    get_member_name: C
    new_value: C


OBJECTS = Tree("tactus_object_class", "tactus_attribute", lib.tactus_get_object_class_handle,
               lib.tactus_get_object_class_name, lib.tactus_get_attribute_handle,
               lib.tactus_get_attribute_name, lib.tactus_value_new_for_attribute)
INTERACTIONS = Tree("tactus_interaction_class", "tactus_parameter",
                    lib.tactus_get_interaction_class_handle, lib.tactus_get_interaction_class_name,
                    lib.tactus_get_parameter_handle, lib.tactus_get_parameter_name,
                    lib.tactus_value_new_for_parameter)


class Member:
    """An attribute or a parameter. A type that cannot be used is an error only once a value needs
    it, so the member's raw bytes stay within reach."""

    def __init__(self, session: "Session", tree: Tree, owner: "Class", number: int) -> None:
        self.number = number
        self.handle = ffi.new(f"{tree.member_type} *", [number])[0]
        self.name = session._get_text(tree.get_member_name, owner.handle, self.handle)
        self._label = f"{owner.name}.{self.name}"
        self._type: DataType | None = None
        self._fault: Error | None = None
        try:
            value = session._get("tactus_value *", tree.new_value, owner.handle, self.handle)
            self._type = DataType(value)
        except (errors.NameNotFound, errors.InconsistentFDD, errors.ErrorReadingFDD) as fault:
            self._fault = type(fault)(*fault.args)
        # For traffic.c, which converts plain bytes and numbers by itself.
        known = self._type
        self.most_bytes = int(known._type["most"]) if known and known._is_counted_bytes else -1
        self.pack = known._number.pack if known and known._number else None

    def encode(self, value: object) -> object:
        if type(value) is Raw:
            return value
        if self._type:
            try:
                return self._type.encode(value)
            except errors.CouldNotEncode as error:
                raise errors.CouldNotEncode(f"{self._label}: {error}") from None
        if isinstance(value, (bytes, bytearray, memoryview)):
            return value
        raise errors.CouldNotEncode(
            f"{self._label} takes bytes, not {type(value).__name__}: {self._fault}")

    def decode(self, data: bytes) -> Any:
        if not self._type:
            return data
        try:
            return self._type.decode(data)
        except errors.CouldNotDecode as error:
            raise errors.CouldNotDecode(f"{self._label}: {error}") from None


class Class:
    """An object class or an interaction class."""

    def __init__(self, session: "Session", tree: Tree, number: int) -> None:
        self.number = number
        handle = self.handle = ffi.new(f"{tree.class_type} *", [number])[0]
        self.name = without_root(session._get_text(tree.get_class_name, handle))
        self.handler: Handler | None = None
        self._dropped: Handler | None = None
        self._revived = False
        self.by_id: Cache[int, Member] = Cache(lambda key: Member(session, tree, self, key))
        self.by_name: Cache[str, Member] = Cache(lambda name: self.by_id[
            session._get(tree.member_type, tree.get_member_handle, handle, c_text(name)).id])

    def add_handler(self, handler: Handler | None) -> None:
        """For a subscription. One with no handler keeps the last, unless that was revived."""
        self.set_handler(handler or (None if self._revived else self.handler))

    def set_handler(self, handler: Handler | None) -> None:
        self.handler, self._dropped, self._revived = handler, None, False

    def drop_handler(self) -> None:
        dropped = self.handler or self._dropped
        self.set_handler(None)
        self._dropped = dropped

    def revive_handler(self) -> None:
        """For a restore that may or may not have brought the last subscription back."""
        if self._dropped:
            self.handler, self._revived = self._dropped, True

    def encode(self, values: Mapping[str, object]) -> list[C]:
        """Initialises an array of attribute values or parameter values."""
        encoded = []
        for name, value in values.items():
            member = self.by_name[name]
            data = ffi.from_buffer(member.encode(value))
            encoded.append((member.handle, data, len(data)))
        return encoded

    def names(self, attributes: C, count: int) -> tuple[str, ...]:
        return tuple(self.by_id[attributes[i].id].name for i in range(count))


class Classes:
    """One tree of classes."""

    def __init__(self, session: "Session", tree: Tree) -> None:
        self.by_id: Cache[int, Class] = Cache(lambda key: Class(session, tree, key))
        self.by_name: Cache[str, Class] = Cache(lambda name: self.by_id[
            session._get(tree.class_type, tree.get_class_handle, c_text(name)).id])


class Catalogue:
    """It holds from a join to the resignation."""

    def __init__(self, owner: "Session") -> None:
        # A message that outlives its federate must not keep that joined.
        session = self._session = weakref.proxy(owner)
        self.objects = Classes(session, OBJECTS)
        self.interactions = Classes(session, INTERACTIONS)
        self.federates: Cache[int, str] = Cache(self._federate_name)
        self._saved_handlers: dict[str, dict[Class, Handler]] = {}

    def keep_handlers(self, label: str) -> None:
        """A save holds the subscriptions, but cannot hold their handlers."""
        self._saved_handlers[label] = {known: known.handler for known in self._classes()
                                       if known.handler}

    def restore_handlers(self, label: str) -> None:
        if label in self._saved_handlers:
            for known, handler in self._saved_handlers[label].items():
                known.set_handler(handler)
        else:  # an earlier run has made it
            for known in self._classes():
                known.revive_handler()

    def _classes(self) -> list[Class]:
        return [*self.objects.by_id.values(), *self.interactions.by_id.values()]

    def _federate_name(self, number: int) -> str:
        if not number:
            return ""  # the RTI itself
        name = ffi.new("char **")
        with self._session._lock:
            if lib.tactus_get_federate_name(self._session._pointer, [number], name):
                return f"#{number}"  # it left before this federate heard from it
            return text_of(name[0])
