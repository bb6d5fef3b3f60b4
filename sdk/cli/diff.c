/* tactus diff. How federates' events interleave is chance, so each federate's are compared with
 * those of its namesake, in the order in which it made them. */
#include "cli/commands.h"
#include "support/command.h"
#include "support/output.h"
#include "tools/recorder/description.h"

#include <inttypes.h>

typedef struct side {
    tool_recording recording;
    tool_codec codec;
    tool_cursor cursor;
    bool ended;
    /* Its part in the earliest difference so far; null if it has none. */
    json_t *json;
    char *text;
} side;

typedef struct comparison {
    side sides[2];
    uint64_t compared, position; /* of all, and among the current federate's */
    const char *federate;

    /* The earliest difference so far. */
    char *what;
    const char *culprit;
    uint64_t culprit_position;
    tactus_time time;
    uint32_t step;
    tac_error error;
} comparison;

static const char *sender_of(const side *from)
{
    return tool_recorded_name(&from->recording, from->cursor.event.federate.id);
}

/* A made-up name holds a handle, which follows from the order of joining. */
static bool is_same_object(const side *a, const side *b)
{
    const tactus_tap_event *x = &a->cursor.event, *y = &b->cursor.event;
    if (!x->name || strncmp(x->name, "HLAobject-", strlen("HLAobject-")) != 0 ||
        strncmp(y->name, "HLAobject-", strlen("HLAobject-")) != 0)
        return !x->name || strcmp(x->name, y->name) == 0;
    return (uint32_t)x->object.id == (uint32_t)y->object.id &&
           strcmp(tool_recorded_name(&a->recording, (uint32_t)(x->object.id >> 32)),
                  tool_recorded_name(&b->recording, (uint32_t)(y->object.id >> 32))) == 0;
}

static const char *member_at(const side *from, size_t index)
{
    const tactus_tap_event *event = &from->cursor.event;
    return tool_member_name(from->recording.fom, tool_tree_of(event), event->values[index].member);
}

/* The order of a message's values has no meaning. The search starts where the value mostly is. */
static const tactus_tap_value *value_named(const side *from, const char *name, size_t start)
{
    const tactus_tap_event *event = &from->cursor.event;
    for (size_t i = 0; i < event->count; i++)
        if (strcmp(member_at(from, (start + i) % event->count), name) == 0)
            return &event->values[(start + i) % event->count];
    return NULL;
}

static const char *class_of(const side *from)
{
    const tactus_tap_event *event = &from->cursor.event;
    return tool_class_name(from->recording.fom, tool_tree_of(event), event->class_id);
}

/* The first thing in which the two current events differ; null if there is none. */
static const char *difference_of(const side *a, const side *b)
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

static void describe(comparison *self, const bool present[2], bool as_bytes)
{
    for (size_t i = 0; i < 2; i++) {
        side *from = &self->sides[i];
        const tactus_tap_event *event = &from->cursor.event;
        json_decref(from->json);
        free(from->text);
        from->json = present[i] ? tool_event_json(&from->recording, &from->codec, event) : NULL;
        from->text =
            present[i] ? tool_event_text(&from->recording, &from->codec, event, as_bytes) : NULL;
    }
}

static void note_difference(comparison *self, const bool present[2], const char *what)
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

static tactus_status move_on(comparison *self, side *from)
{
    tactus_status status = tool_cursor_next(&from->cursor, &self->error);
    from->ended = status == TACTUS_END_OF_RUN;
    return from->ended ? TACTUS_OK : status;
}

static tactus_status compare_next(comparison *self)
{
    side *a = &self->sides[0], *b = &self->sides[1];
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

static tactus_status compare(comparison *self, const char *const *paths)
{
    for (size_t i = 0; i < 2; i++) {
        side *from = &self->sides[i];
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

static void print_json(const comparison *self)
{
    json_t *difference =
        self->what ? json_pack("{s:o, s:I, s:o, s:O?, s:O?}", "federate",
                               tac_json_text(self->culprit), "position",
                               (json_int_t)self->culprit_position, "in", tac_json_text(self->what),
                               "a", self->sides[0].json, "b", self->sides[1].json)
                   : json_null();
    tac_print_json(json_pack("{s:b, s:I, s:o}", "same", !self->what, "compared",
                             (json_int_t)self->compared, "difference", difference));
}

static void print_text(const comparison *self)
{
    if (!self->what) {
        printf("No difference in %" PRIu64 " registrations and messages.\n", self->compared);
        return;
    }
    char *culprit = tac_printable(self->culprit), *what = tac_printable(self->what);
    printf("The first difference is in event %" PRIu64 " of '%s' (%s):\n", self->culprit_position,
           culprit, what);
    for (size_t i = 0; i < 2; i++) {
        char *path = tac_printable(self->sides[i].recording.path);
        printf("  %s: %s\n", path, self->sides[i].text ? self->sides[i].text : "nothing");
        free(path);
    }
    free(culprit);
    free(what);
}

static int diff(const tac_arguments *arguments, void *context)
{
    (void)context;
    comparison self = {0};
    tactus_status status = compare(&self, arguments->operands);
    int result = status      ? tac_fail_with(TAC_EXIT_USAGE, "%s", self.error.message)
                 : self.what ? TAC_EXIT_FAILED
                             : TAC_EXIT_OK;
    if (status == TACTUS_OK)
        (arguments->json ? print_json : print_text)(&self);
    for (size_t i = 0; i < 2; i++) {
        json_decref(self.sides[i].json);
        free(self.sides[i].text);
        tool_cursor_close(&self.sides[i].cursor);
        tool_codec_release(&self.sides[i].codec);
        tool_recording_close(&self.sides[i].recording);
    }
    free(self.what);
    return result;
}

int cli_diff(int argc, const char **argv)
{
    const tac_syntax syntax = {
        .name = "tactus diff",
        .operands = "A B",
        .least = 2,
        .most = 2,
        .summary =
            "Compares what each federate registered and sent in two recordings, and shows\n"
            "the earliest difference. The exit status is 0 if there is none, and 1 if there is.",
        .example = "tactus diff before.db after.db"};
    return tac_parse_and_run(&syntax, argc, argv, diff, NULL);
}
