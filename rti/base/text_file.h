/* Text files as people save them, turned into one form: UTF-8 with LF endings. */
#ifndef TAC_BASE_TEXT_FILE_H
#define TAC_BASE_TEXT_FILE_H

#include "base/buffer.h"
#include "base/error.h"

/* The most that is read from a pipe or a device, which may have no end, whatever the limit. */
enum { TAC_LARGEST_STREAM = 256 << 20 };

typedef struct tac_text {
    char *data; /* terminated, with no other zero byte and no byte-order mark; free() it */
    size_t size;
    /* Zero, unless the file is neither UTF-8 nor marked, and was read as Windows-1252 (which holds
     * Latin-1). Then it is the first line that is not ASCII. No file names its code page, so refuse
     * or warn of such a character where it matters; in a comment it does not. */
    size_t guessed_line;
} tac_text;

/* Reads a file or a pipe of at most `limit` bytes, as UTF-8, UTF-16 or UTF-32, with or without a
 * byte-order mark, and with LF, CRLF or CR endings. Fails with SystemError, LimitExceeded or
 * CouldNotDecode, a message that starts with "PATH: " or "PATH:LINE: ", and `text` zeroed. */
tactus_status tac_read_text_file(const char *path, size_t limit, tac_text *text, tac_error *error);

/* The same, but line endings stay as they are. */
tactus_status tac_read_text_verbatim(const char *path, size_t limit, tac_text *text,
                                     tac_error *error);

/* The first half of tac_read_text_file: fills `bytes`, which is empty, with the file as it is. */
tactus_status tac_read_file(const char *path, size_t limit, tac_buffer *bytes, tac_error *error);

/* Its second half, with `label` in place of the path. */
tactus_status tac_decode_text(tactus_bytes bytes, const char *label, tac_text *text,
                              tac_error *error);

#endif
