/* A walk through a FOM's XML. The 2000 edition keeps in XML attributes what the later ones keep in
 * child elements; a field may be either, anywhere. */
#ifndef TAC_FOM_XML_READER_H
#define TAC_FOM_XML_READER_H

#include "fom/declare.h"
#include "fom/xml_document.h"

typedef struct tac_xml_reader {
    const char *label;
    const xmlChar *space; /* the root's namespace */
    bool is_2025;
    tactus_fom *module;
    tac_fom_tree *tree;
    const char *class_tag, *member_tag;
    tac_error *error;
} tac_xml_reader;

tac_fom_place tac_xml_place(const tac_xml_reader *reader, const xmlNode *element);
bool tac_xml_is_named(const xmlChar *name, const char *wanted);

/* Whether the element is in a vendor's namespace. */
bool tac_xml_is_foreign(const tac_xml_reader *reader, const xmlNode *element);

/* The elements that are not a vendor's. */
const xmlNode *tac_xml_first_child(const tac_xml_reader *reader, const xmlNode *parent);
const xmlNode *tac_xml_next_child(const tac_xml_reader *reader, const xmlNode *child);

/* The text of a list of nodes, without the white space around it. The caller frees it. */
char *tac_xml_text(const xmlNode *node);

/* `*value` stays null if the field is absent. The caller frees it, even on failure. */
tactus_status tac_xml_field(const tac_xml_reader *reader, const xmlNode *element, const char *field,
                            char **value, tac_fom_place *place);

/* Declares the types of the module's <dataTypes> tables. */
tactus_status tac_xml_read_data_types(const tac_xml_reader *reader, const xmlNode *root);

/* Each reads that table into the module's settings. */
tactus_status tac_xml_read_switches(const tac_xml_reader *reader, const xmlNode *table);
void tac_xml_read_time(const tac_xml_reader *reader, const xmlNode *table);
void tac_xml_read_rates(const tac_xml_reader *reader, const xmlNode *table);

/* Adds to the module's remarks all that it states and no reader takes. */
void tac_xml_note_unread(const tac_xml_reader *reader, const xmlNode *root);

#endif
