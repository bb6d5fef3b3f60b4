/* Every public function of a federate, with each argument spoiled in turn and in each wrong state.
 */
#include "federate/fixture.h"

#include <string.h>

SUITE(misuse);

static tactus_object van, wreck;
static tactus_fom *copy;
static union {
    tactus_link_kind link;
    tactus_federate_handle federate;
    tactus_object_class object_class;
    tactus_interaction_class interaction_class;
    tactus_attribute attribute;
    tactus_parameter parameter;
    tactus_object object;
    tactus_resign_action action;
    tactus_time time;
    const tactus_report *report;
    const char *name;
    uint32_t step;
    int descriptor;
} result;

/* The argument that brings the countdown to zero is spoiled, in the first or the second way. */
static int countdown;
static bool second_way;
static tactus_status due;

static bool spoils(tactus_status status)
{
    if (--countdown == 0)
        due = status;
    return countdown == 0;
}

static uint32_t id_of(uint32_t id, tactus_status status)
{
    return !spoils(status) ? id : second_way ? UINT32_MAX : 0;
}

static void *pointer_to(const void *pointer)
{
    return spoils(TACTUS_INVALID_ARGUMENT) ? NULL : (void *)pointer;
}

static size_t size_of(size_t size)
{
    return !spoils(TACTUS_INVALID_ARGUMENT) ? size : second_way ? sizeof(void *) : 0;
}

static double seconds(void)
{
    return !spoils(TACTUS_INVALID_ARGUMENT) ? 1 : second_way ? NAN : -1;
}

static tactus_object object(void)
{
    return !spoils(TACTUS_OBJECT_INSTANCE_NOT_KNOWN) ? van
           : second_way                              ? wreck
                                                     : (tactus_object){0};
}

static tactus_time time_or(tactus_status status)
{
    return !spoils(status) ? AT(5) : second_way ? (tactus_time){.type = 9} : tactus_int64(-1);
}

#define P pointer_to
#define OUT pointer_to(&result)
#define COPY (tactus_fom_free(copy), copy = NULL, P(&copy))
#define SIZED(type) (&(type){.size = size_of(sizeof(type))})
#define TIME time_or(TACTUS_INVALID_LOGICAL_TIME)
#define TAG ((tactus_bytes){P("tag"), 3})
#define SENDING (&(tactus_send_options){size_of(sizeof(tactus_send_options)), TAG, NULL})
#define BEST_EFFORT TACTUS_TRANSPORTATION_BEST_EFFORT
#define FEDERATE ((tactus_federate_handle){id_of(1, TACTUS_INVALID_FEDERATE_HANDLE)})
#define CLASS ((tactus_object_class){id_of(vehicle.id, TACTUS_OBJECT_CLASS_NOT_DEFINED)})
#define ATTRIBUTE ((tactus_attribute){id_of(position.id, TACTUS_ATTRIBUTE_NOT_DEFINED)})
#define ATTRIBUTES P(&ATTRIBUTE), 1
#define EVENT ((tactus_interaction_class){id_of(event.id, TACTUS_INTERACTION_CLASS_NOT_DEFINED)})
#define PARAMETER ((tactus_parameter){id_of(text.id, TACTUS_INTERACTION_PARAMETER_NOT_DEFINED)})

enum {
    ANY_STATE = 0,
    CONNECTION = 1,   /* it needs one */
    MEMBER = 3,       /* it needs membership too */
    OUTSIDE = 4,      /* no callback may call it */
    NOT_A_MEMBER = 8, /* its arguments count only before joining */
    NO_POLICY = 16,   /* the same, before regulating */
    WAIT = MEMBER | OUTSIDE
};

/* clang-format off */
#define SERVICES(X) \
    X(ANY_STATE, set_callbacks, f, SIZED(tactus_callbacks)) \
    X(OUTSIDE, connect, f, NULL) \
    X(OUTSIDE, disconnect, f) \
    X(CONNECTION, get_link, f, OUT) \
    X(CONNECTION | OUTSIDE, evoke_callback, f, seconds()) \
    X(CONNECTION | OUTSIDE, evoke_multiple_callbacks, f, seconds()) \
    X(CONNECTION, get_descriptor, f, OUT) \
    X(CONNECTION, create_federation_execution, f, SIZED(tactus_federation_options)) \
    X(CONNECTION, destroy_federation_execution, f, "none") \
    X(CONNECTION, list_federation_executions, f, OUT) \
    X(CONNECTION | OUTSIDE | NOT_A_MEMBER, join_federation_execution, f, \
      SIZED(tactus_join_options)) \
    X(MEMBER | OUTSIDE, resign_federation_execution, f, 0) \
    X(MEMBER, register_federation_synchronization_point, f, P("go"), TAG, \
      P(&(tactus_federate_handle){1}), 1) \
    X(MEMBER, synchronization_point_achieved, f, P("go"), true) \
    X(MEMBER, get_federate_handle, f, "a", OUT) \
    X(MEMBER, get_federate_name, f, FEDERATE, OUT) \
    X(MEMBER, get_object_class_handle, f, P("Car"), OUT) \
    X(MEMBER, get_interaction_class_handle, f, P("Chat"), OUT) \
    X(MEMBER, get_attribute_handle, f, CLASS, P("label"), OUT) \
    X(MEMBER, get_parameter_handle, f, EVENT, P("text"), OUT) \
    X(MEMBER, get_object_class_name, f, CLASS, OUT) \
    X(MEMBER, get_interaction_class_name, f, EVENT, OUT) \
    X(MEMBER, get_attribute_name, f, CLASS, ATTRIBUTE, OUT) \
    X(MEMBER, get_parameter_name, f, EVENT, PARAMETER, OUT) \
    X(MEMBER, copy_fom, f, COPY) \
    X(MEMBER, value_new_for_attribute, f, CLASS, ATTRIBUTE, OUT) \
    X(MEMBER, value_new_for_parameter, f, EVENT, PARAMETER, OUT) \
    X(MEMBER, publish_object_class_attributes, f, CLASS, ATTRIBUTES) \
    X(MEMBER, unpublish_object_class_attributes, f, CLASS, ATTRIBUTES) \
    X(MEMBER, subscribe_object_class_attributes, f, CLASS, ATTRIBUTES) \
    X(MEMBER, unsubscribe_object_class_attributes, f, CLASS, ATTRIBUTES) \
    X(MEMBER, publish_interaction_class, f, EVENT) \
    X(MEMBER, unpublish_interaction_class, f, EVENT) \
    X(MEMBER, subscribe_interaction_class, f, EVENT) \
    X(MEMBER, unsubscribe_interaction_class, f, EVENT) \
    X(MEMBER, subscribe_object_class_attributes_passively, f, CLASS, ATTRIBUTES) \
    X(MEMBER, subscribe_interaction_class_passively, f, EVENT) \
    X(MEMBER, reserve_object_instance_name, f, P("cab")) \
    X(MEMBER, release_object_instance_name, f, P("van")) \
    X(MEMBER, reserve_multiple_object_instance_names, f, P(NAMES(P("cab"))), 1) \
    X(MEMBER, release_multiple_object_instance_names, f, P(NAMES(P("van"))), 1) \
    X(MEMBER, register_object_instance, f, CLASS, NULL, OUT) \
    X(MEMBER, update_attribute_values, f, object(), \
      P(&(tactus_attribute_value){ATTRIBUTE, P("x"), 1}), 1, TIME, SENDING) \
    X(MEMBER, delete_object_instance, f, object(), TIME, SENDING) \
    X(MEMBER, send_interaction, f, EVENT, P(&(tactus_parameter_value){PARAMETER, P("x"), 1}), 1, \
      TIME, SENDING) \
    X(MEMBER, request_attribute_value_update, f, object(), ATTRIBUTES, TAG) \
    X(MEMBER, request_class_attribute_value_update, f, CLASS, ATTRIBUTES, TAG) \
    X(MEMBER, get_object_instance_handle, f, P("van"), OUT) \
    X(MEMBER, get_object_instance_name, f, object(), OUT) \
    X(MEMBER, get_known_object_class_handle, f, object(), OUT) \
    X(MEMBER, local_delete_object_instance, f, object()) \
    X(MEMBER, change_attribute_order_type, f, object(), ATTRIBUTES, TACTUS_ORDER_RECEIVE) \
    X(MEMBER, change_interaction_order_type, f, EVENT, TACTUS_ORDER_RECEIVE) \
    X(MEMBER, request_attribute_transportation_type_change, f, object(), ATTRIBUTES, BEST_EFFORT) \
    X(MEMBER, request_interaction_transportation_type_change, f, EVENT, BEST_EFFORT) \
    X(MEMBER, query_attribute_transportation_type, f, object(), ATTRIBUTE) \
    X(MEMBER, query_interaction_transportation_type, f, FEDERATE, EVENT) \
    X(MEMBER, get_automatic_resign_directive, f, OUT) \
    X(MEMBER, set_automatic_resign_directive, f, 0) \
    X(MEMBER, enable_object_class_relevance_advisory_switch, f) \
    X(MEMBER, disable_object_class_relevance_advisory_switch, f) \
    X(MEMBER, enable_attribute_relevance_advisory_switch, f) \
    X(MEMBER, disable_attribute_relevance_advisory_switch, f) \
    X(MEMBER, enable_attribute_scope_advisory_switch, f) \
    X(MEMBER, disable_attribute_scope_advisory_switch, f) \
    X(MEMBER, enable_interaction_relevance_advisory_switch, f) \
    X(MEMBER, disable_interaction_relevance_advisory_switch, f) \
    X(MEMBER | NO_POLICY, enable_time_regulation, f, time_or(TACTUS_INVALID_LOOKAHEAD)) \
    X(MEMBER, disable_time_regulation, f) \
    X(MEMBER, enable_time_constrained, f) \
    X(MEMBER, disable_time_constrained, f) \
    X(MEMBER, time_advance_request, f, TIME) \
    X(MEMBER, time_advance_request_available, f, TIME) \
    X(MEMBER, next_message_request, f, TIME) \
    X(MEMBER, next_message_request_available, f, TIME) \
    X(MEMBER, flush_queue_request, f, TIME) \
    X(MEMBER, retract, f, (tactus_retraction){0}) \
    X(MEMBER, next_step_request, f, TIME, 0) \
    X(MEMBER, enable_asynchronous_delivery, f) \
    X(MEMBER, disable_asynchronous_delivery, f) \
    X(MEMBER, modify_lookahead, f, time_or(TACTUS_INVALID_LOOKAHEAD)) \
    X(MEMBER, query_lookahead, f, OUT) \
    X(MEMBER, query_logical_time, f, OUT) \
    X(MEMBER, query_step, f, OUT) \
    X(MEMBER, query_galt, f, OUT) \
    X(MEMBER, query_lits, f, OUT) \
    X(MEMBER, query_end_time, f, OUT) \
    X(MEMBER, end_run_at, f, time_or(TACTUS_INVALID_LOGICAL_TIME)) \
    X(MEMBER, store_put, f, P(SIZED(tactus_store_record)), NULL) \
    X(MEMBER, store_fetch, f, 1, OUT) \
    X(MEMBER, store_find, f, P("van"), OUT) \
    X(OUTSIDE | NOT_A_MEMBER, join, f, SIZED(tactus_setup), seconds()) \
    X(WAIT, wait_until_ready, f, seconds()) \
    X(WAIT, advance_to, f, TIME, seconds()) \
    X(WAIT, advance_to_next_message, f, TIME, seconds(), NULL) \
    X(WAIT, wait_for_grant, f, seconds(), NULL) \
    X(WAIT, synchronize, f, P("go"), seconds()) \
    X(WAIT, register_named_object, f, CLASS, P("wreck"), seconds(), OUT)

#define CALLER(needs, name, ...) \
    static tactus_status call_##name(tactus_federate *f) { return tactus_##name(__VA_ARGS__); }
SERVICES(CALLER)

typedef struct service {
    unsigned needs;
    const char *name;
    tactus_status (*call)(tactus_federate *federate);
} service;

#define ROW(needs, name, ...) {needs, "tactus_" #name, call_##name},
static const service ALL[] = {SERVICES(ROW) {0}};
/* clang-format on */

static void expect(const service *it, tactus_status status, tactus_status expected)
{
    cr_assert(status == expected, "%s gave %s, not %s", it->name, tactus_status_name(status),
              tactus_status_name(expected));
}

/* In a new world, where `van` is known and `wreck` is stale. */
static tactus_federate *fresh_member(unsigned roles)
{
    close_world();
    open_world();
    tactus_federate *a = joined("a", roles);
    van = named_object(a, vehicle, "van");
    wreck = named_object(a, vehicle, "wreck");
    OK(tactus_delete_object_instance(a, wreck, UNTIMED, NULL));
    return a;
}

Test(misuse, a_null_federate_is_an_invalid_argument)
{
    for (const service *it = ALL; it->name; it++)
        expect(it, it->call(NULL), TACTUS_INVALID_ARGUMENT);
    tactus_federate_free(NULL);
    HAS(tactus_error_message(NULL), "null");
}

Test(misuse, each_spoiled_argument_is_refused_with_a_message_and_sends_nothing)
{
    for (const service *it = ALL; it->name; it++) {
        tactus_federate *a = fresh_member(it->needs & NO_POLICY ? PUBLISHES : SENDER);
        tactus_federate *b = joined("b", SUBSCRIBES);
        heard(b);
        a = it->needs & NOT_A_MEMBER ? connected() : a;
        for (int turn = 2;; turn++) {
            GIVES(ILLEGAL_NAME, tactus_destroy_federation_execution(a, ""));
            flush(a);
            HEARS(b, "");
            second_way = turn % 2;
            countdown = turn / 2;
            tactus_status status = it->call(a);
            if (countdown > 0)
                break;
            expect(it, status, due);
            CHECK(!strstr(tactus_error_message(a), "federation's name"));
        }
        countdown = 0;
    }
}

Test(misuse, a_service_needs_its_connection_and_its_membership)
{
    tactus_federate *alone = unconnected();
    tactus_federate *outside = connected();
    for (const service *it = ALL; it->name; it++) {
        if (it->needs & CONNECTION) {
            expect(it, it->call(alone), TACTUS_NOT_CONNECTED);
            HAS(tactus_error_message(alone), "not connected");
        }
        if ((it->needs & MEMBER) == MEMBER) {
            expect(it, it->call(outside), TACTUS_FEDERATE_NOT_EXECUTION_MEMBER);
            HAS(tactus_error_message(outside), "not joined");
        }
    }
}

Test(misuse, a_lost_connection_is_told_once_and_fails_every_service_until_it_is_closed)
{
    tactus_federate *a = fresh_member(SENDER);
    world_kill(link_of(a));
    HEARS(a, "connection lost: the federate has been killed; ConnectionLost");
    for (const service *it = ALL; it->name; it++) {
        if (it->needs & CONNECTION) {
            expect(it, it->call(a), TACTUS_CONNECTION_LOST);
            HAS(tactus_error_message(a), "killed");
        }
    }
    IS(written(a), "");
    OK(tactus_disconnect(a));
    GIVES(NOT_CONNECTED, tactus_query_step(a, &result.step));
}

Test(misuse, every_waiting_call_that_finds_the_connection_lost_runs_the_callback_first)
{
    for (const service *it = ALL; it->name; it++) {
        if (!(it->needs & OUTSIDE) || strstr(it->name, "connect") || strstr(it->name, "execution"))
            continue;
        tactus_federate *a = fresh_member(SENDER);
        a = it->needs & NOT_A_MEMBER ? connected() : a;
        if (it->call == call_wait_for_grant) {
            OK(tactus_enable_time_constrained(a));
            heard(a);
            OK(tactus_time_advance_request(a, AT(5)));
        }
        world_kill(link_of(a));
        expect(it, it->call(a), TACTUS_CONNECTION_LOST);
        cr_assert(strstr(written(a), "connection lost"), "%s", it->name);
        HEARS(a, "ConnectionLost");
    }
}

static const service *current;

static void call_current(tactus_federate *federate, const char *line)
{
    (void)line;
    after_callback = NULL;
    tactus_federate_free(federate);
    tactus_status status = current->call(federate);
    if (current->needs & OUTSIDE) {
        expect(current, status, TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK);
        HAS(tactus_error_message(federate), current->name);
    }
    due = status;
}

Test(misuse, a_callback_may_not_wait_join_or_leave_and_all_else_works_as_outside)
{
    for (current = ALL; current->name; current++) {
        tactus_federate *a = fresh_member(SENDER | SUBSCRIBES);
        OK(send_chat(joined("b", PUBLISHES), "x", UNTIMED));
        after_callback = call_current;
        OK(tactus_evoke_callback(a, 1));
        CHECK(!after_callback && !strstr(heard(a), "ConnectionLost"));
        if (!(current->needs & OUTSIDE))
            expect(current, due, current->call(fresh_member(SENDER | SUBSCRIBES)));
    }
}

Test(misuse, an_older_struct_leaves_the_later_options_at_their_defaults)
{
    tactus_federate *a = connected();
    tactus_setup older = {.size = offsetof(tactus_setup, regulating), .regulating = true};
    OK(tactus_join(a, &older, 1));
    GIVES(TIME_REGULATION_IS_NOT_ENABLED, tactus_disable_time_regulation(a));
    struct {
        size_t size;
        const char *name;
    } oldest = {sizeof oldest, "sea"};
    OK(tactus_create_federation_execution(a, (void *)&oldest));
    OK(tactus_destroy_federation_execution(a, "sea"));
    oldest.name = NULL; /* now the context, with no callback after it */
    OK(tactus_set_callbacks(a, (void *)&oldest));
    OK(tactus_advance_to(a, AT(1), 1));
    HEARS(a, "");
}

Test(misuse, a_newer_struct_is_taken_unless_it_sets_an_unknown_option)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", SUBSCRIBES);
    struct {
        tactus_send_options known;
        uint64_t unknown;
    } newer = {{sizeof newer, {"tag", 3}}, 1};
    FAILS(a, INVALID_ARGUMENT, tactus_send_interaction(a, chat, NULL, 0, UNTIMED, &newer.known),
          "tactus_send_options", tactus_version());
    newer.unknown = 0;
    OK(tactus_send_interaction(a, chat, NULL, 0, UNTIMED, &newer.known));
    HEARS(b, "a:Chat() RO #tag");
    FAILS(a, INVALID_ARGUMENT, tactus_set_callbacks(a, &(tactus_callbacks){0}),
          "sizeof(tactus_callbacks)");
    OK(tactus_time_advance_request(a, AT(1)));
    HEARS(a, "grant 1");
}

Test(misuse, a_status_has_the_name_of_the_standards_exception)
{
    IS(tactus_status_name(TACTUS_OK), "OK");
    IS(tactus_status_name(TACTUS_COULD_NOT_OPEN_FDD), "CouldNotOpenFDD");
    IS(tactus_status_name(19), "UnknownStatus");
    IS(tactus_status_name(-1), "UnknownStatus");
}
