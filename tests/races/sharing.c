#include "races/sharing.h"

#include "base/clock.h"
#include "races/require.h"

#include <pthread.h>
#include <semaphore.h>
#include <string.h>
#include <tactus/executive.h>

#define GIVES(status, party, service, ...)                                                         \
    (tactus_##service((party).rti, __VA_ARGS__) == (status)                                        \
         ? (void)0                                                                                 \
         : fail(__FILE__, __LINE__, tactus_error_message((party).rti)))
#define OK(party, service, ...) GIVES(TACTUS_OK, party, service, __VA_ARGS__)

enum { SENDERS = 3, EACH = 200, STEPS = 30, END_TIME = 100, FLOOD = 96, BULK = 256 << 10 };
enum manner { EVOKED, IMMEDIATE };

static const char MODEL[] =
    "<objectModel><objects><objectClass name='Thing'><attribute name='size'/></objectClass>"
    "</objects><interactions><interactionClass name='Event' order='TimeStamp'>"
    "<parameter name='data'/></interactionClass></interactions></objectModel>";

typedef struct party {
    tactus_federate *rti;
    tactus_interaction_class event;
    tactus_parameter data;
    tactus_object_class thing;
    void (*react)(void); /* in the callback of an interaction or a removal */
    int received;        /* no atomic, since callbacks run one at a time */
    int next[SENDERS];
    pthread_t called_on;
    sem_t heard;
} party;

static tactus_executive *executive;
static tactus_link_kind link_under_test;
static party a, b;
static sem_t cue;
static pthread_mutex_t users_mutex = PTHREAD_MUTEX_INITIALIZER;

static void await(sem_t *semaphore)
{
    while (sem_wait(semaphore) != 0)
        continue;
}

static pthread_t start(void *(*run)(void *), void *argument)
{
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, run, argument) == 0);
    return thread;
}

static void hear(party *self)
{
    self->called_on = pthread_self();
    if (self->react)
        self->react();
    sem_post(&self->heard);
}

/* The data starts with a sender and its count, so that each sender's order is checked. */
static void receive(tactus_federate *federate, const tactus_interaction *it, void *context)
{
    party *self = context;
    int data[2];
    memcpy(data, it->values->data, sizeof data);
    REQUIRE(data[1] == self->next[data[0]]++);
    REQUIRE(tactus_evoke_callback(federate, 0) == TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK);
    self->received++;
    hear(self);
}

static void removed(tactus_federate *federate, const tactus_removal *removal, void *context)
{
    (void)federate;
    hear(context);
    REQUIRE(strcmp(removal->name, "thing") == 0);
}

static void lost(tactus_federate *federate, const char *reason, void *context)
{
    (void)federate;
    REQUIRE(strstr(reason, "connection lost"));
    hear(context);
}

static void logged(tactus_log_level level, const char *line, void *context)
{
    if (level == TACTUS_LOG_WARNING && strstr(line, "end time"))
        hear(context);
}

static void join(party *self, bool regulating, bool constrained)
{
    OK(*self, join,
       &(tactus_setup){sizeof(tactus_setup), .federation = "shared", .name = self == &a ? "a" : "b",
                       .regulating = regulating, .constrained = constrained,
                       .lookahead = tactus_float64(1)},
       TACTUS_FOREVER);
    OK(*self, get_interaction_class_handle, "Event", &self->event);
    OK(*self, get_parameter_handle, self->event, "data", &self->data);
    OK(*self, get_object_class_handle, "Thing", &self->thing);
    OK(*self, publish_interaction_class, self->event);
    OK(*self, subscribe_interaction_class, self->event);
    OK(*self, publish_object_class_attributes, self->thing, NULL, 0);
    OK(*self, subscribe_object_class_attributes, self->thing, NULL, 0);
    OK(*self, wait_until_ready, TACTUS_FOREVER);
}

static void connect_party(party *self, enum manner manner)
{
    OK(*self, connect,
       &(tactus_connect_options){sizeof(tactus_connect_options),
                                 tactus_executive_address(executive), link_under_test, 60,
                                 .key_file = "", .standard = manner == EVOKED,
                                 .immediate_callbacks = manner == IMMEDIATE});
}

static void catch_up(party *self)
{
    OK(*self, list_federation_executions, &(const tactus_report *){0});
}

static void meet(enum manner of_a, enum manner of_b, bool in_step)
{
    connect_party(&a, of_a);
    connect_party(&b, of_b);
    join(&a, in_step, in_step);
    join(&b, in_step, in_step);
    catch_up(&a);
}

static void send_data(party *self, const int *data, size_t size, tactus_time time)
{
    OK(*self, send_interaction, self->event, &(tactus_parameter_value){self->data, data, size}, 1,
       time, NULL);
}

static void send_number(party *self, int sender, int number, tactus_time time)
{
    int data[2] = {sender, number};
    send_data(self, data, sizeof data, time);
}

static void *keep_step(void *context)
{
    party *self = context;
    for (int step = 1; step <= STEPS; step++) {
        send_number(self, 0, step - 1, tactus_float64(step));
        OK(*self, advance_to, tactus_float64(step), TACTUS_FOREVER);
        REQUIRE(self->received == step && !pthread_equal(self->called_on, pthread_self()));
    }
    return NULL;
}

void immediate_callbacks_keep_lock_step(void)
{
    meet(IMMEDIATE, IMMEDIATE, true);
    pthread_t other = start(keep_step, &b);
    keep_step(&a);
    pthread_join(other, NULL);
}

static void *evoke_until_disconnected(void *context)
{
    party *self = context;
    tactus_status status = TACTUS_OK;
    while (status == TACTUS_OK)
        status = tactus_evoke_callback(self->rti, TACTUS_FOREVER);
    REQUIRE(status == TACTUS_NOT_CONNECTED);
    return NULL;
}

static void *send_many(void *context)
{
    for (int i = 0; i < EACH; i++) {
        send_number(&a, *(const int *)context, i, tactus_no_time());
        if (i % 50 == 0)
            catch_up(&a);
    }
    return NULL;
}

static void echo(void)
{
    send_number(&b, 0, b.received - 1, tactus_no_time());
}

static void leave(party *self)
{
    OK(*self, resign_federation_execution, TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST);
    REQUIRE(tactus_disconnect(self->rti) == TACTUS_OK);
}

void threads_send_while_others_evoke(void)
{
    static int numbers[SENDERS] = {0, 1, 2};
    b.react = echo;
    meet(EVOKED, IMMEDIATE, false);
    pthread_t threads[SENDERS + 2];
    for (int i = 0; i < SENDERS + 2; i++)
        threads[i] =
            i < SENDERS ? start(send_many, &numbers[i]) : start(evoke_until_disconnected, &a);
    for (int i = 0; i < SENDERS * EACH; i++)
        await(&a.heard);
    for (int i = 0; i < SENDERS; i++)
        pthread_join(threads[i], NULL);
    leave(&a);
    pthread_join(threads[SENDERS], NULL);
    pthread_join(threads[SENDERS + 1], NULL);
    REQUIRE(a.received == SENDERS * EACH);
}

static void take_users_mutex(void)
{
    sem_post(&cue);
    pthread_mutex_lock(&users_mutex);
    pthread_mutex_unlock(&users_mutex);
}

/* A removal, since the library has the most to do after that callback. */
void a_blocked_callback_holds_up_no_service(void)
{
    a.react = take_users_mutex;
    meet(IMMEDIATE, IMMEDIATE, false);
    pthread_mutex_lock(&users_mutex);
    tactus_object thing;
    OK(b, register_named_object, b.thing, "thing", TACTUS_FOREVER, &thing);
    OK(b, delete_object_instance, thing, tactus_no_time(), NULL);
    await(&cue);
    send_number(&a, 0, 0, tactus_no_time());
    await(&b.heard);
    GIVES(TACTUS_TIMED_OUT, a, evoke_callback, 0); /* this thread is in no callback */
    OK(a, resign_federation_execution, TACTUS_RESIGN_NO_ACTION);
    OK(a, join_federation_execution,
       &(tactus_join_options){sizeof(tactus_join_options), .federation = "shared", .name = "c"});
    OK(a, subscribe_interaction_class, a.event);
    catch_up(&a);
    pthread_mutex_unlock(&users_mutex);
    await(&a.heard);
    catch_up(&b);
    send_number(&b, 0, 0, tactus_no_time());
    await(&a.heard);
    REQUIRE(a.received == 1);
}

/* The check runs only in a call that is blocked. */
static bool tell_of_wait(void *context)
{
    (void)context;
    sem_post(&cue);
    return false;
}

static void *flood(void *context)
{
    int *data = calloc(1, BULK);
    REQUIRE(data);
    for (; data[1] < FLOOD; data[1]++)
        send_data(context, data, BULK, tactus_no_time());
    free(data);
    return NULL;
}

void a_blocked_send_holds_up_no_other_thread(void)
{
    meet(IMMEDIATE, EVOKED, false);
    OK(a, set_interrupt_check, tell_of_wait, NULL);
    pthread_t sender = start(flood, &a);
    await(&cue);
    await(&cue); /* the first check comes at once */
    send_number(&b, 0, 0, tactus_no_time());
    await(&a.heard);
    catch_up(&a);
    while (b.received < FLOOD)
        OK(b, evoke_callback, TACTUS_FOREVER);
    pthread_join(sender, NULL);
}

static void *read_tap_until_disconnected(void *context)
{
    tactus_status status = TACTUS_OK;
    while (status == TACTUS_OK)
        status = tactus_read_tap(((party *)context)->rti, TACTUS_FOREVER,
                                 &(const tactus_tap_event *){0});
    REQUIRE(status == TACTUS_NOT_CONNECTED);
    return NULL;
}

void a_wait_for_a_tap_holds_up_no_other_thread(void)
{
    connect_party(&a, EVOKED);
    OK(a, open_tap, "shared");
    OK(a, set_interrupt_check, tell_of_wait, NULL);
    pthread_t reader = start(read_tap_until_disconnected, &a);
    await(&cue);
    await(&cue);
    catch_up(&a);
    REQUIRE(tactus_disconnect(a.rti) == TACTUS_OK);
    pthread_join(reader, NULL);
}

static void *look_up_nothing(void *name)
{
    GIVES(TACTUS_NAME_NOT_FOUND, a, get_object_class_handle, name, &(tactus_object_class){0});
    REQUIRE(strstr(tactus_error_message(a.rti), name));
    return NULL;
}

void each_thread_has_its_own_error(void)
{
    meet(EVOKED, EVOKED, false);
    look_up_nothing("Mine");
    const char *message = tactus_error_message(a.rti);
    pthread_join(start(look_up_nothing, "Theirs"), NULL);
    REQUIRE(strstr(message, "Mine") && strstr(tactus_error_message(a.rti), "Mine"));
}

static void *advance_in_vain(void *context)
{
    GIVES(TACTUS_FEDERATE_NOT_EXECUTION_MEMBER, *(party *)context, advance_to, tactus_float64(50),
          TACTUS_FOREVER);
    return NULL;
}

void leaving_ends_other_threads_waits(void)
{
    meet(EVOKED, EVOKED, true);
    OK(a, set_interrupt_check, tell_of_wait, NULL);
    pthread_t helper = start(advance_in_vain, &a);
    await(&cue);
    pthread_t evoker = start(evoke_until_disconnected, &a);
    OK(a, resign_federation_execution, TACTUS_RESIGN_NO_ACTION);
    pthread_join(helper, NULL);
    REQUIRE(tactus_disconnect(a.rti) == TACTUS_OK);
    pthread_join(evoker, NULL);
    connect_party(&a, IMMEDIATE);
    join(&a, false, false);
    catch_up(&b);
    send_number(&b, 0, 0, tactus_no_time());
    await(&a.heard);
}

/* The closing shows in that a wait is refused. */
static void *wait_for_closing(void *context)
{
    evoke_until_disconnected(context);
    sem_post(&b.heard);
    return NULL;
}

static void outstay(void)
{
    pthread_t waiter = start(wait_for_closing, &a);
    sem_post(&cue);
    await(&b.heard);
    pthread_join(waiter, NULL);
    catch_up(&a);
}

void freeing_waits_for_the_running_callback(void)
{
    a.react = outstay;
    meet(IMMEDIATE, EVOKED, false);
    send_number(&b, 0, 0, tactus_no_time());
    send_number(&b, 0, 1, tactus_no_time());
    await(&cue);
    tactus_federate_free(a.rti);
    REQUIRE(sem_trywait(&a.heard) == 0 && a.received == 1);
    a.rti = NULL;
}

void an_ordered_message_leaves_with_no_further_call(void)
{
    connect_party(&a, EVOKED);
    connect_party(&b, IMMEDIATE);
    join(&b, false, false);
    join(&a, true, false);
    for (int i = 0; i < 5; i++) {
        send_number(&a, 0, i, tactus_float64(1 + i));
        await(&b.heard);
    }
}

static void *register_things(void *context)
{
    for (int i = 0; i < 20; i++) {
        char name[32];
        (void)snprintf(name, sizeof name, "%s%d", (const char *)context, i);
        tactus_object thing;
        OK(a, register_named_object, a.thing, name, TACTUS_FOREVER, &thing);
        const char *known = NULL;
        REQUIRE(tactus_lock_federate(a.rti) == TACTUS_OK);
        OK(a, get_object_instance_name, thing, &known);
        REQUIRE(strcmp(known, name) == 0 && tactus_unlock_federate(a.rti) == TACTUS_OK);
    }
    return NULL;
}

void threads_take_turns_at_naming(void)
{
    connect_party(&a, EVOKED);
    join(&a, false, false);
    pthread_t other = start(register_things, "left");
    register_things("right");
    pthread_join(other, NULL);
    REQUIRE(tactus_unlock_federate(a.rti) == TACTUS_INVALID_ARGUMENT);
}

void disabled_immediate_callbacks_wait(void)
{
    meet(IMMEDIATE, EVOKED, false);
    REQUIRE(tactus_disable_callbacks(a.rti) == TACTUS_OK);
    send_number(&b, 0, 0, tactus_no_time());
    catch_up(&b);
    catch_up(&a);
    bool pending = true;
    OK(a, evoke_once, 0.01, &pending);
    REQUIRE(!pending && a.received == 0);
    REQUIRE(tactus_enable_callbacks(a.rti) == TACTUS_OK);
    await(&a.heard);
}

/* The log too runs without the lock. */
void the_end_of_the_run_reaches_a_waiting_thread(void)
{
    a.react = take_users_mutex;
    connect_party(&a, IMMEDIATE);
    join(&a, true, true);
    pthread_mutex_lock(&users_mutex);
    GIVES(TACTUS_END_OF_RUN, a, advance_to, tactus_float64(END_TIME + 1), TACTUS_FOREVER);
    await(&cue);
    catch_up(&a);
    pthread_mutex_unlock(&users_mutex);
    await(&a.heard);
}

void a_loss_is_told_on_the_callback_thread(void)
{
    connect_party(&a, IMMEDIATE);
    join(&a, false, false);
    tactus_executive_stop(executive);
    tactus_executive_free(executive);
    executive = NULL;
    await(&a.heard);
    GIVES(TACTUS_CONNECTION_LOST, a, publish_interaction_class, a.event);
    REQUIRE(tactus_disconnect(a.rti) == TACTUS_OK);
    REQUIRE(!pthread_equal(a.called_on, pthread_self()) && sem_trywait(&a.heard) != 0);
}

static void work_for_two_milliseconds(void)
{
    for (int64_t end = tac_clock() + 2 * TAC_MILLISECOND; tac_clock() < end;)
        continue;
}

/* Load can only make a callback longer, so each bound here holds on any machine. */
void an_evoke_keeps_its_least_and_greatest_time(void)
{
    meet(EVOKED, EVOKED, false);
    for (int i = 0; i < EACH; i++)
        send_number(&b, 0, i, tactus_no_time());
    while (a.received == 0)
        OK(a, evoke_once, 1, NULL);
    catch_up(&b);
    catch_up(&a);
    bool pending = false;
    while (!pending)
        OK(a, evoke_once, 1, &pending);
    int before = a.received;
    a.react = work_for_two_milliseconds;
    OK(a, evoke_for, 0, 0.01, &pending);
    REQUIRE(a.received > before && a.received <= before + 5);
    a.react = NULL;
    while (a.received < EACH)
        OK(a, evoke_for, 0, TACTUS_FOREVER, &pending);
    REQUIRE(!pending);
    send_number(&b, 0, EACH, tactus_no_time());
    int64_t began = tac_clock();
    OK(a, evoke_for, 0.02, 0, &pending);
    REQUIRE(tac_clock() - began >= 19 * TAC_MILLISECOND);
    GIVES(TACTUS_INVALID_ARGUMENT, a, evoke_for, 0, -1, &pending);
}

static void create_federation(tactus_routes routes)
{
    tactus_fom *fom = tactus_fom_new();
    REQUIRE(tactus_fom_load_text(fom, MODEL, sizeof MODEL - 1, "sharing.xml") == TACTUS_OK);
    party creator = {tactus_federate_new()};
    connect_party(&creator, EVOKED);
    OK(creator, create_federation_execution,
       &(tactus_federation_options){sizeof(tactus_federation_options), "shared", .fom = fom,
                                    .routes = routes, .until = tactus_float64(END_TIME)});
    tactus_federate_free(creator.rti);
    tactus_fom_free(fom);
}

void play_sharing(void (*scenario)(void), tactus_link_kind link, tactus_routes routes)
{
    executive = tactus_executive_new();
    tactus_executive_options options = {sizeof options, "127.0.0.1:0", .key_file = "",
                                        .allowed_keys_file = "", .heartbeat = 60};
    REQUIRE(tactus_executive_listen(executive, &options) == TACTUS_OK);
    REQUIRE(tactus_executive_start(executive) == TACTUS_OK);
    link_under_test = link;
    create_federation(routes);
    sem_init(&cue, 0, 0);
    party *parties[] = {&a, &b};
    for (int i = 0; i < 2; i++) {
        *parties[i] = (party){tactus_federate_new()};
        sem_init(&parties[i]->heard, 0, 0);
        OK(*parties[i], set_callbacks,
           &(tactus_callbacks){sizeof(tactus_callbacks), parties[i], .log = logged,
                               .connection_lost = lost, .receive_interaction = receive,
                               .remove_object_instance = removed});
    }
    scenario();
    tactus_federate_free(a.rti);
    tactus_federate_free(b.rti);
    if (executive)
        tactus_executive_stop(executive);
    tactus_executive_free(executive);
}
