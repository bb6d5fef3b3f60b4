/* Asks the executive for its report. */
#include "federate/services/report.h"

#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "wire/report.h"

tactus_status tactus_list_federation_executions(tactus_federate *federate,
                                                const tactus_report **report)
{
    TAC_TRY(tac_check_connected(federate));
    TAC_REQUIRE(federate, report);
    TAC_SAY(federate, list, 0);
    TAC_TRY(tac_call(federate));
    tac_report_free(federate->report);
    federate->report = tac_report_read(tac_buffer_bytes(&federate->reply.data));
    *report = &federate->report->view;
    if (!federate->callbacks.report_federation_executions)
        return TACTUS_OK;
    TAC_PUSH(federate->listings, tac_report_read(tac_buffer_bytes(&federate->reply.data)));
    return tac_commit(federate);
}

tac_outcome tac_deliver_listing(tactus_federate *federate)
{
    tac_report *report = federate->listings.items[0];
    TAC_REMOVE(federate->listings, 0);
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
