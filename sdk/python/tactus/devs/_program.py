"""A whole program for a model: its command line, its run and its exit status."""

import argparse
import json
import math
import numbers
import os
import signal
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn, TypeAlias, TypeVar, Unpack

from .. import _engine, errors, results as named_results
from .._convert import C
from .._sdk import Struct, Texts, address_of, callback, raised
from ._coupled import Coupled
from ._simulator import Federation, Options, c_options
from ._tree import Tree

M = TypeVar("M", bound=Coupled)
Results: TypeAlias = Mapping[str, Any] | None
Parameters: TypeAlias = Mapping[str, float | str]

_ENGINE_OPTIONS = {"until", "seed", "formalism", "engine", "trace", "events", "verify", "draw",
                   "speed", "zero-delay-limit", "links", "fom", "json", "help"}


def print_results(report: Callable[[Any], Results] | None, subject: object, as_json: bool) -> None:
    _engine.flush()
    results = report(subject) if report else None
    if results and os.environ.get("TACTUS_RESULTS"):
        for name, value in results.items():
            if isinstance(value, numbers.Real):
                named_results.report_result(name, float(value))
    if results and as_json:
        print(json.dumps(dict(results), allow_nan=False))
    elif results:
        print("\n".join(f"{name}: {value}" for name, value in results.items()))
    sys.stdout.flush()


def run_program(program: Callable[[int, C], int], arguments: Sequence[str] | None) -> NoReturn:
    """Calls program(argc, argv) as a C program would run: SIGINT ends it, wherever it waits."""
    words = [sys.argv[0], *(sys.argv[1:] if arguments is None else arguments)]
    _engine.name_program(os.fsencode(os.path.basename(words[0])))
    argv = Texts(words)
    resets = (threading.current_thread() is threading.main_thread()
              and signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    if resets:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.stdout.flush()
    raised.prints = True
    named_results._as_json = "--json" in words
    try:
        status = program(len(words), argv.pointer)
    finally:
        raised.prints = named_results._as_json = False
        if resets:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    first, raised.first = raised.first, None
    if first and not isinstance(first[0], Exception):
        raise first[0]
    sys.exit(status or (1 if first else 0))


def _option(name: str) -> str:
    return "--" + name.replace("_", "-")


def number(text: str) -> float:
    """argparse shows this function's name."""
    if math.isnan(value := float(text)):
        raise ValueError(text)
    return value


def _read_parameters(defaults: Parameters, words: Sequence[str]) -> tuple[Parameters, list[str]]:
    """Their values, and the words that are left for the engine."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, usage=argparse.SUPPRESS)
    readers: dict[type, Callable[[str], Any]] = {float: number, int: int, str: str}
    for name, default in defaults.items():
        if _option(name).removeprefix("--") in _ENGINE_OPTIONS:
            raise errors.IllegalName(f"{_option(name)} is an option of every program")
        if type(default) not in readers:
            raise TypeError(f"the parameter {name} is a float, an int or a str, not {default!r}")
        parser.add_argument(_option(name), dest=name, default=default, type=readers[type(default)])
    values, rest = parser.parse_known_args(words)
    return vars(values), rest


def main(build: M | Callable[..., M], *, parameters: Parameters | None = None,
         summary: str | None = None, until: float | None = None,
         report: Callable[[M], Results] | None = None, join: Federation | None = None,
         arguments: Sequence[str] | None = None, **options: Unpack[Options]) -> NoReturn:
    """Reads the command line (see --help), runs the model and exits. Under `tactus run` it is a
    federate. What `report` gives for the finished model is printed, as JSON with --json.

    `build` is the model, or makes it. Each of `parameters` is then an option with that default and
    of its type, and a keyword of `build`."""
    options.setdefault("seed", 0)  # the engine reads TACTUS_SEED, after --seed
    settings = c_options(options)
    values, arguments = _read_parameters(parameters or {},
                                         sys.argv[1:] if arguments is None else arguments)
    if parameters:
        if isinstance(build, Coupled):
            raise TypeError("with parameters, give the class or the function that makes the model")
        summary = "\n".join([summary or "Runs a DEVS model.", "", "Parameters:", *(
            f"  {_option(name) + ' X':<22}  (default: {default})"
            for name, default in parameters.items())])
    model: Any = build(**values) if callable(build) else build
    tree = Tree(model)

    def conclude(simulator: C, root: C, as_json: bool, context: C) -> None:
        tree.simulator = simulator
        tree.read_results()
        print_results(report, model, as_json)

    def run(argc: int, argv: C) -> int:
        program = Struct("tactus_devs_program", summary=summary, options=settings, until=until,
                         federate=join._c_options() if join else None,
                         report=callback("tactus_devs_report", conclude))
        waits = bool(os.environ.get("TACTUS_NAME") or options.get("speed")
                     or any(word.startswith("--speed") for word in arguments or ()))
        try:
            return _engine.run_program(tree.address, address_of(program.pointer), argc,
                                       address_of(argv), waits)
        finally:
            tree.address = 0

    run_program(run, arguments)
