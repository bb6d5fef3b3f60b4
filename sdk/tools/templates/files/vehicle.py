"""A time-stepped federate. It speeds up, and publishes its position at each step."""
import tactus

STEP = 1.0
ACCELERATION = 2.0

# The lookahead is a promise: nothing that it sends is due sooner than one step ahead.
with tactus.join(lookahead=STEP) as federate:
    federate.publish_object_class_attributes("Vehicle")
    car = federate.register_named_object("Vehicle", "car")
    for now in federate.steps(STEP):
        due = now + STEP
        federate.update_attribute_values(car, {"Position": ACCELERATION * due**2 / 2}, due)
