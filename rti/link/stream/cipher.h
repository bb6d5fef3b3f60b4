/* Encrypts and authenticates one direction of a stream with one of libsodium's two AEADs. As in
 * TLS 1.3 the nonce is the record's number, so one that is repeated or out of order fails. */
#ifndef TAC_LINK_STREAM_CIPHER_H
#define TAC_LINK_STREAM_CIPHER_H

#include "link/stream/ticket.h"

#include <sodium.h>

enum { TAC_SEAL_BYTES = 16 };

typedef struct tac_cipher {
    crypto_aead_aes256gcm_state expanded;
    uint8_t key[TAC_SECRET_BYTES];
    tac_cipher_kind kind;
    uint64_t records;
    /* AES-GCM must not protect too much under one key, so both ends count, and derive the next. */
    uint64_t keys_used, bytes_used, bytes_per_key;
    uint8_t root[TAC_SECRET_BYTES];
} tac_cipher;

/* The fastest that this processor has. AES-GCM needs its instructions at both ends. */
tac_cipher_kind tac_best_cipher(void);

void tac_cipher_start(tac_cipher *cipher, tac_cipher_kind kind, const tac_ticket *ticket,
                      tac_key_use use);

/* Writes the body's ciphertext and then the seal, which also covers `head`. */
void tac_cipher_seal(tac_cipher *cipher, tactus_bytes head, tactus_bytes body, uint8_t *sealed);

/* In place; `size` is the body's. False if it is not what the other end has sealed next. */
bool tac_cipher_open(tac_cipher *cipher, tactus_bytes head, uint8_t *sealed, size_t size);

#endif
