/* From a status to the exception that the client knows. */
#include "fedpro/calls/values.h"

static bool is_of_the_standard(tactus_status status)
{
    switch (status) {
    case TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK: return true;
    case TACTUS_ILLEGAL_NAME: /* the standard has it only for reserving, which gives it itself */
    case TACTUS_COULD_NOT_INITIATE_RESTORE: return false;
    default:
        return status >= TACTUS_CONNECTION_FAILED &&
               (status < TACTUS_INVALID_MODEL || status > TACTUS_STORE_FAILED);
    }
}

/* Java's client of 2010 takes two of the spellings of HLA 4, and no other. */
static const char *name_of(const tool_ambassador *self, tactus_status status)
{
    bool says_fdd = self->of_2010 && self->is_in_cpp;
    switch (status) {
    case TACTUS_CONNECTION_LOST: return "NotConnected";
    case TACTUS_COULD_NOT_OPEN_FDD: return says_fdd ? "CouldNotOpenFDD" : "CouldNotOpenFOM";
    case TACTUS_ERROR_READING_FDD: return says_fdd ? "ErrorReadingFDD" : "ErrorReadingFOM";
    case TACTUS_INCONSISTENT_FDD: return self->of_2010 ? "InconsistentFDD" : "InconsistentFOM";
    case TACTUS_INVALID_TRANSPORTATION_TYPE:
        return self->of_2010 ? "InvalidTransportationType" : "InvalidTransportationTypeHandle";
    default: return is_of_the_standard(status) ? tactus_status_name(status) : NULL;
    }
}

void tool_reply_exception(tool_ambassador *self, tactus_status status)
{
    const char *name =
        self->exception && *self->exception ? self->exception : name_of(self, status);
    const char *message =
        self->exception ? self->error.message : tactus_error_message(self->federate);
    if (!name) {
        name = "RTIinternalError";
        tac_error_set(&self->error, "%s: %s", tactus_status_name(status), message);
        message = self->error.message;
    }
    tool_put_envelope(self->response, PB__CALL_RESPONSE__RESULT_EXCEPTION,
                      &TOOL_MESSAGE(TwoTexts, two_texts, .first = tool_text(self, name),
                                    .second = tool_text(self, message))
                           ->base);
}

tactus_status tool_rename(tool_ambassador *self, tactus_status renamed, const char *exception,
                          tactus_status status)
{
    if (status != renamed)
        return status;
    self->exception = exception;
    return TAC_FAIL(&self->error, status, "%s", tactus_error_message(self->federate));
}
