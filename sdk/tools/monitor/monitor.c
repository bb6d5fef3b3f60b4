#include "tools/monitor/monitor.h"

#include "support/output.h"
#include "tools/monitor/views.h"

static const char page[] = {
#include "monitor.html.h"
};
static const char script[] = {
#include "monitor.js.h"
};
static const char standing_script[] = {
#include "standing.js.h"
};
static const char text_script[] = {
#include "text.js.h"
};
static const char timeline_script[] = {
#include "timeline.js.h"
};
static const char style[] = {
#include "monitor.css.h"
};

enum { OK = 200, BAD_REQUEST = 400, FAILED = 500, UNAVAILABLE = 503 };
enum { USUAL_OBJECTS = 50, MOST_OBJECTS = 1000 };

/* Whether the text is nothing but a number from 0 to `most`. */
static bool parse_count(const char *text, size_t most, size_t *count)
{
    size_t digits = strspn(text, "0123456789");
    if (!digits || digits > 18 || text[digits])
        return false;
    *count = strtoull(text, NULL, 10);
    return *count <= most;
}

static void refuse(cli_page_exchange *exchange, unsigned status, const char *reason)
{
    cli_page_reply(exchange, status, "text/plain; charset=utf-8", tac_text_bytes(reason));
}

/* Null if the request has been refused. */
static tactus_observation *observe(cli_page_exchange *exchange, cli_monitor *monitor,
                                   tactus_observation_options options)
{
    tactus_observation *observation = NULL;
    options.size = sizeof options;
    options.federation = cli_page_argument(exchange, "federation");
    pthread_mutex_lock(&monitor->lock);
    if (!monitor->executive)
        refuse(exchange, UNAVAILABLE, "The run is ending.\n");
    else if (tactus_executive_observe(monitor->executive, &options, &observation))
        refuse(exchange, FAILED, tactus_executive_error_message(monitor->executive));
    pthread_mutex_unlock(&monitor->lock);
    return observation;
}

/* Null until the executive has been let go. */
static json_t *last_state(cli_monitor *monitor)
{
    pthread_mutex_lock(&monitor->lock);
    json_t *state = monitor->last ? cli_json_state(monitor->last) : NULL;
    pthread_mutex_unlock(&monitor->lock);
    return state;
}

static void serve_state(cli_page_exchange *exchange, void *monitor)
{
    json_t *last = cli_page_argument(exchange, "federation") ? NULL : last_state(monitor);
    tactus_observation *seen =
        last ? NULL : observe(exchange, monitor, (tactus_observation_options){0});
    if (last || seen)
        cli_page_reply_json(exchange, OK, last ? last : cli_json_state(seen));
    tactus_observation_free(seen);
}

static void serve_ending(cli_page_exchange *exchange, void *context)
{
    cli_monitor *monitor = context;
    json_t *state = last_state(monitor);
    json_object_set(state, "run", monitor->ending ? monitor->ending : json_null());
    cli_page_reply_json(exchange, OK, state);
}

static void serve_objects(cli_page_exchange *exchange, void *monitor)
{
    tactus_observation_options options = {.most_objects = USUAL_OBJECTS,
                                          .object_filter = cli_page_argument(exchange, "filter")};
    const char *skip = cli_page_argument(exchange, "skip");
    const char *limit = cli_page_argument(exchange, "limit");
    if ((skip && !parse_count(skip, SIZE_MAX, &options.skipped_objects)) ||
        (limit && !parse_count(limit, MOST_OBJECTS, &options.most_objects))) {
        refuse(exchange, BAD_REQUEST, "`skip` must be a count, and `limit` one of at most 1000.\n");
        return;
    }
    tactus_observation *seen = observe(exchange, monitor, options);
    if (seen)
        cli_page_reply_json(exchange, OK, cli_json_objects(seen));
    tactus_observation_free(seen);
}

static void serve_metrics(cli_page_exchange *exchange, void *monitor)
{
    tactus_observation *seen = observe(exchange, monitor, (tactus_observation_options){0});
    if (!seen)
        return;
    tac_buffer text = {0};
    cli_write_metrics(seen, &text);
    cli_page_reply(exchange, OK, "text/plain; version=0.0.4; charset=utf-8",
                   tac_buffer_bytes(&text));
    tac_buffer_release(&text);
    tactus_observation_free(seen);
}

static const cli_page_route routes[] = {
    {.path = "/", .type = CLI_PAGE_HTML, .text = page},
    {.path = "/monitor.js", .type = CLI_PAGE_SCRIPT, .text = script},
    {.path = "/standing.js", .type = CLI_PAGE_SCRIPT, .text = standing_script},
    {.path = "/text.js", .type = CLI_PAGE_SCRIPT, .text = text_script},
    {.path = "/timeline.js", .type = CLI_PAGE_SCRIPT, .text = timeline_script},
    {.path = "/monitor.css", .type = CLI_PAGE_STYLE, .text = style},
    {.path = "/state.json", .handler = serve_state},
    {.path = "/ending.json", .handler = serve_ending, .waits_for_stop = true},
    {.path = "/objects.json", .handler = serve_objects},
    {.path = "/metrics", .handler = serve_metrics},
    {0}};

bool cli_monitor_prepare(cli_monitor *monitor, tactus_executive_options *options)
{
    size_t port = 0;
    if (monitor->port_text && !parse_count(monitor->port_text, UINT16_MAX, &port))
        return cli_fail(false, "--monitor-port: '%s' is not a port from 0 to 65535",
                        monitor->port_text);
    monitor->port = (int)port;
    monitor->wanted |= monitor->port_text != NULL;
    if (monitor->wanted)
        options->observe = TACTUS_OBSERVE_VALUES;
    return true;
}

bool cli_monitor_start(cli_monitor *monitor, tactus_executive *executive, tac_error *error)
{
    monitor->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    monitor->executive = executive;
    return !monitor->wanted || cli_page_server_start(monitor->port, routes, monitor,
                                                     &monitor->server, error) == TACTUS_OK;
}

void cli_monitor_let_go(cli_monitor *monitor)
{
    if (!monitor->server)
        return;
    pthread_mutex_lock(&monitor->lock);
    if (monitor->executive)
        (void)tactus_executive_observe(monitor->executive, NULL, &monitor->last);
    monitor->executive = NULL;
    pthread_mutex_unlock(&monitor->lock);
}

void cli_monitor_end_run(cli_monitor *monitor, const char *cause, tactus_names stopped)
{
    monitor->ending = json_pack("{s:b, s:o, s:o}", "ok", !cause, "cause", cli_json_text(cause),
                                "stopped", cli_json_list(stopped.names, stopped.count));
}

void cli_monitor_stop(cli_monitor *monitor)
{
    cli_monitor_let_go(monitor);
    cli_page_server_stop(monitor->server);
    tactus_observation_free(monitor->last);
    json_decref(monitor->ending);
    monitor->server = NULL;
    monitor->last = NULL;
    monitor->ending = NULL;
}

const char *cli_monitor_url(const cli_monitor *monitor)
{
    return monitor->server ? cli_page_server_url(monitor->server) : NULL;
}

void cli_monitor_emit(const cli_monitor *monitor)
{
    if (monitor->server)
        cli_print_json(
            json_pack("{s:s, s:s}", "event", "monitor", "url", cli_monitor_url(monitor)));
}
