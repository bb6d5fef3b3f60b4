/* The DEVS keys of a federation file. `tactus run` checks the others. */
#include "base/nearest.h"
#include "base/number.h"
#include "devs/federate/split.h"
#include "support/yaml_file.h"

#include <unistd.h>

typedef struct reader {
    tac_yaml yaml;
    tactus_devs_split *split;
    TAC_VECTOR(const char *) names; /* of the file's federates */
    tac_map is_named;               /* the same */
} reader;

/* What is added next remembers its line, for faults that only the model can show. */
static tactus_devs_split *at(reader *self, const yaml_node_t *node)
{
    char *where = tac_format("%s:%zu: ", self->yaml.path, tac_yaml_line(node));
    self->split->where = tac_slab_copy_text(&self->split->slab, where);
    free(where);
    return self->split;
}

static bool accepted(reader *self, tactus_status status)
{
    tactus_devs_split *split = self->split;
    if (status != TACTUS_OK)
        tac_error_set(&split->error, "%s%s", split->where, split->error.message);
    return status == TACTUS_OK;
}

static bool read_number(reader *self, const yaml_node_t *node, const char *what, double *number)
{
    const char *text = tac_yaml_text(&self->yaml, node, what);
    return text &&
           (tac_parse_double(text, number) ||
            TAC_YAML_FAIL(&self->yaml, node, "%s is a number such as 2.5, not '%s'", what, text));
}

static bool declare(reader *self, const char *federate, const char *output, const yaml_node_t *node)
{
    double value;
    return read_number(self, node, "a lookahead", &value) &&
           accepted(self,
                    tactus_devs_split_declare_lookahead(at(self, node), federate, output, value));
}

static bool read_lookahead(reader *self, const char *federate, const yaml_node_t *node)
{
    if (node->type != YAML_MAPPING_NODE)
        return declare(self, federate, NULL, node);
    for (size_t i = 0; i < tac_yaml_pair_count(node); i++) {
        const char *output =
            tac_yaml_text(&self->yaml, tac_yaml_key(&self->yaml, node, i), "an output");
        if (!output || !declare(self, federate, output, tac_yaml_value(&self->yaml, node, i)))
            return false;
    }
    return true;
}

static bool read_federate(reader *self, const yaml_node_t *node)
{
    const yaml_node_t *named = tac_yaml_find(&self->yaml, node, "name");
    if (!named)
        return TAC_YAML_FAIL(&self->yaml, node, "this federate has no 'name'");
    const char *name = tac_yaml_text(&self->yaml, named, "a federate's name");
    if (!name)
        return false;
    TAC_PUSH(self->names, name);
    tac_map_put_name(&self->is_named, name, self);
    yaml_node_t *components = tac_yaml_find(&self->yaml, node, "components");
    for (size_t i = 0; i < tac_yaml_item_count(components); i++) {
        const yaml_node_t *item = tac_yaml_item(&self->yaml, components, i);
        const char *path = tac_yaml_text(&self->yaml, item, "a component's path");
        if (!path || !accepted(self, tactus_devs_split_assign(at(self, item), path, name)))
            return false;
    }
    const yaml_node_t *lookahead = tac_yaml_find(&self->yaml, node, "lookahead");
    return !lookahead || read_lookahead(self, name, lookahead);
}

static bool check_federate(reader *self, const yaml_node_t *node, const char *name)
{
    if (tac_map_get_name(&self->is_named, tac_text_bytes(name)))
        return true;
    const char *nearest = tac_nearest_name(name, self->names.items, self->names.count);
    return TAC_YAML_FAIL(&self->yaml, node, "the file has no federate '%s'%s%s%s", name,
                         nearest ? "; did you mean '" : "", nearest ? nearest : "",
                         nearest ? "'?" : "");
}

static bool read_link(reader *self, const yaml_node_t *node)
{
    enum { FROM, OUTPUT, TO, INPUT, DELAY, KEYS };
    static const char *const keys[KEYS] = {"from", "output", "to", "input", "delay"};
    yaml_node_t *values[KEYS];
    if (!tac_yaml_fields(&self->yaml, node, "a link", keys, KEYS, values))
        return false;
    const char *texts[DELAY];
    for (size_t i = 0; i < DELAY; i++) {
        if (!values[i])
            return TAC_YAML_FAIL(&self->yaml, node, "this link has no '%s'", keys[i]);
        if (!(texts[i] = tac_yaml_text(&self->yaml, values[i], keys[i])))
            return false;
    }
    tactus_devs_link link = {sizeof link, texts[FROM], texts[OUTPUT], texts[TO], texts[INPUT]};
    return check_federate(self, values[FROM], link.from) &&
           check_federate(self, values[TO], link.to) &&
           (!values[DELAY] || read_number(self, values[DELAY], "a delay", &link.delay)) &&
           accepted(self, tactus_devs_split_add_link(at(self, node), &link));
}

static bool read_list(reader *self, const char *key, bool (*read)(reader *, const yaml_node_t *))
{
    yaml_node_t *list = tac_yaml_find(&self->yaml, self->yaml.root, key);
    for (size_t i = 0; i < tac_yaml_item_count(list); i++)
        if (!read(self, tac_yaml_item(&self->yaml, list, i)))
            return false;
    return true;
}

tactus_status tactus_devs_split_load_file(tactus_devs_split *split, const char *path)
{
    if (!split)
        return TACTUS_INVALID_ARGUMENT;
    if (!path)
        return TAC_FAIL(&split->error, TACTUS_INVALID_ARGUMENT, "the path is null");
    reader self = {.split = split};
    if (!tac_yaml_open(&self.yaml, path, &split->error))
        return access(path, R_OK) == 0 ? TACTUS_ERROR_READING_FILE : TACTUS_COULD_NOT_OPEN_FILE;
    bool read = (tac_yaml_find(&self.yaml, self.yaml.root, "federates") ||
                 TAC_YAML_FAIL(&self.yaml, self.yaml.root, "the file lists no 'federates'")) &&
                read_list(&self, "federates", read_federate) &&
                read_list(&self, "links", read_link);
    split->where = "";
    TAC_RELEASE(self.names);
    tac_map_release(&self.is_named, NULL);
    tac_yaml_close(&self.yaml);
    return read ? TACTUS_OK : TACTUS_ERROR_READING_FILE;
}
