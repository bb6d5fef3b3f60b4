#include "core/roster.h"

#include "base/clock.h"
#include "core/member.h"

/* It is less than the wait after which `tactus run` names those who are not ready. */
#define PATIENCE (2 * TAC_SECOND)

typedef struct roll_call {
    bool is_set;
    int64_t next;
} roll_call;

static roll_call *roll_call_of(const tac_fedex *fedex)
{
    return TAC_PART(tac_fedex_roster_service, executive, fedex);
}

/* Only hosted federates are left to wait for, and each of them has joined. */
static bool may_give_up(const tac_federation *federation)
{
    bool some = false;
    for (size_t i = 0; i < federation->roster.count; i++) {
        const tac_roster_entry *entry = &federation->roster.items[i];
        if (!entry->ready && !entry->hosted)
            return false;
        some |= !entry->ready && entry->hosted == TAC_READY_IN_TIME;
    }
    return some;
}

static void note_change(tac_federation *federation)
{
    if (!federation->patience && may_give_up(federation))
        *roll_call_of(federation->fedex) = (roll_call){.is_set = true};
}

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

static tac_roster_entry *find_vacancy(const tac_federation *federation, tactus_bytes name)
{
    for (size_t i = 0; i < federation->roster.count; i++) {
        tac_roster_entry *entry = &federation->roster.items[i];
        if (!entry->joined && tac_bytes_equal(tac_text_bytes(entry->name), name))
            return entry;
    }
    return NULL;
}

/* One that joins again gets a new handle, since objects and messages of the old one may remain. */
uint32_t tac_roster_admit(tac_federation *federation, const tac_join_frame *frame)
{
    tac_roster_entry *entry = frame->name.size ? find_vacancy(federation, frame->place) : NULL;
    if (!entry && !(entry = find_vacancy(federation, frame->name)))
        return ++federation->last_handle;
    free(entry->name);
    entry->name = tac_copy_bytes(frame->name.data, frame->name.size);
    entry->joined = true;
    entry->hosted = frame->hosted <= TAC_READY_AT_ADVANCE ? frame->hosted : TAC_NOT_HOSTED;
    note_change(federation);
    return (uint32_t)(entry - federation->roster.items) + 1;
}

bool tac_roster_is_gathering(const tac_federation *federation)
{
    bool hosted = false, absent = false;
    for (size_t i = 0; federation->not_ready && i < federation->roster.count; i++) {
        const tac_roster_entry *entry = &federation->roster.items[i];
        hosted |= entry->hosted != TAC_NOT_HOSTED;
        absent |= !entry->joined && !entry->ready;
    }
    return hosted && absent;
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
    note_change(federation);
    if (--federation->not_ready)
        return;
    federation->time.changed = true;
    for (size_t i = 0; i < federation->members.count; i++)
        tell_if_waiting(federation->members.items[i]);
}

static bool is_overdue(const tac_member *member, bool with_time_policy)
{
    const tac_federation *federation = member->federation;
    if (member->handle > federation->roster.count)
        return false;
    const tac_roster_entry *entry = &federation->roster.items[member->handle - 1];
    return !entry->ready && entry->hosted == TAC_READY_IN_TIME &&
           (member->time.regulating || member->time.constrained) == with_time_policy;
}

/* Returns whether there was anybody of that kind. */
static bool give_up_on(tac_federation *federation, bool with_time_policy)
{
    bool matters = false, some = false;
    for (size_t i = 0; i < federation->members.count; i++)
        matters |= federation->members.items[i]->time.constrained ||
                   federation->members.items[i]->awaits_ready;
    for (size_t i = 0; i < federation->members.count; i++) {
        const tac_member *member = federation->members.items[i];
        if (!is_overdue(member, with_time_policy))
            continue;
        tac_log_line(federation->fedex->log, matters ? TACTUS_LOG_WARNING : TACTUS_LOG_INFO,
                     "%s has asked for no advance, and the roster waits for it no longer; set "
                     "TACTUS_READY to 'join' if it never will, or to 'advance' if it is slow",
                     member->name);
        tac_roster_excuse(federation, member->handle);
        some = true;
    }
    return some;
}

int64_t tac_fedex_next_roll_call(const tac_fedex *fedex)
{
    return roll_call_of(fedex)->is_set ? roll_call_of(fedex)->next : TAC_NO_DEADLINE;
}

void tac_fedex_call_roll(tac_fedex *fedex, int64_t now)
{
    int64_t next = TAC_NO_DEADLINE;
    for (size_t i = 0; i < fedex->federations.count; i++) {
        tac_federation *federation = fedex->federations.items[i];
        if (federation->patience && federation->patience <= now) {
            /* Those with a time policy are likelier to advance, and get a second wait. */
            if (!give_up_on(federation, false))
                give_up_on(federation, true);
            federation->patience = 0;
        }
        if (!federation->patience && may_give_up(federation))
            federation->patience = now + PATIENCE;
        if (federation->patience && federation->patience < next)
            next = federation->patience;
    }
    *roll_call_of(fedex) = (roll_call){true, next};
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

tac_fedex_service tac_fedex_roster_service = {
    .sizes = {.executive = sizeof(roll_call)},
    .handlers =
        {
            .ready = on_ready,
        },
    .forgotten = mark_ready,
    .free_federation = free_federation,
    .image_head = image_roster,
    .image_member = image_member,
};
