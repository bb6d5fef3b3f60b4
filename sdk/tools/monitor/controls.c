/* The page's commands. They reach the executive as those of `tactus control` do. */
#include "base/clock.h"
#include "tools/monitor/monitor.h"
#include "tools/monitor/orders.h"

#include <tactus/federate.h>

enum { OK = 200, ACCEPTED = 202, BAD_REQUEST = 400, CONFLICT = 409, UNAVAILABLE = 503 };

/* The page's other requests wait meanwhile. */
#define PATIENCE 1.5

static void answer(tac_page_exchange *exchange, unsigned status, const char *text)
{
    tac_page_reply(exchange, status, "text/plain; charset=utf-8", tac_text_bytes(text));
}

static void give(tac_page_exchange *exchange, const tool_monitor *monitor, const tool_order *order,
                 const char *argument)
{
    tactus_connect_options options = {.size = sizeof options,
                                      .address = tactus_executive_address(monitor->executive),
                                      .link = TACTUS_LINK_ZEROMQ,
                                      .connect_timeout = PATIENCE,
                                      .call_timeout = PATIENCE,
                                      .key_file = monitor->key_file,
                                      .executive_key_file = ""};
    tactus_federate *client = tactus_federate_new();
    tactus_status status = tactus_connect(client, &options);
    int64_t deadline = tac_deadline_after(PATIENCE);
    if (status == TACTUS_OK)
        status = order->give(client, tac_page_argument(exchange, "federation"), argument);
    char *done =
        tac_format("%s%s%s", order->confirmation, argument ? " " : "", argument ? argument : "");
    if (status == TACTUS_OK)
        answer(exchange, OK, done);
    else if (status == TACTUS_CONNECTION_LOST && tac_deadline_passed(deadline))
        answer(exchange, ACCEPTED, "it is not done yet, and goes on");
    else
        answer(exchange, CONFLICT, tactus_error_message(client));
    free(done);
    tactus_federate_free(client);
}

void tool_monitor_serve_control(tac_page_exchange *exchange, void *context)
{
    tool_monitor *monitor = context;
    const tool_order *order = tool_find_order(tac_page_argument(exchange, "command"));
    const char *argument = tac_page_argument(exchange, "argument");
    tac_error error = {"`command` must be pause, resume, speed, save, remove or destroy"};
    if (!order || !tool_check_order(order, argument, &error)) {
        answer(exchange, BAD_REQUEST, error.message);
        return;
    }
    pthread_mutex_lock(&monitor->lock);
    if (monitor->executive)
        give(exchange, monitor, order, argument);
    else
        answer(exchange, UNAVAILABLE, "the run is ending");
    pthread_mutex_unlock(&monitor->lock);
}
