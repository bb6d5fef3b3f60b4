/* What the verifier's tests share. Whatever goes wrong here fails the test. */
#ifndef TESTS_VERIFY_CHECKS_H
#define TESTS_VERIFY_CHECKS_H

#include "devs/support.h"

#include <tactus/verify.h>

/* A verifier of this text, whose load must give the status. The caller frees it. */
tactus_verifier *load_text(const char *text, tactus_status status);

/* Writes the rows into an event file, after its header and version. */
void write_events(const char *path, const char *rows);

/* Checks the rows against the text. The caller frees the result. */
tactus_verifier *check_rows(const char *text, const char *rows);

/* Frees a verifier, which must have found that violation; or none, if `rule` is null. */
void expect_verdict(tactus_verifier *verifier, const char *rule, double time, const char *part);

#endif
