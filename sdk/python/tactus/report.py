"""What an executive knows of its federations; <tactus/report.h> explains each field."""

from dataclasses import dataclass

from ._convert import C, text_of, time_of
from .enums import GaltAlgorithm, LinkKind, RequestKind, Routes, TimeType


@dataclass(frozen=True)
class FederateReport:
    name: str
    type: str
    link: LinkKind
    regulating: bool
    constrained: bool
    time: float | None
    request: RequestKind
    requested: float | None
    lookahead: float | None
    galt: float | None
    held_by: tuple[str, ...]
    frames_received: int
    frames_sent: int
    queued_bytes: int
    overruns: int = 0
    worst_overrun: float = 0
    drops: bool = False
    dropped: int = 0
    sends_held_by: str | None = None


@dataclass(frozen=True)
class FederationReport:
    name: str
    time_type: TimeType
    until: float | None
    object_count: int
    not_ready: tuple[str, ...]
    federates: dict[str, FederateReport]
    points: dict[str, tuple[str, ...]]
    """For each synchronization point that is not yet passed, those that it waits for."""
    routes: Routes
    galt: GaltAlgorithm
    resolution: float | None = None
    speed: float | None = None
    paused: bool = False
    catch_up: bool = True
    removed: tuple[str, ...] = ()


def _names(names: C) -> tuple[str, ...]:
    return tuple(text_of(names.names[i]) for i in range(names.count))


def _federate(about: C) -> FederateReport:
    return FederateReport(
        text_of(about.name), text_of(about.type), LinkKind(about.link), about.regulating,
        about.constrained, time_of(about.time), RequestKind(about.request),
        time_of(about.requested), time_of(about.lookahead), time_of(about.galt),
        _names(about.held_by), about.frames_received, about.frames_sent, about.queued_bytes,
        about.overruns, about.worst_overrun, about.drops, about.dropped,
        text_of(about.sends_held_by) if about.sends_held_by else None)


def read_federation(about: C) -> FederationReport:
    federates = (_federate(about.federates[i]) for i in range(about.federate_count))
    points = (about.points[i] for i in range(about.point_count))
    return FederationReport(
        text_of(about.name), TimeType(about.time_type), time_of(about.until), about.object_count,
        _names(about.not_ready), {each.name: each for each in federates},
        {text_of(each.label): _names(each.waiting_for) for each in points}, Routes(about.routes),
        GaltAlgorithm(about.galt), about.resolution or None, about.speed or None, about.paused,
        not about.no_catch_up, _names(about.removed))
