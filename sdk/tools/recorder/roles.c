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

tool_guest *tool_roles_guest(const tool_roles *roles, const char *name)
{
    for (size_t i = 0; i < roles->awaited.count; i++)
        if (strcmp(roles->guests[i].name, name) == 0)
            return &roles->guests[i];
    return NULL;
}

static tactus_status give_roles(tool_roles *roles, const tool_recording *recording,
                                const tac_words *named, bool only, bool awaits_the_rest,
                                tac_error *error)
{
    TAC_EXTEND(roles->places, 1);
    for (size_t i = 0; i < recording->federates.count; i++) {
        const tool_recorded_federate *federate = recording->federates.items[i];
        if (federate->handle > MOST_HANDLES)
            return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                            "%s: a replay can keep the handles of %d joins, and '%s' has %" PRIu32,
                            recording->path, MOST_HANDLES, federate->name, federate->handle);
        TAC_EXTEND(roles->places, (size_t)federate->handle + 1);
        tool_place *place = &roles->places.items[federate->handle];
        bool awaited = has_word(&roles->awaited, federate->name);
        place->first = first_handle(recording, federate->name) == federate->handle;
        if (has_word(named, federate->name) == only && !(awaited && !only))
            place->role = TOOL_STAND_IN;
        else if (place->first && (awaited || awaits_the_rest))
            place->role = TOOL_GUEST;
        if (place->role == TOOL_STAND_IN && awaited)
            return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                            "'%s' cannot be both replayed and waited for", federate->name);
        if (place->role == TOOL_GUEST && !awaited)
            tac_words_add(&roles->awaited, tac_copy_text(federate->name));
    }
    return TACTUS_OK;
}

/* A place that nobody takes at first has a name that nobody would choose. */
static void make_roster(tool_roles *roles, const tool_recording *recording)
{
    for (uint32_t handle = 1; handle < roles->places.count; handle++)
        tac_words_add(&roles->roster, roles->places.items[handle].first
                                          ? tac_copy_text(tool_recorded_name(recording, handle))
                                          : tac_format("HLAplace-%" PRIu32, handle));
    roles->guests = tac_allocate(roles->awaited.count + 1, sizeof *roles->guests);
    for (size_t i = 0; i < roles->awaited.count; i++) {
        tool_guest *guest = &roles->guests[i];
        guest->name = roles->awaited.items[i];
        guest->recorded = first_handle(recording, guest->name);
        guest->time = tactus_int64(0);
        if (guest->recorded)
            roles->places.items[guest->recorded].guest = guest;
        else
            tac_words_add(&roles->roster, tac_copy_text(guest->name));
    }
    tac_words_add(&roles->roster, tac_copy_text(TACTUS_STAND_IN_CLOCK));
}

tactus_status tool_roles_choose(tool_roles *roles, const tool_recording *recording,
                                const char *only, const char *except, const char *wait_for,
                                tac_error *error)
{
    *roles = (tool_roles){0};
    if (only && except)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "give --only or --except, not both");
    tac_words named = {0};
    split(only ? only : except, &named);
    split(wait_for, &roles->awaited);
    tactus_status status = check_recorded(recording, &named, error);
    if (status == TACTUS_OK)
        status = give_roles(roles, recording, &named, only != NULL, !wait_for, error);
    if (status == TACTUS_OK)
        make_roster(roles, recording);
    tac_words_release(&named);
    return status;
}

void tool_roles_release(tool_roles *roles)
{
    TAC_RELEASE(roles->places);
    tac_words_release(&roles->roster);
    tac_words_release(&roles->awaited);
    free(roles->guests);
}
