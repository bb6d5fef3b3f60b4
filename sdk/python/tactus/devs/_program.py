"""A whole program for a model: its command line, its run and its exit status."""

import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn, TypeAlias, TypeVar, Unpack

from .. import _engine
from .._convert import C
from .._sdk import Struct, Texts, address_of, callback, raised
from ._coupled import Coupled
from ._simulator import Federation, Options, c_options
from ._tree import Tree

M = TypeVar("M", bound=Coupled)
Results: TypeAlias = Mapping[str, Any] | None


def print_results(report: Callable[[Any], Results] | None, subject: object, as_json: bool) -> None:
    _engine.flush()
    results = report(subject) if report else None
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
    try:
        status = program(len(words), argv.pointer)
    finally:
        raised.prints = False
        if resets:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    first, raised.first = raised.first, None
    if first and not isinstance(first[0], Exception):
        raise first[0]
    sys.exit(status or (1 if first else 0))


def main(model: M, *, summary: str | None = None, until: float | None = None,
         report: Callable[[M], Results] | None = None, join: Federation | None = None,
         arguments: Sequence[str] | None = None, **options: Unpack[Options]) -> NoReturn:
    """Reads the command line (see --help), runs the model and exits. Under `tactus run` it is a
    federate. What `report` gives for the finished model is printed, as JSON with --json."""
    settings = c_options(options)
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
                     or any(word.startswith("--speed") for word in arguments or sys.argv))
        try:
            return _engine.run_program(tree.address, address_of(program.pointer), argc,
                                       address_of(argv), waits)
        finally:
            tree.address = 0

    run_program(run, arguments)
