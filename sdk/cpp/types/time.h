/* The two standard time types, by their plain values. */
#ifndef TAC_CPP_TIME_H
#define TAC_CPP_TIME_H

#include <RTI/LogicalTimeFactory.h>
#include <tactus/logical_time.h>

namespace tac {

const wchar_t *time_type_name(tactus_time_type type);

/* TACTUS_TIME_NONE if the name is neither type's. */
tactus_time_type time_type_named(const std::wstring &name);

/* No time if the value is of neither type. */
tactus_time plain_time(const rti1516e::LogicalTime &time);
tactus_time plain_time(const rti1516e::LogicalTimeInterval &interval);

} // namespace tac

#endif
