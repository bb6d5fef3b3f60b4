"""The services of <tactus/declaration.h>, with their passive forms and those with regions."""

from collections.abc import Callable

from ._convert import Names, c_text
from ._native import lib
from ._session import Session
from .messages import Interaction, Reflection
from .regions import AttributeRegions, Regions, attribute_region_array, region_array


class DeclarationManagement(Session):
    def publish_object_class_attributes(self, object_class: str,
                                        attributes: Names | None = None) -> None:
        """Adds to the attributes published for the class; by default, all that it has."""
        self._call(lib.tactus_publish_object_class_attributes,
                   *self._class_attributes(object_class, attributes))

    def unpublish_object_class_attributes(self, object_class: str,
                                          attributes: Names | None = None) -> None:
        """Stops publishing them, and gives them up in the federate's objects of that class."""
        self._call(lib.tactus_unpublish_object_class_attributes,
                   *self._class_attributes(object_class, attributes))

    def subscribe_object_class_attributes(
            self, object_class: str, attributes: Names | None = None, *,
            handler: Callable[[Reflection], object] | None = None,
            regions: AttributeRegions | None = None, passive: bool = False) -> None:
        """Adds to the attributes subscribed for the class. A handler takes the class's reflections
        in place of `on.reflect_attribute_values`."""
        known = self._known.objects.by_name[object_class]
        if regions is None:
            self._call(lib.tactus_subscribe_object_class_attributes_passively if passive
                       else lib.tactus_subscribe_object_class_attributes,
                       *self._class_attributes(object_class, attributes))
        else:
            self._call(lib.tactus_subscribe_object_class_attributes_passively_with_regions
                       if passive else lib.tactus_subscribe_object_class_attributes_with_regions,
                       known.handle, *attribute_region_array(known, attributes, regions))
        known.add_handler(handler)

    def unsubscribe_object_class_attributes(
            self, object_class: str, attributes: Names | None = None, *,
            regions: AttributeRegions | None = None) -> None:
        """Stops their reflection at once. With no attributes or regions, the handler goes too."""
        known = self._known.objects.by_name[object_class]
        if regions is None:
            self._call(lib.tactus_unsubscribe_object_class_attributes,
                       *self._class_attributes(object_class, attributes))
        else:
            self._call(lib.tactus_unsubscribe_object_class_attributes_with_regions, known.handle,
                       *attribute_region_array(known, attributes, regions))
        if attributes is None and regions is None:
            known.drop_handler()

    def set_update_rate(self, object_class: str, rate: str | None,
                        attributes: Names | None = None) -> None:
        """Thins their best-effort reflections to one of the FOM's rates; None is no limit."""
        self._call(lib.tactus_set_update_rate, *self._class_attributes(object_class, attributes),
                   c_text(rate))

    def get_update_rate_value(self, rate: str) -> float:
        """In hertz; zero for no limit."""
        return float(self._get("double", lib.tactus_get_update_rate_value, c_text(rate)))

    def get_update_rate_value_for_attribute(self, name: str, attribute: str) -> float:
        """The highest rate at which the object's attribute is subscribed; zero for no limit."""
        handle = self._object_handle(name)
        return float(self._get("double", lib.tactus_get_update_rate_value_for_attribute, handle,
                               self._class_of(handle).by_name[attribute].handle))

    def publish_interaction_class(self, interaction_class: str) -> None:
        """Lets the federate send interactions of exactly this class."""
        self._call(lib.tactus_publish_interaction_class,
                   self._interaction_handle(interaction_class))

    def unpublish_interaction_class(self, interaction_class: str) -> None:
        """The reverse."""
        self._call(lib.tactus_unpublish_interaction_class,
                   self._interaction_handle(interaction_class))

    def subscribe_interaction_class(
            self, interaction_class: str, *, handler: Callable[[Interaction], object] | None = None,
            regions: Regions | None = None, passive: bool = False) -> None:
        """Receives the class, and its subclasses promoted to it. A handler takes them in place of
        `on.receive_interaction`."""
        known = self._known.interactions.by_name[interaction_class]
        if regions is None:
            self._call(lib.tactus_subscribe_interaction_class_passively if passive
                       else lib.tactus_subscribe_interaction_class, known.handle)
        else:
            self._call(lib.tactus_subscribe_interaction_class_passively_with_regions if passive
                       else lib.tactus_subscribe_interaction_class_with_regions,
                       known.handle, *region_array(regions))
        known.add_handler(handler)

    def unsubscribe_interaction_class(self, interaction_class: str, *,
                                      regions: Regions | None = None) -> None:
        """Stops its delivery at once. With no regions, the handler goes too."""
        known = self._known.interactions.by_name[interaction_class]
        if regions is None:
            self._call(lib.tactus_unsubscribe_interaction_class, known.handle)
            known.drop_handler()
        else:
            self._call(lib.tactus_unsubscribe_interaction_class_with_regions, known.handle,
                       *region_array(regions))
