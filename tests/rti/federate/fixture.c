#include "federate/fixture.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char MODEL[] =
    "(FED (objects (class ObjectRoot"
    "  (class Vehicle (attribute position reliable timestamp) (attribute label reliable receive)"
    "    (class Car (attribute wheels reliable timestamp)))"
    "  (class Tree (attribute height reliable timestamp))))"
    " (interactions (class InteractionRoot reliable receive"
    "  (class Event reliable timestamp (parameter text)"
    "    (class Blast reliable timestamp (parameter power)))"
    "  (class Chat reliable receive (parameter words)))))";

enum { MOST = 16, TRACE_SIZE = 8192, LONGEST_VALUE = 40 };

typedef struct actor {
    tactus_federate *federate;
    world_link *link;
    char trace[TRACE_SIZE];
    size_t line; /* where the last one starts */
} actor;

static actor actors[MOST];
static size_t actor_count;
static tactus_fom *models[MOST];
static size_t model_count;

world *the_world;
tactus_fom *the_model;
tactus_object_class vehicle, car, tree;
tactus_attribute position, label, wheels, height, privilege;
tactus_interaction_class event, blast, chat;
tactus_parameter text, power, words;
bool hears_of_saves;
void (*after_callback)(tactus_federate *federate, const char *line);

void check(int line, bool holds, const char *condition)
{
    cr_assert(holds, "line %d: %s", line, condition);
}

void check_text(int line, const char *given, const char *expected)
{
    cr_assert(given && strcmp(given, expected) == 0, "line %d: '%s', not '%s'", line,
              given ? given : "null", expected);
}

void check_has(int line, const char *given, const char *part)
{
    cr_assert(strstr(given, part), "line %d: '%s' lacks '%s'", line, given, part);
}

void check_status(int line, tactus_status status, tactus_status expected,
                  const tactus_federate *federate, const char *const *parts)
{
    if (status != expected)
        check_text(line, tactus_status_name(status), tactus_status_name(expected));
    for (; parts && *parts; parts++)
        check_has(line, tactus_error_message(federate), *parts);
}

__attribute__((format(printf, 2, 3))) static void add(actor *self, const char *format, ...)
{
    size_t used = strlen(self->trace);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(self->trace + used, TRACE_SIZE - used, format, arguments);
    va_end(arguments);
}

static actor *start(actor *self)
{
    if (self->trace[0])
        add(self, "; ");
    self->line = strlen(self->trace);
    return self;
}

static void finish(actor *self)
{
    if (after_callback)
        after_callback(self->federate, self->trace + self->line);
}

#define NOTE(context, ...) (add(start(context), __VA_ARGS__), finish(context))
#define SHOW(time) tactus_time_format((time), (char[TACTUS_TIME_TEXT_SIZE]){0})

static const char *name_of(tactus_federate *federate, tactus_federate_handle handle)
{
    const char *name = "?";
    tactus_get_federate_name(federate, handle, &name);
    return name;
}

static const char *last_part(const char *name)
{
    return strrchr(name, '.') ? strrchr(name, '.') + 1 : name;
}

static void add_bytes(actor *self, const void *data, size_t size)
{
    if (size > LONGEST_VALUE)
        add(self, "<%zu>", size);
    else if (size)
        add(self, "%.*s", (int)size, (const char *)data);
}

static void finish_with_tag(actor *self, tactus_bytes user_tag)
{
    if (user_tag.size)
        add(self, " #");
    add_bytes(self, user_tag.data, user_tag.size);
    finish(self);
}

static void add_order(actor *self, tactus_time time, tactus_order sent, tactus_order received)
{
    static const char *const ORDERS[] = {"?", "RO", "TSO"};
    if (time.type)
        add(self, "@%s", SHOW(time));
    add(self, " %s", ORDERS[sent]);
    if (received != sent)
        add(self, ">%s", ORDERS[received]);
}

static void on_directed(tactus_federate *federate, tactus_object object,
                        const tactus_interaction *it, void *self)
{
    const char *name = "?";
    tactus_get_interaction_class_name(federate, it->interaction_class, &name);
    add(start(self), "%s:%s(", name_of(federate, it->sender), last_part(name));
    for (size_t i = 0; i < it->count; i++) {
        tactus_get_parameter_name(federate, it->interaction_class, it->values[i].parameter, &name);
        add(self, "%s%s=", i ? "," : "", name);
        add_bytes(self, it->values[i].data, it->values[i].size);
    }
    add(self, ")");
    if (object.id && tactus_get_object_instance_name(federate, object, &name) == TACTUS_OK)
        add(self, " to %s%s", name,
            it->transportation == TACTUS_TRANSPORTATION_BEST_EFFORT ? " best effort" : "");
    add_order(self, it->time, it->sent_order, it->received_order);
    finish_with_tag(self, it->user_tag);
}

static void on_interaction(tactus_federate *federate, const tactus_interaction *it, void *self)
{
    on_directed(federate, (tactus_object){0}, it, self);
}

static void on_reflection(tactus_federate *federate, const tactus_reflection *it, void *self)
{
    const char *name = "?";
    tactus_get_object_instance_name(federate, it->object, &name);
    add(start(self), "%s:%s(", name_of(federate, it->sender), name);
    for (size_t i = 0; i < it->count; i++) {
        tactus_get_attribute_name(federate, it->object_class, it->values[i].attribute, &name);
        add(self, "%s%s=", i ? "," : "", name);
        add_bytes(self, it->values[i].data, it->values[i].size);
    }
    add(self, ")");
    add_order(self, it->time, it->sent_order, it->received_order);
    finish_with_tag(self, it->user_tag);
}

static void on_retraction(tactus_federate *federate, tactus_retraction it, tactus_time time,
                          void *self)
{
    NOTE(self, "%s:retract %d@%s", name_of(federate, it.sender), (int)it.id, SHOW(time));
}

static void on_discovery(tactus_federate *federate, const tactus_discovery *it, void *self)
{
    const char *name = "?";
    tactus_get_object_class_name(federate, it->object_class, &name);
    NOTE(self, "%s:new %s %s", name_of(federate, it->producer), last_part(name), it->name);
}

static void on_removal(tactus_federate *federate, const tactus_removal *it, void *self)
{
    add(start(self), "%s:remove %s", name_of(federate, it->sender), it->name);
    add_order(self, it->time, it->sent_order, it->received_order);
    finish_with_tag(self, it->user_tag);
}

static void note_attributes(tactus_federate *federate, const char *word,
                            const tactus_object_attributes *it, actor *self)
{
    const char *name = "?";
    tactus_object_class known = {0};
    tactus_get_object_instance_name(federate, it->object, &name);
    tactus_get_known_object_class_handle(federate, it->object, &known);
    add(start(self), "%s %s", word, name);
    for (size_t i = 0; i < it->count; i++) {
        tactus_get_attribute_name(federate, known, it->attributes[i], &name);
        add(self, " %s", name);
    }
    finish_with_tag(self, it->user_tag);
}

#define ON_ATTRIBUTES(word)                                                                        \
    static void on_##word(tactus_federate *federate, const tactus_object_attributes *it,           \
                          void *self)                                                              \
    {                                                                                              \
        note_attributes(federate, #word, it, self);                                                \
    }
ON_ATTRIBUTES(offered)
ON_ATTRIBUTES(confirm)
ON_ATTRIBUTES(release)
ON_ATTRIBUTES(acquired)
ON_ATTRIBUTES(unavailable)
ON_ATTRIBUTES(withdrawn)
ON_ATTRIBUTES(on)
ON_ATTRIBUTES(off)

#define ON_CLASS(word, kind)                                                                       \
    static void on_##word(tactus_federate *federate, tactus_##kind##_class handle, void *self)     \
    {                                                                                              \
        const char *name = "?";                                                                    \
        tactus_get_##kind##_class_name(federate, handle, &name);                                   \
        NOTE(self, #word " %s", last_part(name));                                                  \
    }
ON_CLASS(start, object)
ON_CLASS(stop, object)
ON_CLASS(send, interaction)
ON_CLASS(hush, interaction)

static const char *carriage(tactus_federate *federate, tactus_transportation type)
{
    const char *name = "?";
    tactus_get_transportation_name(federate, type, &name);
    return name;
}

static void on_attributes_changed(tactus_federate *federate, const tactus_object_attributes *it,
                                  tactus_transportation type, void *self)
{
    note_attributes(federate, carriage(federate, type), it, self);
}

static void on_attribute_type(tactus_federate *federate, tactus_object object,
                              tactus_attribute attribute, tactus_transportation type, void *self)
{
    note_attributes(federate, carriage(federate, type),
                    &(tactus_object_attributes){object, &attribute, 1, {"report", 6}}, self);
}

static void on_interaction_type(tactus_federate *federate, tactus_federate_handle sender,
                                tactus_interaction_class handle, tactus_transportation type,
                                void *self)
{
    const char *name = "?";
    tactus_get_interaction_class_name(federate, handle, &name);
    NOTE(self, "%s %s %s", carriage(federate, type), sender.id ? name_of(federate, sender) : "now",
         last_part(name));
}

static void on_interaction_changed(tactus_federate *federate, tactus_interaction_class handle,
                                   tactus_transportation type, void *self)
{
    on_interaction_type(federate, (tactus_federate_handle){0}, handle, type, self);
}

static void on_names(tactus_federate *federate, const char *const *names, size_t count,
                     tactus_status result, void *self)
{
    (void)federate;
    add(start(self), "names");
    for (size_t i = 0; i < count; i++)
        add(self, " %s", names[i]);
    add(self, " %s", tactus_status_name(result));
    finish(self);
}

static void on_update_request(tactus_federate *federate, const tactus_update_request *it,
                              void *self)
{
    note_attributes(
        federate, "provide",
        &(tactus_object_attributes){it->object, it->attributes, it->count, it->user_tag}, self);
}

static void on_owner(tactus_federate *federate, tactus_object object, tactus_attribute attribute,
                     tactus_federate_handle owner, void *self)
{
    note_attributes(federate, owner.id ? name_of(federate, owner) : "nobody",
                    &(tactus_object_attributes){object, &attribute, 1}, self);
}

static void on_announcement(tactus_federate *federate, const char *point, tactus_bytes user_tag,
                            void *self)
{
    (void)federate;
    add(start(self), "announce %s", point);
    finish_with_tag(self, user_tag);
}

static void on_synchronized(tactus_federate *federate, const char *point,
                            const tactus_federate_handle *failed, size_t count, void *self)
{
    add(start(self), "synchronized %s", point);
    for (size_t i = 0; i < count; i++)
        add(self, " !%s", name_of(federate, failed[i]));
    finish(self);
}

static void on_federate_lost(tactus_federate *federate, tactus_federate_handle lost,
                             const char *name, void *self)
{
    NOTE(self, "lost %s", strcmp(name, name_of(federate, lost)) ? "?" : name);
}

static void on_cancelled(tactus_federate *federate, tactus_federate_handle sender, tactus_time time,
                         void *self)
{
    NOTE(self, "%s:cancelled %s", name_of(federate, sender), SHOW(time));
}

static void on_connection_lost(tactus_federate *federate, const char *reason, void *self)
{
    (void)federate;
    NOTE(self, "%s", reason);
}

#define ON_OUTCOME(word)                                                                           \
    static void on_##word(tactus_federate *federate, const char *name, tactus_status result,       \
                          void *self)                                                              \
    {                                                                                              \
        (void)federate;                                                                            \
        NOTE(self, #word " %s %s", name, tactus_status_name(result));                              \
    }
ON_OUTCOME(point)
ON_OUTCOME(name)

#define ON_TIME(word)                                                                              \
    static void on_##word(tactus_federate *federate, tactus_time time, void *self)                 \
    {                                                                                              \
        (void)federate;                                                                            \
        NOTE(self, #word " %s", SHOW(time));                                                       \
    }
ON_TIME(regulating)
ON_TIME(constrained)
ON_TIME(grant)

static void on_save(tactus_federate *federate, const char *name, tactus_time time, void *self)
{
    (void)federate, (void)time;
    NOTE(self, "save %s", name);
}

static void on_restore(tactus_federate *federate, const tactus_restoration *saved, void *self)
{
    (void)federate;
    NOTE(self, "restore %s", saved->label);
}

void ignore_line(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)line, (void)context;
}

static tactus_federate *adopt(tactus_federate *federate, world_link *link)
{
    CHECK(actor_count < MOST);
    actor *self = &actors[actor_count++];
    *self = (actor){.federate = federate, .link = link};
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = self,
                                  .connection_lost = on_connection_lost,
                                  .federate_lost = on_federate_lost,
                                  .message_cancelled = on_cancelled,
                                  .synchronization_point_registration = on_point,
                                  .announce_synchronization_point = on_announcement,
                                  .federation_synchronized = on_synchronized,
                                  .object_instance_name_reservation = on_name,
                                  .discover_object_instance = on_discovery,
                                  .reflect_attribute_values = on_reflection,
                                  .remove_object_instance = on_removal,
                                  .provide_attribute_value_update = on_update_request,
                                  .receive_interaction = on_interaction,
                                  .time_regulation_enabled = on_regulating,
                                  .time_constrained_enabled = on_constrained,
                                  .time_advance_grant = on_grant,
                                  .log = ignore_line};
    callbacks.request_attribute_ownership_assumption = on_offered;
    callbacks.request_divestiture_confirmation = on_confirm;
    callbacks.request_attribute_ownership_release = on_release;
    callbacks.attribute_ownership_acquisition_notification = on_acquired;
    callbacks.attribute_ownership_unavailable = on_unavailable;
    callbacks.confirm_attribute_ownership_acquisition_cancellation = on_withdrawn;
    callbacks.receive_directed_interaction = on_directed;
    callbacks.initiate_federate_save = hears_of_saves ? on_save : NULL;
    callbacks.initiate_federate_restore = hears_of_saves ? on_restore : NULL;
    callbacks.request_retraction = on_retraction;
    callbacks.inform_attribute_ownership = on_owner;
    callbacks.start_registration_for_object_class = on_start;
    callbacks.stop_registration_for_object_class = on_stop;
    callbacks.turn_interactions_on = on_send;
    callbacks.turn_interactions_off = on_hush;
    callbacks.turn_updates_on_for_object_instance = on_on;
    callbacks.turn_updates_off_for_object_instance = on_off;
    callbacks.confirm_attribute_transportation_type_change = on_attributes_changed;
    callbacks.report_attribute_transportation_type = on_attribute_type;
    callbacks.confirm_interaction_transportation_type_change = on_interaction_changed;
    callbacks.report_interaction_transportation_type = on_interaction_type;
    callbacks.multiple_object_instance_name_reservation = on_names;
    OK(tactus_set_callbacks(federate, &callbacks));
    return federate;
}

static actor *actor_of(const tactus_federate *federate)
{
    size_t i = 0;
    while (actors[i].federate != federate)
        i++;
    return &actors[i];
}

tactus_fom *model_of(const char *source, const char *file)
{
    tactus_fom *model = models[model_count++] = tactus_fom_new();
    OK(tactus_fom_load_text(model, source, strlen(source), file));
    return model;
}

static uint32_t find(tactus_fom_tree in, uint32_t owner, const char *name)
{
    uint32_t id = 0;
    OK(owner ? tactus_fom_find_member(the_model, in, owner, name, &id)
             : tactus_fom_find_class(the_model, in, name, &id));
    return id;
}

void open_world(void)
{
    unsetenv("TACTUS_FEDERATION");
    unsetenv("TACTUS_NAME");
    unsetenv("TACTUS_LINK");
    unsetenv("TACTUS_CONNECT_TIMEOUT");
    setenv("TACTUS_ADDRESS", "no address, so that no test reaches the default one", 1);
    the_world = world_new(1);
    the_model = model_of(MODEL, "model.fed");
    vehicle.id = find(TACTUS_FOM_OBJECTS, 0, "Vehicle");
    car.id = find(TACTUS_FOM_OBJECTS, 0, "Car");
    tree.id = find(TACTUS_FOM_OBJECTS, 0, "Tree");
    position.id = find(TACTUS_FOM_OBJECTS, car.id, "position");
    label.id = find(TACTUS_FOM_OBJECTS, car.id, "label");
    wheels.id = find(TACTUS_FOM_OBJECTS, car.id, "wheels");
    height.id = find(TACTUS_FOM_OBJECTS, tree.id, "height");
    privilege.id = find(TACTUS_FOM_OBJECTS, tree.id, "HLAprivilegeToDeleteObject");
    event.id = find(TACTUS_FOM_INTERACTIONS, 0, "Event");
    blast.id = find(TACTUS_FOM_INTERACTIONS, 0, "Blast");
    chat.id = find(TACTUS_FOM_INTERACTIONS, 0, "Chat");
    text.id = find(TACTUS_FOM_INTERACTIONS, blast.id, "text");
    power.id = find(TACTUS_FOM_INTERACTIONS, blast.id, "power");
    words.id = find(TACTUS_FOM_INTERACTIONS, chat.id, "words");
}

void close_world(void)
{
    after_callback = NULL;
    hears_of_saves = false;
    while (actor_count)
        tactus_federate_free(actors[--actor_count].federate);
    while (model_count)
        tactus_fom_free(models[--model_count]);
    world_free(the_world);
}

tactus_federate *unconnected(void)
{
    return adopt(tactus_federate_new(), NULL);
}

tactus_federate *connected(void)
{
    world_link *link = NULL;
    tactus_federate *federate = world_connect(the_world, &link);
    return adopt(federate, link);
}

void create(tactus_federation_options options)
{
    options.size = sizeof options;
    options.fom = the_model;
    tactus_federate *creator = world_connect(the_world, NULL);
    OK(tactus_create_federation_execution(creator, &options));
    tactus_federate_free(creator);
}

tactus_federate *joined(const char *name, unsigned roles)
{
    tactus_federate *self = connected();
    OK(tactus_join(self,
                   OPTIONS(tactus_setup, .name = name, .fom = the_model,
                           .regulating = roles & (REGULATES | INSTANT),
                           .constrained = roles & CONSTRAINED, .standard = roles & STANDARD,
                           .lookahead = tactus_int64(roles & INSTANT ? 0 : 1)),
                   TACTUS_FOREVER));
    for (size_t i = 0; i < 3 && roles & PUBLISHES; i++) {
        OK(tactus_publish_object_class_attributes(
            self, (tactus_object_class[]){vehicle, car, tree}[i], NULL, 0));
        OK(tactus_publish_interaction_class(self,
                                            (tactus_interaction_class[]){event, blast, chat}[i]));
    }
    if (roles & SUBSCRIBES) {
        OK(tactus_subscribe_object_class_attributes(self, vehicle, NULL, 0));
        OK(tactus_subscribe_interaction_class(self, event));
        OK(tactus_subscribe_interaction_class(self, chat));
    }
    written(self);
    return self;
}

world_link *link_of(tactus_federate *federate)
{
    return actor_of(federate)->link;
}

tactus_federate_handle handle_of(tactus_federate *federate)
{
    tactus_federate_handle handle = {0};
    OK(tactus_get_federate_handle(federate, NULL, &handle));
    return handle;
}

void free_early(tactus_federate *federate)
{
    actor_of(federate)->federate = NULL;
    tactus_federate_free(federate);
}

tactus_status send_event(tactus_federate *federate, const char *value, tactus_time time)
{
    return tactus_send_interaction(
        federate, event, &(tactus_parameter_value){text, value, strlen(value)}, 1, time, NULL);
}

tactus_status send_chat(tactus_federate *federate, const char *value, tactus_time time)
{
    return tactus_send_interaction(
        federate, chat, &(tactus_parameter_value){words, value, strlen(value)}, 1, time, NULL);
}

tactus_status update(tactus_federate *federate, tactus_object object, tactus_attribute attribute,
                     const char *value, tactus_time time)
{
    tactus_attribute_value values[] = {{attribute, value, strlen(value)}};
    return tactus_update_attribute_values(federate, object, values, 1, time, NULL);
}

tactus_object named_object(tactus_federate *federate, tactus_object_class of, const char *name)
{
    tactus_object object = {0};
    OK(tactus_register_named_object(federate, of, name, TACTUS_FOREVER, &object));
    written(federate);
    return object;
}

void flush(tactus_federate *federate)
{
    const tactus_report *report = NULL;
    OK(tactus_list_federation_executions(federate, &report));
}

const char *written(tactus_federate *federate)
{
    static char copy[TRACE_SIZE];
    actor *self = actor_of(federate);
    memcpy(copy, self->trace, strlen(self->trace) + 1);
    self->trace[0] = '\0';
    return copy;
}

const char *heard(tactus_federate *federate)
{
    for (tactus_status status = TACTUS_OK; status == TACTUS_OK || status == TACTUS_END_OF_RUN;) {
        status = tactus_evoke_callback(federate, TACTUS_FOREVER);
        if (status != TACTUS_OK && status != TACTUS_TIMED_OUT)
            add(start(actor_of(federate)), "%s", tactus_status_name(status));
    }
    return written(federate);
}

const char *queried(tactus_federate *federate,
                    tactus_status (*query)(tactus_federate *federate, tactus_time *time))
{
    static char shown[TACTUS_TIME_TEXT_SIZE];
    tactus_time time = {0};
    world_settle(the_world);
    OK(query(federate, &time));
    return tactus_time_format(time, shown);
}
