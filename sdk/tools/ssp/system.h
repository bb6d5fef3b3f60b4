/* What the files behind ssp.h share. A call that gives false or null has left a message that names
 * the file and line, unless its comment says otherwise. */
#ifndef TOOL_SSP_SYSTEM_H
#define TOOL_SSP_SYSTEM_H

#include "base/buffer.h"
#include "base/map.h"
#include "support/conversion.h"
#include "support/yaml_file.h"
#include "tools/ssp/ssp.h"

#include <libxml/tree.h>
#include <tactus/fmi.h>

/* Where a file is. */
typedef struct ssp_place {
    const char *path;
    const char *entry; /* null, unless it is inside the FMU at `path` */
    const char *label; /* for messages, with a package's name in place of its folder */
    size_t fence;      /* the length of the start of `path` that is its package's folder, or zero */
} ssp_place;

typedef struct ssp_document {
    ssp_place place;
    xmlDoc *xml;
    size_t line;   /* that leads to it from the first document; zero in that one */
    tac_map units; /* <Unit> elements by name, from any <Units> of an SSD's or SSV's root */
} ssp_document;

/* What a connector carries: a constant, or an FMU's variable. */
typedef struct ssp_signal {
    const char *text;
    const struct ssp_connector *source;
    tac_conversion conversion; /* of the source's values */
    const char *map;           /* likewise, as in tactus_fmu_connection */
    tac_unit unit;
    const xmlNode *node; /* that gave it last */
} ssp_signal;

typedef struct ssp_connector {
    struct ssp_element *element;
    const char *name;
    const xmlNode *node;                 /* null for a variable that the SSD does not declare */
    const tactus_fmu_variable *variable; /* null on a system */
    tac_unit unit;
    ssp_signal parameter;
    struct ssp_connector *source;
    const xmlNode *connection; /* from that source */
} ssp_connector;

/* A system, or a component with an FMU. */
typedef struct ssp_element {
    const char *name; /* with those of the systems around it, but the outermost */
    const xmlNode *node;
    ssp_place place; /* of a component's source */
    tactus_fmu *fmu;
    const char *kind; /* as a federation file has it, or null */
    tac_map elements, connectors;
    TAC_VECTOR(ssp_connector *) listed;
} ssp_element;

typedef struct ssp_package {
    tac_claimed_folder folder;
    const char *path, *label;
} ssp_package;

/* Set `error`, and zero the rest. It owns all that the others point to. */
typedef struct ssp_system {
    tac_error *error;
    const xmlNode *root;
    TAC_VECTOR(ssp_element *) elements; /* the outermost system first */
    tac_map documents, fmus;            /* by label and by path */
    TAC_VECTOR(ssp_package) packages;
    tac_words warnings, texts;
    size_t work;
} ssp_system;

/* files.c: all that touches the disk. Its messages start with a path. */

bool ssp_read_bytes(ssp_system *self, const ssp_place *place, tac_buffer *bytes);
bool ssp_unpack(ssp_system *self, const char *path, tac_claimed_folder *folder);
tactus_fmu *ssp_load_fmu(ssp_system *self, const char *path);
void ssp_free_fmu(void *fmu);
const tactus_fmu_description *ssp_describe_fmu(const tactus_fmu *fmu);
/* Null, with no message, if there is none. */
const tactus_fmu_variable *ssp_find_variable(tactus_fmu *fmu, const char *name);

/* documents.c */

/* Takes ownership of the text until the system is released. */
char *ssp_keep(ssp_system *self, char *text);
__attribute__((format(printf, 3, 4))) void ssp_blame(ssp_system *self, const xmlNode *node,
                                                     const char *format, ...);
#define SSP_FAIL(self, node, ...) (ssp_blame((self), (node), __VA_ARGS__), false)
/* Takes ownership of the text. */
void ssp_warn(ssp_system *self, const xmlNode *node, char *text);
/* Counts one item against the limit, since a few references can stand for very many. */
bool ssp_spend(ssp_system *self, const xmlNode *node);

bool ssp_is(const xmlNode *node, const char *name);
/* The first element of this name from `node` on, or null. A null name means any. */
const xmlNode *ssp_seek(const xmlNode *node, const char *name);
const xmlNode *ssp_child(const xmlNode *parent, const char *name);
#define SSP_EACH(node, parent, name)                                                               \
    for (const xmlNode *(node) = ssp_child(parent, name); node;                                    \
         (node) = ssp_seek((node)->next, name))
/* The first element at any depth with this value of the attribute or, for a null value, with any.
 */
const xmlNode *ssp_search(const xmlNode *parent, const char *name, const char *attribute,
                          const char *value);
/* Null, with no message, if it is absent. */
const char *ssp_attribute(const xmlNode *node, const char *name);
const char *ssp_required(ssp_system *self, const xmlNode *node, const char *name);
/* These leave the value as it is if the attribute is absent. */
bool ssp_number(ssp_system *self, const xmlNode *node, const char *name, double *value);
bool ssp_flag(ssp_system *self, const xmlNode *node, const char *name, bool *value);
/* Whether the word is in a list in which a space follows each. */
bool ssp_is_among(const char *word, const char *words);
/* Refuses a child that is not in such a list, and is not one of those that only describe. */
bool ssp_check_children(ssp_system *self, const xmlNode *node, const char *known);

static inline ssp_document *ssp_document_of(const xmlNode *node)
{
    return node->doc->_private;
}

/* The line of the first document that leads to the node. */
size_t ssp_outer_line(const xmlNode *node);

/* Resolves the node's `source`, without its fragment, against `base` or else its document. */
bool ssp_locate(ssp_system *self, const xmlNode *node, const ssp_element *base, ssp_place *place);
/* Turns a package's place into that of an SSD in it; null names the default. `from` may be null. */
bool ssp_enter_package(ssp_system *self, const xmlNode *from, const char *name, ssp_place *place);
/* The root of a document, which must have this name and a known version. */
const xmlNode *ssp_open(ssp_system *self, const xmlNode *from, const ssp_place *place,
                        const char *root_name);

/* values.c */

/* The unit that a node's `unit` names, as the nearest <Units> define it. */
bool ssp_unit_of(ssp_system *self, const xmlNode *node, tac_unit *unit);
tac_unit ssp_variable_unit(const tactus_fmu_variable *variable);
/* Brings the signal into the unit, if it has one and that is one. `what` names the target. */
bool ssp_convert(ssp_system *self, const xmlNode *node, const tac_unit *unit, const char *what,
                 ssp_signal *signal);
/* Takes it to a connector by a <Connection>, a <MappingEntry> or a <Parameter>. */
bool ssp_pass(ssp_system *self, const xmlNode *node, const ssp_connector *target,
              ssp_signal *signal);

/* structure.c */

/* Reads the system at the place, and all in it. */
bool ssp_read(ssp_system *self, const ssp_place *place);
void ssp_release(ssp_system *self);
/* An FMU's variable is a connector too. Null, with no message, if there is none. */
ssp_connector *ssp_find_connector(ssp_element *element, const char *name);
/* "element.connector", until the system is released. */
const char *ssp_name_of(ssp_system *self, const ssp_connector *connector);

/* parameters.c: applies a node's <ParameterBindings> to the element. */
bool ssp_bind(ssp_system *self, ssp_element *element, const xmlNode *node);

/* translate.c: makes the federation file that means the same. After success the caller closes it.
 */
bool ssp_translate(ssp_system *self, const tool_ssp_options *options, tac_yaml *yaml);

#endif
