#include "fom/xml_document.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <pthread.h>
#include <string.h>

/* libxml2's work grows with the square of most of these. The depth is below its own limit, whose
 * message advises a setting that users do not have. */
#define DEEPEST_ELEMENT 200
#define MOST_ATTRIBUTES 256
#define MOST_NAMESPACES 256
#define LONGEST_NAMESPACE 1024
#define MOST_NAMES 100000
#define MOST_DEFAULTS 16
#define LARGEST_DOCTYPE_KIB 64

#define SPELLED(number) #number
#define TEXT(number) SPELLED(number)

typedef struct xml_parse {
    xmlParserCtxt *context;
    const char *label;
    const char *next, *end; /* what the parser has yet to be given */
    const char *doctype;    /* `next` when the DOCTYPE began; null outside it */
    int lines_skipped, depth, defaults;
    int namespaces[DEEPEST_ELEMENT + 1]; /* in scope, at each depth */
    bool failed;
    tac_error *error;
} xml_parse;

static void fail(xml_parse *parse, int line, const char *reason)
{
    if (!parse->failed)
        tac_error_set(parse->error, "%s:%d: %.*s", parse->label, line + parse->lines_skipped,
                      (int)strcspn(reason, "\n"), reason);
    parse->failed = true;
}

static xml_parse *parse_of(void *context)
{
#if LIBXML_VERSION >= 21400
    return xmlCtxtGetPrivate(context);
#else
    return ((xmlParserCtxt *)context)->_private;
#endif
}

static void stop(xmlParserCtxt *context, const char *reason)
{
    fail(parse_of(context), xmlSAX2GetLineNumber(context), reason);
    xmlStopParser(context);
}

#if LIBXML_VERSION >= 21200
typedef const xmlError xml_fault;
#else
typedef xmlError xml_fault;
#endif

/* An undeclared prefix, as on a pasted xsi:schemaLocation, loses nothing. An undeclared entity
 * does, though newer libraries only warn of it when a DOCTYPE names a DTD. */
static void on_fault(void *parse, xml_fault *fault)
{
    if ((fault->level >= XML_ERR_ERROR && fault->domain != XML_FROM_NAMESPACE) ||
        fault->code == XML_WAR_UNDECLARED_ENTITY)
        fail(parse, fault->line, fault->message ? fault->message : "the XML is malformed");
}

static void on_entity(void *context, const xmlChar *name, int type, const xmlChar *public_id,
                      const xmlChar *system_id, xmlChar *content)
{
    (void)name, (void)type, (void)public_id, (void)system_id, (void)content;
    stop(context, "the file declares an entity, and none is expanded: write its text in place");
}

static void on_doctype(void *context, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id)
{
    parse_of(context)->doctype = parse_of(context)->next;
    xmlSAX2InternalSubset(context, name, public_id, system_id);
}

/* Stands in for the loading of an external DTD, which follows the internal one. */
static void on_doctype_end(void *context, const xmlChar *name, const xmlChar *public_id,
                           const xmlChar *system_id)
{
    (void)name, (void)public_id, (void)system_id;
    parse_of(context)->doctype = NULL;
}

static void on_attribute_rule(void *context, const xmlChar *element, const xmlChar *name, int type,
                              int presence, const xmlChar *value, xmlEnumeration *choices)
{
    xmlSAX2AttributeDecl(context, element, name, type, presence, value, choices);
    if (value && ++parse_of(context)->defaults > MOST_DEFAULTS)
        fail(parse_of(context), xmlSAX2GetLineNumber(context),
             "the DOCTYPE gives more than " TEXT(MOST_DEFAULTS) " attributes a default");
}

/* libxml2 keeps only 16 bits of an element's line, and takes it from the end of the tag. */
static uintptr_t line_of_tag(const xmlParserInput *input)
{
    int line = input->line;
    for (const xmlChar *next = input->cur; next > input->base && *--next != '<';)
        line -= *next == '\n';
    return (uintptr_t)line;
}

/* Why the element may not be opened; null if it may. */
static const char *descend(xml_parse *parse, int namespace_count, const xmlChar **namespaces)
{
    if (parse->depth >= DEEPEST_ELEMENT)
        return "the elements are nested too deep: the limit is " TEXT(DEEPEST_ELEMENT);
    int in_scope = parse->namespaces[parse->depth] + namespace_count;
    if (in_scope > MOST_NAMESPACES)
        return "more than " TEXT(MOST_NAMESPACES) " namespaces are declared around this element";
    for (int i = 0; i < namespace_count; i++)
        if (xmlStrlen(namespaces[2 * i + 1]) > LONGEST_NAMESPACE)
            return "this namespace has more than " TEXT(LONGEST_NAMESPACE) " bytes";
    parse->namespaces[++parse->depth] = in_scope;
    return NULL;
}

static void on_element(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                       int namespace_count, const xmlChar **namespaces, int attribute_count,
                       int default_count, const xmlChar **attributes)
{
    xmlParserCtxt *context = user;
    xml_parse *parse = parse_of(context);
    const char *refusal = descend(parse, namespace_count, namespaces);
    if (refusal) {
        stop(context, refusal);
        return;
    }
    xmlSAX2StartElementNs(context, name, prefix, uri, namespace_count, namespaces, attribute_count,
                          default_count, attributes);
    uintptr_t line = line_of_tag(context->input) + (uintptr_t)parse->lines_skipped;
#if LIBXML_VERSION >= 21500
    xmlNode *element = xmlCtxtGetNode(context);
#else
    xmlNode *element = context->node;
#endif
    if (element)
        element->_private = (void *)line; /* NOLINT(performance-no-int-to-ptr) */
}

static void on_element_end(void *context, const xmlChar *name, const xmlChar *prefix,
                           const xmlChar *uri)
{
    xml_parse *parse = parse_of(context);
    parse->depth -= parse->depth > 0;
    xmlSAX2EndElementNs(context, name, prefix, uri);
}

static int count_names(xmlParserCtxt *context)
{
#if LIBXML_VERSION >= 21400
    return xmlDictSize(xmlCtxtGetDict(context));
#else
    return xmlDictSize(context->dict);
#endif
}

/* After an error libxml2 reads on, with no callbacks and so with no limits. It therefore gets the
 * text in pieces, and none after a failure. */
static int feed(void *user, char *piece, int room)
{
    xml_parse *parse = user;
    if (parse->doctype && parse->next - parse->doctype > LARGEST_DOCTYPE_KIB * 1024L)
        fail(parse, xmlSAX2GetLineNumber(parse->context),
             "the DOCTYPE is larger than " TEXT(LARGEST_DOCTYPE_KIB) " KiB");
    if (count_names(parse->context) > MOST_NAMES)
        fail(parse, xmlSAX2GetLineNumber(parse->context),
             "the XML has more than " TEXT(MOST_NAMES) " different names of tags and attributes");
    int size = parse->end - parse->next < room ? (int)(parse->end - parse->next) : room;
    if (parse->failed)
        return 0;
    memcpy(piece, parse->next, (size_t)size);
    parse->next += size;
    return size;
}

/* No value holds a '<', so a tag ends before the next one, however malformed the file is. */
static int count_attributes(const char *tag)
{
    int count = 0;
    for (const char *next = tag + 1; *(next += strcspn(next, "=<>")) == '=';) {
        next += 1 + strspn(next + 1, " \t\n\r");
        if (*next != '"' && *next != '\'')
            continue;
        next += 1 + strcspn(next + 1, *next == '"' ? "\"<" : "'<");
        count++;
    }
    return count;
}

/* libxml2 compares a tag's attributes with each other before any callback could refuse them. */
static void check_attributes(xml_parse *parse)
{
    const char *tag = strchr(parse->next, '<');
    while (tag && (tag[1] == '!' || tag[1] == '?' || count_attributes(tag) <= MOST_ATTRIBUTES))
        tag = strchr(tag + 1, '<');
    if (!tag)
        return;
    int line = 1;
    for (const char *next = parse->next; next < tag; next++)
        line += *next == '\n';
    fail(parse, line, "this element has more than " TEXT(MOST_ATTRIBUTES) " XML attributes");
}

static void set_callbacks(xml_parse *parse)
{
#if LIBXML_VERSION >= 21400
    xmlCtxtSetPrivate(parse->context, parse);
    xmlSAXHandler *callbacks = xmlCtxtGetSaxHandler(parse->context);
#else
    parse->context->_private = parse;
    xmlSAXHandler *callbacks = parse->context->sax;
#endif
    callbacks->startElementNs = on_element;
    callbacks->endElementNs = on_element_end;
    callbacks->entityDecl = on_entity;
    callbacks->attributeDecl = on_attribute_rule;
    callbacks->internalSubset = on_doctype;
    callbacks->externalSubset = on_doctype_end;
}

static xmlDoc *read_document(xml_parse *parse)
{
    int options = XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_NOCDATA;
#if LIBXML_VERSION >= 21300
    xmlCtxtSetErrorHandler(parse->context, on_fault, parse);
    return xmlCtxtReadIO(parse->context, feed, NULL, parse, NULL, NULL, options);
#else
    /* The handler is this thread's, and the program may have one of its own. */
    xmlStructuredErrorFunc outer_handler = xmlStructuredError;
    void *outer_context = xmlStructuredErrorContext;
    xmlSetStructuredErrorFunc(parse, on_fault);
    xmlDoc *document = xmlCtxtReadIO(parse->context, feed, NULL, parse, NULL, NULL, options);
    xmlSetStructuredErrorFunc(outer_context, outer_handler);
    return document;
#endif
}

xmlDoc *tac_xml_parse(const char *text, const char *label, tac_error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, xmlInitParser);
    xml_parse parse = {xmlNewParserCtxt(), label, text, text + strlen(text), .error = error};
    if (!parse.context) {
        fail(&parse, 1, "out of memory");
        return NULL;
    }
    /* XML forbids blank lines before its declaration, but pasting leaves them there. */
    for (; *parse.next == ' ' || *parse.next == '\t' || *parse.next == '\n'; parse.next++)
        parse.lines_skipped += *parse.next == '\n';
    check_attributes(&parse);
    set_callbacks(&parse);
    xmlDoc *document = parse.failed ? NULL : read_document(&parse);
    xmlFreeParserCtxt(parse.context);

    if (!document || !xmlDocGetRootElement(document))
        fail(&parse, 1, "the XML is malformed");
    if (!parse.failed)
        return document;
    xmlFreeDoc(document);
    return NULL;
}
