/* What lets a federate onto a stream, and back onto it.
 *
 * The executive makes a secret for each stream, and hands it over on the federate's ZeroMQ link.
 * With keys, CURVE has authenticated that link and encrypts it, so the stream has no key exchange
 * of its own. All else is libsodium's, each use under its own key derived from that secret.
 *
 * The structs here cross the network as they are. Their numbers are little-endian. */
#ifndef TAC_LINK_STREAM_TICKET_H
#define TAC_LINK_STREAM_TICKET_H

#include "base/buffer.h"
#include "base/error.h"

/* The start of a request, an offer and a hello. No MessagePack starts like this. */
#define TAC_STREAM_MARK "\xc1stream1"
enum { TAC_STREAM_MARK_SIZE = 8, TAC_SECRET_BYTES = 32, TAC_LONGEST_FAREWELL = 1024 };

typedef struct tac_ticket {
    uint8_t id[8];
    uint8_t secret[TAC_SECRET_BYTES];
} tac_ticket;

typedef enum tac_cipher_kind { TAC_NO_CIPHER, TAC_CHACHA20_POLY1305, TAC_AES_GCM } tac_cipher_kind;

/* A batch on the ZeroMQ link, as the offer that answers it is. */
typedef struct tac_stream_request {
    char mark[TAC_STREAM_MARK_SIZE];
    uint8_t best_cipher;
} tac_stream_request;

typedef struct tac_stream_offer {
    char mark[TAC_STREAM_MARK_SIZE];
    tac_ticket ticket;
    uint64_t silence;    /* as in tac_terms */
    uint16_t port;       /* zero if the executive has no stream */
    uint16_t first_port; /* ZeroMQ's, as the executive knows it */
    uint32_t cipher;
} tac_stream_offer;

/* A stream has two TCP connections. The second carries nothing until the executive's farewell. A
 * process that dies with bytes unread resets the first, just as a network can; but the kernel
 * closes the second in order, which tells a death from a reset. */
typedef enum tac_line_role { TAC_DATA_LINE, TAC_IDLE_LINE, TAC_LINES } tac_line_role;

/* The first bytes on a line, from the federate and then in answer. */
typedef struct tac_stream_hello {
    char mark[TAC_STREAM_MARK_SIZE];
    uint8_t id[8];
    uint32_t role, is_answer;
    uint64_t attempt;  /* it grows, so that a hello works once */
    uint64_t received; /* the bytes that its sender has had of the stream */
    uint8_t proof[32];
} tac_stream_hello;

typedef enum tac_key_use {
    TAC_KEY_TO_EXECUTIVE = 1,
    TAC_KEY_TO_FEDERATE,
    TAC_KEY_OF_HELLOS,
    TAC_KEY_OF_FAREWELL
} tac_key_use;

/* Comes before all the rest. Fails with SystemError. */
tactus_status tac_start_sodium(tac_error *error);

tac_ticket tac_ticket_make(void);
void tac_ticket_key(const tac_ticket *ticket, tac_key_use use, uint8_t key[TAC_SECRET_BYTES]);

tac_stream_hello tac_hello_make(const tac_ticket *ticket, tac_line_role role, bool is_answer,
                                uint64_t attempt, uint64_t received);
/* Whether a holder of the ticket has made it, for a role that exists and in that direction. */
bool tac_hello_is_genuine(const tac_stream_hello *hello, const tac_ticket *ticket, bool is_answer);

/* Why the executive drops a federate. The first appends to `sealed`; the second is false for bytes
 * that the first did not make. */
void tac_farewell_seal(const tac_ticket *ticket, tactus_bytes reason, tac_buffer *sealed);
bool tac_farewell_open(const tac_ticket *ticket, tactus_bytes sealed,
                       char reason[TAC_LONGEST_FAREWELL + 1]);

#endif
