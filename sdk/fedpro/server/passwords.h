/* The passwords that the server admits, as the credentials HLAplainTextPassword. */
#ifndef TOOL_FEDPRO_PASSWORDS_H
#define TOOL_FEDPRO_PASSWORDS_H

#include "base/error.h"
#include "base/memory.h"

/* Digests have one length, so comparing them takes a time that tells nothing. */
typedef struct tool_password {
    uint8_t digest[32];
} tool_password;

typedef TAC_VECTOR(tool_password) tool_passwords;

/* Reads one from each line that is not blank or a comment, without the spaces around it. Fails with
 * CouldNotOpenFile, or with ErrorReadingFile, also if there is none. */
tactus_status tool_passwords_read(tool_passwords *self, const char *path, tac_error *error);

/* Fails with Unauthorized. `type` is "" for no credentials. */
tactus_status tool_passwords_check(const tool_passwords *self, const char *type, tactus_bytes data,
                                   tac_error *error);

#endif
