"""The services that came with HLA 4."""

import csv
import json
import os
import subprocess

import pytest

import tactus
from support import BUILD, expect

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


def test_a_directed_interaction_is_counted_for_its_sender_and_the_owner_alone(module):
    with tactus.Executive("127.0.0.1:0", observe=tactus.Observing.VALUES) as executive:
        def join(name):
            return tactus.join(name, address=executive.address, fom_modules=module)

        with join("owner") as owner, join("other") as other, join("sender") as sender:
            owner.publish_object_class_attributes("Buoy")
            for federate in other, sender:
                federate.subscribe_object_class_attributes("Buoy")
            for federate in owner, other:
                federate.subscribe_object_class_directed_interactions("Buoy")
            buoy = owner.register_object_instance("Buoy")
            for federate in other, sender:
                expect(federate, "discover_object_instance")
            sender.publish_object_class_directed_interactions("Buoy")
            sender.send_directed_interaction("Ping", buoy, {"Text": "hello"})
            sender.query_galt()
            seen, = executive.observe()
    assert {name: (it.sent.total, it.received.total) for name, it in seen.federates.items()} == {
        "owner": (0, 1), "other": (0, 0), "sender": (1, 0)}


def test_switches_and_support_services(join, module):
    a = join("a", fom_modules=module)
    a.set_switch("attribute_scope_advisory", True)
    assert a.get_switch(tactus.Switch.ATTRIBUTE_SCOPE_ADVISORY)
    assert not a.get_switch("allow_relaxed_ddm")
    assert a.get_available_dimensions_for_object_class("Buoy") == ["Depth"]
    assert a.get_available_dimensions_for_object_class("HLAobjectRoot") == []
    with pytest.raises(tactus.FederationExecutionDoesNotExist):
        a.list_federation_execution_members("elsewhere")


BUOY = """import tactus
with tactus.join(lookahead=1) as me:
    me.on.receive_directed_interaction = lambda it: print(it.object, it["Text"], it.time)
    me.publish_object_class_attributes("Buoy")
    me.subscribe_object_class_directed_interactions("Buoy")
    me.register_named_object("Buoy", "north")
    list(me.steps(1))
"""
SHIP = """import tactus
with tactus.join(lookahead=1) as me:
    me.subscribe_object_class_attributes("Buoy")
    me.publish_object_class_directed_interactions("Buoy")
    for time in me.steps(1):
        if time == 1:
            me.send_directed_interaction("Ping", "north", {"Text": "ahoy"}, 2.5)
"""


def test_a_directed_interaction_is_delayed_recorded_exported_and_replayed(module, tmp_path):
    def run(program, *arguments):
        done = subprocess.run([BUILD / program, *arguments], capture_output=True, text=True,
                              cwd=tmp_path)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    python = BUILD / "sdk/python/python"
    for name, program in ("buoy", BUOY), ("ship", SHIP):
        (tmp_path / f"{name}.py").write_text(program)
    (tmp_path / "f.yaml").write_text(json.dumps({
        "federation": "sea", "until": 3, "routes": "direct", "fom_modules": [module.name],
        "federates": [{"name": name, "command": [str(python), f"{name}.py"]}
                      for name in ("buoy", "ship")]}))
    assert "north ahoy 2.5" in run("tactus", "run", "--quiet", "f.yaml", "--record", "run.db")
    row, = (row for row in csv.DictReader(run("tactus", "export", "run.db").splitlines())
            if row["class"] == "Ping")
    assert (row["object"], row["time"], row["Text"]) == ("north", "2.5", "ahoy")
    delayed = run("tactus-bench", "inject", "f.yaml", "--delay", "fixed:1ms", "--json")
    assert json.loads(delayed.splitlines()[-1])["injected"] == 1
    with tactus.Executive("127.0.0.1:0") as host, subprocess.Popen(
            [BUILD / "tactus", "replay", "run.db", "--except", "buoy", "--address", host.address],
            cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as replay:
        replay.stdout.readline()
        guest = subprocess.run([python, "buoy.py"], capture_output=True, text=True, cwd=tmp_path,
                               env={**os.environ, "TACTUS_ADDRESS": host.address,
                                    "TACTUS_FEDERATION": "sea", "TACTUS_NAME": "buoy"})
        assert guest.stdout == "north ahoy 2.5\n", guest.stderr
        replay.communicate()
