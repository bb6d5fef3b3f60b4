#include "federate/core/retractable.h"

#include "federate/core/deletions.h"

bool tac_make_retractable(tactus_federate *federate, const tac_message_frame *message,
                          tactus_retraction *retraction)
{
    tac_membership *member = federate->member;
    *retraction = (tactus_retraction){0};
    if (message->stamp != TAC_TIMESTAMP_ORDER)
        return false;
    *retraction = (tactus_retraction){{member->handle}, message->sequence};
    /* The promise has made it final already. A released program's receivers expect the mark. */
    if (federate->standard && message->tag.time <= member->time.promise.time)
        return false;
    if (message->kind == TAC_DELETION)
        tac_open_deletion_add(member, message);
    tac_ledger_add(&member->retractable,
                   (tac_ledger_entry){.sequence = message->sequence, .tag = message->tag},
                   member->time.promise.time);
    TAC_PUT(&federate->outbox, next_retractable, 0);
    return true;
}

void tac_note_retractable(tac_membership *member, tac_event *event)
{
    member->next_is_retractable = false;
    event->retractable = true;
    if (event->message.kind == TAC_DELETION)
        tac_open_deletion_add(member, &event->message);
    tac_ledger_add(&event->sender->retractable,
                   (tac_ledger_entry){.sequence = event->message.sequence,
                                      .tag = event->message.tag,
                                      .fate = TAC_QUEUED},
                   member->next_promise);
}

static tac_ledger_entry *entry_of(const tac_event *event)
{
    return tac_ledger_find(&event->sender->retractable, event->message.sequence);
}

bool tac_is_withdrawn(const tac_event *event)
{
    const tac_ledger_entry *entry = entry_of(event);
    return entry && entry->fate == TAC_WITHDRAWN;
}

void tac_set_fate(const tac_event *event, tac_fate fate)
{
    tac_ledger_entry *entry = entry_of(event);
    if (entry)
        entry->fate = fate;
}
