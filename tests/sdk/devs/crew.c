#include "crew.h"

static void *work(void *context)
{
    member *self = context;
    self->status = tactus_devs_join(self->simulator, self->model, &self->options, &self->federate);
    if (self->status == TACTUS_OK && self->prepare)
        self->prepare(self->simulator, (unsigned)self->options.seed);
    if (self->status == TACTUS_OK)
        self->status = tactus_devs_run(self->simulator, self->until > 0 ? self->until : NEVER);
    tactus_status finished = tactus_devs_finish(self->simulator);
    self->status = self->status == TACTUS_OK ? finished : self->status;
    return NULL;
}

void start_member(member *self, const tactus_executive *executive)
{
    self->options.size = sizeof self->options;
    self->federate.size = sizeof self->federate;
    self->federate.address = tactus_executive_address(executive);
    self->federate.timeout = PATIENCE;
    self->simulator = tactus_devs_simulator_new();
    cr_assert_eq(pthread_create(&self->thread, NULL, work, self), 0);
}

void await_member(member *self)
{
    cr_assert_eq(pthread_join(self->thread, NULL), 0);
}

void run_members(member *members, size_t count, const tactus_executive *executive)
{
    tactus_executive *own = executive ? NULL : serve(NULL);
    for (size_t i = 0; i < count; i++)
        start_member(&members[i], executive ? executive : own);
    for (size_t i = 0; i < count; i++)
        await_member(&members[i]);
    tactus_executive_free(own);
}

void expect_outcome(const member *self, tactus_status status, const char *part)
{
    const char *message = tactus_devs_error_message(self->simulator);
    cr_assert_eq(self->status, status, "%s (seed %u): %s: %s", self->federate.name,
                 (unsigned)self->options.seed, tactus_status_name(self->status), message);
    expect_text(message, part);
}

void free_members(member *members, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        tactus_devs_simulator_free(members[i].simulator);
        tactus_devs_model_free(members[i].model);
    }
}

tactus_devs_split *split_of(const char *const *pairs)
{
    tactus_devs_split *split = tactus_devs_split_new();
    for (; *pairs; pairs += 2)
        OK(tactus_devs_split_assign(split, pairs[0], pairs[1]));
    return split;
}
