/* The management object model: the figures that only the federate has. It answers as it reads the
 * question, with no callback, and the executive passes the answer on as its own. */
#include "federate/services/management.h"

#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/services/list.h"
#include "fom/management.h"
#include "wire/saving.h"

typedef struct management_state {
    tac_map forgotten; /* by id, what was counted of the objects that were deleted locally */
    /* While the durations are watched: the nanoseconds granted and advancing that have not been
     * reflected, up to the moment `since`. */
    int64_t spent[2], since;
    bool advancing;
} management_state;

static management_state *state_of(const tac_membership *member)
{
    return member->states[TAC_MANAGEMENT_SLOT];
}

static const struct {
    const char *report, *parameter;
} TALLIES[] = {
#define TALLY_ROW(constant, name, parameter) {TAC_MOM_REPORT(name), parameter},
    TAC_TALLIES(TALLY_ROW)};

static bool take_registered_class(tactus_federate *federate, const tac_frame *whole)
{
    tac_membership *member = federate->member;
    const tac_registered_class_frame *frame = &whole->registered_class;
    tac_object *object = tac_map_get(&member->objects, frame->object);
    if (!tac_fom_has_class(&member->fom->objects, frame->class_id))
        return false;
    if (object) /* it may have been discovered and deleted locally in between */
        object->registered_as = frame->class_id;
    return true;
}

typedef struct counted {
    bool updated, reflected;
} counted;

static counted *remember(tac_membership *member, uint64_t id)
{
    counted *marks = tac_map_get(&state_of(member)->forgotten, id);
    if (!marks) {
        marks = TAC_NEW(counted);
        tac_map_put(&state_of(member)->forgotten, id, marks);
    }
    return marks;
}

void tac_tally_forget(tac_membership *member, const tac_object *object)
{
    if (object->updated || object->reflected)
        *remember(member, object->id) = (counted){object->updated, object->reflected};
}

void tac_tally_recall(tac_membership *member, tac_object *object)
{
    counted *marks = tac_map_remove(&state_of(member)->forgotten, object->id);
    if (!marks)
        return;
    object->updated = marks->updated;
    object->reflected = marks->reflected;
    free(marks);
}

static tac_object *next_promoted(const tac_membership *member, size_t *position)
{
    tac_object *object = tac_map_next(&member->objects, position);
    while (object && !object->registered_as)
        object = tac_map_next(&member->objects, position);
    return object;
}

static void image_counted_objects(tac_image *image, tac_membership *member)
{
    bool loads = tac_image_loads(image);
    size_t position = 0;
    tac_object *object = loads ? NULL : next_promoted(member, &position);
    while (tac_image_has(image, object)) {
        uint64_t id = tac_image_number(image, object ? object->id : 0, UINT64_MAX);
        object = tac_map_get(&member->objects, id);
        if (!tac_image_check(image, object))
            return;
        tac_image_id(image, TAC_OBJECT_CLASS_ID, &object->registered_as);
        object = loads ? NULL : next_promoted(member, &position);
    }
    position = 0;
    for (size_t count = tac_image_count(image, state_of(member)->forgotten.count); count; count--) {
        const tac_map_slot *slot = tac_image_next(image, &state_of(member)->forgotten, &position);
        uint64_t id = tac_image_number(image, slot ? slot->key : 0, UINT64_MAX);
        counted *marks = remember(member, id);
        TAC_IMAGE(image, marks->updated);
        TAC_IMAGE(image, marks->reflected);
    }
}

static void image_tally(tac_image *image, tac_tallies *tallies, size_t position,
                        tac_tally_kind kind)
{
    if (!tac_image_loads(image)) {
        TAC_IMAGE(image, tallies->by_class.items[position].counts[kind]);
        return;
    }
    bool of_objects = kind != TAC_INTERACTIONS_SENT && kind != TAC_INTERACTIONS_RECEIVED &&
                      kind < TAC_DIRECTED_SENT;
    uint32_t id = tac_image_place(
        image, of_objects ? TAC_OBJECT_CLASS_ID : TAC_INTERACTION_CLASS_ID, position);
    uint64_t count = tac_image_number(image, 0, id ? UINT64_MAX : 0);
    tac_extend_tallies(tallies, id);
    tallies->by_class.items[id].counts[kind] = count;
}

static void image_kinds(tac_image *image, tac_tallies *tallies, tac_tally_kind first,
                        tac_tally_kind end)
{
    size_t classes = tac_image_count(image, tallies->by_class.count);
    for (size_t position = 0; position < classes; position++)
        for (tac_tally_kind kind = first; kind < end; kind++)
            image_tally(image, tallies, position, kind);
}

static void image_directed_tallies(tac_image *image, tac_membership *member)
{
    image_kinds(image, &member->tallies, TAC_DIRECTED_SENT, TAC_TALLY_KINDS);
}

static void image_tallies(tac_image *image, tac_membership *member)
{
    tac_tallies *tallies = &member->tallies;
    image_kinds(image, tallies, 0, TAC_DIRECTED_SENT);
    TAC_IMAGE(image, tallies->discovered);
    TAC_IMAGE(image, tallies->deleted);
    TAC_IMAGE(image, tallies->removed);
}

static uint64_t total(const tac_membership *member, tac_tally_kind kind)
{
    uint64_t sum = 0;
    for (size_t id = 0; id < member->tallies.by_class.count; id++)
        sum += member->tallies.by_class.items[id].counts[kind];
    return sum;
}

static uint64_t length_of(const tac_line *line)
{
    uint64_t length = 0;
    for (const tac_event *event = line->first; event; event = event->next)
        length++;
    return length;
}

/* With `report` zero, the values are attributes of the federate's own object. */
static void give(tactus_federate *federate, uint32_t report, tac_mom_draft *draft)
{
    tactus_bytes values = tac_mom_finish(draft);
    if (values.size)
        TAC_SAY(federate, account, .report = report, .subject = federate->member->handle,
                .values = values);
    tac_mom_release(draft);
}

static tac_mom_draft start_attributes(const tac_membership *member, const tac_set *wanted)
{
    const tac_fom_tree *tree = &member->fom->objects;
    return (tac_mom_draft){
        .tree = tree, .class_id = tac_mom_class(tree, "HLAfederate"), .wanted = wanted};
}

static void count_time(tactus_federate *federate)
{
    management_state *state = state_of(federate->member);
    if (!(federate->member->time_watch & TAC_WATCH_DURATIONS))
        return;
    int64_t now = federate->io->now();
    state->spent[state->advancing] += now - state->since;
    state->since = now;
}

void tac_account_for_time_state(tactus_federate *federate)
{
    tac_membership *member = federate->member;
    count_time(federate);
    state_of(member)->advancing = tac_is_advancing(&member->time);
    if (member->time_watch & TAC_WATCH_STATE)
        TAC_SAY(federate, time_state, .advancing = state_of(member)->advancing);
}

static bool take_watch_time(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    count_time(federate);
    if (frame->watch_time.watch & ~member->time_watch & TAC_WATCH_DURATIONS)
        state_of(member)->since = federate->io->now();
    member->time_watch = (uint8_t)frame->watch_time.watch;
    tac_account_for_time_state(federate);
    return true;
}

/* What is short of a whole millisecond is left for the next time. */
static void put_duration(tac_mom_draft *draft, const char *name, int64_t *spent)
{
    enum { MILLISECOND = 1000000 };
    if (!tac_mom_value(draft, name))
        return;
    tac_mom_number(draft, (uint64_t)(*spent / MILLISECOND));
    *spent %= MILLISECOND;
}

static bool take_ask_attributes(tactus_federate *federate, const tac_frame *whole)
{
    const tac_ask_attributes_frame *frame = &whole->ask_attributes;
    const tac_membership *member = federate->member;
    tac_set wanted = {0};
    for (tac_reader reader = tac_reader_of(frame->attributes); reader.left;) {
        uint32_t id = tac_read_uint32(&reader);
        if (id && id < member->fom->objects.members.count)
            tac_set_add(&wanted, id);
    }
    const tac_event *first = tac_heap_first(&member->ordered);
    tac_time lits =
        first && first->message.tag.time < frame->galt ? first->message.tag.time : frame->galt;
    tac_mom_draft draft = start_attributes(member, &wanted);
    TAC_MOM_PUT(&draft, "HLAfederateHost", text,
                federate->io->host_name((char[TAC_HOST_NAME_SIZE]){0}));
    TAC_MOM_PUT(&draft, "HLAasynchronousDelivery", number, member->time.asynchronous);
    TAC_MOM_PUT(&draft, "HLALITS", time, lits);
    TAC_MOM_PUT(&draft, "HLAROlength", number, length_of(&member->received));
    TAC_MOM_PUT(&draft, "HLATSOlength", number, member->ordered.count);
    TAC_MOM_PUT(&draft, "HLAreflectionsReceived", number, total(member, TAC_REFLECTIONS_RECEIVED));
    TAC_MOM_PUT(&draft, "HLAupdatesSent", number, total(member, TAC_UPDATES_SENT));
    TAC_MOM_PUT(&draft, "HLAinteractionsReceived", number,
                total(member, TAC_INTERACTIONS_RECEIVED));
    TAC_MOM_PUT(&draft, "HLAinteractionsSent", number, total(member, TAC_INTERACTIONS_SENT));
    TAC_MOM_PUT(&draft, "HLAobjectInstancesUpdated", number, total(member, TAC_OBJECTS_UPDATED));
    TAC_MOM_PUT(&draft, "HLAobjectInstancesReflected", number,
                total(member, TAC_OBJECTS_REFLECTED));
    TAC_MOM_PUT(&draft, "HLAobjectInstancesDeleted", number, member->tallies.deleted);
    TAC_MOM_PUT(&draft, "HLAobjectInstancesRemoved", number, member->tallies.removed);
    TAC_MOM_PUT(&draft, "HLAobjectInstancesRegistered", number, member->registered);
    TAC_MOM_PUT(&draft, "HLAobjectInstancesDiscovered", number, member->tallies.discovered);
    TAC_MOM_PUT(&draft, "HLAdirectedInteractionsReceived", number,
                total(member, TAC_DIRECTED_RECEIVED));
    TAC_MOM_PUT(&draft, "HLAdirectedInteractionsSent", number, total(member, TAC_DIRECTED_SENT));
    TAC_TELL(federate->services->all, describe, federate, &draft);
    count_time(federate);
    put_duration(&draft, "HLAtimeGrantedTime", &state_of(member)->spent[false]);
    put_duration(&draft, "HLAtimeAdvancingTime", &state_of(member)->spent[true]);
    give(federate, 0, &draft);
    TAC_RELEASE(wanted);
    return true;
}

void tac_account_for_delivery_switch(tactus_federate *federate)
{
    tac_mom_draft draft = start_attributes(federate->member, NULL);
    TAC_MOM_PUT(&draft, "HLAasynchronousDelivery", number, federate->member->time.asynchronous);
    give(federate, 0, &draft);
}

void tac_account_for_switch(tactus_federate *federate, const char *attribute)
{
    tac_set wanted = {0};
    tac_mom_draft draft = start_attributes(federate->member, &wanted);
    uint32_t id = tac_mom_member(draft.tree, draft.class_id, attribute);
    if (!id)
        return;
    tac_set_add(&wanted, id);
    TAC_TELL(federate->services->all, describe, federate, &draft);
    give(federate, 0, &draft);
    TAC_RELEASE(wanted);
}

/* The action whose constant is zero has the number 5. */
uint32_t tac_resign_action_number(tactus_resign_action action)
{
    return action == TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST ? 5
           : action == TACTUS_RESIGN_NO_ACTION                    ? 6
                                                                  : action;
}

tactus_resign_action tac_resign_action_of(uint32_t number)
{
    return number == 5   ? TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST
           : number == 6 ? TACTUS_RESIGN_NO_ACTION
                         : (tactus_resign_action)number;
}

tactus_status tactus_use_hla4_management(tactus_federate *federate)
{
    TAC_TRY(tac_check_joined(federate));
    federate->member->hla4_management = true;
    TAC_SAY(federate, declare_management, .extent = TAC_MOM_HLA4);
    return tac_catch_up(federate);
}

/* Every message is carried reliably, so the report for best effort is empty. */
static void report_tally(tactus_federate *federate, tac_tally_kind kind, bool reliable)
{
    const tac_membership *member = federate->member;
    const tac_fom_tree *tree = &member->fom->interactions;
    tac_mom_draft draft = {.tree = tree, .class_id = tac_mom_class(tree, TALLIES[kind].report)};
    TAC_MOM_PUT(&draft, "HLAfederate", handle, member->handle);
    TAC_MOM_PUT(&draft, "HLAtransportation", text, reliable ? "HLAreliable" : "HLAbestEffort");
    tac_mom_list(&draft, TALLIES[kind].parameter);
    for (uint32_t id = 1; reliable && id < member->tallies.by_class.count; id++)
        tac_mom_count_item(&draft, id, member->tallies.by_class.items[id].counts[kind]);
    give(federate, draft.class_id, &draft);
}

static bool take_ask_tally(tactus_federate *federate, const tac_frame *whole)
{
    const tac_ask_tally_frame *frame = &whole->ask_tally;
    if (frame->kind >= TAC_TALLY_KINDS)
        return false;
    report_tally(federate, frame->kind, true);
    if (frame->kind != TAC_OBJECTS_UPDATED && frame->kind != TAC_OBJECTS_REFLECTED)
        report_tally(federate, frame->kind, false);
    return true;
}

void tac_account_for_failure(tactus_federate *federate, uint32_t manager, const char *path,
                             const char *reason)
{
    const tactus_fom *fom = federate->member->fom;
    tac_mom_draft draft =
        tac_mom_exception(fom, manager, tac_mom_class(&fom->interactions, path), reason, false);
    if (draft.class_id)
        TAC_SAY(federate, account, .report = draft.class_id, .subject = manager,
                .values = tac_mom_finish(&draft));
    tac_mom_release(&draft);
}

/* The durations are of this process's wall time, so a restore leaves them alone. */
static void carry_over(const tac_handover *handover)
{
    management_state *to = state_of(handover->to);
    tac_map forgotten = to->forgotten;
    *to = *state_of(handover->from);
    to->forgotten = forgotten;
    handover->to->time_watch = handover->from->time_watch;
    handover->to->hla4_management = handover->from->hla4_management;
}

static void release(tac_membership *member)
{
    tac_map_release(&state_of(member)->forgotten, free);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_REGISTERED_CLASS, take_registered_class},
    {TAC_FRAME_ASK_ATTRIBUTES, take_ask_attributes},
    {TAC_FRAME_WATCH_TIME, take_watch_time},
    {TAC_FRAME_ASK_TALLY, take_ask_tally},
    {0},
};

static const tac_image_handler PARTS[] = {
    {TAC_PART_TALLIES, image_tallies},
    {TAC_PART_DIRECTED_TALLIES, image_directed_tallies},
    {TAC_PART_COUNTED_OBJECTS, image_counted_objects},
    {0},
};

const tac_service tac_management_service = {
    .slot = TAC_MANAGEMENT_SLOT,
    .state_size = sizeof(management_state),
    .release = release,
    .carry_over = carry_over,
    .restored = tac_account_for_time_state,
    .frames = FRAMES,
    .parts = PARTS,
};
