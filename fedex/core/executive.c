/* An executive as a whole, and the end of its turn. */
#include "core/credit.h"
#include "core/limits.h"
#include "core/member.h"

tac_fedex *tac_executive_new(const char *local_socket, tac_log log, tac_fedex_output *output)
{
    tac_fedex *fedex = tac_allocate(1, tac_fedex_registry.sizes.executive);
    fedex->local_socket = tac_copy_text(local_socket);
    fedex->log = log;
    fedex->output = output;
    fedex->least_large = SIZE_MAX;
    fedex->limits = TAC_DEFAULT_LIMITS;
    return fedex;
}

void tac_fedex_set_clock(tac_fedex *fedex, tac_fedex_clock *clock)
{
    fedex->clock = clock;
}

void tac_fedex_set_terms(tac_fedex *fedex, tactus_bytes frame)
{
    tac_buffer_clear(&fedex->terms);
    tac_buffer_append(&fedex->terms, frame.data, frame.size);
}

static void ignore_line(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)line, (void)context;
}

void tac_fedex_free(tac_fedex *fedex)
{
    if (!fedex)
        return;
    fedex->log.function = ignore_line; /* the federates are not the ones that are lost */
    fedex->ending = true;
    while (fedex->sessions.count)
        tac_session_close(fedex->sessions.items[fedex->sessions.count - 1]);
    for (size_t i = 0; i < fedex->federations.count; i++)
        tac_federation_free(fedex->federations.items[i]);
    TAC_NOTIFY_BACKWARDS(free_executive, fedex);
    TAC_RELEASE(fedex->federations);
    TAC_RELEASE(fedex->sessions);
    TAC_RELEASE(fedex->with_output);
    TAC_RELEASE(fedex->owed);
    TAC_RELEASE(fedex->attributes);
    TAC_RELEASE(fedex->receivers);
    TAC_RELEASE(fedex->sharers);
    TAC_RELEASE(fedex->due_relays);
    TAC_RELEASE(fedex->chosen_relays);
    tac_buffer_release(&fedex->slot_bits);
    tac_buffer_release(&fedex->list);
    tac_buffer_release(&fedex->terms);
    free(fedex->local_socket);
    free(fedex);
}

/* A rejected federate leaves first, since that can move the others' bounds, or dismiss them. */
static void close_rejected(tac_fedex *fedex)
{
    for (size_t i = fedex->with_output.count; i-- > 0;) {
        tac_session *session = fedex->with_output.items[i];
        tac_limit_backlog(session);
        if (session->rejected) {
            if (tac_is_heard(session))
                tac_output(session, true);
            tac_session_close(session);
            i = fedex->with_output.count;
        }
    }
}

/* What a service does here can dismiss federates, and their leaving can free a federation. */
static void settle_services(tac_fedex *fedex)
{
    bool any = false;
    for (size_t i = 0; i < fedex->federations.count; i++) {
        if (fedex->federations.items[i]->attendants) {
            TAC_NOTIFY(settle, fedex->federations.items[i]);
            any = true;
        }
    }
    if (any)
        close_rejected(fedex);
}

static void drop_unheard_output(const tac_fedex *fedex)
{
    for (size_t i = 0; i < fedex->with_output.count; i++) {
        tac_session *session = fedex->with_output.items[i];
        if (tac_is_heard(session))
            continue;
        session->flushed += session->outbox.size;
        tac_buffer_clear(&session->outbox);
        tac_credit_read(session, session->flushed);
    }
}

void tac_fedex_settle(tac_fedex *fedex)
{
    close_rejected(fedex);
    settle_services(fedex);
    for (size_t i = 0; i < fedex->federations.count; i++)
        if (fedex->federations.items[i]->time.changed)
            tac_time_settle(fedex->federations.items[i]);
    if (fedex->unheard)
        drop_unheard_output(fedex);
    tac_credit_settle(fedex);
    for (size_t i = 0; i < fedex->with_output.count; i++) {
        tac_session *session = fedex->with_output.items[i];
        if (session->member && session->member->federation->attendants)
            TAC_NOTIFY(flushing, session->member);
        if (tac_is_heard(session))
            tac_output(session, false);
        session->flushed += session->outbox.size;
        session->listed = false;
        session->kept = 0;
        tac_buffer_clear(&session->outbox);
    }
    fedex->with_output.count = 0;
    if (fedex->due_relays.count)
        tac_relays_flush(fedex);
}
