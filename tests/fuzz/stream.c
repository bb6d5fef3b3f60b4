/* The stream. An input is steps, each a byte and a number.
 *
 * `records` joins two ends by a wire that may be cut, or written to by anybody. `greeting` calls at
 * a real listener on loopback, with and without its ticket. */
#include "fuzz.h"

#include "link/stream/cipher.h"
#include "link/stream/listener.h"
#include "link/stream/socket.h"

#include <arpa/inet.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { LARGEST_BATCH = 300 << 10, MOST_STEPS = 24, NUMBER_BYTES = 3 };
enum { PUT, CARRY, CUT, CHANGE, INSERT, REWIND, RECORD_STEPS };

typedef struct stream_end {
    tac_records records;
    size_t sizes[MOST_STEPS], sent, received;
} stream_end;

static uint8_t pattern[LARGEST_BATCH + MOST_STEPS];

/* With keys, what gets through is right whatever was done to the wire. */
static void arrive(stream_end *to, const stream_end *from, tactus_bytes bytes, bool trusted)
{
    while (bytes.size && !to->records.broken) {
        size_t room = 0;
        uint8_t *place = tac_records_room(&to->records, &room);
        tactus_bytes piece = fuzz_take(&bytes, room);
        memcpy(place, piece.data, piece.size);
        tac_records_fill(&to->records, piece.size);
        for (tactus_bytes batch; tac_records_next(&to->records, &batch); to->received++) {
            FUZZ_CHECK(batch.size <= LARGEST_BATCH);
            fuzz_touch((const char *)batch.data + batch.size - 1, 1);
            FUZZ_CHECK(!trusted ||
                       (to->received < from->sent &&
                        tac_bytes_equal(batch, (tactus_bytes){pattern + to->received,
                                                              from->sizes[to->received]})));
        }
    }
}

static tactus_bytes take_unwritten(stream_end *from, size_t most)
{
    tactus_bytes bytes = tac_records_unwritten(&from->records);
    bytes.size = bytes.size < most ? bytes.size : most;
    from->records.written += bytes.size;
    return bytes;
}

static void meddle(stream_end *from, stream_end *to, unsigned step, uint64_t number, bool keyed)
{
    uint8_t bytes[NUMBER_BYTES * 8] = {(uint8_t)number, (uint8_t)(number >> 8)};
    if (step == REWIND) {
        tac_records_rewind(&from->records, number);
    } else if (step == INSERT) {
        bytes[8] = (uint8_t)(number >> 16);
        arrive(to, from, (tactus_bytes){bytes, sizeof bytes}, keyed);
    } else {
        tactus_bytes byte = take_unwritten(from, 1);
        bytes[0] ^= byte.size ? *(const uint8_t *)byte.data : 0;
        arrive(to, from, (tactus_bytes){bytes, byte.size}, keyed);
    }
}

static void open_ends(stream_end ends[2], tac_cipher_kind cipher)
{
    for (size_t i = pattern[1] ? sizeof pattern : 0; i < sizeof pattern; i++)
        pattern[i] = (uint8_t)(i % 251);
    for (int i = 0; i < 2; i++) {
        tac_records *records = &ends[i].records;
        tac_records_open(records, &(tac_ticket){{1}, {2}}, cipher, i, LARGEST_BATCH);
        if (cipher)
            records->in->bytes_per_key = records->out->bytes_per_key = 1000;
    }
}

bool fuzz_records(tactus_bytes input)
{
    FUZZ_CHECK(tac_start_sodium(&(tac_error){0}) == TACTUS_OK);
    tac_cipher_kind cipher = fuzz_take_number(&input, 1) % (tac_best_cipher() + 1);
    stream_end ends[2] = {0};
    open_ends(ends, cipher);
    bool intact = true;
    for (int steps = 0; input.size && steps < MOST_STEPS; steps++) {
        unsigned code = fuzz_take_number(&input, 1), step = code / 2 % RECORD_STEPS;
        stream_end *from = &ends[code % 2], *to = &ends[!(code % 2)];
        uint64_t number = fuzz_take_number(&input, NUMBER_BYTES);
        if (step == PUT) {
            from->sizes[from->sent] = 1 + number % LARGEST_BATCH;
            tac_records_put(&from->records,
                            (tactus_bytes){pattern + from->sent, from->sizes[from->sent]});
            from->sent++;
        } else if (step == CARRY) {
            arrive(to, from, take_unwritten(from, number), intact || cipher);
        } else if (step == CUT) {
            take_unwritten(from, number); /* these are lost on the way */
            tac_records_rewind(&from->records, to->records.received);
        } else {
            intact = false;
            meddle(from, to, step, number, cipher);
        }
    }
    bool accepted = true;
    for (int i = 0; i < 2; i++) {
        arrive(&ends[!i], &ends[i], take_unwritten(&ends[i], SIZE_MAX), intact || cipher);
        accepted &= !ends[!i].records.broken && ends[!i].received == ends[i].sent;
    }
    FUZZ_CHECK(accepted || !intact);
    tac_records_close(&ends[0].records);
    tac_records_close(&ends[1].records);
    return accepted;
}

static void put_step(tac_buffer *seed, unsigned code, uint64_t number)
{
    fuzz_put_number(seed, code | number << 8, 1 + NUMBER_BYTES);
}

void sow_records(fuzz_sink *sink)
{
    static const size_t SIZES[] = {7, 2000, 140 << 10};
    tac_buffer seed = {0};
    for (unsigned i = 0; i < 3 * RECORD_STEPS; i++) {
        fuzz_put_number(&seed, i / RECORD_STEPS, 1);
        const unsigned steps[] = {PUT, PUT, CARRY, i % RECORD_STEPS, CUT, PUT};
        for (unsigned j = 0; j < 2 * TAC_COUNT(steps); j++)
            put_step(&seed, 2 * steps[j / 2] + j % 2, SIZES[(i + i / RECORD_STEPS) % 3]);
        sink(tac_buffer_bytes(&seed));
        tac_buffer_clear(&seed);
    }
    tac_buffer_release(&seed);
}

enum { GREET, FORGE, REPEAT, WRITE, HANG_UP, RESET, WITHDRAW, GREETING_STEPS, CALLERS = 4 };

typedef struct switchboard {
    tac_listener *listener;
    tac_stream_offer offer;
    int sockets[CALLERS];
    tac_stream_hello last;
    uint64_t attempts[TAC_LINES];
    bool has_greeted;
    unsigned opened, closed;
} switchboard;

static void *note_opening(void *context, tac_carrier *carrier)
{
    (void)carrier;
    switchboard *self = context;
    FUZZ_CHECK(self->has_greeted && self->opened++ == 0);
    return self;
}

static void note_batch(void *owner, tactus_bytes batch)
{
    FUZZ_CHECK(((switchboard *)owner)->closed == 0);
    fuzz_touch(batch.data, batch.size);
}

static void note_closing(void *owner, const char *fault)
{
    (void)fault;
    FUZZ_CHECK(((switchboard *)owner)->closed++ == 0);
}

static void serve(const switchboard *self)
{
    struct epoll_event event;
    while (epoll_wait(self->listener->host.epoll, &event, 1, 0) > 0) {
        const tac_watch *watch = event.data.ptr;
        watch->ready(watch->context);
        self->listener->operations->serve(self->listener);
    }
}

/* A reset leaves no port waiting, of which a long run would have too few. */
static void reset(int *socket)
{
    setsockopt(*socket, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
    close(*socket);
    *socket = -1;
}

/* Returns whether the listener has answered. */
static bool call(switchboard *self, int *own, const tac_stream_hello *hello)
{
    reset(own);
    struct sockaddr_in port = {AF_INET, htons(le16toh(self->offer.port)), {htonl(INADDR_LOOPBACK)}};
    *own = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    FUZZ_CHECK(connect(*own, (struct sockaddr *)&port, sizeof port) == 0);
    tac_line_tune(*own);
    for (size_t half = sizeof *hello / 2, at = 0; at < sizeof *hello; at += half) {
        send(*own, (const char *)hello + at, half, MSG_NOSIGNAL);
        serve(self);
    }
    tac_stream_hello answer;
    if (recv(*own, &answer, sizeof answer, MSG_DONTWAIT) != sizeof answer)
        return false;
    FUZZ_CHECK(tac_hello_is_genuine(&answer, &self->offer.ticket, true));
    return true;
}

static void take_step(switchboard *self, unsigned step, int *own, uint64_t number,
                      tactus_bytes *input)
{
    tac_line_role role = number % TAC_LINES;
    tac_stream_hello hello =
        tac_hello_make(&self->offer.ticket, role, false, self->attempts[role] + 1, number >> 16);
    if (step == GREET) {
        self->attempts[role]++;
        self->has_greeted = true;
        self->last = hello;
        call(self, own, &hello);
    } else if (step == FORGE) {
        ((uint8_t *)&hello)[number / 8 % sizeof hello] ^= 1 << number % 8;
        FUZZ_CHECK(!call(self, own, &hello));
    } else if (step == REPEAT) {
        FUZZ_CHECK(!call(self, own, &self->last));
    } else if (step == WRITE) {
        tactus_bytes bytes = fuzz_take(input, number % 256);
        send(*own, bytes.data, bytes.size, MSG_NOSIGNAL);
        FUZZ_CHECK(
            !tac_farewell_open(&self->offer.ticket, bytes, (char[TAC_LONGEST_FAREWELL + 1]){0}));
    } else if (step == HANG_UP) {
        shutdown(*own, SHUT_WR);
    } else if (step == RESET) {
        reset(own);
    } else {
        tac_stream_withdraw(self->listener, self->offer.ticket.id);
    }
    serve(self);
}

bool fuzz_greeting(tactus_bytes input)
{
    switchboard self = {.sockets = {-1, -1, -1, -1}};
    tac_listener_host host = {.open = note_opening,
                              .batch = note_batch,
                              .close = note_closing,
                              .context = &self,
                              .epoll = epoll_create1(EPOLL_CLOEXEC),
                              .largest_batch = LARGEST_BATCH};
    tac_terms terms = {.keys.present = fuzz_take_number(&input, 1) % 2};
    tac_address address;
    tac_error error;
    FUZZ_CHECK(tac_address_resolve("127.0.0.1:0", &address, &error) == TACTUS_OK &&
               tac_stream_listener_new(&host, &address, &terms, &self.listener, &error) ==
                   TACTUS_OK);
    self.offer = tac_stream_make_offer(self.listener, &(tac_stream_request){0}, (tac_watch){0});
    for (int steps = 0; input.size && steps < MOST_STEPS; steps++) {
        unsigned code = fuzz_take_number(&input, 1);
        uint64_t number = fuzz_take_number(&input, NUMBER_BYTES);
        take_step(&self, code / CALLERS % GREETING_STEPS, &self.sockets[code % CALLERS], number,
                  &input);
    }
    self.listener->operations->close(self.listener);
    for (int i = 0; i < CALLERS; i++)
        reset(&self.sockets[i]);
    close(host.epoll);
    return self.opened && !self.closed;
}

void sow_greeting(fuzz_sink *sink)
{
    tac_buffer seed = {0};
    for (unsigned i = 0; i < 2 * GREETING_STEPS; i++) {
        fuzz_put_number(&seed, i / GREETING_STEPS, 1);
        put_step(&seed, GREET * CALLERS, TAC_DATA_LINE);
        put_step(&seed, GREET * CALLERS + 1, TAC_IDLE_LINE);
        put_step(&seed, WRITE * CALLERS, 17); /* a record of one byte */
        fuzz_put_number(&seed, 1, 8);
        fuzz_put_number(&seed, 0, 8);
        fuzz_put_number(&seed, 'x', 1);
        put_step(&seed, i % GREETING_STEPS * CALLERS + i % 3, 0);
        put_step(&seed, GREET * CALLERS + 2, TAC_DATA_LINE);
        sink(tac_buffer_bytes(&seed));
        tac_buffer_clear(&seed);
    }
    tac_buffer_release(&seed);
}
