"""An FMU in a hybrid model."""

from collections.abc import Mapping
from typing import Any

from .._convert import Path
from .._sdk import Texts, c_text, sdk
from ..devs._model import Model, add_by
from ..devs._tree import Tree
from ._description import text_for


class Part(Model):
    """A Model Exchange FMU as a component. Its numeric inputs and outputs are signal ports, which
    are coupled by name: that of the variable, with "/" for "."."""

    def __init__(self, path: Path, start_values: Mapping[str, Any] | None = None) -> None:
        self._path = c_text(path)
        self._assignments = Texts(f"{name}={text_for(value)}"
                                  for name, value in (start_values or {}).items())

    def _add_to(self, parent: int, name: str, tree: Tree) -> int:
        return add_by(sdk.tactus_hybrid_add_fmu, parent, c_text(name), self._path,
                      self._assignments.pointer)
