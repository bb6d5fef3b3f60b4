"""The services of <tactus/federate.h> and <tactus/report.h>."""

import threading

from ._convert import C, NULL, Options, Path, c_enum, option_seconds, seconds
from ._native import lib
from ._session import Session, raised
from .enums import LinkKind
from .report import FederationReport, read_federation


class Connection(Session):
    def connect(self, address: str | None = None, *, link: LinkKind | str | None = None,
                connect_timeout: float | None = None, call_timeout: float | None = None,
                send_timeout: float | None = None, direct_address: str | None = None,
                key_file: Path | None = None, executive_key_file: Path | None = None,
                standard: bool = False) -> None:
        """Connects to an executive, which may start later. Ctrl-C meanwhile closes the federate."""
        options = Options("tactus_connect_options", address=address, link=c_enum(LinkKind, link),
                          connect_timeout=option_seconds(connect_timeout),
                          call_timeout=option_seconds(call_timeout),
                          send_timeout=option_seconds(send_timeout), direct_address=direct_address,
                          key_file=key_file, executive_key_file=executive_key_file,
                          standard=standard)
        self._call(self._connect_on_thread, options)

    def _connect_on_thread(self, pointer: C, options: Options) -> int:
        """The library cannot cut this wait short, so an interrupted caller leaves it behind."""
        statuses: list[int] = []
        done = threading.Event()

        def connect() -> None:
            statuses.append(lib.tactus_connect(pointer, options.pointer))
            done.set()

        def free_when_done() -> None:
            done.wait()
            lib.tactus_federate_free(pointer)

        worker = threading.Thread(target=connect, daemon=True)
        try:
            worker.start()
            while not done.wait(0.05):
                pass
        except BaseException:
            self._pointer, self._address = NULL, 0
            self._free.detach()
            threading.Thread(target=free_when_done, daemon=True).start()
            raise
        return statuses[0]

    def disconnect(self) -> None:
        """Closes the connection; the federate may then connect again."""
        self._call(lib.tactus_disconnect)
        self._forget_federation()

    def close(self) -> None:
        """Resigns if need be, deleting the federate's objects, and disconnects for good."""
        with self._lock:
            # To free is silently refused inside a callback; to disconnect says so.
            status = lib.tactus_disconnect(self._pointer)
            if status == lib.TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK:
                self._settle(status)
            self._pointer, self._address = NULL, 0
            self._free()
            self._forget_federation()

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
