#include "tools/recorder/comparison.h"

static const char *sender_of(const tool_side *from)
{
    return tool_recorded_name(&from->recording, from->cursor.event.federate.id);
}

/* A made-up name holds a handle, which follows from the order of joining. */
static bool is_same_object(const tool_side *a, const tool_side *b)
{
    const tactus_tap_event *x = &a->cursor.event, *y = &b->cursor.event;
    if (!x->name || strncmp(x->name, "HLAobject-", strlen("HLAobject-")) != 0 ||
        strncmp(y->name, "HLAobject-", strlen("HLAobject-")) != 0)
        return !x->name || strcmp(x->name, y->name) == 0;
    return (uint32_t)x->object.id == (uint32_t)y->object.id &&
           strcmp(tool_recorded_name(&a->recording, (uint32_t)(x->object.id >> 32)),
                  tool_recorded_name(&b->recording, (uint32_t)(y->object.id >> 32))) == 0;
}

static const char *member_at(const tool_side *from, size_t index)
{
    const tactus_tap_event *event = &from->cursor.event;
    return tool_member_name(from->recording.fom, tool_tree_of(event), event->values[index].member);
}

/* The order of a message's values has no meaning. The search starts where the value mostly is. */
static const tactus_tap_value *value_named(const tool_side *from, const char *name, size_t start)
{
    const tactus_tap_event *event = &from->cursor.event;
    for (size_t i = 0; i < event->count; i++)
        if (strcmp(member_at(from, (start + i) % event->count), name) == 0)
            return &event->values[(start + i) % event->count];
    return NULL;
}

static const char *class_of(const tool_side *from)
{
    const tactus_tap_event *event = &from->cursor.event;
    return tool_class_name(from->recording.fom, tool_tree_of(event), event->class_id);
}

/* The first thing in which the two current events differ; null if there is none. */
static const char *difference_of(const tool_side *a, const tool_side *b)
{
    const tactus_tap_event *x = &a->cursor.event, *y = &b->cursor.event;
    if (x->kind != y->kind)
        return "kind";
    if (strcmp(class_of(a), class_of(b)) != 0)
        return "class";
    if (!is_same_object(a, b))
        return "object";
    if (tactus_time_compare(x->time, y->time) != 0)
        return "time";
    if (x->order != y->order || x->step != y->step)
        return x->order != y->order ? "order" : "step";
    if (x->kind != TACTUS_TAP_REGISTRATION && x->count != y->count)
        return "members";
    for (size_t i = 0; x->kind != TACTUS_TAP_REGISTRATION && i < x->count; i++) {
        const tactus_tap_value *other = value_named(b, member_at(a, i), i);
        if (!other || !value_named(a, member_at(b, i), i))
            return "members";
        if (!tac_bytes_equal(x->values[i].bytes, other->bytes))
            return member_at(a, i);
    }
    return tac_bytes_equal(x->user_tag, y->user_tag) ? NULL : "user_tag";
}

static void describe(tool_comparison *self, const bool present[2], bool as_bytes)
{
    for (size_t i = 0; i < 2; i++) {
        tool_side *from = &self->sides[i];
        const tactus_tap_event *event = &from->cursor.event;
        json_decref(from->json);
        free(from->text);
        from->json = present[i] ? tool_event_json(&from->recording, &from->codec, event) : NULL;
        from->text =
            present[i] ? tool_event_text(&from->recording, &from->codec, event, as_bytes) : NULL;
    }
}

static void note_difference(tool_comparison *self, const bool present[2], const char *what)
{
    bool earlier = false;
    for (size_t i = 0; i < 2; i++) {
        const tactus_tap_event *event = &self->sides[i].cursor.event;
        tactus_time time = event->time.type ? event->time : event->promise;
        uint32_t step = event->time.type ? event->step : event->promise_step;
        int order = self->what || earlier ? tactus_time_compare(time, self->time) : -1;
        if (present[i] && (order < 0 || (order == 0 && step < self->step))) {
            earlier = true;
            self->time = time;
            self->step = step;
        }
    }
    if (!earlier)
        return;
    free(self->what);
    self->what = tac_copy_text(what);
    self->culprit = self->federate;
    self->culprit_position = self->position;
    describe(self, present, false);
    if (present[0] && present[1] && strcmp(self->sides[0].text, self->sides[1].text) == 0)
        describe(self, present, true); /* as where only the padding differs */
}

static tactus_status move_on(tool_comparison *self, tool_side *from)
{
    tactus_status status = tool_cursor_next(&from->cursor, &self->error);
    from->ended = status == TACTUS_END_OF_RUN;
    return from->ended ? TACTUS_OK : status;
}

static tactus_status compare_next(tool_comparison *self)
{
    tool_side *a = &self->sides[0], *b = &self->sides[1];
    int order = a->ended ? 1 : b->ended ? -1 : strcmp(sender_of(a), sender_of(b));
    const bool present[2] = {order <= 0, order >= 0};
    const char *federate = sender_of(present[0] ? a : b);
    self->position =
        self->federate && strcmp(federate, self->federate) == 0 ? self->position + 1 : 1;
    self->federate = federate;
    self->compared++;
    const char *what = order ? "presence" : difference_of(a, b);
    if (what)
        note_difference(self, present, what);
    for (size_t i = 0; i < 2; i++)
        if (present[i])
            TAC_TRY(move_on(self, &self->sides[i]));
    return TACTUS_OK;
}

tactus_status tool_compare(tool_comparison *self, const char *const *paths)
{
    for (size_t i = 0; i < 2; i++) {
        tool_side *from = &self->sides[i];
        TAC_TRY(tool_recording_open(&from->recording, paths[i], &self->error));
        tool_warn_if_unfinished(&from->recording);
        from->codec.fom = from->recording.fom;
        TAC_TRY(tool_cursor_open(&from->cursor, &from->recording,
                                 "WHERE " TOOL_OBJECTS_AND_MESSAGES " ORDER BY " TOOL_SENDERS_NAME
                                 ", id",
                                 true, &self->error));
        TAC_TRY(move_on(self, from));
    }
    while (!self->sides[0].ended || !self->sides[1].ended)
        TAC_TRY(compare_next(self));
    return TACTUS_OK;
}

void tool_comparison_release(tool_comparison *self)
{
    for (size_t i = 0; i < 2; i++) {
        json_decref(self->sides[i].json);
        free(self->sides[i].text);
        tool_cursor_close(&self->sides[i].cursor);
        tool_codec_release(&self->sides[i].codec);
        tool_recording_close(&self->sides[i].recording);
    }
    free(self->what);
}
