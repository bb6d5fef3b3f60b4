/* A system's XML documents, and the URIs that lead from one to another. */
#include "base/c_locale.h"
#include "base/number.h"
#include "base/text_file.h"
#include "fom/xml_document.h"
#include "tools/ssp/system.h"

#include <libxml/uri.h>
#include <stdarg.h>
#include <strings.h>

enum { MOST_WORK = 2000000, MOST_PACKAGES = 32, MOST_WARNINGS = 100 };

char *ssp_keep(ssp_system *self, char *text)
{
    tac_words_add(&self->texts, text);
    return text;
}

void ssp_blame(ssp_system *self, const xmlNode *node, const char *format, ...)
{
    tac_error cause;
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    if (node)
        tac_error_set(self->error, "%s:%u: %s", ssp_document_of(node)->place.label,
                      tac_xml_line(node), cause.message);
    else
        *self->error = cause;
}

void ssp_warn(ssp_system *self, const xmlNode *node, char *text)
{
    if (self->warnings.count <= MOST_WARNINGS)
        tac_words_add(&self->warnings, tac_format("%s:%u: %s", ssp_document_of(node)->place.label,
                                                  tac_xml_line(node),
                                                  self->warnings.count < MOST_WARNINGS
                                                      ? text
                                                      : "there are more warnings from here on"));
    free(text);
}

bool ssp_spend(ssp_system *self, const xmlNode *node)
{
    return ++self->work <= MOST_WORK ||
           SSP_FAIL(self, node,
                    "the system is over the limit of %d connectors, connections and parameters",
                    MOST_WORK);
}

bool ssp_is(const xmlNode *node, const char *name)
{
    return strcasecmp((const char *)node->name, name) == 0;
}

const xmlNode *ssp_seek(const xmlNode *node, const char *name)
{
    while (node && (node->type != XML_ELEMENT_NODE || (name && !ssp_is(node, name))))
        node = node->next;
    return node;
}

const xmlNode *ssp_child(const xmlNode *parent, const char *name)
{
    return parent ? ssp_seek(parent->children, name) : NULL;
}

const xmlNode *ssp_search(const xmlNode *parent, const char *name, const char *attribute,
                          const char *value)
{
    SSP_EACH (node, parent, NULL) {
        const char *own = ssp_is(node, name) ? ssp_attribute(node, attribute) : NULL;
        const xmlNode *found = own && (!value || strcmp(own, value) == 0)
                                   ? node
                                   : ssp_search(node, name, attribute, value);
        if (found)
            return found;
    }
    return NULL;
}

const char *ssp_attribute(const xmlNode *node, const char *name)
{
    for (const xmlAttr *at = node ? node->properties : NULL; at; at = at->next)
        if (strcasecmp((const char *)at->name, name) == 0)
            return at->children && at->children->content ? (const char *)at->children->content : "";
    return NULL;
}

const char *ssp_required(ssp_system *self, const xmlNode *node, const char *name)
{
    const char *text = ssp_attribute(node, name);
    if (text && *text)
        return text;
    ssp_blame(self, node, "<%.40s> has no %s", (const char *)node->name, name);
    return NULL;
}

/* XML Schema allows spaces around a number or a Boolean. */
static char *trimmed(const char *text)
{
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length && text[length - 1] == ' ')
        length--;
    return tac_copy_bytes(text, length);
}

bool ssp_number(ssp_system *self, const xmlNode *node, const char *name, double *value)
{
    const char *given = ssp_attribute(node, name);
    if (!given)
        return true;
    char *text = trimmed(given);
    bool read = tac_parse_double(text, value) && isfinite(*value);
    free(text);
    return read || SSP_FAIL(self, node, "%s is \"%.40s\", which is not a number", name, given);
}

bool ssp_flag(ssp_system *self, const xmlNode *node, const char *name, bool *value)
{
    const char *given = ssp_attribute(node, name);
    if (!given)
        return true;
    char *text = trimmed(given);
    *value = ssp_is_among(text, "true 1 ");
    bool read = *value || ssp_is_among(text, "false 0 ");
    free(text);
    return read || SSP_FAIL(self, node, "%s is true or false, not \"%.40s\"", name, given);
}

bool ssp_is_among(const char *word, const char *words)
{
    for (size_t length; *words; words += length + 1) {
        length = strcspn(words, " ");
        if (strncasecmp(word, words, length) == 0 && !word[length])
            return true;
    }
    return false;
}

bool ssp_check_children(ssp_system *self, const xmlNode *node, const char *known)
{
    static const char describing[] = "Annotations MetaData Signature ElementGeometry "
                                     "SystemGeometry ConnectionGeometry GraphicalElements ";
    SSP_EACH (child, node, NULL) {
        const char *name = (const char *)child->name;
        if (!ssp_is_among(name, known) && !ssp_is_among(name, describing))
            return SSP_FAIL(self, child, "<%.60s> in <%.60s> is not supported", name,
                            (const char *)node->name);
    }
    return true;
}

size_t ssp_outer_line(const xmlNode *node)
{
    return ssp_document_of(node)->line ? ssp_document_of(node)->line : tac_xml_line(node);
}

/* Puts `name` in place of the last part of `path`. Null if that leads out of the fence. */
static const char *beside(ssp_system *self, const char *path, size_t fence, const char *name)
{
    const char *slash = strrchr(path, '/');
    size_t length = slash && *name != '/' ? (size_t)(slash + 1 - path) : 0;
    char *result = ssp_keep(self, tac_format("%.*s%s", (int)length, path, name));
    if (!fence)
        return result;
    int depth = 0;
    for (const char *at = result + fence; length && *at && depth >= 0; at += strcspn(at, "/")) {
        at += strspn(at, "/");
        size_t part = strcspn(at, "/");
        depth += part == 2 && strncmp(at, "..", 2) == 0 ? -1 : part != 1 || *at != '.';
    }
    return length && depth >= 0 ? result : NULL;
}

/* Some Windows tools write backslashes. */
static const char *path_of_uri(ssp_system *self, const char *uri)
{
    char *raw = ssp_keep(self, tac_copy_bytes(uri, strcspn(uri, "#")));
    char *path = *raw ? xmlURIUnescapeString(raw, 0, raw) : raw;
    for (char *at = raw; (at = strchr(at, '\\'));)
        *at = '/';
    return path && strncasecmp(raw, "file:///", strlen("file:///")) == 0 ? raw + strlen("file://")
                                                                         : raw;
}

bool ssp_locate(ssp_system *self, const xmlNode *node, const ssp_element *base, ssp_place *place)
{
    const char *uri = ssp_required(self, node, "source");
    if (!uri)
        return false;
    const char *name = path_of_uri(self, uri);
    if (name[strcspn(name, ":/")] == ':')
        return SSP_FAIL(self, node,
                        "the source \"%.200s\" is not supported: give a path from this file", uri);
    const ssp_place *from = base ? &base->place : &ssp_document_of(node)->place;
    if (base && base->fmu) {
        *place = (ssp_place){from->path, name + (strncmp(name, "./", 2) ? 0 : 2),
                             ssp_keep(self, tac_format("%s/%s", from->label, name))};
        return true;
    }
    *place = (ssp_place){beside(self, from->path, from->fence, name), NULL,
                         beside(self, from->label, 0, name), from->fence};
    return place->path || SSP_FAIL(self, node, "the source \"%.200s\" leaves its package", uri);
}

bool ssp_enter_package(ssp_system *self, const xmlNode *from, const char *name, ssp_place *place)
{
    size_t at = 0;
    name = name ? name : "SystemStructure.ssd";
    if (strpbrk(name, "/\\"))
        return SSP_FAIL(self, from, "%s: \"%.200s\" is not at its top", place->label, name);
    while (at < self->packages.count && strcmp(self->packages.items[at].path, place->path) != 0)
        at++;
    if (at == MOST_PACKAGES)
        return SSP_FAIL(self, from, "the system is over the limit of %d packages", MOST_PACKAGES);
    if (at == self->packages.count) {
        ssp_package package = {.path = place->path, .label = place->label};
        if (!ssp_unpack(self, place->path, &package.folder))
            return SSP_FAIL(self, from, "%s", self->error->message);
        TAC_PUSH(self->packages, package);
    }
    const char *folder = self->packages.items[at].folder.path;
    *place = (ssp_place){ssp_keep(self, tac_format("%s/%s", folder, name)), NULL,
                         ssp_keep(self, tac_format("%s/%s", place->label, name)), strlen(folder)};
    return true;
}

/* The first element with a name or a value that is not ASCII. */
static const xmlNode *find_misread(const xmlNode *parent)
{
    static const char prose[] = "description author copyright license generationTool text ";
    for (const xmlAttr *at = parent->properties; at; at = at->next) {
        const char *name = (const char *)at->name;
        const xmlChar *text =
            at->children && !ssp_is_among(name, prose) ? at->children->content : NULL;
        for (; text && *text; text++)
            if (*text > 0x7f)
                return parent;
    }
    const xmlNode *found = NULL;
    for (const xmlNode *node = ssp_child(parent, NULL); node && !found;
         node = ssp_seek(node->next, NULL))
        found = find_misread(node);
    return found;
}

static bool declares_latin(const char *text)
{
    char *declaration = tac_copy_bytes(text, strcspn(text, ">"));
    bool latin = strcasestr(declaration, "8859-1\"") || strcasestr(declaration, "8859-1'") ||
                 strstr(declaration, "1252");
    free(declaration);
    return latin;
}

static ssp_document *parse(ssp_system *self, const xmlNode *from, const ssp_place *place)
{
    tac_buffer bytes = {0};
    tac_text text = {0};
    bool read =
        ssp_read_bytes(self, place, &bytes) || SSP_FAIL(self, from, "%s", self->error->message);
    xmlDoc *xml =
        read && !tac_decode_text(tac_buffer_bytes(&bytes), place->label, &text, self->error)
            ? tac_xml_parse(text.data, place->label, self->error)
            : NULL;
    bool is_guessed = xml && text.guessed_line && !declares_latin(text.data);
    tac_buffer_release(&bytes);
    free(text.data);
    if (!xml)
        return NULL;
    ssp_document *document = xml->_private = TAC_NEW(ssp_document);
    *document = (ssp_document){*place, xml, from ? ssp_outer_line(from) : 0};
    tac_map_put_name(&self->documents, place->label, document);
    SSP_EACH (unit, ssp_child(xmlDocGetRootElement(xml), "Units"), "Unit")
        if (ssp_attribute(unit, "name"))
            tac_map_put_name(&document->units, ssp_attribute(unit, "name"), (void *)unit);
    const xmlNode *misread = is_guessed ? find_misread(xmlDocGetRootElement(xml)) : NULL;
    if (misread)
        ssp_blame(self, misread,
                  "this is in a code page that the file does not name: save it as UTF-8");
    return misread ? NULL : document;
}

const xmlNode *ssp_open(ssp_system *self, const xmlNode *from, const ssp_place *place,
                        const char *root_name)
{
    const ssp_document *document = tac_map_get_name(&self->documents, tac_text_bytes(place->label));
    if (!document && !(document = parse(self, from, place)))
        return NULL;
    const xmlNode *root = xmlDocGetRootElement(document->xml);
    const char *version = ssp_attribute(root, "version");
    if (!ssp_is(root, root_name))
        ssp_blame(self, root, "the root is <%.40s>, and not <%s>", (const char *)root->name,
                  root_name);
    else if (version && !ssp_is_among(version, "1 1.0 1.0.1 2 2.0 ") &&
             strncasecmp(version, "Draft", strlen("Draft")) != 0)
        ssp_blame(self, root, "this is SSP %.20s, and Tactus reads 1.0 and 2.0", version);
    else
        return root;
    return NULL;
}
