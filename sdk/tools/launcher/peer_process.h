/* Finds which of this process's descendants has made a TCP connection to it. */
#ifndef TOOL_LAUNCHER_PEER_PROCESS_H
#define TOOL_LAUNCHER_PEER_PROCESS_H

#include "support/words.h"

/* Sets in `environment` the variables named by `names`, which null ends, as the descendant at the
 * other end of the socket was started with them. Sets none if that is no descendant, or if /proc
 * does not show it. */
void tool_read_peer_environment(int socket, const char *const *names, tac_words *environment);

#endif
