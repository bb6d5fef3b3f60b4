/* Systems, their components, connectors and connections. */
#include "base/nearest.h"
#include "tools/ssp/system.h"

#include <strings.h>

enum { DEEPEST_SYSTEM = 32, MOST_ELEMENTS = 10000, LONGEST_NAME = 4096 };

const char *ssp_name_of(ssp_system *self, const ssp_connector *connector)
{
    const char *owner = connector->element->name;
    return *owner ? ssp_keep(self, tac_format("%s.%s", owner, connector->name)) : connector->name;
}

static ssp_connector *add_connector(ssp_element *element, const char *name,
                                    const tactus_fmu_variable *variable)
{
    ssp_connector *connector = TAC_NEW(ssp_connector);
    *connector = (ssp_connector){element, name, .variable = variable};
    if (variable)
        connector->unit = ssp_variable_unit(variable);
    tac_map_put_name(&element->connectors, name, connector);
    TAC_PUSH(element->listed, connector);
    return connector;
}

ssp_connector *ssp_find_connector(ssp_element *element, const char *name)
{
    const tactus_fmu_variable *variable =
        element->fmu ? ssp_find_variable(element->fmu, name) : NULL;
    ssp_connector *connector =
        tac_map_get_name(&element->connectors, tac_text_bytes(variable ? variable->name : name));
    return connector || !variable ? connector : add_connector(element, variable->name, variable);
}

static bool read_connector(ssp_system *self, ssp_element *element, const xmlNode *node)
{
    const char *name = ssp_required(self, node, "name");
    tac_unit unit;
    if (!name || !ssp_spend(self, node) || !ssp_unit_of(self, ssp_child(node, NULL), &unit))
        return false;
    ssp_connector *connector = ssp_find_connector(element, name);
    if (connector && !element->fmu)
        return SSP_FAIL(self, node, "there is already a connector \"%.200s\"", name);
    if (!connector && element->fmu) {
        ssp_warn(self, node, tac_format("%s has no variable \"%s\"", element->place.label, name));
        return true;
    }
    connector = connector ? connector : add_connector(element, name, NULL);
    connector->node = node;
    /* The FMU knows best what its own unit's name means. */
    bool is_own =
        connector->unit.is_defined && unit.name && !strcmp(unit.name, connector->unit.name);
    unit.is_relative = connector->unit.is_relative;
    if (unit.name && !is_own)
        connector->unit = unit;
    return true;
}

static bool read_connectors(ssp_system *self, ssp_element *element, const xmlNode *node)
{
    if (!ssp_check_children(self, ssp_child(node, "Connectors"), "Connector "))
        return false;
    SSP_EACH (connector, ssp_child(node, "Connectors"), "Connector")
        if (!read_connector(self, element, connector))
            return false;
    return true;
}

/* 1 if values come from it within `system`, -1 if they go to it, and 0 if either may be. */
static int direction_of(const ssp_connector *connector, const ssp_element *system)
{
    const char *kind = connector->variable ? connector->variable->causality
                                           : ssp_attribute(connector->node, "kind");
    int outwards = !kind ? 0
                   : ssp_is_among(kind, "input parameter structuralParameter ")
                       ? -1
                       : connector->variable || ssp_is_among(kind, "output calculatedParameter ");
    return connector->element == system ? -outwards : outwards;
}

static ssp_connector *find_end(ssp_system *self, ssp_element *system, const xmlNode *node,
                               bool is_start)
{
    const char *owner = ssp_attribute(node, is_start ? "startElement" : "endElement");
    const char *indices = ssp_attribute(node, is_start ? "startIndices" : "endIndices");
    const char *name = ssp_required(self, node, is_start ? "startConnector" : "endConnector");
    ssp_element *element =
        owner && *owner ? tac_map_get_name(&system->elements, tac_text_bytes(owner)) : system;
    if (!name)
        return NULL;
    if (indices && *indices) {
        /* The standard does not say whether they count from zero or from one. */
        ssp_blame(self, node,
                  "startIndices and endIndices are not supported: connect the whole array, or name "
                  "an element as \"x[1]\", counted from 1");
        return NULL;
    }
    if (!element) {
        ssp_blame(self, node, "this system has no element \"%.200s\"", owner);
        return NULL;
    }
    ssp_connector *connector = ssp_find_connector(element, name);
    if (connector)
        return connector;
    tac_nearest nearest = {.typed = name};
    for (size_t i = 0; i < element->listed.count; i++)
        tac_nearest_offer(&nearest, element->listed.items[i]->name);
    ssp_blame(self, node, "%.200s has no connector \"%.200s\"%s%.200s%s",
              element == system ? "this system" : owner, name,
              nearest.name ? "; did you mean \"" : "", nearest.name ? nearest.name : "",
              nearest.name ? "\"?" : "");
    return NULL;
}

/* Which end is the start says nothing of the direction. */
static bool read_connection(ssp_system *self, ssp_element *system, const xmlNode *node)
{
    ssp_connector *start = ssp_spend(self, node) ? find_end(self, system, node, true) : NULL;
    ssp_connector *end = start ? find_end(self, system, node, false) : NULL;
    if (!end)
        return false;
    int from = direction_of(start, system), to = direction_of(end, system);
    if (from == to && from)
        return SSP_FAIL(self, node, "%.200s and %.200s both %s values", ssp_name_of(self, start),
                        ssp_name_of(self, end), from > 0 ? "give" : "take");
    ssp_connector *target = from < to ? start : end;
    if (target->source)
        return SSP_FAIL(self, node, "%.200s is fed by %.200s already", ssp_name_of(self, target),
                        ssp_name_of(self, target->source));
    target->source = from < to ? end : start;
    target->connection = node;
    return true;
}

static bool read_fmu(ssp_system *self, ssp_element *element, const xmlNode *node)
{
    const char *kind = ssp_attribute(node, "implementation");
    if (kind && !ssp_is_among(kind, "any CoSimulation ModelExchange "))
        return SSP_FAIL(self, node, "the implementation \"%.40s\" is not supported", kind);
    if (kind && strcasecmp(kind, "any") != 0)
        element->kind = strcasecmp(kind, "CoSimulation") ? "model-exchange" : "co-simulation";
    if (!ssp_locate(self, node, NULL, &element->place))
        return false;
    const char *path = element->place.path;
    element->fmu = tac_map_get_name(&self->fmus, tac_text_bytes(path));
    if (!element->fmu && !(element->fmu = ssp_load_fmu(self, path)))
        return SSP_FAIL(self, node, "%s", self->error->message);
    tac_map_put_name(&self->fmus, path, element->fmu);
    return read_connectors(self, element, node);
}

static const xmlNode *system_of(ssp_system *self, const xmlNode *root)
{
    if (!root || !ssp_check_children(self, root, "System Enumerations Units DefaultExperiment "))
        return NULL;
    if (!ssp_child(root, "System"))
        ssp_blame(self, root, "there is no <System>");
    return ssp_child(root, "System");
}

/* The <System> that a component stands for. */
static const xmlNode *find_definition(ssp_system *self, ssp_element *element, bool is_package)
{
    const xmlNode *node = element->node;
    if (!ssp_locate(self, node, NULL, &element->place))
        return NULL;
    const char *source = ssp_attribute(node, "source"), *fragment = strchr(source, '#');
    if (is_package &&
        !ssp_enter_package(self, node, fragment ? fragment + 1 : NULL, &element->place))
        return NULL;
    const xmlNode *root = fragment == source
                              ? xmlDocGetRootElement(node->doc)
                              : ssp_open(self, node, &element->place, "SystemStructureDescription");
    if (!root || is_package || !fragment)
        return system_of(self, root);
    const xmlNode *system = ssp_search(root, "System", "id", fragment + 1);
    if (!system)
        ssp_blame(self, node, "no <System> has the id \"%.200s\"", fragment + 1);
    return system;
}

static bool read_system(ssp_system *self, ssp_element *system, const xmlNode *node, int depth);

static bool read_component(ssp_system *self, ssp_element *element, int depth)
{
    const xmlNode *node = element->node;
    const char *type = ssp_attribute(node, "type");
    if (!ssp_check_children(self, node, "Connectors ParameterBindings "))
        return false;
    if (!ssp_attribute(node, "source"))
        return SSP_FAIL(self, node, "the component \"%.200s\" has no source, so it cannot run",
                        element->name);
    if (!type || strcasecmp(type, "application/x-fmu-sharedlibrary") == 0)
        return read_fmu(self, element, node) && ssp_bind(self, element, node);
    bool is_package = strcasecmp(type, "application/x-ssp-package") == 0;
    if (!is_package && strcasecmp(type, "application/x-ssp-definition") != 0)
        return SSP_FAIL(self, node,
                        "the component \"%.200s\" has the type \"%.100s\", which is not supported",
                        element->name, type);
    const xmlNode *definition = find_definition(self, element, is_package);
    return definition && read_system(self, element, definition, depth) &&
           ssp_bind(self, element, node);
}

static ssp_element *add_element(ssp_system *self, const char *name, const xmlNode *node)
{
    ssp_element *element = TAC_NEW(ssp_element);
    *element = (ssp_element){name, node};
    TAC_PUSH(self->elements, element);
    return element;
}

static bool read_element(ssp_system *self, ssp_element *system, const xmlNode *node, int depth)
{
    const char *name = ssp_required(self, node, "name");
    if (!name)
        return false;
    if (tac_map_get_name(&system->elements, tac_text_bytes(name)))
        return SSP_FAIL(self, node, "there is already an element \"%.200s\"", name);
    if (self->elements.count > MOST_ELEMENTS)
        return SSP_FAIL(self, node, "the system is over the limit of %d elements", MOST_ELEMENTS);
    if (strlen(system->name) + strlen(name) >= LONGEST_NAME)
        return SSP_FAIL(self, node, "this element's name is longer than %d bytes", LONGEST_NAME);
    ssp_element *element = add_element(
        self, *system->name ? ssp_keep(self, tac_format("%s.%s", system->name, name)) : name, node);
    tac_map_put_name(&system->elements, name, element);
    return ssp_is(node, "System") ? read_system(self, element, node, depth)
                                  : read_component(self, element, depth);
}

static bool read_system(ssp_system *self, ssp_element *system, const xmlNode *node, int depth)
{
    const xmlNode *elements = ssp_child(node, "Elements");
    const xmlNode *connections = ssp_child(node, "Connections");
    if (depth > DEEPEST_SYSTEM)
        return SSP_FAIL(self, system->node, "systems are more than %d deep, or one contains itself",
                        DEEPEST_SYSTEM);
    if (!ssp_check_children(
            self, node, "Connectors ParameterBindings Elements Connections SignalDictionaries ") ||
        !ssp_check_children(self, elements, "Component System ") ||
        !ssp_check_children(self, connections, "Connection ") ||
        !read_connectors(self, system, node))
        return false;
    SSP_EACH (element, elements, NULL)
        if ((ssp_is(element, "System") || ssp_is(element, "Component")) &&
            !read_element(self, system, element, depth + 1))
            return false;
    SSP_EACH (connection, connections, "Connection")
        if (!read_connection(self, system, connection))
            return false;
    return ssp_bind(self, system, node);
}

bool ssp_read(ssp_system *self, const ssp_place *place)
{
    self->root = ssp_open(self, NULL, place, "SystemStructureDescription");
    const xmlNode *node = system_of(self, self->root);
    return node && read_system(self, add_element(self, "", node), node, 0);
}

static void free_document(void *value)
{
    ssp_document *document = value;
    tac_map_release(&document->units, NULL);
    xmlFreeDoc(document->xml);
    free(document);
}

void ssp_release(ssp_system *self)
{
    for (size_t i = 0; i < self->elements.count; i++) {
        ssp_element *element = self->elements.items[i];
        tac_map_release(&element->elements, NULL);
        tac_map_release(&element->connectors, free);
        TAC_RELEASE(element->listed);
        free(element);
    }
    TAC_RELEASE(self->elements);
    tac_map_release(&self->fmus, ssp_free_fmu);
    tac_map_release(&self->documents, free_document);
    for (size_t i = 0; i < self->packages.count; i++)
        tac_remove_claimed_folder(&self->packages.items[i].folder);
    TAC_RELEASE(self->packages);
    tac_words_release(&self->warnings);
    tac_words_release(&self->texts);
}
