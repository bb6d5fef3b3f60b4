/* Copies a module's <dataTypes> into declarations, as fom/data/table.h has them. */
#include "fom/xml_reader.h"

#include <strings.h>

/* The fields of a table's entries, and of their parts. */
static const struct layout {
    const char *table, *base, *encoding, *detail;
    const char *part, *part_base, *part_detail;
} LAYOUTS[] = {
    {"basicData", "size", "endian"},
    {"simpleData", "representation"},
    {"referenceData", "representation"},
    {"enumeratedData", "representation", NULL, NULL, "enumerator", NULL, "value"},
    {"arrayData", "dataType", "encoding", "cardinality"},
    {"fixedRecordData", NULL, "encoding", NULL, "field", "dataType"},
    {"variantRecordData", "dataType", "encoding", "discriminant", "alternative", "dataType",
     "enumerator"},
};

/* The RPR FOM says in a note how long a lengthless array is that does not run to the end. */
static const char LENGTH_NOTE[] = "RPRlengthlessArrayLength=";
enum { LONGEST_FORMULA = 255 }; /* each field that refers to one gets a copy */

static void append_text(tac_buffer *words, const xmlNode *nodes, size_t start)
{
    char *text = tac_xml_text(nodes);
    for (char *tab = text; (tab = strchr(tab, '\t'));)
        *tab = ' ';
    tac_buffer_append(words, ",", words->size > start);
    tac_buffer_append(words, text, strlen(text));
    free(text);
}

/* A field that is given several times becomes a list. */
static void append_field(const tac_xml_reader *reader, const xmlNode *element, const char *field,
                         tac_buffer *words)
{
    size_t start = words->size;
    for (const xmlAttr *attribute = element->properties; field && attribute;
         attribute = attribute->next)
        if (!attribute->ns && tac_xml_is_named(attribute->name, field))
            append_text(words, attribute->children, start);
    for (const xmlNode *child = tac_xml_first_child(reader, element); field && child;
         child = tac_xml_next_child(reader, child))
        if (tac_xml_is_named(child->name, field))
            append_text(words, child->children, start);
}

/* The fields one after another, with spaces between. The caller frees the text. */
static char *text_of(const tac_xml_reader *reader, const xmlNode *element, const char *first,
                     const char *second)
{
    tac_buffer text = {0};
    append_field(reader, element, first, &text);
    size_t size = text.size;
    tac_buffer_append(&text, " ", size > 0);
    append_field(reader, element, second, &text);
    text.size -= size > 0 && text.size == size + 1;
    tac_buffer_append(&text, "", 1);
    return (char *)text.data;
}

/* The standard has no field for it, so the name and the prose must tell. */
static const char *number_kind(const tac_xml_reader *reader, const xmlNode *element)
{
    char *text = text_of(reader, element, "name", "interpretation");
    const char *kind = strcasestr(text, "float")                                   ? "float"
                       : strcasestr(text, "unsigned") || strstr(text, "[0")        ? "unsigned"
                       : strcasestr(text, "signed") || strcasestr(text, "integer") ? "signed"
                                                                                   : "unsigned";
    free(text);
    return kind;
}

/* An entry of `formulas` is a note's label and then its formula, each terminated. */
static tactus_status find_formulas(const tac_xml_reader *reader, const xmlNode *root,
                                   tac_map *formulas)
{
    for (const xmlNode *notes = tac_xml_first_child(reader, root); notes;
         notes = tac_xml_next_child(reader, notes))
        for (const xmlNode *note = tac_xml_first_child(reader, notes);
             note && tac_xml_is_named(notes->name, "notes");
             note = tac_xml_next_child(reader, note)) {
            char *text = text_of(reader, note, "semantics", NULL);
            char *label = text_of(reader, note, "label", "name");
            bool is_formula = strncmp(text, LENGTH_NOTE, strlen(LENGTH_NOTE)) == 0;
            bool is_too_long = is_formula && strlen(text) > strlen(LENGTH_NOTE) + LONGEST_FORMULA;
            if (is_formula && !tac_map_get_name(formulas, tac_text_bytes(label))) {
                char *entry = tac_format("%s%c%s", label, '\0', text + strlen(LENGTH_NOTE));
                tac_map_put_name(formulas, entry, entry);
            }
            free(text);
            free(label);
            if (is_too_long)
                return TAC_FOM_FAIL(reader->error, tac_xml_place(reader, note),
                                    "this formula for a length has more than %d bytes",
                                    LONGEST_FORMULA);
        }
    return TACTUS_OK;
}

static void append_formula(const tac_xml_reader *reader, const xmlNode *field,
                           const tac_map *formulas, tac_buffer *words)
{
    char *labels = text_of(reader, field, "notes", "nameNotes"), *rest = labels;
    const char *entry = NULL;
    for (const char *label; !entry && (label = strsep(&rest, " ,"));)
        entry = tac_map_get_name(formulas, tac_text_bytes(label));
    if (entry)
        tac_buffer_append(words, entry + strlen(entry) + 1, strlen(entry + strlen(entry) + 1));
    free(labels);
}

static void append_word(const tac_xml_reader *reader, const xmlNode *element, const char *field,
                        tac_buffer *words)
{
    tac_buffer_append(words, "\t", 1);
    append_field(reader, element, field, words);
}

static void read_type(const tac_xml_reader *reader, const xmlNode *element,
                      const struct layout *layout, const tac_map *formulas)
{
    tac_buffer words = {0};
    const char *table = strcmp(layout->table, "referenceData") ? layout->table : "simpleData";
    append_field(reader, element, "name", &words);
    tac_buffer_append(&words, "\t", 1);
    tac_buffer_append(&words, table, strlen(table));
    append_word(reader, element, layout->base, &words);
    append_word(reader, element, layout->encoding, &words);
    append_word(reader, element, layout->detail, &words);
    if (strcmp(table, "basicData") == 0) {
        const char *kind = number_kind(reader, element);
        tac_buffer_append(&words, kind, strlen(kind));
    }
    for (const xmlNode *part = tac_xml_first_child(reader, element); part && layout->part;
         part = tac_xml_next_child(reader, part)) {
        if (!tac_xml_is_named(part->name, layout->part))
            continue;
        append_word(reader, part, "name", &words);
        append_word(reader, part, layout->part_base, &words);
        append_word(reader, part, layout->part_detail, &words);
        if (!layout->part_base)
            append_field(reader, part, "values", &words); /* the 2000 edition's word */
        if (!layout->part_detail)
            append_formula(reader, part, formulas, &words);
    }
    char *place = tac_format("%s:%u", reader->label, tac_xml_line(element));
    tac_data_declare(&reader->module->data_types, tac_buffer_bytes(&words), tac_text_bytes(place));
    free(place);
    tac_buffer_release(&words);
}

static void read_table(const tac_xml_reader *reader, const xmlNode *table, const tac_map *formulas)
{
    for (const xmlNode *group = tac_xml_first_child(reader, table); group;
         group = tac_xml_next_child(reader, group))
        for (const xmlNode *element = tac_xml_first_child(reader, group); element;
             element = tac_xml_next_child(reader, element))
            for (size_t i = 0; i < TAC_COUNT(LAYOUTS); i++)
                if (tac_xml_is_named(element->name, LAYOUTS[i].table))
                    read_type(reader, element, &LAYOUTS[i], formulas);
}

tactus_status tac_xml_read_data_types(const tac_xml_reader *reader, const xmlNode *root)
{
    tac_map formulas = {0};
    tactus_status status = find_formulas(reader, root, &formulas);
    for (const xmlNode *table = tac_xml_first_child(reader, root); table && status == TACTUS_OK;
         table = tac_xml_next_child(reader, table))
        if (tac_xml_is_named(table->name, "dataTypes"))
            read_table(reader, table, &formulas);
    tac_map_release(&formulas, free);
    return status;
}
