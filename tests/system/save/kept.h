/* Saves in format version 1, which are kept as SQL in tests/system/save/version-1. */
#ifndef TESTS_SAVE_KEPT_H
#define TESTS_SAVE_KEPT_H

#include <stdbool.h>

/* Makes saves/NAME.save in the current folder, from NAME.sql. */
bool unpack_version_1(const char *name);

#endif
