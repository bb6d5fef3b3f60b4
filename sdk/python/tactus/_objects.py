"""The services of <tactus/objects.h>, with their forms that take regions."""

from collections.abc import Mapping

from . import _traffic
from ._convert import (Buffer, C, NULL, Names, Options, c_bytes, c_text, c_texts, c_time, seconds)
from ._native import ffi, lib
from ._session import Session, raised
from .messages import Retraction
from .regions import AttributeRegions, Regions, attribute_region_array, region_array


class ObjectManagement(Session):
    def send_interaction(self, interaction_class: str, values: Mapping[str, object] | None = None,
                         time: float | None = None, *, user_tag: Buffer = b"",
                         regions: Regions | None = None,
                         retractable: bool = False) -> Retraction | None:
        """Sends an interaction. Returns a handle if it is retractable and in timestamp order."""
        known = self._known.interactions.by_name[interaction_class]
        is_plain = type(time) is float or time is None or (type(time) is int and 0 <= time < 2**63)
        if is_plain and regions is None and not user_tag and not retractable:
            with self._lock:
                status = _traffic.send_interaction(self, known, values or {}, time)
                if status or raised:
                    self._settle(status)
            return None
        encoded = known.encode(values) if values else []
        if regions is None:
            return self._send(user_tag, retractable, lib.tactus_send_interaction, known.handle,
                              encoded, len(encoded), c_time(time))
        return self._send(user_tag, retractable, lib.tactus_send_interaction_with_regions,
                          known.handle, encoded, len(encoded), *region_array(regions), c_time(time))

    def update_attribute_values(self, name: str, values: Mapping[str, object],
                                time: float | None = None, *, user_tag: Buffer = b"",
                                retractable: bool = False) -> Retraction | None:
        """Sends new values of the named object's attributes. Returns as send_interaction does."""
        handle = self._object_handle(name)
        encoded = self._class_of(handle).encode(values)
        return self._send(user_tag, retractable, lib.tactus_update_attribute_values, handle,
                          encoded, len(encoded), c_time(time))

    def delete_object_instance(self, name: str, time: float | None = None, *,
                               user_tag: Buffer = b"",
                               retractable: bool = False) -> Retraction | None:
        """Deletes an object for all federates. A handle needs the option `standard` too."""
        return self._send(user_tag, retractable, lib.tactus_delete_object_instance,
                          self._object_handle(name), c_time(time))

    def get_convey_producing_federate_switch(self) -> bool:
        """Whether the FOM turns it on. The callbacks name the producer either way."""
        return bool(self._get("bool", lib.tactus_get_convey_producing_federate_switch))

    def _send(self, user_tag: Buffer, retractable: bool, *call: C) -> Retraction | None:
        if not user_tag and not retractable:
            self._call(*call, NULL)
            return None
        handle = ffi.new("tactus_retraction *")
        options = Options("tactus_send_options", user_tag=c_bytes(user_tag),
                          retraction=handle if retractable else None)
        self._call(*call, options.pointer)
        return Retraction(handle.sender.id, handle.id) if handle.id else None

    def register_object_instance(self, object_class: str, name: str | None = None, *,
                                 regions: AttributeRegions | None = None) -> str:
        """Creates an object and returns its name: a reserved one, or one that the RTI makes up."""
        known = self._known.objects.by_name[object_class]
        if regions is None:
            handle = self._get("tactus_object", lib.tactus_register_object_instance, known.handle,
                               c_text(name))
        else:
            handle = self._get("tactus_object", lib.tactus_register_object_instance_with_regions,
                               known.handle, *attribute_region_array(known, None, regions),
                               c_text(name))
        return self._object_name(handle)

    def register_named_object(self, object_class: str, name: str,
                              timeout: float | None = None) -> str:
        """Reserves the name, waits for the outcome, registers an object and returns its name."""
        return self._object_name(
            self._get("tactus_object", lib.tactus_register_named_object,
                      self._known.objects.by_name[object_class].handle, c_text(name),
                      seconds(timeout)))

    def reserve_object_instance_name(self, name: str) -> None:
        """The outcome comes as the callback object_instance_name_reservation."""
        self._call(lib.tactus_reserve_object_instance_name, c_text(name))

    def release_object_instance_name(self, name: str) -> None:
        """Gives a reserved name back."""
        self._call(lib.tactus_release_object_instance_name, c_text(name))

    def reserve_multiple_object_instance_names(self, names: Names) -> None:
        """Asks for all or none: see the callback multiple_object_instance_name_reservation."""
        texts = c_texts(names)
        self._call(lib.tactus_reserve_multiple_object_instance_names, texts, len(texts))

    def release_multiple_object_instance_names(self, names: Names) -> None:
        """Gives all of the names back, or none."""
        texts = c_texts(names)
        self._call(lib.tactus_release_multiple_object_instance_names, texts, len(texts))

    def local_delete_object_instance(self, name: str) -> None:
        """Forgets an object here alone."""
        self._call(lib.tactus_local_delete_object_instance, self._object_handle(name))

    def request_attribute_value_update(self, name: str, attributes: Names | None = None, *,
                                       user_tag: Buffer = b"") -> None:
        """Asks the owners for current values, through their provide_attribute_value_update."""
        self._call(lib.tactus_request_attribute_value_update,
                   *self._object_attributes(name, attributes), c_bytes(user_tag))

    def request_class_attribute_value_update(
            self, object_class: str, attributes: Names | None = None, *,
            regions: AttributeRegions | None = None, user_tag: Buffer = b"") -> None:
        """The same for every object of the class and its subclasses."""
        if regions is None:
            self._call(lib.tactus_request_class_attribute_value_update,
                       *self._class_attributes(object_class, attributes), c_bytes(user_tag))
        else:
            known = self._known.objects.by_name[object_class]
            self._call(lib.tactus_request_attribute_value_update_with_regions, known.handle,
                       *attribute_region_array(known, attributes, regions), c_bytes(user_tag))

    def get_known_object_class(self, name: str) -> str:
        """The class at which this federate registered or discovered the object."""
        return self._class_of(self._object_handle(name)).name
