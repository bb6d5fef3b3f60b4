#include "link/stream/line.h"

#include <endian.h>
#include <errno.h>

bool tac_line_open(tac_line *line, tac_line_role role, const struct addrinfo *far)
{
    *line = (tac_line){socket(far->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0), role};
    if (line->socket >= 0)
        tac_line_tune(line->socket);
    return line->socket >= 0;
}

static void fail(tac_line *line, int failure)
{
    line->state = TAC_LINE_DOWN;
    line->failure = failure;
}

void tac_line_dial(tac_line *line, const struct addrinfo *far)
{
    /* Linux dissolves a TCP socket's connection when it is connected to no address. */
    if (line->attempt++)
        (void)connect(line->socket, &(struct sockaddr){.sa_family = AF_UNSPEC},
                      sizeof(struct sockaddr));
    line->answer_size = 0;
    line->state = TAC_LINE_DIALLING;
    if (connect(line->socket, far->ai_addr, far->ai_addrlen) && errno != EINPROGRESS)
        fail(line, errno);
}

/* A socket that is still connecting takes nothing, and a new connection takes a hello whole. */
static void greet(tac_line *line, const tac_ticket *ticket, uint64_t received)
{
    tac_stream_hello hello = tac_hello_make(ticket, line->role, false, line->attempt, received);
    ssize_t sent = send(line->socket, &hello, sizeof hello, MSG_NOSIGNAL);
    if (sent == sizeof hello)
        line->state = TAC_LINE_GREETING;
    else if (sent >= 0 || errno != EAGAIN)
        fail(line, sent < 0 ? errno : ENOBUFS);
}

static void take_answer(tac_line *line, const tac_ticket *ticket)
{
    tac_stream_hello *answer = &line->answer;
    tac_transfer result = tac_line_read(line->socket, (char *)answer + line->answer_size,
                                        sizeof *answer - line->answer_size, &line->answer_size);
    /* A stranger may never send as much as a hello. */
    bool is_stranger = line->answer_size && answer->mark[0] != TAC_STREAM_MARK[0];
    if (result == TAC_CLOSED_IN_ORDER || result == TAC_RESET)
        fail(line, result == TAC_RESET ? errno : ECONNRESET);
    else if (line->answer_size < sizeof *answer && !is_stranger)
        return;
    else if (!is_stranger && tac_hello_is_genuine(answer, ticket, true) &&
             le32toh(answer->role) == line->role && le64toh(answer->attempt) == line->attempt)
        line->state = TAC_LINE_UP;
    else
        fail(line, EPROTO);
}

void tac_line_advance(tac_line *line, const tac_ticket *ticket, uint64_t received)
{
    if (line->state == TAC_LINE_DIALLING)
        greet(line, ticket, received);
    if (line->state == TAC_LINE_GREETING)
        take_answer(line, ticket);
}
