/* The executive's end of shared-memory links. */
#ifndef TAC_LINK_SHM_LISTENER_H
#define TAC_LINK_SHM_LISTENER_H

#include "link/listener.h"
#include "link/shm/local.h"

/* Sets the `name` by which federates reach it. Fails with SystemError. The caller closes the
 * listener, on failure too. */
tactus_status tac_shm_listener_new(const tac_listener_host *host, char name[TAC_LOCAL_NAME_SIZE],
                                   tac_listener **listener, tac_error *error);

/* The same on a socket of link/shm/local.h, which it takes over. */
tactus_status tac_shm_listener_on(const tac_listener_host *host, int socket,
                                  tac_listener **listener, tac_error *error);

#endif
