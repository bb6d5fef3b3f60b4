"""What an FMU says of itself, and its values as text."""

import dataclasses
import math
from collections.abc import Iterable
from typing import Any

from .._convert import C
from .._sdk import ffi, text_of

TYPES = ("Float32", "Float64", "Int8", "UInt8", "Int16", "UInt16", "Int32", "UInt32", "Int64",
         "UInt64", "Boolean", "Enumeration", "String", "Binary", "Clock")
"""In the order of tactus_fmu_type."""


def _fields(kind: type, struct: C) -> dict[str, Any]:
    """Absent text and absent numbers become None."""
    fields = {field.name: getattr(struct, field.name) for field in dataclasses.fields(kind)}
    for name, value in fields.items():
        if isinstance(value, ffi.CData):
            fields[name] = text_of(value) if value else None
        elif isinstance(value, float) and math.isnan(value):
            fields[name] = None
    return fields


@dataclasses.dataclass(frozen=True)
class Description:
    """From modelDescription.xml. The last four are the default experiment."""

    version: int
    model_name: str
    description: str | None
    tool: str | None
    co_simulation: bool
    model_exchange: bool
    start_time: float | None
    stop_time: float | None
    step: float | None
    tolerance: float | None


@dataclasses.dataclass(frozen=True)
class Variable:
    """`type` has FMI 3.0's name, such as "Float64", in either version."""

    name: str
    type: str
    causality: str
    variability: str
    start: str | None
    unit: str | None
    description: str | None
    is_array: bool
    count: int


def description_of(struct: C) -> Description:
    return Description(**_fields(Description, struct))


def variable_of(struct: C) -> Variable:
    return dataclasses.replace(Variable(**_fields(Variable, struct)), type=TYPES[struct.type])


def text_for(value: Any) -> str:
    """As tactus_fmu_assign reads it."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, (bytes, bytearray)):
        return value.hex()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return " ".join(map(text_for, value))
    return str(value)
