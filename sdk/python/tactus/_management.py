"""Handles and times as the management object model has them. Each is `bytes` in a message."""

import struct
from typing import Any

from . import errors
from ._convert import time_of
from ._native import ffi, lib
from ._session import Session

_HANDLE = struct.Struct(">Q")


def _id_of(handle: bytes, bits: int = 32) -> list[int]:
    if len(handle) != _HANDLE.size or _HANDLE.unpack(handle)[0] >> bits:
        raise errors.CouldNotDecode(f"{handle!r} is not such a handle")
    return list(_HANDLE.unpack(handle))


class Management(Session):
    def use_hla4_management(self) -> None:
        """Adds HLA 4's classes to the MOM, and has this federate use that edition's encodings.
        Unless the federation's MIM is of it too, those that differ must be read from `raw`."""
        self._call(lib.tactus_use_hla4_management)

    def get_federate_handle(self, name: str | None = None) -> bytes:
        """The HLAhandle of a joined federate; by default, of this one."""
        return _HANDLE.pack(self._federate_handle(name).id)

    def get_object_instance_handle(self, name: str) -> bytes:
        """The HLAhandle of a known object."""
        return _HANDLE.pack(self._object_handle(name).id)

    def get_federate_name(self, handle: bytes) -> str:
        """The federate that an HLAhandle stands for."""
        return self._get_text(lib.tactus_get_federate_name, _id_of(handle))

    def get_object_instance_name(self, handle: bytes) -> str:
        """The same for an object."""
        return self._object_name(_id_of(handle, 64))

    def get_object_class_name(self, handle: bytes) -> str:
        """The same for an object class."""
        return self._known.objects.by_id[_id_of(handle)[0]].name

    def get_attribute_name(self, object_class: str, handle: bytes) -> str:
        """The same for one of the class's attributes."""
        return self._known.objects.by_name[object_class].by_id[_id_of(handle)[0]].name

    def get_interaction_class_name(self, handle: bytes) -> str:
        """The same for an interaction class."""
        return self._known.interactions.by_id[_id_of(handle)[0]].name

    def decode_logical_time(self, value: bytes) -> Any:
        """The number in an HLAlogicalTime or an HLAtimeInterval; None if it is undefined."""
        kind = self._get("tactus_time", lib.tactus_query_logical_time).type
        data = ffi.from_buffer(struct.pack(">I", len(value)) + value)
        decoder = ffi.new("tactus_decoder *", lib.tactus_decoder_start(data, len(data)))
        time = lib.tactus_read_logical_time(decoder, kind)
        if lib.tactus_decoder_finish(decoder):
            raise errors.CouldNotDecode(f"{value!r} is not a time")
        return time_of(time)
