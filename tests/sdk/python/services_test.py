"""Each service once, to show that its arguments and results cross whole."""

import math

import pytest

import tactus
from support import FOM, PATIENCE, collect, expect, record, share_car, wire
from tactus import ObjectAttributes, Order, Transportation


def test_a_federation_by_single_services(executive):
    with tactus.Federate() as federate:
        federate.connect(executive.address, link=tactus.LinkKind.TCP)
        assert federate.get_link() is tactus.LinkKind.TCP
        federate.create_federation_execution("Ærø", fom=tactus.Fom(FOM), roster=["a", "b"],
                                             time_type=tactus.TimeType.INT64, until=9)
        federate.join_federation_execution("a", federation="Ærø", type="test")
        federate.register_federation_synchronization_point("go", "a", user_tag=b"\0t")
        assert expect(federate, "synchronization_point_registration") == ("go", None)
        assert expect(federate, "announce_synchronization_point") == ("go", b"\0t")
        report, = federate.list_federation_executions()
        assert (report.name, report.until, report.not_ready) == ("Ærø", 9, ("a", "b"))
        assert report.points == {"go": ("a",)} and report.federates["a"].type == "test"
        federate.register_federation_synchronization_point("go")
        _, error = expect(federate, "synchronization_point_registration")
        assert isinstance(error, tactus.SynchronizationPointLabelNotUnique)
        federate.synchronization_point_achieved("go", successfully=False)
        assert expect(federate, "federation_synchronized") == ("go", ("a",))
        assert federate.name == "a" and federate.copy_fom().object_class("Car").parent == "Vehicle"
        federate.set_automatic_resign_directive(tactus.ResignAction.NO_ACTION)
        assert federate.get_automatic_resign_directive() is tactus.ResignAction.NO_ACTION
        federate.resign_federation_execution()
        federate.destroy_federation_execution("Ærø")
        assert federate.list_federation_executions() == []
        federate.disconnect()


def test_names_are_looked_up_anew_in_another_federation(executive, join):
    federate, other = join("a"), tactus.Fom()
    federate.publish_interaction_class("Note")
    federate.resign_federation_execution()
    other.load_text("(FED (objects) (interactions (class Other reliable receive)))")
    federate.join("a", federation="other", fom=other)
    with pytest.raises(tactus.NameNotFound):
        federate.publish_interaction_class("Note")


def test_an_interaction_arrives_whole(join):
    sender, receiver = join("a", lookahead=1), join("b", constrained=True)
    received = wire(sender, receiver)
    values = {"Text": "Grüße", "Number": -7, "Untyped": b"\0\1"}
    sender.send_interaction("Note", values, 2.5, user_tag=b"tag")
    sender.advance_to(5)
    assert receiver.advance_to_next_message() == 2.5
    note, = received
    assert list(note.values.items()) == list(values.items()) and "Text" in note
    assert (note.interaction_class, note.sender, note.time) == ("Note", "a", 2.5)
    assert (note.received_order, note.user_tag, note.retraction) == (Order.TIMESTAMP, b"tag", None)
    assert repr(note) == "<Interaction Note from a at 2.5: Text, Number, Untyped>"


def test_bytes_that_do_not_decode_stay_within_reach(join):
    sender, receiver = join("a"), join("b")
    received = wire(sender, receiver)
    sender.send_interaction("Note", {"Number": tactus.Raw(b"x"), "Untyped": b""})
    note, = collect(receiver, received)
    assert note.raw == {"Number": b"x", "Untyped": b""} and note.time is None
    with pytest.raises(tactus.CouldNotDecode, match="Note.Number"):
        note["Number"]


@pytest.mark.parametrize("arguments, error, words", [
    (("Nope",), tactus.NameNotFound, "Nope"),
    (("Note\0",), tactus.InvalidArgument, "zero"),
    (("Note", {"Nmuber": 1}), tactus.NameNotFound, "Nmuber"),
    (("Note", {"Number": "1"}), tactus.CouldNotEncode, "Note.Number"),
    (("Note", {"Untyped": 1}), tactus.CouldNotEncode, "Note.Untyped takes bytes"),
    (("Note", {}, 0.5), tactus.InvalidLogicalTime, "0.5"),
    (("Note", {}, 2**70), tactus.InvalidLogicalTime, "64 bits"),
    (("Note", {}, "3"), TypeError, "a time is a number"),
    ((None,), tactus.InvalidArgument, "name"),
])
def test_a_mistake_is_named(join, arguments, error, words):
    federate = join("a", lookahead=1)
    federate.publish_interaction_class("Note")
    with pytest.raises(error, match=words):
        federate.send_interaction(*arguments)


def test_an_objects_life(join):
    owner, watcher = join("a"), join("b")
    owner.publish_object_class_attributes("Car")
    watcher.subscribe_object_class_attributes("Vehicle", "Speed")
    car = owner.register_named_object("Car", "red")
    assert expect(watcher, "discover_object_instance") == tactus.Discovery("red", "Vehicle", "a")
    assert owner.get_known_object_class(car) == "Vehicle.Car"
    watcher.request_attribute_value_update(car, ["Speed"], user_tag=b"1")
    assert expect(owner, "provide_attribute_value_update") == ObjectAttributes(
        car, ("Speed",), b"1")
    watcher.request_class_attribute_value_update("Vehicle", "Speed", user_tag=b"2")
    assert expect(owner, "provide_attribute_value_update").user_tag == b"2"
    owner.update_attribute_values(
        car, {"Speed": 3, "Load": owner.copy_fom().data_type("Load").default()})
    update = expect(watcher, "reflect_attribute_values")
    assert (update.object, update.object_class, update.values) == (car, "Vehicle", {"Speed": 3.0})
    watcher.local_delete_object_instance(car)
    assert expect(watcher, "discover_object_instance").object == car
    owner.delete_object_instance(car, user_tag=b"bye")
    assert expect(watcher, "remove_object_instance") == tactus.Removal(
        car, "Vehicle", None, "a", Order.RECEIVE, Order.RECEIVE, b"bye")
    with pytest.raises(tactus.ObjectInstanceNotKnown):
        owner.update_attribute_values(car, {"Speed": 0})


def test_no_attributes_is_not_all_of_them(join):
    federate = join("a")
    federate.publish_object_class_attributes("Car")
    federate.unpublish_object_class_attributes("Car", [])
    assert federate.is_attribute_owned_by_federate(federate.register_object_instance("Car"), "Load")


def test_names_are_reserved_and_released(join):
    first, second = join("a"), join("b")
    first.reserve_multiple_object_instance_names(["x", "y"])
    assert expect(first, "multiple_object_instance_name_reservation") == (("x", "y"), None)
    second.reserve_object_instance_name("x")
    name, error = expect(second, "object_instance_name_reservation")
    assert name == "x" and isinstance(error, tactus.ObjectInstanceNameInUse)
    first.release_object_instance_name("x")
    first.release_multiple_object_instance_names("y")
    with pytest.raises(tactus.ObjectInstanceNameNotReserved):
        first.release_object_instance_name("y")


def test_time_by_single_services(join):
    federate = join("a", time_type=tactus.TimeType.INT64)
    federate.enable_time_regulation(2)
    assert expect(federate, "time_regulation_enabled") == 0
    federate.enable_time_constrained()
    assert expect(federate, "time_constrained_enabled") == 0
    requests = ["time_advance_request", "time_advance_request_available", "next_message_request",
                "next_message_request_available", "flush_queue_request", "next_step_request"]
    for time, request in enumerate(requests, 2**60):
        getattr(federate, request)(time)
        assert expect(federate, "time_advance_grant") == time == federate.time
    federate.next_step_request(time, 3)
    assert (federate.wait_for_grant(), federate.query_step()) == (time, 3)
    federate.modify_lookahead(4)
    assert federate.query_lookahead() == 4
    assert federate.query_galt() is federate.query_lits() is federate.query_end_time() is None
    assert join("b").query_galt() == time + 4
    for service in "enable_asynchronous_delivery", "disable_asynchronous_delivery", \
            "disable_time_regulation", "disable_time_constrained":
        getattr(federate, service)()
        with pytest.raises(tactus.Error, match="."):
            getattr(federate, service)()
    assert federate.advance_to_next_message() == math.inf


def test_steps_do_not_drift_and_stop_at_the_end(join):
    federate = join("a", lookahead=0.1)
    assert list(federate.steps(0.1, until=1.05)) == [count * 0.1 for count in range(11)]
    assert federate.time == 1.05
    federate.end_run_at(3)
    assert list(federate.steps(1)) == [1.05, 2.05] and federate.time == 3
    with pytest.raises(tactus.InvalidArgument):
        next(federate.steps(0))


def test_a_flushed_message_can_be_retracted(join):
    sender, receiver = join("a", lookahead=1), join("b", constrained=True)
    received = wire(sender, receiver)
    handle = sender.send_interaction("Note", time=9, retractable=True)
    sender.query_galt()
    receiver.flush_queue_request(20)
    assert receiver.wait_for_grant(PATIENCE) == 1 and received[0].retraction == handle
    sender.retract(handle)
    sender.query_galt()
    receiver.flush_queue_request(20)
    assert expect(receiver, "request_retraction") == (handle, 9)


def test_ownership_is_pushed(join):
    old, new = join("old"), join("new")
    car = share_car(old, new)
    old.negotiated_attribute_ownership_divestiture(car, "Load")
    old.cancel_negotiated_attribute_ownership_divestiture(car, "Load")
    old.negotiated_attribute_ownership_divestiture(car, "Speed", user_tag=b"offer")
    while (offer := expect(new, "request_attribute_ownership_assumption")).attributes == ("Load",):
        pass
    assert offer == ObjectAttributes(car, ("Speed",), b"offer")
    new.attribute_ownership_acquisition_if_available(car, "Speed")
    assert expect(old, "request_divestiture_confirmation").attributes == ("Speed",)
    old.confirm_divestiture(car, user_tag=b"yours")
    assert expect(new, "attribute_ownership_acquisition_notification").user_tag == b"yours"
    assert not old.is_attribute_owned_by_federate(car, "Speed")
    old.query_attribute_ownership(car, "Speed")
    assert expect(old, "inform_attribute_ownership") == (car, "Speed", "new")
    old.unconditional_attribute_ownership_divestiture(car, "Load")
    old.query_attribute_ownership(car, "Load")
    assert expect(old, "inform_attribute_ownership") == (car, "Load", None)


def test_ownership_is_pulled(join):
    old, new = join("old"), join("new")
    car = share_car(old, new)

    def ask():
        new.attribute_ownership_acquisition(car, "Load", user_tag=b"please")
        assert expect(old, "request_attribute_ownership_release").user_tag == b"please"

    ask()
    old.attribute_ownership_release_denied(car, "Load")
    assert expect(new, "attribute_ownership_unavailable").attributes == ("Load",)
    ask()
    new.cancel_attribute_ownership_acquisition(car, "Load")
    assert expect(new, "confirm_attribute_ownership_acquisition_cancellation").object == car
    ask()
    assert old.attribute_ownership_divestiture_if_wanted(car) == ("Load",)


@pytest.mark.parametrize("passive", [False, True])
def test_regions_filter_interactions(join, passive):
    sender, receiver = join("a"), join("b")
    near = receiver.create_region({"X": (0, 10)})
    received = wire(sender, receiver, regions=near, passive=passive)
    for number, bounds in enumerate([(10, 20), (9, 11)]):
        region = sender.create_region({"X": bounds})
        sender.send_interaction("Note", {"Number": number}, regions=[region])
    assert collect(receiver, received)[0]["Number"] == 1
    with pytest.raises(tactus.RegionInUseForUpdateOrSubscription):
        receiver.delete_region(near)
    receiver.unsubscribe_interaction_class("Note", regions=near)
    receiver.delete_region(near)


@pytest.mark.parametrize("passive", [False, True])
def test_regions_bring_attributes_into_scope(join, passive):
    owner, watcher = join("a"), join("b")
    place, view = owner.create_region({"X": (5, 6)}), watcher.create_region({"X": (0, 10)})
    watcher.enable_attribute_scope_advisory_switch()
    watcher.subscribe_object_class_attributes("Car", "Speed", regions=view, passive=passive)
    owner.publish_object_class_attributes("Car")
    car = owner.register_object_instance("Car", regions={place: ["Speed"]})
    assert expect(watcher, "attributes_in_scope") == ObjectAttributes(car, ("Speed",), b"")
    watcher.request_class_attribute_value_update("Car", regions=view)
    assert expect(owner, "provide_attribute_value_update").attributes == ("Speed",)
    owner.set_range_bounds(place, "X", (50, 51))
    owner.commit_region_modifications(place)
    assert expect(watcher, "attributes_out_of_scope").object == car
    owner.unassociate_regions_for_updates(car, place)
    assert expect(watcher, "attributes_in_scope").object == car
    owner.associate_regions_for_updates(car, place)
    assert expect(watcher, "attributes_out_of_scope").object == car
    watcher.disable_attribute_scope_advisory_switch()
    watcher.unsubscribe_object_class_attributes("Car", regions=view)
    watcher.delete_region(view)


def test_dimensions_are_described(join):
    federate = join("a")
    region = federate.create_region({"X": (1, 2)})
    assert federate.get_range_bounds(region, "X") == (1, 2)
    assert federate.get_dimensions(federate.create_region("X")) == ["X"]
    assert federate.get_dimension_upper_bound("X") == 100
    assert federate.get_available_dimensions_for_class_attribute("Car", "Load") == []
    assert federate.get_available_dimensions_for_interaction_class("Note") == ["X"]
    with pytest.raises(tactus.InvalidRangeBound):
        federate.create_region({"X": (1, 200)})


def test_advisories_follow_active_subscriptions(join):
    owner, other = join("a"), join("b")
    switches = ["object_class", "attribute", "interaction"]
    for switch in switches:
        getattr(owner, f"enable_{switch}_relevance_advisory_switch")()
    owner.publish_interaction_class("Note")
    owner.publish_object_class_attributes("Car", "Speed")
    car = owner.register_object_instance("Car")
    speed = ObjectAttributes(car, ("Speed",), b"")
    calls = record(owner, "turn_interactions_on", "turn_interactions_off",
                   "start_registration_for_object_class", "stop_registration_for_object_class",
                   "turn_updates_on_for_object_instance", "turn_updates_off_for_object_instance")
    other.subscribe_interaction_class("Note")
    other.subscribe_object_class_attributes("Car")
    assert set(collect(owner, calls, 3)) == {
        ("turn_interactions_on", "Note"), ("start_registration_for_object_class", "Vehicle.Car"),
        ("turn_updates_on_for_object_instance", speed)}
    other.subscribe_interaction_class("Note", passive=True)
    other.subscribe_object_class_attributes("Car", passive=True)
    assert set(collect(owner, calls, 3)) == {
        ("turn_interactions_off", "Note"), ("stop_registration_for_object_class", "Vehicle.Car"),
        ("turn_updates_off_for_object_instance", speed)}
    for switch in switches:
        getattr(owner, f"disable_{switch}_relevance_advisory_switch")()


def test_a_subscriptions_handler_ends_with_it(join):
    sender, receiver = join("a"), join("b")
    received = wire(sender, receiver)
    receiver.unsubscribe_interaction_class("Note")
    receiver.subscribe_interaction_class("Note")
    sender.send_interaction("Note")
    assert expect(receiver, "receive_interaction").sender == "a" and not received
    sender.unpublish_interaction_class("Note")
    with pytest.raises(tactus.InteractionClassNotPublished):
        sender.send_interaction("Note")
    with pytest.raises(AttributeError):
        receiver.on.recieve_interaction = print


def test_order_and_transportation_change(join):
    owner, other = join("a", lookahead=1), join("b")
    car, received, best = share_car(owner, other), wire(owner, other), Transportation.BEST_EFFORT
    owner.change_interaction_order_type("Note", Order.RECEIVE)
    owner.send_interaction("Note", time=5)
    assert collect(other, received)[0].sent_order is Order.RECEIVE
    owner.change_attribute_order_type(car, "Speed", owner.get_order_type("Receive"))
    owner.update_attribute_values(car, {"Speed": 1}, 5)
    assert owner.get_order_name(expect(other, "reflect_attribute_values").sent_order) == "Receive"
    owner.request_attribute_transportation_type_change(car, "Speed", best)
    assert expect(owner, "confirm_attribute_transportation_type_change")[1] is best
    other.query_attribute_transportation_type(car, "Speed")
    assert expect(other, "report_attribute_transportation_type") == (car, "Speed", best)
    owner.request_interaction_transportation_type_change("Note", best)
    assert expect(owner, "confirm_interaction_transportation_type_change") == ("Note", best)
    other.query_interaction_transportation_type("a", "Note")
    assert expect(other, "report_interaction_transportation_type") == ("a", "Note", best)
    assert owner.get_transportation_type(owner.get_transportation_name(best)) is best


def test_the_store_keeps_records(join):
    writer, reader = join("a"), join("b")
    data_id = writer.store_put(b"\0data", object_id=4, object_name="tank", time=1.5)
    assert reader.store_fetch(data_id) == reader.store_find("tank") == tactus.StoreRecord(
        data_id, 4, "tank", "a", 1.5, b"\0data")
    assert reader.store_fetch(writer.store_put(b"", data_id=7)) == tactus.StoreRecord(
        7, 0, None, "a", None, b"")
    with pytest.raises(tactus.DataNotFound):
        reader.store_fetch(8)


def test_a_manager_reads_the_mom(join):
    manager, other = join("manager"), join("other", lookahead=1.5)
    other.publish_object_class_attributes("Car", "Load")
    car = other.register_object_instance("Car")
    assert other.get_object_instance_name(other.get_object_instance_handle(car)) == car
    manager.subscribe_object_class_attributes("HLAmanager.HLAfederate",
                                              ["HLAfederateHandle", "HLAlookahead"])
    calls = record(manager, "reflect_attribute_values")
    manager.request_class_attribute_value_update("HLAmanager.HLAfederate")
    assert {manager.get_federate_name(update["HLAfederateHandle"]):
            (manager.decode_logical_time(update["HLAlookahead"]), update.sender)
            for _, update in collect(manager, calls, 2)} == {
                "manager": (None, ""), "other": (1.5, "")}
    reports = []
    manager.subscribe_interaction_class("HLAreportObjectClassPublication", handler=reports.append)
    manager.publish_interaction_class("HLArequestPublications")
    manager.send_interaction("HLArequestPublications",
                             {"HLAfederate": manager.get_federate_handle("other")})
    report, = collect(manager, reports)
    assert manager.get_object_class_name(report["HLAobjectClass"]) == "Vehicle.Car"
    handles = report["HLAattributeList"]
    assert "Load" in [manager.get_attribute_name("Car", handle) for handle in handles]
    for misread in manager.get_interaction_class_name, manager.decode_logical_time:
        with pytest.raises(tactus.CouldNotDecode):
            misread(b"odd")


def test_a_manager_acts_for_a_federate_and_sees_its_exceptions(join):
    manager, other = join("manager"), join("other")
    reports = []
    manager.subscribe_interaction_class("HLAreportException", handler=reports.append)
    about = {"HLAfederate": manager.get_federate_handle("other")}
    for name, values in (("HLAsetExceptionReporting", {"HLAreportingState": True}),
                         ("HLAenableTimeConstrained", {})):
        manager.publish_interaction_class(name)
        manager.send_interaction(name, about | values)
    manager.evoke_callback(0)
    assert expect(other, "time_constrained_enabled") == 0
    with pytest.raises(tactus.TimeConstrainedAlreadyEnabled):
        other.enable_time_constrained()
    report, = collect(manager, reports)
    assert report["HLAservice"] == "enableTimeConstrained"
    assert report["HLAexception"].startswith("TimeConstrainedAlreadyEnabled: ")
