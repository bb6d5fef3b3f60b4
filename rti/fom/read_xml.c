/* IEEE 1516.2 object models. */
#include "fom/directed.h"
#include "fom/readers.h"
#include "fom/xml_reader.h"

static const char *const TRAIT_FIELDS[TAC_FOM_TRAIT_COUNT] = {"dataType", "order",
                                                              "transportation"};

/* The fields come last, since the tables outside the classes have names near theirs. */
static const char *const KEYWORDS[] = {
    "objects", "interactions", "objectClass", "interactionClass", "attribute", "parameter",
    "name",    "dataType",     "order",       "transportation",   "dimensions"};
enum { STRUCTURE_KEYWORDS = 6 };

static tactus_status check_unknown(const tac_xml_reader *reader, const xmlNode *element,
                                   size_t keywords)
{
    return tac_fom_check_unknown((const char *)element->name, (const char *)element->parent->name,
                                 KEYWORDS, keywords, tac_xml_place(reader, element), reader->error);
}

static bool is_field(const xmlChar *name)
{
    for (size_t i = STRUCTURE_KEYWORDS; i < TAC_COUNT(KEYWORDS); i++)
        if (tac_xml_is_named(name, KEYWORDS[i]))
            return true;
    return false;
}

static tactus_status check_parts(const tac_xml_reader *reader, const xmlNode *element,
                                 bool is_member)
{
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next)
        if (!attribute->ns && !is_field(attribute->name))
            TAC_TRY(tac_fom_check_unknown(
                (const char *)attribute->name, (const char *)element->name,
                KEYWORDS + STRUCTURE_KEYWORDS, TAC_COUNT(KEYWORDS) - STRUCTURE_KEYWORDS,
                tac_xml_place(reader, element), reader->error));
    for (const xmlNode *child = tac_xml_first_child(reader, element); child;
         child = tac_xml_next_child(reader, child)) {
        bool nests = !is_member && (tac_xml_is_named(child->name, reader->class_tag) ||
                                    tac_xml_is_named(child->name, reader->member_tag));
        if (!nests && !is_field(child->name))
            TAC_TRY(check_unknown(reader, child, TAC_COUNT(KEYWORDS)));
    }
    return TACTUS_OK;
}

/* Adds the dimensions that some text names. */
static tactus_status mention(const tac_xml_reader *reader, const xmlNode *element,
                             const xmlNode *text, const char *separators, tac_set *available)
{
    char *names = tac_xml_text(text), *rest = names;
    tactus_status status = TACTUS_OK;
    for (const char *name; status == TACTUS_OK && (name = strsep(&rest, separators));) {
        tac_fom_dimension_declaration declaration = {.name = name,
                                                     .place = tac_xml_place(reader, element)};
        uint32_t id = 0;
        if (!tac_fom_is_blank(name))
            status = tac_fom_declare_dimension(reader->module, &declaration, &id, reader->error);
        if (id)
            tac_set_add(available, id);
    }
    free(names);
    return status;
}

static tactus_status check_stranger(const tac_xml_reader *reader, const xmlNode *element,
                                    const char *keyword)
{
    return tac_fom_check_unknown((const char *)element->name, (const char *)element->parent->name,
                                 &keyword, 1, tac_xml_place(reader, element), reader->error);
}

static tactus_status read_available(const tac_xml_reader *reader, const xmlNode *element,
                                    tac_set *available)
{
    static const char SEPARATORS[] = ", \t\n";
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next)
        if (!attribute->ns && tac_xml_is_named(attribute->name, "dimensions"))
            TAC_TRY(mention(reader, element, attribute->children, SEPARATORS, available));
    for (const xmlNode *list = tac_xml_first_child(reader, element); list;
         list = tac_xml_next_child(reader, list)) {
        if (!tac_xml_is_named(list->name, "dimensions"))
            continue;
        TAC_TRY(mention(reader, list, list->children, SEPARATORS, available));
        for (const xmlNode *item = tac_xml_first_child(reader, list); item;
             item = tac_xml_next_child(reader, item))
            TAC_TRY(tac_xml_is_named(item->name, "dimension")
                        ? mention(reader, item, item->children, "", available)
                        : check_stranger(reader, item, "dimension"));
    }
    return TACTUS_OK;
}

static tactus_status read_item(const tac_xml_reader *reader, const xmlNode *element, bool is_member,
                               uint32_t holder, uint32_t *id)
{
    TAC_TRY(check_parts(reader, element, is_member));
    char *name = NULL, *values[TAC_FOM_TRAIT_COUNT] = {0};
    tac_fom_declaration declaration = {0};
    tactus_status status = tac_xml_field(reader, element, "name", &name, &declaration.facts.place);
    declaration.name = name;
    for (int trait = 0; trait < TAC_FOM_TRAIT_COUNT && status == TACTUS_OK; trait++) {
        tac_fom_statement *statement = &declaration.facts.traits[trait];
        status =
            tac_xml_field(reader, element, TRAIT_FIELDS[trait], &values[trait], &statement->place);
        statement->value = values[trait];
    }
    if (status == TACTUS_OK && is_member)
        status = tac_fom_declare_member(reader->tree, holder, &declaration, id, reader->error);
    else if (status == TACTUS_OK)
        status = tac_fom_declare_class(reader->tree, holder, &declaration, id, reader->error);
    free(name);
    for (int trait = 0; trait < TAC_FOM_TRAIT_COUNT; trait++)
        free(values[trait]);
    tac_fom_tree *tree = reader->tree;
    if (status != TACTUS_OK || (is_member && !tree->of_objects))
        return status;
    if (is_member)
        return read_available(reader, element, &tree->members.items[*id].dimensions);
    /* Since the 2025 edition, an interaction class has its parent's dimensions too. */
    if (!tree->of_objects && reader->is_2025)
        tac_set_add_all(&tree->classes.items[*id].dimensions,
                        &tree->classes.items[holder].dimensions);
    return read_available(reader, element, &tree->classes.items[*id].dimensions);
}

static tactus_status read_directed(const tac_xml_reader *reader, const xmlNode *element,
                                   uint32_t class_id)
{
    char *name = NULL;
    tac_fom_place place;
    tactus_status status = tac_xml_field(reader, element, "name", &name, &place);
    if (status == TACTUS_OK &&
        !tac_fom_add_directed(reader->tree, class_id, (tac_fom_statement){name, place}))
        status = TAC_FOM_FAIL(reader->error, tac_xml_place(reader, element),
                              "a class has up to %d directed interactions, each with the name of "
                              "an interaction class in up to %d bytes",
                              TAC_FOM_MOST_DIRECTED, TAC_FOM_LONGEST_LABEL);
    free(name);
    return status;
}

/* The limit on a class's depth bounds the recursion. */
static tactus_status read_class(const tac_xml_reader *reader, const xmlNode *element,
                                uint32_t parent)
{
    uint32_t id = 0, member = 0;
    TAC_TRY(read_item(reader, element, false, parent, &id));
    for (const xmlNode *child = tac_xml_first_child(reader, element); child;
         child = tac_xml_next_child(reader, child)) {
        if (tac_xml_is_named(child->name, reader->class_tag))
            TAC_TRY(read_class(reader, child, id));
        else if (tac_xml_is_named(child->name, reader->member_tag))
            TAC_TRY(read_item(reader, child, true, id, &member));
        else if (reader->tree->of_objects && tac_xml_is_named(child->name, "directedInteraction"))
            TAC_TRY(read_directed(reader, child, id));
    }
    return TACTUS_OK;
}

static tactus_status read_tree(tac_xml_reader *reader, const xmlNode *table, tac_fom_tree *tree)
{
    reader->tree = tree;
    reader->class_tag = tree->of_objects ? "objectClass" : "interactionClass";
    reader->member_tag = tac_fom_member_word(tree);
    for (const xmlNode *child = tac_xml_first_child(reader, table); child;
         child = tac_xml_next_child(reader, child))
        TAC_TRY(tac_xml_is_named(child->name, reader->class_tag)
                    ? read_class(reader, child, 0)
                    : check_unknown(reader, child, STRUCTURE_KEYWORDS));
    return TACTUS_OK;
}

static tactus_status read_dimension(const tac_xml_reader *reader, const xmlNode *element)
{
    static const char *const FIELDS[] = {"upperBound", "value", "name"};
    for (const xmlNode *child = tac_xml_first_child(reader, element); child;
         child = tac_xml_next_child(reader, child))
        for (size_t i = 0; i < TAC_FOM_DIMENSION_TRAIT_COUNT; i++)
            if (!tac_xml_is_named(child->name, FIELDS[i]))
                TAC_TRY(check_stranger(reader, child, FIELDS[i]));
    char *values[TAC_COUNT(FIELDS)] = {0};
    tac_fom_place places[TAC_COUNT(FIELDS)] = {0};
    tactus_status status = TACTUS_OK;
    for (size_t i = 0; i < TAC_COUNT(FIELDS) && status == TACTUS_OK; i++)
        status = tac_xml_field(reader, element, FIELDS[i], &values[i], &places[i]);
    tac_fom_dimension_declaration declaration = {
        values[2], places[2], true, {{values[0], places[0]}, {values[1], places[1]}}};
    uint32_t id = 0;
    if (status == TACTUS_OK)
        status = tac_fom_declare_dimension(reader->module, &declaration, &id, reader->error);
    for (size_t i = 0; i < TAC_COUNT(FIELDS); i++)
        free(values[i]);
    return status;
}

static tactus_status read_dimensions(const tac_xml_reader *reader, const xmlNode *table)
{
    for (const xmlNode *child = tac_xml_first_child(reader, table); child;
         child = tac_xml_next_child(reader, child))
        TAC_TRY(tac_xml_is_named(child->name, "dimension")
                    ? read_dimension(reader, child)
                    : check_stranger(reader, child, "dimension"));
    return TACTUS_OK;
}

static tactus_status check_table(const tac_xml_reader *reader, const xmlNode *table)
{
    TAC_TRY(check_stranger(reader, table, "dimensions"));
    return check_unknown(reader, table, STRUCTURE_KEYWORDS);
}

static tactus_status read_model(tac_xml_reader *reader, const xmlNode *root, tactus_fom *module)
{
    if (!tac_xml_is_named(root->name, "objectModel"))
        return TAC_FOM_FAIL(reader->error, tac_xml_place(reader, root),
                            "the top element is <%s>, and a FOM module's is <objectModel>",
                            root->name);
    reader->space = root->ns ? root->ns->href : NULL;
    reader->is_2025 = xmlStrstr(reader->space, (const xmlChar *)"2025");
    for (const xmlNode *table = tac_xml_first_child(reader, root); table;
         table = tac_xml_next_child(reader, table)) {
        if (tac_xml_is_named(table->name, "objects"))
            TAC_TRY(read_tree(reader, table, &module->objects));
        else if (tac_xml_is_named(table->name, "interactions"))
            TAC_TRY(read_tree(reader, table, &module->interactions));
        else if (tac_xml_is_named(table->name, "dimensions"))
            TAC_TRY(read_dimensions(reader, table));
        else if (tac_xml_is_named(table->name, "switches"))
            TAC_TRY(tac_xml_read_switches(reader, table));
        else if (tac_xml_is_named(table->name, "time"))
            tac_xml_read_time(reader, table);
        else if (tac_xml_is_named(table->name, "updateRates"))
            tac_xml_read_rates(reader, table);
        else
            TAC_TRY(check_table(reader, table));
    }
    tac_xml_note_unread(reader, root);
    return tac_xml_read_data_types(reader, root);
}

tactus_status tac_fom_read_xml(tactus_fom *module, const char *text, const char *label,
                               tac_error *error)
{
    xmlDoc *document = tac_xml_parse(text, label, error);
    if (!document)
        return TACTUS_ERROR_READING_FDD;
    tac_xml_reader reader = {.label = label, .module = module, .error = error};
    tactus_status status = read_model(&reader, xmlDocGetRootElement(document), module);
    xmlFreeDoc(document);
    return status;
}
