#include "tools/recorder/roles.h"

#include <inttypes.h>

enum { MOST_HANDLES = 1 << 16 };

static bool has_word(const tac_words *words, const char *word)
{
    for (size_t i = 0; i < words->count; i++)
        if (strcmp(words->items[i], word) == 0)
            return true;
    return false;
}

/* Zero if no federate had the name. */
static uint32_t first_handle(const tool_recording *recording, const char *name)
{
    const tool_recorded_federate *first =
        tac_map_get_name(&recording->by_name, tac_text_bytes(name));
    return first ? first->handle : 0;
}

static void split(const char *list, tac_words *names)
{
    while (list && *(list += strspn(list, ", "))) {
        size_t length = strcspn(list, ",");
        while (list[length - 1] == ' ')
            length--;
        char *name = tac_copy_bytes(list, length);
        if (has_word(names, name))
            free(name);
        else
            tac_words_add(names, name);
        list += length;
    }
}

static tactus_status check_recorded(const tool_recording *recording, const tac_words *names,
                                    tac_error *error)
{
    for (size_t i = 0; i < names->count; i++) {
        if (first_handle(recording, names->items[i]))
            continue;
        tac_error_set(error, "%s has no federate '%s'; it has", recording->path, names->items[i]);
        for (size_t j = 0; j < recording->federates.count; j++)
            tac_error_set(error, "%s%s '%s'", error->message, j ? "," : "",
                          recording->federates.items[j]->name);
        if (recording->federates.count == 0)
            tac_error_set(error, "%s none", error->message);
        return TACTUS_INVALID_ARGUMENT;
    }
    return TACTUS_OK;
}

tool_guest *tool_cast_guest(const tool_cast *cast, const char *name)
{
    for (size_t i = 0; i < cast->awaited.count; i++)
        if (strcmp(cast->guests[i].name, name) == 0)
            return &cast->guests[i];
    return NULL;
}

static tactus_status give_roles(tool_cast *cast, const tool_recording *recording,
                                const tac_words *named, bool only, bool awaits_the_rest,
                                tac_error *error)
{
    TAC_EXTEND(cast->places, 1);
    for (size_t i = 0; i < recording->federates.count; i++) {
        const tool_recorded_federate *federate = recording->federates.items[i];
        if (federate->handle > MOST_HANDLES)
            return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                            "%s: a replay can keep the handles of %d joins, and '%s' has %" PRIu32,
                            recording->path, MOST_HANDLES, federate->name, federate->handle);
        TAC_EXTEND(cast->places, (size_t)federate->handle + 1);
        tool_place *place = &cast->places.items[federate->handle];
        bool awaited = has_word(&cast->awaited, federate->name);
        place->first = first_handle(recording, federate->name) == federate->handle;
        if (has_word(named, federate->name) == only && !(awaited && !only))
            place->role = TOOL_STAND_IN;
        else if (place->first && (awaited || awaits_the_rest))
            place->role = TOOL_GUEST;
        if (place->role == TOOL_STAND_IN && awaited)
            return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                            "'%s' cannot be both replayed and waited for", federate->name);
        if (place->role == TOOL_GUEST && !awaited)
            tac_words_add(&cast->awaited, tac_copy_text(federate->name));
    }
    return TACTUS_OK;
}

/* A place that nobody takes at first has a name that nobody would choose. */
static void make_roster(tool_cast *cast, const tool_recording *recording)
{
    for (uint32_t handle = 1; handle < cast->places.count; handle++)
        tac_words_add(&cast->roster, cast->places.items[handle].first
                                         ? tac_copy_text(tool_recorded_name(recording, handle))
                                         : tac_format("HLAplace-%" PRIu32, handle));
    cast->guests = tac_allocate(cast->awaited.count + 1, sizeof *cast->guests);
    for (size_t i = 0; i < cast->awaited.count; i++) {
        tool_guest *guest = &cast->guests[i];
        guest->name = cast->awaited.items[i];
        guest->recorded = first_handle(recording, guest->name);
        guest->time = tactus_int64(0);
        if (guest->recorded)
            cast->places.items[guest->recorded].guest = guest;
        else
            tac_words_add(&cast->roster, tac_copy_text(guest->name));
    }
    tac_words_add(&cast->roster, tac_copy_text(TACTUS_STAND_IN_CLOCK));
}

tactus_status tool_cast_choose(tool_cast *cast, const tool_recording *recording, const char *only,
                               const char *except, const char *wait_for, tac_error *error)
{
    *cast = (tool_cast){0};
    if (only && except)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "give --only or --except, not both");
    tac_words named = {0};
    split(only ? only : except, &named);
    split(wait_for, &cast->awaited);
    tactus_status status = check_recorded(recording, &named, error);
    if (status == TACTUS_OK)
        status = give_roles(cast, recording, &named, only != NULL, !wait_for, error);
    if (status == TACTUS_OK)
        make_roster(cast, recording);
    tac_words_release(&named);
    return status;
}

void tool_cast_release(tool_cast *cast)
{
    TAC_RELEASE(cast->places);
    tac_words_release(&cast->roster);
    tac_words_release(&cast->awaited);
    free(cast->guests);
}
