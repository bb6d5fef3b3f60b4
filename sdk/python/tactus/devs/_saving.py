"""A model's state in a federation's save: its attributes, pickled."""

import io
import pickle
from typing import Any

from .. import _engine
from ._model import BOOKKEEPING, Model
from ._ports import Port
from ._tree import root_of


class _Saver(pickle.Pickler):
    """Running models and their ports are saved by name, and found again."""

    def persistent_id(self, value: Any) -> Any:
        if isinstance(value, Port) and value._owner is not None:
            return value._owner.full_name, value._index
        if isinstance(value, Model) and value._model_address:
            return value.full_name, None
        return None


class _Restorer(pickle.Unpickler):
    model: Model

    def persistent_load(self, saved: Any) -> Any:
        name, index = saved
        root, path = root_of(self.model), name.partition(".")[2]
        found = root[path] if path else root
        return found if index is None else _engine.ports_of(found)[index]


def _without_bookkeeping(state: Any) -> Any:
    if type(state) is not dict:
        return state
    return {name: value for name, value in state.items() if name not in BOOKKEEPING}


def save(model: Any) -> bytes:
    state: Any = model.__getstate__()
    if type(state) is tuple:
        state = tuple(map(_without_bookkeeping, state))
    saved = io.BytesIO()
    _Saver(saved, protocol=5).dump(_without_bookkeeping(state))
    return saved.getvalue()


def restore(model: Any, saved: bytes) -> None:
    restorer = _Restorer(io.BytesIO(saved))
    restorer.model = model
    state = restorer.load()
    if hasattr(model, "__setstate__"):
        model.__setstate__(state)
        return
    attributes, slots = state if type(state) is tuple else (state, {})
    # What a __getstate__ of the model's own has left out stays as `start` made it.
    if type(model).__getstate__ is getattr(object, "__getstate__"):
        for name in vars(model).keys() - BOOKKEEPING:
            del vars(model)[name]
    vars(model).update(attributes or {})
    for name, value in slots.items():
        setattr(model, name, value)
