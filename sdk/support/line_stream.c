#include "support/line_stream.h"

#include <errno.h>
#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

enum { READ_SIZE = 16 << 10, LONGEST_LINE = 1 << 20 };

static bool open_terminal(int ends[2])
{
    char name[64];
    struct termios settings;
    if ((ends[0] = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)) < 0)
        return false;
    if (unlockpt(ends[0]) != 0 || ptsname_r(ends[0], name, sizeof name) != 0 ||
        (ends[1] = open(name, O_WRONLY | O_NOCTTY | O_CLOEXEC)) < 0) {
        close(ends[0]);
        return false;
    }
    if (tcgetattr(ends[1], &settings) == 0) {
        cfmakeraw(&settings);
        tcsetattr(ends[1], TCSANOW, &settings);
    }
    return true;
}

int tac_line_stream_open(tac_line_stream *stream, bool terminal)
{
    int ends[2];
    *stream = (tac_line_stream){.descriptor = -1};
    if (!(terminal && open_terminal(ends)) && pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    stream->descriptor = ends[0];
    return ends[1];
}

/* Where to cut a line that is too long: before its last character, which may be incomplete. */
static size_t piece_size(const tac_buffer *pending)
{
    size_t size = pending->size - 1;
    while (size > pending->size - 4 && (pending->data[size] & 0xC0) == 0x80)
        size--;
    return size;
}

static void hand_over(tac_buffer *pending, size_t fresh, tac_line_function *take, void *context)
{
    uint8_t *line = pending->data, *end = line + pending->size, *from = end - fresh;
    for (uint8_t *stop; (stop = memchr(from, '\n', (size_t)(end - from))); from = line = stop + 1)
        take((tactus_bytes){line, (size_t)(stop - line) - (stop > line && stop[-1] == '\r')},
             context);
    if (line == pending->data && pending->size > LONGEST_LINE) {
        line += piece_size(pending);
        take((tactus_bytes){pending->data, (size_t)(line - pending->data)}, context);
    }
    pending->size = (size_t)(end - line);
    if (line != pending->data)
        memmove(pending->data, line, pending->size);
}

bool tac_line_stream_read(tac_line_stream *stream, tac_line_function *take, void *context)
{
    if (stream->descriptor < 0)
        return false;
    uint8_t *space = tac_buffer_reserve(&stream->pending, READ_SIZE);
    ssize_t size = TEMP_FAILURE_RETRY(read(stream->descriptor, space, READ_SIZE));
    if (size > 0) {
        stream->pending.size += (size_t)size;
        hand_over(&stream->pending, (size_t)size, take, context);
    } else if (size == 0 || errno != EAGAIN) {
        tac_line_stream_close(stream, take, context);
    }
    return size > 0;
}

void tac_line_stream_close(tac_line_stream *stream, tac_line_function *take, void *context)
{
    if (stream->pending.size)
        take(tac_buffer_bytes(&stream->pending), context);
    tac_buffer_release(&stream->pending);
    if (stream->descriptor >= 0)
        close(stream->descriptor);
    stream->descriptor = -1;
}
