"""What callbacks are given. Each is a copy, and may be kept."""

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, TypeAlias

from ._catalogue import Member
from ._traffic import decode
from .enums import Order, Transportation

Encoded: TypeAlias = dict[str, tuple[Member, bytes]]


class Retraction(NamedTuple):
    """The handle of a message that can be taken back."""

    sender: int
    id: int


@dataclass(slots=True, repr=False)
class Message:
    """Values are decoded when they are read: `message["Speed"]`, or `message.values` for all."""

    _encoded: Encoded
    time: float | None
    sender: str
    sent_order: Order
    received_order: Order
    user_tag: bytes
    retraction: Retraction | None
    transportation: Transportation = field(default=Transportation.RELIABLE, kw_only=True)
    regions: tuple[dict[str, tuple[int, int]], ...] = field(default=(), kw_only=True)
    """The ranges of the regions that it was sent in, by dimension, if the FOM has them conveyed."""

    def __getitem__(self, name: str) -> Any:
        return decode(self._encoded[name])

    def __contains__(self, name: str) -> bool:
        return name in self._encoded

    @property
    def values(self) -> dict[str, Any]:
        """Every value by its name, in the sender's order."""
        return {name: member.decode(data) for name, (member, data) in self._encoded.items()}

    @property
    def raw(self) -> dict[str, bytes]:
        """The same, as the bytes that were sent."""
        return {name: data for name, (_, data) in self._encoded.items()}

    def _describe(self, subject: str) -> str:
        return (f"<{type(self).__name__} {subject} from {self.sender} at {self.time}: "
                f"{', '.join(self._encoded) or 'no values'}>")


@dataclass(slots=True, repr=False)
class Interaction(Message):
    interaction_class: str

    def __repr__(self) -> str:
        return self._describe(self.interaction_class)


@dataclass(slots=True, repr=False)
class DirectedInteraction(Message):
    interaction_class: str
    object: str

    def __repr__(self) -> str:
        return self._describe(f"{self.interaction_class} to {self.object}")


@dataclass(slots=True, repr=False)
class Reflection(Message):
    object: str
    object_class: str

    def __repr__(self) -> str:
        return self._describe(self.object)


def layout_of(kind: type[Message]) -> tuple[Any, ...]:
    """For traffic.c: the class, its slots, and the defaults of the last ones."""
    ordered = sorted(fields(kind), key=lambda each: each.kw_only is True)
    return (kind, tuple(getattr(kind, each.name) for each in ordered),
            tuple(each.default for each in ordered if each.kw_only is True))


@dataclass(frozen=True)
class Discovery:
    object: str
    object_class: str
    producer: str


@dataclass(frozen=True)
class Removal:
    object: str
    object_class: str
    time: float | None
    sender: str
    sent_order: Order
    received_order: Order
    user_tag: bytes
    retraction: Retraction | None = None


@dataclass(frozen=True)
class ObjectAttributes:
    """Some attributes of an object, and the tag of the call that caused the callback."""

    object: str
    attributes: tuple[str, ...]
    user_tag: bytes


@dataclass(frozen=True)
class Restoration:
    """What a federate was when it was saved. If `advancing`, its request is pending again."""

    label: str
    name: str
    time: float
    advancing: bool
    state: bytes
