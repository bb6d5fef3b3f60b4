"""Federates that threads share, and the standard's evokes."""

import queue
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import tactus
from support import FOM, PATIENCE, wire


def test_immediate_callbacks_run_on_another_thread_and_may_block(join):
    sender, receiver = join("sender"), join("receiver", immediate_callbacks=True)
    threads, mutex = queue.Queue(), threading.Lock()

    def receive(interaction):
        threads.put(threading.get_ident())
        with mutex:
            threads.put(receiver.name)

    sender.publish_interaction_class("Note")
    receiver.subscribe_interaction_class("Note", handler=receive)
    receiver.wait_until_ready(PATIENCE)
    with mutex:
        sender.send_interaction("Note")
        assert threads.get(timeout=PATIENCE) != threading.get_ident()
        assert receiver.list_federation_executions()
    assert threads.get(timeout=PATIENCE) == "receiver"


def test_an_immediate_callback_that_raises_is_logged_and_the_next_runs(join, caplog):
    federate, names = join("a", immediate_callbacks=True), queue.Queue()

    @federate.on.object_instance_name_reservation
    def reserved(name, error):
        names.put(name)
        if name == "first":
            raise ValueError("from the callback")

    federate.reserve_object_instance_name("first")
    federate.reserve_object_instance_name("second")
    assert [names.get(timeout=PATIENCE) for _ in range(2)] == ["first", "second"]
    assert "from the callback" in caplog.text


def test_a_waiting_thread_holds_up_no_send_and_closing_ends_its_wait(join):
    shared, other = join("shared", standard=True), join("other")
    received = wire(shared, other)
    other.wait_until_ready(PATIENCE)

    def evoke():
        while True:
            shared.evoke_callback()

    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(evoke)
        for count in range(1, 21):
            shared.send_interaction("Note")
            while len(received) < count:
                assert other.evoke_callback(PATIENCE)
        shared.close()
        with pytest.raises(tactus.NotConnected):
            waiting.result(PATIENCE)


def test_an_evoke_tells_whether_more_is_pending(join):
    federate, names = join("a"), []
    federate.on.object_instance_name_reservation = lambda name, error: names.append(name)
    for name in "xyz":
        federate.reserve_object_instance_name(name)
    federate.list_federation_executions()
    assert federate.evoke_once() and names == ["x"]
    assert federate.evoke_for(0, 0) and names == ["x", "y"]
    assert not federate.evoke_for(0, None) and names == ["x", "y", "z"]
    assert not federate.evoke_once()


def test_a_program_may_end_with_an_immediate_federate_open(executive):
    program = (f"import tactus; tactus.join('a', address={executive.address!r}, "
               f"fom_modules={str(FOM)!r}, immediate_callbacks=True).wait_until_ready()")
    subprocess.run([sys.executable, "-c", program], check=True, timeout=PATIENCE)
