"""Runs clang-tidy on the given sources, and on those that include the given headers.

A source that passed is not checked again until it, a header that it includes, its flags, the checks
or clang-tidy itself has changed.

Usage, from the project's root: tidy.py BUILD_FOLDER FILE...
"""

import functools
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

PASSED = Path(".cache/tidy")
PUBLIC = tuple(f"-I../{folder}/include" for folder in ("rti", "fedex", "sdk", "sdk/cpp"))
HEADERS = (".h", ".hpp")
# The analyzer gives up on a function after this many steps. Its default, 225,000, takes five times
# as long, nearly all of it spent on the paths of the few functions that it cannot finish anyway.
ANALYZER_STEPS = 25000


@dataclass(frozen=True)
class Source:
    path: Path
    flags: tuple[str, ...]


def flags_of(command: str) -> tuple[str, ...]:
    """Those that decide what the source means. The compiler's own warnings are the build's job."""
    words = shlex.split(command)
    flags: list[str] = []
    for before, word in zip(words, words[1:]):
        if word.endswith("/unlocked.h"):  # it only renames symbols, and the build has to make it
            continue
        if before in ("-isystem", "-include") or word.startswith(
                ("-I", "-D", "-U", "-isystem", "-include", "-std=", "-pthread")):
            flags.append(word)
    return tuple(flags)


def read_sources(build: Path, wanted: set[Path]) -> list[Source]:
    """What the build does not compile, such as a template, takes the nearest source's flags."""
    entries = json.loads((build / "compile_commands.json").read_text())
    known = {path: flags_of(entry["command"]) for entry in reversed(entries)
             if build not in (path := (build / entry["file"]).resolve()).parents}
    strays = {path: known[max((other for other in known if other.suffix == path.suffix),
                              key=lambda other: len(os.path.commonpath([other, path])))] + PUBLIC
              for path in wanted - set(known)
              if any(other.suffix == path.suffix for other in known)}
    return [Source(path, flags) for path, flags in {**known, **strays}.items()]


def inputs_of(source: Source, build: Path) -> list[Path]:
    """The source and the project's headers in it; none if it does not preprocess."""
    rule = subprocess.run(["cc", "-MM", *source.flags, os.path.relpath(source.path, build)],
                          cwd=build, capture_output=True, text=True).stdout
    return [(build / name).resolve() for name in shlex.split(rule.replace("\\\n", " "))[1:]]


@functools.cache
def digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


@functools.cache
def version() -> bytes:
    return subprocess.run(["clang-tidy", "--version"], capture_output=True, check=True).stdout


def stamp_of(source: Source, inputs: list[Path]) -> Path:
    settings = [Path(__file__), *(folder / ".clang-tidy" for folder in source.path.parents)]
    parts = [version(), repr(source.flags).encode(),
             *(digest(path) for path in settings + inputs if path.exists())]
    return PASSED / hashlib.sha256(b"".join(parts)).hexdigest()


def check(source: Source, build: Path, wanted: set[Path]) -> bool:
    inputs = inputs_of(source, build)
    if wanted.isdisjoint([source.path, *inputs]):
        return True
    stamp = stamp_of(source, inputs)
    if inputs and stamp.exists():
        return True
    result = subprocess.run(
        ["clang-tidy", "--quiet", os.path.relpath(source.path, build), "--", *source.flags,
         "-Xclang", "-analyzer-config", "-Xclang", f"max-nodes={ANALYZER_STEPS}"],
        cwd=build, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode == 0:
        stamp.touch()
    else:
        sys.stderr.write(result.stdout)
    return result.returncode == 0


def main(folder: str, *files: str) -> int:
    build = Path(folder).resolve()
    wanted = {Path(file).resolve() for file in files}
    sources = read_sources(build, wanted)
    if not any(path.suffix in HEADERS for path in wanted):
        sources = [source for source in sources if source.path in wanted]
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(lambda each: check(each, build, wanted), sources))) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
