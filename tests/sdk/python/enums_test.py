"""Every argument of an enumeration's type also takes the member's name."""

import inspect
import re

import pytest

import tactus
from support import expect


def test_options_take_names(executive):
    with tactus.Federate() as federate:
        federate.connect(executive.address, link="TCP")
        assert federate.get_link() is tactus.LinkKind.TCP
        federate.create_federation_execution(routes="direct", galt="Cut", time_type="int64",
                                             on_loss="abort")
        report, = federate.list_federation_executions()
        assert (report.routes, report.galt, report.time_type) == (
            tactus.Routes.DIRECT, tactus.GaltAlgorithm.CUT, tactus.TimeType.INT64)
    with tactus.Executive("127.0.0.1:0", observe="timing") as host:
        with tactus.join("a", address=host.address, time_type="INT64", on_loss="continue") as a:
            assert type(a.time) is int and len(host.observe()) == 1


@pytest.mark.parametrize("name", ["shm", "shared_memory", "Shared memory", "auto"])
def test_a_link_is_also_named_as_its_variable_names_it(executive, name):
    with tactus.Federate() as federate:
        federate.connect(executive.address, link=name)
        assert federate.get_link() is tactus.LinkKind.SHARED_MEMORY


def test_services_take_names(join):
    federate = join("a")
    assert federate.get_order_name("timestamp") == "TimeStamp"
    assert federate.get_transportation_name("best_effort") == "HLAbestEffort"
    federate.publish_interaction_class("Note")
    federate.request_interaction_transportation_type_change("Note", "HLAbestEffort")
    assert expect(federate, "confirm_interaction_transportation_type_change") == (
        "Note", tactus.Transportation.BEST_EFFORT)
    federate.set_automatic_resign_directive("delete_objects")
    assert federate.get_automatic_resign_directive() is tactus.ResignAction.DELETE_OBJECTS
    federate.resign_federation_execution("no_action")


def enum_parameters():
    """From the signatures, so that a new one cannot be forgotten."""
    kinds = re.compile(r"enums\.(\w+)")
    methods = inspect.getmembers(tactus.Federate, inspect.isfunction)
    for function in [*dict(methods).values(), tactus.join, tactus.Executive]:
        for parameter in inspect.signature(function).parameters.values():
            if kind := kinds.search(inspect.formatannotation(parameter.annotation)):
                yield pytest.param(function, parameter.name, kind[1],
                                   id=f"{function.__qualname__}-{parameter.name}")


@pytest.mark.parametrize("wrong, complaint", [("sideways", tactus.InvalidArgument),
                                              (-1, tactus.InvalidArgument), (1.5, TypeError)])
@pytest.mark.parametrize("function, parameter, kind", list(enum_parameters()))
def test_a_wrong_value_is_refused_with_the_choices(join, function, parameter, kind, wrong,
                                                   complaint):
    federate = join("a")
    federate.publish_object_class_attributes("Car")
    known = {"self": federate, "name": federate.register_object_instance("Car"),
             "attributes": None, "interaction_class": "Note"}
    required = {each.name: known.get(each.name)
                for each in inspect.signature(function).parameters.values()
                if each.default is each.empty}
    first = next(iter(getattr(tactus, kind))).name.lower()
    with pytest.raises(complaint, match=f"tactus.{kind}.*'{first}'"):
        function(**{**required, parameter: wrong})
