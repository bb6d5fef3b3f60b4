"""A whole program for a hybrid model."""

from collections.abc import Callable, Mapping, Sequence
from typing import NoReturn, Unpack

from .._convert import C
from .._sdk import NULL, Struct, c_text, callback, ffi, sdk
from ..devs import Coupled, _program as devs
from ..devs._tree import Tree
from ._simulator import Options, Results, c_options


def main(build: Callable[..., Coupled], *, parameters: Mapping[str, float] | None = None,
         summary: str | None = None, until: float | None = None,
         report: Callable[[Results], devs.Results] | None = None,
         arguments: Sequence[str] | None = None, **options: Unpack[Options]) -> NoReturn:
    """Reads the command line (see --help), runs the model and exits. Each of `parameters` is an
    option with that default, and a keyword of `build`. Under `tactus run` it is a federate: the
    half that it is named after, or else the whole model. `report` is as in devs.main."""
    values = {name: ffi.new("double *", default) for name, default in (parameters or {}).items()}
    names = [c_text(name.replace("_", "-")) for name in values]
    results = Results(Coupled())
    trees: list[Tree] = []

    def make(context: C) -> C:
        results.model = build(**{name: value[0] for name, value in values.items()})
        trees.append(Tree(results.model))
        return trees[-1].pointer

    def conclude(simulator: C, model: C, as_json: bool, context: C) -> None:
        trees[-1].simulator = sdk.tactus_hybrid_devs(simulator)
        trees[-1].read_results()
        results._attach(simulator)
        try:
            devs.print_results(report, results, as_json)
        finally:
            results._detach()

    program = Struct(
        "tactus_hybrid_program", summary=summary, until=until,
        options=c_options(options, **(results._recording() if report else {})),
        parameters=ffi.new("tactus_hybrid_parameter[]", [
            *({"name": name, "value": value} for name, value in zip(names, values.values())), {}]),
        build=callback("tactus_devs_model *(void *)", make, NULL),
        report=callback("void(tactus_hybrid_simulator *, tactus_devs_model *, bool, void *)",
                        conclude))

    def run(argc: int, argv: C) -> int:
        try:
            return int(sdk.tactus_hybrid_main(program.pointer, argc, argv))
        finally:
            for tree in trees:
                tree.address = 0

    devs.run_program(run, arguments)
