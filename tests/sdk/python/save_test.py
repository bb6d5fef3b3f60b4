import tactus
from support import FOM, expect, record, wire


def keep_state(federate, state):
    @federate.on.initiate_federate_save
    def save(label, time):
        federate.federate_save_begun()
        federate.federate_save_complete(bytes(state))

    @federate.on.federation_restored
    def restored(saved):
        state[:] = saved.state

    federate.on.initiate_federate_restore(lambda saved: federate.federate_restore_complete())


def test_steps_go_on_from_a_restore(join):
    federate, state, times = join("a", lookahead=1), [], []
    keep_state(federate, state)
    federate.request_federation_save("early", 2)
    for time in federate.steps(1, until=6):
        state.append(int(time))
        times.append(time)
        if times == [0, 1, 2, 3, 4]:
            federate.request_federation_restore("early")
            while len(state) == 5:
                federate.evoke_callback()
    assert times == [0, 1, 2, 3, 4, 3, 4, 5] and state == [0, 1, 2, 3, 4, 5]


def test_a_run_starts_from_a_save(executive):
    def run(**options):
        with tactus.Federate() as federate:
            federate.connect(executive.address)
            federate.create_federation_execution(fom_modules=FOM, roster="a", until=4, **options)
            keep_state(federate, state := [])
            federate.join("a", lookahead=1)
            times = [state.append(int(time)) or time for time in federate.steps(1)]
            federate.resign_federation_execution()
            federate.destroy_federation_execution()
        return times, state

    assert run(save_label="middle", save_time=1) == ([0, 1, 2, 3], [0, 1, 2, 3])
    assert run(restore_label="middle") == ([2, 3], [0, 1, 2, 3])


def test_a_save_and_a_restore_can_fail(join):
    federate = join("a")
    federate.request_federation_save("one")
    assert expect(federate, "initiate_federate_save") == ("one", None)
    federate.federate_save_begun()
    assert federate.query_federation_save_status() == {"a": tactus.SaveStatus.FEDERATE_SAVING}
    federate.federate_save_not_complete("disk full")
    _, reason, message = expect(federate, "federation_not_saved")
    assert reason is tactus.SaveFailure.FEDERATE_REPORTED_FAILURE_DURING_SAVE
    assert "disk full" in message
    federate.request_federation_save("one")
    expect(federate, "initiate_federate_save")
    federate.abort_federation_save()
    assert expect(federate, "federation_not_saved")[1] is tactus.SaveFailure.SAVE_ABORTED

    keep_state(federate, [0, 7])
    federate.request_federation_save("one")
    assert expect(federate, "federation_saved") == "one"
    for refuse, failure in [(federate.abort_federation_restore, "RESTORE_ABORTED"),
                            (federate.federate_restore_not_complete, "FEDERATE_REPORTED")]:
        federate.request_federation_restore("one")
        assert expect(federate, "initiate_federate_restore") == tactus.Restoration(
            "one", "a", 0, False, b"\0\7")
        assert federate.query_federation_restore_status() == {
            "a": tactus.RestoreStatus.FEDERATE_RESTORING}
        refuse()
        assert expect(federate, "federation_not_restored")[1].name.startswith(failure)


def restore(label, *federates):
    restored = [record(federate, "federation_restored") for federate in federates]
    federates[0].request_federation_restore(label)
    evoke_until(lambda: all(restored), *federates)


def save(label, *federates):
    """With no handler for federation_saved."""
    federates[0].request_federation_save(label)
    idle = tactus.SaveStatus.NO_SAVE_IN_PROGRESS
    evoke_until(lambda: set(federates[0].query_federation_save_status().values()) == {idle},
                *federates)
    for federate in federates:
        federate.query_federation_save_status()
        federate.evoke_multiple_callbacks(0)


def evoke_until(done, *federates):
    while not done():
        for federate in federates:
            federate.evoke_callback(0.01)


def pair(join):
    federates = join("a"), join("b")
    for federate in federates:
        keep_state(federate, [])
    return federates


def test_a_restore_brings_back_the_handlers_of_its_subscriptions(join):
    a, b = pair(join)
    notes, reflections, others = wire(a, b), [], record(b, "receive_interaction")
    a.publish_object_class_attributes("Vehicle")
    thing = a.register_object_instance("Vehicle")
    b.subscribe_object_class_attributes("Vehicle", handler=reflections.append)
    save("one", a, b)
    b.unsubscribe_object_class_attributes("Vehicle")
    b.subscribe_interaction_class("Note", handler=others.append)
    b.on.reflect_attribute_values = others.append
    restore("one", a, b)
    a.send_interaction("Note", {})
    a.update_attribute_values(thing, {"Speed": 1.0})
    evoke_until(lambda: len(notes + reflections + others) == 2, b)
    assert (len(notes), len(reflections)) == (1, 1)


def test_the_save_of_an_earlier_run_gets_the_last_handler(join):
    a, b = pair(join)
    wire(a, b)
    save("one", a, b)
    b.resign_federation_execution()
    b = join("b")
    keep_state(b, [])
    notes, others = wire(a, b), record(b, "receive_interaction")
    b.unsubscribe_interaction_class("Note")
    restore("one", a, b)
    a.send_interaction("Note", {})
    evoke_until(lambda: notes or others, b)
    assert len(notes) == 1


def test_an_executive_saves_at_the_multiples_of_a_period(tmp_path):
    with (tactus.Executive("127.0.0.1:0", save_folder=tmp_path, save_every=2,
                           saved_federation="f") as executive, tactus.Federate() as federate):
        federate.connect(executive.address)
        federate.create_federation_execution("f", fom_modules=FOM, roster="a", until=7)
        keep_state(federate, [1])
        federate.join("a", federation="f", lookahead=1)
        assert list(federate.steps(1))[-1] >= 6
    assert sorted(path.name for path in tmp_path.glob("*.save")) == [
        f"f.auto-{time}.save" for time in (2, 4, 6)]
