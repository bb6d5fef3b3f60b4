/* Asks the executive for its report. */
#include "federate/services/report.h"

#include "base/setting.h"
#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "wire/report.h"

enum { MOST_LISTINGS = 1024 };

static tactus_status ask(tactus_federate *federate)
{
    TAC_SAY(federate, list, 0);
    TAC_TRY(tac_call(federate));
    tac_report_free(federate->report);
    federate->report = tac_report_read(tac_buffer_bytes(&federate->reply.data));
    return TACTUS_OK;
}

/* Queues a copy of the last answer for its callback. It needs no membership, so `queued_bytes` does
 * not count it. */
static tactus_status queue_listing(tactus_federate *federate, const char *asked)
{
    if (federate->listings.count == MOST_LISTINGS)
        return TAC_REFUSE(federate, LIMIT_EXCEEDED, "%d listings wait for their callbacks already",
                          MOST_LISTINGS);
    tac_report *report = tac_report_read(tac_buffer_bytes(&federate->reply.data));
    report->asked = asked ? tac_report_keep(report, asked, strlen(asked)) : NULL;
    TAC_PUSH(federate->listings, report);
    return tac_commit(federate);
}

tactus_status tactus_list_federation_executions(tactus_federate *federate,
                                                const tactus_report **report)
{
    TAC_TRY(tac_check_connected(federate));
    TAC_REQUIRE(federate, report);
    TAC_TRY(ask(federate));
    *report = &federate->report->view;
    return federate->callbacks.report_federation_executions ? queue_listing(federate, NULL)
                                                            : TACTUS_OK;
}

static const tactus_federation_report *find(const tac_report *report, const char *name)
{
    for (size_t i = 0; i < report->view.federation_count; i++)
        if (strcmp(report->view.federations[i]->name, name) == 0)
            return report->view.federations[i];
    return NULL;
}

static tactus_status list_members(tactus_federate *federate, const char *name,
                                  const tactus_federation_report **federation)
{
    TAC_TRY(ask(federate));
    *federation = find(federate->report, name);
    if (*federation ? federate->callbacks.report_federation_execution_members != NULL
                    : federate->callbacks.report_federation_execution_does_not_exist != NULL)
        TAC_TRY(queue_listing(federate, name));
    return *federation ? TACTUS_OK
                       : TAC_REFUSE(federate, FEDERATION_EXECUTION_DOES_NOT_EXIST,
                                    "the executive has no federation named '%s'", name);
}

tactus_status tactus_list_federation_execution_members(tactus_federate *federate, const char *name,
                                                       const tactus_federation_report **federation)
{
    TAC_TRY(tac_check_connected(federate));
    TAC_REQUIRE(federate, federation);
    /* The name may lie in the last report, which the next one replaces. */
    char *copy = tac_copy_text(tac_setting(name, "TACTUS_FEDERATION", "tactus"));
    tactus_status status = list_members(federate, copy, federation);
    free(copy);
    return status;
}

tac_outcome tac_deliver_listing(tactus_federate *federate)
{
    tac_report *report = federate->listings.items[0];
    TAC_REMOVE(federate->listings, 0);
    const tactus_federation_report *found = report->asked ? find(report, report->asked) : NULL;
    if (found)
        TAC_CALL_BACK(federate, report_federation_execution_members, found);
    else if (report->asked)
        TAC_CALL_BACK(federate, report_federation_execution_does_not_exist, report->asked);
    else
        TAC_CALL_BACK(federate, report_federation_executions, &report->view);
    tac_report_free(report);
    return TAC_CALLBACK;
}

void tac_drop_listings(tactus_federate *federate)
{
    for (size_t i = 0; i < federate->listings.count; i++)
        tac_report_free(federate->listings.items[i]);
    TAC_RELEASE(federate->listings);
}
