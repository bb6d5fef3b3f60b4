#include "link/stream/cipher.h"

#include <endian.h>

enum { NONCE_BYTES = crypto_aead_aes256gcm_NPUBBYTES };

_Static_assert(crypto_aead_aes256gcm_ABYTES == TAC_SEAL_BYTES, "the size of a seal");

tac_cipher_kind tac_best_cipher(void)
{
    return crypto_aead_aes256gcm_is_available() ? TAC_AES_GCM : TAC_CHACHA20_POLY1305;
}

static void take_next_key(tac_cipher *cipher)
{
    crypto_kdf_derive_from_key(cipher->key, sizeof cipher->key, cipher->keys_used++, "tacrecs1",
                               cipher->root);
    if (cipher->kind == TAC_AES_GCM)
        crypto_aead_aes256gcm_beforenm(&cipher->expanded, cipher->key);
    cipher->bytes_used = 0;
}

void tac_cipher_start(tac_cipher *cipher, tac_cipher_kind kind, const tac_ticket *ticket,
                      tac_key_use use)
{
    *cipher = (tac_cipher){.kind = kind, .bytes_per_key = UINT64_C(1) << 30};
    tac_ticket_key(ticket, use, cipher->root);
    take_next_key(cipher);
}

static void begin_record(tac_cipher *cipher, size_t size, uint8_t nonce[NONCE_BYTES])
{
    if (cipher->bytes_used >= cipher->bytes_per_key)
        take_next_key(cipher);
    cipher->bytes_used += size + TAC_SEAL_BYTES;
    uint64_t number = htole64(cipher->records++);
    memset(nonce, 0, NONCE_BYTES);
    memcpy(nonce, &number, sizeof number);
}

void tac_cipher_seal(tac_cipher *cipher, tactus_bytes head, tactus_bytes body, uint8_t *sealed)
{
    uint8_t nonce[NONCE_BYTES];
    begin_record(cipher, head.size + body.size, nonce);
    const uint8_t *plain = body.size ? body.data : sealed;
    if (cipher->kind == TAC_AES_GCM)
        crypto_aead_aes256gcm_encrypt_afternm(sealed, NULL, plain, body.size, head.data, head.size,
                                              NULL, nonce, &cipher->expanded);
    else
        crypto_aead_chacha20poly1305_ietf_encrypt(sealed, NULL, plain, body.size, head.data,
                                                  head.size, NULL, nonce, cipher->key);
}

bool tac_cipher_open(tac_cipher *cipher, tactus_bytes head, uint8_t *sealed, size_t size)
{
    uint8_t nonce[NONCE_BYTES];
    begin_record(cipher, head.size + size, nonce);
    if (cipher->kind == TAC_AES_GCM)
        return crypto_aead_aes256gcm_decrypt_afternm(sealed, NULL, NULL, sealed,
                                                     size + TAC_SEAL_BYTES, head.data, head.size,
                                                     nonce, &cipher->expanded) == 0;
    return crypto_aead_chacha20poly1305_ietf_decrypt(sealed, NULL, NULL, sealed,
                                                     size + TAC_SEAL_BYTES, head.data, head.size,
                                                     nonce, cipher->key) == 0;
}
