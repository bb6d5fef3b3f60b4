#include "federate/io/trace.h"

#include "base/clock.h"
#include "base/number.h"
#include "base/setting.h"
#include "base/unicode.h"
#include "federate/core/instances.h"
#include "federate/services/invocations.h"
#include "fom/data/display.h"

#include <errno.h>
#include <fcntl.h>
#include <strings.h>
#include <unistd.h>

enum { MOST_ITEMS = 64, MOST_BYTES = 64, LONGEST_TEXT = 2000, LARGEST_DECODED = 1 << 16 };

typedef struct tracer {
    tac_trace head;
    int file;
    bool idles; /* the last line was of an evoke that found nothing */
    char *name; /* the last under which it was joined */
    tac_display display;
    tac_buffer text, line;
} tracer;

static void append(tracer *self, const char *text)
{
    size_t length = strnlen(text, LONGEST_TEXT);
    tac_append_format(&self->text, "%.*s%s", (int)length, text, text[length] ? "..." : "");
}

static void append_bytes(tracer *self, tactus_bytes bytes)
{
    append(self, bytes.data || !bytes.size ? "hex:" : "none");
    for (size_t i = 0; bytes.data && i < bytes.size && i < MOST_BYTES; i++)
        tac_append_format(&self->text, "%02x", ((const uint8_t *)bytes.data)[i]);
    if (bytes.size > MOST_BYTES)
        tac_append_format(&self->text, "... (%zu bytes)", bytes.size);
}

static const char *class_name(const tac_fom_tree *tree, uint64_t id)
{
    const char *name = tac_fom_has_class(tree, id) ? tree->classes.items[id].name : NULL;
    return name && strchr(name, '.') ? strchr(name, '.') + 1 : name;
}

static const tac_fom_member *member_of(const tac_fom_tree *tree, uint64_t id)
{
    return id && id < tree->members.count ? &tree->members.items[id] : NULL;
}

static const char *member_name(const tac_fom_tree *tree, uint64_t id)
{
    return member_of(tree, id) ? member_of(tree, id)->name : NULL;
}

/* Null for a handle that means nothing, or is of a kind that has no names. */
static const char *name_of(const tac_membership *member, tac_argument_kind kind, uint64_t id)
{
    const tactus_fom *fom = member->fom;
    const tac_peer *peer =
        kind == TAC_ARGUMENT_FEDERATE_HANDLE ? tac_map_get(&member->peers, id) : NULL;
    tac_object *object = kind == TAC_ARGUMENT_OBJECT ? tac_map_get(&member->objects, id) : NULL;
    switch (kind) {
    case TAC_ARGUMENT_FEDERATE_HANDLE: return peer ? peer->name : NULL;
    case TAC_ARGUMENT_OBJECT: return object ? tac_object_name(object) : NULL;
    case TAC_ARGUMENT_OBJECT_CLASS: return class_name(&fom->objects, id);
    case TAC_ARGUMENT_INTERACTION_CLASS: return class_name(&fom->interactions, id);
    case TAC_ARGUMENT_ATTRIBUTE: return member_name(&fom->objects, id);
    case TAC_ARGUMENT_PARAMETER: return member_name(&fom->interactions, id);
    case TAC_ARGUMENT_DIMENSION:
        return id && id < fom->dimensions.count ? fom->dimensions.items[id].name : NULL;
    default: return NULL;
    }
}

static void append_handle(tracer *self, const tac_membership *member, tac_argument_kind kind,
                          uint64_t id)
{
    const char *name = member ? name_of(member, kind, id) : NULL;
    if (name)
        append(self, name);
    else
        tac_append_format(&self->text, "#%" PRIu64, id);
}

static void append_value(tracer *self, const tac_membership *member, tac_argument_kind kind,
                         uint32_t id, tactus_bytes bytes)
{
    const tac_fom_member *declared =
        !member ? NULL
                : member_of(kind == TAC_ARGUMENT_ATTRIBUTE ? &member->fom->objects
                                                           : &member->fom->interactions,
                            id);
    const char *json = declared && bytes.size <= LARGEST_DECODED
                           ? tac_display_value(&self->display, member->fom, declared, bytes)
                           : NULL;
    append_handle(self, member, kind, id);
    append(self, ": ");
    if (json)
        append(self, json);
    else
        append_bytes(self, bytes);
}

static void append_use(tracer *self, const tac_membership *member,
                       const tactus_attribute_region *use)
{
    tac_append_format(&self->text, "region %" PRIu64 ":", use->region.id);
    for (size_t i = 0; use->attributes && i < use->count && i < MOST_ITEMS; i++) {
        append(self, " ");
        append_handle(self, member, TAC_ARGUMENT_ATTRIBUTE, use->attributes[i].id);
    }
}

static void append_item(tracer *self, const tac_membership *member, const tac_argument *argument,
                        const void *item)
{
    const tactus_attribute_value *attribute = item;
    const tactus_parameter_value *parameter = item;
    const char *constant =
        argument->constant ? argument->constant(tac_unsigned_at(item, argument->size)) : NULL;
    if (argument->kind >= TAC_ARGUMENT_FEDERATE_HANDLE) {
        append_handle(self, member, argument->kind, tac_unsigned_at(item, argument->size));
    } else if (argument->kind == TAC_ARGUMENT_ATTRIBUTE_VALUE) {
        append_value(self, member, TAC_ARGUMENT_ATTRIBUTE, attribute->attribute.id,
                     (tactus_bytes){attribute->data, attribute->size});
    } else if (argument->kind == TAC_ARGUMENT_PARAMETER_VALUE) {
        append_value(self, member, TAC_ARGUMENT_PARAMETER, parameter->parameter.id,
                     (tactus_bytes){parameter->data, parameter->size});
    } else if (argument->kind == TAC_ARGUMENT_ATTRIBUTE_REGION) {
        append_use(self, member, item);
    } else if (argument->kind == TAC_ARGUMENT_BYTES) {
        append_bytes(self, *(const tactus_bytes *)item);
    } else {
        char *text = constant ? tac_copy_text(constant) : tac_depict_item(argument, item);
        tac_append_format(&self->text, argument->kind == TAC_ARGUMENT_TEXT ? "\"%s\"" : "%s", text);
        free(text);
    }
}

/* Most messages have no time, user tag, retraction or regions, and most names are left to default.
 */
static bool is_absent(const tac_argument *argument)
{
    const void *item = argument->items;
    if (!item || argument->is_list)
        return !item || !argument->count;
    switch (argument->kind) {
    case TAC_ARGUMENT_TEXT: return !*(const char *const *)item;
    case TAC_ARGUMENT_TIME: return !((const tactus_time *)item)->type;
    case TAC_ARGUMENT_BYTES: return !((const tactus_bytes *)item)->size;
    case TAC_ARGUMENT_RETRACTION: return !((const tactus_retraction *)item)->id;
    default: return false;
    }
}

static void append_arguments(tracer *self, const tac_membership *member,
                             const tac_argument *argument, const char *separator)
{
    for (; argument->name; argument++) {
        if (is_absent(argument))
            continue;
        size_t count = argument->is_list ? argument->count : 1;
        tac_append_format(&self->text, "%s%s=%s", separator, argument->name,
                          argument->is_list ? "[" : "");
        for (size_t i = 0; i < count && i < MOST_ITEMS; i++) {
            append(self, i ? ", " : "");
            append_item(self, member, argument, (const char *)argument->items + i * argument->size);
        }
        append(self, count > MOST_ITEMS ? ", ...]" : argument->is_list ? "]" : "");
        separator = ", ";
    }
}

/* Peers choose some of the text, so nothing in it may start a line or steer a terminal. */
static void append_printable(tac_buffer *line, tactus_bytes text)
{
    const uint8_t *bytes = text.data;
    for (size_t i = 0, length; i < text.size; i += length) {
        uint32_t point = 0;
        length = tac_utf8_read(bytes + i, text.size - i, &point);
        if (length && point >= ' ' && (point < 0x7f || point >= 0xa0)) {
            tac_buffer_append(line, bytes + i, length);
        } else {
            tac_append_format(line, "\\x%02x", bytes[i]);
            length = 1;
        }
    }
}

/* With one write, so that federates can share a file, and a crash loses nothing. */
static void write_line(tracer *self, const char *mark)
{
    int64_t now = tac_calendar_clock();
    struct tm day;
    gmtime_r(&(time_t){now / TAC_SECOND}, &day);
    self->line.size = 0;
    tac_append_format(&self->line, "%02d:%02d:%02d.%06d ", day.tm_hour, day.tm_min, day.tm_sec,
                      (int)(now % TAC_SECOND / TAC_MICROSECOND));
    append_printable(&self->line, tac_text_bytes(self->name));
    tac_append_format(&self->line, " %s ", mark);
    append_printable(&self->line, tac_buffer_bytes(&self->text));
    tac_buffer_append(&self->line, "\n", 1);
    while (write(self->file, self->line.data, self->line.size) < 0 && errno == EINTR)
        continue;
}

static bool may_wait_long(const char *name)
{
    return strstr(name, "wait_") || strstr(name, "advance_to") || strcmp(name, "join") == 0 ||
           strcmp(name, "synchronize") == 0;
}

/* Another federation may give a type's name another meaning. */
static void follow_membership(tracer *self, const tac_membership *member)
{
    if (!member) {
        tac_display_release(&self->display);
    } else if (tac_map_get(&member->peers, member->handle) &&
               strcmp(self->name, tac_own_name(member)) != 0) {
        free(self->name);
        self->name = tac_copy_text(tac_own_name(member));
    }
}

static void write_outcome(tracer *self, const tactus_federate *federate,
                          const tac_invocation *invocation)
{
    bool idles = invocation->status == TACTUS_TIMED_OUT && strstr(invocation->name, "evoke");
    if (idles && self->idles)
        return;
    self->idles = idles;
    tac_append_format(&self->text, "%s = %s", self->head.call,
                      tactus_status_name(invocation->status));
    if (invocation->status == TACTUS_OK)
        append_arguments(self, federate->member, invocation->returned, ": ");
    else if (!idles)
        tac_append_format(&self->text, ": %s", federate->error.message);
    write_line(self, "->");
}

static void trace(tactus_federate *federate, const tac_invocation *invocation)
{
    tracer *self = (tracer *)federate->trace;
    follow_membership(self, federate->member);
    self->text.size = 0;
    if (!invocation->is_callback && invocation->status != TAC_BEFORE_CALL) {
        write_outcome(self, federate, invocation);
        return;
    }
    tac_append_format(&self->text, "%s(", invocation->name);
    append_arguments(self, federate->member, invocation->supplied, "");
    append(self, ")");
    if (invocation->is_callback) {
        self->idles = false;
        write_line(self, "<-");
        return;
    }
    self->head.call = tac_copy_bytes(self->text.data, self->text.size);
    if (may_wait_long(invocation->name)) {
        append(self, " ...");
        write_line(self, "->");
    }
}

static bool is_one_of(const char *setting, const char *const *words)
{
    while (*words && strcasecmp(setting, *words) != 0)
        words++;
    return *words;
}

void tac_trace_start(tactus_federate *federate)
{
    static const char *const OFF[] = {"0", "off", "no", "false", NULL};
    static const char *const ON[] = {"1", "on", "yes", "true", "-", "stderr", NULL};
    const char *setting = tac_setting(NULL, "TACTUS_TRACE", "0");
    if (is_one_of(setting, OFF))
        return;
    int file = is_one_of(setting, ON)
                   ? STDERR_FILENO
                   : open(setting, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (file < 0)
        tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING,
                     "TACTUS_TRACE: %s cannot be written: %s; the trace goes to standard error",
                     setting, strerror(errno));
    tracer *self = TAC_NEW(tracer);
    *self = (tracer){.head.write = trace,
                     .file = file < 0 ? STDERR_FILENO : file,
                     .name = tac_copy_text(tac_setting(NULL, "TACTUS_NAME", "-"))};
    federate->trace = &self->head;
    federate->reporting |= TAC_TRACES;
}

void tac_trace_end(tactus_federate *federate)
{
    tracer *self = (tracer *)federate->trace;
    if (!self)
        return;
    if (self->file != STDERR_FILENO)
        close(self->file);
    tac_display_release(&self->display);
    tac_buffer_release(&self->text);
    tac_buffer_release(&self->line);
    free(self->name);
    free(self);
}
