"""Taps and observations."""

import contextlib

import pytest

import tactus
from support import FOM, PATIENCE, wire


def test_what_a_tap_shows_can_be_reenacted(executive, join):
    with tactus.Federate() as tap:
        tap.connect(executive.address)
        for federation in "first", "second":
            tap.create_federation_execution(federation, fom_modules=FOM, roster=["a", "b"])
        tap.open_tap("first")
        sender = join("a", federation="first", lookahead=1)
        sender.publish_interaction_class("Note")
        sender.send_interaction("Note", {"Number": 7}, 3, user_tag=b"tag")
        sender.query_galt()
        tap.close_tap()
        events = []
        with contextlib.suppress(tactus.EndOfRun):
            while True:
                events.append(tap.read_tap(PATIENCE))
        last = {event.kind: event for event in events}
        sent = last["interaction"]
        note = last["model"].interaction_classes[sent.class_id]
        assert (last["join"].name, note.name, sent.time) == ("a", "Note", 3)
        assert sent.values == {note.members["Number"].id: b"\0\0\0\7"}

        receiver = join("b", federation="second")
        received = wire(receiver, receiver)
        tap.open_tap("second")
        tap.hold_time(0)
        for event in events:
            tap.reenact(event)
        with pytest.raises(tactus.InvalidArgument, match="dance"):
            tap.reenact(tactus.TapEvent("dance"))
        tap.close_tap()
        while not received:
            assert receiver.evoke_callback(PATIENCE)
        assert (received[0].sender, received[0].values, received[0].user_tag) == (
            "a", {"Number": 7}, b"tag")


def test_an_executive_observes_values_and_flows():
    with tactus.Executive("127.0.0.1:0", observe=tactus.Observing.VALUES) as executive:
        with tactus.join("a", address=executive.address, fom_modules=FOM) as federate:
            federate.publish_object_class_attributes("Car")
            federate.update_attribute_values(federate.register_named_object("Car", "red"),
                                             {"Speed": 2.5}, 4)
            federate.query_galt()
            seen, = executive.observe(most_objects=1)
    car = seen.objects["red"]
    speed = car.attributes["Speed"]
    assert (car.class_name, speed.value, speed.time, speed.owner) == ("Vehicle.Car", 2.5, 4, "a")
    assert car.attributes["Load"].state is tactus.ValueState.UNSENT
    assert seen.federates["a"].sent.total == 1 and list(seen.report.federates) == ["a"]
    with pytest.raises(tactus.NotConnected):
        executive.observe()
