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
    return !federation->unhosted && federation->ready_in_time;
}

/* An entry is taken out of the counts with -1 before it changes, and put back with 1. */
static void count_entry(tac_federation *federation, const tac_roster_entry *entry, int change)
{
    size_t waiting = entry->ready ? 0 : (size_t)change;
    federation->absent += entry->joined ? 0 : waiting;
    federation->unhosted += entry->hosted ? 0 : waiting;
    federation->ready_in_time += entry->hosted == TAC_READY_IN_TIME ? waiting : 0;
    federation->hosted += entry->hosted ? (size_t)change : 0;
}

/* Once the entries no longer move. Returns one that has the name of an earlier vacancy, if any. */
static const tac_roster_entry *count_entries(tac_federation *federation)
{
    const tac_roster_entry *repeated = NULL;
    tac_map_release(&federation->vacancies, NULL);
    federation->absent = federation->unhosted = federation->ready_in_time = federation->hosted = 0;
    for (size_t i = 0; i < federation->roster.count; i++) {
        tac_roster_entry *entry = &federation->roster.items[i];
        count_entry(federation, entry, 1);
        if (entry->joined)
            continue;
        if (!tac_map_get_name(&federation->vacancies, tac_text_bytes(entry->name)))
            tac_map_put_name(&federation->vacancies, entry->name, entry);
        else if (!repeated)
            repeated = entry;
    }
    return repeated;
}

void tac_roster_review(tac_federation *federation)
{
    count_entries(federation);
}

static void note_change(tac_federation *federation)
{
    if (!federation->patience && may_give_up(federation))
        *roll_call_of(federation->fedex) = (roll_call){.is_set = true};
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
        TAC_PUSH(federation->roster,
                 (tac_roster_entry){.name = tac_copy_bytes(name.data, name.size)});
    }
    const tac_roster_entry *repeated = count_entries(federation);
    if (repeated)
        return TAC_FAIL(error, TACTUS_ILLEGAL_NAME, "the roster names '%s' twice", repeated->name);
    federation->not_ready = federation->roster.count;
    federation->last_handle = (uint32_t)federation->roster.count;
    return TACTUS_OK;
}

static tac_roster_entry *find_vacancy(const tac_federation *federation, tactus_bytes name)
{
    return tac_map_get_name(&federation->vacancies, name);
}

/* One that joins again gets a new handle, since objects and messages of the old one may remain. */
uint32_t tac_roster_admit(tac_federation *federation, const tac_join_frame *frame)
{
    tac_roster_entry *entry = frame->name.size ? find_vacancy(federation, frame->place) : NULL;
    if (!entry && !(entry = find_vacancy(federation, frame->name)))
        return ++federation->last_handle;
    count_entry(federation, entry, -1);
    tac_map_remove_name(&federation->vacancies, entry->name);
    free(entry->name);
    entry->name = tac_copy_bytes(frame->name.data, frame->name.size);
    entry->joined = true;
    entry->hosted = frame->hosted <= TAC_READY_AT_ADVANCE ? frame->hosted : TAC_NOT_HOSTED;
    count_entry(federation, entry, 1);
    note_change(federation);
    return (uint32_t)(entry - federation->roster.items) + 1;
}

bool tac_roster_is_gathering(const tac_federation *federation)
{
    return federation->hosted && federation->absent;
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
    count_entry(federation, entry, -1);
    entry->ready = true;
    count_entry(federation, entry, 1);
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
    tac_map_release(&federation->vacancies, NULL);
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
    .loaded = tac_roster_review,
};
