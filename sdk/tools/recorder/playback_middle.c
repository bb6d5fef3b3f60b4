/* Starts a replay in the middle. The events up to that moment are past. Of those, only the joins,
 * the registrations and the last value of each attribute are played, and only for what is still
 * there.
 *
 * Without the beginning there are no hand-overs, so an object's producer sends all of its messages,
 * and stays for as long as that takes. */
#include "base/clock.h"
#include "fom/model.h"
#include "support/duration.h"
#include "tools/recorder/playback_state.h"

typedef struct last_update {
    uint32_t attribute;
    int64_t event;
    tac_tag tag;
} last_update;

typedef struct object_history {
    bool registered, deleted; /* in the past */
    bool shared;              /* another than its producer updates or deletes it */
    uint32_t producer, leaves_with;
    TAC_VECTOR(last_update) updates;
} object_history;

typedef struct federate_history {
    bool came, went;                  /* in the past */
    bool acts_later, registers_later; /* than the moment */
    bool stays;                       /* to the end, for the sake of its objects */
} federate_history;

typedef struct tool_middle {
    bool by_wall;
    int64_t wall_time; /* of the moment; or else that of the last event before it */
    tac_time time;
    int64_t last_past; /* event */
    tac_map objects, by_name;
    federate_history *federates; /* by handle, as the roles' places are */
    TAC_VECTOR(tactus_tap_value) values;
} tool_middle;

/* Where an export puts it. */
static tac_tag place_in_time(const tactus_tap_event *event)
{
    return event->order == TACTUS_ORDER_TIMESTAMP || event->kind == TACTUS_TAP_ADVANCE
               ? tool_tag_of(event->time, event->step)
               : tool_tag_of(event->promise, event->promise_step);
}

/* The updates of the very moment belong to its values, and its interactions are still to come. */
bool tool_middle_is_past(const tool_middle *middle, const tactus_tap_event *event)
{
    if (middle->by_wall)
        return event->wall_time < middle->wall_time;
    tac_time time = place_in_time(event).time;
    return event->kind == TACTUS_TAP_INTERACTION ? time < middle->time : time <= middle->time;
}

static federate_history *history_of(const tool_replay_state *self, uint32_t handle)
{
    return &self->middle->federates[handle < self->roles->places.count ? handle : 0];
}

static bool is_gone(const federate_history *federate)
{
    return federate->went && !federate->acts_later;
}

static void note_values(object_history *object, int64_t id, const tactus_tap_event *event)
{
    tac_tag tag = place_in_time(event);
    for (size_t i = 0; i < event->count; i++) {
        last_update update = {event->values[i].member, id, tag};
        size_t index = 0;
        while (index < object->updates.count &&
               object->updates.items[index].attribute != update.attribute)
            index++;
        if (index == object->updates.count)
            TAC_PUSH(object->updates, update);
        else if (!tac_tag_before(tag, object->updates.items[index].tag))
            object->updates.items[index] = update;
    }
}

/* A producer registers in order, and a name must have become free. */
static bool note_registration(tool_replay_state *self, const tactus_tap_event *event, bool past)
{
    tool_middle *middle = self->middle;
    federate_history *producer = history_of(self, event->federate.id);
    if (tac_map_get(&middle->objects, event->object.id))
        return past;
    const object_history *namesake = tac_map_remove_name(&middle->by_name, event->name);
    past &= !producer->registers_later && (!namesake || namesake->deleted || namesake->leaves_with);
    producer->registers_later = !past;
    object_history *object = TAC_NEW(object_history);
    *object = (object_history){.registered = past, .producer = event->federate.id};
    tac_map_put(&middle->objects, event->object.id, object);
    tac_map_put_name(&middle->by_name, event->name, object);
    return past;
}

static tactus_status survey(tool_replay_state *self, int64_t id, const tactus_tap_event *event)
{
    tool_middle *middle = self->middle;
    federate_history *federate = history_of(self, event->federate.id);
    object_history *object = event->kind == TACTUS_TAP_UPDATE || event->kind == TACTUS_TAP_DELETION
                                 ? tac_map_get(&middle->objects, event->object.id)
                                 : NULL;
    if (tool_is_retracted(self->recording, event))
        return TACTUS_OK;
    bool past = tool_middle_is_past(middle, event) && (!object || object->registered);
    if (event->kind == TACTUS_TAP_REGISTRATION)
        past = note_registration(self, event, past);
    if (object)
        object->shared |= event->federate.id != object->producer;
    if (object && event->kind == TACTUS_TAP_DELETION && event->number == 0) {
        object->leaves_with = event->federate.id;
        return TACTUS_OK;
    }
    if (object && past && event->kind == TACTUS_TAP_UPDATE)
        note_values(object, id, event);
    else if (object && past)
        object->deleted = true;
    middle->last_past = past ? id : middle->last_past;
    federate->came |= past;
    federate->went |= past && (event->kind == TACTUS_TAP_RESIGN || event->kind == TACTUS_TAP_LOSS);
    federate->acts_later |=
        !past && (tool_is_message(event) || event->kind == TACTUS_TAP_REGISTRATION);
    if (past && !middle->by_wall && (tool_is_message(event) || event->kind == TACTUS_TAP_ADVANCE))
        middle->wall_time = event->wall_time;
    return TACTUS_OK;
}

static tactus_status read_seconds(tool_replay_state *self, double seconds)
{
    const tool_recording *recording = self->recording;
    const tool_extent *extent = &self->extent;
    double length = ((double)extent->last_wall_time - (double)extent->first_wall_time) / TAC_SECOND;
    if (!recording->has_wall_times)
        return TAC_FAIL(self->error, TACTUS_INVALID_ARGUMENT,
                        "--from %s: %s has format version %d, which keeps no wall times",
                        self->playback->from, recording->path, recording->version);
    if (seconds > length)
        return TAC_FAIL(self->error, TACTUS_INVALID_ARGUMENT, "--from %s: %s lasts only %.3f s",
                        self->playback->from, recording->path, length);
    self->middle->by_wall = true;
    self->middle->wall_time = extent->first_wall_time + (int64_t)(seconds * TAC_SECOND);
    return TACTUS_OK;
}

static tactus_status read_moment(tool_replay_state *self)
{
    const char *text = self->playback->from;
    tactus_time_type type = self->recording->time_type;
    tactus_time time;
    double seconds;
    if (tactus_time_parse(text, &time) != TACTUS_OK)
        return tac_parse_duration(text, &seconds)
                   ? read_seconds(self, seconds)
                   : TAC_FAIL(self->error, TACTUS_INVALID_ARGUMENT,
                              "--from: '%s' is neither a logical time nor seconds, such as 90s",
                              text);
    if (!self->extent.has_logical_time)
        return read_seconds(self, tactus_time_to_double(time));
    const char *fault = tac_time_import(type, time, &self->middle->time);
    if (fault)
        return TAC_FAIL(self->error, TACTUS_INVALID_ARGUMENT, "--from: the time %s %s", text,
                        fault);
    char last[TACTUS_TIME_TEXT_SIZE];
    if (self->middle->time > self->extent.last_time)
        return TAC_FAIL(self->error, TACTUS_INVALID_ARGUMENT, "--from %s: %s ends at time %s", text,
                        self->recording->path,
                        tactus_time_format(tac_time_export(type, self->extent.last_time), last));
    self->middle->wall_time = self->extent.first_wall_time;
    return TACTUS_OK;
}

/* The logical time at a moment of wall time is the one that was held then. */
static double origin_of(const tool_replay_state *self)
{
    const tool_middle *middle = self->middle;
    if (self->position.by_wall)
        return ((double)middle->wall_time - (double)self->extent.first_wall_time) / TAC_SECOND;
    tac_time time = middle->time;
    for (size_t i = 0; middle->by_wall && i < self->holds.count; i++)
        if (self->holds.items[i].last_event > middle->last_past)
            time = self->holds.items[i].promise.time;
    return fmax(self->position.origin, tac_time_amount(self->recording->time_type, time));
}

tactus_status tool_middle_find(tool_replay_state *self)
{
    tool_middle *middle = self->middle = TAC_NEW(tool_middle);
    middle->federates = tac_allocate(self->roles->places.count, sizeof *middle->federates);
    TAC_TRY(read_moment(self));
    TAC_TRY(tool_for_each_event(self, "ORDER BY id", true, survey));
    size_t position = 0;
    for (object_history *object; (object = tac_map_next(&middle->objects, &position));) {
        federate_history *producer = history_of(self, object->producer);
        object->deleted |= object->leaves_with && is_gone(history_of(self, object->leaves_with));
        producer->stays |= !object->deleted && (object->shared || is_gone(producer));
    }
    self->position.origin = self->position.reached = origin_of(self);
    return TACTUS_OK;
}

static void own_all(tool_middle *middle, const tac_fom_tree *tree, tactus_tap_event *event)
{
    middle->values.count = 0;
    for (uint32_t above = event->class_id; above; above = tree->classes.items[above].parent)
        for (uint32_t id = tree->classes.items[above].first_member; id;
             id = tree->members.items[id].next_member)
            TAC_PUSH(middle->values, (tactus_tap_value){id});
    event->values = middle->values.items;
    event->count = middle->values.count;
}

/* It keeps its user tag and its time, which are what a viewer extrapolates from. */
static bool keep_last_values(tool_middle *middle, const object_history *object, int64_t id,
                             tactus_tap_event *event)
{
    middle->values.count = 0;
    for (size_t i = 0; i < event->count; i++)
        for (size_t j = 0; j < object->updates.count; j++)
            if (object->updates.items[j].event == id &&
                object->updates.items[j].attribute == event->values[i].member)
                TAC_PUSH(middle->values, event->values[i]);
    event->values = middle->values.items;
    event->count = middle->values.count;
    event->order = TACTUS_ORDER_RECEIVE;
    return event->count;
}

static bool adapt_for_object(tool_replay_state *self, int64_t id, tactus_tap_event *event,
                             bool afterwards)
{
    tool_middle *middle = self->middle;
    const object_history *object = tac_map_get(&middle->objects, event->object.id);
    if (!object || object->deleted)
        return false;
    if (event->kind == TACTUS_TAP_REGISTRATION) {
        if (object->shared)
            own_all(middle, &self->recording->fom->objects, event);
        return object->registered != afterwards;
    }
    if (tool_is_stand_in(self, object->producer))
        event->federate.id = object->producer;
    if (event->kind == TACTUS_TAP_DELETION) {
        event->number |= history_of(self, object->producer)->stays; /* no leaving will do it */
        return afterwards;
    }
    if (!object->registered || !tool_middle_is_past(middle, event))
        return afterwards;
    return !afterwards && keep_last_values(middle, object, id, event);
}

bool tool_middle_adapt(tool_replay_state *self, int64_t id, tactus_tap_event *event,
                       bool afterwards)
{
    const federate_history *federate = history_of(self, event->federate.id);
    if (tool_is_retracted(self->recording, event))
        return false;
    switch (event->kind) {
    case TACTUS_TAP_JOIN:
        return federate->came != afterwards && (!is_gone(federate) || federate->stays);
    case TACTUS_TAP_RESIGN:
    case TACTUS_TAP_LOSS: return afterwards && !is_gone(federate) && !federate->stays;
    case TACTUS_TAP_INTERACTION: return afterwards && !tool_middle_is_past(self->middle, event);
    case TACTUS_TAP_REGISTRATION:
    case TACTUS_TAP_UPDATE:
    case TACTUS_TAP_DELETION: return adapt_for_object(self, id, event, afterwards);
    default: return false;
    }
}

static void free_object(void *item)
{
    object_history *object = item;
    TAC_RELEASE(object->updates);
    free(object);
}

void tool_middle_free(tool_middle *middle)
{
    if (!middle)
        return;
    tac_map_release(&middle->by_name, NULL);
    tac_map_release(&middle->objects, free_object);
    TAC_RELEASE(middle->values);
    free(middle->federates);
    free(middle);
}
