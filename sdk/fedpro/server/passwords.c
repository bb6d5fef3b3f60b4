#include "fedpro/server/passwords.h"

#include "base/text_file.h"
#include "base/unicode.h"
#include "fedpro/server/frame.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

enum { LARGEST_FILE = 1 << 20 };

static void append_unit(tac_buffer *encoded, uint32_t unit)
{
    tac_buffer_append(encoded, (uint8_t[]){(uint8_t)(unit >> 8), (uint8_t)unit}, 2);
}

/* Of the text as an HLAunicodeString, which is how a client sends it. */
static tool_password digest_of(const char *text, size_t size)
{
    tac_buffer encoded = {0};
    tac_buffer_append(&encoded, (uint8_t[4]){0}, 4);
    uint32_t point;
    for (size_t at = 0, length;
         at < size && (length = tac_utf8_read((const uint8_t *)text + at, size - at, &point));
         at += length) {
        if (point > 0xffff)
            append_unit(&encoded, 0xd800 | (point - 0x10000) >> 10);
        append_unit(&encoded, point > 0xffff ? 0xdc00 | (point & 0x3ff) : point);
    }
    tool_write_word(encoded.data, (uint32_t)(encoded.size - 4) / 2);
    tool_password password;
    SHA256(encoded.data, encoded.size, password.digest);
    explicit_bzero(encoded.data, encoded.size);
    tac_buffer_release(&encoded);
    return password;
}

static bool is_ascii(const char *text, size_t size)
{
    for (size_t at = 0; at < size; at++)
        if ((unsigned char)text[at] > 127)
            return false;
    return true;
}

tactus_status tool_passwords_read(tool_passwords *self, const char *path, tac_error *error)
{
    tac_text text;
    tactus_status status = tac_read_text_file(path, LARGEST_FILE, &text, error);
    if (status)
        return status == TACTUS_SYSTEM_ERROR ? TACTUS_COULD_NOT_OPEN_FILE
                                             : TACTUS_ERROR_READING_FILE;
    char *rest = text.data;
    for (size_t number = 1; rest && !status; number++) {
        const char *line = strsep(&rest, "\n");
        line += strspn(line, " \t");
        size_t size = *line == '#' ? 0 : strlen(line);
        while (size && (line[size - 1] == ' ' || line[size - 1] == '\t'))
            size--;
        if (text.guessed_line && !is_ascii(line, size))
            status =
                TAC_FAIL(error, TACTUS_ERROR_READING_FILE,
                         "%s:%zu: this password is in an unknown encoding; save the file as UTF-8",
                         path, number);
        else if (size)
            TAC_PUSH(*self, digest_of(line, size));
    }
    if (text.data)
        explicit_bzero(text.data, text.size);
    free(text.data);
    if (!status && !self->count)
        return TAC_FAIL(error, TACTUS_ERROR_READING_FILE, "%s: it has no password; give one a line",
                        path);
    return status;
}

tactus_status tool_passwords_check(const tool_passwords *self, const char *type, tactus_bytes data,
                                   tac_error *error)
{
    if (strcmp(type, "HLAplainTextPassword") != 0)
        return TAC_FAIL(error, TACTUS_UNAUTHORIZED,
                        "this server needs credentials of the type HLAplainTextPassword");
    tool_password given;
    SHA256(data.data, data.size, given.digest);
    bool known = false;
    for (size_t index = 0; index < self->count; index++)
        known |= CRYPTO_memcmp(&given, &self->items[index], sizeof given) == 0;
    return known ? TACTUS_OK : TAC_FAIL(error, TACTUS_UNAUTHORIZED, "the password is wrong");
}
