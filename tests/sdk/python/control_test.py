import select
import time

import pytest

import tactus
from support import PATIENCE, record


def test_no_grant_comes_before_its_moment(join):
    federate = join("a", lookahead=1, speed=200)
    moments = []
    for step in range(1, 6):
        federate.advance_to(step, PATIENCE)
        moments.append(federate.query_pace().due)
        assert time.monotonic_ns() >= moments[-1]
    assert moments[4] - moments[0] == pytest.approx(20e6, abs=10)


@pytest.mark.parametrize("options", [{}, {"standard": True}])
def test_a_descriptor_and_a_shared_federate_wake_for_a_paced_grant(join, options):
    federate = join("a", lookahead=1, speed=50, **options)
    grants = record(federate, "time_advance_grant")
    federate.advance_to(1, PATIENCE)
    descriptor = federate.fileno()
    federate.time_advance_request(2)
    while len(grants) < 2:
        assert select.select([descriptor], [], [], PATIENCE)[0]
        federate.evoke_callback(0)


def test_commands(join):
    chief, other = join("chief", lookahead=1, catch_up=False, speed=5), join("other",
                                                                             best_effort="drop")
    chief.pause_federation()
    chief.set_federation_speed(None)
    assert (chief.query_pace().paused, chief.query_pace().speed) == (True, None)
    report = chief.list_federation_execution_members()
    assert report.paused and not report.catch_up and report.federates["other"].drops
    with pytest.raises(tactus.TimedOut):
        chief.advance_to(1, 0)
    chief.resume_federation()
    chief.advance_to(1, PATIENCE)
    chief.remove_federate("other")
    with pytest.raises(tactus.ConnectionLost, match="an operator has removed it"):
        other.evoke_callback(PATIENCE)
    assert chief.list_federation_execution_members().removed == ("other",)
