/* An executive and a server of the protocol, in the test's own process. */
#ifndef TESTS_FEDPRO_SERVED_H
#define TESTS_FEDPRO_SERVED_H

#include "fedpro/client.h"
#include "fedpro/server/server.h"

/* Of the server and of the executive. */
extern const char *server_address, *executive_address;

#define SERVE(...) serve((tool_protocol_settings){.address = "127.0.0.1:0", __VA_ARGS__})
void serve(tool_protocol_settings settings);
/* A suite's .fini. */
void stop_serving(void);

/* Waits until the server or the executive has logged a line with this in it. */
void await_logged(const char *part);

#endif
