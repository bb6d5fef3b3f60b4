"""The services that came with HLA 4."""

import pytest

import tactus
from support import expect

MODULE = """<objectModel xmlns="http://standards.ieee.org/IEEE1516-2025">
<objects><objectClass><name>Buoy</name>
<directedInteraction><name>HLAinteractionRoot.Ping</name></directedInteraction>
<attribute><name>Drift</name><dimensions><dimension>Depth</dimension></dimensions></attribute>
</objectClass></objects>
<interactions><interactionClass><name>Ping</name><order>TimeStamp</order>
<parameter><name>Text</name><dataType>HLAunicodeString</dataType></parameter>
</interactionClass></interactions>
<dimensions><dimension><name>Depth</name><upperBound>9</upperBound></dimension></dimensions>
</objectModel>"""


@pytest.fixture
def module(tmp_path):
    path = tmp_path / "buoys.xml"
    path.write_text(MODULE)
    return path


def test_a_directed_interaction_is_flushed_to_the_owner(join, module):
    a = join("a", fom_modules=module, lookahead=1, constrained=False)
    b = join("b", fom_modules=module, constrained=True)
    b.publish_object_class_attributes("Buoy")
    b.subscribe_object_class_directed_interactions("Buoy")
    buoy = b.register_object_instance("Buoy")
    a.subscribe_object_class_attributes("Buoy")
    expect(a, "discover_object_instance")
    a.publish_object_class_directed_interactions("Buoy", "Ping")
    a.send_directed_interaction("Ping", buoy, {"Text": "hello"}, 5, user_tag=b"tag")
    assert list(a.list_federation_execution_members().federates) == ["a", "b"]
    received = []
    b.on.receive_directed_interaction = received.append
    b.flush_queue_request(9)
    assert expect(b, "flush_queue_grant") == (1, 5)
    ping, = received
    assert (ping.object, ping.values, ping.time, ping.sender, ping.user_tag) == (
        buoy, {"Text": "hello"}, 5, "a", b"tag")


def test_switches_and_support_services(join, module):
    a = join("a", fom_modules=module)
    a.set_switch("attribute_scope_advisory", True)
    assert a.get_switch(tactus.Switch.ATTRIBUTE_SCOPE_ADVISORY)
    assert not a.get_switch("allow_relaxed_ddm")
    assert a.get_available_dimensions_for_object_class("Buoy") == ["Depth"]
    assert a.get_available_dimensions_for_object_class("HLAobjectRoot") == []
    with pytest.raises(tactus.FederationExecutionDoesNotExist):
        a.list_federation_execution_members("elsewhere")
