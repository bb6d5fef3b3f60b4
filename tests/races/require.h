/* Checks that need no test framework. */
#ifndef TESTS_RACES_REQUIRE_H
#define TESTS_RACES_REQUIRE_H

#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))

__attribute__((noreturn)) static inline void fail(const char *file, int line, const char *message)
{
    (void)fprintf(stderr, "%s:%d: %s\n", file, line, message);
    abort();
}

#endif
