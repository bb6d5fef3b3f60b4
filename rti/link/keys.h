/* CURVE keys, and the files that hold them. docs/guides/security.md gives the format. No message
 * from here quotes a file's text. */
#ifndef TAC_LINK_KEYS_H
#define TAC_LINK_KEYS_H

#include "base/buffer.h"
#include "base/error.h"

enum { TAC_KEY_BYTES = 32, TAC_KEY_TEXT_SIZE = 2 * TAC_KEY_BYTES + 1 };

typedef struct tac_key {
    uint8_t bytes[TAC_KEY_BYTES];
} tac_key;

typedef struct tac_key_pair {
    tac_key public_key, secret_key;
} tac_key_pair;

/* What one end of a connection knows. Zeroed, it stands for no encryption. */
typedef struct tac_keys {
    bool present;
    tac_key_pair own;
    tac_key executive; /* for a federate */
} tac_keys;

/* Fails with SystemError if ZeroMQ was built without CURVE. */
tactus_status tac_key_pair_make(tac_key_pair *pair, tac_error *error);

/* Each makes a new file and never replaces one; the secret one has mode 0600. They fail with
 * CouldNotOpenFile, and then leave no file. `comment` is free text. */
tactus_status tac_write_secret_key(const char *path, const tac_key_pair *pair, tac_error *error);
tactus_status tac_write_public_key(const char *path, const tac_key *key, const char *comment,
                                   tac_error *error);

/* These fail with CouldNotOpenFile or ErrorReadingFile. A secret file that other users can reach is
 * refused. The second appends one or more keys to `keys`, TAC_KEY_BYTES each. */
tactus_status tac_read_secret_key(const char *path, tac_key_pair *pair, tac_error *error);
tactus_status tac_read_public_keys(const char *path, tac_buffer *keys, tac_error *error);

/* Reads a key file and the executive's public key. With no file for that, the executive is taken to
 * have the same key. A null or empty path is no file. */
tactus_status tac_keys_load(const char *key_file, const char *executive_key_file, tac_keys *keys,
                            tac_error *error);

/* As hexadecimal digits. */
const char *tac_key_format(const tac_key *key, char text[TAC_KEY_TEXT_SIZE]);
bool tac_key_parse(tactus_bytes text, tac_key *key);

#endif
