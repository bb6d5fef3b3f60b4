#!/usr/bin/env python3
"""Checks the predictions of `tactus profile` against real reruns, and measures what it costs.

Each round profiles a federation of model.c with a what-if option, and then runs it with that change
really made. It prints the medians of the rounds. Run it on an idle machine with two cores or more;
it uses two. The status is 1 if an error is past 20%, or the cost past 5%.
"""

import argparse
import json
import os
import queue
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
NAMES = "abcd"


@dataclass(frozen=True)
class Federation:
    kind: str
    manner: str
    work: tuple[float, ...]  # microseconds, by federate
    lookahead: float
    until: int
    cores: int = 2
    delay: float | None = None  # seconds on each link; with None there is no proxy


FEDERATIONS = {
    "stepped": Federation("stepped", "computes", (1000, 1000), 1, 250),
    "stepped-bottleneck": Federation("stepped", "computes", (3000, 500, 500), 1, 120),
    "stepped-crowded": Federation("stepped", "computes", (1000, 1000, 1000, 1000), 1, 130),
    "stepped-sleeping": Federation("stepped", "sleeps", (3000, 1000, 1000, 1000), 1, 100),
    "events": Federation("events", "computes", (1000, 1000), 0.01, 160),
    "events-bottleneck": Federation("events", "computes", (3000, 500, 500), 0.01, 90),
    "ring": Federation("ring", "computes", (2000, 500), 0.01, 2000),
}


def changes_of(base: Federation) -> dict[str, tuple[Federation, list[str], Federation]]:
    """By name: what is profiled, the options, and what is run to compare."""
    names = NAMES[:len(base.work)]
    short = replace(base, until=base.until // 2)
    return {
        "faster": (base, ["--faster", "a=3"],
                   replace(base, work=(base.work[0] / 3, *base.work[1:]))),
        "lookahead": (base, [f"--lookahead={name}=8" for name in names],
                      replace(base, lookahead=8)),
        "delay": (replace(short, delay=0), ["--delay", "2ms"], replace(short, delay=0.001)),
        "fewer-cores": (base, ["--cores", "1"], replace(base, cores=1)),
        "more-cores": (replace(base, cores=1), ["--cores", "2"], base),
    }


def carry(source: socket.socket, sink: socket.socket, delay: float) -> None:
    held: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()

    def pass_on() -> None:
        try:
            while (item := held.get())[1]:
                if (left := item[0] - time.monotonic()) > 0:
                    time.sleep(left)
                sink.sendall(item[1])
            sink.shutdown(socket.SHUT_WR)
        except OSError:
            pass  # the run is over

    threading.Thread(target=pass_on, daemon=True).start()
    try:
        while data := source.recv(1 << 16):
            held.put((time.monotonic() + delay, data))
    except OSError:
        pass
    held.put((0, b""))


def serve_proxy(listener: socket.socket, port: int, delay: float, count: int) -> None:
    for _ in range(count):
        near, far = listener.accept()[0], socket.create_connection(("127.0.0.1", port))
        for source, sink in (near, far), (far, near):
            source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threading.Thread(target=carry, args=(source, sink, delay), daemon=True).start()


def launch(build: Path, verb: str, federation: Federation, options: list[str]) -> dict[str, float]:
    """Gives the last line of the command's JSON."""
    with tempfile.TemporaryDirectory() as folder, socket.create_server(("127.0.0.1", 0)) as proxy:
        prefix = []
        if federation.delay is not None:
            with socket.create_server(("127.0.0.1", 0)) as probe:
                port = probe.getsockname()[1]
            threading.Thread(target=serve_proxy, daemon=True,
                             args=(proxy, port, federation.delay, len(federation.work))).start()
            options = [*options, "--listen", f"127.0.0.1:{port}"]
            prefix = ["env", "TACTUS_LINK=tcp",
                      f"TACTUS_ADDRESS=127.0.0.1:{proxy.getsockname()[1]}"]
        Path(folder, "f.yaml").write_text(json.dumps({
            "federation": "check", "until": federation.until,
            "fom_modules": [str(ROOT / "examples/hello/hello.xml")],
            "federates": [
                {"name": name,
                 "command": [*prefix, str(build / "bench/predictions-model"), federation.kind,
                             federation.manner, str(work), str(federation.lookahead)]}
                for name, work in zip(NAMES, federation.work)]}))
        cores = ",".join(map(str, sorted(os.sched_getaffinity(0))[:federation.cores]))
        done = subprocess.run(
            ["taskset", "-c", cores, build / "tactus", verb, "f.yaml", "--json", *options],
            cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"tactus {verb} failed: {done.stdout}{done.stderr}")
    result: dict[str, float] = json.loads(done.stdout.splitlines()[-1])
    return result


def check(build: Path, name: str, change: str, rounds: int) -> bool:
    profiled, options, changed = changes_of(FEDERATIONS[name])[change]
    rows = []
    for _ in range(rounds):
        profile = launch(build, "profile", profiled, options)
        rerun = launch(build, "run", changed, [])["seconds"]
        rows.append((profile["seconds"], profile["simulated_seconds"],
                     profile["predicted_seconds"], rerun, profile["predicted_seconds"] / rerun - 1))
    measured, simulated, predicted, rerun, error = (
        statistics.median(row[column] for row in rows) for column in range(5))
    worst = max((row[-1] for row in rows), key=abs)
    print(f"{name:20}{change:13}{measured:9.3f}{simulated:10.3f}{predicted:10.3f}{rerun:8.3f}"
          f"{error:+8.0%}{worst:+7.0%}", flush=True)
    return abs(error) <= 0.2


def check_cost(build: Path, rounds: int) -> bool:
    ok = True
    for count in 2, 4:
        federation = Federation("stepped", "computes", (-100,) * count, 1, 6000 // count)
        ratios = []
        for number in range(rounds):
            verbs = ("profile", "run")[::1 if number % 2 else -1]
            seconds = {verb: launch(build, verb, federation, [])["seconds"] for verb in verbs}
            ratios.append(seconds["profile"] / seconds["run"] - 1)
        cost = statistics.median(ratios)
        print(f"cost with {count} federates and 100 us of work in a step: {cost:+.1%} "
              f"(rounds from {min(ratios):+.1%} to {max(ratios):+.1%})", flush=True)
        ok &= cost <= 0.05
    return ok


def main() -> int:
    changes = list(changes_of(FEDERATIONS["ring"]))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=FEDERATIONS, default=list(FEDERATIONS))
    parser.add_argument("--changes", nargs="+", choices=changes, default=changes)
    parser.add_argument("--cost", action="store_true", help="measure the cost, and nothing else")
    arguments = parser.parse_args()
    build = arguments.build.resolve()
    if arguments.cost:
        return not check_cost(build, arguments.rounds)
    print(f"{'federation':20}{'change':13} measured simulated predicted   rerun   error  worst")
    results = [check(build, name, change, arguments.rounds)
               for name in arguments.only for change in arguments.changes]
    return not all(results)


if __name__ == "__main__":
    sys.exit(main())
