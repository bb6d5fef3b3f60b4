"""The engine's copy of a model."""

import contextlib
from collections.abc import Callable, Iterator

from .. import _engine, errors
from .._convert import C
from .._sdk import NULL, address_of, c_text, sdk
from ._coupled import Coupled
from ._model import Model, pointer_to


class Tree:
    """Builds it without recursion, since a model may be thousands of levels deep."""

    def __init__(self, root: Coupled) -> None:
        if not isinstance(root, Coupled):
            raise TypeError(f"an outermost model is a Coupled, not {root!r}")
        if root._parent_model is not None:
            raise errors.InvalidModel(f"{root.full_name} is not an outermost model")
        if root._tree is not None:
            raise errors.InvalidModel(f"{root.full_name} has been run, which has changed its "
                                      "state: build it again")
        self.root = root
        self.kept: list[object] = []
        self.simulator: C = NULL
        """The DEVS simulator, while there is one."""
        self.at_end: list[Callable[[], object]] = []
        """What must be read from that before it goes."""
        self.address = address_of(sdk.tactus_devs_model_new(c_text(root.full_name)))
        root._model_address = self.address
        try:
            self._fill(root)
        except BaseException:
            self.undo()
            raise

    @property
    def pointer(self) -> C:
        return pointer_to(self.address)

    def add(self, parent: Coupled, name: str, model: Model) -> None:
        if not self.address or not parent._model_address:
            raise errors.InvalidModel(f"{parent.full_name} has been run: build it again")
        model._model_address = model._add_to(parent._model_address, name, self)
        if isinstance(model, Coupled):
            self._fill(model)

    def _fill(self, top: Coupled) -> None:
        found = [top]
        for coupled in found:
            coupled._tree = self
            if ports := _engine.ports_of(coupled):
                coupled._add_ports(ports)
            address = coupled._model_address
            for name, model in coupled._components.items():
                model._model_address = model._add_to(address, name, self)
                if isinstance(model, Coupled):
                    found.append(model)
        for coupled in found:
            coupled._connect(self)

    def read_results(self) -> None:
        if self.simulator:
            for read in self.at_end:
                read()
        self.simulator = NULL

    def free(self) -> None:
        address, self.address = self.address, 0
        sdk.tactus_devs_model_free(pointer_to(address))

    def undo(self) -> None:
        """Leaves a model that has not run as it was."""
        self.free()
        for model in self.root._walk():
            model._model_address = 0
            if isinstance(model, Coupled):
                model._tree = None

    @classmethod
    @contextlib.contextmanager
    def preview(cls, model: Model) -> Iterator[None]:
        """Has the engine's copy of the whole model for a while, without a run."""
        tree = cls(root_of(model))
        try:
            yield
        finally:
            tree.undo()


def root_of(model: Model) -> Coupled:
    while model._parent_model is not None:
        model = model._parent_model
    assert isinstance(model, Coupled)
    return model
