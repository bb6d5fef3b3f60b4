"""Object models on their own, with no federation."""

import re
import threading
from collections.abc import Callable
from dataclasses import dataclass

from ._convert import C, Options, Path, c_text, optional_text_of, text_of
from ._error import error_for
from ._native import ffi, lib
from .enums import Order
from .values import DataType

_DECLARED = re.compile(r"""\A(\ufeff?<\?xml[^>]*?)encoding\s*=\s*["'][^"']*["']""")


@dataclass(frozen=True)
class FomMember:
    """An attribute or a parameter."""

    name: str
    data_type: str | None
    order: Order
    transport: str | None
    file: str | None
    line: int
    id: int


@dataclass(frozen=True)
class FomClass:
    """An object class or an interaction class. `members` has the inherited ones too."""

    name: str
    parent: str | None
    members: dict[str, FomMember]
    order: Order
    transport: str | None
    file: str | None
    line: int
    id: int


def without_root(name: str) -> str:
    return name.partition(".")[2] or name


class Fom:
    """The merge of any number of FOM modules."""

    def __init__(self, *modules: Path) -> None:
        self._lock = threading.RLock()
        self._adopt(lib.tactus_fom_new())
        for module in modules:
            self.load_file(module)

    def load_file(self, path: Path) -> None:
        """Reads a module and merges it in."""
        self._call(lib.tactus_fom_load_file, c_text(path))

    def load_text(self, text: bytes | str, label: str = "<text>") -> None:
        """The same for a file's content. `label` stands for its path in messages."""
        # A str is past the encoding that its first line declares.
        data = _DECLARED.sub(r"\1", text).encode() if isinstance(text, str) else text
        self._call(lib.tactus_fom_load_text, ffi.from_buffer(data), len(data), c_text(label))

    def warnings(self) -> list[str]:
        """What the modules state and Tactus will not act on, and the flaws of their data types."""
        lines, count = ffi.new("char ***"), ffi.new("size_t *")
        with self._lock:
            self._call(lib.tactus_fom_get_warnings, lines, count)
            return [text_of(lines[0][i]) for i in range(count[0])]

    def data_type(self, name: str) -> DataType:
        """One of the standard's types, or of the modules'."""
        value = ffi.new("tactus_value **")
        self._call(lib.tactus_value_new, c_text(name), value)
        return DataType(value[0])

    def object_class(self, name: str) -> FomClass:
        """The class of this full name, or of a last part that no other class has."""
        return self._find(lib.TACTUS_FOM_OBJECTS, name)

    def interaction_class(self, name: str) -> FomClass:
        """As object_class."""
        return self._find(lib.TACTUS_FOM_INTERACTIONS, name)

    def object_classes(self) -> list[FomClass]:
        """All of them, the root first."""
        count = self._describe(lib.tactus_fom_get_counts, "tactus_fom_counts").object_classes
        return [self._class(lib.TACTUS_FOM_OBJECTS, i + 1) for i in range(count + 1)]

    def interaction_classes(self) -> list[FomClass]:
        """All of them, the root first."""
        count = self._describe(lib.tactus_fom_get_counts, "tactus_fom_counts").interaction_classes
        return [self._class(lib.TACTUS_FOM_INTERACTIONS, i + 1) for i in range(count + 1)]

    def _adopt(self, pointer: C) -> None:
        self._pointer = ffi.gc(pointer, lib.tactus_fom_free)

    def _call(self, function: Callable[..., int], *arguments: object) -> None:
        with self._lock:
            if status := function(self._pointer, *arguments):
                raise error_for(status, text_of(lib.tactus_fom_error_message(self._pointer)))

    def _describe(self, function: Callable[..., int], struct: str, *arguments: object) -> C:
        description = Options(struct).pointer
        self._call(function, *arguments, description)
        return description

    def _find(self, tree: int, name: str) -> FomClass:
        found = ffi.new("uint32_t *")
        self._call(lib.tactus_fom_find_class, tree, c_text(name), found)
        return self._class(tree, found[0])

    def _class(self, tree: int, number: int) -> FomClass:
        about = self._describe(lib.tactus_fom_get_class, "tactus_fom_class", tree, number)
        parent = self._class(tree, about.parent) if about.parent else None
        members = dict(parent.members) if parent else {}
        following = about.first_member
        while following:
            member = self._describe(lib.tactus_fom_get_member, "tactus_fom_member", tree, following)
            members[text_of(member.name)] = FomMember(
                text_of(member.name), optional_text_of(member.data_type), Order(member.order),
                optional_text_of(member.transport), optional_text_of(member.file), member.line,
                following)
            following = member.next_member
        return FomClass(without_root(text_of(about.name)), parent.name if parent else None, members,
                        Order(about.order), optional_text_of(about.transport),
                        optional_text_of(about.file), about.line, number)


def borrow_fom(pointer: C) -> Fom:
    """A view of a model that the library owns, to be dropped before that is."""
    fom = Fom()
    fom._pointer = pointer
    return fom
