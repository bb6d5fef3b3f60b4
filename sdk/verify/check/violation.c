/* Words for what went wrong. Nothing here runs until something has. */
#include "base/c_locale.h"
#include "base/number.h"
#include "verify/check/checker.h"

#include <stdarg.h>
#include <stdio.h>

enum { MOST_ALLOWED = 24 };

const char *tac_keep(tac_checker *checker, char *text)
{
    TAC_PUSH(checker->texts, text);
    return text;
}

const char *tac_time_text(tac_checker *checker, double time)
{
    char text[TAC_NUMBER_TEXT_SIZE];
    return isinf(time) ? "infinite"
                       : tac_keep(checker, tac_copy_text(tac_format_double(time, text)));
}

const char *tac_path_of(tac_checker *checker, const tac_checked_instance *instance)
{
    size_t size = 0;
    for (const tac_checked_instance *level = instance; level; level = level->parent)
        size += strlen(level->name) + 1;
    char *path = tac_allocate(size + 1, 1);
    for (const tac_checked_instance *level = instance; level; level = level->parent) {
        size_t length = strlen(level->name);
        path[size - 1] = level == instance ? '\0' : '.';
        size -= length + 1;
        memcpy(path + size, level->name, length);
    }
    return tac_keep(checker, path);
}

const char *tac_node_text(tac_checker *checker, const tac_type *type, const tac_vertex *node)
{
    tac_buffer text = {0};
    for (size_t i = 0; i < node->count; i++)
        tac_append_format(&text, "%s%s", i ? " | " : "", type->phases.items[node->phases[i]].name);
    return tac_keep(checker, (char *)text.data);
}

static void append_end(tac_buffer *text, const tac_type *network, tac_end end,
                       const tac_checked_instance *instance)
{
    const tac_spec_membership *member =
        end.member == TAC_NONE ? NULL : network->members.items[end.member];
    if (member)
        tac_append_format(text, "%s%s.", instance ? instance->name : member->name,
                          !instance && member->is_family ? "[]" : "");
    tac_append_format(text, "%s", tac_end_port(network, end)->name);
}

const char *tac_tie_text(tac_checker *checker, const tac_type *network, const tac_wire *wire,
                         const tac_checked_instance *from, const tac_checked_instance *to)
{
    tac_buffer text = {0};
    append_end(&text, network, wire->from, from);
    tac_append_format(&text, " -> ");
    append_end(&text, network, wire->to, to);
    return tac_keep(checker, (char *)text.data);
}

static char *recall_coupling(tac_checker *checker, const tac_memory *memory)
{
    const tac_wire *wire = memory->first;
    const tac_checked_instance *network =
        wire->from.member == TAC_NONE ? memory->instance : memory->instance->parent;
    return tac_format("%s %s %s", tac_path_of(checker, network),
                      memory->kind == TACTUS_DEVS_ON_COUPLE ? "couples" : "uncouples",
                      tac_tie_text(checker, network->type, wire, memory->instance, memory->other));
}

static char *recall(tac_checker *checker, const tac_memory *memory)
{
    const char *path = tac_path_of(checker, memory->instance);
    const tac_type *type = memory->instance->type;
    switch (memory->kind) {
    case TACTUS_DEVS_ON_ADD: return tac_format("%s is added", path);
    case TACTUS_DEVS_ON_REMOVE: return tac_format("%s is removed", path);
    case TACTUS_DEVS_ON_PRIORITY: return tac_format("%s gets the first priority", path);
    case TACTUS_DEVS_ON_COUPLE:
    case TACTUS_DEVS_ON_UNCOUPLE: return recall_coupling(checker, memory);
    case TACTUS_DEVS_ON_CALL:
        return tac_format("%s calls %s", path, type->functions.items[memory->number]);
    case TACTUS_DEVS_ON_OUTPUT:
        return tac_format("%s emits !%s", path, type->ports.items[memory->number].name);
    case TACTUS_DEVS_ON_INPUT:
        return tac_format("%s takes ?%s", path, type->ports.items[memory->number].name);
    case TACTUS_DEVS_ON_START:
        return tac_format("%s starts in %s", path, tac_node_text(checker, type, memory->second));
    case TACTUS_DEVS_ON_TRANSITION:
        return tac_format("%s goes from %s to %s", path,
                          tac_node_text(checker, type, memory->first),
                          tac_node_text(checker, type, memory->second));
    default:
        return tac_format("%s %s the port %s", path,
                          memory->kind & (TACTUS_DEVS_ON_ADD_INPUT | TACTUS_DEVS_ON_ADD_OUTPUT)
                              ? "gains"
                              : "loses",
                          type->ports.items[memory->number].name);
    }
}

void tac_allow(tac_checker *checker, const char *format, ...)
{
    if (checker->verdict != TACTUS_OK || checker->allowed.count > MOST_ALLOWED)
        return;
    tac_error line = {"and more"};
    va_list arguments;
    va_start(arguments, format);
    if (checker->allowed.count < MOST_ALLOWED)
        (void)tac_vsnprintf(line.message, sizeof line.message, format, arguments);
    va_end(arguments);
    TAC_PUSH(checker->allowed, (char *)tac_keep(checker, tac_copy_text(line.message)));
}

void tac_violate(tac_checker *checker, const tac_checked_instance *instance, const char *rule,
                 size_t line, const char *format, ...)
{
    if (checker->verdict != TACTUS_OK)
        return;
    tac_error happened;
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(happened.message, sizeof happened.message, format, arguments);
    va_end(arguments);
    size_t end = checker->memories;
    for (size_t i = end > TAC_HISTORY ? end - TAC_HISTORY : 0; i < end; i++) {
        const tac_memory *memory = &checker->history[i % TAC_HISTORY];
        const char *event = tac_keep(checker, recall(checker, memory));
        char *dated = tac_format("%s: %s", tac_time_text(checker, memory->time), event);
        TAC_PUSH(checker->recent, (char *)tac_keep(checker, dated));
    }
    TAC_PUSH(checker->recent, NULL);
    TAC_PUSH(checker->allowed, NULL);
    tactus_violation *violation = &checker->violation;
    *violation = (tactus_violation){.time = checker->tag.time,
                                    .model = tac_path_of(checker, instance),
                                    .rule = rule,
                                    .happened = tac_keep(checker, tac_copy_text(happened.message)),
                                    .line = line,
                                    .allowed = (const char *const *)checker->allowed.items,
                                    .history = (const char *const *)checker->recent.items};
    checker->marks.violation = violation;
    if (instance && !checker->marks.type) {
        checker->marks.type = instance->type;
        checker->marks.phase = instance->node ? instance->node->phases[0] : TAC_NONE;
    }
    checker->verdict =
        TAC_FAIL(&checker->message, TACTUS_SPECIFICATION_VIOLATED, "%s at time %s: %s (%s:%zu)",
                 violation->model, tac_time_text(checker, violation->time), violation->happened,
                 checker->spec->label, line);
}
