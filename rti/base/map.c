#include "base/map.h"

#include "base/buffer.h"
#include "base/fnv.h"

static const tactus_bytes NO_NAME = {NULL, 0};

static uint64_t hash_name(tactus_bytes name)
{
    return tac_fnv(TAC_FNV_START, name.data, name.size);
}

static size_t home(const tac_map *map, uint64_t key)
{
    key = (key ^ key >> 32) * 0x9e3779b97f4a7c15U;
    return (key ^ key >> 32) & (map->capacity - 1);
}

/* The key's slot, or the empty one where it belongs. The table is at most half full. */
static inline tac_map_slot *find(const tac_map *map, uint64_t key, tactus_bytes name)
{
    for (size_t i = home(map, key);; i = (i + 1) & (map->capacity - 1)) {
        tac_map_slot *slot = &map->slots[i];
        if (!slot->value || (slot->key == key &&
                             (!slot->name || tac_bytes_equal(tac_text_bytes(slot->name), name))))
            return slot;
    }
}

static void grow(tac_map *map)
{
    tac_map old = *map;
    map->capacity = old.capacity ? old.capacity * 2 : 8;
    map->slots = tac_allocate(map->capacity, sizeof *map->slots);
    tac_prefer_huge_pages(map->slots, map->capacity * sizeof *map->slots);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].value)
            *find(map, old.slots[i].key, tac_text_bytes(old.slots[i].name)) = old.slots[i];
    free(old.slots);
}

static void put(tac_map *map, tac_map_slot entry)
{
    if (map->count * 2 >= map->capacity)
        grow(map);
    tac_map_slot *slot = find(map, entry.key, tac_text_bytes(entry.name));
    map->count += !slot->value;
    *slot = entry;
}

/* Later entries of the run shift back into the hole, so that no tombstones build up. */
static void *take(tac_map *map, uint64_t key, tactus_bytes name)
{
    tac_map_slot *slot = map->count ? find(map, key, name) : NULL;
    if (!slot || !slot->value)
        return NULL;
    void *value = slot->value;
    size_t mask = map->capacity - 1;
    size_t hole = (size_t)(slot - map->slots);
    for (size_t i = (hole + 1) & mask; map->slots[i].value; i = (i + 1) & mask) {
        if (((i - home(map, map->slots[i].key)) & mask) >= ((i - hole) & mask)) {
            map->slots[hole] = map->slots[i];
            hole = i;
        }
    }
    map->slots[hole] = (tac_map_slot){0};
    map->count--;
    return value;
}

void *tac_map_get(const tac_map *map, uint64_t key)
{
    return map->count ? find(map, key, NO_NAME)->value : NULL;
}

void tac_map_prefetch(const tac_map *map, uint64_t key)
{
    if (map->count)
        __builtin_prefetch(&map->slots[home(map, key)]);
}

void tac_map_put(tac_map *map, uint64_t key, void *value)
{
    put(map, (tac_map_slot){key, NULL, value});
}

void *tac_map_remove(tac_map *map, uint64_t key)
{
    return take(map, key, NO_NAME);
}

void *tac_map_get_name(const tac_map *map, tactus_bytes name)
{
    return map->count ? find(map, hash_name(name), name)->value : NULL;
}

void tac_map_put_name(tac_map *map, const char *name, void *value)
{
    put(map, (tac_map_slot){hash_name(tac_text_bytes(name)), name, value});
}

void *tac_map_remove_name(tac_map *map, const char *name)
{
    tactus_bytes bytes = tac_text_bytes(name);
    return take(map, hash_name(bytes), bytes);
}

void *tac_map_next(const tac_map *map, size_t *position)
{
    while (*position < map->capacity) {
        void *value = map->slots[(*position)++].value;
        if (value)
            return value;
    }
    return NULL;
}

void tac_map_release(tac_map *map, void (*release)(void *value))
{
    for (size_t i = 0; release && i < map->capacity; i++)
        if (map->slots[i].value)
            release(map->slots[i].value);
    free(map->slots);
    *map = (tac_map){0};
}
