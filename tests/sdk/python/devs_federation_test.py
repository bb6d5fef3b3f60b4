"""DEVS models in Python, split across federates and as programs."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import tactus
from devs_test import Order, Sink, Source, pipe
from support import BUILD, PATIENCE, SOURCE, example
from tactus import devs

QUEUE = SOURCE / "examples/queue/single_server.py"


def test_python_values_cross_a_split(executive, tmp_path):
    def share(name):
        model = pipe(Source(Order, Order([1]), Order(["two"])), Sink(Order))
        devs.run(model, trace=tmp_path / name, join=devs.Federation(
            name, executive.address, split={"a": ["top.source"], "b": ["top.sink"]},
            timeout=PATIENCE))
        return model

    with ThreadPoolExecutor() as pool:
        first, second = pool.map(share, "ab")
    assert second["sink"].bags == [[Order([1])], [Order(["two"])]]
    assert second["sink"].runs_here and not first["sink"].runs_here
    devs.merge_traces([tmp_path / "a", tmp_path / "b"], tmp_path / "merged")
    devs.run(pipe(Source(Order, Order([1]), Order(["two"])), Sink(Order)), trace=tmp_path / "whole")
    assert (tmp_path / "merged").read_text() == (tmp_path / "whole").read_text()


def launch(folder, federates, *options):
    (folder / "federation.yaml").write_text(json.dumps({"federation": "queue", "federates": [
        {"name": name, "command": command, "components": components}
        for name, (command, components) in federates.items()]}))
    return subprocess.run([BUILD / "tactus", "run", "--quiet", "federation.yaml", *options],
                          cwd=folder, capture_output=True, text=True, timeout=PATIENCE)


def test_a_split_of_c_and_python_federates_goes_on_from_a_save(tmp_path):
    federates = {"c": (f"{BUILD}/examples/queue", ["queue.generator"]),
                 "python": (f"{sys.executable} {QUEUE} --json --trace trace.csv",
                            ["queue.server", "queue.transducer"])}
    module = example("queue/single_server.py")
    expected = json.dumps(module.report(devs.run(module.Queue()).model))
    for options in ("--save-at", "50000", "--save-label", "half"), ("--restore", "half"):
        done = launch(tmp_path, federates, *options)
        assert done.returncode == 0 and expected in done.stdout, done.stderr
    assert float((tmp_path / "trace.python.csv").read_text().split("\n")[1].split(",")[0]) > 50000


def test_a_changed_structure_goes_on_from_a_save(executive):
    module = example("bank/bank.py")

    def figures(**options):
        with tactus.Federate() as creator:
            creator.connect(executive.address)
            creator.create_federation_execution("bank", roster="a", **options)
            join = devs.Federation("a", executive.address, "bank", timeout=PATIENCE)
            done = devs.run(module.Bank(30), join=join)
            creator.destroy_federation_execution("bank")
        return module.report(done.model)

    whole = module.report(devs.run(module.Bank(30)).model)
    assert figures(save_label="half", save_time=15) == figures(restore_label="half") == whole


def test_a_program_has_an_option_for_each_parameter(capfd):
    module = example("queue/single_server.py")

    def run(*arguments):
        with pytest.raises(SystemExit) as caught:
            devs.main(module.Queue, parameters={"service": 75.0, "jobs": 9}, report=module.report,
                      arguments=arguments)
        return caught.value.code, "".join(capfd.readouterr())

    assert run("--jobs", "3", "--service=0", "--json") == (
        0, '{"solved": 3, "mean_time_in_system": 0.0}\n')
    assert "(default: 75.0)" in run("--help")[1]
    for wrong in ["--jobs", "2.5"], ["--service", "nan"], ["--job", "1"]:
        status, text = run(*wrong)
        assert status == 2 and wrong[0] in text


def test_a_program_prints_the_traceback_the_component_and_the_time(tmp_path):
    (tmp_path / "broken.py").write_text(QUEUE.read_text().replace("self.line[0]", "self.line[9]"))
    done = subprocess.run([sys.executable, tmp_path / "broken.py"], capture_output=True, text=True)
    assert done.returncode == 1 and done.stdout == ""
    assert "self.out.emit(self.line[9])" in done.stderr
    assert "broken.py: queue.server.buffer at time " in done.stderr.splitlines()[-1]


def test_a_state_that_cannot_be_pickled_fails_the_save(executive):
    model = pipe(source := Source(int, 1, 2, 3), Sink(int))
    source.hook = lambda: None
    with tactus.Federate() as creator:
        creator.connect(executive.address)
        creator.create_federation_execution("saved", roster="a", save_label="s", save_time=1.5)
        with pytest.raises(tactus.ModelFailed, match="top.source at time .*pickle"):
            devs.run(model, join=devs.Federation("a", executive.address, "saved", timeout=PATIENCE))
