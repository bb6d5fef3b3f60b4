"""What the option standard changes for objects and ownership."""

import pytest

import tactus
from support import FOM, expect


def test_the_model_gives_auto_provide_the_directive_and_the_time_type(join, tmp_path):
    module = tmp_path / "settings.xml"
    module.write_text("<objectModel><time><timeStamp dataType='HLAinteger64Time'/></time>"
                      "<switches autoProvide='Enabled' automaticResignAction='NoAction'/>"
                      "</objectModel>")
    a = join("a", standard=True, fom_modules=[FOM, module])
    assert isinstance(a.query_logical_time(), int)
    assert a.get_automatic_resign_directive() == tactus.ResignAction.NO_ACTION
    a.publish_object_class_attributes("Car")
    car = a.register_object_instance("Car")
    join("b").subscribe_object_class_attributes("Car")
    assert expect(a, "provide_attribute_value_update").object == car


@pytest.mark.parametrize("callback, owner", [("attribute_is_owned_by_rti", ()),
                                             ("inform_attribute_ownership", (None,))])
def test_a_management_object_is_the_rtis(join, callback, owner):
    a = join("a")
    a.subscribe_object_class_attributes("HLAmanager.HLAfederation")
    name = expect(a, "discover_object_instance").object
    a.query_attribute_ownership(name, "HLAfederationName")
    assert expect(a, callback) == (name, "HLAfederationName", *owner)
