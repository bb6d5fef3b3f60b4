/* A time-stepped federate that only listens. It prints each position that it is sent. */
#include "check.h"

static void moved(tactus_federate *self, const tactus_reflection *update, void *context)
{
    (void)context;
    const char *name;
    double metres;
    check(self, tactus_get_object_instance_name(self, update->object, &name));
    if (tactus_decode_float64_be(update->values[0].data, update->values[0].size, &metres))
        fprintf(stderr, "the position of %s is no HLAfloat64BE\n", name);
    else
        printf("time %g: %s is at %g m\n", update->time.f64, name, metres);
}

int main(void)
{
    tactus_federate *self = tactus_federate_new();
    tactus_callbacks callbacks = {.size = sizeof callbacks, .reflect_attribute_values = moved};
    tactus_setup setup = {.size = sizeof setup, .callbacks = &callbacks, .constrained = true};
    check(self, tactus_join(self, &setup, TACTUS_FOREVER));

    tactus_object_class vehicle;
    tactus_attribute position;
    check(self, tactus_get_object_class_handle(self, "Vehicle", &vehicle));
    check(self, tactus_get_attribute_handle(self, vehicle, "Position", &position));
    check(self, tactus_subscribe_object_class_attributes(self, vehicle, &position, 1));
    check(self, tactus_wait_until_ready(self, TACTUS_FOREVER));

    /* Callbacks run inside each advance, in the order of their times. */
    int step = 1;
    while (check(self, tactus_advance_to(self, tactus_float64(step), TACTUS_FOREVER)))
        step++;
    tactus_federate_free(self);
    return 0;
}
