/* The scenarios of sharing.c, each on every link, and on one with direct routes. */
#include "races/sharing.h"

#include <criterion/criterion.h>

TestSuite(threads, .timeout = 120);

#define WAY(name, way, link, routes)                                                               \
    Test(threads, name##_##way)                                                                    \
    {                                                                                              \
        play_sharing(name, TACTUS_LINK_##link, TACTUS_ROUTES_##routes);                            \
    }

#define EACH_WAY(name)                                                                             \
    WAY(name, on_shared_memory, SHARED_MEMORY, RELAY)                                              \
    WAY(name, on_tcp, TCP, RELAY)                                                                  \
    WAY(name, on_direct_routes, ZEROMQ, DIRECT)

SHARING_SCENARIOS(EACH_WAY)
