"""The services of <tactus/ownership.h>. Each takes an object's name. With no attributes, it is for
all those for which the call is allowed."""

from ._convert import Buffer, Names, c_bytes
from ._native import ffi, lib
from ._session import Session


class OwnershipManagement(Session):
    def unconditional_attribute_ownership_divestiture(
            self, name: str, attributes: Names | None = None, *, user_tag: Buffer = b"") -> None:
        """Gives the attributes up at once."""
        self._call(lib.tactus_unconditional_attribute_ownership_divestiture_with_tag,
                   *self._object_attributes(name, attributes), c_bytes(user_tag))

    def negotiated_attribute_ownership_divestiture(
            self, name: str, attributes: Names | None = None, *, user_tag: Buffer = b"") -> None:
        """Offers the attributes, and keeps them until confirm_divestiture."""
        self._call(lib.tactus_negotiated_attribute_ownership_divestiture,
                   *self._object_attributes(name, attributes), c_bytes(user_tag))

    def confirm_divestiture(
            self, name: str, attributes: Names | None = None, *, user_tag: Buffer = b"") -> None:
        """Answers request_divestiture_confirmation, and completes the divestiture."""
        self._call(lib.tactus_confirm_divestiture,
                   *self._object_attributes(name, attributes), c_bytes(user_tag))

    def cancel_negotiated_attribute_ownership_divestiture(
            self, name: str, attributes: Names | None = None) -> None:
        """Takes an offer back."""
        self._call(lib.tactus_cancel_negotiated_attribute_ownership_divestiture,
                   *self._object_attributes(name, attributes))

    def attribute_ownership_release_denied(
            self, name: str, attributes: Names | None = None, *, user_tag: Buffer = b"") -> None:
        """Keeps the attributes; those who want them get attribute_ownership_unavailable."""
        self._call(lib.tactus_attribute_ownership_release_denied_with_tag,
                   *self._object_attributes(name, attributes), c_bytes(user_tag))

    def attribute_ownership_acquisition(
            self, name: str, attributes: Names | None = None, *, user_tag: Buffer = b"") -> None:
        """Asks for the attributes; their owners get request_attribute_ownership_release."""
        self._call(lib.tactus_attribute_ownership_acquisition,
                   *self._object_attributes(name, attributes), c_bytes(user_tag))

    def attribute_ownership_acquisition_if_available(
            self, name: str, attributes: Names | None = None, *, user_tag: Buffer = b"") -> None:
        """Asks for those of the attributes that have no owner or are on offer."""
        self._call(lib.tactus_attribute_ownership_acquisition_if_available_with_tag,
                   *self._object_attributes(name, attributes), c_bytes(user_tag))

    def cancel_attribute_ownership_acquisition(
            self, name: str, attributes: Names | None = None) -> None:
        """Takes back an attribute_ownership_acquisition."""
        self._call(lib.tactus_cancel_attribute_ownership_acquisition,
                   *self._object_attributes(name, attributes))

    def attribute_ownership_divestiture_if_wanted(
            self, name: str, attributes: Names | None = None, *,
            user_tag: Buffer = b"") -> tuple[str, ...]:
        """Gives up those of the attributes that another federate wants, and returns them."""
        handle, *wanted = self._object_attributes(name, attributes)
        known = self._class_of(handle)
        divested = ffi.new("tactus_attribute **")
        with self._lock:
            count = self._get("size_t",
                              lib.tactus_attribute_ownership_divestiture_if_wanted_with_tag,
                              handle, *wanted, c_bytes(user_tag), divested)
            numbers = [divested[0][i].id for i in range(count)]
        return tuple(known.by_id[number].name for number in numbers)

    def query_attribute_ownership(self, name: str, attribute: str) -> None:
        """The answer is the callback inform_attribute_ownership."""
        self._call(lib.tactus_query_attribute_ownership, *self._object_attribute(name, attribute))

    def is_attribute_owned_by_federate(self, name: str, attribute: str) -> bool:
        """Whether this federate owns the attribute."""
        return bool(self._get("bool", lib.tactus_is_attribute_owned_by_federate,
                              *self._object_attribute(name, attribute)))
