/* Values as text, and text as the cells of a table that a spreadsheet may open. */
#ifndef CLI_CELLS_H
#define CLI_CELLS_H

#include "base/buffer.h"
#include "base/error.h"

#include <tactus/tactus.h>

/* Marks bytes, as in "hex:00ff". */
#define CLI_HEX "hex:"

/* Keeps a value for each member of a model that has been asked for. Zero all but `fom`. */
typedef struct cli_codec {
    tactus_fom *fom; /* borrowed */
    TAC_VECTOR(struct cli_codec_slot) slots[2];
    tac_buffer text;
} cli_codec;

void cli_codec_release(cli_codec *codec);

/* Null if the member has no data type that can be used. */
tactus_value *cli_codec_value(cli_codec *codec, tactus_fom_tree tree, uint32_t member);

/* The value as a person would write it, until the next call; null if it does not decode. */
const char *cli_codec_decode(cli_codec *codec, tactus_fom_tree tree, tactus_tap_value value);

/* The bytes after CLI_HEX, until the next call. */
const char *cli_codec_hex(cli_codec *codec, tactus_bytes bytes);

/* Appends the bytes that the digits spell. False if they are not pairs of hexadecimal digits. */
bool cli_parse_hex(const char *digits, tac_buffer *bytes);

/* A class's name without its root. */
const char *cli_class_name(tactus_fom *fom, tactus_fom_tree tree, uint32_t id);
const char *cli_member_name(tactus_fom *fom, tactus_fom_tree tree, uint32_t id);

/* Appends text and a comma. An apostrophe goes before text that is empty, or that could be taken
 * for a formula or for bytes. */
void cli_append_text_cell(tac_buffer *row, const char *text);

/* Appends a cell that needs no such care, and a comma. */
void cli_append_cell(tac_buffer *row, const char *cell);

#endif
