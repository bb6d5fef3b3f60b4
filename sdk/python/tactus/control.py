"""The services of <tactus/control.h>: real time, and an operator's control of a federation.

With no `federation`, a command goes to the caller's own, then to $TACTUS_FEDERATION, then to the
executive's only one.
"""

from dataclasses import dataclass

from ._convert import Options, c_text
from ._native import lib
from ._session import Session


@dataclass(frozen=True)
class Pace:
    speed: float | None
    paused: bool
    overruns: int
    """Of this federate's grants, those that came over 5 ms late."""
    lateness: float
    """Of its last grant that the clock governed, in seconds."""
    worst_lateness: float
    due: int
    """When that last grant was, as time.monotonic_ns counts."""


class Control(Session):
    def pause_federation(self, federation: str | None = None) -> None:
        """Holds every grant until the federation is resumed. No result changes."""
        self._call(lib.tactus_pause_federation, c_text(federation))

    def resume_federation(self, federation: str | None = None) -> None:
        """Ends a pause."""
        self._call(lib.tactus_resume_federation, c_text(federation))

    def set_federation_speed(self, speed: float | None, federation: str | None = None) -> None:
        """Runs so many units of logical time a second; with None or 0, as fast as it can."""
        self._call(lib.tactus_set_federation_speed, c_text(federation), speed or 0)

    def save_federation(self, label: str, federation: str | None = None) -> None:
        """Saves it now, and waits until that is done unless the caller has joined it."""
        self._call(lib.tactus_save_federation, c_text(federation), c_text(label))

    def remove_federate(self, name: str, federation: str | None = None) -> None:
        """Resigns a federate, even one that hangs, and closes its connection."""
        self._call(lib.tactus_remove_federate, c_text(federation), c_text(name))

    def destroy_federation(self, federation: str | None = None) -> None:
        """Closes the connection of every federate, and destroys the federation."""
        self._call(lib.tactus_destroy_federation, c_text(federation))

    def query_pace(self) -> Pace:
        """What a joined federate, or a tap, has last heard of its federation's pace."""
        result = Options("tactus_pace")
        self._call(lib.tactus_query_pace, result.pointer)
        pace = result.pointer
        return Pace(pace.speed or None, pace.paused, pace.overruns, pace.lateness,
                    pace.worst_lateness, pace.due)
