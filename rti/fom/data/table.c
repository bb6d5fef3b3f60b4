#include "fom/data/table.h"

#include "base/pack.h"
#include "base/unicode.h"

char *tac_printable_copy(tactus_bytes text)
{
    char *copy = tac_copy_bytes(text.data, text.size);
    for (size_t i = 0, length; i < text.size; i += length) {
        uint32_t point = 0;
        length = tac_utf8_read((const uint8_t *)copy + i, text.size - i, &point);
        if (length == 0 || (point < ' ' && point != '\t') || (point >= 0x7f && point < 0xa0)) {
            copy[i] = ' ';
            length = 1;
        }
    }
    return copy;
}

size_t tac_data_find(const tac_data_table *table, const char *name)
{
    return (size_t)tac_map_get_name(&table->first, tac_text_bytes(name));
}

void tac_data_declare(tac_data_table *table, tactus_bytes words, tactus_bytes place)
{
    char *kept = tac_printable_copy(words);
    if (tac_map_get_name(&table->known, tac_text_bytes(kept))) {
        free(kept);
        return;
    }
    tac_map_put_name(&table->known, kept, kept);
    char *name = tac_copy_bytes(kept, strcspn(kept, "\t"));
    size_t position = table->declarations.count + 1, first = tac_data_find(table, name);
    TAC_PUSH(table->declarations,
             (tac_data_declaration){kept, tac_printable_copy(place), name, .last = position});
    tac_data_declaration *items = table->declarations.items;
    if (first) {
        items[items[first - 1].last - 1].next = position;
        items[first - 1].last = position;
    } else {
        tac_map_put_name(&table->first, name, tac_position_as_value(position));
    }
    table->size += words.size + place.size;
}

bool tac_data_table_fits(const tac_data_table *table, const tac_data_table *other)
{
    size_t size = table->size;
    for (size_t i = 0; i < other->declarations.count; i++) {
        const tac_data_declaration *item = &other->declarations.items[i];
        if (!tac_map_get_name(&table->known, tac_text_bytes(item->words)))
            size += strlen(item->words) + strlen(item->place);
    }
    return size <= TAC_DATA_LARGEST_TABLE;
}

void tac_data_table_merge(tac_data_table *table, const tac_data_table *other)
{
    for (size_t i = 0; i < other->declarations.count; i++)
        tac_data_declare(table, tac_text_bytes(other->declarations.items[i].words),
                         tac_text_bytes(other->declarations.items[i].place));
}

void tac_data_table_pack(const tac_data_table *table, tac_buffer *buffer)
{
    tac_pack_array(buffer, 2 * table->declarations.count);
    for (size_t i = 0; i < table->declarations.count; i++) {
        tac_pack_text(buffer, tac_text_bytes(table->declarations.items[i].words));
        tac_pack_text(buffer, tac_text_bytes(table->declarations.items[i].place));
    }
}

void tac_data_table_unpack(tac_data_table *table, tac_reader *reader)
{
    size_t count = tac_read_array(reader);
    if (count % 2)
        tac_read_fail(reader);
    for (size_t i = 0; i < count && !reader->failed; i += 2) {
        tactus_bytes words = tac_read_text(reader), place = tac_read_text(reader);
        if (table->size + words.size + place.size > TAC_DATA_LARGEST_TABLE)
            tac_read_fail(reader);
        else
            tac_data_declare(table, words, place);
    }
}

void tac_data_table_release(tac_data_table *table)
{
    for (size_t i = 0; i < table->declarations.count; i++) {
        free(table->declarations.items[i].place);
        free(table->declarations.items[i].name);
    }
    tac_map_release(&table->first, NULL);
    TAC_RELEASE(table->declarations);
    tac_map_release(&table->known, free);
    table->size = 0;
}
