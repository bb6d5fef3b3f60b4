/* An event-driven federate. It answers each order with a delivery; a larger one takes longer. */
#include "check.h"

static const double time_per_item = 1.5; /* no answer comes sooner, so this is its lookahead */

typedef struct shop {
    tactus_interaction_class order, delivery;
    tactus_parameter items;
} shop;

static void ordered(tactus_federate *self, const tactus_interaction *order, void *context)
{
    const shop *state = context;
    int32_t items;
    if (order->count != 1 ||
        tactus_decode_integer32_be(order->values[0].data, order->values[0].size, &items)) {
        fprintf(stderr, "an order has no number of items\n");
        return;
    }
    printf("time %g: an order for %d\n", order->time.f64, items);
    tactus_encoded number = tactus_encode_integer32_be(items);
    tactus_parameter_value value = {state->items, number.data, number.size};
    tactus_time due = tactus_float64(order->time.f64 + items * time_per_item);
    check(self, tactus_send_interaction(self, state->delivery, &value, 1, due, NULL));
}

int main(void)
{
    shop state;
    tactus_federate *self = tactus_federate_new();
    tactus_callbacks callbacks = {
        .size = sizeof callbacks, .context = &state, .receive_interaction = ordered};
    tactus_setup setup = {.size = sizeof setup,
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_float64(time_per_item)};
    check(self, tactus_join(self, &setup, TACTUS_FOREVER));
    check(self, tactus_get_interaction_class_handle(self, "Order", &state.order));
    check(self, tactus_get_interaction_class_handle(self, "Delivery", &state.delivery));
    check(self, tactus_get_parameter_handle(self, state.delivery, "Items", &state.items));
    check(self, tactus_publish_interaction_class(self, state.delivery));
    check(self, tactus_subscribe_interaction_class(self, state.order));
    check(self, tactus_wait_until_ready(self, TACTUS_FOREVER));

    /* Time jumps from one message to the next, until the federation's end time. */
    while (check(self,
                 tactus_advance_to_next_message(self, tactus_final_time(), TACTUS_FOREVER, NULL)))
        continue;
    tactus_federate_free(self);
    return 0;
}
