/* Frames into both state machines, inside a live federation of an honest federate and a subject.
 *
 * An input is a byte that sets the scene, and then steps. A step is a real call by either federate,
 * or a batch that is forged on the subject's link. Seeds are recorded from real runs. */
#include "fuzz.h"

#include "federate/core/member.h"
#include "link/link.h"
#include "support/world.h"

/* The bits of a step's first byte, of which the rest picks a call. */
enum { FORGED = 0x80, BY_SUBJECT = 0x40 };
enum { SCENES = 8, MOST_STEPS = 48 };

/* clang-format off */
typedef enum call {
    EVOKE, ADVANCE, NEXT_MESSAGE, SEND, SEND_LATER, UPDATE, UPDATE_LATER, REGISTER, DELETE,
    FORGET, RESERVE, REQUEST_UPDATE, POINT, ACHIEVE, OFFER, ACQUIRE, CONFIRM, DIVEST, WITHDRAW,
    QUERY_OWNER, MOVE_REGION, ASSOCIATE, NARROW, SEND_IN_REGION, ADVISE, UNPUBLISH, UNSUBSCRIBE,
    QUERY_GALT, UNCONSTRAIN, UNREGULATE, REGULATE, LIST, FETCH, RESIGN, JOIN, CALLS
} call;
/* clang-format on */

typedef struct actor {
    const char *name;
    tactus_federate *federate;
    world_link *link;
    tactus_object object; /* the last that it has registered */
    tactus_region region;
} actor;

/* Ids in FUZZ_MODULE. */
static const tactus_object_class VEHICLE = {2};
static const tactus_attribute POSITION = {2};
static const tactus_interaction_class EVENT = {2};
static const tactus_parameter TEXT = {1};
static const tactus_dimension ACROSS = {1};
static const tactus_bytes TAG = {"tag", 3};

static tactus_fom *model;
static world *scene;
static actor honest, subject;
static int64_t now;

static void on_interaction(tactus_federate *federate, const tactus_interaction *it, void *context)
{
    (void)federate, (void)context;
    for (size_t i = 0; i < it->count; i++)
        fuzz_touch(it->values[i].data, it->values[i].size);
    fuzz_touch(it->user_tag.data, it->user_tag.size);
}

static void on_reflection(tactus_federate *federate, const tactus_reflection *it, void *context)
{
    (void)federate, (void)context;
    for (size_t i = 0; i < it->count; i++)
        fuzz_touch(it->values[i].data, it->values[i].size);
    fuzz_touch(it->user_tag.data, it->user_tag.size);
}

static void on_attributes(tactus_federate *federate, const tactus_object_attributes *it,
                          void *context)
{
    (void)federate, (void)context;
    fuzz_touch(it->attributes, it->count * sizeof *it->attributes);
    fuzz_touch(it->user_tag.data, it->user_tag.size);
}

static void on_line(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)context;
    fuzz_touch(line, strlen(line));
}

static const tactus_callbacks CALLBACKS = {.size = sizeof CALLBACKS,
                                           .receive_interaction = on_interaction,
                                           .reflect_attribute_values = on_reflection,
                                           .log = on_line,
                                           .request_attribute_ownership_assumption = on_attributes,
                                           .request_attribute_ownership_release = on_attributes,
                                           .attribute_ownership_acquisition_notification =
                                               on_attributes,
                                           .attributes_in_scope = on_attributes,
                                           .turn_updates_on_for_object_instance = on_attributes};

static tactus_status join(actor *self)
{
    tactus_federate *federate = self->federate;
    tactus_setup setup = {.size = sizeof setup,
                          .federation = "f",
                          .name = self->name,
                          .callbacks = &CALLBACKS,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_int64(1)};
    TAC_TRY(tactus_join(federate, &setup, 1));
    TAC_TRY(tactus_publish_object_class_attributes(federate, VEHICLE, NULL, 0));
    TAC_TRY(tactus_publish_interaction_class(federate, EVENT));
    TAC_TRY(tactus_subscribe_object_class_attributes(federate, VEHICLE, NULL, 0));
    TAC_TRY(tactus_subscribe_interaction_class(federate, EVENT));
    TAC_TRY(tactus_create_region(federate, &ACROSS, 1, &self->region));
    return tactus_register_object_instance(federate, VEHICLE, NULL, &self->object);
}

static tactus_status send_in(actor *self, size_t regions, tactus_time time)
{
    tactus_parameter_value value = {TEXT, "value", 5};
    return regions ? tactus_send_interaction_with_regions(self->federate, EVENT, &value, 1,
                                                          &self->region, regions, time, NULL)
                   : tactus_send_interaction(self->federate, EVENT, &value, 1, time, NULL);
}

static tactus_status update(const actor *self, tactus_time time)
{
    return tactus_update_attribute_values(
        self->federate, self->object, &(tactus_attribute_value){POSITION, "x", 1}, 1, time, NULL);
}

static tactus_status move_region(const actor *self)
{
    TAC_TRY(tactus_set_range_bounds(self->federate, self->region, ACROSS,
                                    (tactus_range){(uint64_t)now, (uint64_t)now + 3}));
    return tactus_commit_region_modifications(self->federate, &self->region, 1);
}

static tactus_status advise(tactus_federate *federate)
{
    TAC_TRY(tactus_enable_attribute_scope_advisory_switch(federate));
    TAC_TRY(tactus_enable_attribute_relevance_advisory_switch(federate));
    return tactus_enable_interaction_relevance_advisory_switch(federate);
}

static tactus_status make_call(actor *self, call which)
{
    tactus_federate *it = self->federate;
    tactus_object own = self->object, theirs = (self == &honest ? subject : honest).object;
    tactus_time soon = tactus_int64(++now), later = tactus_int64(now + 2);
    tactus_attribute_region use = {self->region, &POSITION, 1};
    const tactus_attribute *one = &POSITION;
    switch (which) {
    case ADVANCE: return tactus_time_advance_request(it, soon);
    case NEXT_MESSAGE: return tactus_next_message_request(it, later);
    case SEND: return send_in(self, 0, tactus_no_time());
    case SEND_LATER: return send_in(self, 0, later);
    case UPDATE: return update(self, tactus_no_time());
    case UPDATE_LATER: return update(self, later);
    case REGISTER: return tactus_register_object_instance(it, VEHICLE, NULL, &self->object);
    case DELETE: return tactus_delete_object_instance(it, own, later, NULL);
    case FORGET: return tactus_local_delete_object_instance(it, theirs);
    case RESERVE: return tactus_reserve_object_instance_name(it, "name");
    case REQUEST_UPDATE: return tactus_request_attribute_value_update(it, theirs, one, 1, TAG);
    case POINT: return tactus_register_federation_synchronization_point(it, "go", TAG, NULL, 0);
    case ACHIEVE: return tactus_synchronization_point_achieved(it, "go", true);
    case OFFER: return tactus_negotiated_attribute_ownership_divestiture(it, own, one, 1, TAG);
    case ACQUIRE: return tactus_attribute_ownership_acquisition(it, theirs, one, 1, TAG);
    case CONFIRM: return tactus_confirm_divestiture(it, own, one, 1, TAG);
    case DIVEST: return tactus_unconditional_attribute_ownership_divestiture(it, own, one, 1);
    case WITHDRAW: return tactus_cancel_attribute_ownership_acquisition(it, theirs, one, 1);
    case QUERY_OWNER: return tactus_query_attribute_ownership(it, theirs, POSITION);
    case MOVE_REGION: return move_region(self);
    case ASSOCIATE: return tactus_associate_regions_for_updates(it, own, &use, 1);
    case NARROW: return tactus_subscribe_object_class_attributes_with_regions(it, VEHICLE, &use, 1);
    case SEND_IN_REGION: return send_in(self, 1, later);
    case ADVISE: return advise(it);
    case UNPUBLISH: return tactus_unpublish_object_class_attributes(it, VEHICLE, NULL, 0);
    case UNSUBSCRIBE: return tactus_unsubscribe_object_class_attributes(it, VEHICLE, NULL, 0);
    case QUERY_GALT: return tactus_query_galt(it, &later);
    case UNCONSTRAIN: return tactus_disable_time_constrained(it);
    case UNREGULATE: return tactus_disable_time_regulation(it);
    case REGULATE: return tactus_enable_time_regulation(it, tactus_int64(0));
    case LIST: return tactus_list_federation_executions(it, &(const tactus_report *){0});
    case FETCH: return tactus_store_find(it, "name", &(const tactus_store_record *){0});
    case RESIGN: return tactus_resign_federation_execution(it, 0);
    case JOIN: return join(self);
    default: return TACTUS_OK;
    }
}

static void evoke_all(const actor *self)
{
    while (tactus_evoke_multiple_callbacks(self->federate, 1) == TACTUS_OK)
        continue;
}

static void act(unsigned step)
{
    actor *self = step & BY_SUBJECT ? &subject : &honest;
    call which = (call)((step & ~BY_SUBJECT) % CALLS);
    /* The honest federate stays, so that there is something to check. */
    if (self == &subject || which != RESIGN)
        make_call(self, which);
    if (which == EVOKE)
        world_watch_stalls(scene, now * TAC_SECOND, TAC_SECOND);
    evoke_all(self);
}

static void open_scene(unsigned variant)
{
    if (!model) {
        model = tactus_fom_new();
        FUZZ_CHECK(!tactus_fom_load_text(model, FUZZ_MODULE, strlen(FUZZ_MODULE), "fuzz.xml"));
        tac_data_table_release(&model->data_types); /* it would take most of each run's time */
        model->data_types = (tac_data_table){0};
    }
    scene = world_new(variant);
    now = 0;
    honest = (actor){"honest"}, subject = (actor){"subject"};
    honest.federate = world_connect(scene, &honest.link);
    subject.federate = world_connect(scene, &subject.link);
    tactus_federation_options options = {
        .size = sizeof options,
        .name = "f",
        .fom = model,
        .time_type = variant & 1 ? TACTUS_TIME_INT64 : TACTUS_TIME_FLOAT64,
        .routes = variant & 2 ? TACTUS_ROUTES_DIRECT : TACTUS_ROUTES_RELAY,
        .galt = variant & 4 ? TACTUS_GALT_CUT : TACTUS_GALT_NOTICE};
    FUZZ_CHECK(tactus_create_federation_execution(honest.federate, &options) == TACTUS_OK);
    FUZZ_CHECK(join(&honest) == TACTUS_OK && join(&subject) == TACTUS_OK);
    evoke_all(&subject);
    evoke_all(&honest);
}

static void close_scene(void)
{
    tactus_federate_free(honest.federate);
    tactus_federate_free(subject.federate);
    world_free(scene);
}

/* A regulator may end the run, so a forged frame may too. */
static bool is_served(tactus_status status)
{
    return status == TACTUS_OK || status == TACTUS_END_OF_RUN;
}

/* Whatever the subject has done, the honest federate advances once it is gone. */
static void check_honest(void)
{
    world_kill(subject.link);
    evoke_all(&honest);
    FUZZ_CHECK(!honest.federate->lost);
    tactus_time time = tactus_no_time();
    FUZZ_CHECK(tactus_query_logical_time(honest.federate, &time) == TACTUS_OK);
    tactus_status status = tactus_advance_to(honest.federate, time, 1);
    FUZZ_CHECK(is_served(status) || (status == TACTUS_IN_TIME_ADVANCING_STATE &&
                                     is_served(tactus_wait_for_grant(honest.federate, 1, NULL))));
}

static void forge_up(tactus_bytes batch)
{
    world_forge_up(subject.link, batch);
    world_settle(scene);
}

/* The executive would drop a subject that said it had read these bytes. */
static void forge_down(tactus_bytes batch)
{
    evoke_all(&subject);
    subject.federate->read -= batch.size;
    world_forge_down(subject.link, batch);
    evoke_all(&subject);
}

static bool play(tactus_bytes input, void (*forge)(tactus_bytes batch))
{
    open_scene(fuzz_take_number(&input, 1) % SCENES);
    for (int steps = 0; input.size && steps < MOST_STEPS; steps++) {
        unsigned step = (unsigned)fuzz_take_number(&input, 1);
        size_t size = step & FORGED ? fuzz_take_number(&input, 1) | (step & 3) << 8 : 0;
        if (step & FORGED)
            forge(fuzz_take(&input, size));
        else
            act(step);
    }
    evoke_all(&subject);
    bool accepted = !subject.federate->lost;
    check_honest();
    close_scene();
    return accepted;
}

bool fuzz_executive(tactus_bytes input)
{
    return play(input, forge_up);
}

bool fuzz_federate(tactus_bytes input)
{
    return play(input, forge_down);
}

static tac_buffer recording;
static const tac_link_operations *untapped;

static void record(tactus_bytes batch)
{
    fuzz_put_number(&recording, FORGED | batch.size >> 8, 1);
    fuzz_put_number(&recording, batch.size, 1);
    tac_buffer_append(&recording, batch.data, batch.size);
}

static void send_and_record(tac_link *link, tactus_bytes batch)
{
    record(batch);
    untapped->send(link, batch);
}

static bool receive_and_record(tac_link *link, tactus_bytes *batch)
{
    bool received = untapped->receive(link, batch);
    if (received)
        record(*batch);
    return received;
}

/* Runs the calls, and writes down batches in place of one federate's: those that the subject sends,
 * or those that the honest federate causes it to get. */
static void sow_run(fuzz_sink *sink, bool upward, unsigned variant, const uint8_t *steps,
                    size_t count)
{
    open_scene(variant);
    tac_buffer_clear(&recording);
    fuzz_put_number(&recording, variant, 1);
    untapped = subject.federate->link->operations;
    tac_link_operations tapped = *untapped;
    if (upward)
        tapped.send = send_and_record;
    else
        tapped.receive = receive_and_record;
    for (size_t i = 0; i < count; i++) {
        bool replaced = !(steps[i] & BY_SUBJECT) != upward;
        subject.federate->link->operations = replaced ? &tapped : untapped;
        if (!replaced)
            fuzz_put_number(&recording, steps[i], 1);
        act(steps[i]);
        if (!upward)
            evoke_all(&subject);
    }
    subject.federate->link->operations = untapped;
    sink(tac_buffer_bytes(&recording));
    close_scene();
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the fields expand to statements */
#define FILL_uint32 1
#define FILL_uint64 1
#define FILL_tag ((tac_tag){2, 0})
#define FILL_text tac_text_bytes("go")
#define FILL_bytes ((tactus_bytes){"\2", 1})
#define FILL(kind, field) frame.field = FILL_##kind;
#define PUT_FILLED(number, constant, name, traits, fields)                                         \
    static void put_filled_##name(tac_buffer *batch)                                               \
    {                                                                                              \
        tac_##name##_frame frame = {0};                                                            \
        fields tac_put_##name(batch, &frame);                                                      \
    }
TAC_ALL_FRAMES(PUT_FILLED, FILL)
#define LIST_FILLED(number, constant, name, traits, fields) put_filled_##name,
/* NOLINTEND(bugprone-macro-parentheses) */

static void sow_frame(fuzz_sink *sink, tac_buffer *batch)
{
    tac_buffer_clear(&recording);
    fuzz_put_number(&recording, 3, 1);
    record(tac_buffer_bytes(batch));
    sink(tac_buffer_bytes(&recording));
    tac_buffer_clear(batch);
}

/* One seed for each frame of the protocol, so that none is left out of the runs. */
static void sow_frames(fuzz_sink *sink)
{
    static void (*const WRITERS[])(tac_buffer *) = {TAC_ALL_FRAMES(LIST_FILLED, FILL)};
    tac_buffer batch = {0};
    for (size_t i = 0; i < TAC_COUNT(WRITERS); i++) {
        WRITERS[i](&batch);
        sow_frame(sink, &batch);
    }
    tac_buffer_release(&batch);
    tac_buffer_release(&recording);
}

static void sow_runs(fuzz_sink *sink, bool upward)
{
#define OTHER(call) (BY_SUBJECT | (call))
    static const uint8_t RUNS[][8] = {
        {SEND, SEND_LATER, UPDATE_LATER, ADVANCE, OTHER(NEXT_MESSAGE), EVOKE, OTHER(ADVANCE)},
        {OTHER(ADVISE), REGISTER, UPDATE, REQUEST_UPDATE, DELETE, FORGET, OTHER(ADVANCE), RESERVE},
        {POINT, OTHER(EVOKE), OTHER(ACHIEVE), ACHIEVE, QUERY_GALT, LIST, FETCH},
        {OFFER, OTHER(ACQUIRE), EVOKE, CONFIRM, QUERY_OWNER, ACQUIRE, WITHDRAW, UNPUBLISH},
        {MOVE_REGION, OTHER(MOVE_REGION), OTHER(ADVISE), OTHER(UNSUBSCRIBE), OTHER(NARROW),
         ASSOCIATE, SEND_IN_REGION, MOVE_REGION},
        {ADVISE, MOVE_REGION, UNSUBSCRIBE, NARROW, DIVEST, UNCONSTRAIN, UNREGULATE, REGULATE},
        {SEND_LATER, OTHER(NEXT_MESSAGE), RESIGN, JOIN}};
    for (unsigned i = 0; i < 2 * TAC_COUNT(RUNS); i++) {
        uint8_t steps[sizeof RUNS[0]];
        for (size_t j = 0; j < sizeof steps; j++)
            steps[j] = RUNS[i / 2][j] ^ (upward ? BY_SUBJECT : 0);
        sow_run(sink, upward, (i + i % 2 * 5) % SCENES, steps, sizeof steps);
    }
    sow_frames(sink);
}

void sow_executive(fuzz_sink *sink)
{
    sow_runs(sink, true);
}

void sow_federate(fuzz_sink *sink)
{
    sow_runs(sink, false);
}
