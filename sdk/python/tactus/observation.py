"""What an executive has measured; <tactus/observation.h> explains each field."""

import contextlib
import json
from dataclasses import dataclass
from typing import Any

from ._convert import C, bytes_of, optional_text_of, text_of, time_of
from ._error import Error
from ._native import ffi, lib
from .enums import Departure, ValueState
from .fom import borrow_fom
from .report import FederationReport, read_federation


@dataclass(frozen=True)
class Latency:
    count: int
    total: float
    p50: float
    p90: float
    p99: float
    longest: float


@dataclass(frozen=True)
class Flow:
    total: int
    per_second: float


@dataclass(frozen=True)
class FederateObservation:
    time: float | None
    is_bottleneck: bool
    bottleneck_seconds: float
    blocked_seconds: float
    grant_latency: Latency
    step_latency: Latency
    requests: Flow
    sent: Flow
    received: Flow
    bytes_sent: Flow
    departure: Departure = Departure.NONE


@dataclass(frozen=True)
class AttributeObservation:
    data_type: str | None
    owner: str | None
    state: ValueState
    raw: bytes
    value: Any
    """Decoded; None unless it is kept, has a data type and fits that."""
    time: float | None
    updates: int


@dataclass(frozen=True)
class ObjectObservation:
    class_name: str
    attributes: dict[str, AttributeObservation]


@dataclass(frozen=True)
class FederationObservation:
    name: str
    report: FederationReport | None
    seconds: float
    federates: dict[str, FederateObservation]
    objects: dict[str, ObjectObservation]
    has_more_objects: bool
    explanation: dict[str, Any] | None = None
    """With `explain`: what Federate.explain_federation gives."""


def _federate(about: C) -> FederateObservation:
    grant, step = (Latency(each.count, each.total, each.p50, each.p90, each.p99, each.longest)
                   for each in (about.grant_latency, about.step_latency))
    requests, sent, received, bytes_sent = (
        Flow(each.total, each.per_second)
        for each in (about.requests, about.sent, about.received, about.bytes_sent))
    return FederateObservation(time_of(about.time), about.is_bottleneck, about.bottleneck_seconds,
                               about.blocked_seconds, grant, step, requests, sent, received,
                               bytes_sent, Departure(about.departure))


def _attribute(about: C, fom: C) -> AttributeObservation:
    data_type, raw, value = optional_text_of(about.data_type), bytes_of(about.bytes), None
    if data_type and about.state == ValueState.KEPT:
        with contextlib.suppress(Error):
            value = borrow_fom(fom).data_type(data_type).decode(raw)
    return AttributeObservation(data_type, optional_text_of(about.owner), ValueState(about.state),
                                raw, value, time_of(about.time), about.updates)


def _object(about: C, fom: C) -> ObjectObservation:
    attributes = (about.attributes[i] for i in range(about.attribute_count))
    return ObjectObservation(text_of(about.class_name).removeprefix("HLAobjectRoot."),
                             {text_of(each.name): _attribute(each, fom) for each in attributes})


def _explanation(packed: C) -> Any:
    if not packed.size:
        return None
    reader, text = lib.tactus_federate_new(), ffi.new("char **")
    try:
        failed = lib.tactus_explanation_to_json(reader, packed, text)
        return None if failed else json.loads(text_of(text[0]))
    finally:
        lib.tactus_federate_free(reader)


def read_observation(about: C) -> FederationObservation:
    federates = (about.federates[i] for i in range(about.federate_count))
    objects = (about.objects[i] for i in range(about.object_count))
    return FederationObservation(
        text_of(about.name), read_federation(about.report) if about.report else None, about.seconds,
        {text_of(each.name): _federate(each) for each in federates},
        {text_of(each.name): _object(each, about.fom) for each in objects}, about.has_more_objects,
        _explanation(about.explanation))
