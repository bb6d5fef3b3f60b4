"""DEVS models in Python, in one process."""

import dataclasses
import gc
import json
import os
import subprocess
import traceback
import weakref
from typing import Annotated, NamedTuple

import pytest

import tactus
from support import BUILD, SOURCE, example
from tactus import devs
from tactus.devs import NEVER, Input, Output


class Source(devs.Atomic):
    """Emits its values, one at each whole time from 1."""

    def __init__(self, kind, *values, **options):
        self.out = self.add_port(Output(kind, name="out", **options))
        self.values = list(values)

    def time_advance(self):
        return 1 if self.values else NEVER

    def output(self):
        self.out.emit(self.values[0])

    def internal(self):
        del self.values[0]


class Sink(devs.Atomic):
    def __init__(self, kind, **options):
        self.port = self.add_port(Input(kind, name="in", **options))
        self.bags = []

    def external(self, elapsed, inputs):
        self.bags.append(inputs[self.port])


def pipe(source, sink):
    model = devs.Coupled("top")
    model.add("source", source)
    model.add("sink", sink)
    model.couple("source.out", "sink.in")
    return model


def c_output(*command):
    return subprocess.run([BUILD / "examples" / command[0], *command[1:]], check=True,
                          capture_output=True, text=True).stdout


@pytest.mark.parametrize("formalism, engine", [("parallel", "composed"),
                                               ("classic", "hierarchical")])
def test_the_queue_gives_the_trace_of_the_c_one(tmp_path, formalism, engine):
    c_output("queue", "--trace", tmp_path / "c", "--seed", "7", "--formalism", formalism)
    queue = example("queue/single_server.py").Queue()
    queue["server"].compose()
    devs.run(queue, trace=tmp_path / "python", seed=7, formalism=formalism, engine=engine)
    assert len(queue.transducer.times) == 1000
    assert (tmp_path / "python").read_bytes() == (tmp_path / "c").read_bytes()


def test_the_bank_gives_the_events_of_the_c_one_and_meets_its_specification(tmp_path):
    figures = json.loads(c_output("bank", "--customers", "200", "--events", tmp_path / "c",
                                  "--json"))
    module = example("bank/bank.py")
    done = devs.run(module.Bank(200), events=tmp_path / "python",
                    verify=SOURCE / "examples/bank/bank.yaml")
    assert module.report(done.model) == figures and figures["openings"] > 0
    assert (tmp_path / "python").read_bytes() == (tmp_path / "c").read_bytes()
    assert done.verifier.result()["result"] == "pass"
    assert done.model["door"].summary.solved == 200
    devs.Verifier(SOURCE / "examples/bank/bank.yaml").check_traces(tmp_path / "python")


def test_the_verifier_finds_a_planted_fault(monkeypatch):
    module = example("bank/bank.py")
    monkeypatch.setattr(module.Teller, "mark_call", lambda self, function: None)
    with pytest.raises(tactus.SpecificationViolated, match=r"teller\[1\]"):
        devs.run(module.Bank(5), verify=SOURCE / "examples/bank/bank.yaml")


@dataclasses.dataclass
class Order:
    items: list


def test_the_verifier_compares_python_values_and_their_fields(tmp_path):
    spec = tmp_path / "spec.yaml"
    spec.write_text("""version: 2
behaviour:
  sink:
    inputs: [in]
    phases: {open: infinite}
    queues: [seen]
    transitions:
      - open ?in -> open when ?in.items.1 > 0 and ?in not in seen then add ?in to seen
""")
    first = Order(["a', \"b", 1])
    devs.run(pipe(Source(Order, first, Order(["c", 2])), Sink(Order)), verify=spec)
    for second, reason in (first, "which is in seen"), (Order(["c", -2]), "items.1 is -2"):
        with pytest.raises(tactus.SpecificationViolated, match=reason):
            devs.run(pipe(Source(Order, first, second), Sink(Order)), verify=spec,
                     events=tmp_path / "events")
        with pytest.raises(tactus.SpecificationViolated, match=reason):
            devs.Verifier(spec).check_traces(tmp_path / "events")


class Reading(NamedTuple):
    value: float
    sensor: Annotated[int, "uint8_t"]


@pytest.mark.parametrize("kind, value, shown", [
    (None, None, ""), (float, 0.1, "0.1"), (float, 2, "2"), (int, -2**63, str(-2**63)),
    (bool, True, "true"), (str, "é\0", "é\\x00"), (bytes, b"\1", "0x01"),
    (devs.Job, devs.Job(1, 2.5), "job 1 of 2.5"), (Order, Order([1]), "Order(items=[1])"),
    (object, {1: 2**70}, f"{{1: {2**70}}}"), (list[int] | None, None, "None")])
def test_events_carry_python_values(tmp_path, kind, value, shown):
    model = pipe(Source(kind, value), sink := Sink(kind))
    devs.run(model, trace=tmp_path / "trace")
    assert sink.bags == [[value]]
    assert f"1,top.sink,input,in,{shown}," in (tmp_path / "trace").read_text()


def test_a_receiver_gets_a_copy():
    order = Order([1])
    devs.run(pipe(Source(Order, order), sink := Sink(Order)))
    assert sink.bags[0][0] == order and sink.bags[0][0].items is not order.items


@pytest.mark.parametrize("kind, value", [(None, 1), (int, 1.5), (int, 2**63), (float, "1"),
                                         (bool, 2), (str, b""), (bytes, 3), (Order, [])])
def test_a_value_of_another_type_fails_the_run(kind, value):
    with pytest.raises(tactus.ModelFailed, match="top.source at time 1: TypeError: the port"):
        devs.run(pipe(Source(kind, value), Sink(kind)))


def test_a_c_component_mixes_with_python_ones(tmp_path):
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "tactus-sdk"], text=True,
                                    env={**os.environ, "PKG_CONFIG_PATH": str(BUILD / "packaging")})
    subprocess.run(["cc", "-shared", "-fPIC", SOURCE / "tests/sdk/python/scaler.c", "-o",
                    tmp_path / "scaler.so", *flags.split()], check=True)
    model = devs.Coupled()
    model.add("source", Source(Reading, Reading(1.5, 200), c_type="reading"))
    model.add("scaler", devs.CModel(tmp_path / "scaler.so", "add_scaler", 4))
    sink = model.add("sink", Sink(Reading, c_type="reading"))
    model.couple("source.out", "scaler.in")
    model.couple("scaler.out", sink.port)
    devs.run(model)
    assert sink.bags == [[Reading(6, 200)]]


def test_stock_models_mix_with_python_ones(tmp_path):
    model = devs.Coupled()
    generator = model.add("generator", devs.Generator(1, count=5))
    buffer = model.add("buffer", devs.Buffer(capacity=1))
    processor = model.add("processor", devs.Processor(2.25))
    meter = model.add("meter", devs.Transducer())
    sink = model.add("sink", Sink(devs.Job))
    model.couple(generator.out, buffer.in_, meter.arrived)
    model.couple(buffer.out, processor.in_)
    model.couple(processor.out, buffer.done, meter.solved, sink.port)
    devs.run(model)
    assert [job.id for [job] in sink.bags] == [1, 2, 4]
    assert (buffer.summary.dropped, meter.summary.longest_time_in_system) == (2, 3.75)
    devs.run(pipe(Source(int, 4, 5), devs.CsvSink(tmp_path / "table.csv", **{"in": int})))
    (tmp_path / "table.csv").write_text((tmp_path / "table.csv").read_text().replace("in", "out"))
    devs.run(pipe(devs.CsvSource(tmp_path / "table.csv"), sink := Sink(float)))
    assert sink.bags == [[4.0], [5.0]]


@pytest.mark.parametrize("method, time", [("start", 0), ("time_advance", 0), ("output", 1),
                                          ("internal", 1), ("external", 0.5), ("stop", 2)])
def test_an_exception_ends_the_run_with_its_traceback_component_and_time(method, time):
    def broken(self, *arguments):
        return 1 / 0

    kind = type("Broken", (Source,), {"poke": Input(), method: broken})
    model = pipe(kind(int, 1, 2), Sink(int))
    with pytest.raises(tactus.ModelFailed) as caught, devs.Simulator(model) as simulator:
        if method == "external":
            simulator.inject(0.5, model["source"].poke)
        simulator.run()
    error = caught.value
    assert str(error) == f"top.source at time {time}: ZeroDivisionError: division by zero"
    assert (error.component, error.time) == ("top.source", time)
    assert traceback.extract_tb(error.__cause__.__traceback__)[-1].name == "broken"


@pytest.mark.parametrize("members, complaint", [
    ({"time_advance": lambda self: None}, "gave None, and not a time"),
    ({"time_advance": lambda self: -1}, "the time advance is -1"),
    ({"output": lambda self: {self.out: 1}}, r"call emit\(\) on an output"),
    ({"internal": lambda self: self.out.emit(1)}, "emits outside its output function"),
    ({"start": lambda self: setattr(self, "poke", 1), "poke": Input()}, "'poke' is a port"),
    ({"delta_ext": lambda self: None}, "rename `delta_ext` to `external`"),
    ({"next_time": lambda self: 1}, "both time_advance and next_time"),
    ({"start": 5}, "`start` must be a method")])
def test_a_mistake_in_a_class_is_named(members, complaint):
    with pytest.raises(tactus.Error, match=complaint):
        devs.run(pipe(type("Wrong", (Source,), members)(int, 1), Sink(int)))


def test_a_mistake_in_a_structure_is_named_and_can_be_mended():
    with pytest.raises(tactus.InvalidCoupling, match="carries int64_t, but top.sink.in takes text"):
        devs.run(pipe(Source(int), Sink(str)))
    model = pipe(Source(int), Sink(int))
    model.couple(model["sink"].port, model["source"].out)
    with pytest.raises(tactus.InvalidCoupling, match="cannot start at <Input top.sink.in>"):
        devs.run(model)
    model = pipe(Source(int), Sink(int))
    model.couple(model["source"].out, (stranger := Sink(int)).port)
    with pytest.raises(tactus.InvalidCoupling, match="not one of its components"):
        devs.run(model)
    model.add("stranger", stranger)
    devs.run(model)
    with pytest.raises(tactus.InvalidModel, match="build it again"):
        devs.run(model)
    with pytest.raises(tactus.InvalidModel, match="only a model's own methods"):
        stranger.now
    with pytest.raises(TypeError, match="no option 'sede'"):
        devs.run(devs.Coupled(), sede=1)


class Witness(devs.Atomic):
    first = Input(int)
    second = Input(str)
    out = Output(str)

    def __init__(self):
        self.log = []

    def time_advance(self):
        return NEVER if self.log else 1

    def output(self):
        self.out.emit_after(2, "late")

    def internal(self):
        self.log.append("internal")

    def external(self, elapsed, inputs):
        self.kept = inputs
        self.log.append([(port is self.first, value) for port, value in inputs])


def race(base=devs.Coupled):
    model = base()
    model.add("numbers", Source(int, 1))
    model.add("words", Source(str, "a"))
    witness = model.add("witness", Witness())
    model.couple("numbers.out", witness.first)
    model.couple("words.out", witness.second)
    return model


def test_each_formalism_orders_a_tie_by_its_rule():
    class Backwards(devs.Coupled):
        def select(self, imminent):
            return imminent[-1]

    def log(model, formalism):
        return devs.run(model, formalism=formalism).model["witness"].log

    assert log(race(), "parallel") == ["internal", [(True, 1), (False, "a")]]
    assert log(race(), "classic") == [[(True, 1)], [(False, "a")]]
    assert log(race(Backwards), "classic") == ["internal", [(False, "a")], [(True, 1)]]
    (model := race()).set_priority("words")
    assert log(model, "classic") == [[(False, "a")], [(True, 1)]]
    with pytest.raises(tactus.InvalidModel, match="inputs end with their transition"):
        len(model["witness"].kept)


def test_a_run_can_be_stepped_fed_and_observed():
    model, seen = race(), []
    result = model.add_port(Output(str, name="result"))
    model.couple(model["witness"].out, result)
    with devs.Simulator(model) as simulator:
        simulator.observe(result, lambda *event: seen.append(event))
        simulator.observe(model["numbers"].out, lambda *event: seen.append(event))
        simulator.inject(2, model["witness"].first, 9)
        assert simulator.step() and (simulator.time, simulator.next_time) == (1, 2)
        simulator.run(10)
        assert not simulator.step()
    assert seen == [(1, 1), (3, "late")] and model["witness"].log[-1] == [(True, 9)]
    assert (simulator.time, simulator.statistics["steps"]) == (10, 3)


def test_an_interrupt_stops_a_run_of_c_models():
    model = devs.Coupled()
    model.add("endless", devs.Generator(1))
    # A trace of that length shows that the run is under way.
    script = f"head -c 100000; kill -INT {os.getpid()}; cat"
    with subprocess.Popen(["sh", "-c", script], stdin=subprocess.PIPE,
                          stdout=subprocess.DEVNULL) as reader, pytest.raises(KeyboardInterrupt):
        devs.run(model, trace=f"/dev/fd/{reader.stdin.fileno()}")


def test_a_deep_model_runs_and_is_freed():
    model, sink = None, Sink(int)
    inner, port = sink, sink.port
    for _ in range(3000):
        model = devs.Coupled()
        model.add("inner", inner)
        model.couple(own := model.add_port(Input(int, name="in")), port)
        inner, port = model, own
    with devs.Simulator(model) as simulator:
        simulator.inject(0, port, 3)
        simulator.run()
    assert sink.bags == [[3]]
    left = weakref.ref(sink)
    del model, sink, inner, port, own, simulator
    gc.collect()
    assert left() is None


@pytest.mark.parametrize("kind", ["LI", "HI", "HO", "HOmod"])
def test_devstone_has_the_counts_of_its_closed_forms(monkeypatch, kind):
    monkeypatch.setattr("sys.argv", ["devstone", "--type", kind, "--width", "5", "--depth", "4"])
    assert example("../bench/workloads/python_devstone.py").main() == 0


def test_a_model_can_be_drawn_and_then_run_as_a_group(tmp_path):
    model = race()
    model.compose("words", model["witness"], name="pair")
    model.draw(tmp_path / "race.yaml")
    assert "words.out -> witness.second" in (tmp_path / "race.yaml").read_text()
    assert devs.run(model, engine="hierarchical").model["witness"].log[0] == "internal"


def test_an_executive_changes_ports_and_hears_of_a_refusal():
    class Boss(Source):
        def restructure(self, network):
            if self.now == 0:
                self.data = self.put_data(b"plan")
                inner = network.add("inner", devs.Coupled())
                self.door = inner.add_port(Input(int, name="in"))
                inner.couple(self.door, inner.add("sink", Sink(int)).port)
                network.couple(self.out, self.door)
                with pytest.raises(tactus.NameNotFound):
                    network.remove("nobody")
            elif self.now == 1:
                network["inner"].remove_port(self.door)
                self.data = self.fetch_data(self.data)

    model = devs.Coupled()
    boss = model.add("boss", Boss(int, 1, 2))
    devs.run(model)
    assert model["inner.sink"].bags == [[1]] and boss.data == b"plan"
