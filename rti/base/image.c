#include "base/image.h"

#include "base/pack.h"

uint64_t tac_image_number(tac_image *image, uint64_t value, uint64_t most)
{
    if (image->output) {
        tac_pack_uint(image->output, value);
        return value;
    }
    value = tac_read_uint(&image->input);
    return tac_image_check(image, value <= most) ? value : 0;
}

size_t tac_image_count(tac_image *image, size_t count)
{
    return tac_image_number(image, count, image->input.left);
}

tactus_bytes tac_image_bytes(tac_image *image, tactus_bytes bytes)
{
    if (!image->output)
        return tac_read_bytes(&image->input);
    tac_pack_bytes(image->output, bytes);
    return bytes;
}

void tac_image_buffer(tac_image *image, tac_buffer *buffer)
{
    tactus_bytes bytes = tac_image_bytes(image, tac_buffer_bytes(buffer));
    if (tac_image_loads(image))
        tac_buffer_append(buffer, bytes.data, bytes.size);
}

void tac_image_text(tac_image *image, char **text)
{
    if (image->output) {
        tac_pack_text(image->output, tac_text_bytes(*text));
        return;
    }
    tactus_bytes bytes = tac_read_text(&image->input);
    *text = tac_copy_bytes(bytes.data, bytes.size);
}

void tac_image_set(tac_image *image, tac_set *set, size_t limit)
{
    for (uint32_t id = 0;
         (id = (uint32_t)tac_image_number(image, tac_set_next(set, id), limit ? limit - 1 : 0));)
        tac_set_add(set, id);
}

const tac_map_slot *tac_image_next(const tac_image *image, const tac_map *map, size_t *position)
{
    while (image->output && *position < map->capacity)
        if (map->slots[(*position)++].value)
            return &map->slots[*position - 1];
    return NULL;
}
