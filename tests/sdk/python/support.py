import importlib.util
import os
import sys
from pathlib import Path

import tactus

SOURCE = Path(__file__).resolve().parents[3]
PACKAGE = Path(tactus.__file__).parent
BUILD = Path(os.environ.get("TACTUS_BUILD_DIR", PACKAGE.parents[2]))
FOM = Path(__file__).with_name("test.xml")
PATIENCE = 100


def example(path):
    """A fresh import of a file under examples/."""
    spec = importlib.util.spec_from_file_location(Path(path).stem, SOURCE / "examples" / path)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def record(federate, *names):
    """A list that takes (name, *arguments) for each of these callbacks."""
    calls = []
    for name in names:
        setattr(federate.on, name, lambda *arguments, name=name: calls.append((name, *arguments)))
    return calls


def collect(federate, calls, count=1):
    """Evokes until the list has so many entries, and takes them out."""
    while len(calls) < count:
        assert federate.evoke_callback(PATIENCE)
    taken, calls[:] = calls[:], []
    return taken


def expect(federate, name):
    """The arguments of the next such callback, or its only one."""
    (_, *arguments), = collect(federate, record(federate, name))
    setattr(federate.on, name, None)
    return arguments[0] if len(arguments) == 1 else tuple(arguments)


def wire(sender, receiver, interaction_class="Note", **options):
    """A list that takes what the receiver gets of the class."""
    received = []
    sender.publish_interaction_class(interaction_class)
    receiver.subscribe_interaction_class(interaction_class, handler=received.append, **options)
    return received


def share_car(owner, other):
    """Both publish cars, and the other has discovered the owner's."""
    for federate in owner, other:
        federate.publish_object_class_attributes("Car")
        federate.subscribe_object_class_attributes("Car")
    car = owner.register_object_instance("Car")
    assert expect(other, "discover_object_instance").object == car
    return car
