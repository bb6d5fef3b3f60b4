/* A plain C federate, which adds up the heater's energy. */
#include <stdio.h>
#include <tactus/tactus.h>

typedef struct meter {
    double watts, since, joules;
} meter;

static void count_until(meter *self, double time)
{
    self->joules += self->watts * (time - self->since);
    self->since = time;
}

static void switched(tactus_federate *federate, const tactus_reflection *update, void *context)
{
    (void)federate;
    meter *self = context;
    tactus_decoder power = tactus_decoder_start(update->values->data, update->values->size);
    count_until(self, update->time.f64);
    self->watts = tactus_read_float64_be(&power);
}

int main(void)
{
    meter reading = {0};
    tactus_federate *self = tactus_federate_new();
    tactus_callbacks callbacks = {
        .size = sizeof callbacks, .context = &reading, .reflect_attribute_values = switched};
    tactus_setup setup = {.size = sizeof setup, .callbacks = &callbacks, .constrained = true};
    tactus_object_class heater;
    tactus_attribute power;
    tactus_time end;
    tactus_status status = tactus_join(self, &setup, TACTUS_FOREVER);
    status = status ? status : tactus_get_object_class_handle(self, "Heater", &heater);
    status = status ? status : tactus_get_attribute_handle(self, heater, "Power", &power);
    status = status ? status : tactus_subscribe_object_class_attributes(self, heater, &power, 1);
    status = status ? status : tactus_query_end_time(self, &end);
    status = status ? status : tactus_advance_to(self, end, TACTUS_FOREVER);
    if (status == TACTUS_OK) {
        count_until(&reading, end.f64);
        printf("%.3f kWh in %g minutes\n", reading.joules / 3.6e6, end.f64 / 60);
    } else {
        fprintf(stderr, "%s\n", tactus_error_message(self));
    }
    tactus_federate_free(self);
    return status != TACTUS_OK;
}
