"""Coupled models. Each describes its structure until a simulator starts it, and from then on
passes an executive's changes straight to the engine."""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self, TypeAlias, TypeVar

from .. import _engine, errors
from .._convert import C, Path
from .._sdk import NULL, Texts, c_text, callback, ffi, sdk, text_of
from ._model import Model, P, add_by, pointer_to, refusal
from ._ports import Port, PortList

if TYPE_CHECKING:
    from ._tree import Tree

M = TypeVar("M", bound=Model)
End: TypeAlias = Port | str
"""A port, or its name: "component.port", or "port" for one of the coupled model's own."""


class Coupled(Model):
    """Components and the couplings between their ports. Use it as it is, or as a base class.
    `name` is for an outermost model, and defaults to the name of the kind."""

    _components: dict[str, Model]
    _couplings: list[tuple[End, End]]
    _settings: list[Callable[[], None]]
    _tree: "Tree | None" = None

    def __new__(cls, *arguments: Any, **keywords: Any) -> Self:
        self = super().__new__(cls)
        self._components, self._couplings, self._settings = {}, [], []
        return self

    def __init__(self, name: str | None = None) -> None:
        self._model_name = name

    @property
    def components(self) -> Mapping[str, Model]:
        """By name, in the order in which they were added."""
        return MappingProxyType(self._components)

    def __getitem__(self, path: str) -> Any:
        """The model at a path such as "line.press"."""
        model: Any = self
        for name in path.split("."):
            if name not in getattr(model, "_components", ()):
                raise errors.NameNotFound(f'{model.full_name} has no component "{name}"')
            model = model._components[name]
        return model

    def add(self, name: str, model: M) -> M:
        """Adds a component, last in the order of priority, and returns it."""
        if not isinstance(model, Model) or type(name) is not str:
            raise TypeError(f"add() takes a name and a model, not {name!r} and {model!r}")
        if name in self._components:
            raise errors.InvalidModel(f'{self.full_name} already has a component named "{name}"')
        if model._parent_model is not None:
            raise errors.InvalidModel(f"{model.full_name} is a component already: make another")
        if isinstance(model, Coupled) and model._holds(self):
            raise errors.InvalidModel(f"{model.full_name} cannot be a component of itself")
        model._parent_model, model._model_name = self, name
        if self._tree is not None:
            try:
                self._tree.add(self, name, model)
            except BaseException:
                model._parent_model = None
                raise
        self._components[name] = model
        return model

    def add_port(self, port: P) -> P:
        """Gives this one model another port, which needs a `name=`, and returns it."""
        if self._tree is not None:
            self._add_ports([port])
        return self._append_port(port)

    def couple(self, source: End, *targets: End) -> None:
        """Couples one of its inputs or a component's output, to each of the targets."""
        if not targets:
            raise TypeError("couple() takes a source and at least one target")
        for target in targets:
            if self._tree is None:
                self._couplings.append((source, target))
            else:
                self._couple(source, target)

    def set_priority(self, *components: Model | str) -> None:
        """SELECT as an order: these come first, and the others keep their order."""
        names = Texts([self._name_of(each) for each in components])
        self._set(lambda: self._call(sdk.tactus_devs_set_priority, names.pointer))

    def select(self, imminent: Sequence[Model]) -> Model:
        """SELECT as a function, for classic DEVS: override it to pick one of the imminent
        components, which come in order of priority."""
        return imminent[0]

    def compose(self, *members: Model | str, name: str | None = None) -> None:
        """Runs it as one atomic model, or else these members as one that is called `name`."""
        if bool(members) != bool(name):
            raise TypeError("a group needs both its members and a name=")
        if not name:
            self._set(lambda: self._call(sdk.tactus_devs_compose))
            return
        names, group = Texts([self._name_of(each) for each in members]), c_text(name)
        self._set(lambda: self._call(sdk.tactus_devs_compose_group, group, names.pointer, NULL))

    def remove(self, component: Model | str) -> None:
        """For an executive: removes a component, with its couplings and all that is in it."""
        name = self._name_of(component)
        self._call(sdk.tactus_devs_remove, c_text(name))
        removed = self._components.pop(name)
        for model in removed._walk() if isinstance(removed, Coupled) else [removed]:
            model._model_address = 0

    def uncouple(self, source: End, *targets: End) -> None:
        """For an executive: removes couplings."""
        for target in targets:
            self._call(sdk.tactus_devs_uncouple, self._c_end(source), self._c_end(target))

    def remove_port(self, port: Port) -> None:
        """For an executive: removes one of its ports, with its couplings."""
        if port._owner is not self:
            raise errors.NameNotFound(f"{port!r} is no port of {self.full_name}")
        self._call(sdk.tactus_devs_remove_output if port._is_output
                   else sdk.tactus_devs_remove_input, c_text(port.name))

    def draw(self, path: Path) -> None:
        """Writes its structure: a picture (.svg, .png, .pdf, .dot), or a specification (.yaml)."""
        from ._tree import Tree
        if self._tree is not None and self._tree.address:
            self._call(sdk.tactus_devs_export_structure, c_text(path))
            return
        with Tree.preview(self):
            self._call(sdk.tactus_devs_export_structure, c_text(path))

    def _holds(self, model: Model | None) -> bool:
        while model is not None and model is not self:
            model = model._parent_model if self._components else None
        return model is self

    def _walk(self) -> Iterator[Model]:
        pending: list[Model] = [self]
        while pending:
            yield (model := pending.pop())
            pending += getattr(model, "_components", {}).values()

    def _name_of(self, component: Model | str) -> str:
        if isinstance(component, str):
            return component
        if component._parent_model is not self or component._model_name is None:
            raise errors.NameNotFound(f"{component.full_name} is no component of {self.full_name}")
        return component._model_name

    def _c_end(self, end: End) -> C:
        if isinstance(end, str):
            return c_text(end)
        if not isinstance(end, Port) or end._owner is None:
            raise TypeError(f"{self.full_name}: {end!r} is no port of a model, nor a port's name")
        if end._owner is self:
            return c_text(end._name)
        if self._components.get(end._owner._model_name) is not end._owner:
            raise errors.InvalidCoupling(f"{self.full_name}: {end._owner.full_name} is not one of "
                                         "its components, and a coupling crosses no level")
        return c_text(f"{end._owner._model_name}.{end._name}")

    def _call(self, function: Any, *arguments: Any) -> None:
        if self._tree is None or not self._tree.address or not self._model_address:
            raise errors.InvalidModel(f"{self.full_name} is not running: only an executive makes "
                                      "this call, in its `restructure`")
        if status := function(pointer_to(self._model_address), *arguments):
            raise refusal(self._model_address, status)

    def _set(self, setting: Callable[[], None]) -> None:
        if self._tree is None:
            self._settings.append(setting)
        else:
            setting()

    def _couple(self, source: Any, target: Any) -> None:
        """The engine finds a port by name, so one that faces the wrong way goes the long way."""
        try:
            first, second = source._owner, target._owner
            plain = (first._parent_model is self if source._is_output else first is self) and (
                second is self if target._is_output else second._parent_model is self)
        except AttributeError:
            plain = False
        if plain and self._tree and self._tree.address and (
                self._model_address and first._model_address and second._model_address):
            if status := _engine.couple(self._model_address, first._model_address, source._name,
                                        second._model_address, target._name):
                raise refusal(self._model_address, status)
            return
        ends = self._c_end(source), self._c_end(target)
        for end, starts in (source, True), (target, False):
            if isinstance(end, Port) and end._is_output != (starts != (end._owner is self)):
                raise errors.InvalidCoupling(f"a coupling inside {self.full_name} cannot "
                                             f"{'start' if starts else 'end'} at {end!r}")
        self._call(sdk.tactus_devs_couple, *ends)

    def _add_ports(self, ports: Sequence[Port]) -> None:
        inputs, outputs = PortList(ports, False), PortList(ports, True)
        self._call(sdk.tactus_devs_add_ports, inputs.pointer, outputs.pointer)

    def _add_to(self, parent: int, name: str, tree: "Tree") -> int:
        return add_by(sdk.tactus_devs_add_coupled, parent, c_text(name))

    def _choose(self, imminent: C, count: int, context: C) -> int:
        models = [self._components[text_of(sdk.tactus_devs_model_name(imminent[position]))]
                  for position in range(count)]
        chosen = self.select(tuple(models))
        for position, model in enumerate(models):
            if model is chosen:
                return position
        raise errors.InvalidModel(f"{self.full_name}: select() gave {chosen!r}, "
                                  "which is none of the imminent components")

    def _connect(self, tree: "Tree") -> None:
        """Once the engine has its components."""
        for source, target in self._couplings:
            self._couple(source, target)
        for setting in self._settings:
            setting()
        if type(self).select is not Coupled.select:
            # A position past the last fails the run.
            choose = callback("tactus_devs_select", functools.partial(Coupled._choose, self),
                              int(ffi.cast("size_t", -1)))
            tree.kept.append(choose)
            self._call(sdk.tactus_devs_set_select, choose, NULL)
