#include "fedpro/served.h"

#include "support/process.h"

#include <pthread.h>

const char *server_address, *executive_address;

static tactus_executive *own_executive;
static tool_protocol_server *server;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t logged = PTHREAD_COND_INITIALIZER;
static tac_buffer lines;

static void keep_line(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)context;
    pthread_mutex_lock(&lock);
    tac_buffer_append(&lines, line, strlen(line) + 1);
    pthread_cond_broadcast(&logged);
    pthread_mutex_unlock(&lock);
}

void await_logged(const char *part)
{
    pthread_mutex_lock(&lock);
    while (!lines.size || !memmem(lines.data, lines.size, part, strlen(part)))
        pthread_cond_wait(&logged, &lock);
    pthread_mutex_unlock(&lock);
}

void serve(tool_protocol_settings settings)
{
    tac_prepare_descriptors();
    own_executive = tactus_executive_new();
    tactus_executive_options listening = {
        .size = sizeof listening, .address = "127.0.0.1:0", .log = keep_line, .key_file = ""};
    EXPECT(tactus_executive_listen(own_executive, &listening) == TACTUS_OK &&
           tactus_executive_start(own_executive) == TACTUS_OK);
    executive_address = tactus_executive_address(own_executive);
    tool_protocol_options options = {.settings = settings,
                                     .executive_address = executive_address,
                                     .executive_key_file = "",
                                     .log = {keep_line}};
    tac_error error;
    EXPECT(tool_protocol_server_start(&options, &server, &error) == TACTUS_OK, "%s", error.message);
    server_address = tool_protocol_server_address(server);
}

void stop_serving(void)
{
    tool_protocol_server_stop(server);
    tactus_executive_free(own_executive);
    tac_buffer_release(&lines);
    server = NULL;
    own_executive = NULL;
}
