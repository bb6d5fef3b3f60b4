#include "tools/recorder/cells.h"

#include "base/number.h"
#include "support/csv.h"

#include <ctype.h>
#include <strings.h>

struct tool_codec_slot {
    bool tried;
    tactus_value *value;
};

void tool_codec_release(tool_codec *codec)
{
    for (size_t tree = 0; tree < TAC_COUNT(codec->slots); tree++) {
        for (size_t i = 0; i < codec->slots[tree].count; i++)
            tactus_value_free(codec->slots[tree].items[i].value);
        TAC_RELEASE(codec->slots[tree]);
    }
    tac_buffer_release(&codec->text);
}

tactus_value *tool_codec_value(tool_codec *codec, tactus_fom_tree tree, uint32_t member)
{
    size_t index = tree == TACTUS_FOM_INTERACTIONS;
    TAC_EXTEND(codec->slots[index], (size_t)member + 1);
    struct tool_codec_slot *slot = &codec->slots[index].items[member];
    tactus_fom_member facts = {.size = sizeof facts};
    if (!slot->tried && tactus_fom_get_member(codec->fom, tree, member, &facts) == TACTUS_OK &&
        facts.data_type && tactus_value_new(codec->fom, facts.data_type, &slot->value) != TACTUS_OK)
        slot->value = NULL;
    slot->tried = true;
    return slot->value;
}

const char *tool_codec_decode(tool_codec *codec, tactus_fom_tree tree, tactus_tap_value value)
{
    tactus_value *typed = tool_codec_value(codec, tree, value.member);
    const char *text = NULL;
    return typed && tactus_value_decode(typed, value.bytes.data, value.bytes.size) == TACTUS_OK &&
                   tactus_value_get_text(typed, NULL, &text) == TACTUS_OK
               ? text
               : NULL;
}

const char *tool_codec_hex(tool_codec *codec, tactus_bytes bytes)
{
    static const char DIGITS[] = "0123456789abcdef";
    tac_buffer_clear(&codec->text);
    tac_buffer_append(&codec->text, TOOL_HEX, strlen(TOOL_HEX));
    char *next = (char *)tac_buffer_reserve(&codec->text, 2 * bytes.size + 1);
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = ((const uint8_t *)bytes.data)[i];
        *next++ = DIGITS[byte >> 4];
        *next++ = DIGITS[byte & 15];
    }
    *next = '\0';
    return (const char *)codec->text.data;
}

bool tool_parse_hex(const char *digits, tac_buffer *bytes)
{
    while (*(digits += strspn(digits, " "))) {
        if (!isxdigit((unsigned char)digits[0]) || !isxdigit((unsigned char)digits[1]))
            return false;
        uint8_t byte = (uint8_t)strtoul((char[]){digits[0], digits[1], '\0'}, NULL, 16);
        tac_buffer_append(bytes, &byte, 1);
        digits += 2;
    }
    return true;
}

const char *tool_class_name(tactus_fom *fom, tactus_fom_tree tree, uint32_t id)
{
    tactus_fom_class facts = {.size = sizeof facts};
    if (tactus_fom_get_class(fom, tree, id, &facts) != TACTUS_OK)
        return "";
    return facts.parent ? strchr(facts.name, '.') + 1 : facts.name;
}

const char *tool_member_name(tactus_fom *fom, tactus_fom_tree tree, uint32_t id)
{
    tactus_fom_member facts = {.size = sizeof facts};
    return tactus_fom_get_member(fom, tree, id, &facts) == TACTUS_OK ? facts.name : "";
}

static bool needs_apostrophe(const char *text)
{
    double number;
    if (text[0] == '-' && isdigit((unsigned char)text[1]) && tac_parse_double(text, &number))
        return false;
    return (unsigned char)text[0] <= ' ' || strchr("=+-@'", text[0]) ||
           strncasecmp(text, TOOL_HEX, strlen(TOOL_HEX)) == 0;
}

void tool_append_text_cell(tac_buffer *row, const char *text)
{
    char *marked = needs_apostrophe(text) ? tac_format("'%s", text) : NULL;
    tool_append_cell(row, marked ? marked : text);
    free(marked);
}

void tool_append_cell(tac_buffer *row, const char *cell)
{
    tac_csv_append(row, tac_text_bytes(cell), ',');
}
