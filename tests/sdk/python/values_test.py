import codecs
import collections
import dataclasses
import enum
import math
import random
import re

import pytest

import tactus
from support import FOM, SOURCE
from tactus._native import ffi, lib

fom = tactus.Fom(FOM)
LOAD = {"Serial": 2**64 - 1, "Weights": [1.5, -math.inf], "Seal": b"\0\xff",
        "Content": {"Kind": "Liquid", "Litres": 2.0}}


@pytest.mark.parametrize("order", ["be", "le"])
@pytest.mark.parametrize("kind", ["integer16", "integer32", "integer64", "unsigned16", "unsigned32",
                                  "unsigned64", "float32", "float64"])
def test_numbers_are_encoded_as_in_c(kind, order):
    data_type = fom.data_type("HLA" + kind.replace("unsigned", "unsignedInteger") + order.upper())
    assert data_type._number, "it takes the fast path"
    span, dice = 2**int(kind[-2:]), random.Random(1)
    least = -span // 2 if "integer" in kind else 0
    numbers = ([0.0, -2.5, math.inf, 2.0**100] if "float" in kind else
               [least, least + span - 1, *(least + dice.randrange(span) for _ in range(20))])
    for number in numbers:
        encoded = getattr(lib, f"tactus_encode_{kind}_{order}")(number)
        expected = ffi.buffer(encoded.data, encoded.size)[:]
        assert data_type.encode(number) == expected
        assert data_type.decode(expected) == number
    with pytest.raises(tactus.CouldNotEncode):
        data_type.encode(10**400 if "float" in kind else least + span)
    with pytest.raises(tactus.CouldNotDecode):
        data_type.decode(expected + b"\0")


@pytest.mark.parametrize("name, value, encoding", [
    ("HLAboolean", True, "00000001"),
    ("HLAoctet", 255, "ff"),
    ("HLAASCIIchar", "a", "61"),
    ("HLAASCIIstring", "nan", "00000003 6e616e"),
    ("HLAunicodeString", "é\U0001f600", "00000003 00e9 d83d de00"),
    ("HLAopaqueData", b"", "00000000"),
    ("Short", b"\1\2", "00000002 0102"),
    ("Kind", "Liquid", "00000001"),
    ("Kind", 7, "00000007"),
    ("Floats", [-0.0, math.nan, 0.10000000149011612], "00000003 80000000 7fc00000 3dcccccd"),
    ("Content", {"Kind": "Empty"}, "00000000"),
    ("Load", LOAD, "ffffffffffffffff 00000002 3fc00000 ff800000 00000002 00ff 000000000000"
                   "00000001 00000000 4000000000000000"),
], ids=lambda each: each if isinstance(each, str) and each[0].isupper() else "")
def test_a_value_has_the_standard_layout(name, value, encoding):
    data_type = fom.data_type(name)
    assert data_type.encode(value) == bytes.fromhex(encoding)
    assert repr(data_type.decode(bytes.fromhex(encoding))) == repr(value)


def test_like_values_are_taken_too():
    assert fom.data_type("Kind").encode(enum.Enum("Kind", "Liquid Empty").Empty) == bytes(4)
    assert fom.data_type("Floats").encode(range(1)) == b"\0\0\0\1" + bytes(4)
    assert fom.data_type("HLAopaqueData").encode(bytearray(b"a")) == b"\0\0\0\1a"
    assert fom.data_type("Load").default() == {
        "Serial": 0, "Weights": [], "Seal": b"", "Content": {"Kind": "Empty"}}


@pytest.mark.parametrize("change, words", [
    ({"Weights": [1, "2"]}, "Load.Weights[1] takes a float, not str"),
    ({"Weights": {1, 2}}, "Load.Weights takes a list, not set"),
    ({"Seal": "00"}, "Load.Seal takes bytes, not str"),
    ({"Serial": -1}, "Serial"),
    ({"Serial": 1.5}, "Serial"),
    ({"Sael": b""}, 'did you mean "Seal"'),
    ({"Content": {"Kind": "Liquid"}}, '"Litres" is missing'),
    ({"Content": None}, "Load.Content takes a dict"),
])
def test_a_misfit_is_named(change, words):
    with pytest.raises(tactus.CouldNotEncode, match=re.escape(words)):
        fom.data_type("Load").encode(LOAD | change)


def test_the_fast_path_for_bytes_keeps_the_rules():
    short = fom.data_type("Short")
    with pytest.raises(tactus.CouldNotEncode):
        short.encode(b"abc")
    for wrong in b"\0\0\0\3abc", b"\0\0\0\1ab", b"\0":
        with pytest.raises(tactus.CouldNotDecode):
            short.decode(wrong)


def test_a_model_can_be_walked():
    assert [each.name for each in fom.object_classes()] == [
        "HLAobjectRoot", "Vehicle", "Vehicle.Car"]
    car = fom.object_class("Car")
    assert car.parent == "Vehicle"
    assert list(car.members) == ["HLAprivilegeToDeleteObject", "Speed", "Load"]
    assert car.members["Load"].data_type == "Load"
    assert fom.interaction_classes()[1] == fom.interaction_class("Note")
    assert fom.interaction_class("Note").order is tactus.Order.TIMESTAMP
    with pytest.raises(tactus.NameNotFound):
        fom.object_class("Boat")
    with pytest.raises(tactus.CouldNotOpenFDD, match="absent.xml"):
        tactus.Fom(FOM.with_name("absent.xml"))


@pytest.mark.parametrize("declared", ["UTF-8", "UTF-16", "ISO-8859-1"])
def test_a_module_is_the_same_as_text_and_as_bytes(declared):
    text = FOM.read_text().replace("UTF-8", declared).replace("Speed", "Größe")
    for content in text, "\ufeff" + text, codecs.encode(text, declared):
        model = tactus.Fom()
        model.load_text(content)
        assert "Größe" in model.object_class("Car").members


def test_a_flawed_alternative_is_warned_of_and_spoils_only_itself():
    flawed = tactus.Fom()
    flawed.load_text("""<objectModel><dataTypes><all>
        <variantRecordData name="V" discriminant="On" dataType="HLAboolean">
          <alternative name="A" enumerator="HLAfalse" dataType="Gone"/>
          <alternative name="B" enumerator="HLAtrue" dataType="HLAoctet"/>
        </variantRecordData></all></dataTypes></objectModel>""", "v.xml")
    assert flawed.warnings() == ['v.xml:2: data type V: no module declares the data type "Gone"']
    variant = flawed.data_type("V")
    assert variant.decode(b"\0\0\0\1\7") == {"On": True, "B": 7}
    with pytest.raises(tactus.CouldNotEncode, match="Gone"):
        variant.encode({"On": False, "A": 1})
    assert tactus.Fom().warnings() == []


def test_records_take_dataclasses_and_named_tuples_and_markings_take_text():
    caller = tactus.Fom(SOURCE / "tests/support/fleet.xml").data_type("Caller")
    place = collections.namedtuple("Place", "y x")
    record = dataclasses.make_dataclass("Caller", ["marking", "place"])
    assert caller.encode(record("AB", place(2, 1))) == b"AB\0\0\1\2"
    assert caller.encode(record(b"AB\0\0", {"x": 1, "y": 2})) == b"AB\0\0\1\2"
    marking = caller.decode(b"AB\0Z\1\2")["marking"]
    assert marking == b"AB\0Z" and repr(marking) == repr(b"AB\0Z") and marking in {b"AB\0Z"}
    assert marking.text == "AB" and marking == "AB" and marking != "A" and not marking != "AB"
    with pytest.raises(tactus.CouldNotEncode, match="marking takes at most 4 ASCII characters"):
        caller.encode(record("ABCDE", place(2, 1)))
    with pytest.raises(tactus.CouldNotEncode, match="place takes a dict, a dataclass or a named"):
        caller.encode(record("AB", (1, 2)))


def test_one_dataclass_serves_for_all_alternatives_of_a_variant():
    content = dataclasses.make_dataclass("Content", ["Kind", "Litres", "Other"])
    load = fom.data_type("Load")
    assert load.encode({**LOAD, "Content": content("Liquid", 2.0, None)}) == load.encode(LOAD)
