/* tactus fom: checks and shows the merge of FOM modules, and values of their types. */
#include "cli/commands.h"
#include "fom/model.h"
#include "support/command.h"
#include "support/output.h"

#include <stdio.h>
#include <tactus/fom.h>
#include <tactus/value.h>

/* Goes on after a module that fails, so that one run reports them all. */
static int load_modules(tactus_fom *fom, const tac_arguments *arguments)
{
    int result = TAC_EXIT_OK;
    json_t *errors = json_array();
    for (size_t i = 0; i < arguments->count; i++) {
        tactus_status status = tactus_fom_load_file(fom, arguments->operands[i]);
        if (status == TACTUS_OK)
            continue;
        tac_say("%s", tactus_fom_error_message(fom));
        json_array_append_new(errors,
                              json_pack("{so ss so}", "file", tac_json_text(arguments->operands[i]),
                                        "status", tactus_status_name(status), "message",
                                        tac_json_text(tactus_fom_error_message(fom))));
        if (result != TAC_EXIT_USAGE)
            result = status == TACTUS_INCONSISTENT_FDD ? TAC_EXIT_FAILED : TAC_EXIT_USAGE;
    }
    if (result != TAC_EXIT_OK && arguments->json)
        tac_print_json(json_pack("{sb sO}", "ok", false, "errors", errors));
    json_decref(errors);
    return result;
}

static const char *plural(size_t count, const char *ending)
{
    return count == 1 ? "" : ending;
}

/* Says each warning, and returns them all for --json; null if there are none. */
static json_t *warn(tactus_fom *fom)
{
    const char *const *warnings = NULL;
    size_t count = 0;
    tactus_fom_get_warnings(fom, &warnings, &count);
    json_t *list = count ? json_array() : NULL;
    for (size_t i = 0; i < count; i++) {
        tac_say("warning: %s", warnings[i]);
        json_array_append_new(list, tac_json_text(warnings[i]));
    }
    return list;
}

static int check(const tac_arguments *arguments, void *fom)
{
    int result = load_modules(fom, arguments);
    if (result != TAC_EXIT_OK)
        return result;
    tactus_fom_counts counts = {.size = sizeof counts};
    tactus_fom_get_counts(fom, &counts);
    json_t *warnings = warn(fom);
    if (arguments->json)
        tac_print_json(json_pack("{sb sI sI sI sI sI sO*}", "ok", true, "modules",
                                 (json_int_t)arguments->count, "object_classes",
                                 (json_int_t)counts.object_classes, "attributes",
                                 (json_int_t)counts.attributes, "interaction_classes",
                                 (json_int_t)counts.interaction_classes, "parameters",
                                 (json_int_t)counts.parameters, "warnings", warnings));
    else
        printf("%zu module%s: %zu object class%s, %zu attribute%s, %zu interaction class%s, %zu "
               "parameter%s\n",
               arguments->count, plural(arguments->count, "s"), counts.object_classes,
               plural(counts.object_classes, "es"), counts.attributes,
               plural(counts.attributes, "s"), counts.interaction_classes,
               plural(counts.interaction_classes, "es"), counts.parameters,
               plural(counts.parameters, "s"));
    json_decref(warnings);
    return TAC_EXIT_OK;
}

static tactus_fom_member member_of(tactus_fom *fom, tactus_fom_tree tree, uint32_t id)
{
    tactus_fom_member member = {.size = sizeof member};
    tactus_fom_get_member(fom, tree, id, &member);
    return member;
}

static tactus_fom_class class_of(tactus_fom *fom, tactus_fom_tree tree, uint32_t id)
{
    tactus_fom_class item = {.size = sizeof item};
    tactus_fom_get_class(fom, tree, id, &item);
    return item;
}

static const char *order_name(tactus_order order)
{
    return order == TACTUS_ORDER_TIMESTAMP ? "TimeStamp" : "Receive";
}

static void end_line(bool travels, tactus_order order, const char *transport)
{
    if (travels)
        printf(" (%s%s%s)", order_name(order), transport ? ", " : "", transport ? transport : "");
    putchar('\n');
}

/* The name of a directed interaction that the object class itself declares; null past the last. */
static const char *directed_at(const tactus_fom *fom, tactus_fom_tree tree, uint32_t id,
                               size_t index)
{
    const tac_fom_class *item = tree == TACTUS_FOM_OBJECTS ? &fom->objects.classes.items[id] : NULL;
    return item && index < item->directed.count ? item->directed.items[index].value : NULL;
}

/* A model's names hold no control characters, so they are printed as they are. */
static void print_class(tactus_fom *fom, tactus_fom_tree tree, uint32_t class_id,
                        const tactus_fom_class *item, int depth)
{
    printf("%*s%s", 2 * depth, "", item->last_name);
    end_line(tree == TACTUS_FOM_INTERACTIONS, item->order, item->transport);
    for (uint32_t id = item->first_member; id;) {
        tactus_fom_member member = member_of(fom, tree, id);
        printf("%*s- %s", 2 * depth + 2, "", member.name);
        if (member.data_type)
            printf(": %s", member.data_type);
        end_line(tree == TACTUS_FOM_OBJECTS, member.order, member.transport);
        id = member.next_member;
    }
    const char *name;
    for (size_t i = 0; (name = directed_at(fom, tree, class_id, i)); i++)
        printf("%*s> %s (directed)\n", 2 * depth + 2, "", name);
}

static json_t *json_item(const char *name, const char *file, size_t line)
{
    return json_pack("{so so so}", "name", tac_json_text(name), "file", tac_json_text(file), "line",
                     file ? json_integer((json_int_t)line) : json_null());
}

static void add_travel(json_t *object, tactus_order order, const char *transport)
{
    json_object_set_new(object, "order", json_string(order_name(order)));
    json_object_set_new(object, "transport", tac_json_text(transport));
}

static void print_class_as_json(tactus_fom *fom, tactus_fom_tree tree, uint32_t class_id,
                                const tactus_fom_class *item)
{
    bool is_object = tree == TACTUS_FOM_OBJECTS;
    json_t *members = json_array();
    for (uint32_t id = item->first_member; id;) {
        tactus_fom_member member = member_of(fom, tree, id);
        json_t *entry = json_item(member.name, member.file, member.line);
        json_object_set_new(entry, "data_type", tac_json_text(member.data_type));
        if (is_object)
            add_travel(entry, member.order, member.transport);
        json_array_append_new(members, entry);
        id = member.next_member;
    }
    json_t *object = json_item(item->name, item->file, item->line);
    json_object_set_new(object, "kind",
                        json_string(is_object ? "object_class" : "interaction_class"));
    json_object_set_new(
        object, "parent",
        tac_json_text(item->parent ? class_of(fom, tree, item->parent).name : NULL));
    if (!is_object)
        add_travel(object, item->order, item->transport);
    json_object_set_new(object, is_object ? "attributes" : "parameters", members);
    json_t *directed = directed_at(fom, tree, class_id, 0) ? json_array() : NULL;
    const char *name;
    for (size_t i = 0; (name = directed_at(fom, tree, class_id, i)); i++)
        json_array_append_new(directed, tac_json_text(name));
    if (directed)
        json_object_set_new(object, "directed_interactions", directed);
    tac_print_json(object);
}

static void show_classes(tactus_fom *fom, tactus_fom_tree tree, uint32_t first, int depth,
                         bool json)
{
    for (uint32_t id = first; id;) {
        tactus_fom_class item = class_of(fom, tree, id);
        if (json)
            print_class_as_json(fom, tree, id, &item);
        else
            print_class(fom, tree, id, &item, depth);
        show_classes(fom, tree, item.first_child, depth + 1, json);
        id = item.next_sibling;
    }
}

static int show(const tac_arguments *arguments, void *fom)
{
    int result = load_modules(fom, arguments);
    if (result != TAC_EXIT_OK)
        return result;
    show_classes(fom, TACTUS_FOM_OBJECTS, TACTUS_FOM_ROOT, 0, arguments->json);
    show_classes(fom, TACTUS_FOM_INTERACTIONS, TACTUS_FOM_ROOT, 0, arguments->json);
    return TAC_EXIT_OK;
}

/* Loads the modules that follow the first `skipped` operands, the first of which names a type. */
static int with_value(const tac_arguments *arguments, tactus_fom *fom, size_t skipped,
                      int (*action)(const tac_arguments *arguments, tactus_value *value))
{
    tac_arguments modules = {arguments->operands + skipped, arguments->count - skipped,
                             arguments->json};
    int result = load_modules(fom, &modules);
    tactus_value *value = NULL;
    if (result != TAC_EXIT_OK)
        return result;
    if (tactus_value_new(fom, arguments->operands[0], &value) != TACTUS_OK)
        return tac_fail_with(TAC_EXIT_USAGE, "%s", tactus_fom_error_message(fom));
    result = action(arguments, value);
    tactus_value_free(value);
    return result;
}

/* Prints the value's encoding, or its JSON, or both as one object. */
static int print_value(tactus_value *value, tactus_status status, bool encoding, bool both)
{
    tactus_bytes bytes = {0};
    const char *json = NULL;
    if (status != TACTUS_OK || tactus_value_encode(value, &bytes) != TACTUS_OK ||
        tactus_value_get_json(value, NULL, &json) != TACTUS_OK)
        return tac_fail_with(TAC_EXIT_FAILED, "%s", tactus_value_error_message(value));
    printf("%s", both ? "{\"bytes\": \"" : "");
    for (size_t i = 0; (encoding || both) && i < bytes.size; i++)
        printf("%02x", ((const uint8_t *)bytes.data)[i]);
    printf(both ? "\", \"value\": %s}\n" : "%s\n", encoding && !both ? "" : json);
    return TAC_EXIT_OK;
}

static int print_schema(const tac_arguments *arguments, tactus_value *value)
{
    const char *schema = NULL;
    tactus_value_get_schema(value, &schema);
    json_t *parsed = json_loads(schema, 0, NULL);
    json_dumpf(parsed, stdout, arguments->json ? 0 : JSON_INDENT(2));
    json_decref(parsed);
    printf("\n");
    return TAC_EXIT_OK;
}

/* A string may be bare, or in quotes as decode prints it. */
static int print_encoded(const tac_arguments *arguments, tactus_value *value)
{
    const char *text = arguments->operands[1];
    json_t *parsed = json_loads(text, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
    tactus_status status = json_is_string(parsed) ? tactus_value_set_json(value, NULL, text)
                                                  : tactus_value_set_text(value, NULL, text);
    json_decref(parsed);
    return print_value(value, status, true, arguments->json);
}

static int shows_text; /* --text */

static int print_decoded(const tac_arguments *arguments, tactus_value *value)
{
    (void)tactus_value_show_characters(value, shows_text);
    tactus_fom *standard = tactus_fom_new();
    tactus_value *octets = NULL;
    tactus_bytes bytes = {0};
    tactus_value_new(standard, "HLAopaqueData", &octets);
    int result = tactus_value_set_text(octets, NULL, arguments->operands[1]) == TACTUS_OK &&
                         tactus_value_get_bytes(octets, NULL, &bytes) == TACTUS_OK
                     ? print_value(value, tactus_value_decode(value, bytes.data, bytes.size), false,
                                   arguments->json)
                     : tac_fail_with(TAC_EXIT_USAGE, "BYTES is not pairs of hexadecimal digits");
    tactus_value_free(octets);
    tactus_fom_free(standard);
    return result;
}

static int describe(const tac_arguments *arguments, void *fom)
{
    return with_value(arguments, fom, 1, print_schema);
}

static int encode(const tac_arguments *arguments, void *fom)
{
    return with_value(arguments, fom, 2, print_encoded);
}

static int decode(const tac_arguments *arguments, void *fom)
{
    return with_value(arguments, fom, 2, print_decoded);
}

static int run_on_modules(tac_syntax syntax, int argc, const char **argv,
                          int (*action)(const tac_arguments *arguments, void *fom))
{
    syntax.operands = syntax.operands ? syntax.operands : "FILE...";
    syntax.least = syntax.least ? syntax.least : 1;
    syntax.most = SIZE_MAX;
    tactus_fom *fom = tactus_fom_new();
    int result = tac_parse_and_run(&syntax, argc, argv, action, fom);
    tactus_fom_free(fom);
    return result;
}

static int run_check(int argc, const char **argv)
{
    tac_syntax syntax = {.name = "tactus fom check",
                         .summary = "Checks that FOM modules can be read and merged, and warns of "
                                    "what will not be acted on.",
                         .example = "tactus fom check base.xml radar.xml --json"};
    return run_on_modules(syntax, argc, argv, check);
}

static int run_show(int argc, const char **argv)
{
    tac_syntax syntax = {.name = "tactus fom show",
                         .summary = "Prints the class trees that FOM modules merge into.",
                         .example = "tactus fom show base.xml radar.xml"};
    return run_on_modules(syntax, argc, argv, show);
}

static int run_type(int argc, const char **argv)
{
    tac_syntax syntax = {.name = "tactus fom type",
                         .operands = "TYPE [FILE...]",
                         .summary = "Describes a data type, and each type inside it.",
                         .example = "tactus fom type Position base.xml"};
    return run_on_modules(syntax, argc, argv, describe);
}

static int run_encode(int argc, const char **argv)
{
    tac_syntax syntax = {.name = "tactus fom encode",
                         .operands = "TYPE VALUE [FILE...]",
                         .least = 2,
                         .summary = "Prints a value's encoding in hexadecimal.",
                         .example = "tactus fom encode Position '{\"X\": 1.5, \"Y\": 0}' base.xml"};
    return run_on_modules(syntax, argc, argv, encode);
}

static int run_decode(int argc, const char **argv)
{
    const struct poptOption options[] = {
        {"text", 0, POPT_ARG_NONE, &shows_text, 0,
         "show arrays of octets that hold text, such as markings, as strings", NULL},
        POPT_TABLEEND};
    tac_syntax syntax = {.name = "tactus fom decode",
                         .options = options,
                         .operands = "TYPE BYTES [FILE...]",
                         .least = 2,
                         .summary = "Prints, as JSON, the value that hexadecimal bytes encode.",
                         .example = "tactus fom decode HLAASCIIstring 000000026869"};
    return run_on_modules(syntax, argc, argv, decode);
}

int cli_fom(int argc, const char **argv)
{
    static const tac_command commands[] = {
        {"check", run_check, "check that modules can be read and merged"},
        {"show", run_show, "print their classes, attributes and parameters"},
        {"type", run_type, "describe a data type"},
        {"encode", run_encode, "turn a value into bytes"},
        {"decode", run_decode, "turn bytes into a value"},
        {NULL},
    };
    static const tac_menu menu = {
        .name = "tactus fom",
        .summary =
            "Reads FOM modules: IEEE 1516-2000, 2010 or 2025 XML, or HLA 1.3 .fed or OMT files.",
        .example = "tactus fom check base.xml radar.xml",
        .commands = commands,
    };
    return tac_dispatch_command(&menu, argc, argv);
}
