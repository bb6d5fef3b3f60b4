#include "tools/launcher/federation_file.h"

#include "base/map.h"
#include "base/number.h"
#include "base/resolution.h"
#include "link/address.h"
#include "support/command.h"
#include "support/layout.h"
#include "support/paths.h"
#include "support/yaml_file.h"
#include "support/yaml_load.h"
#include "tools/launcher/fmu_federates.h"
#include "tools/launcher/limit_keys.h"
#include "tools/launcher/live_keys.h"
#include "tools/launcher/parameters.h"
#include "tools/launcher/split.h"

#include <errno.h>
#include <strings.h>
#include <tactus/fom.h>

enum { FORMAT_VERSION = 1, LONGEST_NAME = 4096, MOST_VARIABLES = 10000, MOST_MODULES = 4096 };

typedef struct reader {
    tac_yaml yaml;
    tool_federation_file *file;
    char *folder;
    tac_words environment;      /* for all federates */
    tac_map federates, modules; /* those read so far, by name and by path */
    size_t words, bytes;        /* in the commands and environments of those federates */
    bool has_split;
    tool_fmu_federates fmus;
} reader;

static const char *read_filled_text(reader *self, const yaml_node_t *node, const char *what)
{
    const char *text = tac_yaml_text(&self->yaml, node, what);
    if (text && !*text) {
        tac_yaml_blame(&self->yaml, node, "%s is empty", what);
        return NULL;
    }
    return text;
}

/* Comes before all else: a newer file is likely to have keys that are unknown here. */
static bool check_version(reader *self)
{
    const yaml_node_t *node = tac_yaml_find(&self->yaml, self->yaml.root, "version");
    const char *text = node ? read_filled_text(self, node, "'version'") : "1";
    if (!text)
        return false;
    char *end;
    long version = strtol(text, &end, 10);
    if (version < 1 || (*end && strcmp(end, ".0") != 0))
        return TAC_YAML_FAIL(
            &self->yaml, node,
            "'version' is that of the file format, a whole number from 1, not '%s'", text);
    if (version > FORMAT_VERSION)
        return TAC_YAML_FAIL(&self->yaml, node,
                             "the file has format version %s, and Tactus %s reads up to version "
                             "%d; it needs a newer Tactus",
                             text, tactus_version(), FORMAT_VERSION);
    return true;
}

static bool read_name(reader *self, const yaml_node_t *node, const char *what, char **name)
{
    const char *text = read_filled_text(self, node, what);
    if (!text)
        return false;
    if (strlen(text) > LONGEST_NAME)
        return TAC_YAML_FAIL(&self->yaml, node, "%s is longer than %d bytes", what, LONGEST_NAME);
    for (const char *at = text; *at; at++)
        if ((unsigned char)*at < ' ' || *at == 0x7F)
            return TAC_YAML_FAIL(&self->yaml, node, "%s holds a control character", what);
    free(*name);
    *name = tac_copy_text(text);
    return true;
}

static bool read_time_type(reader *self, const yaml_node_t *node)
{
    const char *text = tac_yaml_text(&self->yaml, node, "'time_type'");
    if (!text)
        return false;
    if (strcasecmp(text, "int64") == 0 || strcasecmp(text, "HLAinteger64Time") == 0)
        self->file->time_type = TACTUS_TIME_INT64;
    else if (strcasecmp(text, "float64") != 0 && strcasecmp(text, "HLAfloat64Time") != 0)
        return TAC_YAML_FAIL(&self->yaml, node, "'time_type' is float64 or int64, not '%s'", text);
    return true;
}

static bool read_resolution(reader *self, const yaml_node_t *node)
{
    const char *text = tac_yaml_text(&self->yaml, node, "'resolution'");
    double *value = &self->file->resolution;
    if (!text)
        return false;
    if (!tac_parse_double(text, value) || *value == 0 || !tac_is_resolution(*value))
        return TAC_YAML_FAIL(&self->yaml, node,
                             "'resolution' is a number above zero, such as 1e-9, not '%s'", text);
    return self->file->time_type == TACTUS_TIME_FLOAT64 ||
           TAC_YAML_FAIL(&self->yaml, node,
                         "'resolution' is for float64 time, and int64 time is exact already");
}

/* Reads a key that has two values, of which the first is its default. */
static bool read_either(reader *self, const yaml_node_t *node, const char *what, const char *first,
                        const char *second, bool *is_second)
{
    const char *text = node ? tac_yaml_text(&self->yaml, node, what) : first;
    if (!text)
        return false;
    *is_second = strcasecmp(text, second) == 0;
    return *is_second || strcasecmp(text, first) == 0 ||
           TAC_YAML_FAIL(&self->yaml, node, "%s is %s or %s, not '%s'", what, first, second, text);
}

static bool read_least_direct_size(reader *self, const yaml_node_t *node)
{
    const char *text = tac_yaml_text(&self->yaml, node, "'least_direct_size'");
    if (!text)
        return false;
    return tac_parse_size(text, &self->file->least_direct_size) ||
           TAC_YAML_FAIL(&self->yaml, node,
                         "'least_direct_size' is a whole number of bytes, such as 4096 or 64 KiB, "
                         "not '%s'",
                         text);
}

static bool read_on_loss(reader *self, const yaml_node_t *node)
{
    bool aborts;
    if (!read_either(self, node, "'on_loss'", "continue", "abort", &aborts))
        return false;
    self->file->on_loss = aborts ? TACTUS_ON_LOSS_ABORT : TACTUS_ON_LOSS_CONTINUE;
    return true;
}

static bool read_routes(reader *self, const yaml_node_t *routes, const yaml_node_t *least_size,
                        const yaml_node_t *galt)
{
    bool direct, cut;
    if (!read_either(self, routes, "'routes'", "relay", "direct", &direct) ||
        !read_either(self, galt, "'galt'", "notice", "cut", &cut))
        return false;
    self->file->routes = direct ? TACTUS_ROUTES_DIRECT : TACTUS_ROUTES_RELAY;
    self->file->galt = cut ? TACTUS_GALT_CUT : TACTUS_GALT_NOTICE;
    return !least_size || read_least_direct_size(self, least_size);
}

bool tool_federation_file_set_until(tool_federation_file *file, const char *text, tac_error *error)
{
    tactus_time until;
    if (tactus_time_parse(text, &until))
        return TAC_FAIL(error, false,
                        "the end time '%s' is not a number from zero up, such as 600 or 2.5", text);
    double rounded = tactus_time_to_double(until);
    tactus_time converted = file->time_type == TACTUS_TIME_FLOAT64 ? tactus_float64(rounded)
                            : until.type == TACTUS_TIME_INT64      ? until
                            : rounded < 0x1p63                     ? tactus_int64((int64_t)rounded)
                                                                   : tactus_no_time();
    if (tactus_time_compare(until, tactus_final_time()) == 0)
        converted = tactus_final_time();
    if (tactus_time_compare(until, converted) != 0)
        return TAC_FAIL(error, false, "the end time %s is not exact in %s time", text,
                        file->time_type == TACTUS_TIME_INT64 ? "int64" : "float64");
    file->until = converted;
    return true;
}

static bool read_until(reader *self, const yaml_node_t *node)
{
    tac_error reason;
    const char *text = tac_yaml_text(&self->yaml, node, "'until'");
    return text && (tool_federation_file_set_until(self->file, text, &reason) ||
                    TAC_YAML_FAIL(&self->yaml, node, "%s", reason.message));
}

static bool read_store(reader *self, const yaml_node_t *node)
{
    const char *text = read_filled_text(self, node, "'store'");
    self->file->store = text ? tac_path_from(self->folder, text) : NULL;
    return text != NULL;
}

/* The host is looked up only when the run starts. */
static bool read_protocol(reader *self, const yaml_node_t *node)
{
    const char *text = read_filled_text(self, node, "'federate_protocol'");
    if (!text)
        return false;
    self->file->federate_protocol = tac_copy_text(text);
    return tac_is_address(text) ||
           TAC_YAML_FAIL(&self->yaml, node,
                         "'federate_protocol' is HOST:PORT, such as 127.0.0.1:15164, not '%s'",
                         text);
}

static bool read_module(reader *self, const yaml_node_t *node)
{
    const char *text = read_filled_text(self, node, "a FOM module's path");
    if (!text)
        return false;
    tac_words *modules = &self->file->fom_modules;
    char *path = tac_path_from(self->folder, text);
    if (tac_map_get_name(&self->modules, tac_text_bytes(path))) {
        free(path);
        return true;
    }
    tac_words_add(modules, path);
    tac_map_put_name(&self->modules, path, path);
    if (modules->count > MOST_MODULES)
        return TAC_YAML_FAIL(&self->yaml, node, "the file is over the limit of %d FOM modules",
                             MOST_MODULES);
    return tactus_fom_load_file(self->file->fom, path) == TACTUS_OK ||
           TAC_YAML_FAIL(&self->yaml, node, "%s", tactus_fom_error_message(self->file->fom));
}

static bool read_modules(reader *self, yaml_node_t *list)
{
    for (size_t index = 0; index < tac_yaml_item_count(list); index++)
        if (!read_module(self, tac_yaml_item(&self->yaml, list, index)))
            return false;
    return true;
}

/* `earlier` has the keys of the same mapping, by name. */
static const char *read_variable_name(reader *self, yaml_node_t *key, tac_map *earlier)
{
    const char *name = read_filled_text(self, key, "a variable's name");
    if (!name)
        return NULL;
    const yaml_node_t *other = tac_map_get_name(earlier, tac_text_bytes(name));
    if (other) {
        tac_yaml_blame(&self->yaml, key, "the variable '%s' is already on line %zu", name,
                       tac_yaml_line(other));
        return NULL;
    }
    tac_map_put_name(earlier, name, key);
    if (strchr(name, '=') || strcmp(name, "<<") == 0)
        tac_yaml_blame(&self->yaml, key, "'%s' cannot be a variable's name", name);
    else if (!strcmp(name, "TACTUS_ADDRESS") || !strcmp(name, "TACTUS_FEDERATION") ||
             !strcmp(name, "TACTUS_NAME"))
        tac_yaml_blame(&self->yaml, key, "%s is set by the run, and the file cannot change it",
                       name);
    else
        return name;
    return NULL;
}

static bool read_environment(reader *self, const yaml_node_t *mapping, tac_words *environment)
{
    if (!mapping)
        return true;
    if (mapping->type != YAML_MAPPING_NODE)
        return TAC_YAML_FAIL(&self->yaml, mapping,
                             "'environment' must be a set of 'NAME: value' lines");
    size_t count = tac_yaml_pair_count(mapping);
    if (count > MOST_VARIABLES)
        return TAC_YAML_FAIL(&self->yaml, mapping,
                             "this 'environment' has %zu variables, and the limit is %d", count,
                             MOST_VARIABLES);
    tac_map keys = {0};
    tac_words assignments = {0};
    for (size_t index = 0; index < count; index++) {
        const char *name =
            read_variable_name(self, tac_yaml_key(&self->yaml, mapping, index), &keys);
        const char *value =
            name ? tac_yaml_text(&self->yaml, tac_yaml_value(&self->yaml, mapping, index), name)
                 : NULL;
        if (!value)
            break;
        char *filled = tool_fill_in(self->file, value);
        tac_words_add(&assignments, tac_format("%s=%s", name, filled));
        free(filled);
    }
    bool complete = assignments.count == count;
    tac_words_set_all(environment, (const char *const *)assignments.items);
    tac_words_release(&assignments);
    tac_map_release(&keys, NULL);
    return complete;
}

/* Each federate gets a copy of the file's environment, and a short string can be many words. */
static bool count_words(reader *self, const yaml_node_t *federate, const tac_words *words)
{
    self->words += words->count;
    for (size_t index = 0; index < words->count; index++)
        self->bytes += strlen(words->items[index]);
    return (self->words <= TAC_YAML_MOST_VALUES && self->bytes <= (size_t)TAC_YAML_MOST_MEBIBYTES
                                                                      << 20) ||
           TAC_YAML_FAIL(&self->yaml, federate,
                         "the commands and environments of all federates are over the limit of %d "
                         "words or %d MiB",
                         TAC_YAML_MOST_VALUES, TAC_YAML_MOST_MEBIBYTES);
}

static bool read_words(reader *self, yaml_node_t *node, tac_words *words)
{
    bool is_list = node->type == YAML_SEQUENCE_NODE;
    for (size_t index = 0; index < tac_yaml_item_count(node); index++) {
        tac_error reason;
        const char *text = tac_yaml_text(&self->yaml, tac_yaml_item(&self->yaml, node, index),
                                         is_list ? "a word of the command" : "'command'");
        if (!text)
            return false;
        if (is_list)
            tac_words_add(words, tac_copy_text(text));
        else if (!tac_words_split(words, text, &reason))
            return TAC_YAML_FAIL(&self->yaml, node, "%s", reason.message);
    }
    for (size_t index = 0; index < words->count; index++) {
        char *written = words->items[index];
        words->items[index] = tool_fill_in(self->file, written);
        free(written);
    }
    return (words->count && *words->items[0]) ||
           TAC_YAML_FAIL(&self->yaml, node, "the command is empty");
}

static bool read_command(reader *self, yaml_node_t *node, tool_federate_entry *entry)
{
    if (!read_words(self, node, &entry->command))
        return false;
    tac_error reason;
    const char *search_path = tac_words_get(&entry->environment, "PATH");
    entry->program = tac_find_program(self->folder, entry->command.items[0],
                                      search_path ? search_path : getenv("PATH"), &reason);
    return entry->program ||
           TAC_YAML_FAIL(&self->yaml, node, "federate '%s': %s", entry->name, reason.message);
}

static bool read_directory(reader *self, const yaml_node_t *node, tool_federate_entry *entry)
{
    const char *text = node ? read_filled_text(self, node, "'directory'") : ".";
    if (!text)
        return false;
    char *path = tac_path_from(self->folder, text);
    entry->directory = tac_real_folder(path);
    if (!entry->directory)
        tac_yaml_blame(&self->yaml, node ? node : self->yaml.root, "%s: %s", path, strerror(errno));
    free(path);
    return entry->directory != NULL;
}

/* A program that was built on another RTI then loads our libraries, under the names that it knows.
 */
static bool read_api(reader *self, const yaml_node_t *node, bool is_fmu, tool_federate_entry *entry)
{
    const char *text = read_filled_text(self, node, "'api'");
    if (!text)
        return false;
    entry->speaks_protocol = strcasecmp(text, "federate_protocol") == 0;
    entry->uses_lines = strcasecmp(text, "lines") == 0;
    if (!entry->speaks_protocol && !entry->uses_lines && strcasecmp(text, "rti1516e") != 0)
        return TAC_YAML_FAIL(&self->yaml, node,
                             "'api' is rti1516e, federate_protocol or lines, not '%s'", text);
    if (is_fmu)
        return TAC_YAML_FAIL(&self->yaml, node, "'api' is for a 'command', not for an 'fmu'");
    entry->standard = !entry->uses_lines;
    if (entry->speaks_protocol || entry->uses_lines)
        return true;
    char *folder = tac_find_own("sdk/cpp/rti1516e", TAC_INSTALLED_LIBRARIES, "tactus/rti1516e",
                                &(tac_error){0});
    if (!folder)
        return TAC_YAML_FAIL(&self->yaml, node, "this Tactus was built without the C++ API");
    const char *rest = tac_words_get(&entry->environment, "LD_LIBRARY_PATH");
    rest = rest ? rest : getenv("LD_LIBRARY_PATH");
    char *assignment =
        tac_format("LD_LIBRARY_PATH=%s%s%s", folder, rest && *rest ? ":" : "", rest ? rest : "");
    tac_words_set(&entry->environment, assignment);
    free(assignment);
    free(folder);
    return true;
}

static bool read_optional(reader *self, const yaml_node_t *node, bool is_coupled,
                          tool_federate_entry *entry)
{
    if (!read_either(self, node, "'optional'", "false", "true", &entry->optional))
        return false;
    if (entry->optional && is_coupled)
        return TAC_YAML_FAIL(&self->yaml, node,
                             "an 'fmu' and the 'components' of a model start together with the "
                             "others, and cannot be 'optional'");
    if (entry->optional && self->file->on_loss == TACTUS_ON_LOSS_ABORT)
        return TAC_YAML_FAIL(&self->yaml, node,
                             "with 'on_loss: abort' the loss of any federate ends the run, so none "
                             "can be 'optional'");
    return true;
}

static bool read_federate(reader *self, const yaml_node_t *node, tool_federate_entry *entry)
{
    enum { NAME, COMMAND, ENVIRONMENT, MODULES, DIRECTORY, COMPONENTS, LOOKAHEAD, API };
    enum { OPTIONAL = API + 1, STATELESS, FMU, KEYS = FMU + TOOL_FMU_KEY_COUNT };
    static const char *const keys[KEYS] = {"name",      "command",    "environment", "fom_modules",
                                           "directory", "components", "lookahead",   "api",
                                           "optional",  "stateless",  TOOL_FMU_KEYS};
    yaml_node_t *values[KEYS];
    if (!tac_yaml_fields(&self->yaml, node, "a federate", keys, KEYS, values))
        return false;
    if (!values[NAME])
        return TAC_YAML_FAIL(&self->yaml, node, "this federate has no 'name'");
    if (!read_name(self, values[NAME], "a federate's name", &entry->name))
        return false;
    entry->line = tac_yaml_line(values[NAME]);
    const tool_federate_entry *other =
        tac_map_get_name(&self->federates, tac_text_bytes(entry->name));
    if (other)
        return TAC_YAML_FAIL(&self->yaml, values[NAME],
                             "there is already a federate '%s', on line %zu", entry->name,
                             other->line);
    tac_map_put_name(&self->federates, entry->name, entry);
    if (!values[COMMAND] == !values[FMU])
        return TAC_YAML_FAIL(&self->yaml, node, "federate '%s' has %s", entry->name,
                             values[FMU] ? "both a 'command' and an 'fmu'"
                                         : "no 'command' and no 'fmu'");
    self->has_split |= values[COMPONENTS] || values[LOOKAHEAD];
    tac_words_set_all(&entry->environment, (const char *const *)self->environment.items);
    return read_environment(self, values[ENVIRONMENT], &entry->environment) &&
           (!values[API] || read_api(self, values[API], values[FMU], entry)) &&
           read_optional(self, values[OPTIONAL], values[FMU] || values[COMPONENTS], entry) &&
           read_either(self, values[STATELESS], "'stateless'", "false", "true",
                       &entry->stateless) &&
           read_directory(self, values[DIRECTORY], entry) &&
           tool_fmu_federates_add(&self->fmus, entry, &values[FMU]) &&
           (!values[COMMAND] || read_command(self, values[COMMAND], entry)) &&
           count_words(self, node, &entry->command) &&
           count_words(self, node, &entry->environment) && read_modules(self, values[MODULES]);
}

static bool read_federates(reader *self, yaml_node_t *list)
{
    size_t count = tac_yaml_item_count(list);
    if (count == 0)
        return TAC_YAML_FAIL(&self->yaml, list ? list : self->yaml.root,
                             "the file lists no 'federates'");
    if (list->type != YAML_SEQUENCE_NODE)
        return TAC_YAML_FAIL(&self->yaml, list,
                             "'federates' must be a list, with '- name:' at the start of each");
    TAC_EXTEND(self->file->federates, count);
    for (size_t index = 0; index < count; index++)
        if (!read_federate(self, tac_yaml_item(&self->yaml, list, index),
                           &self->file->federates.items[index]))
            return false;
    return tool_count_required(self->file) ||
           TAC_YAML_FAIL(&self->yaml, list,
                         "every federate is 'optional', so the run would end at once");
}

static bool read_federation(reader *self)
{
    enum {
        VERSION,
        NAME,
        TIME_TYPE,
        UNTIL,
        ROUTES,
        LEAST_SIZE,
        GALT,
        ON_LOSS,
        LIMITS,
        MODULES,
        ENVIRONMENT,
        FEDERATES,
        STORE,
        LINKS,
        RESOLUTION,
        PROTOCOL,
        PARAMETERS,
        LIVE,
        COUPLING = LIVE + TOOL_LIVE_KEY_COUNT,
        KEYS = COUPLING + TOOL_COUPLING_KEY_COUNT
    };
    static const char *const keys[KEYS] = {
        "version",           "federation", "time_type",    "until",           "routes",
        "least_direct_size", "galt",       "on_loss",      "limits",          "fom_modules",
        "environment",       "federates",  "store",        "links",           "resolution",
        "federate_protocol", "parameters", TOOL_LIVE_KEYS, TOOL_COUPLING_KEYS};
    yaml_node_t *values[KEYS];
    return check_version(self) &&
           tac_yaml_fields(&self->yaml, self->yaml.root, "a federation file", keys, KEYS, values) &&
           tool_read_parameters(&self->yaml, values[PARAMETERS], self->file) &&
           (!values[NAME] ||
            read_name(self, values[NAME], "the federation's name", &self->file->federation)) &&
           (!values[TIME_TYPE] || read_time_type(self, values[TIME_TYPE])) &&
           (!values[RESOLUTION] || read_resolution(self, values[RESOLUTION])) &&
           (!values[UNTIL] || read_until(self, values[UNTIL])) &&
           (!values[STORE] || read_store(self, values[STORE])) &&
           (!values[PROTOCOL] || read_protocol(self, values[PROTOCOL])) &&
           read_routes(self, values[ROUTES], values[LEAST_SIZE], values[GALT]) &&
           read_on_loss(self, values[ON_LOSS]) &&
           tool_read_live_keys(&self->yaml, &values[LIVE], self->file) &&
           tool_read_limits(&self->yaml, values[LIMITS], &self->file->limits) &&
           read_modules(self, values[MODULES]) &&
           read_environment(self, values[ENVIRONMENT], &self->environment) &&
           tool_fmu_federates_configure(&self->fmus, &values[COUPLING]) &&
           read_federates(self, values[FEDERATES]) && tool_fmu_federates_connect(&self->fmus) &&
           tool_settle_parameters(&self->yaml, self->file) &&
           (!(self->has_split || values[LINKS]) ||
            tool_split_hand_over(self->file, self->yaml.path, self->yaml.error));
}

tool_federation_file *tool_federation_file_read(const char *path, tac_error *error)
{
    return tool_federation_file_read_with(path, (tool_file_wishes){0}, error);
}

tool_federation_file *tool_federation_file_read_with(const char *path, tool_file_wishes wanted,
                                                     tac_error *error)
{
    tac_yaml yaml;
    return tac_yaml_open(&yaml, path, error) ? tool_federation_file_take(yaml, path, wanted) : NULL;
}

tool_federation_file *tool_federation_file_take(tac_yaml yaml, const char *path,
                                                tool_file_wishes wanted)
{
    reader self = {yaml};
    self.file = TAC_NEW(tool_federation_file);
    self.file->federation = tac_copy_text("tactus");
    self.file->time_type = TACTUS_TIME_FLOAT64;
    self.file->wanted = wanted;
    self.file->fom = tactus_fom_new();
    self.folder = tac_folder_of(path);
    self.fmus = (tool_fmu_federates){&self.yaml, self.file, self.folder};
    if (!self.folder)
        tac_error_set(yaml.error, "%s: its folder cannot be found: %s", path, strerror(errno));
    if (!self.folder || !read_federation(&self)) {
        tool_federation_file_free(self.file);
        self.file = NULL;
    }
    tool_fmu_federates_release(&self.fmus);
    tac_words_release(&self.environment);
    tac_map_release(&self.federates, NULL);
    tac_map_release(&self.modules, NULL);
    free(self.folder);
    tac_yaml_close(&self.yaml);
    return self.file;
}

size_t tool_count_required(const tool_federation_file *file)
{
    size_t count = 0;
    for (size_t index = 0; index < file->federates.count; index++)
        count += !file->federates.items[index].optional;
    return count;
}

bool tool_federation_file_has(const tool_federation_file *file, const char *federate)
{
    for (size_t index = 0; index < file->federates.count; index++)
        if (strcmp(file->federates.items[index].name, federate) == 0)
            return true;
    return false;
}

static void release_entry(tool_federate_entry *entry)
{
    for (size_t index = 0; index < entry->members.count; index++)
        release_entry(&entry->members.items[index]);
    TAC_RELEASE(entry->members);
    free(entry->name);
    free(entry->program);
    free(entry->directory);
    tac_words_release(&entry->command);
    tac_words_release(&entry->environment);
}

void tool_release_results(tool_federation_file *file)
{
    for (size_t index = 0; index < file->results.count; index++) {
        tool_result_column *column = &file->results.items[index];
        free(column->name);
        free(column->unit);
        free(column->class_name);
        free(column->attribute);
    }
    TAC_RELEASE(file->results);
}

void tool_federation_file_free(tool_federation_file *file)
{
    if (!file)
        return;
    for (size_t index = 0; index < file->federates.count; index++)
        release_entry(&file->federates.items[index]);
    TAC_RELEASE(file->federates);
    tool_release_results(file);
    for (size_t index = 0; index < file->parameters.count; index++) {
        free(file->parameters.items[index].name);
        free(file->parameters.items[index].value);
    }
    TAC_RELEASE(file->parameters);
    tac_words_release(&file->fom_modules);
    tac_words_release(&file->warnings);
    tac_words_release(&file->foreseen_warnings);
    tac_words_release(&file->unsavable);
    for (size_t index = 0; index < file->unpacked.count; index++)
        tac_remove_claimed_folder(&file->unpacked.items[index]);
    TAC_RELEASE(file->unpacked);
    tactus_fom_free(file->fom);
    free(file->store);
    free(file->federate_protocol);
    free(file->federation);
    free(file);
}
