/* Assertions that are quick to compile, and the names that the suites share. */
#ifndef TESTS_CPP_CHECKS_H
#define TESTS_CPP_CHECKS_H

#include <RTI/RTI1516.h>
#include <criterion/criterion.h>

using namespace rti1516e;

void check(bool passed, const char *what, const char *file, int line);
void check_same(const std::wstring &found, const std::wstring &expected, const char *file,
                int line);

#define CHECK(...) check(bool(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
#define SAME(found, expected) check_same(found, expected, __FILE__, __LINE__)
#define THROWS(Thrown, ...)                                                                        \
    do {                                                                                           \
        try {                                                                                      \
            (void)(__VA_ARGS__);                                                                   \
            check(false, "no " #Thrown " from " #__VA_ARGS__, __FILE__, __LINE__);                 \
        } catch (const Thrown &) {                                                                 \
        } catch (const Exception &other) {                                                         \
            SAME(other.what(), L"" #Thrown);                                                       \
        }                                                                                          \
    } while (0)

std::wstring hex(const VariableLengthData &data);
VariableLengthData bytes(const std::string &text);

#endif
