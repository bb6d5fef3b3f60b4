/* <tactus/observation.h> on a real executive. */
#include "support/stage.h"

#include <pthread.h>
#include <tactus/executive.h>
#include <tactus/observation.h>

TestSuite(observe, .timeout = SUITE_TIMEOUT);

static tactus_status listen_with(tactus_executive *server, tactus_observing level)
{
    tactus_executive_options options = {
        .size = sizeof options, .address = "127.0.0.1:0", .observe = level};
    return tactus_executive_listen(server, &options);
}

Test(observe, misuse_is_refused_by_name)
{
    tactus_executive *server = tactus_executive_new();
    tactus_observation *seen;
    EXPECT(tactus_executive_observe(NULL, NULL, &seen) == TACTUS_INVALID_ARGUMENT && !seen);
    EXPECT(tactus_executive_observe(server, NULL, NULL) == TACTUS_INVALID_ARGUMENT);
    EXPECT(tactus_executive_observe(server, NULL, &seen) == TACTUS_NOT_CONNECTED);
    EXPECT(listen_with(server, (tactus_observing)3) == TACTUS_INVALID_ARGUMENT);
    EXPECT(listen_with(server, TACTUS_OBSERVE_NOTHING) == TACTUS_OK);
    EXPECT(tactus_executive_observe(server, &(tactus_observation_options){0}, &seen) ==
           TACTUS_INVALID_ARGUMENT);
    EXPECT(strstr(tactus_executive_error_message(server), "tactus_observation_options"));
    EXPECT(tactus_executive_observe(server, NULL, &seen) == TACTUS_INVALID_ARGUMENT);
    EXPECT(strstr(tactus_executive_error_message(server), "did not say `observe`"));
    tactus_observation_free(NULL);
    tactus_executive_free(server);
}

/* Gives null if each observation succeeds. */
static void *observe_often(void *server)
{
    for (int count = 0; count < 200; count++) {
        tactus_observation *seen;
        if (tactus_executive_observe(server, NULL, &seen))
            return server;
        tactus_observation_free(seen);
    }
    return NULL;
}

Test(observe, threads_are_answered_before_while_and_after_it_serves)
{
    tactus_executive *server = tactus_executive_new();
    pthread_t threads[3];
    EXPECT(listen_with(server, TACTUS_OBSERVE_TIMING) == TACTUS_OK && !observe_often(server));
    for (size_t index = 0; index < 3; index++)
        EXPECT(pthread_create(&threads[index], NULL, observe_often, server) == 0);
    EXPECT(tactus_executive_start(server) == TACTUS_OK && !observe_often(server));
    tactus_executive_stop(server);
    for (size_t index = 0; index < 3; index++) {
        void *failed;
        EXPECT(pthread_join(threads[index], &failed) == 0 && !failed);
    }
    tactus_observation *seen;
    EXPECT(tactus_executive_observe(server, NULL, &seen) == TACTUS_OK);
    tactus_executive_free(server);
    EXPECT(seen->federation_count == 0 && !seen->federations[0]);
    tactus_observation_free(seen);
}
