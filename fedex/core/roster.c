#include "core/roster.h"

#include "core/member.h"

static tac_roster_entry *find_entry(const tac_federation *federation, tactus_bytes name)
{
    for (size_t i = 0; i < federation->roster.count; i++)
        if (tac_bytes_equal(tac_text_bytes(federation->roster.items[i].name), name))
            return &federation->roster.items[i];
    return NULL;
}

tactus_status tac_roster_read(tac_federation *federation, tactus_bytes names,
                              const tactus_limits *limits, tac_error *error)
{
    for (tac_reader reader = tac_reader_of(names); reader.left;) {
        tactus_bytes name = tac_read_text(&reader);
        if (federation->roster.count == limits->federates)
            return TAC_FAIL(error, TACTUS_LIMIT_EXCEEDED,
                            "the roster has more than %zu names, the executive's limit federates",
                            limits->federates);
        if (name.size == 0 || name.size > limits->name_size)
            return TAC_FAIL(error, TACTUS_ILLEGAL_NAME, "the roster has an empty or overlong name");
        if (find_entry(federation, name))
            return TAC_FAIL(error, TACTUS_ILLEGAL_NAME, "the roster names '%.*s' twice",
                            TAC_TEXT(name));
        TAC_PUSH(federation->roster,
                 (tac_roster_entry){.name = tac_copy_bytes(name.data, name.size)});
    }
    federation->not_ready = federation->roster.count;
    federation->last_handle = (uint32_t)federation->roster.count;
    return TACTUS_OK;
}

/* One that joins again gets a new handle, since objects and messages of the old one may remain. */
uint32_t tac_roster_admit(tac_federation *federation, tactus_bytes name)
{
    tac_roster_entry *entry = find_entry(federation, name);
    if (!entry || entry->joined)
        return ++federation->last_handle;
    entry->joined = true;
    return (uint32_t)(entry - federation->roster.items) + 1;
}

static void tell_if_waiting(tac_member *member)
{
    if (member->awaits_ready)
        TAC_TELL(member, all_ready, 0);
    member->awaits_ready = false;
}

void tac_roster_excuse(tac_federation *federation, uint32_t handle)
{
    tac_roster_entry *entry =
        handle <= federation->roster.count ? &federation->roster.items[handle - 1] : NULL;
    if (!entry || entry->ready)
        return;
    entry->ready = true;
    if (--federation->not_ready)
        return;
    federation->time.changed = true;
    for (size_t i = 0; i < federation->members.count; i++)
        tell_if_waiting(federation->members.items[i]);
}

static void mark_ready(tac_member *member)
{
    tac_roster_excuse(member->federation, member->handle);
}

static void on_ready(tac_member *member, const tac_ready_frame *frame)
{
    member->awaits_ready |= frame->answer;
    mark_ready(member);
    if (member->federation->not_ready == 0)
        tell_if_waiting(member);
}

static void image_roster(tac_image *image, tac_federation *federation)
{
    TAC_IMAGE(image, federation->last_handle);
    TAC_IMAGE_LENGTH(image, federation->roster);
    for (size_t i = 0; i < federation->roster.count; i++) {
        tac_roster_entry *entry = &federation->roster.items[i];
        tac_image_text(image, &entry->name);
        TAC_IMAGE(image, entry->joined);
        TAC_IMAGE(image, entry->ready);
        federation->not_ready += tac_image_loads(image) && !entry->ready;
    }
    for (size_t i = 0; i < federation->members.count; i++)
        tac_image_check(image, federation->members.items[i]->handle <= federation->last_handle);
}

static void image_member(tac_image *image, tac_member *member)
{
    TAC_IMAGE(image, member->awaits_ready);
}

static void free_federation(tac_federation *federation)
{
    for (size_t i = 0; i < federation->roster.count; i++)
        free(federation->roster.items[i].name);
    TAC_RELEASE(federation->roster);
}

tac_service tac_fedex_roster_service = {
    .handlers =
        {
            .ready = on_ready,
        },
    .forgotten = mark_ready,
    .free_federation = free_federation,
    .image_head = image_roster,
    .image_member = image_member,
};
