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
static const char controls_script[] = {
#include "controls.js.h"
};
static const char traffic_script[] = {
#include "traffic.js.h"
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

static void refuse(tac_page_exchange *exchange, unsigned status, const char *reason)
{
    tac_page_reply(exchange, status, "text/plain; charset=utf-8", tac_text_bytes(reason));
}

/* Null if the request has been refused. */
static tactus_observation *observe(tac_page_exchange *exchange, tool_monitor *monitor,
                                   tactus_observation_options options)
{
    tactus_observation *observation = NULL;
    options.size = sizeof options;
    options.federation = tac_page_argument(exchange, "federation");
    pthread_mutex_lock(&monitor->lock);
    if (!monitor->executive)
        refuse(exchange, UNAVAILABLE, "The run is ending.\n");
    else if (tactus_executive_observe(monitor->executive, &options, &observation))
        refuse(exchange, FAILED, tactus_executive_error_message(monitor->executive));
    pthread_mutex_unlock(&monitor->lock);
    return observation;
}

/* Null until the executive has been let go. */
static json_t *last_state(tool_monitor *monitor)
{
    pthread_mutex_lock(&monitor->lock);
    json_t *state = monitor->last ? tool_json_state(monitor->last) : NULL;
    pthread_mutex_unlock(&monitor->lock);
    return state;
}

static void serve_state(tac_page_exchange *exchange, void *monitor)
{
    json_t *last = tac_page_argument(exchange, "federation") ? NULL : last_state(monitor);
    tactus_observation *seen =
        last ? NULL : observe(exchange, monitor, (tactus_observation_options){0});
    if (last || seen)
        tac_page_reply_json(exchange, OK, last ? last : tool_json_state(seen));
    tactus_observation_free(seen);
}

static void serve_ending(tac_page_exchange *exchange, void *context)
{
    tool_monitor *monitor = context;
    json_t *state = last_state(monitor);
    json_object_set(state, "run", monitor->ending ? monitor->ending : json_null());
    tac_page_reply_json(exchange, OK, state);
}

static void serve_objects(tac_page_exchange *exchange, void *monitor)
{
    tactus_observation_options options = {.most_objects = USUAL_OBJECTS,
                                          .object_filter = tac_page_argument(exchange, "filter")};
    const char *skip = tac_page_argument(exchange, "skip");
    const char *limit = tac_page_argument(exchange, "limit");
    if ((skip && !parse_count(skip, SIZE_MAX, &options.skipped_objects)) ||
        (limit && !parse_count(limit, MOST_OBJECTS, &options.most_objects))) {
        refuse(exchange, BAD_REQUEST, "`skip` must be a count, and `limit` one of at most 1000.\n");
        return;
    }
    tactus_observation *seen = observe(exchange, monitor, options);
    if (seen)
        tac_page_reply_json(exchange, OK, tool_json_objects(seen));
    tactus_observation_free(seen);
}

static void serve_explanation(tac_page_exchange *exchange, void *monitor)
{
    tactus_observation *seen =
        observe(exchange, monitor, (tactus_observation_options){.explain = true});
    if (seen)
        tac_page_reply_json(exchange, OK, tool_json_explanations(seen));
    tactus_observation_free(seen);
}

static void serve_metrics(tac_page_exchange *exchange, void *monitor)
{
    tactus_observation *seen = observe(exchange, monitor, (tactus_observation_options){0});
    if (!seen)
        return;
    tac_buffer text = {0};
    tool_write_metrics(seen, &text);
    tac_page_reply(exchange, OK, "text/plain; version=0.0.4; charset=utf-8",
                   tac_buffer_bytes(&text));
    tac_buffer_release(&text);
    tactus_observation_free(seen);
}

static const tac_page_route routes[] = {
    {.path = "/", .type = TAC_PAGE_HTML, .text = page},
    {.path = "/monitor.js", .type = TAC_PAGE_SCRIPT, .text = script},
    {.path = "/standing.js", .type = TAC_PAGE_SCRIPT, .text = standing_script},
    {.path = "/text.js", .type = TAC_PAGE_SCRIPT, .text = text_script},
    {.path = "/timeline.js", .type = TAC_PAGE_SCRIPT, .text = timeline_script},
    {.path = "/controls.js", .type = TAC_PAGE_SCRIPT, .text = controls_script},
    {.path = "/control",
     .is_post = true,
     .needs_secret = true,
     .handler = tool_monitor_serve_control},
    {.path = "/traffic.js", .type = TAC_PAGE_SCRIPT, .text = traffic_script},
    {.path = "/monitor.css", .type = TAC_PAGE_STYLE, .text = style},
    {.path = "/state.json", .handler = serve_state},
    {.path = "/ending.json", .handler = serve_ending, .waits_for_stop = true},
    {.path = "/objects.json", .handler = serve_objects},
    {.path = "/explanation.json", .handler = serve_explanation},
    {.path = "/metrics", .handler = serve_metrics},
    {0}};

bool tool_monitor_prepare(tool_monitor *monitor, tactus_executive_options *options)
{
    size_t port = 0;
    if (monitor->port_text && !parse_count(monitor->port_text, UINT16_MAX, &port))
        return tac_fail_with(false, "--monitor-port: '%s' is not a port from 0 to 65535",
                             monitor->port_text);
    monitor->port = (int)port;
    monitor->wanted |= monitor->port_text != NULL || monitor->controls;
    monitor->key_file = options->key_file;
    if (monitor->wanted)
        options->observe = TACTUS_OBSERVE_VALUES;
    return true;
}

bool tool_monitor_start(tool_monitor *monitor, tactus_executive *executive, tac_error *error)
{
    monitor->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    monitor->executive = executive;
    return !monitor->wanted ||
           (monitor->controls ? tac_page_server_start_secret : tac_page_server_start)(
               monitor->port, routes, monitor, &monitor->server, error) == TACTUS_OK;
}

void tool_monitor_let_go(tool_monitor *monitor)
{
    if (!monitor->server)
        return;
    pthread_mutex_lock(&monitor->lock);
    if (monitor->executive)
        (void)tactus_executive_observe(monitor->executive, NULL, &monitor->last);
    monitor->executive = NULL;
    pthread_mutex_unlock(&monitor->lock);
}

void tool_monitor_end_run(tool_monitor *monitor, const char *cause, tactus_names stopped)
{
    monitor->ending = json_pack("{s:b, s:o, s:o}", "ok", !cause, "cause", tac_json_text(cause),
                                "stopped", tac_json_list(stopped.names, stopped.count));
}

void tool_monitor_stop(tool_monitor *monitor)
{
    tool_monitor_let_go(monitor);
    tac_page_server_stop(monitor->server);
    tactus_observation_free(monitor->last);
    json_decref(monitor->ending);
    monitor->server = NULL;
    monitor->last = NULL;
    monitor->ending = NULL;
}

const char *tool_monitor_url(const tool_monitor *monitor)
{
    return monitor->server ? tac_page_server_url(monitor->server) : NULL;
}

void tool_monitor_emit(const tool_monitor *monitor)
{
    if (monitor->server)
        tac_print_json(
            json_pack("{s:s, s:s}", "event", "monitor", "url", tool_monitor_url(monitor)));
}
