"""An executive inside your own program."""

import os
import threading
import weakref
from collections.abc import Mapping

from . import errors
from ._convert import C, Options, Path, c_enum, c_time, text_of
from ._error import error_for
from ._native import ffi, lib
from .enums import Observing
from .observation import FederationObservation, read_observation


def _free(pointer: C, process: int) -> None:
    if os.getpid() == process:  # a forked child has no serving thread to stop
        lib.tactus_executive_stop(pointer)
        lib.tactus_executive_free(pointer)


class Executive:
    """Listens at once, and serves on a thread of its own until it is closed. Port 0 picks a free
    one. The options are those of <tactus/executive.h>, and the keys of `limits` those of
    <tactus/limits.h>. A `stream_port` of -1 opens none.

    With `save_every` it saves `saved_federation` as <tactus/save_series.h> describes."""

    def __init__(self, address: str | None = None, *, store_file: Path | None = None,
                 key_file: Path | None = None, allowed_keys_file: Path | None = None,
                 insecure: bool = False, heartbeat: float | None = None,
                 stall_warning: float | None = None, save_folder: Path | None = None,
                 observe: Observing | str = Observing.NOTHING,
                 limits: Mapping[str, int] | None = None, stream_port: int | None = None,
                 save_every: float | None = None, saved_federation: str | None = None,
                 controller_keys_file: Path | None = None) -> None:
        chosen = Options("tactus_limits", **(limits or {}))
        options = Options("tactus_executive_options", address=address, log=lib.on_log,
                          store_file=store_file, key_file=key_file,
                          allowed_keys_file=allowed_keys_file, insecure=insecure,
                          heartbeat=heartbeat, stall_warning=stall_warning, save_folder=save_folder,
                          observe=c_enum(Observing, observe), limits=chosen.pointer,
                          stream_port=stream_port, controller_keys_file=controller_keys_file)
        series = Options("tactus_save_series", federation=saved_federation,
                         period=c_time(save_every))
        saves = save_every is not None or saved_federation is not None
        pointer = self._pointer = lib.tactus_executive_new()
        self._lock = threading.RLock()
        self._free = weakref.finalize(self, _free, pointer, os.getpid())
        self._closed = threading.Event()
        status = (lib.tactus_executive_listen(pointer, options.pointer)
                  or (saves and lib.tactus_executive_save_every(pointer, series.pointer))
                  or lib.tactus_executive_start(pointer))
        if status:
            message = text_of(lib.tactus_executive_error_message(pointer))
            self.close()
            raise error_for(status, message)
        self.address = text_of(lib.tactus_executive_address(pointer))
        """The address to give to federates."""

    def observe(self, federation: str | None = None, *, most_objects: int = 0,
                skipped_objects: int = 0,
                object_filter: str | None = None,
                explain: bool = False) -> list[FederationObservation]:
        """What it has measured of one federation or of all. It needs the option `observe`."""
        options = Options("tactus_observation_options", federation=federation,
                          most_objects=most_objects, skipped_objects=skipped_objects,
                          object_filter=object_filter, explain=explain)
        result = ffi.new("tactus_observation **")
        with self._lock:
            if not self._free.alive:
                raise errors.NotConnected("the executive has been closed")
            if status := lib.tactus_executive_observe(self._pointer, options.pointer, result):
                raise error_for(status, text_of(lib.tactus_executive_error_message(self._pointer)))
        taken = result[0]
        try:
            return [read_observation(taken.federations[i]) for i in range(taken.federation_count)]
        finally:
            lib.tactus_observation_free(taken)

    def wait(self, timeout: float | None = None) -> bool:
        """Blocks until another thread closes the executive, and returns whether one has."""
        return self._closed.wait(timeout)

    def close(self) -> None:
        """Stops serving, and closes every connection."""
        with self._lock:
            self._free()
        self._closed.set()

    def __enter__(self) -> "Executive":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
