/* Values as text, and text as the cells of a table that a spreadsheet may open. */
#ifndef TOOL_RECORDER_CELLS_H
#define TOOL_RECORDER_CELLS_H

#include "base/buffer.h"
#include "base/error.h"

#include <tactus/tactus.h>

/* Marks bytes, as in "hex:00ff". */
#define TOOL_HEX "hex:"

/* Keeps a value for each member of a model that has been asked for. Zero all but `fom`. */
typedef struct tool_codec {
    tactus_fom *fom; /* borrowed */
    TAC_VECTOR(struct tool_codec_slot) slots[2];
    tac_buffer text;
} tool_codec;

void tool_codec_release(tool_codec *codec);

/* Null if the member has no data type that can be used. */
tactus_value *tool_codec_value(tool_codec *codec, tactus_fom_tree tree, uint32_t member);

/* The value as a person would write it, until the next call; null if it does not decode. */
const char *tool_codec_decode(tool_codec *codec, tactus_fom_tree tree, tactus_tap_value value);

/* The bytes after TOOL_HEX, until the next call. */
const char *tool_codec_hex(tool_codec *codec, tactus_bytes bytes);

/* Appends the bytes that the digits spell. False if they are not pairs of hexadecimal digits. */
bool tool_parse_hex(const char *digits, tac_buffer *bytes);

/* A class's name without its root. */
const char *tool_class_name(tactus_fom *fom, tactus_fom_tree tree, uint32_t id);
const char *tool_member_name(tactus_fom *fom, tactus_fom_tree tree, uint32_t id);

/* Appends text and a comma. An apostrophe goes before text that is empty, or that could be taken
 * for a formula or for bytes. */
void tool_append_text_cell(tac_buffer *row, const char *text);

/* Appends a cell that needs no such care, and a comma. */
void tool_append_cell(tac_buffer *row, const char *cell);

#endif
