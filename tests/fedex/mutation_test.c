/* Plausible batches with seeded damage, into both state machines. The sanitizers judge memory. */
#include "fedex/forge.h"

#include "fedex/observe/control.h"

#include <string.h>

SUITE(mutation);

enum { SEEDS = 600, BATCHES = 12 };

static tactus_federate *honest, *subject;
static tactus_object theirs, own;
static uint32_t sender;
static tac_buffer packed_model;

static uint64_t below(uint64_t limit)
{
    return world_random(the_world, limit);
}

/* Mostly a value that is right for the field, so that a batch gets past the first checks. */
static uint64_t some_number(const char *field, uint64_t usual)
{
    static uint64_t sequence = 100;
    static const uint64_t EDGES[] = {UINT32_MAX, UINT32_MAX - 1, INT64_MAX, UINT64_MAX,
                                     UINT64_C(0x7fefffffffffffff)};
    if (below(30) == 0)
        return EDGES[below(TAC_COUNT(EDGES))];
    if (strcmp(field, "sequence") == 0)
        return ++sequence;
    if (strcmp(field, "object") == 0 || (strcmp(field, "target") == 0 && below(2)))
        return (below(2) ? own : theirs).id + below(2);
    if (strcmp(field, "until") == 0)
        return TAC_NO_TIME;
    if (strcmp(field, "sender") == 0)
        return sender;
    return strcmp(field, "read") == 0 ? subject->read : usual;
}

static uint32_t some_uint32(const char *field)
{
    return (uint32_t)some_number(field, below(below(2) ? 3 : 7));
}

static uint64_t some_uint64(const char *field)
{
    return some_number(field, strcmp(field, "target") ? tag_at((double)below(9)).time : below(5));
}

static tac_tag some_tag(const char *field)
{
    return (tac_tag){some_uint64(field), below(8) ? 0 : some_uint32(field)};
}

static tactus_bytes some_text(const char *field)
{
    static const char *const TEXTS[] = {"tactus", "go", "theirs", "honest", "new"};
    (void)field;
    return tac_text_bytes(below(7) ? TEXTS[below(TAC_COUNT(TEXTS))] : "");
}

static tactus_bytes some_bytes(const char *field)
{
    static const tactus_bytes LISTS[] = {BYTES(""), BYTES("\1\2"), BYTES("\2\xc4\1x"),
                                         BYTES("\1\xc4\1x")};
    return strcmp(field, "fom") == 0 ? tac_buffer_bytes(&packed_model)
                                     : LISTS[below(TAC_COUNT(LISTS))];
}

typedef void frame_maker(tac_buffer *batch);

#define FILL(kind, field) frame.field = some_##kind(#field);
#define MAKER(number, constant, name, traits, fields)                                              \
    static void make_##name(tac_buffer *batch)                                                     \
    {                                                                                              \
        tac_##name##_frame frame = {0};                                                            \
        fields tac_put_##name(batch, &frame);                                                      \
    }
TAC_ALL_FRAMES(MAKER, FILL)

#define ENTRY(number, constant, name, traits, fields) make_##name,
/* clang-format off */
static frame_maker *const UP[] = {
    TAC_CONNECTION_FRAMES(ENTRY, TAC_NO_FIELD) TAC_MEMBER_FRAMES(ENTRY, TAC_NO_FIELD)
    make_message, make_message, make_message};
static frame_maker *const DOWN[] = {
    TAC_ANSWER_FRAMES(ENTRY, TAC_NO_FIELD) TAC_FEDERATION_FRAMES(ENTRY, TAC_NO_FIELD)
    make_message, make_message, make_message, make_message, make_message, make_message};
static frame_maker *const ANY[] = {TAC_ALL_FRAMES(ENTRY, TAC_NO_FIELD)};
/* clang-format on */

static void forge(void (*way)(world_link *link, tactus_bytes batch), frame_maker *const *makers,
                  size_t count)
{
    tac_buffer batch = {0};
    (below(30) ? makers[below(count)] : ANY[below(TAC_COUNT(ANY))])(&batch);
    switch (below(20)) {
    case 0: batch.size = below(batch.size); break;
    case 1: batch.data[below(batch.size)] = (uint8_t)below(256); break;
    case 2: batch.data[below(batch.size)] ^= 1U << below(8); break;
    default: break;
    }
    way(link_of(subject), tac_buffer_bytes(&batch));
    tac_buffer_release(&batch);
}

static void enter_subject(void)
{
    subject = joined("subject", PUBLISHES | SUBSCRIBES | (below(2) ? REGULATES : 0));
    OK(tactus_enable_time_constrained(subject));
    OK(tactus_register_object_instance(subject, car, NULL, &own));
    heard(subject);
}

/* So that every batch meets a live connection. */
static void replace_subject(void)
{
    world_kill(link_of(subject));
    free_early(subject);
    world_settle(the_world);
    enter_subject();
}

/* An operator's command would rightly stop the others. */
static bool prove_nothing(void *context, tactus_bytes statement, tactus_bytes proof)
{
    (void)context, (void)statement, (void)proof;
    return false;
}

static void set_scene(uint64_t seed)
{
    close_world();
    open_world();
    world_free(the_world);
    the_world = world_new(seed);
    tac_fedex_set_controllers(world_fedex(the_world), &(tac_controllers){prove_nothing});
    create(
        (tactus_federation_options){.routes = seed % 2 ? TACTUS_ROUTES_DIRECT : TACTUS_ROUTES_RELAY,
                                    .galt = seed % 4 == 3 ? TACTUS_GALT_CUT : TACTUS_GALT_NOTICE});
    honest = joined("honest", SENDER | RECEIVER);
    theirs = named_object(honest, car, "theirs");
    enter_subject();
    OK(tactus_register_federation_synchronization_point(honest, "go", NO_TAG, NULL, 0));
    tac_buffer_clear(&packed_model);
    tac_fom_pack(the_model, &packed_model);
}

/* A regulator may end the run, so a forged frame may too. */
static bool is_served(tactus_federate *federate, tactus_status status)
{
    return status == TACTUS_OK || (status == TACTUS_END_OF_RUN &&
                                   strcmp(queried(federate, tactus_query_end_time), "none") != 0);
}

Test(mutation, whatever_one_connection_sends_the_others_go_on)
{
    int survivors = 0;
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        set_scene(seed);
        OK(tactus_next_message_request(honest, AT(5)));
        for (int i = 0; i < BATCHES; i++) {
            sender = handle_of(subject).id;
            forge(world_forge_up, UP, TAC_COUNT(UP));
            const char *news = heard(honest);
            cr_assert(!strstr(news, "ConnectionLost"), "seed %u", seed);
            if (strstr(news, "lost subject"))
                replace_subject();
            else
                survivors++;
        }
        queried(honest, tactus_query_galt);
        tactus_federate *late = connected();
        tactus_status status = tactus_join(late, OPTIONS(tactus_setup, .regulating = true), 1);
        free_early(late);
        world_kill(link_of(subject));
        cr_assert(status == TACTUS_OK &&
                      is_served(honest, tactus_wait_for_grant(honest, 1, NULL)) &&
                      is_served(honest, tactus_advance_to(honest, AT(99), 1)),
                  "seed %u", seed);
    }
    CHECK(survivors > SEEDS); /* the batches are not all dropped at the door */
    tac_buffer_release(&packed_model);
}

Test(mutation, whatever_the_executive_sends_the_federate_works_or_reports_a_lost_connection)
{
    int survivors = 0;
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        set_scene(seed);
        for (int i = 0; i < BATCHES; i++) {
            sender = handle_of(honest).id;
            forge(world_forge_down, DOWN, TAC_COUNT(DOWN));
            switch (below(6)) {
            case 0: tactus_next_message_request(subject, AT(i)); break;
            case 1: tactus_register_object_instance(subject, car, NULL, &(tactus_object){0}); break;
            case 2: tactus_delete_object_instance(subject, own, UNTIMED, NULL); break;
            case 3: tactus_list_federation_executions(subject, &(const tactus_report *){0}); break;
            case 4: tactus_disable_time_constrained(subject); break;
            default: break;
            }
            tactus_status status = tactus_evoke_multiple_callbacks(subject, 1);
            survivors += status != TACTUS_CONNECTION_LOST;
            cr_assert(is_served(subject, status) || status == TACTUS_TIMED_OUT ||
                          status == TACTUS_CONNECTION_LOST,
                      "seed %u", seed);
            if (status == TACTUS_CONNECTION_LOST)
                replace_subject();
        }
        cr_assert(!strstr(heard(honest), "ConnectionLost"), "seed %u", seed);
    }
    CHECK(survivors > SEEDS);
    tac_buffer_release(&packed_model);
}
