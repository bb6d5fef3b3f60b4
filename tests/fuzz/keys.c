/* Key files: a secret key, a list of public ones, and the executive's alone. */
#include "fuzz.h"

#include "link/keys.h"

#include <sys/stat.h>

#define DIGITS "4f1d0c6e9a2b7385d1e0f4a6b8c27d93e5a1f0b6c4d8e2a7931b5f60c7d4e82a"

/* It names the file, and quotes none of it, since that may be secret. */
static void check_refusal(tactus_status status, const tac_error *error, const char *path)
{
    FUZZ_CHECK(status == TACTUS_ERROR_READING_FILE);
    FUZZ_CHECK(strstr(error->message, path));
    for (const char *at = error->message; *at; at++)
        FUZZ_CHECK(strspn(at, "0123456789abcdefABCDEF") < 16);
}

static void check_text_form(const tac_key *key)
{
    tac_key again;
    char text[TAC_KEY_TEXT_SIZE];
    FUZZ_CHECK(tac_key_parse(tac_text_bytes(tac_key_format(key, text)), &again));
    FUZZ_CHECK(memcmp(&again, key, sizeof again) == 0);
}

static const char *private_file(unsigned which, tactus_bytes content)
{
    const char *path = fuzz_file(which, content);
    FUZZ_CHECK(chmod(path, 0600) == 0);
    return path;
}

/* Returns how many keys the file has. */
static size_t read_as_public(const char *path)
{
    tac_error error;
    tac_buffer list = {0};
    tactus_status status = tac_read_public_keys(path, &list, &error);
    size_t count = status == TACTUS_OK ? list.size / sizeof(tac_key) : 0;
    if (status != TACTUS_OK)
        check_refusal(status, &error, path);
    else
        FUZZ_CHECK(count && list.size % sizeof(tac_key) == 0);
    for (size_t i = 0; i < count; i++)
        check_text_form((const tac_key *)list.data + i);

    tac_keys keys;
    const char *own = private_file(1, tac_text_bytes("tactus-secret-key-1 " DIGITS));
    FUZZ_CHECK((tac_keys_load(own, path, &keys, &error) == TACTUS_OK) == (count == 1));
    FUZZ_CHECK(count != 1 || memcmp(&keys.executive, list.data, sizeof(tac_key)) == 0);
    tac_buffer_release(&list);
    return count;
}

bool fuzz_keys(tactus_bytes input)
{
    const char *path = private_file(0, input);
    tac_error error;
    tac_key_pair pair;
    tactus_status status = tac_read_secret_key(path, &pair, &error);
    if (status == TACTUS_OK)
        check_text_form(&pair.secret_key);
    else
        check_refusal(status, &error, path);
    size_t public_count = read_as_public(path);
    FUZZ_CHECK(status != TACTUS_OK || public_count == 0); /* no secret passes for public */
    return status == TACTUS_OK || public_count;
}

void sow_keys(fuzz_sink *sink)
{
    fuzz_sow_text(sink, "tactus-secret-key-1 " DIGITS "\n");
    fuzz_sow_text(sink, "tactus-public-key-1 " DIGITS " hub\n");
    fuzz_sow_text(sink, "# allowed\n\n\tTACTUS-PUBLIC-KEY-1 " DIGITS " radar # since May\n"
                        "tactus-public-key-1 " DIGITS);
    fuzz_sow_text(sink, "tactus-public-key-1 " DIGITS " atactus-public-key-1 " DIGITS "\n");
    fuzz_sow_text(sink, "tactus-secret-key-2 " DIGITS "\n");
}
