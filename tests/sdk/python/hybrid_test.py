"""Hybrid models and FMUs in Python."""

import csv
import json
import math
import subprocess
import sys

import pytest

import tactus
from support import BUILD, SOURCE, example
from tactus import devs, fmi, hybrid

ROOM = BUILD / "examples/room.fmu"


def table(text):
    names, *rows = csv.reader(text.splitlines())
    return {name: [float(row[at]) for row in rows] for at, name in enumerate(names)}


def lists(columns):
    return {name: list(column) for name, column in columns.items()}


def test_the_water_tank_gives_the_signals_and_the_trace_of_the_c_one(tmp_path):
    signals = subprocess.check_output([BUILD / "examples/water-tank", "--leak", "0.05", "--until",
                                       "30", "--csv", "-", "--trace", tmp_path / "c"], text=True)
    tank = example("water-tank/water_tank.py").WaterTank(leak=0.05)
    columns = hybrid.run(tank, 30, devs={"trace": tmp_path / "python"})
    assert lists(columns) == table(signals) and len(tank["controller"].switches) > 2
    assert (tmp_path / "python").read_bytes() == (tmp_path / "c").read_bytes()


def test_a_program_takes_its_parameters_and_runs_as_two_federates():
    printed = subprocess.check_output([sys.executable, SOURCE / "examples/water-tank/water_tank.py",
                                       "--inflow", "0.6", "--until", "13", "--federated", "--json"])
    assert json.loads(printed)["switches"] == pytest.approx([2, 12])


class Ball(hybrid.Part):
    bounce = devs.Output(float)
    kick = devs.Input(float)
    gravity = hybrid.SignalInput()
    height = hybrid.SignalOutput()
    initial_state = [1, 0]
    crossings = [hybrid.Crossing.FALLING]

    def __init__(self):
        self.bounces = []

    def derivatives(self, time, state, inputs):
        return state[1], -inputs[0]

    def guards(self, time, state, inputs):
        return state[:1]

    def on_event(self, event):
        event.state[1] += sum(event.messages[self.kick])
        if event.crossed == (-1,):
            event.state[1] *= -0.5
            self.bounces.append(event.time)
            self.bounce.emit(event.state[1])


def dropped(ball):
    model = devs.Coupled("top")
    model.couple(model.add("gravity", hybrid.Constant(2)).out, model.add("ball", ball).gravity)
    return model


def test_a_part_has_state_events_and_messages():
    model = dropped(ball := Ball())
    speed = model.add("speed", hybrid.Hold())
    model.couple(ball.bounce, speed.in_)
    with hybrid.Simulator(model, signals=ball.height, sample_period=0.25) as simulator:
        simulator.run(0.5)
        assert lists(simulator.columns) == {"time": [0, 0.25, 0.5],
                                            "ball.height": pytest.approx([1, 0.9375, 0.75])}
        simulator.run(2.25)
        assert simulator.signal(speed.out) == pytest.approx(0.5)
    assert ball.bounces == pytest.approx([1, 2])


@pytest.mark.parametrize("members, complaint", [
    ({"derivatives": lambda self, time, state, inputs: (0, math.sqrt(0.5 - time))},
     r"top.ball at time 0.50\d*: ValueError"),
    ({"derivatives": lambda *arguments: [0]}, "not a sequence of length 2"),
    ({"on_event": lambda self, event: event.state.clear()}, "not a sequence of length 2"),
    ({"crossings": []}, "needs both `guards` and `crossings`")])
def test_a_fault_in_a_part_is_named(members, complaint):
    with pytest.raises(tactus.Error, match=complaint):
        hybrid.run(dropped(type("Wrong", (Ball,), members)()), 2)


def test_an_exception_at_a_point_that_is_taken_back_is_no_failure():
    class Drain(hybrid.Part):
        level = hybrid.SignalOutput()
        initial_state = [1]
        refused = 0

        def derivatives(self, time, state, inputs):
            if time > 0.2 and not self.refused:
                self.refused += 1
                raise ValueError("math domain error")
            return [-state[0]]

    if not hybrid.has_cvode():
        pytest.skip("only CVODE tries again")
    model = devs.Coupled()
    drain = model.add("drain", Drain())
    assert hybrid.run(model, 1, solver="cvode")["drain.level"][-1] == pytest.approx(math.exp(-1))
    assert drain.refused


def test_columns_share_their_memory():
    columns = hybrid.run(dropped(Ball()), 0.1)
    view = memoryview(columns["time"])
    assert (view.format, view.contiguous, view[-1]) == ("d", True, 0.1)
    numpy = pytest.importorskip("numpy")
    assert numpy.asarray(columns["time"]).ctypes.data == columns["time"].buffer_info()[0]
    assert columns["time"].__array__().ctypes.data == columns["time"].buffer_info()[0]


def test_an_fmu_gives_the_rows_of_the_command():
    printed = subprocess.check_output([BUILD / "tactus", "fmu", "run", ROOM, "--set", "power=900",
                                       "--stop", "600"], text=True)
    columns = fmi.run(ROOM, {"power": 900}, stop_time=600)
    assert lists(columns) == table(printed) and columns["temperature"][-1] > 10


def test_an_fmu_can_be_stepped():
    with fmi.Fmu(ROOM) as room:
        assert room.description.stop_time == 3600 and room.description.tolerance is None
        assert room.variables["power"].unit == "W"
        room.start(variables=["time", "power", "temperature"])
        room.advance_to(60)
        early = memoryview(room.columns["power"])
        assert room["temperature"] == 10
        room["power"] = 500
        room.advance_to(120)
        assert room["temperature"] > 10 and room.columns["power"][-1] == 500 and len(early) == 2
        with pytest.raises(tactus.NameNotFound, match="temperature"):
            room["temperatur"]


def test_an_fmu_is_a_part_of_a_hybrid_model():
    model = devs.Coupled()
    model.add("room", fmi.Part(ROOM, {"outside": 0}))
    model.couple(model.add("heater", hybrid.Constant(900)).out, "room.power")
    alone = fmi.run(ROOM, {"power": 900, "outside": 0}, stop_time=600)["temperature"][-1]
    assert hybrid.run(model, 600, step=5)["room.temperature"][-1] == pytest.approx(alone)
