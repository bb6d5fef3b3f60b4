#include "federate/services/manager.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

tactus_federate *manager;
char diary[DIARY_SIZE];

#define WRITE(...) (void)snprintf(diary + strlen(diary), sizeof diary - strlen(diary), __VA_ARGS__)

/* As JSON with no quotes or spaces. A handle, which has 16 digits there, reads #N. */
static void write_value(const char *name, tactus_value *value, const void *data, size_t size)
{
    const char *json = NULL;
    OK(tactus_value_decode(value, data, size));
    OK(tactus_value_get_json(value, "", &json));
    WRITE(" %s=", name + 3);
    if (strstr("HLAlogicalTime HLAlookahead HLAGALT HLALITS HLAtimeStamp", name)) {
        tactus_decoder decoder = tactus_decoder_start(data, size);
        tactus_time time = tactus_read_logical_time(&decoder, TACTUS_TIME_FLOAT64);
        OK(tactus_decoder_finish(&decoder));
        WRITE("%g", time.type ? time.f64 : NAN);
        json = "";
    }
    for (char *end = NULL; *json; json++) {
        if (strspn(json, "0123456789abcdef") == 16) {
            WRITE("#%llx", strtoull(json, &end, 16));
            json = end;
        } else if (!strchr("\" ", *json)) {
            WRITE("%c", *json);
        }
    }
    tactus_value_free(value);
}

static void on_discovery(tactus_federate *self, const tactus_discovery *it, void *context)
{
    (void)self, (void)context;
    WRITE("new %s by %u; ", it->name, it->producer.id);
}

static void on_removal(tactus_federate *self, const tactus_removal *it, void *context)
{
    (void)self, (void)context;
    WRITE("remove %s; ", it->name);
}

static void on_reflection(tactus_federate *self, const tactus_reflection *it, void *context)
{
    (void)context;
    CHECK(it->sender.id == 0 && it->received_order == TACTUS_ORDER_RECEIVE && !it->time.type);
    WRITE("%d:", (int)it->object.id);
    for (const tactus_attribute_value *each = it->values; each < it->values + it->count; each++) {
        const char *name = NULL;
        tactus_value *value = NULL;
        OK(tactus_get_attribute_name(self, it->object_class, each->attribute, &name));
        OK(tactus_value_new_for_attribute(self, it->object_class, each->attribute, &value));
        write_value(name, value, each->data, each->size);
    }
    WRITE("; ");
}

static void on_report(tactus_federate *self, const tactus_interaction *it, void *context)
{
    (void)context;
    const char *name = NULL;
    OK(tactus_get_interaction_class_name(self, it->interaction_class, &name));
    WRITE("%s:", strrchr(name, '.') + strlen(".HLAreport"));
    for (const tactus_parameter_value *each = it->values; each < it->values + it->count; each++) {
        tactus_value *value = NULL;
        OK(tactus_get_parameter_name(self, it->interaction_class, each->parameter, &name));
        OK(tactus_value_new_for_parameter(self, it->interaction_class, each->parameter, &value));
        write_value(name, value, each->data, each->size);
    }
    WRITE("; ");
}

void add_manager(void)
{
    add_manager_as(0);
}

void add_manager_as(unsigned roles)
{
    manager = joined("manager", roles);
    OK(tactus_set_callbacks(manager,
                            OPTIONS(tactus_callbacks, .discover_object_instance = on_discovery,
                                    .remove_object_instance = on_removal,
                                    .reflect_attribute_values = on_reflection,
                                    .receive_interaction = on_report)));
}

const char *seen(tactus_federate *subject)
{
    if (subject)
        flush(subject);
    *diary = '\0';
    heard(manager);
    return diary;
}

tactus_object_class watch(const char *class_name, const char *const *names)
{
    tactus_object_class handle;
    OK(tactus_get_object_class_handle(manager, class_name, &handle));
    if (!names)
        OK(tactus_subscribe_object_class_attributes(manager, handle, NULL, 0));
    for (tactus_attribute attribute; names && *names; names++) {
        OK(tactus_get_attribute_handle(manager, handle, *names, &attribute));
        OK(tactus_subscribe_object_class_attributes(manager, handle, &attribute, 1));
    }
    return handle;
}

void refresh(tactus_object_class of)
{
    OK(tactus_request_class_attribute_value_update(manager, of, NULL, 0, NO_TAG));
    world_settle(the_world);
}

void listen_to(const char *const *reports)
{
    for (tactus_interaction_class handle; *reports; reports++) {
        OK(tactus_get_interaction_class_handle(manager, *reports, &handle));
        OK(tactus_subscribe_interaction_class(manager, handle));
    }
}

tactus_bytes encoded(uint8_t bytes[TACTUS_ENCODED_HANDLE_SIZE], uint64_t id)
{
    tactus_encoder encoder = tactus_encoder_start(bytes, TACTUS_ENCODED_HANDLE_SIZE);
    tactus_write_handle(&encoder, id);
    OK(tactus_encoder_finish(&encoder, NULL));
    return (tactus_bytes){bytes, encoder.size};
}

void ask_with(const char *request, uint32_t about, const char *other, tactus_bytes value)
{
    tactus_interaction_class handle;
    OK(tactus_get_interaction_class_handle(manager, request, &handle));
    OK(tactus_publish_interaction_class(manager, handle));
    tactus_bytes subject = HANDLE(about);
    tactus_parameter_value values[] = {{{0}, subject.data, subject.size},
                                       {{0}, value.data, value.size}};
    if (about)
        OK(tactus_get_parameter_handle(manager, handle, "HLAfederate", &values[0].parameter));
    if (other)
        OK(tactus_get_parameter_handle(manager, handle, other, &values[1].parameter));
    OK(tactus_send_interaction(manager, handle, values + !about, (about > 0) + (other != NULL),
                               UNTIMED, NULL));
    world_settle(the_world);
}

const char *answer_to(const char *request, tactus_federate *subject)
{
    ask_with(request, subject ? handle_of(subject).id : 0, NULL, NO_TAG);
    return seen(subject);
}
