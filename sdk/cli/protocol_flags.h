/* The options of the commands that serve the Federate Protocol. */
#ifndef CLI_PROTOCOL_FLAGS_H
#define CLI_PROTOCOL_FLAGS_H

#include "fedpro/server/server.h"

#include <popt.h>

typedef struct cli_protocol_flags {
    char *address, *certificate_file, *key_file, *clients_file, *credentials_file;
    char *sessions, *first_frame_timeout, *silence_timeout, *resume_timeout;
} cli_protocol_flags;

/* Entries for a table of options. */
/* clang-format off */
#define CLI_PROTOCOL_FLAGS(flags) \
    {"federate-protocol", 0, POPT_ARG_STRING, &(flags).address, 0, \
     "serve the HLA 4 Federate Protocol; the usual port is 15164, and 0 picks one", "HOST:PORT"}, \
    {"tls-certificate", 0, POPT_ARG_STRING, &(flags).certificate_file, 0, \
     "encrypt that protocol, with this certificate chain", "FILE"}, \
    {"tls-key", 0, POPT_ARG_STRING, &(flags).key_file, 0, \
     "its private key (default: in the same file)", "FILE"}, \
    {"tls-clients", 0, POPT_ARG_STRING, &(flags).clients_file, 0, \
     "admit only clients with these certificates, or ones that they signed", "FILE"}, \
    {"credentials", 0, POPT_ARG_STRING, &(flags).credentials_file, 0, \
     "admit only clients with one of these passwords, one a line", "FILE"}, \
    {"max-sessions", 0, POPT_ARG_STRING, &(flags).sessions, 0, \
     "of that protocol at one time (default: 1024)", "N"}, \
    {"first-frame-timeout", 0, POPT_ARG_STRING, &(flags).first_frame_timeout, 0, \
     "for a client to open its session; 0 for never (default: 10)", "SECONDS"}, \
    {"silence-timeout", 0, POPT_ARG_STRING, &(flags).silence_timeout, 0, \
     "drop a client's connection after this long; 0 for never (default: 180)", "SECONDS"}, \
    {"resume-timeout", 0, POPT_ARG_STRING, &(flags).resume_timeout, 0, \
     "keep a dropped session for this long; 0 for ever (default: 30)", "SECONDS"}
/* clang-format on */

/* Sets the settings, which then borrow from the flags. `served` tells that the protocol is served
 * even with no address among them. False, after a message, for wrong usage. */
bool cli_apply_protocol_flags(const cli_protocol_flags *flags, bool served,
                              tool_protocol_settings *settings);

#endif
