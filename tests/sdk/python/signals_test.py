"""tactus.Signals under `tactus run`."""

import csv
import math
import shutil
import subprocess

import pytest

from support import BUILD, SOURCE

PYTHON = BUILD / "sdk/python/python"
COUNTER = """import tactus
with tactus.Signals(state={state}) as signals:
    for time in signals:
        signals.state["sum"] = signals.state.get("sum", 0) + signals["{name}"]
        signals["sum"] = signals.state["sum"]
"""


def run(folder, file, *options, status=0):
    done = subprocess.run([BUILD / "tactus", "run", file, "--csv", "all.csv", *options],
                          capture_output=True, text=True, cwd=folder)
    assert done.returncode == status, done.stderr
    if status:
        return done.stderr
    with open(folder / "all.csv", newline="") as table:
        return list(csv.reader(table))


def write_pair(folder, state="{}", name="t", output="sum"):
    (folder / "b.py").write_text(COUNTER.format(state=state, name=name))
    (folder / "f.yaml").write_text(f"""
start_time: 0.1
until: 0.7
coupling: ordered
results: [b.{output}]
federates:
- {{name: b, command: [{PYTHON}, b.py], inputs: {{t: {{from: a.t, factor: 10, offset: 1}}}}}}
- {{name: a, api: lines, command: cat, step: 0.1, outputs: [t]}}
""")


def test_the_example_controls_the_room_as_its_equation_predicts(tmp_path):
    shutil.copytree(SOURCE / "examples/control", tmp_path / "examples/control")
    (tmp_path / "build").symlink_to(BUILD)
    header, *rows = run(tmp_path, "examples/control/federation.yaml")
    assert header == ["time", "room.temperature [degC]", "controller.power [kW]"]
    assert len(rows) == 121
    temperature, integral = 15, 0
    for minute, row in enumerate(rows):
        power = min(max(0.4 * (21 - temperature) + integral, 0), 3)
        assert [float(cell) for cell in row] == pytest.approx([60 * minute, temperature, power],
                                                              abs=1e-4)
        integral += 0.0004 * (21 - temperature) * 60
        balance = 5 + 1000 * power / 100
        temperature = balance + (temperature - balance) * math.exp(-60 / 2000)
    source = (SOURCE / "examples/control/controller.py").read_text()
    assert len(source.splitlines()) <= 10
    assert source.partition("\n")[2] in (SOURCE / "docs/modelling/signals.md").read_text()


def test_a_program_has_each_value_of_its_instant_and_goes_on_from_a_save(tmp_path):
    write_pair(tmp_path)
    whole = run(tmp_path, "f.yaml", "--save-at", "0.4")
    assert whole[1:] == [[f"0.{k}", str(sum(range(2, k + 2)))] for k in range(1, 8)]
    assert run(tmp_path, "f.yaml", "--restore", "0.4")[1:] == whole[5:]


@pytest.mark.parametrize("change, message", [
    ({"state": None}, "no state"), ({"name": "u"}, "reads 'u'"),
    ({"state": "{'a': {1: 2}}"}, "JSON cannot"), ({"output": "sun"}, "it has set ['sum']")])
def test_a_program_that_does_not_fit_says_so(tmp_path, change, message):
    write_pair(tmp_path, **change)
    assert message in run(tmp_path, "f.yaml", "--save-at", "0.4", status=1)
