"""The services of <tactus/federate.h> and <tactus/report.h>."""

import atexit
import json
import os
import threading
import weakref
from contextlib import nullcontext
from typing import Any

from ._convert import C, NULL, Options, Path, c_enum, c_text, option_seconds, seconds, text_of
from ._error import error_for
from ._native import lib
from ._session import FederateLock, Session, raised
from .enums import LinkKind
from .report import FederationReport, read_federation


_immediate: dict["Connection", int] = {}
"""With its process. The library's thread may call one back at any time, so it is kept alive."""


@atexit.register
def _close_immediate() -> None:
    """No callback may begin while the interpreter ends."""
    for connection, process in list(_immediate.items()):
        if process == os.getpid():
            connection.close()


def _free_shared(pointer: C, process: int) -> None:
    if os.getpid() == process:
        lib.tactus_federate_free(pointer)


def _leave(lock: FederateLock, pointer: C, process: int) -> None:
    """Does what freeing does, but other threads may go on calling."""
    if os.getpid() != process:
        return
    with lock:
        lib.tactus_resign_federation_execution(pointer,
                                               lib.TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST)
        lib.tactus_disconnect(pointer)


class Connection(Session):
    def allow_threads(self) -> None:
        """Lets other threads' calls go on while one waits, as `standard` and `immediate_callbacks`
        do. Without it they take turns. Call it before connecting."""
        self._call(lib.tactus_allow_threads)
        if isinstance(self._lock, FederateLock):
            return
        self._lock = FederateLock(self._pointer)
        # A thread may be about to take the lock, so the memory stays while the lock does.
        self._free.detach()
        self._free = weakref.finalize(self, _leave, self._lock, self._pointer, os.getpid())
        weakref.finalize(self._lock, _free_shared, self._pointer, os.getpid()).atexit = False

    def connect(self, address: str | None = None, *, link: LinkKind | str | None = None,
                connect_timeout: float | None = None, call_timeout: float | None = None,
                send_timeout: float | None = None, direct_address: str | None = None,
                key_file: Path | None = None, executive_key_file: Path | None = None,
                standard: bool = False, immediate_callbacks: bool = False,
                stream_address: str | None = None) -> None:
        """Connects to an executive, which may start later. Ctrl-C meanwhile closes the federate."""
        options = Options("tactus_connect_options", address=address, link=c_enum(LinkKind, link),
                          connect_timeout=option_seconds(connect_timeout),
                          call_timeout=option_seconds(call_timeout),
                          send_timeout=option_seconds(send_timeout), direct_address=direct_address,
                          key_file=key_file, executive_key_file=executive_key_file,
                          standard=standard, immediate_callbacks=immediate_callbacks,
                          stream_address=stream_address)
        if standard or immediate_callbacks:
            self.allow_threads()
        # A shared federate's lock is the worker's to take.
        with nullcontext() if isinstance(self._lock, FederateLock) else self._lock:
            self._connect_on_thread(options)
        self._immediate = immediate_callbacks
        if immediate_callbacks:
            _immediate[self] = os.getpid()

    def _connect_on_thread(self, options: Options) -> None:
        """The library cannot cut this wait short, so an interrupted caller leaves it behind."""
        pointer, free = self._pointer, self._free
        if not pointer:
            self._settle(lib.TACTUS_NOT_CONNECTED)
        failures: list[Exception] = []
        done = threading.Event()

        def connect() -> None:
            if status := lib.tactus_connect(pointer, options.pointer):
                failures.append(error_for(status, text_of(lib.tactus_error_message(pointer))))
            done.set()

        def free_when_done(lock: object) -> None:
            done.wait()
            if isinstance(lock, FederateLock):
                lib.tactus_disconnect(pointer)
            else:
                lib.tactus_federate_free(pointer)

        worker = threading.Thread(target=connect, daemon=True)
        try:
            worker.start()
            while not done.wait(0.05):
                pass
        except BaseException:
            self._pointer, self._address = NULL, 0
            free.detach()
            threading.Thread(target=free_when_done, args=(self._lock,), daemon=True).start()
            self._lock = threading.RLock()
            raise
        if failures:
            raise failures[0]

    def disconnect(self) -> None:
        """Closes the connection; the federate may then connect again."""
        self._call(lib.tactus_disconnect)
        self._forget_federation()
        _immediate.pop(self, None)

    def close(self) -> None:
        """Resigns if need be, deleting the federate's objects, and disconnects for good."""
        with self._lock:
            # To free is silently refused inside a callback; to disconnect says so.
            status = lib.tactus_disconnect(self._pointer)
            if status == lib.TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK:
                self._settle(status)
            if isinstance(self._lock, FederateLock):
                self._free()  # it waits for a running callback, which may still call
            self._pointer, self._address = NULL, 0
            self._free()
            self._forget_federation()
        _immediate.pop(self, None)

    def get_link(self) -> LinkKind:
        """The link that the connection uses."""
        return LinkKind(self._get("tactus_link_kind", lib.tactus_get_link))

    def fileno(self) -> int:
        """A descriptor for select or asyncio, readable whenever a callback may be ready. Answer it
        by evoking with a timeout of zero."""
        return int(self._get("int", lib.tactus_get_descriptor))

    def evoke_callback(self, timeout: float | None = None) -> bool:
        """Waits for a callback and runs it. Returns False if none came in time."""
        return self._evoke(lib.tactus_evoke_callback, timeout)

    def evoke_multiple_callbacks(self, timeout: float | None = None) -> bool:
        """The same, and then runs the others that have arrived, up to the first grant."""
        return self._evoke(lib.tactus_evoke_multiple_callbacks, timeout)

    def evoke_once(self, least: float | None = 0) -> bool:
        """Runs a callback, if one comes within `least` seconds. Returns whether more are ready."""
        return bool(self._get("bool", lib.tactus_evoke_once, seconds(least)))

    def evoke_for(self, least: float, greatest: float | None) -> bool:
        """Runs callbacks for `least` seconds, and then those that are ready until `greatest` have
        passed in all. Returns whether more are ready."""
        return bool(self._get("bool", lib.tactus_evoke_for, seconds(least), seconds(greatest)))

    def _evoke(self, function: C, timeout: float | None) -> bool:
        with self._lock:
            status = function(self._pointer, seconds(timeout))
            if status or raised:
                self._settle(0 if status == lib.TACTUS_TIMED_OUT else status)
        return not status

    def disable_callbacks(self) -> None:
        """Holds all callbacks back, grants among them; none is lost."""
        self._callbacks_disabled = True
        self._call(lib.tactus_disable_callbacks)

    def enable_callbacks(self) -> None:
        """Lets callbacks run again."""
        self._callbacks_disabled = False
        self._call(lib.tactus_enable_callbacks)

    def list_federation_executions(self) -> list[FederationReport]:
        """The executive's federations and their state. It needs no membership."""
        with self._lock:
            report = self._get("tactus_report *", lib.tactus_list_federation_executions)
            return [read_federation(report.federations[i]) for i in range(report.federation_count)]

    def explain_federation(self, federation: str | None = None) -> dict[str, Any]:
        """Who publishes and subscribes to what, the last interactions, and a pending save."""
        with self._lock:
            text = self._get("char *", lib.tactus_explain_federation, c_text(federation))
            explanation: dict[str, Any] = json.loads(text_of(text))
            return explanation

    def list_federation_execution_members(self, federation: str | None = None) -> FederationReport:
        """The same for one federation, whose `federates` are its members."""
        with self._lock:
            return read_federation(self._get(
                "tactus_federation_report *", lib.tactus_list_federation_execution_members,
                c_text(federation)))
