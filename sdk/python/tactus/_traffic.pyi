from collections.abc import Mapping
from typing import Any

from ._catalogue import Class, Member
from ._session import Session


def send_interaction(session: Session, known: Class, values: Mapping[str, object],
                     time: float | None, /) -> int:
    """Encodes and sends, with no options, and returns the status."""


def advance_to(address: int, time: float, /) -> int:
    """tactus_advance_to with no timeout."""


def decode(pair: tuple[Member, bytes], /) -> Any:
    """What the member decodes those bytes to."""


def callbacks_for(interaction: tuple[Any, ...], reflection: tuple[Any, ...], retraction: type,
                  orders: Mapping[int, object], /) -> dict[str, int]:
    """The addresses of the two C callbacks that build such messages, by name. Their context is the
    address of a Callbacks. Each kind of message is as messages.layout_of gives it."""


def object_at(address: int, /) -> Any:
    """The object with this id(), which must be alive."""
