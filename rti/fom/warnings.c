/* tactus_fom_get_warnings: the readers' remarks, and what only the merged model shows. */
#include "fom/data/definition.h"
#include "fom/declare.h"
#include "fom/management.h"
#include "fom/remarks.h"
#include "fom/settings.h"

#include <tactus/fom.h>

typedef struct review {
    tactus_fom *fom;
    tac_fom_remarks found;
    tac_data_types types;
} review;

static void review_transport(review *self, tac_fom_statement transport)
{
    if (!transport.value || strcmp(transport.value, "HLAreliable") == 0 ||
        strcmp(transport.value, "HLAbestEffort") == 0)
        return;
    tac_fom_note(&self->found, transport.place,
                 "the transportation %s is unknown: every message is carried reliably",
                 transport.value);
}

/* Nothing is sent as a root, so its transportation does not matter. */
static void review_items(review *self, const tac_fom_tree *tree)
{
    for (size_t id = TAC_ROOT_CLASS + 1; id < tree->classes.count; id++)
        review_transport(self, tree->classes.items[id].facts.traits[TAC_FOM_TRANSPORT]);
    for (size_t id = 1 + tree->of_objects; id < tree->members.count; id++) {
        const tac_fom_statement *traits = tree->members.items[id].facts.traits;
        review_transport(self, traits[TAC_FOM_TRANSPORT]);
        if (!traits[TAC_FOM_DATA_TYPE].value)
            continue;
        const tac_data_type *type =
            tac_data_inspect(&self->types, &self->fom->data_types, traits[TAC_FOM_DATA_TYPE].value);
        if (type->failure == TACTUS_NAME_NOT_FOUND)
            tac_fom_note(&self->found, traits[TAC_FOM_DATA_TYPE].place, "%s", type->flaw);
    }
}

/* Only the standard's own names count, since a federation may add to the MOM for itself. */
static void review_management(review *self, const tac_fom_tree *tree, const tac_fom_tree *served)
{
    static const char TEXT[] = "this part of the management object model is not served";
    uint32_t *ids = tac_allocate(tree->classes.count, sizeof *ids);
    ids[TAC_ROOT_CLASS] = TAC_ROOT_CLASS;
    for (size_t id = TAC_ROOT_CLASS + 1; id < tree->classes.count; id++) {
        const tac_fom_class *item = &tree->classes.items[id];
        if (item->managed && ids[item->parent])
            ids[id] = tac_fom_child(served, ids[item->parent], tac_text_bytes(item->last_name));
        if (item->managed && !ids[id] && strncmp(item->last_name, "HLA", 3) == 0)
            tac_fom_note(&self->found, item->facts.place, TEXT);
    }
    for (size_t id = 1; id < tree->members.count; id++) {
        const tac_fom_member *item = &tree->members.items[id];
        if (tac_fom_is_managed(tree, item->owner) && ids[item->owner] &&
            strncmp(item->name, "HLA", 3) == 0 &&
            !tac_mom_member(served, ids[item->owner], item->name))
            tac_fom_note(&self->found, item->facts.place, TEXT);
    }
    free(ids);
    uint32_t old = tac_fom_child(tree, TAC_ROOT_CLASS, tac_text_bytes("Manager"));
    if (old && tac_fom_child(tree, old, tac_text_bytes("Federate")))
        tac_fom_note(&self->found, tree->classes.items[old].facts.place,
                     "the management object model of HLA 1.3 is not served: use HLAmanager");
}

static void review_settings(review *self)
{
    const tactus_fom *fom = self->fom;
    for (size_t i = 0; i < TAC_FOM_SWITCHES; i++)
        if (fom->switches_off[i].file && fom->switches[i])
            tac_fom_note(&self->found, fom->switches_off[i],
                         "the switch %s starts on, since another module turns it on",
                         TAC_FOM_SWITCH_NAMES[i]);
    const tac_fom_statement *action = &fom->choices[TAC_FOM_RESIGN_ACTION];
    const tac_fom_statement *time = &fom->choices[TAC_FOM_TIME_TYPE];
    if (tac_fom_resign_action(fom) != TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST)
        tac_fom_note(&self->found, action->place,
                     "the resign action %s holds only for a federate with the option standard, as "
                     "every C++ federate has",
                     action->value);
    if (tac_fom_time_type(fom) != TACTUS_TIME_FLOAT64)
        tac_fom_note(&self->found, time->place,
                     "the time representation %s holds only if the federation's creator has the "
                     "option standard, as every C++ federate does, or asks for int64",
                     time->value);
}

static void review_directed(review *self)
{
    const tactus_fom *fom = self->fom;
    for (size_t id = TAC_ROOT_CLASS; id < fom->objects.classes.count; id++) {
        const tac_fom_class *item = &fom->objects.classes.items[id];
        for (size_t i = 0; i < item->directed.count; i++) {
            tac_error error;
            uint32_t found = 0;
            if (tac_fom_find_class(&fom->interactions, item->directed.items[i].value, &found,
                                   &error) != TACTUS_OK)
                tac_fom_note(&self->found, item->directed.items[i].place,
                             "this directed interaction cannot be used: %s", error.message);
        }
    }
}

static void review_model(review *self)
{
    tactus_fom *fom = self->fom, *served = tac_fom_new();
    tac_mom_declare(served, TAC_MOM_HLA4);
    review_items(self, &fom->objects);
    review_items(self, &fom->interactions);
    review_management(self, &fom->objects, &served->objects);
    review_management(self, &fom->interactions, &served->interactions);
    tac_fom_free(served);
    review_directed(self);
    for (size_t id = 1; id < fom->dimensions.count; id++)
        if (!fom->dimensions.items[id].defined)
            tac_fom_note(&self->found, fom->dimensions.items[id].place,
                         "no module defines the dimension \"%s\", so no region can have it",
                         fom->dimensions.items[id].name);
    review_settings(self);
}

static void warn(tactus_fom *fom, char *text)
{
    TAC_PUSH(fom->warnings, tac_printable_copy(tac_text_bytes(text)));
    free(text);
}

static void warn_of_remarks(tactus_fom *fom, const tac_fom_remarks *remarks)
{
    for (size_t i = 0; i < remarks->all.count; i++) {
        const tac_fom_remark *remark = remarks->all.items[i];
        if (!remark->place.file) /* the RTI supplied it */
            continue;
        warn(fom,
             remark->count == 1
                 ? tac_format("%s:%u: %s", remark->place.file, remark->place.line, remark->text)
                 : tac_format("%s:%u: %s (here and in %zu more place%s)", remark->place.file,
                              remark->place.line, remark->text, remark->count - 1,
                              remark->count > 2 ? "s" : ""));
    }
}

static void warn_of_types(review *self)
{
    const tac_data_table *table = &self->fom->data_types;
    for (size_t i = 0; i < table->declarations.count; i++) {
        const tac_data_declaration *item = &table->declarations.items[i];
        if (!*item->name)
            warn(self->fom, tac_format("%s: this data type has no name", item->place));
        else if (tac_data_contradicts_standard(&self->types, item))
            warn(self->fom, tac_format("%s: data type %s differs from the standard's, which holds",
                                       item->place, item->name));
        tac_data_inspect(&self->types, table, item->name);
    }
    tac_map said = {0};
    for (size_t i = 0; i < self->types.flaws.count; i++) {
        const char *flaw = self->types.flaws.items[i];
        if (!tac_map_get_name(&said, tac_text_bytes(flaw)))
            warn(self->fom, tac_copy_text(flaw));
        tac_map_put_name(&said, flaw, &said);
    }
    tac_map_release(&said, NULL);
}

tactus_status tactus_fom_get_warnings(tactus_fom *fom, const char *const **warnings, size_t *count)
{
    if (!fom)
        return TACTUS_INVALID_ARGUMENT;
    if (!warnings || !count)
        return TAC_FAIL(&fom->error, TACTUS_INVALID_ARGUMENT, "`%s` is null",
                        warnings ? "count" : "warnings");
    review self = {fom};
    tac_fom_release_warnings(fom);
    review_model(&self);
    warn_of_remarks(fom, &fom->remarks);
    warn_of_remarks(fom, &self.found);
    warn_of_types(&self);
    tac_fom_release_remarks(&self.found);
    tac_data_types_release(&self.types);
    *warnings = (const char *const *)fom->warnings.items;
    *count = fom->warnings.count;
    return TACTUS_OK;
}
