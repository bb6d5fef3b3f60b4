/* Reads the behaviour of one kind of atomic model: its ports and its phases. */
#include "base/number.h"
#include "verify/spec/reader.h"

#include <float.h>
#include <strings.h>

enum { MOST_PHASES = 4096, PORTS_AN_ENTRY = 4, TRANSITIONS_AN_ENTRY = 256 };

static bool parse_time(const char *start, const char *end, double *time)
{
    char *text = tac_copy_trimmed(start, end);
    *time = TACTUS_DEVS_NEVER;
    bool parsed = tac_spells_infinite(text) || tac_parse_double(text, time);
    free(text);
    return parsed && *time >= 0;
}

static bool parse_advance(const char *text, tac_phase *phase)
{
    const char *end = text + strlen(text), *dots = strstr(text, "..");
    if (!parse_time(text, dots ? dots : end, &phase->least))
        return false;
    phase->most = dots ? DBL_MAX : phase->least;
    if (!dots || dots + 2 == end)
        return true;
    /* In "1...5" the second number could be 5 or .5. */
    return dots[2] != '.' && parse_time(dots + 2, end, &phase->most) && phase->least <= phase->most;
}

static char *show_advance(const tac_phase *phase)
{
    char first[TAC_NUMBER_TEXT_SIZE], second[TAC_NUMBER_TEXT_SIZE];
    const char *least = isinf(phase->least) ? "infinite" : tac_format_double(phase->least, first);
    if (phase->least == phase->most)
        return tac_copy_text(least);
    return tac_format("%s..%s", least,
                      isinf(phase->most)       ? "infinite"
                      : phase->most == DBL_MAX ? ""
                                               : tac_format_double(phase->most, second));
}

static void read_advance(tac_spec_reader *reader, yaml_node_t *node, tac_phase *phase)
{
    bool is_pair = tac_yaml_item_count(node) == 2;
    const char *what = "a phase's time advance";
    const char *first =
        tac_read_text(reader, is_pair ? tac_yaml_item(&reader->yaml, node, 0) : node, what);
    const char *second =
        is_pair ? tac_read_text(reader, tac_yaml_item(&reader->yaml, node, 1), what) : "";
    char *text =
        first && second ? tac_format("%s%s%s", first, is_pair ? " .. " : "", second) : NULL;
    bool parsed = text && parse_advance(text, phase);
    if (text && !parsed)
        TAC_MALFORMED(reader, node,
                      "'%s' is not a time advance; write a time (2.5), a range from low to high "
                      "(1..3), any finite time from one on (1..), or infinite",
                      text);
    if (!parsed) {
        phase->least = 0;
        phase->most = TACTUS_DEVS_NEVER;
    }
    phase->advance = show_advance(phase);
    free(text);
}

static void read_phases(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node)
{
    size_t count = tac_read_pair_count(reader, node, "phases");
    if (count > MOST_PHASES) {
        TAC_MALFORMED(reader, node, "%s has over %d phases", type->name, MOST_PHASES);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const yaml_node_t *key = tac_yaml_key(&reader->yaml, node, i);
        const char *name = tac_read_text(reader, key, "a phase's name");
        if (!name)
            continue;
        uint32_t known = tac_type_phase(type, name);
        if (known != TAC_NONE) {
            TAC_INCONSISTENT(reader, key, "the phase '%s' is already on line %zu", name,
                             type->phases.items[known].line);
            continue;
        }
        if (strpbrk(name, "?!|/") || strstr(name, "->") || strcasecmp(name, "continue") == 0)
            TAC_MALFORMED(reader, key,
                          "a phase cannot be named '%s': transitions use ? ! | / -> and continue",
                          name);
        tac_phase phase = {.name = tac_copy_text(name), .line = tac_yaml_line(key)};
        read_advance(reader, tac_yaml_value(&reader->yaml, node, i), &phase);
        tac_type_add_phase(type, phase);
    }
}

/* Gives whether it marked any. */
static bool mark_phases(tac_spec_reader *reader, tac_type *type, yaml_node_t *list, bool final)
{
    bool marked = false;
    for (size_t i = 0; i < tac_yaml_item_count(list) && reader->budget; i++) {
        const yaml_node_t *item = tac_yaml_item(&reader->yaml, list, i);
        const char *name = tac_read_text(reader, item, "a phase's name");
        uint32_t number = name ? tac_read_phase_name(reader, item, type, name) : TAC_NONE;
        if (number == TAC_NONE)
            continue;
        tac_phase *phase = &type->phases.items[number];
        *(final ? &phase->final : &phase->initial) = marked = true;
    }
    return marked;
}

static void read_form(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node)
{
    static const char *const forms[] = {"discrete", "continuous", "converter"};
    const char *text = node ? tac_read_text(reader, node, "form") : NULL;
    if (!text)
        return;
    for (size_t i = 0; i < TAC_COUNT(forms); i++)
        if (strcasecmp(text, forms[i]) == 0) {
            type->form = (tac_type_form)i;
            return;
        }
    TAC_MALFORMED(reader, node, "the form is discrete, continuous or converter, not '%s'", text);
}

void tac_read_behaviour(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node)
{
    static const char *const keys[] = {TAC_PORT_KEYS, "form",        "phases",    "initial",
                                       "final",       "transitions", "variables", "queues"};
    enum { FORM = TAC_PORT_KEY_COUNT, PHASES, INITIAL, FINAL, TRANSITIONS, VARIABLES, QUEUES };
    yaml_node_t *values[TAC_COUNT(keys)];
    type->opaque = true;
    if (!tac_read_fields(reader, node, "a behaviour", keys, TAC_COUNT(keys), values))
        return;
    read_form(reader, type, values[FORM]);
    tac_read_ports(reader, type, values, NULL);
    read_phases(reader, type, values[PHASES]);
    tac_read_variables(reader, type, values[VARIABLES], values[QUEUES]);
    type->opaque = !type->phases.count;
    if (!mark_phases(reader, type, values[INITIAL], false) && !type->opaque)
        type->phases.items[0].initial = true;
    type->has_final = mark_phases(reader, type, values[FINAL], true);
    for (size_t i = 0; i < tac_yaml_item_count(values[TRANSITIONS]) && reader->budget; i++) {
        const yaml_node_t *item = tac_yaml_item(&reader->yaml, values[TRANSITIONS], i);
        if (!tac_read_lost_dash(reader, values[TRANSITIONS], item))
            tac_read_transition(reader, type, item);
    }
    /* The graph's node for a phase has a place for each port, and is picked from all transitions.
     */
    (void)tac_read_spend(reader,
                         type->phases.count * (type->ports.count / PORTS_AN_ENTRY +
                                               type->transitions.count / TRANSITIONS_AN_ENTRY));
}
