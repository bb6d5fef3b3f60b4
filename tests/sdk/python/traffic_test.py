"""The part of the package that is written in C keeps no reference that it should not."""

import gc
import sys

import pytest

import tactus
from support import collect, record, share_car, wire


def test_messages_and_failures_leave_nothing_behind(join):
    sender, receiver = join("a"), join("b")
    car = share_car(sender, receiver)
    notes, updates = wire(sender, receiver), record(receiver, "reflect_attribute_values")
    payload = bytearray(b"abc")

    def exchange(rounds):
        for number in range(rounds):
            sender.send_interaction("Note", {"Number": number, "Untyped": payload}, 2.5)
            sender.update_attribute_values(car, {"Speed": 0.5}, user_tag=b"tag")
            with pytest.raises(tactus.CouldNotEncode):
                sender.send_interaction("Note", {"Untyped": payload, "Number": "seven"})
            assert collect(receiver, notes)[0].values == {"Number": number, "Untyped": b"abc"}
            assert collect(receiver, updates)[0][1].object == car
        gc.collect()
        return sys.getallocatedblocks()

    before = exchange(50)
    assert exchange(1000) - before < 100
    payload.clear()  # which a view that was never released would forbid


def test_a_time_too_large_for_the_short_way_is_refused_by_name(join):
    federate = join("a")
    federate.publish_interaction_class("Note")
    with pytest.raises(tactus.InvalidLogicalTime, match="64 bits"):
        federate.send_interaction("Note", time=2**63)
    federate.close()
    with pytest.raises(tactus.NotConnected):
        federate.send_interaction("Note")


def test_a_federate_that_is_closed_while_a_value_is_encoded_is_not_used(join):
    federate = join("a")
    federate.publish_interaction_class("Note")

    class Closing:  # as a signal handler may do at that moment
        def __index__(self):
            federate.close()
            return 7

    with pytest.raises(tactus.NotConnected):
        federate.send_interaction("Note", {"Number": Closing()})
