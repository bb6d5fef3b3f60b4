/* Asks the executive for its report. */
#include "wire/report.h"
#include "federate/core/checks.h"
#include "federate/core/io.h"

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
    return TACTUS_OK;
}
