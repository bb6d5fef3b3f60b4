/* A viewer that comes late asks for the values that it has missed, and the stand-ins answer with
 * the last that they have sent. An answer takes a place among its sender's messages, so all that a
 * stand-in says passes here to be numbered. */
#include "fom/model.h"
#include "tools/recorder/playback_state.h"
#include "wire/frames.h"

typedef struct sent_value {
    uint32_t attribute;
    tactus_time time;
    tac_buffer bytes, user_tag;
} sent_value;

typedef struct sent_object {
    uint64_t handle;
    uint32_t class_id;
    TAC_VECTOR(sent_value) values;
} sent_object;

/* The messages after this recorded number are numbered so much higher. */
typedef struct renumbering_step {
    uint64_t after, shift;
} renumbering_step;

typedef struct speaker {
    bool joined;
    bool has_marked; /* what it last said is about its next message, so no answer may come first */
    uint64_t last, shift;
    TAC_VECTOR(renumbering_step) steps;
} speaker;

typedef struct tool_answers {
    bool wanted;       /* not where a guest is to get just what it got in the recorded run */
    speaker *speakers; /* by handle, as the roles' places are */
    size_t speaker_count, marks;
    tac_map objects;     /* those that a stand-in has registered, and has never handed over */
    tac_buffer requests; /* frames */
    tac_buffer call;
} tool_answers;

tool_answers *tool_answers_new(const tool_replay_state *self)
{
    tool_answers *answers = TAC_NEW(tool_answers);
    answers->wanted = true;
    for (size_t i = 0; i < self->roles->awaited.count; i++)
        answers->wanted &= self->playback->from || !self->roles->guests[i].recorded;
    answers->speaker_count = self->roles->places.count;
    answers->speakers = tac_allocate(answers->speaker_count, sizeof *answers->speakers);
    return answers;
}

static void release_value(sent_value *value)
{
    tac_buffer_release(&value->bytes);
    tac_buffer_release(&value->user_tag);
}

static void free_object(void *item)
{
    sent_object *object = item;
    if (!object)
        return;
    for (size_t i = 0; i < object->values.count; i++)
        release_value(&object->values.items[i]);
    TAC_RELEASE(object->values);
    free(object);
}

static void forget(tool_answers *answers, uint64_t object)
{
    free_object(tac_map_remove(&answers->objects, object));
}

static void keep_values(sent_object *object, const tactus_tap_event *update)
{
    for (size_t i = 0; i < update->count; i++) {
        size_t index = 0;
        while (index < object->values.count &&
               object->values.items[index].attribute != update->values[i].member)
            index++;
        if (index == object->values.count)
            TAC_PUSH(object->values, (sent_value){update->values[i].member});
        sent_value *value = &object->values.items[index];
        value->time = update->time;
        value->bytes.size = value->user_tag.size = 0;
        tac_buffer_append(&value->bytes, update->values[i].bytes.data,
                          update->values[i].bytes.size);
        tac_buffer_append(&value->user_tag, update->user_tag.data, update->user_tag.size);
    }
}

static void remember(const tool_replay_state *self, const tactus_tap_event *event)
{
    tool_answers *answers = self->answers;
    sent_object *object = tac_map_get(&answers->objects, event->object.id);
    if (event->kind == TACTUS_TAP_REGISTRATION && !object) {
        object = TAC_NEW(sent_object);
        *object = (sent_object){event->object.id, event->class_id};
        tac_map_put(&answers->objects, object->handle, object);
    } else if (event->kind == TACTUS_TAP_DELETION) {
        forget(answers, event->object.id);
    } else if (event->kind == TACTUS_TAP_UPDATE && object &&
               (self->middle || !tool_is_retracted(self->recording, event))) {
        keep_values(object, event);
    }
}

static bool is_listed(tactus_bytes list, uint32_t attribute)
{
    for (tac_reader reader = tac_reader_of(list); reader.left;)
        if (tac_read_uint(&reader) == attribute)
            return true;
    return false;
}

/* It no longer owns what it no longer publishes. */
static void follow_publication(tool_answers *answers, uint32_t federate,
                               const tac_publish_object_frame *frame)
{
    size_t position = 0;
    for (sent_object *object; (object = tac_map_next(&answers->objects, &position));) {
        if (tac_object_producer(object->handle) != federate || object->class_id != frame->class_id)
            continue;
        for (size_t i = object->values.count; i-- > 0;) {
            if (is_listed(frame->attributes, object->values.items[i].attribute))
                continue;
            release_value(&object->values.items[i]);
            TAC_REMOVE(object->values, i);
        }
    }
}

static uint64_t renumbered(const speaker *sender, uint64_t number)
{
    for (size_t i = sender->steps.count; i-- > 0;)
        if (sender->steps.items[i].after < number)
            return number + sender->steps.items[i].shift;
    return number;
}

/* Returns whether the call is about the next message. */
static bool follow_call(tool_answers *answers, tactus_tap_event *event)
{
    tac_reader reader = tac_reader_of(event->data);
    tac_frame frame;
    if (!tac_read_frame(&reader, &frame))
        return false;
    if (frame.type == TAC_FRAME_OWNERSHIP || frame.type == TAC_FRAME_FORGET_OBJECT) {
        forget(answers, frame.type == TAC_FRAME_OWNERSHIP ? frame.ownership.object
                                                          : frame.forget_object.object);
    } else if (frame.type == TAC_FRAME_PUBLISH_OBJECT) {
        follow_publication(answers, event->federate.id, &frame.publish_object);
    } else if (frame.type == TAC_FRAME_SETTLE_DELETION) {
        frame.settle_deletion.sequence =
            renumbered(&answers->speakers[event->federate.id], frame.settle_deletion.sequence);
        answers->call.size = 0;
        tac_put_settle_deletion(&answers->call, &frame.settle_deletion);
        event->data = tac_buffer_bytes(&answers->call);
    }
    return frame.type == TAC_FRAME_NEXT_REGIONS;
}

/* From the middle, one may have to stay when another of its name joins. */
static const char *free_name(const tool_replay_state *self, const tactus_tap_event *join)
{
    for (uint32_t handle = 1; handle < join->federate.id; handle++)
        if (self->answers->speakers[handle].joined &&
            strcmp(tool_recorded_name(self->recording, handle), join->name) == 0)
            return self->roles->roster.items[join->federate.id - 1];
    return join->name;
}

tactus_status tool_say(tool_replay_state *self, tactus_tap_event event)
{
    tool_answers *answers = self->answers;
    speaker *sender = &answers->speakers[event.federate.id];
    if (answers->wanted)
        remember(self, &event);
    bool marks = event.kind == TACTUS_TAP_CALL ? follow_call(answers, &event)
                                               : event.kind == TACTUS_TAP_RETRACTABLE;
    answers->marks = answers->marks - sender->has_marked + marks;
    sender->has_marked = marks;
    if (event.kind == TACTUS_TAP_JOIN && !tool_roles_place(self->roles, event.federate.id)->first)
        event.name = free_name(self, &event);
    if (event.kind >= TACTUS_TAP_JOIN && event.kind <= TACTUS_TAP_LOSS)
        sender->joined = event.kind == TACTUS_TAP_JOIN;
    if (event.kind == TACTUS_TAP_RETRACTION) {
        event.number = renumbered(sender, event.number);
    } else if (tool_is_message(&event) && event.number) {
        sender->last = self->middle ? sender->last + 1 : event.number;
        event.number = sender->last + sender->shift;
    }
    return tool_reenact(self, event);
}

static uint64_t number_for_answer(speaker *sender)
{
    if (!sender->steps.count || sender->steps.items[sender->steps.count - 1].after != sender->last)
        TAC_PUSH(sender->steps, (renumbering_step){sender->last});
    sender->steps.items[sender->steps.count - 1].shift = ++sender->shift;
    return sender->last + sender->shift;
}

static bool came_together(const sent_value *a, const sent_value *b)
{
    return a->time.type == b->time.type && a->time.i64 == b->time.i64 &&
           tac_bytes_equal(tac_buffer_bytes(&a->user_tag), tac_buffer_bytes(&b->user_tag));
}

/* Each value has the time and the user tag that it was sent with. */
static tactus_status answer(tool_replay_state *self, const sent_object *object,
                            tactus_bytes attributes)
{
    uint32_t producer = tac_object_producer(object->handle);
    speaker *sender = &self->answers->speakers[producer];
    TAC_VECTOR(tactus_tap_value) values = {0};
    tactus_status status = TACTUS_OK;
    for (size_t i = 0; sender->joined && status == TACTUS_OK && i < object->values.count; i++) {
        const sent_value *value = &object->values.items[i];
        if (is_listed(attributes, value->attribute))
            TAC_PUSH(values, (tactus_tap_value){value->attribute, tac_buffer_bytes(&value->bytes)});
        if (!values.count || (i + 1 < object->values.count && came_together(value, value + 1)))
            continue;
        status =
            tool_reenact(self, (tactus_tap_event){.kind = TACTUS_TAP_UPDATE,
                                                  .federate = {producer},
                                                  .number = number_for_answer(sender),
                                                  .object = {object->handle},
                                                  .order = TACTUS_ORDER_RECEIVE,
                                                  .time = value->time,
                                                  .values = values.items,
                                                  .count = values.count,
                                                  .user_tag = tac_buffer_bytes(&value->user_tag)});
        values.count = 0;
    }
    TAC_RELEASE(values);
    return status;
}

/* A guest's own modules may have added classes, but the recorded ones keep their ids. */
static tactus_status take_request(tool_replay_state *self, const tac_request_update_frame *request)
{
    const tac_map *objects = &self->answers->objects;
    const sent_object *object = tac_map_get(objects, request->object);
    if (request->object)
        return object ? answer(self, object, request->attributes) : TACTUS_OK;
    for (size_t position = 0; (object = tac_map_next(objects, &position));)
        if (tac_fom_is_a(&self->recording->fom->objects, object->class_id, request->class_id))
            TAC_TRY(answer(self, object, request->attributes));
    return TACTUS_OK;
}

void tool_answers_hear(tool_answers *answers, tactus_bytes call)
{
    tac_reader reader = tac_reader_of(call);
    tac_frame frame;
    if (!answers->wanted || !tac_read_frame(&reader, &frame))
        return;
    if (frame.type == TAC_FRAME_REQUEST_UPDATE)
        tac_put_request_update(&answers->requests, &frame.request_update);
    if (frame.type != TAC_FRAME_REQUEST_IN_REGIONS)
        return;
    /* The answer goes to all subscribers, whose own regions then choose. */
    reader = tac_reader_of(frame.request_in_regions.uses);
    while (reader.left) {
        tac_read_uint(&reader);
        tactus_bytes attributes = tac_read_bytes(&reader);
        TAC_PUT(&answers->requests, request_update, .class_id = frame.request_in_regions.class_id,
                .attributes = attributes);
    }
}

tactus_status tool_answer_requests(tool_replay_state *self)
{
    tool_answers *answers = self->answers;
    if (answers->marks)
        return TACTUS_OK;
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&answers->requests));
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);)
        TAC_TRY(take_request(self, &frame.request_update));
    answers->requests.size = 0;
    return TACTUS_OK;
}

void tool_answers_free(tool_answers *answers)
{
    for (size_t i = 0; i < answers->speaker_count; i++)
        TAC_RELEASE(answers->speakers[i].steps);
    free(answers->speakers);
    tac_map_release(&answers->objects, free_object);
    tac_buffer_release(&answers->requests);
    tac_buffer_release(&answers->call);
    free(answers);
}
