#include "link/stream/ticket.h"

#include <endian.h>
#include <sodium.h>

enum { SEAL_BYTES = crypto_secretbox_NONCEBYTES + crypto_secretbox_MACBYTES };

_Static_assert(sizeof(tac_stream_offer) == 64 && sizeof(tac_stream_hello) == 72, "no padding");
_Static_assert(crypto_kdf_KEYBYTES == TAC_SECRET_BYTES && crypto_auth_BYTES == 32, "their sizes");

tactus_status tac_start_sodium(tac_error *error)
{
    if (sodium_init() < 0)
        return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "libsodium cannot start");
    return TACTUS_OK;
}

tac_ticket tac_ticket_make(void)
{
    tac_ticket ticket;
    randombytes_buf(&ticket, sizeof ticket);
    return ticket;
}

void tac_ticket_key(const tac_ticket *ticket, tac_key_use use, uint8_t key[TAC_SECRET_BYTES])
{
    crypto_kdf_derive_from_key(key, TAC_SECRET_BYTES, use, "tacstrm1", ticket->secret);
}

tac_stream_hello tac_hello_make(const tac_ticket *ticket, tac_line_role role, bool is_answer,
                                uint64_t attempt, uint64_t received)
{
    tac_stream_hello hello = {.role = htole32(role),
                              .is_answer = htole32(is_answer),
                              .attempt = htole64(attempt),
                              .received = htole64(received)};
    memcpy(hello.mark, TAC_STREAM_MARK, sizeof hello.mark);
    memcpy(hello.id, ticket->id, sizeof hello.id);
    uint8_t key[TAC_SECRET_BYTES];
    tac_ticket_key(ticket, TAC_KEY_OF_HELLOS, key);
    crypto_auth(hello.proof, (const uint8_t *)&hello, offsetof(tac_stream_hello, proof), key);
    sodium_memzero(key, sizeof key);
    return hello;
}

bool tac_hello_is_genuine(const tac_stream_hello *hello, const tac_ticket *ticket, bool is_answer)
{
    uint8_t key[TAC_SECRET_BYTES];
    tac_ticket_key(ticket, TAC_KEY_OF_HELLOS, key);
    bool proven = crypto_auth_verify(hello->proof, (const uint8_t *)hello,
                                     offsetof(tac_stream_hello, proof), key) == 0;
    sodium_memzero(key, sizeof key);
    return proven && le32toh(hello->role) < TAC_LINES && le32toh(hello->is_answer) == is_answer;
}

void tac_farewell_seal(const tac_ticket *ticket, tactus_bytes reason, tac_buffer *sealed)
{
    size_t size = reason.size < TAC_LONGEST_FAREWELL ? reason.size : TAC_LONGEST_FAREWELL;
    uint8_t *nonce = tac_buffer_reserve(sealed, SEAL_BYTES + size);
    randombytes_buf(nonce, crypto_secretbox_NONCEBYTES);
    uint8_t key[TAC_SECRET_BYTES];
    tac_ticket_key(ticket, TAC_KEY_OF_FAREWELL, key);
    crypto_secretbox_easy(nonce + crypto_secretbox_NONCEBYTES, reason.data, size, nonce, key);
    sodium_memzero(key, sizeof key);
    sealed->size += SEAL_BYTES + size;
}

bool tac_farewell_open(const tac_ticket *ticket, tactus_bytes sealed,
                       char reason[TAC_LONGEST_FAREWELL + 1])
{
    if (sealed.size < SEAL_BYTES || sealed.size > SEAL_BYTES + TAC_LONGEST_FAREWELL)
        return false;
    const uint8_t *nonce = sealed.data;
    uint8_t key[TAC_SECRET_BYTES];
    tac_ticket_key(ticket, TAC_KEY_OF_FAREWELL, key);
    bool opened =
        crypto_secretbox_open_easy((uint8_t *)reason, nonce + crypto_secretbox_NONCEBYTES,
                                   sealed.size - crypto_secretbox_NONCEBYTES, nonce, key) == 0;
    sodium_memzero(key, sizeof key);
    reason[sealed.size - SEAL_BYTES] = '\0';
    return opened;
}
