/* Passes descriptors over a Unix socket, each with one byte. */
#ifndef TAC_LINK_SHM_PASSING_H
#define TAC_LINK_SHM_PASSING_H

#include <stdbool.h>
#include <sys/types.h>

enum { TAC_NO_FILE = -1, TAC_FILE_LOST = -2 /* one came, and the process had no room for it */ };

/* Does not block. False with errno set. */
bool tac_pass_file(int socket, int file);

/* As recv, and sets `*file`. The bytes end with the first that brings a descriptor. */
ssize_t tac_receive_file(int socket, void *bytes, size_t size, int flags, int *file);

#endif
