"""Calls into libtactus: under a lock, with statuses as exceptions.

An exception cannot cross C frames. One that a callback or a signal handler raises is put in
`raised`, the wait is cut short, and the call that waited raises it.
"""

import logging
import os
import threading
import weakref
from collections.abc import Callable
from contextlib import AbstractContextManager
from types import TracebackType
from typing import Any

from . import errors
from ._catalogue import Catalogue, Class
from ._convert import C, NULL, Names, c_text, text_of
from ._error import error_for
from ._native import ffi, lib

raised: dict[int, BaseException] = {}
"""By thread."""

_logger = logging.getLogger("tactus")


def keep_for_caller(kind: object, exception: BaseException, trace: TracebackType | None) -> None:
    raised.setdefault(threading.get_ident(), exception.with_traceback(trace))


def entry_point(name: str, function: Callable[..., object], error: object = None) -> None:
    """Makes `function` the body of the C function on_NAME."""
    ffi.def_extern(f"on_{name}", error=error, onerror=keep_for_caller)(function)


def _log(level: int, line: C, context: C) -> None:
    _logger.log(logging.WARNING if level == lib.TACTUS_LOG_WARNING else logging.INFO, "%s",
                text_of(line))


entry_point("log", _log)
# To enter Python at all is what runs its signal handlers.
entry_point("interrupt_check", lambda context: threading.get_ident() in raised, error=True)


def _free(pointer: C, lock: Any, process: int) -> None:
    """At exit a daemon thread may still be waiting, and a forked child has only a copy."""
    if os.getpid() == process and lock.acquire(blocking=False):
        lib.tactus_federate_free(pointer)
        lock.release()


class FederateLock:
    """The library's own lock, for a federate that threads share. Unlike one of Python's, it is let
    go while a call waits or runs a callback."""

    def __init__(self, pointer: C) -> None:
        self._pointer = pointer

    def __enter__(self) -> None:
        lib.tactus_lock_federate(self._pointer)

    def __exit__(self, *exception: object) -> None:
        lib.tactus_unlock_federate(self._pointer)


class Session:
    """The state that all groups of services share."""

    def __init__(self) -> None:
        self._pointer = lib.tactus_federate_new()
        self._address = int(ffi.cast("uintptr_t", self._pointer))
        self._lock: AbstractContextManager[object] = threading.RLock()
        self._free = weakref.finalize(self, _free, self._pointer, self._lock, os.getpid())
        self._known = Catalogue(self)
        self._callbacks_disabled = False
        self._stopped: int | None = None  # the thread whose callback has raised
        self._immediate = False
        self._restores = 0
        lib.tactus_set_interrupt_check(self._pointer, lib.on_interrupt_check, NULL)

    def _call(self, function: Callable[..., int], *arguments: object) -> None:
        with self._lock:
            status = function(self._pointer, *arguments)
            if status or raised:
                self._settle(status)

    def _get(self, result_type: str, function: Callable[..., int], *arguments: object) -> C:
        """Calls a function whose last parameter takes its result."""
        result = ffi.new(f"{result_type} *")
        self._call(function, *arguments, result)
        return result[0]

    def _get_text(self, function: Callable[..., int], *arguments: object) -> str:
        with self._lock:
            return text_of(self._get("char *", function, *arguments))

    def _stop(self, exception: BaseException) -> None:
        """Holds the later callbacks back, so that none is lost while the wait unwinds."""
        if self._immediate:  # no call waits for it
            _logger.error("a callback raised an exception", exc_info=exception)
            return
        keep_for_caller(None, exception, exception.__traceback__)
        self._stopped = threading.get_ident()
        lib.tactus_disable_callbacks(self._pointer)

    def _settle(self, status: int) -> None:
        if self._stopped == threading.get_ident():
            self._stopped = None
            if not self._callbacks_disabled:
                lib.tactus_enable_callbacks(self._pointer)
        if (exception := raised.pop(threading.get_ident(), None)) is not None:
            raise exception
        if status and not self._pointer:
            raise errors.NotConnected("the federate has been closed")
        if status:
            raise error_for(status, text_of(lib.tactus_error_message(self._pointer)))

    def _forget_federation(self) -> None:
        self._known = Catalogue(self)

    def _federate_handle(self, name: str | None) -> C:
        return self._get("tactus_federate_handle", lib.tactus_get_federate_handle, c_text(name))

    def _object_handle(self, name: str) -> C:
        return self._get("tactus_object", lib.tactus_get_object_instance_handle, c_text(name))

    def _object_name(self, handle: C) -> str:
        return self._get_text(lib.tactus_get_object_instance_name, handle)

    def _class_of(self, handle: C) -> Class:
        known = self._get("tactus_object_class", lib.tactus_get_known_object_class_handle, handle)
        return self._known.objects.by_id[known.id]

    def _interaction_handle(self, name: str) -> C:
        return self._known.interactions.by_name[name].handle

    def _object_attribute(self, name: str, attribute: str) -> tuple[C, C]:
        handle = self._object_handle(name)
        return handle, self._class_of(handle).by_name[attribute].handle

    def _object_attributes(self, name: str, attributes: Names | None) -> tuple[C, C, int]:
        handle = self._object_handle(name)
        return handle, *attribute_array(self._class_of(handle), attributes)

    def _class_attributes(self, name: str, attributes: Names | None) -> tuple[C, C, int]:
        known = self._known.objects.by_name[name]
        return known.handle, *attribute_array(known, attributes)


def attribute_array(owner: Class, attributes: Names | None) -> tuple[C, int]:
    """An array and its count. None stands for all, and one name for a list of one."""
    if attributes is None:
        return NULL, 0
    names = [attributes] if isinstance(attributes, str) else attributes
    handles = [owner.by_name[name].handle for name in names]
    return ffi.new("tactus_attribute[]", handles), len(handles)
