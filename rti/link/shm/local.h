/* Sets up shared-memory channels between processes of one user on one host.
 *
 * The executive listens on a Unix socket with a random abstract name, which it tells a federate
 * over TCP. A federate that can reach that name is on the same host. Neither the name nor the
 * memory is in any file system, so nothing is left behind however a process ends. */
#ifndef TAC_LINK_LOCAL_H
#define TAC_LINK_LOCAL_H

#include "link/link.h"
#include "link/shm/channel.h"

enum { TAC_LOCAL_NAME_SIZE = 64 };

/* Returns the listening socket, which does not block, or -1 with errno set. */
int tac_local_listen(char name[TAC_LOCAL_NAME_SIZE]);

/* The same for a relay, under a name that is made from its executive's and the user's. It fails
 * with EADDRINUSE if they have a relay here already. */
int tac_local_listen_as_relay(tactus_bytes executive);

/* A place on a board, which the next connection is to have. */
typedef struct tac_board_offer {
    int file; /* negative for no place */
    uint32_t place;
} tac_board_offer;

/* A blank board and its file, or null with `*file` negative. */
tac_board *tac_local_new_board(int *file);

/* Takes one waiting connection and gives it its memory. Returns zero, EAGAIN if none is waiting,
 * EACCES if it is another user's, or another errno. The channel's `socket` is negative if no
 * connection was taken. `*spare` is a descriptor, or -1, whose place serves to refuse a connection
 * when no other is free. */
int tac_local_accept(int listener, int *spare, tac_board_offer offer, tac_channel *channel,
                     uint64_t largest_batch);

/* Attaches to an executive. Fails with ConnectionFailed. */
tactus_status tac_local_connect(tactus_bytes name, int64_t deadline, tac_link **link,
                                tac_error *error);

/* The same, to this user's relay for that executive. It waits until `appear_by` for one to start.
 */
tactus_status tac_local_connect_relay(tactus_bytes executive, int64_t appear_by, int64_t deadline,
                                      tac_link **link, tac_error *error);

#endif
