/* The last value of each attribute, copied from updates as they pass. No owner is ever asked for
 * one, since that would change its run. */
#include "observe/accounting.h"
#include "wire/report.h"
#include "wire/values.h"

#include <inttypes.h>
#include <stdio.h>

enum { LARGEST_KEPT = 4 << 10 };

typedef struct entry {
    uint32_t attribute;
    tactus_value_state state;
    tac_time time;
    uint64_t updates;
    uint8_t *data;
    uint32_t size, capacity;
} entry;

struct tac_latest {
    size_t count;
    entry entries[];
};

static bool take_room(tac_book *book, size_t size)
{
    bool fits = size <= book->value_room;
    book->value_room -= fits ? size : 0;
    book->values_missed |= !fits;
    return fits;
}

/* Updates tend to list attributes in the same order each time, so the search starts at `*next`. */
static entry *find_entry(struct tac_latest *latest, uint32_t attribute, size_t *next)
{
    for (size_t tried = 0; latest && tried < latest->count; tried++) {
        size_t index = *next < latest->count ? *next : 0;
        *next = index + 1;
        if (latest->entries[index].attribute == attribute)
            return &latest->entries[index];
    }
    return NULL;
}

static entry *add_entry(tac_book *book, tac_instance *instance, uint32_t attribute)
{
    if (!take_room(book, sizeof(entry)))
        return NULL;
    size_t count = instance->latest ? instance->latest->count : 0;
    instance->latest =
        tac_reallocate(instance->latest, 1, sizeof *instance->latest + (count + 1) * sizeof(entry));
    instance->latest->count = count + 1;
    instance->latest->entries[count] = (entry){.attribute = attribute};
    return &instance->latest->entries[count];
}

static tactus_value_state keep_bytes(tac_book *book, entry *kept, tactus_bytes bytes)
{
    if (bytes.size > LARGEST_KEPT)
        return TACTUS_VALUE_TOO_LARGE;
    if (bytes.size > kept->capacity) {
        if (!take_room(book, bytes.size - kept->capacity))
            return TACTUS_VALUE_NOT_KEPT;
        kept->data = tac_reallocate(kept->data, bytes.size, 1);
        kept->capacity = (uint32_t)bytes.size;
    }
    kept->size = (uint32_t)bytes.size;
    if (bytes.size)
        memcpy(kept->data, bytes.data, bytes.size);
    return TACTUS_VALUE_KEPT;
}

void tac_latest_note(tac_federation *federation, const tac_message_frame *update, bool direct)
{
    tac_instance *instance = tac_find_instance(federation, update->target);
    tac_reader reader = tac_reader_of(update->values);
    size_t next = 0;
    for (tac_value value; tac_read_value(&reader, &value);) {
        entry *kept = find_entry(instance->latest, value.handle, &next);
        if (!kept && !(kept = add_entry(tac_book_of(federation), instance, value.handle)))
            continue;
        kept->state =
            direct ? TACTUS_VALUE_DIRECT : keep_bytes(tac_book_of(federation), kept, value.bytes);
        kept->time = update->stamp == TAC_UNSTAMPED ? TAC_NO_TIME : update->tag.time;
        kept->updates++;
    }
}

void tac_latest_free(tac_federation *federation, tac_instance *instance)
{
    for (size_t i = 0; instance->latest && i < instance->latest->count; i++) {
        if (tac_book_of(federation))
            tac_book_of(federation)->value_room +=
                sizeof(entry) + instance->latest->entries[i].capacity;
        free(instance->latest->entries[i].data);
    }
    free(instance->latest);
}

static const char *keep_text(tac_report *memory, const char *text)
{
    return text ? tac_report_keep(memory, text, strlen(text)) : NULL;
}

static tactus_attribute_observation view_of_attribute(const tac_federation *federation,
                                                      const tac_instance *instance, uint32_t id,
                                                      tac_report *memory)
{
    const tac_fom_member *declared = &federation->fom->objects.members.items[id];
    const tac_holding *holding = tac_holding_with(instance, id);
    const entry *kept = find_entry(instance->latest, id, &(size_t){0});
    tactus_attribute_observation view = {
        .name = keep_text(memory, declared->name),
        .data_type = keep_text(memory, declared->facts.traits[TAC_FOM_DATA_TYPE].value),
        .owner = keep_text(memory, holding ? holding->member->name : NULL),
        .state =
            tac_book_of(federation)->values_missed ? TACTUS_VALUE_NOT_KEPT : TACTUS_VALUE_UNSENT};
    if (!kept)
        return view;
    view.state = kept->state;
    view.time = tac_time_export(federation->time.type, kept->time);
    view.updates = kept->updates;
    if (kept->state == TACTUS_VALUE_KEPT)
        view.bytes = (tactus_bytes){
            tac_report_keep(memory, kept->size ? kept->data : (const uint8_t *)"", kept->size),
            kept->size};
    return view;
}

/* Returns whether any of their values is kept. */
static bool list_attributes(const tac_federation *federation, const tac_instance *instance,
                            tac_report *memory, tactus_object_observation *object)
{
    tac_set shown = {0};
    for (size_t i = 0; i < instance->holdings.count; i++) {
        const tac_set *owned = &instance->holdings.items[i].owned;
        for (uint32_t id = 0; (id = tac_set_next(owned, id));)
            tac_set_add(&shown, id);
    }
    for (size_t i = 0; instance->latest && i < instance->latest->count; i++)
        tac_set_add(&shown, instance->latest->entries[i].attribute);
    tac_pointers list = {0};
    bool any_kept = false;
    for (uint32_t id = TAC_PRIVILEGE_TO_DELETE; (id = tac_set_next(&shown, id));) {
        tactus_attribute_observation view = view_of_attribute(federation, instance, id, memory);
        any_kept |= view.state == TACTUS_VALUE_KEPT;
        TAC_PUSH(list, tac_report_keep(memory, &view, sizeof view));
    }
    TAC_RELEASE(shown);
    object->attributes = tac_report_keep_list(memory, &list, &object->attribute_count);
    return any_kept;
}

bool tac_latest_list(const tac_federation *federation, const tactus_observation_options *options,
                     tac_report *memory, tactus_federation_observation *view)
{
    const char *filter = options->object_filter;
    size_t to_skip = options->skipped_objects;
    tac_pointers list = {0};
    bool any_kept = false;
    for (const tac_instance *instance = tac_objects_in(federation)->first_instance;
         instance && !view->has_more_objects; instance = instance->next) {
        if (!tac_object_producer(instance->id))
            continue; /* the RTI's own, which the report does not count either */
        char made_up[48];
        if (!instance->name)
            (void)snprintf(made_up, sizeof made_up, TAC_MADE_UP_NAME,
                           tac_object_producer(instance->id), (uint32_t)instance->id);
        const char *name = instance->name ? instance->name->name : made_up;
        const char *class_name = federation->fom->objects.classes.items[instance->class_id].name;
        const char *below_root = strchr(class_name, '.');
        if (filter && !strcasestr(name, filter) &&
            !strcasestr(below_root ? below_root + 1 : class_name, filter))
            continue;
        if (to_skip) {
            to_skip--;
        } else if (!(view->has_more_objects = list.count == options->most_objects)) {
            tactus_object_observation object = {keep_text(memory, name),
                                                keep_text(memory, class_name)};
            any_kept |= list_attributes(federation, instance, memory, &object);
            TAC_PUSH(list, tac_report_keep(memory, &object, sizeof object));
        }
    }
    view->objects = tac_report_keep_list(memory, &list, &view->object_count);
    return any_kept;
}
