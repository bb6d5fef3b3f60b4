"""Checks the includes of the project's C files against the table in layers.txt.

Usage: layers.py [ROOT]
"""

import graphlib
import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"]+)[>"]')
# The build's include paths.
ROOTS = ("rti", "fedex", "sdk", "bench", ".", "rti/include", "fedex/include", "sdk/include",
         "sdk/cpp/include")
SOURCES = (".c", ".h", ".cpp", ".hpp")
WRITES_TIME = re.compile(r"time(\.|->)(state\.)?(promise|bound|highest_bound)\s*=[^=]")


class Layers:
    def __init__(self, table: str) -> None:
        rows = [line.split() for line in table.splitlines() if line and not line.startswith("#")]
        self.modular = {row[0].rstrip("*") for row in rows if row[0].endswith("*")}
        direct = {row[0].rstrip("*"): row[1:] for row in rows}
        self.allowed: dict[str, set[str]] = {}
        for name in graphlib.TopologicalSorter(direct).static_order():
            self.allowed[name] = {name}.union(*(self.allowed[other] for other in direct[name]))

    def of(self, path: Path) -> str | None:
        return next((str(folder) for folder in path.parents if str(folder) in self.allowed), None)


def module_of(path: Path, layer: str) -> str:
    return f"{layer}/{path.relative_to(layer).parts[0].partition('.')[0]}"


def includes_of(path: Path, lines: list[str]) -> Iterator[tuple[int, Path]]:
    for number, line in enumerate(lines, 1):
        if match := INCLUDE.match(line):
            folders = (str(path.parent), *ROOTS) if '"' in line else ROOTS
            candidates = (Path(os.path.normpath(Path(folder, match[1]))) for folder in folders)
            if header := next((each for each in candidates if each.is_file()), None):
                yield number, header


def find_faults(layers: Layers) -> Iterator[str]:
    needs: dict[str, set[str]] = defaultdict(set)
    tops = sorted({Path(name).parts[0] for name in layers.allowed})
    for path in sorted(each for top in tops for each in Path(top).rglob("*")
                       if each.suffix in SOURCES):
        layer = layers.of(path)
        if layer is None:
            yield f"{path}: its folder is in no row of .ci/layers.txt"
            continue
        lines = path.read_text().splitlines()
        for number, header in includes_of(path, lines):
            other = layers.of(header)
            if other not in layers.allowed[layer]:
                yield f"{path}:{number}: {layer} may not include {header}"
            elif other == layer and layer in layers.modular:
                needs[module_of(path, layer)] |= (
                    {module_of(header, layer)} - {module_of(path, layer)})
        for number, line in enumerate(lines, 1):
            if layer != "rti/time" and WRITES_TIME.search(line):
                yield f"{path}:{number}: only rti/time writes a promise or a bound"
    try:
        graphlib.TopologicalSorter(needs).prepare()
    except graphlib.CycleError as cycle:
        yield f"these modules include each other: {' <- '.join(cycle.args[1])}"


def main(root: str = ".") -> int:
    layers = Layers(Path(__file__).with_name("layers.txt").read_text())
    os.chdir(root)
    faults = list(find_faults(layers))
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
