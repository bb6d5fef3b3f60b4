#include "fom/settings.h"

#include "fom/declare.h"
#include "fom/remarks.h"

#include <math.h>
#include <strings.h>

const char *const TAC_FOM_SWITCH_NAMES[TAC_FOM_SWITCHES] = {
    [TAC_SWITCH_SCOPE] = "attributeScopeAdvisory",
    [TAC_SWITCH_CLASS_RELEVANCE] = "objectClassRelevanceAdvisory",
    [TAC_SWITCH_ATTRIBUTE_RELEVANCE] = "attributeRelevanceAdvisory",
    [TAC_SWITCH_INTERACTION_RELEVANCE] = "interactionRelevanceAdvisory",
    [TAC_SWITCH_AUTO_PROVIDE] = "autoProvide",
    [TAC_SWITCH_CONVEY_REGIONS] = "conveyRegionDesignatorSets",
    [TAC_SWITCH_CONVEY_PRODUCER] = "conveyProducingFederate",
    [TAC_SWITCH_SERVICE_REPORTING] = "serviceReporting",
    [TAC_SWITCH_EXCEPTION_REPORTING] = "exceptionReporting"};

bool tac_fom_read_resign_action(const char *word, tactus_resign_action *action)
{
    static const char *const NAMES[] = {
        [TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST] = "CancelThenDeleteThenDivest",
        [TACTUS_RESIGN_DELETE_OBJECTS_THEN_DIVEST] = "DeleteObjectsThenDivest",
        [TACTUS_RESIGN_DELETE_OBJECTS] = "DeleteObjects",
        [TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES] = "UnconditionallyDivestAttributes",
        [TACTUS_RESIGN_CANCEL_PENDING_OWNERSHIP_ACQUISITIONS] =
            "CancelPendingOwnershipAcquisitions",
        [TACTUS_RESIGN_NO_ACTION] = "NoAction"};
    for (size_t i = 0; word && i < TAC_COUNT(NAMES); i++) {
        if (strcasecmp(word, NAMES[i]) == 0) {
            *action = (tactus_resign_action)i;
            return true;
        }
    }
    return false;
}

bool tac_fom_read_time_type(const char *word, tactus_time_type *type)
{
    static const struct {
        const char *name;
        tactus_time_type type;
    } TYPES[] = {
        {"HLAfloat64Time", TACTUS_TIME_FLOAT64},     {"HLAfloat64Interval", TACTUS_TIME_FLOAT64},
        {"HLAfloat64BE", TACTUS_TIME_FLOAT64},       {"HLAinteger64Time", TACTUS_TIME_INT64},
        {"HLAinteger64Interval", TACTUS_TIME_INT64}, {"HLAinteger64BE", TACTUS_TIME_INT64}};
    for (size_t i = 0; word && i < TAC_COUNT(TYPES); i++) {
        if (strcasecmp(word, TYPES[i].name) == 0) {
            *type = TYPES[i].type;
            return true;
        }
    }
    return false;
}

tactus_resign_action tac_fom_resign_action(const tactus_fom *fom)
{
    tactus_resign_action action = TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST;
    tac_fom_read_resign_action(fom->choices[TAC_FOM_RESIGN_ACTION].value, &action);
    return action;
}

tactus_time_type tac_fom_time_type(const tactus_fom *fom)
{
    tactus_time_type type = TACTUS_TIME_FLOAT64;
    tac_fom_read_time_type(fom->choices[TAC_FOM_TIME_TYPE].value, &type);
    return type;
}

void tac_fom_choose(tactus_fom *fom, tac_fom_choice choice, tac_fom_statement statement)
{
    if (!fom->choices[choice].value && statement.value)
        fom->choices[choice] =
            (tac_fom_statement){tac_fom_keep_text(&fom->objects, statement.value),
                                tac_fom_keep_place(&fom->objects, statement.place)};
}

const tac_fom_rate *tac_fom_find_rate(const tactus_fom *fom, const char *name)
{
    for (size_t i = 0; i < fom->rates.count; i++)
        if (strcmp(fom->rates.items[i].name, name) == 0)
            return &fom->rates.items[i];
    return NULL;
}

bool tac_fom_add_rate(tactus_fom *fom, tac_fom_rate rate)
{
    tac_error ignored;
    if (!rate.name || !isfinite(rate.hertz) || rate.hertz <= 0 ||
        tac_fom_check_name(rate.name, "update rate", rate.place, &ignored) != TACTUS_OK)
        return false;
    if (tac_fom_find_rate(fom, rate.name))
        return true;
    if (fom->rates.count == TAC_FOM_MOST_RATES)
        return false;
    rate.name = tac_fom_keep_text(&fom->objects, rate.name);
    rate.place = tac_fom_keep_place(&fom->objects, rate.place);
    TAC_PUSH(fom->rates, rate);
    return true;
}

void tac_fom_add_settings(tactus_fom *fom, const tactus_fom *other)
{
    for (size_t i = 0; i < TAC_FOM_SWITCHES; i++)
        fom->switches[i] |= other->switches[i];
    for (tac_fom_choice choice = 0; choice < TAC_FOM_CHOICES; choice++)
        tac_fom_choose(fom, choice, other->choices[choice]);
    for (size_t i = 0; i < other->rates.count; i++)
        tac_fom_add_rate(fom, other->rates.items[i]);
}

static void note_choice(tactus_fom *fom, const tactus_fom *module, tac_fom_choice choice,
                        const char *subject)
{
    tac_fom_statement given = module->choices[choice], holds = fom->choices[choice];
    if (given.value)
        tac_fom_note(&fom->remarks, tac_fom_keep_place(&fom->objects, given.place),
                     "%s is %s here, and %s at %s:%u, which holds", subject, given.value,
                     holds.value, holds.place.file, holds.place.line);
}

void tac_fom_note_overruled(tactus_fom *fom, const tactus_fom *module)
{
    if (tac_fom_resign_action(fom) != tac_fom_resign_action(module))
        note_choice(fom, module, TAC_FOM_RESIGN_ACTION, "automaticResignAction");
    if (tac_fom_time_type(fom) != tac_fom_time_type(module))
        note_choice(fom, module, TAC_FOM_TIME_TYPE, "the time representation");
    for (size_t i = 0; i < module->rates.count; i++) {
        const tac_fom_rate *given = &module->rates.items[i];
        const tac_fom_rate *holds = tac_fom_find_rate(fom, given->name);
        tac_fom_place place = tac_fom_keep_place(&fom->objects, given->place);
        if (!holds)
            tac_fom_note(&fom->remarks, place, "a model has at most %d update rates",
                         TAC_FOM_MOST_RATES);
        else if (holds->hertz != given->hertz)
            tac_fom_note(&fom->remarks, place, "the update rate %s differs at %s:%u, which holds",
                         given->name, holds->place.file, holds->place.line);
    }
}
