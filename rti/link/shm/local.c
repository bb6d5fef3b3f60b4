#include "link/shm/local.h"

#include "link/shm/passing.h"
#include "link/shm/patience.h"
#include "link/shortage.h"

#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

static socklen_t abstract_address(tactus_bytes name, struct sockaddr_un *address)
{
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    size_t size = name.size < TAC_LOCAL_NAME_SIZE ? name.size : TAC_LOCAL_NAME_SIZE;
    memcpy(address->sun_path + 1, name.data, size);
    return (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 + size);
}

static bool is_own_user(int socket)
{
    struct ucred peer;
    socklen_t size = sizeof peer;
    return getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.uid == geteuid();
}

static void *map_memory(int file, size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

static int listen_on(const char *name)
{
    struct sockaddr_un address;
    socklen_t size = abstract_address(tac_text_bytes(name), &address);
    int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener >= 0 &&
        (bind(listener, (struct sockaddr *)&address, size) || listen(listener, SOMAXCONN))) {
        close(listener);
        return -1;
    }
    return listener;
}

int tac_local_listen(char name[TAC_LOCAL_NAME_SIZE])
{
    uint64_t random[2];
    if (getrandom(random, sizeof random, 0) != sizeof random)
        return -1;
    (void)snprintf(name, TAC_LOCAL_NAME_SIZE, "tactus-%016" PRIx64 "%016" PRIx64, random[0],
                   random[1]);
    return listen_on(name);
}

static const char *name_relay(tactus_bytes executive, char name[TAC_LOCAL_NAME_SIZE])
{
    (void)snprintf(name, TAC_LOCAL_NAME_SIZE, "%.*s-relay-%u", (int)executive.size,
                   (const char *)executive.data, (unsigned)geteuid());
    return name;
}

int tac_local_listen_as_relay(tactus_bytes executive)
{
    return listen_on(name_relay(executive, (char[TAC_LOCAL_NAME_SIZE]){0}));
}

/* The size is sealed, so that a federate cannot make the executive fault by shrinking it. Null,
 * with errno set and `*file` negative, on a failure. */
static void *new_memory(const char *name, size_t size, int *file)
{
    *file = memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (*file < 0)
        return NULL;
    bool sealed = ftruncate(*file, (off_t)size) == 0 &&
                  fcntl(*file, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) == 0;
    void *memory = sealed ? map_memory(*file, size) : NULL;
    if (!memory) {
        int failure = errno;
        close(*file);
        *file = -1;
        errno = failure;
    }
    return memory;
}

tac_board *tac_local_new_board(int *file)
{
    return new_memory("tactus-board", sizeof(tac_board), file);
}

static int share_memory(int socket, tac_board_offer offer, tac_channel_memory **memory)
{
    int file = -1;
    tac_channel_memory *made = new_memory("tactus-link", sizeof *made, &file);
    if (!made)
        return errno;
    made->board_place = offer.file < 0 ? 0 : offer.place + 1;
    bool passed =
        tac_pass_file(socket, file) && (offer.file < 0 || tac_pass_file(socket, offer.file));
    int failure = passed ? 0 : errno;
    close(file);
    if (passed)
        *memory = made;
    else
        munmap(made, sizeof *made);
    return failure;
}

/* The reason follows the byte that would have brought the memory. */
static void refuse_for_shortage(int socket, int failure)
{
    char *words = tac_format("-%s", TAC_EXPLAIN(failure));
    (void)send(socket, words, strlen(words), MSG_NOSIGNAL);
    free(words);
}

int tac_local_accept(int listener, int *spare, tac_board_offer offer, tac_channel *channel,
                     uint64_t largest_batch)
{
    int socket = accept4(listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    int failure = socket < 0 ? errno : 0;
    if (tac_is_out_of_descriptors(failure) && *spare >= 0) {
        close(*spare);
        *spare = -1;
        socket = accept4(listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
        failure = socket < 0 ? errno : failure;
    }
    channel->socket = socket;
    tac_channel_memory *memory = NULL;
    if (!failure)
        failure = is_own_user(socket) ? share_memory(socket, offer, &memory) : EACCES;
    if (socket >= 0 && tac_is_out_of_descriptors(failure))
        refuse_for_shortage(socket, failure);
    if (memory)
        tac_channel_open(channel, memory, socket, true, largest_batch);
    else if (socket >= 0)
        close(socket);
    if (*spare < 0)
        *spare = tac_spare_descriptor();
    return failure;
}

typedef struct local_link {
    tac_link link;
    tac_channel channel;
    tac_rest rest;
    bool closed; /* the executive has gone, but its last words may be in the ring */
    tac_pulse *pulse;
    tac_error ending;
} local_link;

static void local_send(tac_link *link, tactus_bytes batch)
{
    tac_channel_send(&((local_link *)link)->channel, batch);
}

static bool local_send_large(tac_link *link, const tactus_bytes *pieces, size_t count)
{
    int file = tac_seal(pieces, count);
    if (file < 0)
        return false;
    uint64_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += pieces[i].size;
    bool sent = tac_channel_send_sealed(&((local_link *)link)->channel, file, 0, size);
    close(file);
    return sent;
}

static bool local_drain(tac_link *link)
{
    tac_channel *channel = &((local_link *)link)->channel;
    if (channel->backlog.size)
        tac_channel_push(channel);
    return channel->backlog.size == 0;
}

static const char *explain_end(local_link *local)
{
    const char *farewell = local->channel.memory->farewell;
    const char *verdict = tac_pulse_verdict(local->pulse);
    if (*farewell == TAC_WHOLE_FAREWELL)
        tac_error_set(&local->ending, "%.*s", TAC_FAREWELL_SIZE - 1, farewell + 1);
    else if (*farewell)
        tac_error_set(&local->ending, "the executive has dropped this federate, because %.*s",
                      TAC_FAREWELL_SIZE, farewell);
    else if (local->link.kind != TACTUS_LINK_RELAY)
        return verdict;
    else if (strcmp(verdict, TAC_EXECUTIVE_GONE) == 0)
        return "its relay has gone";
    else
        tac_error_set(&local->ending, "%s; this federate's heartbeat is with a relay", verdict);
    return local->ending.message;
}

static bool local_receive(tac_link *link, tactus_bytes *batch)
{
    local_link *local = (local_link *)link;
    do {
        if (tac_channel_next(&local->channel, batch)) {
            link->loan = (tac_loan *)local->channel.sealed;
            local->channel.sealed = NULL;
            return true;
        }
    } while (tac_channel_pull(&local->channel));
    if (local->channel.broken)
        link->lost = local->channel.broken;
    else if (local->closed)
        link->lost = explain_end(local);
    return false;
}

static bool readable(int descriptor, int64_t deadline)
{
    struct pollfd item = {descriptor, POLLIN, 0};
    return poll(&item, 1, tac_milliseconds_until(deadline)) > 0;
}

/* Returns whether the other descriptor is readable. */
static bool sleep_on(local_link *local, int64_t deadline, int other)
{
    struct pollfd items[] = {{local->channel.socket, POLLIN, 0}, {other, POLLIN, 0}};
    bool only_socket = deadline == TAC_NO_DEADLINE && other < 0;
    if (!only_socket)
        poll(items, TAC_COUNT(items), tac_milliseconds_until(deadline));
    if (only_socket || items[0].revents)
        local->closed |= !tac_channel_answer(&local->channel, only_socket);
    return items[1].revents;
}

static bool yield_for_work(local_link *local, int64_t deadline, int other)
{
    /* In lock step one yield is mostly enough, and after a switch the clock's pages are cold. */
    sched_yield();
    tac_patience patience = {0};
    while (!tac_channel_has_work(&local->channel) &&
           !(other >= 0 && readable(other, TAC_AT_ONCE))) {
        if (tac_deadline_passed(deadline))
            return false;
        if (!tac_yield(&patience, local->link.kind == TACTUS_LINK_RELAY ? TAC_RELAYED_SWITCHES
                                                                        : TAC_FEDERATE_SWITCHES)) {
            tac_yielded_in_vain(&local->rest);
            return false;
        }
    }
    local->rest = (tac_rest){0};
    return true;
}

static bool local_wait(tac_link *link, int64_t deadline, int other)
{
    local_link *local = (local_link *)link;
    tac_channel *channel = &local->channel;
    if (deadline == TAC_AT_ONCE)
        return sleep_on(local, deadline, other) || local->closed;
    if (!tac_rests(&local->rest) && yield_for_work(local, deadline, other))
        return true;
    bool stirred = tac_channel_arm(channel) && sleep_on(local, deadline, other);
    tac_channel_disarm(channel);
    return stirred || local->closed || channel->broken || tac_channel_has_work(channel) ||
           !tac_deadline_passed(deadline);
}

static bool local_arm(tac_link *link)
{
    local_link *local = (local_link *)link;
    local->closed |= !tac_channel_answer(&local->channel, false);
    return tac_channel_arm(&local->channel) && !local->closed &&
           local->channel.inbox_start == local->channel.inbox.size;
}

static void local_close(tac_link *link)
{
    local_link *local = (local_link *)link;
    tac_pulse_stop(local->pulse);
    tac_channel_close(&local->channel);
    free(local);
}

static bool local_keep_pulse(tac_link *link, int64_t silence)
{
    local_link *local = (local_link *)link;
    local->pulse =
        tac_pulse_start(local->channel.socket, tac_channel_heart(&local->channel), silence);
    return local->pulse;
}

static bool local_has_work(tac_link *link)
{
    return tac_channel_has_work(&((local_link *)link)->channel);
}

static const tac_link_operations LOCAL_OPERATIONS = {
    local_send,       local_drain,    local_receive,
    local_wait,       local_arm,      local_close,
    local_keep_pulse, local_has_work, .send_large = local_send_large};

static void *receive_memory(int socket, const char *other, size_t bytes, int64_t deadline,
                            tac_error *refusal)
{
    while (!readable(socket, deadline))
        if (tac_deadline_passed(deadline))
            return NULL;
    int file = TAC_NO_FILE;
    if (tac_receive_file(socket, &(char){0}, 1, 0, &file) != 1)
        return NULL;
    if (file < 0) {
        char reason[sizeof refusal->message / 2];
        ssize_t size = recv(socket, reason, sizeof reason, MSG_DONTWAIT);
        if (file == TAC_FILE_LOST)
            tac_explain_failure(EMFILE, refusal);
        else if (size > 0)
            tac_error_set(refusal, "%s is %.*s", other, (int)size, reason);
        return NULL;
    }
    struct stat status;
    bool whole = fstat(file, &status) == 0 && (size_t)status.st_size == bytes;
    void *memory = whole ? map_memory(file, bytes) : NULL;
    close(file);
    return memory;
}

static bool reach(int connection, tactus_bytes name, int64_t appear_by)
{
    enum { RETRY_MILLISECONDS = 10 };
    struct sockaddr_un address;
    socklen_t size = abstract_address(name, &address);
    while (connect(connection, (struct sockaddr *)&address, size)) {
        if (tac_deadline_passed(appear_by))
            return false;
        poll(NULL, 0, RETRY_MILLISECONDS);
    }
    return true;
}

static tactus_status attach(tactus_bytes name, tactus_link_kind kind, int64_t appear_by,
                            int64_t deadline, tac_link **link, tac_error *error)
{
    bool relayed = kind == TACTUS_LINK_RELAY;
    int connection = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (connection < 0)
        return TAC_FAIL(error, TACTUS_CONNECTION_FAILED, "no socket: %s", TAC_EXPLAIN(errno));
    const char *other = relayed ? "the relay" : "the executive";
    tac_error refusal;
    tac_error_set(&refusal, "%s gave no memory", other);
    const char *obstacle = refusal.message;
    tac_channel_memory *memory = NULL;
    if (!reach(connection, name, appear_by))
        obstacle = relayed ? "this user runs none here for the executive: start `tactus relay`"
                           : "the executive is on another host, or in another network namespace";
    else if (!is_own_user(connection))
        obstacle = relayed ? "it runs as another user" : "the executive runs as another user";
    else
        memory = receive_memory(connection, other, sizeof *memory, deadline, &refusal);
    uint32_t place = memory ? memory->board_place : 0;
    tac_board *board =
        place ? receive_memory(connection, other, sizeof *board, deadline, &refusal) : NULL;
    if (place && !board) {
        munmap(memory, sizeof *memory);
        memory = NULL;
    }
    if (!memory) {
        close(connection);
        return TAC_FAIL(error, TACTUS_CONNECTION_FAILED, "cannot use %s: %s",
                        relayed ? "a relay" : "shared memory", obstacle);
    }
    local_link *local = TAC_NEW(local_link);
    local->link = (tac_link){
        &LOCAL_OPERATIONS, kind, NULL, {connection, -1}, .least_large = TAC_LEAST_SEALED};
    tac_channel_open(&local->channel, memory, connection, false, UINT64_MAX);
    local->channel.board = board;
    local->channel.place = (place - 1) % TAC_BOARD_PLACES;
    *link = &local->link;
    return TACTUS_OK;
}

tactus_status tac_local_connect(tactus_bytes name, int64_t deadline, tac_link **link,
                                tac_error *error)
{
    return attach(name, TACTUS_LINK_SHARED_MEMORY, TAC_AT_ONCE, deadline, link, error);
}

tactus_status tac_local_connect_relay(tactus_bytes executive, int64_t appear_by, int64_t deadline,
                                      tac_link **link, tac_error *error)
{
    char name[TAC_LOCAL_NAME_SIZE];
    return attach(tac_text_bytes(name_relay(executive, name)), TACTUS_LINK_RELAY, appear_by,
                  deadline, link, error);
}
