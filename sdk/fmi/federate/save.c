/* A group in a federation's save. That comes while it waits for a grant, so a restored one waits
 * too.
 */
#include "devs/engine/save.h"

#include "fmi/federate/group.h"
#include "support/hash.h"

enum { VERSION = 1 };

/* Of all that must be the same where the save is restored. */
static uint64_t digest_of(const tac_fmu_group *self)
{
    uint64_t hash = tac_hash_word(self->coupling.level, self->coupling.shares_solver);
    hash = tac_hash_word(hash, self->coupling.save != NULL);
    TAC_EACH_MEMBER (member, self) {
        const tactus_fmu *fmu = member->fmu;
        const tac_fmu_plan *plan = &fmu->plan;
        hash =
            tac_hash_text(tac_hash_text(hash, plan->interface->identifier), fmu->description.token);
        hash = tac_hash_word(tac_hash_word(hash, tac_fmu_steps_itself(fmu)), fmu->inputs.count);
        hash = tac_hash_word(hash, fmu->description.public.variable_count);
        hash = tac_hash_word(hash, fmu->events.is_used);
        hash = tac_hash_double(tac_hash_double(hash, plan->start), plan->options.step);
        hash = tac_hash_double(tac_hash_double(hash, plan->options.solver_step),
                               plan->options.tolerance);
        hash = tac_hash_word(hash, tac_fmu_steps_itself(fmu) ? 0 : plan->solver);
        for (size_t i = 0; i < fmu->connections.count; i++)
            hash = tac_hash_text(tac_hash_word(hash, fmu->connections.items[i].timing),
                                 fmu->connections.items[i].variable->public.name);
    }
    return hash;
}

static void image_head(tac_image *image, const tac_fmu_group *self)
{
    uint64_t digest = digest_of(self);
    tac_image_check(image, tac_image_number(image, VERSION, UINT64_MAX) == VERSION);
    tac_image_check(image, tac_image_number(image, digest, UINT64_MAX) == digest);
}

static void image_error(tac_image *image, tac_coupling_error *error)
{
    TAC_IMAGE_UP_TO(image, error->hold, TAC_HOLD_NONE);
    tac_image_double(image, &error->largest);
    tac_image_double(image, &error->time);
    tac_image_double(image, &error->range);
    TAC_IMAGE(image, error->points);
    TAC_IMAGE_UP_TO(image, error->doublings, 63);
    tac_image_doubles(image, error->spans, TAC_ERROR_SPANS);
    TAC_IMAGE_LENGTH(image, error->elements);
    for (size_t i = 0; i < error->elements.count; i++) {
        tac_signal_history *element = &error->elements.items[i];
        tac_image_double(image, &element->value);
        tac_image_double(image, &element->change);
        tac_image_double(image, &element->least);
        tac_image_double(image, &element->most);
    }
}

static void image_connection(tac_image *image, tac_fmu_connection *connection)
{
    tac_buffer *values[] = {&connection->encoded, &connection->value, &connection->taken,
                            &connection->tried};
    for (size_t i = 0; i < TAC_COUNT(values); i++) {
        if (tac_image_loads(image))
            values[i]->size = 0;
        tac_image_buffer(image, values[i]);
    }
    if (tac_image_loads(image))
        connection->peaks.count = connection->error.elements.count = 0;
    TAC_IMAGE(image, connection->object.id);
    TAC_IMAGE(image, connection->sender.id);
    TAC_IMAGE_UP_TO(image, connection->has_travelled, 1);
    TAC_IMAGE_UP_TO(image, connection->is_new, 1);
    TAC_IMAGE_LENGTH(image, connection->peaks);
    tac_image_doubles(image, connection->peaks.items, connection->peaks.count);
    image_error(image, &connection->error);
}

static void image_group(tac_image *image, tac_fmu_group *self)
{
    image_head(image, self);
    TAC_IMAGE_UP_TO(image, self->stage, TAC_GROUP_AT_LAST_POINT);
    TAC_IMAGE(image, self->steps);
    TAC_IMAGE_UP_TO(image, self->has_lost_source, 1);
    tac_image_double(image, &self->time);
    tac_image_double(image, &self->step_end);
    TAC_EACH_MEMBER (member, self) {
        tactus_fmu *fmu = member->fmu;
        TAC_IMAGE(image, member->steps);
        TAC_IMAGE_UP_TO(image, member->is_due, 1);
        tac_image_double(image, &member->step_end);
        if (tac_fmu_steps_itself(fmu))
            tac_image_fmu(image, fmu);
        else if (fmu->exchange.parts.count) /* a solver has the FMUs as its parts */
            tac_image_lone_hybrid(image, fmu->exchange.simulator);
    }
    for (size_t i = 0; i < self->connections.count; i++)
        image_connection(image, self->connections.items[i]);
    if (self->coupling.save)
        tac_image_state(image, self->coupling.state, NULL, 0, self->coupling.save,
                        self->coupling.restore);
}

static tactus_status check(const tac_fmu_group *self, tac_error *why)
{
    TAC_EACH_MEMBER (member, self)
        if (!member->fmu->plan.interface->serializes)
            return TAC_FAIL(why, TACTUS_INVALID_MODEL,
                            "the FMU of '%.200s' does not declare canSerializeFMUState",
                            member->name ? member->name : "this federate");
    return TACTUS_OK;
}

static tactus_status hand_over(tac_fmu_group *self, tac_buffer *bytes, tac_error *why)
{
    TAC_TRY(check(self, why));
    if (self->stage == TAC_GROUP_STARTING)
        return TAC_FAIL(why, TACTUS_INVALID_MODEL, "its FMUs have not started");
    image_group(&(tac_image){bytes}, self);
    if (tac_group_served(self, TACTUS_OK) != TACTUS_OK)
        return TAC_FAIL(why, TACTUS_MODEL_FAILED, "an FMU has failed");
    tactus_status status = tactus_federate_save_complete(self->federate, tac_buffer_bytes(bytes));
    return TAC_FAIL(why, status, "%s", tactus_error_message(self->federate));
}

static void on_save(tactus_federate *federate, const char *label, tactus_time time, void *context)
{
    (void)label, (void)time;
    tac_error why;
    tac_buffer bytes = {0};
    (void)tactus_federate_save_begun(federate);
    if (hand_over(context, &bytes, &why) != TACTUS_OK)
        (void)tactus_federate_save_not_complete(federate, why.message);
    tac_buffer_release(&bytes);
}

static void on_restore(tactus_federate *federate, const tactus_restoration *saved, void *context)
{
    const tac_fmu_group *self = context;
    tac_error why = {"the save is of other FMUs, steps, solvers or connections"};
    tac_image image = tac_image_of(saved->state);
    image_head(&image, self);
    bool is_between = self->stage == TAC_GROUP_STARTING &&
                      (self->has_begun || self->members.items[0].fmu->phase != TAC_FMU_RUNNING);
    if (is_between)
        tac_error_set(&why, "its FMUs are starting");
    if (check(self, &why) == TACTUS_OK && !image.input.failed && !is_between)
        (void)tactus_federate_restore_complete(federate);
    else
        (void)tactus_federate_restore_not_complete(federate, why.message);
}

/* An FMU takes a state only in the mode in which it gave it. */
static void on_restored(tactus_federate *federate, const tactus_restoration *saved, void *context)
{
    (void)federate;
    tac_fmu_group *self = context;
    self->resumes = true;
    if (tac_group_end_initialization(self) != TACTUS_OK)
        return;
    TAC_EACH_MEMBER (member, self)
        (void)tac_fmu_write_header(member->fmu);
    tac_image image = tac_image_of(saved->state);
    image_group(&image, self);
    if (!tac_image_is_whole(&image) && tac_group_served(self, TACTUS_OK) == TACTUS_OK)
        self->failure =
            TAC_FAIL(&self->reason, TACTUS_ERROR_READING_FILE, "the saved state was not taken");
}

void tac_group_take_part(tactus_callbacks *callbacks)
{
    callbacks->initiate_federate_save = on_save;
    callbacks->initiate_federate_restore = on_restore;
    callbacks->federation_restored = on_restored;
}
