/* What another process writes, read line by line. */
#ifndef TAC_SUPPORT_LINE_STREAM_H
#define TAC_SUPPORT_LINE_STREAM_H

#include "base/buffer.h"

typedef struct tac_line_stream {
    int descriptor; /* to poll; -1 once the stream has ended */
    tac_buffer pending;
} tac_line_stream;

/* Takes a line without its ending. */
typedef void tac_line_function(tactus_bytes line, void *context);

/* Opens a stream, and returns the descriptor of its writing end, or -1 with errno set. With
 * `terminal` it is a pseudo-terminal if one can be had: C, Python and most other runtimes flush
 * each line to a terminal, and hold back whole blocks from a pipe. */
int tac_line_stream_open(tac_line_stream *stream, bool terminal);

/* Reads once without waiting, and hands over the lines that are complete; a very long one comes in
 * pieces. At the end of the stream it closes it. Gives false if there was nothing to read. */
bool tac_line_stream_read(tac_line_stream *stream, tac_line_function *take, void *context);

/* Hands over a last line that has no ending, and closes the stream if it is open. */
void tac_line_stream_close(tac_line_stream *stream, tac_line_function *take, void *context);

#endif
