"""What a model needs for experiments: results, seeds, draws and statistics."""

import csv
import json
import math
import statistics
import subprocess
import sys

import pytest

import tactus
from devs_federation_test import launch
from support import PATIENCE, SOURCE
from tactus import devs

MM1 = SOURCE / "examples/queue/mm1.py"


class Drawer(devs.Atomic):
    def __init__(self, draw, count):
        self.draw, self.count = draw, count

    def start(self):
        self.drawn = [self.draw(self) for _ in range(self.count)]


def draws(draw, count=4000, **options):
    top = devs.Coupled("top")
    drawer = top.add("drawer", Drawer(draw, count))
    devs.run(top, **options)
    return drawer.drawn


def assert_follows(sample, distribution):
    """Kolmogorov's test, at the level of 0.001."""
    size = len(sample)
    assert max(abs(distribution(x) - (i + 0.5) / size)
               for i, x in enumerate(sorted(sample))) < 1.95 / math.sqrt(size)


def erlang(x):
    return 1 - math.exp(-x) * (1 + x)


@pytest.mark.parametrize("draw, distribution", [
    (lambda m: m.weibull(1.5, 2), lambda x: 1 - math.exp(-(x / 2) ** 1.5)),
    (lambda m: m.lognormal(1, 0.5), lambda x: statistics.NormalDist(1, 0.5).cdf(math.log(x))),
    (lambda m: m.triangular(1, 2, 5), lambda x: (x - 1)**2 / 4 if x < 2 else 1 - (5 - x)**2 / 12),
    (lambda m: m.gamma(2, 3), lambda x: erlang(x / 3)),
    (lambda m: m.gamma(1, 3), lambda x: 1 - math.exp(-x / 3)),
    (lambda m: m.gamma(0.5, 3), lambda x: math.erf(math.sqrt(x / 3)))])
def test_draws_follow_their_distributions(draw, distribution):
    assert_follows(draws(draw), distribution)


@pytest.mark.parametrize("duration, distribution", [
    (devs.Weibull(math.sqrt(math.pi), 2), lambda x: 1 - math.exp(-(x / 2) ** 2)),
    (devs.Lognormal(math.exp(0.5), math.sqrt(math.e * (math.e - 1))),
     lambda x: statistics.NormalDist().cdf(math.log(x))),
    (devs.Triangular(3, 2), lambda x: (x - 1)**2 / 8 if x < 3 else 1 - (5 - x)**2 / 8),
    (devs.Gamma(6, math.sqrt(18)), lambda x: erlang(x / 3))])
def test_stock_durations_follow_their_distributions(duration, distribution):
    times = [0]

    class Clock(devs.Atomic):
        in_ = devs.Input()

        def external(self, elapsed, inputs):
            times.append(self.now)

    top = devs.Coupled("top")
    top.couple(top.add("jobs", devs.Generator(duration, 4000)).out, top.add("clock", Clock()).in_)
    devs.run(top)
    assert_follows([b - a for a, b in zip(times, times[1:])], distribution)


def test_an_empirical_draw_follows_its_weights():
    uniform = draws(lambda m: m.uniform(), 200)
    assert draws(lambda m: m.empirical([9, 5, 6, 7, 8], [0, 1, 0, 3, 0]), 200) == [
        5 if u < 0.25 else 7 for u in uniform]
    assert draws(lambda m: m.empirical(range(4)), 200) == [int(4 * u) for u in uniform]


@pytest.mark.parametrize("draw, cause", [
    (lambda m: m.weibull(0, 1), "Weibull.*not 0 and 1"), (lambda m: m.lognormal(0, -1), "sigma"),
    (lambda m: m.triangular(1, 5, 2), "not 1, 5 and 2"), (lambda m: m.gamma(math.nan, 1), "gamma"),
    (lambda m: m.empirical([]), "at least one"), (lambda m: m.empirical([1], [0]), "sum"),
    (lambda m: m.empirical([1, 2], [2, -1]), "2 with -1"),
    (lambda m: m.empirical([1, 2], [1]), "2 values have 1 weights")])
def test_a_bad_draw_fails_the_run(draw, cause):
    with pytest.raises(tactus.Error, match=f"top.drawer.*{cause}"):
        draws(draw, 1)


def test_measures_leave_out_the_warm_up():
    tally, weighted = devs.Tally(warm_up=2), devs.TimeWeighted(warm_up=2)
    histogram = devs.Histogram(2, 6, 2, warm_up=2)
    assert math.isnan(tally.mean) and math.isnan(weighted.mean(2))
    for time, value in (0, 100), (1, 7), (4, 1), (4, 4), (4, 6), (4, 1):
        tally.add(time, value), weighted.set(time, value), histogram.add(time, value)
    assert (tally.count, tally.least, tally.most, tally.mean) == (4, 1, 6, 3)
    assert tally.deviation == pytest.approx(math.sqrt(6))
    assert (weighted.mean(6), weighted.deviation(6), weighted.mean(10)) == (4, 3, 2.5)
    assert (histogram.below, histogram.counts, histogram.above) == (2, [0, 1], 1)
    for misuse in (lambda: weighted.mean(3), lambda: tally.add(5, math.nan),
                   lambda: devs.Tally(warm_up=-1), lambda: devs.Histogram(1, 1, 2),
                   lambda: devs.Histogram(0, 1, 0)):
        with pytest.raises(tactus.InvalidArgument):
            misuse()


def test_a_transducer_counts_from_its_warm_up():
    top = devs.Coupled("top")
    meter = top.add("meter", devs.Transducer(warm_up=6))
    top.couple(top.add("jobs", devs.Generator(1, 10)).out, meter.arrived, meter.solved)
    devs.run(top)
    assert meter.summary == devs.JobSummary(5, 5, 0, 0, 0, 1.25)


def test_results_are_printed_or_appended(tmp_path, monkeypatch, capsys):
    tactus.report_result("jobs", 3)
    assert capsys.readouterr().out == "jobs: 3\n"
    monkeypatch.setenv("TACTUS_RESULTS", str(tmp_path / "results"))
    tactus.report_result('a,"b"', 0.1 + 0.2)
    tactus.report_result("c", -1e300)
    for name, value in ("", 1), ("a\n", 1), ("a", math.nan), ("a", "1"):
        with pytest.raises(tactus.InvalidArgument):
            tactus.report_result(name, value)
    assert (tmp_path / "results").read_text() == '"a,""b""",0.30000000000000004\nc,-1e+300\n'
    monkeypatch.setenv("TACTUS_RESULTS", str(tmp_path))
    with pytest.raises(tactus.CouldNotOpenFile):
        tactus.report_result("a", 1)


def test_a_run_with_no_seed_takes_the_environments(monkeypatch):
    def first(**options):
        return draws(lambda m: m.uniform(), 1, **options)

    usual, last = first(), first(seed=2**64 - 1)
    monkeypatch.setenv("TACTUS_SEED", str(2**64 - 1))
    assert first() == last != usual == first(seed=0)
    monkeypatch.setenv("TACTUS_SEED", str(2**64))
    with pytest.raises(tactus.InvalidArgument, match="TACTUS_SEED"):
        first()


def output_of(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, check=True,
                          timeout=PATIENCE).stdout


def test_what_a_report_gives_counts_as_results(tmp_path, monkeypatch):
    monkeypatch.setenv("TACTUS_RESULTS", str(tmp_path / "results"))
    printed = json.loads(output_of(MM1.with_name("single_server.py"), "--json", "--jobs", "9"))
    rows = csv.reader((tmp_path / "results").read_text().splitlines())
    assert {name: float(value) for name, value in rows} == printed and printed["solved"] == 9


def test_the_queue_is_near_its_exact_means_and_goes_on_from_a_save(tmp_path, monkeypatch):
    options = "--arrival-rate 0.25 --service-rate 0.75 --seed 5"
    lines = output_of(MM1, *options.split(), "--json").splitlines()
    whole = {result["result"]: result["value"] for result in map(json.loads, lines)}
    assert whole == pytest.approx({"time_in_system": 2, "jobs_in_system": 0.5}, rel=0.1)
    monkeypatch.setenv("TACTUS_RESULTS", str(tmp_path / "results"))
    federates = {"all": (f"{sys.executable} {MM1} {options}", ["queue.arrivals", "queue.server"])}
    for words in ("--save-at", "9000", "--save-label", "half"), ("--restore", "half"):
        done = launch(tmp_path, federates, *words)
        assert done.returncode == 0, done.stderr
    rows = csv.reader((tmp_path / "results").read_text().splitlines())
    assert [(name, float(value)) for name, value in rows] == 2 * list(whole.items())
