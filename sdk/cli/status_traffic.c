#include "cli/status_traffic.h"

#include "base/number.h"
#include "support/output.h"

enum {
    MOST_NAMES = 6,
    MOST_LINES = 24,
    MOST_REGIONS = 3,
    MOST_INTERACTIONS = 5,
    WIDEST_VALUE = 200
};

bool cli_has_no_time_management(const tactus_federation_report *federation)
{
    for (size_t i = 0; i < federation->federate_count; i++)
        if (federation->federates[i]->regulating || federation->federates[i]->constrained ||
            federation->federates[i]->request)
            return false;
    return federation->federate_count > 0;
}

static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static json_int_t number_at(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

/* A handle is never used twice in a federation, and a name may be. The caller frees it. */
static char *key_of(json_t *federation, json_int_t handle)
{
    return tac_format("%lld %s", handle, json_string_value(federation));
}

json_t *cli_take_counts(const tactus_report *report)
{
    json_t *counts = json_object();
    for (size_t i = 0; i < report->federation_count; i++) {
        const tactus_federation_report *federation = report->federations[i];
        json_t *name = tac_json_text(federation->name);
        for (size_t j = 0; j < federation->federate_count; j++) {
            const tactus_federate_report *federate = federation->federates[j];
            char *key = key_of(name, federate->handle.id);
            json_object_set_new(counts, key,
                                json_pack("{s:I, s:I}", "frames_received",
                                          (json_int_t)federate->frames_received, "frames_sent",
                                          (json_int_t)federate->frames_sent));
            free(key);
        }
        json_decref(name);
    }
    return counts;
}

static json_t *rate_of(const json_t *now, const json_t *before, const char *key, double seconds)
{
    return json_real(fmax(0, (double)(number_at(now, key) - number_at(before, key))) / seconds);
}

/* The report counts as the executive does, so what it has received is what the federate has sent.
 */
void cli_add_rates(json_t *federation, const json_t *counts, double seconds)
{
    json_t *federates = json_object_get(federation, "federates");
    for (size_t i = 0; i < json_array_size(federates); i++) {
        json_t *federate = json_array_get(federates, i);
        char *key = key_of(json_object_get(federation, "name"), number_at(federate, "handle"));
        const json_t *before = json_object_get(counts, key);
        free(key);
        json_object_set_new(federate, "out_per_second",
                            rate_of(federate, before, "frames_received", seconds));
        json_object_set_new(federate, "in_per_second",
                            rate_of(federate, before, "frames_sent", seconds));
    }
}

void cli_print_rates(const json_t *federation)
{
    static const char *const HEADINGS[] = {"FEDERATE", "LINK",         "OUT/S",
                                           "IN/S",     "QUEUED BYTES", "DROPPED"};
    const json_t *federates = json_object_get(federation, "federates");
    size_t count = (json_array_size(federates) + 1) * TAC_COUNT(HEADINGS);
    char **cells = tac_allocate(count, sizeof *cells), **next = cells;
    for (size_t i = 0; i < TAC_COUNT(HEADINGS); i++)
        *next++ = tac_copy_text(HEADINGS[i]);
    for (size_t i = 0; i < json_array_size(federates); i++) {
        const json_t *federate = json_array_get(federates, i);
        *next++ = tac_printable(text_at(federate, "name"));
        *next++ = tac_copy_text(text_at(federate, "link"));
        *next++ = tac_format("%.0f", json_real_value(json_object_get(federate, "out_per_second")));
        *next++ = tac_format("%.0f", json_real_value(json_object_get(federate, "in_per_second")));
        *next++ = tac_format("%lld", number_at(federate, "queued_bytes"));
        *next++ = tac_format("%lld", number_at(federate, "dropped"));
    }
    tac_print_table(stdout, cells, count, TAC_COUNT(HEADINGS));
}

typedef struct printer {
    bool all, has_cut;
    size_t lines; /* of this list */
    tac_buffer line;
} printer;

#define APPEND(self, ...) tac_append_format(&(self)->line, __VA_ARGS__)

static size_t shown_of(printer *self, size_t count, size_t most)
{
    self->has_cut |= !self->all && count > most;
    return self->all || count <= most ? count : most;
}

static void end_line(printer *self)
{
    char *printable = tac_printable((const char *)self->line.data);
    if (shown_of(self, self->lines + 1, MOST_LINES) > self->lines)
        puts(printable);
    else if (self->lines == MOST_LINES)
        puts("    ...");
    free(printable);
    self->lines++;
    self->line.size = 0;
}

static void print_heading(printer *self, const char *heading, const json_t *list)
{
    if (json_array_size(list))
        printf("  %s:\n", heading);
    self->lines = 0;
}

static void append_names(printer *self, const char *before, const json_t *names, const char *after)
{
    size_t count = json_array_size(names), shown = shown_of(self, count, MOST_NAMES);
    for (size_t i = 0; i < shown; i++)
        APPEND(self, "%s%s", i ? ", " : before, json_string_value(json_array_get(names, i)));
    if (shown < count)
        APPEND(self, " and %zu more", count - shown);
    APPEND(self, "%s", count ? after : "");
}

static void append_time(printer *self, const json_t *time)
{
    char text[TAC_NUMBER_TEXT_SIZE];
    if (json_is_integer(time))
        APPEND(self, " at %lld", json_integer_value(time));
    else if (!json_is_null(time))
        APPEND(self, " at %s",
               json_is_real(time) ? tac_format_double(json_real_value(time), text)
                                  : "the final time");
}

static void print_save(printer *self, const json_t *save)
{
    const json_t *names = json_object_get(save, "waiting_for");
    const char *stage = text_at(save, "stage");
    APPEND(self, "  The save '%s'", text_at(save, "label"));
    append_time(self, json_object_get(save, "time"));
    APPEND(self, " is %s",
           !strcmp(stage, "scheduled")   ? "scheduled"
           : !strcmp(stage, "under_way") ? "under way"
                                         : "being written");
    append_names(self, ", and is waiting for ", names, "");
    APPEND(self, ".");
    end_line(self);
}

static void append_class(printer *self, const json_t *entry)
{
    const char *kind = text_at(entry, "kind");
    APPEND(self, "    %s %s", strcmp(kind, "directed") == 0 ? "directed at" : kind,
           text_at(entry, "class"));
}

static void print_region(printer *self, const json_t *region)
{
    const json_t *ranges = json_object_get(region, "ranges");
    APPEND(self, "        %s%sin", text_at(region, "object"),
           *text_at(region, "object") ? " " : "");
    for (size_t i = 0; i < json_array_size(ranges); i++) {
        const json_t *range = json_array_get(ranges, i);
        APPEND(self, "%s %s [%lld, %lld)", i ? "," : "", text_at(range, "dimension"),
               number_at(range, "lower"), number_at(range, "upper"));
    }
    append_names(self, ": ", json_object_get(region, "members"), "");
    end_line(self);
}

static void print_declarations(printer *self, const char *verb, const json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *declaration = json_array_get(list, i),
                     *regions = json_object_get(declaration, "regions");
        APPEND(self, "      %s %s", text_at(declaration, "federate"), verb);
        append_names(self, ": ", json_object_get(declaration, "members"), "");
        append_names(self, "; only for objects that it owns a part of: ",
                     json_object_get(declaration, "by_ownership"), "");
        APPEND(self, "%s",
               json_is_true(json_object_get(declaration, "only_in_regions")) ? ", only in regions"
                                                                             : "");
        end_line(self);
        size_t shown = shown_of(self, json_array_size(regions), MOST_REGIONS);
        for (size_t j = 0; j < shown; j++)
            print_region(self, json_array_get(regions, j));
        if ((json_int_t)shown < number_at(declaration, "region_count")) {
            APPEND(self, "        and %lld more",
                   number_at(declaration, "region_count") - (json_int_t)shown);
            end_line(self);
        }
    }
}

static void print_classes(printer *self, const json_t *classes)
{
    print_heading(self, "Declarations", classes);
    for (size_t i = 0; i < json_array_size(classes); i++) {
        const json_t *entry = json_array_get(classes, i);
        append_class(self, entry);
        end_line(self);
        print_declarations(self, "publishes", json_object_get(entry, "publishers"));
        print_declarations(self, "subscribes", json_object_get(entry, "subscribers"));
    }
}

static void print_unmatched(printer *self, const char *heading, const json_t *list)
{
    print_heading(self, heading, list);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *entry = json_array_get(list, i);
        append_class(self, entry);
        append_names(self, " (", json_object_get(entry, "members"), ")");
        append_names(self, ", by ", json_object_get(entry, "federates"), "");
        end_line(self);
    }
}

static void append_parameter(printer *self, const json_t *parameter)
{
    bool decoded = json_is_string(json_object_get(parameter, "text"));
    const char *text = text_at(parameter, decoded ? "text" : "bytes");
    size_t length = shown_of(self, strlen(text), WIDEST_VALUE);
    while (length && (text[length] & 0xc0) == 0x80)
        length--;
    APPEND(self, "%s = %s%.*s%s", text_at(parameter, "name"), decoded ? "" : "hex:", (int)length,
           text, text[length] ? "..." : "");
}

static void print_interaction(printer *self, const json_t *interaction)
{
    const json_t *parameters = json_object_get(interaction, "parameters");
    const char *state = text_at(interaction, "state"), *object = text_at(interaction, "object");
    json_int_t receivers = number_at(interaction, "receivers");
    APPEND(self, "    %s%s%s", text_at(interaction, "class"), *object ? " for " : "", object);
    append_time(self, json_object_get(interaction, "time"));
    APPEND(self, " from %s to ", text_at(interaction, "sender"));
    if (receivers)
        APPEND(self, "%lld federate%s", receivers, receivers == 1 ? "" : "s");
    else
        APPEND(self, "nobody");
    for (size_t i = 0; i < json_array_size(parameters); i++) {
        APPEND(self, "%s", i ? ", " : ": ");
        append_parameter(self, json_array_get(parameters, i));
    }
    if (strcmp(state, "kept") != 0)
        APPEND(self, " (its values %s)",
               strcmp(state, "direct") == 0 ? "took a direct route" : "are over 1 KiB");
    end_line(self);
}

void cli_print_explanation(const json_t *federation, bool all)
{
    printer self = {all};
    const json_t *save = json_object_get(federation, "pending_save");
    const json_t *interactions = json_object_get(federation, "last_interactions");
    if (json_is_object(save))
        print_save(&self, save);
    print_classes(&self, json_object_get(federation, "classes"));
    print_unmatched(&self, "Published, and no other federate subscribes",
                    json_object_get(federation, "never_subscribed"));
    print_unmatched(&self, "Subscribed, and no other federate publishes",
                    json_object_get(federation, "never_published"));
    print_heading(&self, "Last interactions, the latest first", interactions);
    for (size_t i = 0; i < shown_of(&self, json_array_size(interactions), MOST_INTERACTIONS); i++)
        print_interaction(&self, json_array_get(interactions, i));
    if (self.has_cut)
        puts("  Some is left out: --all shows it.");
    tac_buffer_release(&self.line);
}
