#include "hybrid/federate/module.h"

#include "base/number.h"

#define TIMESTAMP_ORDER "<transportation>HLAreliable</transportation><order>TimeStamp</order>"

char *tac_module_class_name(const char *text)
{
    tac_buffer name = {0};
    tac_append_format(&name, "%s", "");
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        bool plain = (*at >= '0' && *at <= '9') || ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z') ||
                     *at == '_' || *at == '-';
        tac_append_format(&name, plain ? "%c" : "_%02X", *at);
    }
    return (char *)name.data;
}

void tac_module_begin(tac_buffer *xml, const char *family, const char *name)
{
    char *class_name = tac_module_class_name(name);
    tac_append_format(xml,
                      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                      "<objectModel xmlns=\"http://standards.ieee.org/IEEE1516-2010\">\n"
                      "<objects><objectClass><name>HLAobjectRoot</name>\n"
                      "<objectClass><name>%s</name>\n<objectClass><name>%s</name>\n",
                      family, class_name);
    free(class_name);
}

void tac_module_attribute(tac_buffer *xml, const char *name, const char *type)
{
    tac_append_format(xml, "<attribute><name>");
    for (const char *at = name; *at; at++)
        tac_append_format(xml, strchr("<>&", *at) ? "&#%d;" : "%c", *at);
    tac_append_format(xml, "</name><dataType>%s</dataType>" TIMESTAMP_ORDER "</attribute>\n", type);
}

void tac_module_end(tac_buffer *xml, const char *interaction, const char *parameter,
                    const char *type)
{
    tac_append_format(xml,
                      "</objectClass></objectClass></objectClass></objects>\n"
                      "<interactions><interactionClass><name>HLAinteractionRoot</name>\n"
                      "<interactionClass><name>%s</name>" TIMESTAMP_ORDER "\n"
                      "<parameter><name>%s</name><dataType>%s</dataType></parameter>\n"
                      "</interactionClass></interactionClass></interactions>\n</objectModel>\n",
                      interaction, parameter, type);
}
