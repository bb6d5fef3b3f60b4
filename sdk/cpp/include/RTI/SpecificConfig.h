/* The macros that the headers of the IEEE 1516.1-2010 C++ API share.
 *
 * In all of these headers, the order of virtual functions and of data members is the binary
 * interface that every RTI has. No function has a dynamic exception specification, so a federate's
 * overrides compile with or without one. */
#ifndef TACTUS_RTI_SPECIFIC_CONFIG_H
#define TACTUS_RTI_SPECIFIC_CONFIG_H

#include <memory>

#define RTI_EXPORT __attribute__((visibility("default")))
#define RTI_EXPORT_FEDTIME RTI_EXPORT

/* For federates that spell their exception specifications with another RTI's macros. */
#define RTI_NOEXCEPT noexcept
#define RTI_THROW(...)

/* The standard returns std::auto_ptr, which C++17 removed. Both pointers are returned in the same
 * way, so the library serves either. Define RTI_UNIQUE_PTR to choose. */
#ifndef RTI_UNIQUE_PTR
#if __cplusplus >= 201703L
#define RTI_UNIQUE_PTR std::unique_ptr
#else
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
namespace tactus_rti {
template <class T> using auto_ptr = std::auto_ptr<T>;
}
#pragma GCC diagnostic pop
#define RTI_UNIQUE_PTR tactus_rti::auto_ptr
#endif
#endif

#endif
