"""Transportation, conveyed regions, update rates and results as callbacks."""

import contextlib

import pytest

import tactus
from support import FOM, PATIENCE, collect, expect, record

MODULE = """<objectModel><objects><objectClass><name>Buoy</name><attribute><name>Drift</name>
<transportation>HLAbestEffort</transportation><order>Receive</order>
<dimensions><dimension>Depth</dimension></dimensions></attribute></objectClass></objects>
<dimensions><dimension><name>Depth</name><upperBound>9</upperBound></dimension></dimensions>
<updateRates><updateRate><name>Yearly</name><rate>3e-8</rate></updateRate></updateRates>
<switches><conveyRegionDesignatorSets isEnabled="true"/>
<attributeRelevanceAdvisory isEnabled="true"/></switches></objectModel>"""


def test_a_reflection_has_its_transportation_and_regions_at_the_subscribed_rate(join, tmp_path):
    module = tmp_path / "buoys.xml"
    module.write_text(MODULE)
    a, b = join("a", fom_modules=module), join("b", fom_modules=module)
    with pytest.raises(tactus.InvalidUpdateRateDesignator):
        b.set_update_rate("Buoy", "Daily")
    b.set_update_rate("Buoy", "Yearly")
    b.subscribe_object_class_attributes("Buoy")
    a.publish_object_class_attributes("Buoy")
    advice = record(a, "turn_updates_on_at_rate")
    buoy = a.register_object_instance("Buoy", regions=a.create_region({"Depth": (2, 5)}))
    (_, about, rate), = collect(a, advice)
    assert (about.attributes, rate) == (("Drift",), "Yearly")
    assert a.get_update_rate_value_for_attribute(buoy, "Drift") == 3e-8
    assert a.get_update_rate_value("Yearly") == 3e-8
    calls = record(b, "reflect_attribute_values", "remove_object_instance")
    for value in b"1", b"2":
        a.update_attribute_values(buoy, {"Drift": value})
    a.delete_object_instance(buoy)
    (_, reflection), (last, _) = collect(b, calls, 2)
    assert last == "remove_object_instance" and reflection.raw == {"Drift": b"1"}
    assert reflection.transportation is tactus.Transportation.BEST_EFFORT
    assert reflection.regions == ({"Depth": (2, 5)},)
    assert not a.get_convey_producing_federate_switch()


def test_results_come_as_callbacks_too(join):
    a = join("a")
    calls = record(a, "report_federation_executions", "federation_save_status_response")
    a.list_federation_executions()
    a.query_federation_save_status()
    assert calls == []
    (_, (report,)), (_, statuses) = collect(a, calls, 2)
    assert list(report.federates) == ["a"]
    assert statuses == {"a": tactus.SaveStatus.NO_SAVE_IN_PROGRESS}
    calls = record(a, "confirm_federation_restoration_request")
    with pytest.raises(tactus.CouldNotOpenFile):
        a.request_federation_restore("none")
    (_, label, error), = collect(a, calls)
    assert label == "none" and isinstance(error, tactus.CouldNotOpenFile)


def test_a_deletion_is_retracted(join):
    a = join("a", standard=True, lookahead=1)
    b = join("b")
    b.subscribe_object_class_attributes("Car")
    a.publish_object_class_attributes("Car")
    car = a.register_object_instance("Car")
    a.change_attribute_order_type(car, None, tactus.Order.TIMESTAMP)
    handle = a.delete_object_instance(car, 5, retractable=True)
    a.query_galt()
    assert expect(b, "remove_object_instance").retraction == handle
    a.retract(handle)
    assert expect(b, "request_retraction") == (handle, 5)
    assert b.get_known_object_class(car) == a.get_known_object_class(car)
    assert a.normalize_federate_handle("b") != a.normalize_federate_handle("a")
    assert a.normalize_service_group(tactus.ServiceGroup.SUPPORT_SERVICES) == 6


def test_a_retracted_deletion_and_a_changed_transportation_are_reenacted(executive, join):
    with tactus.Federate() as tap:
        tap.connect(executive.address)
        for federation in "first", "second":
            tap.create_federation_execution(federation, fom_modules=FOM, roster=["a", "b"])
        tap.open_tap("first")
        a = join("a", federation="first", standard=True, lookahead=1)
        a.publish_object_class_attributes("Car")
        a.publish_interaction_class("Note")
        car = a.register_object_instance("Car")
        a.change_attribute_order_type(car, None, "timestamp")
        handle = a.delete_object_instance(car, 5, retractable=True)
        a.retract(handle)
        a.request_interaction_transportation_type_change("Note", "best_effort")
        a.send_interaction("Note")
        a.delete_object_instance(car, 7)
        a.query_galt()
        tap.close_tap()
        events = []
        with contextlib.suppress(tactus.EndOfRun):
            while True:
                events.append(tap.read_tap(PATIENCE))
        assert [each.number for each in events if each.kind == "retraction"] == [handle.id]

        b = join("b", federation="second")
        b.subscribe_object_class_attributes("Car")
        b.subscribe_interaction_class("Note")
        calls = record(b, "remove_object_instance", "receive_interaction")
        tap.open_tap("second")
        tap.hold_time(0)
        for event in events:
            tap.reenact(event)
        tap.close_tap()
        (_, note), (_, removal) = collect(b, calls, 2)
        assert note.transportation is tactus.Transportation.BEST_EFFORT and removal.time == 7
