"""The services of <tactus/transport.h>."""

from ._convert import Names, c_required_enum, c_text
from ._native import lib
from ._session import Session
from .enums import Order, Transportation


class Transport(Session):
    def change_attribute_order_type(self, name: str, attributes: Names | None,
                                    order: Order | str) -> None:
        """Sets the preferred order of an object's attributes; None is all that are owned."""
        self._call(lib.tactus_change_attribute_order_type,
                   *self._object_attributes(name, attributes), c_required_enum(Order, order))

    def change_default_attribute_order_type(self, object_class: str, attributes: Names | None,
                                            order: Order | str) -> None:
        """The same for the attributes that the federate comes to own from now on; None is all."""
        chosen = c_required_enum(Order, order)
        self._call(lib.tactus_change_default_attribute_order_type,
                   *self._class_attributes(object_class, attributes), chosen)

    def change_default_attribute_transportation_type(
            self, object_class: str, attributes: Names | None,
            transportation: Transportation | str) -> None:
        """The same for their transportation. No callback confirms it."""
        chosen = c_required_enum(Transportation, transportation)
        self._call(lib.tactus_change_default_attribute_transportation_type,
                   *self._class_attributes(object_class, attributes), chosen)

    def change_interaction_order_type(self, interaction_class: str, order: Order | str) -> None:
        """Sets the preferred order of what this federate sends of the class."""
        self._call(lib.tactus_change_interaction_order_type,
                   self._interaction_handle(interaction_class), c_required_enum(Order, order))

    def request_attribute_transportation_type_change(
            self, name: str, attributes: Names | None,
            transportation: Transportation | str) -> None:
        """The answer is the callback confirm_attribute_transportation_type_change."""
        self._call(lib.tactus_request_attribute_transportation_type_change,
                   *self._object_attributes(name, attributes),
                   c_required_enum(Transportation, transportation))

    def query_attribute_transportation_type(self, name: str, attribute: str) -> None:
        """The answer is the callback report_attribute_transportation_type."""
        self._call(lib.tactus_query_attribute_transportation_type,
                   *self._object_attribute(name, attribute))

    def request_interaction_transportation_type_change(
            self, interaction_class: str, transportation: Transportation | str) -> None:
        """The answer is the callback confirm_interaction_transportation_type_change."""
        self._call(lib.tactus_request_interaction_transportation_type_change,
                   self._interaction_handle(interaction_class),
                   c_required_enum(Transportation, transportation))

    def query_interaction_transportation_type(self, sender: str, interaction_class: str) -> None:
        """The answer is the callback report_interaction_transportation_type."""
        self._call(lib.tactus_query_interaction_transportation_type, self._federate_handle(sender),
                   self._interaction_handle(interaction_class))

    def get_order_type(self, name: str) -> Order:
        """The order that a FOM calls "Receive" or "TimeStamp"."""
        return Order(self._get("tactus_order", lib.tactus_get_order_type, c_text(name)))

    def get_order_name(self, order: Order | str) -> str:
        """The reverse."""
        return self._get_text(lib.tactus_get_order_name, c_required_enum(Order, order))

    def get_transportation_type(self, name: str) -> Transportation:
        """The type that a FOM calls "HLAreliable" or "HLAbestEffort"."""
        return Transportation(
            self._get("tactus_transportation", lib.tactus_get_transportation_type, c_text(name)))

    def get_transportation_name(self, transportation: Transportation | str) -> str:
        """The reverse."""
        return self._get_text(lib.tactus_get_transportation_name,
                              c_required_enum(Transportation, transportation))
