/* A time-stepped federate. It speeds up, and publishes its position at each step. */
#include "check.h"

int main(void)
{
    const double step = 1, acceleration = 2;
    tactus_federate *self = tactus_federate_new();
    /* The lookahead is a promise: nothing that it sends is due sooner than one step ahead. */
    tactus_setup setup = {.size = sizeof setup,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_float64(step)};
    check(self, tactus_join(self, &setup, TACTUS_FOREVER));

    tactus_object_class vehicle;
    tactus_attribute position;
    tactus_object car;
    check(self, tactus_get_object_class_handle(self, "Vehicle", &vehicle));
    check(self, tactus_get_attribute_handle(self, vehicle, "Position", &position));
    check(self, tactus_publish_object_class_attributes(self, vehicle, &position, 1));
    check(self, tactus_register_named_object(self, vehicle, "car", TACTUS_FOREVER, &car));
    check(self, tactus_wait_until_ready(self, TACTUS_FOREVER));

    tactus_time next = tactus_float64(0);
    do {
        next.f64 += step;
        tactus_encoded metres = tactus_encode_float64_be(acceleration * next.f64 * next.f64 / 2);
        tactus_attribute_value value = {position, metres.data, metres.size};
        check(self, tactus_update_attribute_values(self, car, &value, 1, next, NULL));
    } while (check(self, tactus_advance_to(self, next, TACTUS_FOREVER)));
    tactus_federate_free(self);
    return 0;
}
