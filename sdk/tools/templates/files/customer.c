/* An event-driven federate. After each delivery it orders one item more than it got. */
#include "check.h"

static const double pause_time = 1; /* from a delivery to the next order, and so its lookahead */

typedef struct customer {
    tactus_interaction_class order, delivery;
    tactus_parameter items;
} customer;

static void order(tactus_federate *self, const customer *state, int32_t items, double now)
{
    tactus_encoded number = tactus_encode_integer32_be(items);
    tactus_parameter_value value = {state->items, number.data, number.size};
    tactus_time due = tactus_float64(now + pause_time);
    check(self, tactus_send_interaction(self, state->order, &value, 1, due, NULL));
}

static void delivered(tactus_federate *self, const tactus_interaction *delivery, void *context)
{
    int32_t items;
    if (delivery->count != 1 ||
        tactus_decode_integer32_be(delivery->values[0].data, delivery->values[0].size, &items)) {
        fprintf(stderr, "a delivery has no number of items\n");
        return;
    }
    printf("time %g: a delivery of %d\n", delivery->time.f64, items);
    order(self, context, items + 1, delivery->time.f64);
}

int main(void)
{
    customer state;
    tactus_federate *self = tactus_federate_new();
    tactus_callbacks callbacks = {
        .size = sizeof callbacks, .context = &state, .receive_interaction = delivered};
    tactus_setup setup = {.size = sizeof setup,
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_float64(pause_time)};
    check(self, tactus_join(self, &setup, TACTUS_FOREVER));
    check(self, tactus_get_interaction_class_handle(self, "Order", &state.order));
    check(self, tactus_get_interaction_class_handle(self, "Delivery", &state.delivery));
    check(self, tactus_get_parameter_handle(self, state.order, "Items", &state.items));
    check(self, tactus_publish_interaction_class(self, state.order));
    check(self, tactus_subscribe_interaction_class(self, state.delivery));
    check(self, tactus_wait_until_ready(self, TACTUS_FOREVER));

    order(self, &state, 1, 0);
    /* Time jumps from one message to the next, until the federation's end time. */
    while (check(self,
                 tactus_advance_to_next_message(self, tactus_final_time(), TACTUS_FOREVER, NULL)))
        continue;
    tactus_federate_free(self);
    return 0;
}
