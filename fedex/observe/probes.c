#include "observe/probes.h"

#include "observe/observe.h"

typedef struct probes {
    tactus_profile_function *function; /* null unless the executive profiles */
    void *context;
} probes;

static probes *probes_of(const tac_fedex *fedex)
{
    return TAC_PART(tac_fedex_probes_service, executive, fedex);
}

void tac_fedex_start_probes(tac_fedex *fedex, tactus_profile_function *function, void *context)
{
    *probes_of(fedex) = (probes){function, context};
}

static void pass_on(const tac_member *member, tactus_bytes measurements)
{
    const probes *self = probes_of(member->federation->fedex);
    self->function(member->federation->name, member->name, measurements, self->context);
}

static void joined(tac_member *member, tactus_bytes model)
{
    (void)model;
    if (!probes_of(member->federation->fedex)->function)
        return;
    pass_on(member, (tactus_bytes){0});
    TAC_TELL(member, probe, 0);
}

static void on_probed(tac_session *session, const tac_probed_frame *frame)
{
    if (probes_of(session->fedex)->function && session->member && frame->measurements.size)
        pass_on(session->member, frame->measurements);
}

tac_fedex_service tac_fedex_probes_service = {
    .sizes = {.executive = sizeof(probes)},
    .handlers = {.probed = on_probed},
    .joined = joined,
};
