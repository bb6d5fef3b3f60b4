"""Waits, signals, threads and exceptions."""

import gc
import logging
import math
import select
import signal
import socket
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

import tactus
from support import FOM, PATIENCE, collect, expect, wire


@pytest.fixture
def press_control_c():
    """Does so from another thread, once the function that it is given has returned."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    main = threading.get_ident()
    with ThreadPoolExecutor() as pool:
        yield lambda wait: pool.submit(lambda: (wait(), signal.pthread_kill(main, signal.SIGINT)))
    signal.signal(signal.SIGINT, before)


def await_request(observer, name):
    while not observer.list_federation_executions()[0].federates[name].request:
        pass


def test_a_blocked_wait_lets_threads_run_and_yields_to_control_c(join, press_control_c):
    fast, slow = join("fast", lookahead=1), join("slow", lookahead=1)
    press_control_c(lambda: await_request(slow, "fast"))
    with pytest.raises(KeyboardInterrupt):
        fast.advance_to(10)
    slow.time_advance_request(10)
    fast.advance_to(10)
    assert fast.time == 10


def test_a_send_that_waits_for_a_slow_receiver_yields_to_control_c(join, press_control_c):
    sender, deaf = join("sender"), join("deaf")
    wire(sender, deaf)

    def await_backlog():
        while deaf_report().queued_bytes < 2**25:
            pass

    def deaf_report():
        return observer.list_federation_executions()[0].federates["deaf"]

    observer = join("observer")
    with pytest.raises(KeyboardInterrupt):
        sender.send_interaction("Note", {"Untyped": bytes(2**25)})
        press_control_c(await_backlog)
        while True:
            sender.send_interaction("Note", {"Untyped": bytes(2**20)})


def test_reading_a_tap_yields_to_a_signal_handler(executive):
    def give_up(*_):
        raise InterruptedError

    with tactus.Federate() as tap:
        tap.connect(executive.address)
        tap.create_federation_execution()
        tap.open_tap()
        assert [tap.read_tap().kind for _ in range(2)] == ["federation", "model"]
        before = signal.signal(signal.SIGALRM, give_up)
        with pytest.raises(InterruptedError):
            signal.setitimer(signal.ITIMER_REAL, 0.02)
            while True:
                tap.read_tap()
        signal.signal(signal.SIGALRM, before)


def test_connecting_yields_to_control_c(press_control_c):
    with socket.create_server(("127.0.0.1", 0)) as mute, tactus.Federate() as federate:
        press_control_c(lambda: select.select([mute], [], []))
        with pytest.raises(KeyboardInterrupt):
            federate.connect(f"127.0.0.1:{mute.getsockname()[1]}", connect_timeout=1000)
        with pytest.raises(tactus.NotConnected, match="closed"):
            federate.get_link()


def test_a_deadlock_is_still_found_and_logged():
    found = threading.Event()

    class Watch(logging.Handler):
        def emit(self, entry):
            if "deadlock" in entry.getMessage():
                found.set()

    watch = Watch()
    logging.getLogger("tactus").addHandler(watch)
    with ThreadPoolExecutor() as pool, tactus.Executive("127.0.0.1:0", stall_warning=0.1) as host:
        first, second = (tactus.join(name, address=host.address, lookahead=1) for name in "ab")
        waits = pool.submit(first.advance_to, 10), pool.submit(second.synchronize, "lunch")
        assert found.wait(PATIENCE)
    logging.getLogger("tactus").removeHandler(watch)
    assert all(isinstance(wait.exception(), tactus.ConnectionLost) for wait in waits)
    first.close(), second.close()


@pytest.mark.parametrize("timeout", [None, 1000])
@pytest.mark.parametrize("kind", [ZeroDivisionError, SystemExit])
def test_an_exception_in_a_callback_reaches_the_caller_and_loses_nothing(join, kind, timeout):
    sender, receiver, numbers = join("a", lookahead=1), join("b", lookahead=1), []

    def fussy(note):
        numbers.append(note["Number"])
        if note["Number"] == 1:
            raise kind("odd")

    sender.publish_interaction_class("Note")
    receiver.subscribe_interaction_class("Note", handler=fussy)
    for number in range(3):
        sender.send_interaction("Note", {"Number": number}, 5)
    sender.time_advance_request(5)
    with pytest.raises(kind, match="odd") as caught:
        receiver.advance_to(5, timeout)
    assert numbers == [0, 1] and caught.traceback[-1].name == "fussy"
    receiver.advance_to(5, timeout)
    assert numbers == [0, 1, 2] and receiver.time == 5


@pytest.mark.parametrize("misuse", ["close", "evoke_callback", "resign_federation_execution"])
def test_a_callback_may_not_wait_or_leave(join, misuse):
    federate = join("a", lookahead=1)
    federate.on.time_advance_grant(lambda time: getattr(federate, misuse)())
    with pytest.raises(tactus.CallNotAllowedFromWithinCallback):
        federate.advance_to(1)
    assert federate.time == 1


def test_an_exception_leaves_callbacks_disabled_if_they_were_meant_to_be(join):
    federate = join("a", lookahead=1)
    federate.on.time_advance_grant(lambda time: (federate.disable_callbacks(), 1 / 0))
    with pytest.raises(ZeroDivisionError):
        federate.advance_to(1)
    federate.on.time_advance_grant = None
    with pytest.raises(tactus.CallbacksDisabled):
        federate.advance_to(2)
    federate.enable_callbacks()
    assert federate.wait_for_grant(PATIENCE) == 2


def test_a_timeout_is_an_exception_but_for_an_evoke(join):
    fast, _ = join("fast", lookahead=1), join("slow", lookahead=1)
    with pytest.raises(TimeoutError):
        fast.advance_to(10, timeout=0.001)
    assert not fast.evoke_callback(0) and not fast.evoke_multiple_callbacks(0)


def test_a_federate_can_sit_in_an_event_loop(join):
    sender, receiver = join("a"), join("b")
    received = wire(sender, receiver)
    receiver.fileno()
    sender.send_interaction("Note")
    while not received:
        assert select.select([receiver], [], [], PATIENCE)[0]
        receiver.evoke_multiple_callbacks(0)


def test_the_block_ends_quietly_at_the_end_of_the_run_and_resigns(executive, join):
    other = join("other")
    with tactus.join("a", address=executive.address, lookahead=1) as federate:
        federate.end_run_at(2)
        federate.advance_to(math.inf)
        pytest.fail("there is no grant past the end")
    assert list(other.list_federation_executions()[0].federates) == ["other"]
    federate.close()
    with pytest.raises(tactus.NotConnected, match="closed"):
        federate.send_interaction("Note")


def test_a_message_outlives_a_federate_that_is_dropped(executive, join):
    sender, receiver = join("a"), tactus.join("b", address=executive.address, fom_modules=[FOM])
    received = wire(sender, receiver)
    sender.send_interaction("Note", {"Text": "kept"})
    note, = collect(receiver, received)
    alive = weakref.ref(receiver)
    del receiver
    gc.collect()
    assert not alive() and note["Text"] == "kept"
    assert list(sender.list_federation_executions()[0].federates) == ["a"]


def test_the_loss_of_the_executive_is_told_and_raised(executive, join):
    federate = join("a")
    with pytest.raises(tactus.ConnectionFailed, match=executive.address.rpartition(":")[2]):
        tactus.Executive(executive.address)
    assert not executive.wait(0)
    executive.close()
    assert executive.wait()
    with pytest.raises(tactus.ConnectionLost):
        expect(federate, "connection_lost")


def test_an_executive_applies_its_limits():
    with tactus.Executive("127.0.0.1:0", limits={"federates": 1}) as host:
        with tactus.join("a", address=host.address), pytest.raises(tactus.LimitExceeded):
            tactus.join("b", address=host.address)


def test_an_executive_limits_the_open_points():
    with tactus.Executive("127.0.0.1:0", limits={"points": 1, "objects": 1}) as host:
        with tactus.join("a", address=host.address) as federate:
            federate.register_federation_synchronization_point("one")
            with pytest.raises(tactus.LimitExceeded, match="limit points"):
                federate.synchronize("two")
