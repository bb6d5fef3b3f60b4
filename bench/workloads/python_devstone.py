"""The devstone workload of tactus-bench, with every model in Python.

    build/sdk/python/python bench/workloads/python_devstone.py --type HI --width 100 --depth 100
"""

import argparse
import itertools
import json
import sys
import time

from tactus import devs
from tactus.devs import NEVER, Input, Output


class Stone(devs.Atomic):
    in_ = Input(int)
    out = Output(int)

    def __init__(self, sigma: float = NEVER) -> None:
        self.sigma = sigma
        self.internals = self.externals = 0

    def time_advance(self) -> float:
        return self.sigma

    def output(self) -> None:
        self.out.emit(0)

    def internal(self) -> None:
        self.internals += 1
        self.sigma = NEVER

    def external(self, elapsed: float, inputs: devs.Inputs) -> None:
        self.externals += 1
        self.sigma = 0.0


class Level(devs.Coupled):
    in_, in2 = Input(int), Input(int)
    out, out2 = Output(int), Output(int)

    def add_row(self, count: int) -> list[Stone]:
        first = len(self.components)
        return [self.add(f"a{first + number}", Stone()) for number in range(count)]

    def add_chain(self, kind: str, count: int, inner: "Level") -> None:
        row = self.add_row(count)
        if row:
            self.couple(self.in2 if kind == "HO" else self.in_, *[stone.in_ for stone in row])
        for earlier, later in itertools.pairwise(row if kind != "LI" else []):
            self.couple(earlier.out, later.in_)
        if kind == "HO":
            self.couple(self.in_, inner.in2)
            for stone in row:
                self.couple(stone.out, self.out2)

    def add_triangle(self, count: int, inner: "Level") -> None:
        first, above = self.add_row(count), self.add_row(count)
        for stone in first:
            self.couple(self.in2, stone.in_)
            self.couple(stone.out, inner.in2)
        for stone in above:
            self.couple(stone.out, *[target.in_ for target in first])
        while above:
            self.couple(self.in2, above[0].in_)
            row = self.add_row(len(above) - 1)
            for stone, target in zip(row, above[1:]):
                self.couple(stone.out, target.in_)
            above = row


def build(kind: str, width: int, depth: int) -> tuple[devs.Coupled, list[Level]]:
    top = devs.Coupled("devstone")
    seed, level = top.add("seed", Stone(0)), top.add("level", Level())
    top.couple(seed.out, level.in_, level.in2)
    levels = [level]
    for _ in range(depth - 1):
        inner = level.add("level", Level())
        level.couple(level.in_, inner.in_)
        level.couple(inner.out, level.out)
        if kind == "HOmod":
            level.add_triangle(width - 1, inner)
        else:
            level.add_chain(kind, width - 1, inner)
        levels.append(level := inner)
    [last] = level.add_row(1)
    level.couple(level.in_, last.in_)
    level.couple(last.out, level.out)
    return top, levels


def closed_form(kind: str, width: int, depth: int) -> int:
    a, n = width - 1, depth - 1
    triangle = width * a // 2
    if kind == "HOmod":
        return 1 + n * a * a + (a + triangle) * (n + a * n * (n - 1) // 2)
    return (a if kind == "LI" else triangle) * n + 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--type", choices=["LI", "HI", "HO", "HOmod"], default="HI")
    parser.add_argument("--width", type=int, default=20)
    parser.add_argument("--depth", type=int, default=20)
    parser.add_argument("--json", action="store_true")
    options = parser.parse_args()
    shape = options.type, options.width, options.depth
    if min(shape[1:]) < 1:
        parser.error("--width and --depth must be 1 or more")
    started = time.perf_counter()
    model, levels = build(*shape)
    with devs.Simulator(model) as simulator:
        built = time.perf_counter()
        simulator.run()
        seconds = time.perf_counter() - built
    stones = [each for level in levels for each in level.components.values()
              if isinstance(each, Stone)]
    internal, external = (sum(stone.internals for stone in stones),
                          sum(stone.externals for stone in stones))
    ok, rate = internal == external == closed_form(*shape), (internal + external) / seconds
    print(json.dumps({"ok": ok, "internal": internal, "external": external, "rate": rate,
                      "build_s": built - started, "run_s": seconds}) if options.json
          else f"built in {built - started:.3g} s; {rate / 1e6:.2f} million transitions a second")
    return 0 if ok else 1


if __name__ == "__main__":
    sys.exit(main())
