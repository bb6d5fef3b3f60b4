#include "link/stream/socket.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

void tac_line_tune(int socket)
{
    enum { KEEPALIVE_SECONDS = 10, KEEPALIVE_PROBES = 5 };
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    setsockopt(socket, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    setsockopt(socket, IPPROTO_TCP, TCP_KEEPIDLE, &(int){KEEPALIVE_SECONDS}, sizeof(int));
    setsockopt(socket, IPPROTO_TCP, TCP_KEEPINTVL, &(int){KEEPALIVE_SECONDS}, sizeof(int));
    setsockopt(socket, IPPROTO_TCP, TCP_KEEPCNT, &(int){KEEPALIVE_PROBES}, sizeof(int));
}

tac_transfer tac_line_read(int socket, void *data, size_t size, size_t *count)
{
    ssize_t got = recv(socket, data, size, MSG_DONTWAIT);
    if (got < 0)
        return errno == EAGAIN || errno == EINTR ? TAC_WOULD_BLOCK : TAC_RESET;
    *count += (size_t)got;
    return got ? TAC_MOVED : TAC_CLOSED_IN_ORDER;
}

tac_transfer tac_line_pull(int socket, tac_records *records)
{
    size_t size = 0;
    size_t count = 0;
    uint8_t *room = tac_records_room(records, &size);
    tac_transfer result = tac_line_read(socket, room, size, &count);
    tac_records_fill(records, count);
    return result;
}

bool tac_line_push(int socket, tac_records *records)
{
    tactus_bytes bytes = tac_records_unwritten(records);
    ssize_t put =
        bytes.size ? send(socket, bytes.data, bytes.size, MSG_DONTWAIT | MSG_NOSIGNAL) : 0;
    if (put < 0)
        return errno == EAGAIN || errno == EINTR;
    records->written += (uint64_t)put;
    return true;
}

void tac_line_close(int socket)
{
    shutdown(socket, SHUT_WR);
    close(socket);
}
