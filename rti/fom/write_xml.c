#include "fom/write_xml.h"

#include "base/number.h"
#include "fom/data/standard.h"
#include "fom/declare.h"
#include "fom/settings.h"

typedef struct writer {
    const tactus_fom *fom;
    tac_buffer text;
    size_t depth;
    TAC_VECTOR(char *) formulas; /* each becomes a note */
} writer;

static void put(writer *self, const char *text)
{
    tac_buffer_append(&self->text, text, strlen(text));
}

static void put_tag(writer *self, const char *before, const char *tag, const char *after)
{
    for (size_t i = 0; i < self->depth; i++)
        put(self, " ");
    put(self, before);
    put(self, tag);
    put(self, after);
}

static void begin(writer *self, const char *tag)
{
    put_tag(self, "<", tag, ">\n");
    self->depth++;
}

static void end(writer *self, const char *tag)
{
    self->depth--;
    put_tag(self, "</", tag, ">\n");
}

/* One with no tag or no value is left out. */
static void field(writer *self, const char *tag, const char *value)
{
    if (!tag || !value || !*value)
        return;
    put_tag(self, "<", tag, ">");
    for (; *value; value++)
        put(self, *value == '&'           ? "&amp;"
                  : *value == '<'         ? "&lt;"
                  : *value == '>'         ? "&gt;"
                  : (uint8_t)*value < ' ' ? " "
                                          : (char[]){*value, '\0'});
    put(self, "</");
    put(self, tag);
    put(self, ">\n");
}

static void write_travel(writer *self, const tac_set *dimensions, const tac_fom_facts *facts)
{
    if (!tac_set_is_empty(dimensions)) {
        begin(self, "dimensions");
        for (uint32_t id = 0; (id = tac_set_next(dimensions, id));)
            field(self, "dimension", self->fom->dimensions.items[id].name);
        end(self, "dimensions");
    }
    field(self, "transportation", facts->traits[TAC_FOM_TRANSPORT].value);
    field(self, "order", facts->traits[TAC_FOM_ORDER].value);
}

/* The limit on a class's depth bounds the recursion. */
static void write_class(writer *self, const tac_fom_tree *tree, uint32_t class_id)
{
    const char *tag = tree->of_objects ? "objectClass" : "interactionClass";
    const tac_fom_class *item = &tree->classes.items[class_id];
    begin(self, tag);
    field(self, "name", item->last_name);
    for (size_t i = 0; i < item->directed.count; i++) {
        begin(self, "directedInteraction");
        field(self, "name", item->directed.items[i].value);
        end(self, "directedInteraction");
    }
    write_travel(self, &item->dimensions, &item->facts);
    for (uint32_t id = item->first_member; id; id = tree->members.items[id].next_member) {
        const tac_fom_member *member = &tree->members.items[id];
        begin(self, tac_fom_member_word(tree));
        field(self, "name", member->name);
        field(self, "dataType", member->facts.traits[TAC_FOM_DATA_TYPE].value);
        write_travel(self, &member->dimensions, &member->facts);
        end(self, tac_fom_member_word(tree));
    }
    for (uint32_t id = item->first_child; id; id = tree->classes.items[id].next_sibling)
        write_class(self, tree, id);
    end(self, tag);
}

static void write_dimensions(writer *self)
{
    begin(self, "dimensions");
    for (size_t id = 1; id < self->fom->dimensions.count; id++) {
        const tac_fom_dimension *item = &self->fom->dimensions.items[id];
        if (!item->defined)
            continue;
        begin(self, "dimension");
        field(self, "name", item->name);
        field(self, "upperBound", item->traits[TAC_FOM_UPPER_BOUND].value);
        field(self, "value", item->traits[TAC_FOM_UNSPECIFIED].value);
        end(self, "dimension");
    }
    end(self, "dimensions");
}

static void write_switches(writer *self)
{
    begin(self, "switches");
    for (size_t i = 0; i < TAC_FOM_SWITCHES; i++)
        put_tag(self, "<", TAC_FOM_SWITCH_NAMES[i],
                self->fom->switches[i] ? " isEnabled=\"true\"/>\n" : " isEnabled=\"false\"/>\n");
    const char *action = self->fom->choices[TAC_FOM_RESIGN_ACTION].value;
    if (action) /* it is one of the standard's words */
        put_tag(self, "<automaticResignAction resignAction=\"", action, "\"/>\n");
    end(self, "switches");
}

static void write_time(writer *self)
{
    begin(self, "time");
    begin(self, "timeStamp");
    field(self, "dataType", self->fom->choices[TAC_FOM_TIME_TYPE].value);
    end(self, "timeStamp");
    end(self, "time");
}

static void write_rates(writer *self)
{
    begin(self, "updateRates");
    for (size_t i = 0; i < self->fom->rates.count; i++) {
        const tac_fom_rate *rate = &self->fom->rates.items[i];
        begin(self, "updateRate");
        field(self, "name", rate->name);
        field(self, "rate", tac_format_double(rate->hertz, (char[TAC_NUMBER_TEXT_SIZE]){0}));
        end(self, "updateRate");
    }
    end(self, "updateRates");
}

/* The tags for the words of a declaration, which fom/data/table.h lays out. */
typedef struct layout {
    const char *group, *table, *base, *encoding, *detail;
    const char *part, *part_base, *part_detail;
} layout;

static const layout LAYOUTS[] = {
    {"basicDataRepresentations", "basicData", "size", "endian", "interpretation"},
    {"simpleDataTypes", "simpleData", "representation"},
    {"enumeratedDataTypes", "enumeratedData", "representation", NULL, NULL, "enumerator", NULL,
     "value"},
    {"arrayDataTypes", "arrayData", "dataType", "encoding", "cardinality"},
    {"fixedRecordDataTypes", "fixedRecordData", NULL, "encoding", NULL, "field", "dataType"},
    {"variantRecordDataTypes", "variantRecordData", "dataType", "encoding", "discriminant",
     "alternative", "dataType", "enumerator"},
};

static void write_part(writer *self, const layout *tags, char **rest)
{
    const char *name = strsep(rest, "\t"), *base = strsep(rest, "\t");
    char *detail = strsep(rest, "\t");
    bool has_formula = !tags->part_detail && detail && *detail;
    if (has_formula)
        TAC_PUSH(self->formulas, tac_format("RPRlengthlessArrayLength=%s", detail));
    char *head = has_formula
                     ? tac_format("%s notes=\"length%zu\"", tags->part, self->formulas.count)
                     : tac_copy_text(tags->part);
    begin(self, head);
    free(head);
    if (tags->part_base) /* an alternative starts with its enumerators */
        field(self, tags->part_detail, detail);
    field(self, "name", name);
    field(self, tags->part_base, base);
    while (!tags->part_base && detail)
        field(self, tags->part_detail, strsep(&detail, ","));
    end(self, tags->part);
}

static void write_type(writer *self, const layout *tags, const char *words)
{
    char *copy = tac_copy_text(words), *rest = copy;
    const char *name = strsep(&rest, "\t"), *table = strsep(&rest, "\t");
    const char *base = strsep(&rest, "\t"), *encoding = strsep(&rest, "\t");
    const char *detail = strsep(&rest, "\t");
    if (base && detail && strcmp(detail, "character") == 0 && strcmp(table, "basicData") == 0) {
        table = "simpleData"; /* as the standard has them */
        base = strcmp(base, "8") == 0 ? "HLAoctet" : "HLAoctetPairBE";
    }
    if (table && strcmp(table, tags->table) == 0) {
        begin(self, table);
        field(self, "name", name);
        field(self, tags->part ? tags->detail : tags->base, tags->part ? detail : base);
        field(self, tags->part ? tags->base : tags->detail, tags->part ? base : detail);
        if (!tags->part || !tags->detail)
            field(self, tags->encoding, encoding);
        while (tags->part && rest)
            write_part(self, tags, &rest);
        if (tags->part && tags->detail)
            field(self, tags->encoding, encoding);
        end(self, table);
    }
    free(copy);
}

static bool is_standard_type(const char *name)
{
    size_t length = strlen(name);
    for (const char *const *words = TAC_STANDARD_DATA_TYPES; *words; words++)
        if (strncmp(*words, name, length) == 0 && (*words)[length] == '\t')
            return true;
    return false;
}

static void write_types(writer *self)
{
    const tac_data_table *table = &self->fom->data_types;
    begin(self, "dataTypes");
    for (const layout *tags = LAYOUTS; tags < LAYOUTS + TAC_COUNT(LAYOUTS); tags++) {
        begin(self, tags->group);
        for (const char *const *words = TAC_STANDARD_DATA_TYPES; *words; words++)
            write_type(self, tags, *words);
        for (size_t i = 0; i < table->declarations.count; i++)
            if (!is_standard_type(table->declarations.items[i].name))
                write_type(self, tags, table->declarations.items[i].words);
        end(self, tags->group);
    }
    end(self, "dataTypes");
}

static void write_notes(writer *self)
{
    begin(self, "notes");
    for (size_t i = 0; i < self->formulas.count; i++) {
        char *label = tac_format("length%zu", i + 1);
        begin(self, "note");
        field(self, "label", label);
        field(self, "semantics", self->formulas.items[i]);
        end(self, "note");
        free(label);
        free(self->formulas.items[i]);
    }
    end(self, "notes");
    TAC_RELEASE(self->formulas);
}

char *tac_fom_write_xml(const tactus_fom *fom, const char *name)
{
    writer self = {fom};
    put(&self, "<?xml version=\"1.0\"?>\n");
    begin(&self, "objectModel xmlns=\"http://standards.ieee.org/IEEE1516-2010\"");
    begin(&self, "modelIdentification");
    field(&self, "name", name);
    field(&self, "type", "FOM");
    end(&self, "modelIdentification");
    begin(&self, "objects");
    write_class(&self, &fom->objects, TAC_ROOT_CLASS);
    end(&self, "objects");
    begin(&self, "interactions");
    write_class(&self, &fom->interactions, TAC_ROOT_CLASS);
    end(&self, "interactions");
    write_dimensions(&self);
    write_time(&self);
    write_switches(&self);
    write_rates(&self);
    write_types(&self);
    write_notes(&self);
    end(&self, "objectModel");
    tac_buffer_append(&self.text, "", 1);
    return (char *)self.text.data;
}
