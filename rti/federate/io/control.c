/* An operator's commands. They are here, and not among the services, since they use the keys. */
#include "wire/control.h"

#include "federate/core/checks.h"
#include "federate/io/connection.h"
#include "federate/services/federation.h"
#include "federate/services/hosted.h"
#include "link/proof.h"

/* The reply holds a challenge if the executive names its controllers. */
static tactus_status prove(tactus_federate *federate, tac_control_frame *frame, tac_proof *proof)
{
    const tac_keys *keys = &tac_client_of(federate)->terms.keys;
    if (!keys->present)
        return TACTUS_OK;
    TAC_SAY(federate, ask_challenge, 0);
    TAC_TRY(tac_call(federate));
    tac_buffer statement = {0};
    tac_put_statement(&statement, tac_buffer_bytes(&federate->reply.data), *frame);
    if (federate->reply.data.size &&
        tac_prove(&keys->own, &keys->executive, tac_buffer_bytes(&statement), proof))
        frame->proof = (tactus_bytes){proof, sizeof *proof};
    tac_buffer_release(&statement);
    return TACTUS_OK;
}

static tactus_status command(tactus_federate *federate, const char *federation,
                             tac_control_frame frame)
{
    TAC_TRY(tac_check_connected(federate));
    if (!federation && !federate->member)
        federation = tac_own_setting(federate, NULL, "TACTUS_FEDERATION", NULL);
    if (federation)
        TAC_TRY(tac_check_label(federate, federation, "the federation's name"));
    frame.federation = tac_text_bytes(federation);
    tac_proof proof;
    TAC_TRY(prove(federate, &frame, &proof));
    tac_put_control(&federate->outbox, &frame);
    return tac_call(federate);
}

tactus_status tactus_pause_federation(tactus_federate *federate, const char *federation)
{
    return command(federate, federation, (tac_control_frame){.action = TAC_CONTROL_PAUSE});
}

tactus_status tactus_resume_federation(tactus_federate *federate, const char *federation)
{
    return command(federate, federation, (tac_control_frame){.action = TAC_CONTROL_RESUME});
}

tactus_status tactus_set_federation_speed(tactus_federate *federate, const char *federation,
                                          double speed)
{
    TAC_TRY(tac_check_connected(federate));
    tac_control_frame frame = {.action = TAC_CONTROL_SPEED};
    TAC_TRY(tac_pack_speed(federate, speed, &frame.speed));
    return command(federate, federation, frame);
}

tactus_status tactus_save_federation(tactus_federate *federate, const char *federation,
                                     const char *label)
{
    TAC_TRY(tac_check_connected(federate));
    TAC_TRY(tac_check_label(federate, label, "the save's label"));
    return command(federate, federation,
                   (tac_control_frame){.action = TAC_CONTROL_SAVE, .name = tac_text_bytes(label)});
}

tactus_status tactus_remove_federate(tactus_federate *federate, const char *federation,
                                     const char *name)
{
    TAC_TRY(tac_check_connected(federate));
    TAC_TRY(tac_check_label(federate, name, "the federate's name"));
    return command(federate, federation,
                   (tac_control_frame){.action = TAC_CONTROL_REMOVE, .name = tac_text_bytes(name)});
}

tactus_status tactus_destroy_federation(tactus_federate *federate, const char *federation)
{
    return command(federate, federation, (tac_control_frame){.action = TAC_CONTROL_DESTROY});
}
