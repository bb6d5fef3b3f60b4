#include "support/player.h"

#include <stdarg.h>
#include <time.h>

player me;

static char log_text[1024];

__attribute__((format(printf, 1, 2))) static void note(const char *format, ...)
{
    size_t used = strlen(log_text);
    /* The scenarios that overflow it do not read it. */
    if (used + 3 > sizeof log_text)
        return;
    used += (size_t)sprintf(log_text + used, "%s", used ? "; " : "");
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(log_text + used, sizeof log_text - used, format, arguments);
    va_end(arguments);
}

#define TEXT_OF(time) tactus_time_format((time), (char[TACTUS_TIME_TEXT_SIZE]){0})

static void on_interaction(tactus_federate *rti, const tactus_interaction *message, void *context)
{
    (void)context;
    const char *sender;
    me.received++;
    if (me.on_interaction) {
        me.on_interaction(message);
        return;
    }
    OK(tactus_get_federate_name(rti, message->sender, &sender));
    note("%s from %s",
         message->received_order == TACTUS_ORDER_TIMESTAMP ? TEXT_OF(message->time) : "plain",
         sender);
}

static void on_reflection(tactus_federate *rti, const tactus_reflection *reflection, void *context)
{
    (void)rti, (void)context;
    me.received++;
    EXPECT(me.on_reflection, "an update came that nobody sent");
    me.on_reflection(reflection);
}

static void on_discovery(tactus_federate *rti, const tactus_discovery *discovery, void *context)
{
    (void)context;
    const char *name;
    OK(tactus_get_object_class_name(rti, discovery->object_class, &name));
    note("discovered %s as %s", discovery->name, strrchr(name, '.') + 1);
}

static void on_removal(tactus_federate *rti, const tactus_removal *removal, void *context)
{
    (void)rti, (void)context;
    note("removed %s", removal->name);
}

static void on_grant(tactus_federate *rti, tactus_time time, void *context)
{
    (void)rti, (void)context;
    if (!me.on_interaction && !me.on_reflection)
        note("grant %s", TEXT_OF(time));
}

static void on_regulating(tactus_federate *rti, tactus_time time, void *context)
{
    (void)rti, (void)context;
    note("regulating at %s", TEXT_OF(time));
}

static void on_constrained(tactus_federate *rti, tactus_time time, void *context)
{
    (void)rti, (void)context;
    note("constrained at %s", TEXT_OF(time));
}

static void on_federate_lost(tactus_federate *rti, tactus_federate_handle lost, const char *name,
                             void *context)
{
    (void)rti, (void)lost, (void)context;
    note("lost %s", name);
}

static void on_cancelled(tactus_federate *rti, tactus_federate_handle sender, tactus_time time,
                         void *context)
{
    (void)rti, (void)sender, (void)context;
    note("cancelled %s", tactus_time_format(time, (char[TACTUS_TIME_TEXT_SIZE]){0}));
}

static void on_connection_lost(tactus_federate *rti, const char *reason, void *context)
{
    (void)rti, (void)context;
    EXPECT(*reason);
    note("connection lost");
}

void expect_status_at(const char *file, int line, const char *call, tactus_status status,
                      tactus_status expected)
{
    if (status != expected)
        fail_at(file, line, tactus_status_name(expected), " %s gave %s (%s); log: %s", call,
                tactus_status_name(status), status ? tactus_error_message(me.rti) : "", log_text);
}

void make_federate(void)
{
    static const tactus_callbacks callbacks = {.size = sizeof callbacks,
                                               .receive_interaction = on_interaction,
                                               .reflect_attribute_values = on_reflection,
                                               .discover_object_instance = on_discovery,
                                               .remove_object_instance = on_removal,
                                               .time_advance_grant = on_grant,
                                               .time_regulation_enabled = on_regulating,
                                               .time_constrained_enabled = on_constrained,
                                               .federate_lost = on_federate_lost,
                                               .message_cancelled = on_cancelled,
                                               .connection_lost = on_connection_lost};
    if (me.rti)
        return;
    me.rti = tactus_federate_new();
    OK(tactus_set_callbacks(me.rti, &callbacks));
}

static void join_with(enum policy policy, tactus_time lookahead, const char *const *modules)
{
    tactus_setup setup = {.size = sizeof setup,
                          .fom_modules = modules,
                          .regulating = policy & REGULATING,
                          .constrained = policy & CONSTRAINED,
                          .lookahead = lookahead};
    make_federate();
    OK(tactus_join(me.rti, &setup, PATIENCE));
    take_log();

    tactus_link_kind link;
    const char *wanted = getenv("TACTUS_LINK");
    OK(tactus_get_link(me.rti, &link));
    EXPECT(link == (!wanted || !strcmp(wanted, "shm") || !strcmp(wanted, "auto")
                        ? TACTUS_LINK_SHARED_MEMORY
                    : !strcmp(wanted, "relay") ? TACTUS_LINK_RELAY
                                               : TACTUS_LINK_TCP));
}

void join_bare(enum policy policy, tactus_time lookahead)
{
    join_with(policy, lookahead, NULL);
}

static void declare(const char *name, tactus_interaction_class *handle, tactus_parameter *data)
{
    OK(tactus_get_interaction_class_handle(me.rti, name, handle));
    OK(tactus_get_parameter_handle(me.rti, *handle, "data", data));
    OK(tactus_publish_interaction_class(me.rti, *handle));
    OK(tactus_subscribe_interaction_class(me.rti, *handle));
}

void join(enum policy policy, tactus_time lookahead)
{
    char module[4096];
    snprintf(module, sizeof module, "%s/tests/system/e2e/test.xml", getenv("TACTUS_SOURCE_DIR"));
    join_with(policy, lookahead, WORDS(module));
    declare("Stamped", &me.stamped, &me.stamped_data);
    declare("Plain", &me.plain, &me.plain_data);
    OK(tactus_get_object_class_handle(me.rti, "Thing", &me.thing));
    OK(tactus_publish_object_class_attributes(me.rti, me.thing, NULL, 0));
    OK(tactus_subscribe_object_class_attributes(me.rti, me.thing, NULL, 0));
    OK(tactus_wait_until_ready(me.rti, PATIENCE));
}

void leave(void)
{
    tactus_federate_free(me.rti);
    me = (player){0};
}

tactus_status send_bytes(const void *data, size_t size, tactus_time time)
{
    tactus_parameter_value value = {time.type ? me.stamped_data : me.plain_data, data, size};
    return tactus_send_interaction(me.rti, time.type ? me.stamped : me.plain, &value, 1, time,
                                   NULL);
}

tactus_status send_at(tactus_time time)
{
    return send_bytes("x", 1, time);
}

void advance(tactus_time time)
{
    OK(tactus_advance_to(me.rti, time, PATIENCE));
}

tactus_time next_message(tactus_time time)
{
    tactus_time granted;
    OK(tactus_advance_to_next_message(me.rti, time, PATIENCE, &granted));
    return granted;
}

void await_received(size_t count)
{
    while (me.received < count)
        OK(tactus_evoke_callback(me.rti, PATIENCE));
}

const char *take_log(void)
{
    static char taken[sizeof log_text];
    memcpy(taken, log_text, sizeof taken);
    log_text[0] = '\0';
    return taken;
}

const char *await_log(const char *text)
{
    while (!strstr(log_text, text))
        OK(tactus_evoke_callback(me.rti, PATIENCE));
    return take_log();
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
