/* From the C API's statuses to the standard's exceptions. */
#ifndef TAC_CPP_ERRORS_H
#define TAC_CPP_ERRORS_H

#include <RTI/Exception.h>
#include <tactus/status.h>

namespace tac {

/* Throws the exception that the status is named after, or else RTIinternalError. */
[[noreturn]] void throw_status(tactus_status status, const std::wstring &message);

/* For what no call can report. It goes to standard error, as the C library's warnings do. */
void warn(const std::string &text);

} // namespace tac

#endif
