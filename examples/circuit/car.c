/* A car that laps in the seconds of its argument. It reads no clock: the RTI paces its grants. */
#include "check.h"

int main(int argc, char **argv)
{
    const double rate = 20, lap_seconds = argc > 1 ? strtod(argv[1], NULL) : 10;
    tactus_federate *self = tactus_federate_new();
    tactus_callbacks callbacks = {.size = sizeof callbacks, .initiate_federate_save = save_nothing};
    tactus_setup setup = {.size = sizeof setup,
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_float64(1 / rate)};
    check(self, tactus_join(self, &setup, TACTUS_FOREVER));

    tactus_object_class cars;
    tactus_attribute laps;
    tactus_object car;
    check(self, tactus_get_object_class_handle(self, "Car", &cars));
    check(self, tactus_get_attribute_handle(self, cars, "Laps", &laps));
    check(self, tactus_publish_object_class_attributes(self, cars, &laps, 1));
    check(self,
          tactus_register_named_object(self, cars, getenv("TACTUS_NAME"), TACTUS_FOREVER, &car));
    check(self, tactus_wait_until_ready(self, TACTUS_FOREVER));

    for (int step = 1;
         check(self, tactus_advance_to(self, tactus_float64(step / rate), TACTUS_FOREVER));
         step++) {
        tactus_encoded driven = tactus_encode_float64_be(step / rate / lap_seconds);
        tactus_attribute_value value = {laps, driven.data, driven.size};
        check(self, tactus_update_attribute_values(self, car, &value, 1, tactus_no_time(), NULL));
    }
    tactus_federate_free(self);
    return 0;
}
