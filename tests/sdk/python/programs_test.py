"""The examples, the manual's code, the benchmark and the wheel."""

import json
import math
import os
import re
import shutil
import subprocess
import sys

import pytest

from support import BUILD, SOURCE


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_example(folder, file):
    """The copy finds the programs of the build under test."""
    shutil.copytree(SOURCE / "examples", folder / "examples")
    (folder / "build").symlink_to(BUILD)
    return run(BUILD / "tactus", "run", "--quiet", folder / "examples" / file).splitlines()


def test_hello_greets_a_c_federate_in_15_lines(tmp_path):
    assert sorted(run_example(tmp_path, "hello/python.yaml")) == [
        f"{name} | {other} says hello at time {time}"
        for name, other in [("ping", "pong"), ("pong", "ping")] for time in (1, 2, 3)]
    source = (SOURCE / "examples/hello/hello.py").read_text()
    assert len(source.splitlines()) <= 15
    assert source.partition("\n\n")[2] in (SOURCE / "docs/guides/python.md").read_text()


def test_bottling_delivers_when_the_tank_allows(tmp_path):
    """The tank fills at 0.2 and drains at 0.1 a second, so its readings are above 0.48 from 2.5 to
    10, from 17.5 to 25, and from 32.5. Orders come every 4, and take 3 to fill and 1 to bring."""
    starts = [4, 8, 17.5, 20.5, 23.5, 32.5]
    lines = run_example(tmp_path, "bottling/federation.yaml")
    assert [line.partition("| ")[2] for line in lines if line.startswith("ledger")] == [
        f"{start + 4:4.1f} s  order {number} delivered after {start + 4 - 4 * number:g} s"
        for number, start in enumerate(starts, 1)]


@pytest.mark.skipif(not (BUILD / "examples/office-thermostat").exists(),
                    reason="the build has no C++ API")
def test_office_heats_as_the_rooms_equation_predicts(tmp_path):
    """Within a minute the inputs hold, and the room nears its balance exponentially. A switch
    takes effect a minute after the reading."""
    temperature, power, heating, joules, switches = 19, 0, False, 0, []
    for minute in range(1, 121):
        balance = 10 - (minute - 1) // 10 + power / 100
        temperature = balance + (temperature - balance) * math.exp(-60 * 100 / 200000)
        joules += 60 * power
        power = 3000 * heating
        if minute < 120 and (temperature > 22 if heating else temperature < 20):
            heating = not heating
            switches.append(f"thermostat | {minute:3} min  {temperature:.1f} C  heater "
                            + ("on" if heating else "off"))
    assert len(switches) > 10
    lines = run_example(tmp_path, "office/federation.yaml")
    assert [line for line in lines if line.startswith("thermostat")] == switches
    assert f"meter      | {joules / 3.6e6:.3f} kWh in 120 minutes" in lines


def test_the_manuals_simpy_model_runs(executive, monkeypatch, capsys):
    page = (SOURCE / "docs/guides/python.md").read_text()
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    code, = (block for block in blocks if "Adapter" in block)
    monkeypatch.setenv("TACTUS_ADDRESS", executive.address)
    monkeypatch.chdir(SOURCE / "examples/bottling")
    exec(code, names := {})
    assert names["environment"].now == 100


def test_the_benchmark_checks_its_counts():
    result = json.loads(run(sys.executable, SOURCE / "bench/workloads/python_tar.py",
                        "--federates", "2",
                            "--seconds", "0", "--json"))
    assert result["ok"] and result["rate"] > 0


def test_the_wheel_works_alone(tmp_path):
    environment = {**os.environ, "TACTUS_BUILD_DIR": str(BUILD), "PYTHONPATH": ""}
    run(sys.executable, "-m", "pip", "install", "--isolated", "--no-index", "--no-deps",
        "--no-build-isolation", "--no-cache-dir", "--no-compile", "--target", tmp_path, SOURCE,
        env=environment)
    program = """import tactus, tactus.fmi, tactus.hybrid
with tactus.Executive("127.0.0.1:0") as executive:
    with tactus.join(address=executive.address, lookahead=1) as federate:
        assert list(federate.steps(1, until=2)) == [0, 1]
print(open("/proc/self/maps").read())"""
    maps = run(sys.executable, "-c", program, cwd=tmp_path, env=environment)
    assert set(re.findall(r"/.*libtactus.*", maps)) == {
        str(tmp_path / "tactus" / f"libtactus{part}.so.0") for part in ("", "-executive", "-sdk")}
    assert (tmp_path / "tactus/py.typed").exists()

    def command(*arguments):
        return run(tmp_path / "bin/tactus", *arguments, cwd=tmp_path,
                   env={**environment, "PYTHONPATH": str(tmp_path)})

    assert "export" not in command("new", "shop", "--kind", "python-devs")
    assert "time 14: job 4 is done" in command("run", "shop/federation.yaml")
