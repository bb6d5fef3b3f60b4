/* From a module's bytes to the model: its character encoding, its format, and the merge. */
#include "base/text_file.h"
#include "fom/management.h"
#include "fom/readers.h"

#include <iconv.h>
#include <stdio.h>
#include <strings.h>

enum { ENCODING_NAME_SIZE = 41 };

tactus_status tac_fom_check_unknown(const char *word, const char *holder,
                                    const char *const *keywords, size_t count, tac_fom_place place,
                                    tac_error *error)
{
    enum { LARGEST_SLIP = 2 };
    tac_nearest nearest = {.typed = word};
    for (size_t i = 0; i < count; i++)
        tac_nearest_offer(&nearest, keywords[i]);
    if (!nearest.name || nearest.distance > LARGEST_SLIP)
        return TACTUS_OK;
    if (nearest.distance == 0)
        return TAC_FOM_FAIL(error, place, "\"%s\" does not belong in %s", word, holder);
    return TAC_FOM_FAIL(error, place, "\"%s\" is unknown: did you mean \"%s\"?", word,
                        nearest.name);
}

/* The code page that an XML declaration names, if it does. */
static bool find_code_page(tactus_bytes bytes, char name[ENCODING_NAME_SIZE])
{
    char head[160] = "";
    if (bytes.size)
        memcpy(head, bytes.data, bytes.size < sizeof head ? bytes.size : sizeof head - 1);
    head[strcspn(head, ">")] = '\0';
    const char *field = strstr(head, "encoding");
    return strncmp(head, "<?xml", 5) == 0 && field &&
           sscanf(field, "encoding = %*1[\"']%40[A-Za-z0-9._-]", name) == 1 &&
           strncasecmp(name, "UTF", 3) != 0;
}

/* Leaves `text` alone unless all of the bytes are valid in the code page. */
static bool decode_code_page(tactus_bytes bytes, const char *code_page, tac_text *text)
{
    iconv_t converter = iconv_open("UTF-8", code_page);
    if ((intptr_t)converter == -1)
        return false;
    size_t capacity = 4 * bytes.size, room = capacity, left = bytes.size;
    char *converted = tac_allocate(capacity, 1), *output = converted, *input = (char *)bytes.data;
    tac_text decoded;
    tac_error ignored;
    bool valid = iconv(converter, &input, &left, &output, &room) != (size_t)-1 &&
                 tac_decode_text((tactus_bytes){converted, capacity - room}, "", &decoded,
                                 &ignored) == TACTUS_OK;
    iconv_close(converter);
    free(converted);
    if (valid) {
        free(text->data);
        *text = decoded;
    }
    return valid;
}

/* Editors change a file's encoding and leave its declaration, so that is believed only of a file
 * that is not Unicode. */
static tactus_status decode(tactus_bytes bytes, const char *label, tac_text *text, tac_error *error)
{
    char code_page[ENCODING_NAME_SIZE];
    bool decoded = tac_decode_text(bytes, label, text, error) == TACTUS_OK;
    if ((!decoded || text->guessed_line) && find_code_page(bytes, code_page))
        decoded |= decode_code_page(bytes, code_page, text);
    return decoded ? TACTUS_OK : TACTUS_ERROR_READING_FDD;
}

static tactus_status check_ascii(const char *name, tac_fom_place place, tac_error *error)
{
    for (const char *next = name; next && *next; next++)
        if ((uint8_t)*next >= 0x80)
            return TAC_FOM_FAIL(error, place,
                                "the name \"%s\" may be misread, since the file is not UTF-8 and "
                                "does not name its encoding: save it as UTF-8",
                                name);
    return TACTUS_OK;
}

static tactus_status check_item_is_ascii(const char *name, const tac_fom_facts *facts,
                                         tac_error *error)
{
    for (int trait = 0; trait < TAC_FOM_TRAIT_COUNT; trait++)
        TAC_TRY(check_ascii(facts->traits[trait].value, facts->traits[trait].place, error));
    return check_ascii(name, facts->place, error);
}

/* A guess at the code page is harmless in comments and descriptions, and not in names. */
static tactus_status check_tree_is_ascii(const tac_fom_tree *tree, tac_error *error)
{
    const tac_fom_class *classes = tree->classes.items;
    const tac_fom_member *members = tree->members.items;
    for (size_t id = 1; id < tree->classes.count; id++)
        TAC_TRY(check_item_is_ascii(classes[id].last_name, &classes[id].facts, error));
    for (size_t id = 1; id < tree->members.count; id++)
        TAC_TRY(check_item_is_ascii(members[id].name, &members[id].facts, error));
    return TACTUS_OK;
}

static tactus_status read_module(tactus_fom *module, const tac_text *text, const char *label,
                                 tac_error *error)
{
    char first = text->data[strspn(text->data, " \t\n")];
    if (first == '<')
        TAC_TRY(tac_fom_read_xml(module, text->data, label, error));
    else if (tac_fom_is_omt(text->data))
        TAC_TRY(tac_fom_read_omt(module, text->data, label, error));
    else if (first == '(' || first == ';')
        TAC_TRY(tac_fom_read_fed(module, text->data, label, error));
    else
        return TAC_FAIL(error, TACTUS_ERROR_READING_FDD,
                        "%s:1: %s: a FOM module is IEEE 1516 XML or an HLA 1.3 .fed or OMT file",
                        label, first ? "the file is of another kind" : "the file is empty");
    if (tac_fom_count_available(&module->objects) + tac_fom_count_available(&module->interactions) >
        TAC_FOM_MOST_AVAILABLE)
        return TAC_FAIL(error, TACTUS_ERROR_READING_FDD,
                        "%s:1: the classes and attributes together have more than %d dimensions",
                        label, TAC_FOM_MOST_AVAILABLE);
    if (!text->guessed_line)
        return TACTUS_OK;
    for (size_t id = 1; id < module->dimensions.count; id++)
        TAC_TRY(check_ascii(module->dimensions.items[id].name, module->dimensions.items[id].place,
                            error));
    TAC_TRY(check_tree_is_ascii(&module->objects, error));
    return check_tree_is_ascii(&module->interactions, error);
}

/* Labels travel with the model and are printed far away, so they are short and printable. The end
 * of a long path says most. */
static char *make_label(const char *path)
{
    size_t length = strlen(path);
    const char *end =
        length > TAC_FOM_LONGEST_LABEL ? path + length - TAC_FOM_LONGEST_LABEL + 3 : path;
    while (end > path && (*end & 0xc0) == 0x80)
        end++;
    char *label = tac_format("%s%s", end > path ? "..." : "", end);
    for (char *next = label; *next; next++)
        if ((uint8_t)*next < ' ' || *next == 0x7f)
            *next = '?';
    return label;
}

tactus_status tac_fom_load_bytes(tactus_fom *fom, tactus_bytes bytes, const char *label,
                                 tac_error *error)
{
    if (bytes.size > TAC_FOM_LARGEST_FILE)
        return TAC_FAIL(error, TACTUS_ERROR_READING_FDD, "%s: is larger than the limit of %d bytes",
                        label, TAC_FOM_LARGEST_FILE);
    char *short_label = make_label(label);
    tactus_fom *module = tac_fom_new();
    tac_text text;
    tactus_status status = decode(bytes, short_label, &text, error);
    if (status == TACTUS_OK)
        status = read_module(module, &text, short_label, error);
    if (status == TACTUS_OK)
        status = tac_fom_merge(fom, module, error);
    if (status == TACTUS_OK) {
        tac_fom_adopt_remarks(fom, module);
        TAC_PUSH(fom->modules,
                 (tac_fom_module){tac_copy_text(label), text.data, tac_mom_is_mim(module)});
    } else {
        free(text.data);
    }
    tac_fom_free(module);
    free(short_label);
    return status;
}

tactus_status tac_fom_load(tactus_fom *fom, const char *path, tac_error *error)
{
    tac_buffer bytes = {0};
    tactus_status status = tac_read_file(path, TAC_FOM_LARGEST_FILE, &bytes, error);
    if (status != TACTUS_OK)
        return status == TACTUS_SYSTEM_ERROR ? TACTUS_COULD_NOT_OPEN_FDD : TACTUS_ERROR_READING_FDD;
    status = tac_fom_load_bytes(fom, tac_buffer_bytes(&bytes), path, error);
    tac_buffer_release(&bytes);
    return status;
}
