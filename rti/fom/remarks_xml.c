/* Goes through a module's XML for what the reader passes over. Identification, semantics, notes and
 * units only describe, and are left in peace. */
#include "fom/remarks.h"
#include "fom/settings.h"
#include "fom/xml_reader.h"

#include <strings.h>

#define NOTE(reader, element, ...)                                                                 \
    tac_fom_note(&(reader)->module->remarks, tac_xml_place((reader), (element)), __VA_ARGS__)

/* Every field that the three editions give each element which the reader goes into. */
static const char *const FIELDS[][2] = {
    {"objectModel",
     "modelIdentification serviceUtilization objects interactions dimensions time tags "
     "synchronizations transportations switches updateRates dataTypes DTDversion type version date "
     "purpose appDomain sponsor pocName pocOrg pocPhone pocEmail references other"},
    {"objects", "objectClass"},
    {"objectClass", "objectClass attribute sharing dimensions directedInteraction"},
    {"attribute", "dataType updateType updateCondition valueRequired ownership sharing dimensions "
                  "transportation order"},
    {"directedInteraction", "sharing"},
    {"interactions", "interactionClass"},
    {"interactionClass", "interactionClass parameter sharing dimensions transportation order"},
    {"parameter", "dataType"},
    {"dimensions", "dimension"},
    {"dimension", "dataType inputDataTypes inputDataDescription upperBound normalization "
                  "outputDataSemantics value"},
    {"time", "timeStamp lookahead logicalTime logicalTimeInterval"},
    {"transportations", "transportation"},
    {"updateRates", "updateRate"},
    {"basicData", "size interpretation endian encoding"},
    {"simpleData", "representation units resolution accuracy"},
    {"referenceData", "representation referenceClass referencedAttribute"},
    {"enumeratedData", "representation enumerator"},
    {"enumerator", "value values"},
    {"arrayData", "dataType cardinality encoding"},
    {"fixedRecordData", "encoding field"},
    {"field", "dataType"},
    {"variantRecordData", "discriminant dataType encoding alternative"},
    {"alternative", "enumerator dataType"},
};
static const char TYPE_TABLES[] =
    "basicData simpleData referenceData enumeratedData arrayData fixedRecordData variantRecordData";

/* A field whose value, unless it is one of the `harmless`, asks for what Tactus does not do. */
static const struct {
    const char *field, *harmless, *remark;
} CLAIMS[] = {
    {"sharing", "PublishSubscribe",
     "sharing is not enforced: any federate may publish and subscribe"},
    {"ownership", "DivestAcquire", "ownership is not enforced: any attribute may be transferred"},
    {"updateType", "Conditional",
     "updateType is not enforced: an attribute is updated when its owner does so"},
    {"valueRequired", "false 0", "valueRequired is not enforced"},
    {"normalization", "",
     "normalization is left to the federates: ranges run from 0 to the upper bound"},
};

/* Each switch that stays as it is, whatever a module says. */
static const struct {
    const char *name;
    bool on;
    const char *outcome;
} SWITCHES[] = {
    {"conveyProducingFederate", true, "a message always names its sender"},
    {"sendServiceReportsToFile", false, "reports go only to those who subscribe"},
    {"delaySubscriptionEvaluation", false, "a message goes to those who subscribe when it is sent"},
    {"nonRegulatedGrant", true, "a constrained federate advances freely while none regulates"},
    {"allowRelaxedDDM", false, "regions must overlap exactly"},
    {"advisoriesUseKnownClass", true, "an attribute's relevance goes by the known class"},
};

/* `list` has spaces between its words. */
static bool is_among(const void *word, const char *list)
{
    size_t size = strlen(word);
    for (size_t length; *list; list += length + (list[length] == ' ')) {
        length = strcspn(list, " ");
        if (length == size && strncasecmp(list, word, size) == 0)
            return true;
    }
    return false;
}

/* The 2000 edition refers to notes in nameNotes, orderNotes and so on. */
static bool only_describes(const xmlChar *name)
{
    size_t size = strlen((const char *)name);
    return is_among(name, "name semantics notes noteReferences idtag") ||
           (size > 5 && strcmp((const char *)name + size - 5, "Notes") == 0);
}

/* Null if the field is absent, empty or NA. The caller frees it. */
static char *stated(const tac_xml_reader *reader, const xmlNode *element, const char *field)
{
    tac_error ignored;
    tac_xml_reader quiet = *reader;
    quiet.error = &ignored;
    char *value = NULL;
    tac_fom_place place;
    tac_xml_field(&quiet, element, field, &value, &place);
    if (!tac_fom_is_blank(value))
        return value;
    free(value);
    return NULL;
}

static void note_switch(const tac_xml_reader *reader, const xmlNode *element, const xmlChar *name,
                        const char *value)
{
    if (!value || tac_fom_is_blank(value) || only_describes(name))
        return;
    bool on = is_among(value, "true Enabled 1"), off = is_among(value, "false Disabled 0");
    if (on && tac_xml_is_named(name, TAC_FOM_SWITCH_NAMES[TAC_SWITCH_AUTO_PROVIDE]))
        NOTE(reader, element,
             "the switch autoProvide acts only where the owner or the discoverer has the option "
             "standard, as every C++ federate does");
    for (size_t i = TAC_SWITCH_SERVICE_REPORTING; on && i <= TAC_SWITCH_EXCEPTION_REPORTING; i++)
        if (tac_xml_is_named(name, TAC_FOM_SWITCH_NAMES[i]))
            NOTE(reader, element, "the switch %s acts only on federates with the option standard",
                 TAC_FOM_SWITCH_NAMES[i]);
    for (size_t i = 0; i < TAC_COUNT(SWITCHES); i++) {
        if (!tac_xml_is_named(name, SWITCHES[i].name))
            continue;
        if (!(SWITCHES[i].on ? on : off))
            NOTE(reader, element, "the switch %s stays %s: %s", SWITCHES[i].name,
                 SWITCHES[i].on ? "on" : "off", SWITCHES[i].outcome);
        return;
    }
    for (size_t i = 0; i < TAC_FOM_SWITCHES; i++)
        if (tac_xml_is_named(name, TAC_FOM_SWITCH_NAMES[i]))
            return;
    if (!tac_xml_is_named(name, "automaticResignAction"))
        NOTE(reader, element, "the switch %.100s is unknown", name);
}

static void note_switches(const tac_xml_reader *reader, const xmlNode *table)
{
    for (const xmlAttr *attribute = table->properties; attribute; attribute = attribute->next) {
        char *value = attribute->ns ? NULL : tac_xml_text(attribute->children);
        note_switch(reader, table, attribute->name, value);
        free(value);
    }
    for (const xmlNode *row = tac_xml_first_child(reader, table); row;
         row = tac_xml_next_child(reader, row)) {
        char *value = stated(reader, row, "isEnabled");
        value = value ? value : stated(reader, row, "resignAction");
        char *text = tac_xml_text(row->children);
        if (!value && *text)
            NOTE(reader, row,
                 "the switch %.100s is set by an XML attribute, and its text is not read",
                 row->name);
        note_switch(reader, row, row->name, value);
        free(text);
        free(value);
    }
}

/* One row of a table that the reader does not go into. */
static void note_row(const tac_xml_reader *reader, const xmlChar *table, const xmlNode *row)
{
    char *name = stated(reader, row, "name"), *type = stated(reader, row, "dataType");
    char *reliable = stated(reader, row, "reliable"), *used = stated(reader, row, "isUsed");
    if (is_among(table, "tags") && type)
        NOTE(reader, row, "the data types of tags are not checked: a tag is carried as bytes");
    else if (is_among(table, "synchronizations"))
        NOTE(reader, row,
             "synchronization points are not taken from a module: federates register any label");
    else if (is_among(table, "serviceUtilization") && used)
        NOTE(reader, row, "serviceUtilization is not enforced: a federate may use any service");
    else if (is_among(table, "transportations") && name &&
             !is_among(name, "HLAreliable HLAbestEffort"))
        NOTE(reader, row,
             "the transportation %.255s is not provided: every message is carried reliably", name);
    else if (is_among(table, "transportations") && name && reliable &&
             is_among(name, "HLAreliable") && !is_among(reliable, "Yes"))
        NOTE(reader, row, "the transportation HLAreliable stays reliable");
    free(name);
    free(type);
    free(reliable);
    free(used);
}

/* The roots and the privilege to delete are written from a template, and say nothing. */
static void note_claims(const tac_xml_reader *reader, const xmlNode *element, const char *fields)
{
    char *name = stated(reader, element, "name");
    tactus_fom *module = reader->module;
    bool is_template = tac_fom_names_root(&module->objects, tac_text_bytes(name)) ||
                       tac_fom_names_root(&module->interactions, tac_text_bytes(name)) ||
                       (name && tac_fom_names_privilege(&module->objects, name));
    for (size_t i = 0; i < TAC_COUNT(CLAIMS) && name && !is_template; i++) {
        char *value =
            is_among(CLAIMS[i].field, fields) ? stated(reader, element, CLAIMS[i].field) : NULL;
        if (value && !is_among(value, CLAIMS[i].harmless))
            NOTE(reader, element, "%s", CLAIMS[i].remark);
        free(value);
    }
    free(name);
}

static const char *fields_of(const xmlNode *element)
{
    /* Any group in <dataTypes> may hold any kind of type. */
    if (element->parent->type == XML_ELEMENT_NODE && is_among(element->parent->name, "dataTypes"))
        return TYPE_TABLES;
    for (size_t i = 0; i < TAC_COUNT(FIELDS); i++)
        if (tac_xml_is_named(element->name, FIELDS[i][0]))
            return FIELDS[i][1];
    return NULL;
}

static void note_stranger(const tac_xml_reader *reader, const xmlNode *at, const xmlChar *name,
                          const xmlNode *holder)
{
    NOTE(reader, at, "\"%.100s\" in %.100s is passed over", name, holder->name);
}

/* The parser's limit on depth bounds the recursion. */
static void note_element(const tac_xml_reader *reader, const xmlNode *element)
{
    if (is_among(element->name, "switches"))
        note_switches(reader, element);
    bool is_unread = is_among(
        element->name, "time tags synchronizations updateRates serviceUtilization transportations");
    const char *fields = fields_of(element);
    for (const xmlAttr *at = element->properties; fields && at; at = at->next)
        if (!at->ns && !only_describes(at->name) && !is_among(at->name, fields))
            note_stranger(reader, element, at->name, element);
    if (fields)
        note_claims(reader, element, fields);
    else if (!is_unread && !is_among(element->name, "dataTypes"))
        return;
    for (const xmlNode *child = element->children; child; child = child->next) {
        if (child->type != XML_ELEMENT_NODE || only_describes(child->name))
            continue;
        if (tac_xml_is_foreign(reader, child) || (fields && !is_among(child->name, fields)))
            note_stranger(reader, child, child->name, element);
        else if (is_unread)
            note_row(reader, element->name, child);
        else
            note_element(reader, child);
    }
}

void tac_xml_note_unread(const tac_xml_reader *reader, const xmlNode *root)
{
    const xmlDtd *doctype = root->doc->intSubset;
    for (const xmlNode *rule = doctype ? doctype->children : NULL; rule; rule = rule->next)
        if (rule->type == XML_ATTRIBUTE_DECL && ((const xmlAttribute *)rule)->defaultValue &&
            !is_among(rule->name, "DTDversion"))
            NOTE(reader, root, "the DOCTYPE's default for %.100s is not applied", rule->name);
    note_element(reader, root);
}
