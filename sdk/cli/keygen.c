/* tactus keygen: a pair of key files. */
#include "cli/commands.h"
#include "link/keys.h"
#include "support/command.h"
#include "support/output.h"

#include <stdio.h>
#include <unistd.h>

static tactus_status write_pair(const char *secret_path, const char *public_path, const char *name,
                                tac_key_pair *pair, tac_error *error)
{
    TAC_TRY(tac_key_pair_make(pair, error));
    TAC_TRY(tac_write_secret_key(secret_path, pair, error));
    tactus_status status = tac_write_public_key(public_path, &pair->public_key, name, error);
    if (status != TACTUS_OK)
        unlink(secret_path);
    return status;
}

static void announce(const char *secret_path, const char *public_path, const tac_key *key,
                     bool json)
{
    char text[TAC_KEY_TEXT_SIZE];
    if (json) {
        tac_print_json(json_pack("{s:o, s:o, s:s}", "secret_file", tac_json_text(secret_path),
                                 "public_file", tac_json_text(public_path), "public_key",
                                 tac_key_format(key, text)));
        return;
    }
    char *secret_shown = tac_printable(secret_path);
    char *public_shown = tac_printable(public_path);
    printf("%s  the secret key: keep it to yourself\n%s  the public key, %s\n", secret_shown,
           public_shown, tac_key_format(key, text));
    free(secret_shown);
    free(public_shown);
}

static int generate(const tac_arguments *arguments, void *context)
{
    (void)context;
    char *stem = tac_copy_text(arguments->operands[0]);
    char *name = strrchr(stem, '/') ? strrchr(stem, '/') + 1 : stem;
    char *ending = strrchr(name, '.');
    if (ending && strcmp(ending, ".key") == 0)
        *ending = '\0';
    char *secret_path = tac_format("%s.key", stem);
    char *public_path = tac_format("%s.pub", stem);
    tac_key_pair pair;
    tac_error error;
    tactus_status status =
        *name ? write_pair(secret_path, public_path, name, &pair, &error)
              : TAC_FAIL(&error, TACTUS_INVALID_ARGUMENT, "the key needs a name, such as 'radar'");
    if (status == TACTUS_OK)
        announce(secret_path, public_path, &pair.public_key, arguments->json);
    else
        tac_say("%s", error.message);
    free(secret_path);
    free(public_path);
    free(stem);
    return tac_exit_status(status);
}

int cli_keygen(int argc, const char **argv)
{
    const tac_syntax syntax = {
        .name = "tactus keygen",
        .operands = "NAME",
        .least = 1,
        .most = 1,
        .summary = "Makes a key for an executive or a federate: the secret NAME.key, which only\n"
                   "you can read, and the public NAME.pub. It never replaces a file.",
        .example = "tactus keygen radar"};
    return tac_parse_and_run(&syntax, argc, argv, generate, NULL);
}
