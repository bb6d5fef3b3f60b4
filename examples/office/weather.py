"""A Python federate: an evening on which it gets a degree colder every ten minutes."""

import tactus

STEP = 600

with tactus.join(lookahead=STEP) as federate:
    federate.publish_object_class_attributes("Weather", "Temperature")
    sky = federate.register_object_instance("Weather")
    for time in federate.steps(STEP):
        federate.update_attribute_values(sky, {"Temperature": 9 - time / STEP}, time=time + STEP)
