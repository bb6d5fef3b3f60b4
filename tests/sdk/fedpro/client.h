/* A small client of the Federate Protocol. It shares no code with the server, and spells messages
 * by their field numbers. Any surprise fails the test or the role. */
#ifndef TESTS_FEDPRO_CLIENT_H
#define TESTS_FEDPRO_CLIENT_H

#include "base/buffer.h"
#include "support/stage.h"

/* Protobuf. All results last as long as the process. */

#define NOTHING ((tactus_bytes){0})
#define MESSAGE(...)                                                                               \
    joined((tactus_bytes[]){__VA_ARGS__},                                                          \
           sizeof((tactus_bytes[]){__VA_ARGS__}) / sizeof(tactus_bytes))
/* A field that holds bytes, or a message of the given fields. */
#define FIELD(number, ...) bytes_field(number, MESSAGE(__VA_ARGS__))

tactus_bytes joined(const tactus_bytes *parts, size_t count);
tactus_bytes bytes_field(unsigned number, tactus_bytes content);
tactus_bytes text_field(unsigned number, const char *text);
tactus_bytes number_field(unsigned number, uint64_t value);
tactus_bytes time_field(unsigned number, double time);
tactus_bytes word_bytes(uint32_t word);

/* The number of a message's first field, and the content of a field, which is empty if absent. */
unsigned first_number(tactus_bytes message);
tactus_bytes field_of(tactus_bytes message, unsigned number);
const char *text_of(tactus_bytes bytes);
uint32_t word_at(tactus_bytes bytes, size_t index);

/* Frames. */

#define NO_NUMBER 0x80000000U

enum {
    NEW_SESSION = 1,
    SESSION_STATUS,
    HEARTBEAT,
    HEARTBEAT_RESPONSE,
    TERMINATE,
    TERMINATED,
    RESUME = 10,
    RESUME_STATUS,
    CALL = 20,
    CALL_RESPONSE,
    CALLBACK,
    CALLBACK_RESPONSE
};

typedef struct protocol_frame {
    uint32_t type; /* zero if the connection has ended */
    uint32_t number;
    uint64_t session;
    uint32_t last_received;
    tactus_bytes payload;
} protocol_frame;

tactus_bytes frame_bytes(protocol_frame frame);

typedef struct protocol_client {
    /* Set these two before dialling, or leave them zero. */
    struct ssl_ctx_st *context; /* for TLS */
    uint32_t next;              /* the next frame's number */

    int socket;
    struct ssl_st *tls;
    char address[64];
    uint64_t session;
    uint32_t last_received;
    TAC_VECTOR(protocol_frame) sent;      /* all but the control frames */
    TAC_VECTOR(protocol_frame) callbacks; /* that came during a call */
} protocol_client;

/* Connects to "127.0.0.1:PORT". Gives false if TLS fails. */
bool client_dial(protocol_client *self, const char *address);
void client_write(protocol_client *self, tactus_bytes bytes);
protocol_frame client_read(protocol_client *self);
void client_hang_up(protocol_client *self);
/* Hangs up, and frees all. */
void client_release(protocol_client *self);

/* Dials and opens a session. Gives its status. */
uint32_t client_open(protocol_client *self, const char *address);
/* Hangs up, dials again, and sends what the server lacks. Gives the status. */
uint32_t client_resume(protocol_client *self);
/* Ends the session in good order, and releases the client. */
void client_terminate(protocol_client *self);

/* Numbers a frame and keeps it for a resumption. The first only gives its bytes. */
tactus_bytes client_compose(protocol_client *self, uint32_t type, tactus_bytes payload);
void client_send(protocol_client *self, uint32_t type, tactus_bytes payload);

/* Makes a call, and gives its result, or the exception's name as "!Name". */
tactus_bytes client_try(protocol_client *self, unsigned call, tactus_bytes arguments);
/* The same, for one that must succeed. */
tactus_bytes client_call(protocol_client *self, unsigned call, tactus_bytes arguments);

protocol_frame client_next_callback(protocol_client *self);
void client_acknowledge(protocol_client *self, protocol_frame callback);
/* Acknowledges callbacks up to one with this number, and gives its arguments. */
tactus_bytes client_await(protocol_client *self, unsigned callback);

/* Reads to the connection's end, and gives the reason that came as connectionLost. */
const char *client_reason(protocol_client *self);

/* The few calls and callbacks that the tests of sessions need. */
enum {
    CALL_CONNECT = 1,
    CALL_CONNECT_WITH_CREDENTIALS = 2,
    CALL_CREATE = 6,
    CALL_LIST_FEDERATIONS = 13,
    CALL_JOIN_WITH_NAME = 17,
    CALL_RESIGN = 19,
    CALL_PUBLISH_INTERACTION = 38,
    CALL_SUBSCRIBE_INTERACTION = 49,
    CALL_SEND_INTERACTION = 64,
    CALL_SEND_INTERACTION_WITH_TIME = 65,
    CALL_ENABLE_REGULATION = 89,
    CALL_ENABLE_CONSTRAINED = 91,
    CALL_ADVANCE = 93,
    CALL_RETRACT = 105,
    CALL_CHANGE_INTERACTION_ORDER = 108,
    CALL_GET_FEDERATE_HANDLE = 124,
    CALL_GET_INTERACTION_HANDLE = 135
};
enum {
    CALLBACK_CONNECTION_LOST = 1,
    CALLBACK_INTERACTION = 33,
    CALLBACK_REGULATION_ENABLED = 58,
    CALLBACK_CONSTRAINED_ENABLED = 59,
    CALLBACK_GRANT = 61
};

/* Connects and joins, after creating the federation if need be. Its FOM has the interaction class
 * Note, whose handle this gives. */
tactus_bytes client_join(protocol_client *self, const char *federation, const char *name);
extern const char NOTE_MODULE[];

#endif
