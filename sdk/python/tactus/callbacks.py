"""What the RTI tells a federate: `federate.on`."""

import contextlib
from collections.abc import Callable
from typing import Generic, TypeAlias, TypeVar

from . import _traffic
from ._convert import C, Options, bytes_of, text_of, time_of
from ._error import Error, error_for
from ._native import ffi, lib
from ._session import Session, entry_point
from .enums import Order, RestoreFailure, RestoreStatus, SaveFailure, SaveStatus, Transportation
from .messages import (DirectedInteraction, Discovery, Interaction, ObjectAttributes, Reflection,
                       Removal, Restoration, Retraction, layout_of)
from .report import FederationReport, read_federation

Handler = TypeVar("Handler", bound=Callable[..., object])
Reader: TypeAlias = Callable[..., tuple[object, ...]]
"""Makes a handler's arguments from the session and the C callback's."""

_WRITTEN_IN_C = _traffic.callbacks_for(layout_of(Interaction), layout_of(Reflection), Retraction,
                                       {order.value: order for order in Order})
# A subscription may bring a handler of its own, and a restore outdates what is remembered.
_ALWAYS_SET = ("receive_interaction", "reflect_attribute_values", "federation_saved",
               "federation_restored")


class Slot(Generic[Handler]):
    """One callback. Call it with a handler, as a decorator does; None removes the handler."""

    def __init__(self, read: Reader | None) -> None:
        self._read = read

    def __set_name__(self, owner: object, name: str) -> None:
        self._name = name
        if self._read:
            entry_point(name, self._run)

    def __get__(self, callbacks: "Callbacks", owner: object) -> Callable[[Handler], Handler]:
        def decorate(handler: Handler) -> Handler:
            callbacks._set(self._name, handler)
            return handler

        return decorate

    def __set__(self, callbacks: "Callbacks", handler: Handler | None) -> None:
        callbacks._set(self._name, handler)

    def _run(self, federate: C, *arguments: C) -> None:
        callbacks = _traffic.object_at(int(ffi.cast("uintptr_t", arguments[-1])))
        try:
            assert self._read
            values = self._read(callbacks._session, *arguments[:-1])
            if handler := callbacks._handlers.get(self._name):
                handler(*values)
        except BaseException as exception:
            callbacks._session._stop(exception)


def _discovery(session: Session, about: C) -> tuple[Discovery]:
    return (Discovery(text_of(about.name), session._known.objects.by_id[about.object_class.id].name,
                      session._known.federates[about.producer.id]),)


def _removal(session: Session, about: C) -> tuple[Removal]:
    return (Removal(text_of(about.name), session._known.objects.by_id[about.object_class.id].name,
                    time_of(about.time), session._known.federates[about.sender.id],
                    Order(about.sent_order), Order(about.received_order),
                    bytes_of(about.user_tag),
                    Retraction(about.sender.id, about.retraction.id) if about.retraction.id
                    else None),)


def _directed(session: Session, handle: C, about: C) -> tuple[DirectedInteraction]:
    known = session._known.interactions.by_id[about.interaction_class.id]
    encoded = {}
    for value in (about.values[i] for i in range(about.count)):
        member = known.by_id[value.parameter.id]
        encoded[member.name] = member, bytes_of(value)
    return (DirectedInteraction(
        encoded, time_of(about.time), session._known.federates[about.sender.id],
        Order(about.sent_order), Order(about.received_order), bytes_of(about.user_tag),
        Retraction(about.sender.id, about.retraction.id) if about.retraction.id else None,
        known.name, session._object_name(handle),
        transportation=Transportation(about.transportation)),)


def _attributes(session: Session, about: C) -> tuple[ObjectAttributes]:
    names = session._class_of(about.object).names(about.attributes, about.count)
    return (ObjectAttributes(session._object_name(about.object), names, bytes_of(about.user_tag)),)


def _attribute(session: Session, handle: C, attribute: C) -> tuple[str, str]:
    return session._object_name(handle), session._class_of(handle).by_id[attribute.id].name


def _outcome(subject: object, status: int) -> tuple[object, Error | None]:
    if not status:
        return subject, None
    return subject, error_for(status, f"{text_of(lib.tactus_status_name(status))}: {subject!r}")


def _name_outcome(session: Session, name: C, status: int) -> tuple[object, Error | None]:
    return _outcome(text_of(name), status)


def _time(session: Session, time: C) -> tuple[float]:
    return (time_of(time),)


def _text(session: Session, text: C) -> tuple[str]:
    return (text_of(text),)


def _object_class(session: Session, handle: C) -> tuple[str]:
    return (session._known.objects.by_id[handle.id].name,)


def _interaction_class(session: Session, handle: C) -> tuple[str]:
    return (session._known.interactions.by_id[handle.id].name,)


def _restoration(session: Session, saved: C) -> tuple[Restoration]:
    return (Restoration(text_of(saved.label), text_of(saved.name), time_of(saved.time),
                        saved.advancing, bytes_of(saved.state)),)


def _saved(session: Session, label: C) -> tuple[str]:
    session._known.keep_handlers(text_of(label))
    return (text_of(label),)


def _restored(session: Session, saved: C) -> tuple[Restoration]:
    session._known.federates.clear()  # their handles are now those of the save
    session._known.restore_handlers(text_of(saved.label))
    session._restores += 1
    return _restoration(session, saved)


def _statuses(kind: Callable[[int], object]) -> Reader:
    def read(session: Session, statuses: C, count: int) -> tuple[dict[str, object]]:
        found = {}
        for i in range(count):
            with contextlib.suppress(Error):  # it has left since the query
                found[session._known.federates[statuses[i].federate.id]] = kind(statuses[i].status)
        return (found,)

    return read


_OnText: TypeAlias = Slot[Callable[[str], object]]
_OnTime: TypeAlias = Slot[Callable[[float], object]]
_OnOutcome: TypeAlias = Slot[Callable[[str, Error | None], object]]
_OnAttributes: TypeAlias = Slot[Callable[[ObjectAttributes], object]]


class Callbacks:
    """The callbacks of <tactus/callbacks.h>, under the same names. Federates, objects, classes and
    attributes come as their names, and an outcome as an exception or None.

        @federate.on.time_advance_grant
        def granted(time): ...

        federate.on.time_advance_grant = None
    """

    __slots__ = ("_session", "_handlers", "_table")

    def __init__(self, session: Session) -> None:
        self._session = session
        self._handlers: dict[str, object] = {}
        context = ffi.cast("void *", id(self))
        self._table = Options("tactus_callbacks", context=context, log=lib.on_log).pointer
        for name in _ALWAYS_SET:
            self._set(name, None)

    def _set(self, name: str, handler: object) -> None:
        if handler is not None and not callable(handler):
            raise TypeError(f"the handler of {name} must be callable, not {handler!r}")
        self._handlers[name] = handler
        needed = handler is not None or name in _ALWAYS_SET
        function = (ffi.cast("void *", _WRITTEN_IN_C[name]) if name in _WRITTEN_IN_C
                    else getattr(lib, f"on_{name}"))
        setattr(self._table, name, function if needed else ffi.NULL)
        self._session._call(lib.tactus_set_callbacks, self._table)

    connection_lost: _OnText = Slot(_text)
    federate_lost: _OnText = Slot(lambda session, handle, name: (text_of(name),))
    synchronization_point_registration: _OnOutcome = Slot(_name_outcome)
    announce_synchronization_point: Slot[Callable[[str, bytes], object]] = Slot(
        lambda session, label, tag: (text_of(label), bytes_of(tag)))
    federation_synchronized: Slot[Callable[[str, tuple[str, ...]], object]] = Slot(
        lambda session, label, failed, count: (
            text_of(label), tuple(session._known.federates[failed[i].id] for i in range(count))))

    object_instance_name_reservation: _OnOutcome = Slot(_name_outcome)
    multiple_object_instance_name_reservation: Slot[
        Callable[[tuple[str, ...], Error | None], object]] = Slot(
        lambda session, names, count, status: _outcome(
            tuple(text_of(names[i]) for i in range(count)), status))
    discover_object_instance: Slot[Callable[[Discovery], object]] = Slot(_discovery)
    reflect_attribute_values: Slot[Callable[[Reflection], object]] = Slot(None)
    remove_object_instance: Slot[Callable[[Removal], object]] = Slot(_removal)
    provide_attribute_value_update: _OnAttributes = Slot(_attributes)
    receive_interaction: Slot[Callable[[Interaction], object]] = Slot(None)

    time_regulation_enabled: _OnTime = Slot(_time)
    time_constrained_enabled: _OnTime = Slot(_time)
    time_advance_grant: _OnTime = Slot(_time)
    message_cancelled: Slot[Callable[[str, float], object]] = Slot(
        lambda session, sender, time: (session._known.federates[sender.id], time_of(time)))
    request_retraction: Slot[Callable[[Retraction, float], object]] = Slot(
        lambda session, handle, time: (Retraction(handle.sender.id, handle.id), time_of(time)))

    request_attribute_ownership_assumption: _OnAttributes = Slot(_attributes)
    request_divestiture_confirmation: _OnAttributes = Slot(_attributes)
    request_attribute_ownership_release: _OnAttributes = Slot(_attributes)
    attribute_ownership_acquisition_notification: _OnAttributes = Slot(_attributes)
    attribute_ownership_unavailable: _OnAttributes = Slot(_attributes)
    confirm_attribute_ownership_acquisition_cancellation: _OnAttributes = Slot(_attributes)
    inform_attribute_ownership: Slot[Callable[[str, str, str | None], object]] = Slot(
        lambda session, handle, attribute, owner: (
            *_attribute(session, handle, attribute),
            session._known.federates[owner.id] if owner.id else None))
    attribute_is_owned_by_rti: Slot[Callable[[str, str], object]] = Slot(_attribute)

    attributes_in_scope: _OnAttributes = Slot(_attributes)
    attributes_out_of_scope: _OnAttributes = Slot(_attributes)
    start_registration_for_object_class: _OnText = Slot(_object_class)
    stop_registration_for_object_class: _OnText = Slot(_object_class)
    turn_interactions_on: _OnText = Slot(_interaction_class)
    turn_interactions_off: _OnText = Slot(_interaction_class)
    turn_updates_on_for_object_instance: _OnAttributes = Slot(_attributes)
    turn_updates_off_for_object_instance: _OnAttributes = Slot(_attributes)

    confirm_attribute_transportation_type_change: Slot[
        Callable[[ObjectAttributes, Transportation], object]] = Slot(
        lambda session, about, kind: (*_attributes(session, about), Transportation(kind)))
    report_attribute_transportation_type: Slot[Callable[[str, str, Transportation], object]] = Slot(
        lambda session, handle, attribute, kind: (
            *_attribute(session, handle, attribute), Transportation(kind)))
    confirm_interaction_transportation_type_change: Slot[
        Callable[[str, Transportation], object]] = Slot(
        lambda session, handle, kind: (*_interaction_class(session, handle), Transportation(kind)))
    report_interaction_transportation_type: Slot[
        Callable[[str, str, Transportation], object]] = Slot(
        lambda session, sender, handle, kind: (
            session._known.federates[sender.id], *_interaction_class(session, handle),
            Transportation(kind)))

    initiate_federate_save: Slot[Callable[[str, float | None], object]] = Slot(
        lambda session, label, time: (text_of(label), time_of(time)))
    federation_saved: _OnText = Slot(_saved)
    federation_not_saved: Slot[Callable[[str, SaveFailure, str], object]] = Slot(
        lambda session, label, reason, message: (
            text_of(label), SaveFailure(reason), text_of(message)))
    federation_restore_begun: _OnText = Slot(_text)
    initiate_federate_restore: Slot[Callable[[Restoration], object]] = Slot(_restoration)
    federation_restored: Slot[Callable[[Restoration], object]] = Slot(_restored)
    federation_not_restored: Slot[Callable[[str, RestoreFailure, str], object]] = Slot(
        lambda session, label, reason, message: (
            text_of(label), RestoreFailure(reason), text_of(message)))

    report_federation_executions: Slot[Callable[[list[FederationReport]], object]] = Slot(
        lambda session, report: (
            [read_federation(report.federations[i]) for i in range(report.federation_count)],))
    federation_save_status_response: Slot[Callable[[dict[str, SaveStatus]], object]] = Slot(
        _statuses(SaveStatus))
    federation_restore_status_response: Slot[Callable[[dict[str, RestoreStatus]], object]] = Slot(
        _statuses(RestoreStatus))
    confirm_federation_restoration_request: _OnOutcome = Slot(_name_outcome)
    turn_updates_on_at_rate: Slot[Callable[[ObjectAttributes, str], object]] = Slot(
        lambda session, about, rate: (*_attributes(session, about), text_of(rate)))

    receive_directed_interaction: Slot[Callable[[DirectedInteraction], object]] = Slot(_directed)
    flush_queue_grant: Slot[Callable[[float, float], object]] = Slot(
        lambda session, time, optimistic: (time_of(time), time_of(optimistic)))
    report_federation_execution_members: Slot[Callable[[FederationReport], object]] = Slot(
        lambda session, federation: (read_federation(federation),))
    report_federation_execution_does_not_exist: _OnText = Slot(_text)
    federate_resigned: _OnText = Slot(_text)
    end_of_run: _OnTime = Slot(_time)
