#include "fom/xml_reader.h"

tac_fom_place tac_xml_place(const tac_xml_reader *reader, const xmlNode *element)
{
    return (tac_fom_place){reader->label, tac_xml_line(element)};
}

bool tac_xml_is_named(const xmlChar *name, const char *wanted)
{
    return xmlStrcasecmp(name, (const xmlChar *)wanted) == 0;
}

bool tac_xml_is_foreign(const tac_xml_reader *reader, const xmlNode *element)
{
    return element->ns && !xmlStrEqual(element->ns->href, reader->space);
}

/* This node or the next sibling that is an element, and not a vendor's. */
static const xmlNode *element_from(const tac_xml_reader *reader, const xmlNode *node)
{
    while (node && (node->type != XML_ELEMENT_NODE || tac_xml_is_foreign(reader, node)))
        node = node->next;
    return node;
}

const xmlNode *tac_xml_first_child(const tac_xml_reader *reader, const xmlNode *parent)
{
    return element_from(reader, parent->children);
}

const xmlNode *tac_xml_next_child(const tac_xml_reader *reader, const xmlNode *child)
{
    return element_from(reader, child->next);
}

char *tac_xml_text(const xmlNode *node)
{
    tac_buffer text = {0};
    for (; node; node = node->next)
        if (node->type == XML_TEXT_NODE && node->content)
            tac_buffer_append(&text, node->content, strlen((const char *)node->content));
    size_t start = 0, end = text.size;
    while (start < end && text.data[start] <= ' ')
        start++;
    while (start < end && text.data[end - 1] <= ' ')
        end--;
    char *trimmed = tac_copy_bytes(start < end ? text.data + start : NULL, end - start);
    tac_buffer_release(&text);
    return trimmed;
}

tactus_status tac_xml_field(const tac_xml_reader *reader, const xmlNode *element, const char *field,
                            char **value, tac_fom_place *place)
{
    *place = tac_xml_place(reader, element);
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next)
        if (!*value && !attribute->ns && tac_xml_is_named(attribute->name, field))
            *value = tac_xml_text(attribute->children);
    for (const xmlNode *child = tac_xml_first_child(reader, element); child;
         child = tac_xml_next_child(reader, child)) {
        if (!tac_xml_is_named(child->name, field))
            continue;
        char *earlier = *value;
        *value = tac_xml_text(child->children);
        *place = tac_xml_place(reader, child);
        bool differs = earlier && strcmp(earlier, *value) != 0;
        free(earlier);
        if (differs)
            return TAC_FOM_FAIL(reader->error, *place, "this %s has two different values for %s",
                                element->name, field);
    }
    return TACTUS_OK;
}
