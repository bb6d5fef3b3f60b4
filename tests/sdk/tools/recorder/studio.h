/* What the tests of recording share. */
#ifndef TESTS_RECORD_STUDIO_H
#define TESTS_RECORD_STUDIO_H

#include "support/user.h"

/* The file's text, which the caller frees. */
char *read_text(const char *path);

/* Writes f.yaml: a federation of test.xml and shop.xml, and the lines given. */
__attribute__((format(printf, 1, 2))) void write_federation(const char *format, ...);

/* Runs statements on an SQLite file, and gives the first cell of the last row, until the next call.
 * Null if they fail. */
const char *try_sql(const char *path, const char *statements);
const char *sql(const char *path, const char *statements);

/* Makes a recording from version-1.sql. */
void make_version_1(const char *path);

/* Starts `tactus replay` with its own executive, and points federates at it. `option` is such as
 * "--except". */
void start_replay(const char *path, const char *option, const char *names);
/* The second half of that, for a replay that has been started with --json. */
void point_at_replay(void);

#endif
