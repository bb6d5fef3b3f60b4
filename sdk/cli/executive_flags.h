/* The options of every command that runs an executive: its keys, its watch for faults, its limits.
 */
#ifndef CLI_EXECUTIVE_FLAGS_H
#define CLI_EXECUTIVE_FLAGS_H

#include "base/limit_table.h"

#include <popt.h>
#include <tactus/executive.h>

typedef struct cli_executive_flags {
    char *key_file, *allowed_keys_file, *controller_keys_file;
    int insecure;
    char *heartbeat, *stall_warning;
    char *save_folder, *stream_port;
    char *limit_texts[TAC_LIMIT_COUNT];
    tactus_limits limits;
} cli_executive_flags;

/* Entries for a table of options. */
/* clang-format off */
#define CLI_LIMIT_FLAG(field, flag, is_size, least, usual, most, help, flags) \
    , {flag, 0, POPT_ARG_STRING, &(flags).limit_texts[TAC_LIMIT_##field], 0, help, \
       (is_size) ? "SIZE" : "N"}
#define CLI_EXECUTIVE_FLAGS(flags) \
    {"key", 0, POPT_ARG_STRING, &(flags).key_file, 0, \
     "encrypt, with this secret key (default: $TACTUS_KEY_FILE)", "FILE"}, \
    {"allow", 0, POPT_ARG_STRING, &(flags).allowed_keys_file, 0, \
     "also admit these public keys (default: $TACTUS_ALLOWED_KEYS_FILE)", "FILE"}, \
    {"controllers", 0, POPT_ARG_STRING, &(flags).controller_keys_file, 0, \
     "take 'tactus control' only from these public keys (default: $TACTUS_CONTROLLER_KEYS_FILE)", \
     "FILE"}, \
    {"insecure", 0, POPT_ARG_NONE, &(flags).insecure, 0, "listen beyond loopback with no keys"}, \
    {"stream-port", 0, POPT_ARG_STRING, &(flags).stream_port, 0, \
     "the second, faster TCP port, or none (default: $TACTUS_STREAM_PORT, then a free one)", \
     "PORT"}, \
    {"heartbeat", 0, POPT_ARG_STRING, &(flags).heartbeat, 0, \
     "give up a frozen peer after this long; 0 for never (default: 10)", "SECONDS"}, \
    {"stall-warning", 0, POPT_ARG_STRING, &(flags).stall_warning, 0, \
     "say who holds back a federate after this long; 0 for never (default: 10)", "SECONDS"}, \
    {"saves", 0, POPT_ARG_STRING, &(flags).save_folder, 0, \
     "keep federations' saves in this folder (default: $TACTUS_SAVE_FOLDER)", "FOLDER"} \
    TAC_LIMITS(CLI_LIMIT_FLAG, flags)
/* clang-format on */

/* Leaves `seconds` alone for a null text, and takes 0 for TACTUS_FOREVER. False, after a message,
 * for what is no such number. */
bool cli_read_seconds(const char *flag, const char *text, double *seconds);

/* Sets the options, which then borrow from the flags. False, after a message, for wrong usage. */
bool cli_apply_executive_flags(cli_executive_flags *flags, tactus_executive_options *options);

#endif
