/* The options of the commands here that connect to an executive. */
#ifndef CLI_CONNECTION_FLAGS_H
#define CLI_CONNECTION_FLAGS_H

#include <popt.h>
#include <tactus/federate.h>

typedef struct cli_connection_flags {
    char *address, *key_file, *executive_key_file;
} cli_connection_flags;

/* Entries for a table of options. */
/* clang-format off */
#define CLI_CONNECTION_FLAGS(flags, default_address) \
    {"address", 0, POPT_ARG_STRING, &(flags).address, 0, \
     "the executive (default: $TACTUS_ADDRESS, then " default_address ")", "ADDRESS"}, \
    {"key", 0, POPT_ARG_STRING, &(flags).key_file, 0, \
     "your secret key (default: $TACTUS_KEY_FILE)", "FILE"}, \
    {"executive-key", 0, POPT_ARG_STRING, &(flags).executive_key_file, 0, \
     "its public key (default: $TACTUS_EXECUTIVE_KEY_FILE, then your own)", "FILE"}
/* clang-format on */

static inline tactus_connect_options cli_connection_of(const cli_connection_flags *flags)
{
    return (tactus_connect_options){.size = sizeof(tactus_connect_options),
                                    .address = flags->address,
                                    .key_file = flags->key_file,
                                    .executive_key_file = flags->executive_key_file};
}

#endif
