/* Draws the track twice a second, with each car's initial where it was last seen. It does not
 * regulate, so nobody waits for its time. */
#include "check.h"

#include <string.h>

enum { WIDTH = 60 };

static char track[WIDTH + 1];

static void moved(tactus_federate *self, const tactus_reflection *update, void *context)
{
    (void)context;
    const char *name;
    double laps;
    check(self, tactus_get_object_instance_name(self, update->object, &name));
    if (tactus_decode_float64_be(update->values[0].data, update->values[0].size, &laps) ||
        !(laps >= 0 && laps < 1e9))
        return;
    char *before = strchr(track, name[0]);
    if (before)
        *before = '.';
    track[(long long)(laps * WIDTH) % WIDTH] = name[0];
}

int main(void)
{
    tactus_federate *self = tactus_federate_new();
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .reflect_attribute_values = moved,
                                  .initiate_federate_save = save_nothing};
    tactus_setup setup = {.size = sizeof setup, .callbacks = &callbacks, .constrained = true};
    check(self, tactus_join(self, &setup, TACTUS_FOREVER));

    tactus_object_class cars;
    tactus_attribute laps;
    check(self, tactus_get_object_class_handle(self, "Car", &cars));
    check(self, tactus_get_attribute_handle(self, cars, "Laps", &laps));
    check(self, tactus_subscribe_object_class_attributes(self, cars, &laps, 1));
    check(self, tactus_wait_until_ready(self, TACTUS_FOREVER));

    memset(track, '.', WIDTH);
    for (int frame = 1;
         check(self, tactus_advance_to(self, tactus_float64(frame / 2.0), TACTUS_FOREVER)); frame++)
        printf("%5.1f s |%s|\n", frame / 2.0, track);
    tactus_federate_free(self);
    return 0;
}
