/* A module's tables of switches, time and update rates. Only an advisory switch can make a module
 * unreadable. Another value that makes no sense is left out, with a remark. */
#include "base/number.h"
#include "fom/remarks.h"
#include "fom/settings.h"
#include "fom/xml_reader.h"

#include <strings.h>

#define NOTE(reader, place, ...) tac_fom_note(&(reader)->module->remarks, (place), __VA_ARGS__)

/* Null if the field is absent, empty or NA. The caller frees it. */
static char *field_of(const tac_xml_reader *reader, const xmlNode *element, const char *field,
                      tac_fom_place *place)
{
    tac_error ignored;
    tac_xml_reader quiet = *reader;
    quiet.error = &ignored;
    char *value = NULL;
    tac_xml_field(&quiet, element, field, &value, place);
    if (!tac_fom_is_blank(value))
        return value;
    free(value);
    return NULL;
}

static const xmlNode *row_of(const tac_xml_reader *reader, const xmlNode *table, const char *name)
{
    const xmlNode *row = tac_xml_first_child(reader, table);
    while (row && !tac_xml_is_named(row->name, name))
        row = tac_xml_next_child(reader, row);
    return row;
}

/* The 2000 edition writes NAME="Enabled", and the later ones <NAME isEnabled="true"/>. */
static tactus_status read_switch(const tac_xml_reader *reader, const xmlNode *table,
                                 tac_fom_switch which)
{
    const char *name = TAC_FOM_SWITCH_NAMES[which];
    const xmlNode *row = row_of(reader, table, name);
    tactus_fom *module = reader->module;
    char *value = NULL;
    tac_fom_place place;
    tactus_status status =
        tac_xml_field(reader, row ? row : table, row ? "isEnabled" : name, &value, &place);
    if (status == TACTUS_OK && !tac_fom_is_blank(value)) {
        bool on =
            !strcasecmp(value, "true") || !strcasecmp(value, "Enabled") || !strcmp(value, "1");
        bool off =
            !strcasecmp(value, "false") || !strcasecmp(value, "Disabled") || !strcmp(value, "0");
        module->switches[which] = on;
        if (off && !module->switches_off[which].file)
            module->switches_off[which] = place;
        if (!on && !off)
            status =
                TAC_FOM_FAIL(reader->error, place, "the switch %s is neither true nor false", name);
    }
    free(value);
    if (status == TACTUS_OK || which < TAC_FOM_ADVISORIES)
        return status;
    NOTE(reader, place, "the switch %s is neither true nor false, and is passed over", name);
    return TACTUS_OK;
}

static void read_resign_action(const tac_xml_reader *reader, const xmlNode *table)
{
    static const char NAME[] = "automaticResignAction";
    const xmlNode *row = row_of(reader, table, NAME);
    tac_fom_place place;
    char *value = field_of(reader, row ? row : table, row ? "resignAction" : NAME, &place);
    tactus_resign_action action = TACTUS_RESIGN_NO_ACTION;
    if (tac_fom_read_resign_action(value, &action))
        tac_fom_choose(reader->module, TAC_FOM_RESIGN_ACTION, (tac_fom_statement){value, place});
    else if (value)
        NOTE(reader, place, "the resign action %.100s is unknown, and is passed over", value);
    free(value);
}

tactus_status tac_xml_read_switches(const tac_xml_reader *reader, const xmlNode *table)
{
    for (tac_fom_switch which = 0; which < TAC_FOM_SWITCHES; which++)
        TAC_TRY(read_switch(reader, table, which));
    read_resign_action(reader, table);
    return TACTUS_OK;
}

void tac_xml_read_time(const tac_xml_reader *reader, const xmlNode *table)
{
    for (const xmlNode *row = tac_xml_first_child(reader, table); row;
         row = tac_xml_next_child(reader, row)) {
        tac_fom_place place;
        char *value = field_of(reader, row, "dataType", &place);
        tactus_time_type type = TACTUS_TIME_NONE;
        if (tac_fom_read_time_type(value, &type))
            tac_fom_choose(reader->module, TAC_FOM_TIME_TYPE, (tac_fom_statement){value, place});
        if (value && type != tac_fom_time_type(reader->module))
            NOTE(reader, place,
                 "the time representation %.255s is passed over: a federation has either "
                 "HLAfloat64Time or HLAinteger64Time",
                 value);
        free(value);
    }
}

void tac_xml_read_rates(const tac_xml_reader *reader, const xmlNode *table)
{
    for (const xmlNode *row = tac_xml_first_child(reader, table); row;
         row = tac_xml_next_child(reader, row)) {
        if (!tac_xml_is_named(row->name, "updateRate"))
            continue;
        tac_fom_rate rate = {0};
        char *hertz = field_of(reader, row, "rate", &rate.place);
        char *name = field_of(reader, row, "name", &rate.place);
        rate.name = name;
        if (!hertz || !tac_parse_double(hertz, &rate.hertz) ||
            !tac_fom_add_rate(reader->module, rate))
            NOTE(reader, rate.place,
                 "an update rate is passed over: a model has up to %d, each with a name and a "
                 "rate above zero",
                 TAC_FOM_MOST_RATES);
        else if (tac_fom_find_rate(reader->module, name)->hertz != rate.hertz)
            NOTE(reader, rate.place, "the update rate %s is stated twice, and the first holds",
                 name);
        free(name);
        free(hertz);
    }
}
