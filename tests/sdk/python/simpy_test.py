from concurrent.futures import ThreadPoolExecutor

import pytest
import simpy

import tactus
from tactus.simpy import Adapter


def listen(adapter, log):
    def listener(notes):
        while True:
            note = yield notes.get()
            log.append((adapter.environment.now, note["Number"]))

    adapter.environment.process(listener(adapter.interactions("Note")))


def send_and_leave(sender, times):
    sender.publish_interaction_class("Note")
    for number, time in enumerate(times):
        sender.send_interaction("Note", {"Number": number}, time)
    sender.close()


def test_messages_fall_between_local_events_at_their_exact_times(join):
    assert 0.2 + (0.9 - 0.2) != 0.9
    sender, log = join("sender", lookahead=0.1), []
    adapter = Adapter(join("model", lookahead=1), environment := simpy.Environment())
    listen(adapter, log)
    for delay in 0.2, 2, 3:
        environment.timeout(delay).callbacks.append(lambda _: log.append((environment.now, "own")))
    send_and_leave(sender, [0.9, 2, 7])
    adapter.run(until=3)
    assert log == [(0.2, "own"), (0.9, 0), (2, "own"), (2, 1)] and environment.now == 3
    assert adapter.run(environment.timeout(1, "done")) == "done" and environment.now == 4
    adapter.run()
    assert log[4:] == [(3, "own"), (7, 2)] and environment.now == 7


def test_two_models_answer_each_other_with_no_delay(join):
    def play(federate):
        adapter, log = Adapter(federate, environment := simpy.Environment()), []
        federate.publish_interaction_class("Note")

        def player(notes):
            if federate.name == "ping":
                yield environment.timeout(1)
                federate.send_interaction("Note", {"Number": 0}, environment.now)
            while (number := (yield notes.get())["Number"]) < 6:
                log.append((environment.now, number))
                yield environment.timeout(number == 3)
                federate.send_interaction("Note", {"Number": number + 1}, environment.now)

        environment.process(player(adapter.interactions("Note")))
        with federate:
            adapter.run()
        return log

    federates = [join(name, lookahead=0, roster=["ping", "pong"]) for name in ("ping", "pong")]
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(play, federates)) == [[(1, 1), (1, 3), (2, 5)],
                                                   [(1, 0), (1, 2), (2, 4)]]


def test_the_run_includes_the_federations_end_time_and_no_more(join):
    sender, log = join("sender", lookahead=1), []
    adapter = Adapter(join("model", constrained=True), simpy.Environment())
    listen(adapter, log)
    sender.end_run_at(5)
    send_and_leave(sender, [5, 6])
    adapter.run()
    adapter.run()
    assert log == [(5, 0)] and adapter.environment.now == 5


def test_a_federate_that_is_not_constrained_is_refused(join):
    sender, model = join("sender", lookahead=1), join("model")
    listen(Adapter(model, simpy.Environment()), [])
    send_and_leave(sender, [5])
    with pytest.raises(tactus.TimeConstrainedIsNotEnabled):
        model.evoke_callback()


def test_an_event_in_the_federates_past_is_refused(join):
    federate, environment = join("late", lookahead=1), simpy.Environment()
    federate.advance_to(10)
    environment.timeout(3)
    with pytest.raises(tactus.LogicalTimeAlreadyPassed, match="initial_time"):
        Adapter(federate, environment).run()


def test_events_fall_on_the_multiples_of_a_resolution(join, monkeypatch):
    sender, log = join("sender", lookahead=0.1, resolution=1e-9), []
    adapter = Adapter(join("model", lookahead=1), environment := simpy.Environment())
    listen(adapter, log)

    def ticker():
        while True:
            yield environment.timeout(0.1)
            log.append((environment.now, "own"))

    def request(time, asked=[], request=adapter.federate.next_step_request):
        asked.append(time)
        assert len(asked) < 100, "the model asks for the same time again and again"
        request(time)

    monkeypatch.setattr(adapter.federate, "next_step_request", request)
    environment.process(ticker())
    send_and_leave(sender, [0.3, 0.8])
    adapter.run(until=12 * 0.1)
    expected = [(n / 10, "own") for n in range(1, 12)]
    expected[8:8], expected[3:3] = [(0.8, 1)], [(0.3, 0)]
    assert log == expected and environment.now == 1.2
