"""The switches of <tactus/switches.h>, <tactus/advisories.h> and <tactus/regions.h>."""

from ._convert import c_required_enum
from ._native import lib
from ._session import Session
from .enums import Switch


class Advisories(Session):
    def get_switch(self, switch: Switch | str) -> bool:
        """Whether the switch is in force."""
        return bool(self._get("bool", lib.tactus_get_switch, c_required_enum(Switch, switch)))

    def set_switch(self, switch: Switch | str, on: bool) -> None:
        """Sets one of the federate's own switches, which may be so already."""
        self._call(lib.tactus_set_switch, c_required_enum(Switch, switch), on)

    def enable_object_class_relevance_advisory_switch(self) -> None:
        """Turns on the callbacks start_registration_for_object_class and its opposite."""
        self._call(lib.tactus_enable_object_class_relevance_advisory_switch)

    def disable_object_class_relevance_advisory_switch(self) -> None:
        """Turns them off."""
        self._call(lib.tactus_disable_object_class_relevance_advisory_switch)

    def enable_attribute_relevance_advisory_switch(self) -> None:
        """Turns on the callbacks turn_updates_on_for_object_instance and its opposite."""
        self._call(lib.tactus_enable_attribute_relevance_advisory_switch)

    def disable_attribute_relevance_advisory_switch(self) -> None:
        """Turns them off."""
        self._call(lib.tactus_disable_attribute_relevance_advisory_switch)

    def enable_interaction_relevance_advisory_switch(self) -> None:
        """Turns on the callbacks turn_interactions_on and turn_interactions_off."""
        self._call(lib.tactus_enable_interaction_relevance_advisory_switch)

    def disable_interaction_relevance_advisory_switch(self) -> None:
        """Turns them off."""
        self._call(lib.tactus_disable_interaction_relevance_advisory_switch)

    def enable_attribute_scope_advisory_switch(self) -> None:
        """Turns on the callbacks attributes_in_scope and attributes_out_of_scope."""
        self._call(lib.tactus_enable_attribute_scope_advisory_switch)

    def disable_attribute_scope_advisory_switch(self) -> None:
        """Turns them off."""
        self._call(lib.tactus_disable_attribute_scope_advisory_switch)
