#include "signals/exchange.h"

#include "support/hash.h"
#include "support/output.h"
#include "support/signal_names.h"

#include <tactus/encoding.h>

tactus_status tac_signal_exchange_open(tac_signal_exchange *self, tac_error *error)
{
    const tac_signal_plan *plan = &self->plan;
    TAC_TRY(tac_signal_plan_read(&self->plan, error));
    self->inputs = tac_allocate(plan->inputs.count + 1, sizeof *self->inputs);
    self->outputs = tac_allocate(plan->outputs.count + 1, sizeof *self->outputs);
    self->encoded = tac_allocate(plan->outputs.count + 1, sizeof *self->encoded);
    self->values = tac_allocate(plan->outputs.count + 1, sizeof *self->values);
    for (size_t i = 0; i < plan->inputs.count; i++)
        self->inputs[i].value = plan->inputs.items[i].start;
    for (size_t i = 0; i < plan->outputs.count; i++)
        self->outputs[i] =
            (tac_signal_value){plan->outputs.items[i].start, plan->outputs.items[i].has_start};
    return TACTUS_OK;
}

void tac_signal_exchange_release(tac_signal_exchange *self)
{
    tac_signal_plan_release(&self->plan);
    free(self->inputs);
    free(self->outputs);
    free(self->encoded);
    free(self->values);
    *self = (tac_signal_exchange){0};
}

tactus_status tac_signal_exchange_declare(tac_signal_exchange *self, tactus_federate *federate)
{
    const tac_signal_plan *plan = &self->plan;
    tactus_object_class object_class;
    for (size_t i = 0; i < plan->inputs.count; i++) {
        const tac_signal *input = &plan->inputs.items[i];
        tactus_attribute *attribute = &self->inputs[i].attribute;
        TAC_TRY(tactus_get_object_class_handle(federate, input->class_name, &object_class));
        TAC_TRY(tactus_get_attribute_handle(federate, object_class, input->attribute, attribute));
        TAC_TRY(tactus_subscribe_object_class_attributes(federate, object_class, attribute, 1));
    }
    if (!plan->outputs.count)
        return TACTUS_OK;
    TAC_TRY(tactus_get_object_class_handle(federate, plan->class_name, &object_class));
    for (size_t i = 0; i < plan->outputs.count; i++)
        TAC_TRY(tactus_get_attribute_handle(federate, object_class, plan->outputs.items[i].name,
                                            &self->outputs[i].attribute));
    TAC_TRY(tactus_publish_object_class_attributes(federate, object_class, NULL, 0));
    return tactus_register_named_object(federate, object_class, plan->object, TACTUS_FOREVER,
                                        &(tactus_object){0});
}

/* The object is found by its name, since a restore changes its handle. */
tactus_status tac_signal_exchange_send(tac_signal_exchange *self, tactus_federate *federate,
                                       tactus_time time, const char *tag)
{
    size_t count = self->plan.outputs.count;
    if (!count)
        return TACTUS_OK;
    for (size_t i = 0; i < count; i++) {
        self->encoded[i] = tactus_encode_float64_be(self->outputs[i].value);
        self->values[i] = (tactus_attribute_value){self->outputs[i].attribute,
                                                   self->encoded[i].data, self->encoded[i].size};
    }
    tactus_object object;
    tactus_send_options tagged = {sizeof tagged, tac_text_bytes(tag)};
    TAC_TRY(tactus_get_object_instance_handle(federate, self->plan.object, &object));
    return tactus_update_attribute_values(federate, object, self->values, count, time,
                                          tag ? &tagged : NULL);
}

tactus_status tac_signal_exchange_reflect(tac_signal_exchange *self,
                                          const tactus_reflection *reflection, tac_error *error)
{
    bool has_ended = tac_bytes_equal(reflection->user_tag, tac_text_bytes(TAC_SIGNALS_ENDED_TAG));
    for (size_t i = 0; i < self->plan.inputs.count; i++)
        for (size_t k = 0; k < reflection->count; k++) {
            const tactus_attribute_value *given = &reflection->values[k];
            const tac_signal *signal = &self->plan.inputs.items[i];
            tac_signal_value *input = &self->inputs[i];
            double value;
            if (given->attribute.id != input->attribute.id)
                continue;
            self->has_ended_source |= has_ended;
            if (has_ended)
                continue;
            if (!tac_signal_decode(signal->format, (tactus_bytes){given->data, given->size}, 0,
                                   &value))
                return TAC_FAIL(error, TACTUS_COULD_NOT_DECODE,
                                "%zu bytes came for %s, which are no number", given->size,
                                signal->label);
            *input = (tac_signal_value){tac_convert(signal->conversion, value), true, true,
                                        input->attribute, reflection->sender};
        }
    return TACTUS_OK;
}

tactus_status tac_signal_exchange_lose(const tac_signal_exchange *self, tactus_federate_handle lost,
                                       const char *name, tac_error *error)
{
    for (size_t i = 0; i < self->plan.inputs.count; i++)
        if (self->inputs[i].sender.id == lost.id)
            return TAC_FAIL(error, TACTUS_FEDERATE_FAILED,
                            "the source of '%s', the federate '%s', was lost",
                            self->plan.inputs.items[i].name, name);
    return TACTUS_OK;
}

/* The others must not go on with the last outputs of one that has failed. Its object stays, since
 * the removal would reach them at a moment that differs from run to run. */
void tac_signal_exchange_leave(const tac_signal_exchange *self, tactus_federate *federate,
                               bool has_failed)
{
    tactus_time now;
    for (size_t i = 0; !has_failed && self->index && i < self->plan.inputs.count; i++)
        if (!self->inputs[i].has_value)
            tac_say("warning: '%s' kept its start value: no value of %s came",
                    self->plan.inputs.items[i].name, self->plan.inputs.items[i].label);
    if (has_failed && tactus_query_logical_time(federate, &now) == TACTUS_OK &&
        tactus_time_to_double(now) >= self->plan.start_time)
        (void)tactus_end_run_at(federate, now);
    (void)tactus_resign_federation_execution(federate,
                                             TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES);
}

uint64_t tac_signal_exchange_digest(const tac_signal_exchange *self, uint64_t hash)
{
    const tac_signal_plan *plan = &self->plan;
    hash = tac_hash_double(tac_hash_double(hash, plan->start_time), plan->step);
    for (size_t i = 0; i < plan->inputs.count; i++)
        hash = tac_hash_text(tac_hash_text(hash, plan->inputs.items[i].name),
                             plan->inputs.items[i].label);
    for (size_t i = 0; i < plan->outputs.count; i++)
        hash = tac_hash_text(hash, plan->outputs.items[i].name);
    return hash;
}

static void image_values(tac_image *image, tac_signal_value *values, size_t count)
{
    for (tac_signal_value *signal = values; signal < values + count; signal++) {
        uint64_t bits;
        memcpy(&bits, &signal->value, sizeof bits);
        TAC_IMAGE(image, bits);
        memcpy(&signal->value, &bits, sizeof bits);
        TAC_IMAGE(image, signal->has_value);
        TAC_IMAGE(image, signal->is_new);
        TAC_IMAGE(image, signal->sender.id);
    }
}

void tac_signal_exchange_image(tac_signal_exchange *self, tac_image *image)
{
    TAC_IMAGE(image, self->index);
    TAC_IMAGE(image, self->has_ended_source);
    image_values(image, self->inputs, self->plan.inputs.count);
    image_values(image, self->outputs, self->plan.outputs.count);
}
