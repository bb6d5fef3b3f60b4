"""The package keeps up with the C API."""

import inspect
import re

import pytest

import tactus
from support import PACKAGE
from tactus._native import ffi, lib
from tactus.callbacks import Callbacks, Slot

CODE = "".join(path.read_text() for path in PACKAGE.glob("*.py"))
USED = set(re.findall(r"\b_?lib\.(\w+)", CODE))

# Functions that the package does not call, because Python has its own way.
COUNTERPARTS = {
    r"tactus_(en|de)coder_\w+|tactus_(encode|decode|read|write)_\w+": tactus.DataType,
    r"tactus_value_[gs]et_(integer|unsigned|double|text|bytes|count)": tactus.DataType.decode,
    r"tactus_time_(add|compare|to_double|format|parse)|tactus_final_time": float,
    r"tactus_subscribe_\w+_at_rate": tactus.Federate.set_update_rate,
    r"tactus_value_show_characters": tactus.CharacterList,
    r"tactus_fom_find_member": tactus.FomClass,
    r"tactus_unconditional_attribute_ownership_divestiture|tactus_attribute_ownership_"
    r"(release_denied|acquisition_if_available|divestiture_if_wanted)": "the forms with a tag",
    r"tactus_executive_run": tactus.Executive.wait,
}


def test_every_public_function_has_a_counterpart():
    functions = [name for name in dir(lib) if name.startswith("tactus_")]
    assert "tactus_join" in functions and "tactus_executive_new" in functions
    missing = [name for name in functions if name not in USED
               and not any(re.fullmatch(pattern, name) for pattern in COUNTERPARTS)]
    assert not missing, "call these from sdk/python/tactus"
    assert USED <= set(dir(lib))


def test_every_callback_has_a_slot():
    fields = {name for name, _ in ffi.typeof("tactus_callbacks").fields}
    slots = {name for name, value in vars(Callbacks).items() if isinstance(value, Slot)}
    assert slots == fields - {"size", "context", "log"}


def test_every_status_has_its_exception():
    for number in set(ffi.typeof("tactus_status").elements) - {0}:
        exception = getattr(tactus, ffi.string(lib.tactus_status_name(number)).decode())
        assert issubclass(exception, tactus.Error) and exception.status == number


def test_every_constant_is_in_an_enumeration():
    derived = {*ffi.typeof("tactus_status").relements, *ffi.typeof("tactus_tap_kind").relements}
    constants = {name for name in dir(lib) if name.startswith("TACTUS_")} - derived
    assert constants - USED == {
        "TACTUS_TIME_NONE", "TACTUS_LOG_INFO", "TACTUS_ENCODED_HANDLE_SIZE",
        "TACTUS_NO_STREAM_PORT"}


@pytest.mark.parametrize("kind", [tactus.Federate, tactus.Fom, tactus.DataType, tactus.Executive])
def test_every_method_is_documented(kind):
    methods = inspect.getmembers(kind, inspect.isfunction)
    assert [name for name, method in methods if name[0] != "_" and not method.__doc__] == []
