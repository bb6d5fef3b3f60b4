/* What the commands that read a specification share. */
#ifndef CLI_VERIFY_H
#define CLI_VERIFY_H

#include <stdio.h>
#include <tactus/verify.h>

/* Prints each problem of the specification as "PATH:LINE: SEVERITY: MESSAGE". */
void cli_print_problems(const tactus_verifier *verifier, const char *path, FILE *stream);

#endif
