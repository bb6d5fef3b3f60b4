"""Results as columns."""

import array
import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    _Array = array.array[Any]
else:
    _Array = array.array


class Column(_Array):
    """An array of numbers, whose memory NumPy and pandas share."""

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        shared = importlib.import_module("numpy").asarray(memoryview(self), dtype=dtype)
        return shared.copy() if copy else shared


class Columns(dict[str, Any]):
    """A Column for "time" and for each signal or variable. One of text or bytes is a list."""

    def to_pandas(self) -> Any:
        """A DataFrame that shares the columns' memory."""
        return importlib.import_module("pandas").DataFrame(dict(self), copy=False)
