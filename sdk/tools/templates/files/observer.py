"""A time-stepped federate that only listens. It prints each position that it is sent."""
import tactus


def moved(update: tactus.Reflection) -> None:
    print(f"time {update.time:g}: {update.object} is at {update['Position']:g} m")


with tactus.join(constrained=True) as federate:
    federate.subscribe_object_class_attributes("Vehicle", handler=moved)
    # Handlers run between the steps, in the order of their times.
    for now in federate.steps(1):
        pass
