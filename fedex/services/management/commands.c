/* What a manager has done on a federate's behalf. The executive checks the parameters. The federate
 * holds the state that a service depends on, and so makes the call itself. */
#include "base/pack.h"
#include "base/reader.h"
#include "core/credit.h"
#include "services/management/internal.h"
#include "services/ownership.h"
#include "wire/management.h"

#define PARAMETERS_ROW(constant, path, parameters) parameters,
static const unsigned PARAMETERS[] = {TAC_COMMANDS(PARAMETERS_ROW)};

typedef struct command {
    tac_command_frame frame;
    tac_buffer attributes, data;
} command;

static bool read_class(const tac_mom_request *asked, const char *name, const tac_fom_tree *tree,
                       uint32_t *class_id)
{
    uint64_t id = 0;
    if (!tac_read_handle_parameter(asked, name, &id))
        return false;
    *class_id = (uint32_t)id;
    if (!tac_fom_has_class(tree, id))
        tac_refuse_request(asked, true, "the parameter %s is the handle of no such class", name);
    return tac_fom_has_class(tree, id);
}

static bool check_attributes(const tac_mom_request *asked, const tac_buffer *list)
{
    for (tac_reader reader = tac_reader_of(tac_buffer_bytes(list)); reader.left;) {
        uint64_t id = tac_read_uint(&reader);
        if (id == 0 || id >= asked->sender->federation->fom->objects.members.count) {
            tac_refuse_request(asked, true, "a parameter has the handle of no attribute");
            return false;
        }
    }
    return true;
}

static bool read_ownership(const tac_mom_request *asked, command *it)
{
    uint64_t attribute = 0;
    if (!tac_read_handle_parameter(asked, "HLAattribute", &attribute) ||
        !tac_read_number_parameter(asked, "HLAattributeState", 1, &it->frame.flag))
        return false;
    tac_pack_uint(&it->attributes, attribute);
    if (!tac_object_producer(it->frame.object))
        tac_refuse_request(asked, false, "the RTI keeps the attributes of its own objects");
    return tac_object_producer(it->frame.object);
}

static bool read_removal(const tac_mom_request *asked, command *it)
{
    return (!tac_has_parameter(asked, "HLAtag") ||
            tac_read_opaque_parameter(asked, "HLAtag", &it->data)) &&
           (!tac_has_parameter(asked, "HLAtimeStamp") ||
            tac_read_time_parameter(asked, "HLAtimeStamp", &it->frame.time));
}

static bool read_parameter(const tac_mom_request *asked, tac_mom_command_parameters which,
                           command *it)
{
    const tactus_fom *fom = asked->sender->federation->fom;
    tac_command_frame *frame = &it->frame;
    switch (which) {
    case TAC_WITH_OBJECT:
        return tac_read_handle_parameter(asked, "HLAobjectInstance", &frame->object);
    case TAC_WITH_OBJECT_CLASS:
        return read_class(asked, "HLAobjectClass", &fom->objects, &frame->object_class);
    case TAC_WITH_INTERACTION_CLASS:
        return read_class(asked, "HLAinteractionClass", &fom->interactions,
                          &frame->interaction_class);
    case TAC_WITH_ATTRIBUTES:
        return tac_read_handles_parameter(asked, "HLAattributeList", &it->attributes);
    case TAC_WITH_STAMP: return tac_read_time_parameter(asked, "HLAtimeStamp", &frame->time);
    case TAC_WITH_LOOKAHEAD: return tac_read_time_parameter(asked, "HLAlookahead", &frame->time);
    case TAC_WITH_ACTIVE: return tac_read_number_parameter(asked, "HLAactive", 1, &frame->flag);
    case TAC_WITH_SUCCESS:
        return tac_read_number_parameter(asked, "HLAsuccessIndicator", 1, &frame->flag);
    case TAC_WITH_ORDER: return tac_read_number_parameter(asked, "HLAsendOrder", 1, &frame->flag);
    case TAC_WITH_LABEL: return tac_read_text_parameter(asked, "HLAlabel", &it->data);
    case TAC_WITH_TRANSPORTATION:
        return tac_read_text_parameter(asked, "HLAtransportation", &it->data);
    case TAC_WITH_REMOVAL: return read_removal(asked, it);
    case TAC_WITH_OWNERSHIP: return read_ownership(asked, it);
    case TAC_WITH_SAVING: break;
    }
    return true;
}

void tac_serve_command(const tac_mom_request *asked, unsigned kind)
{
    command it = {.frame = {.kind = kind, .sender = asked->sender->handle, .time = TAC_NO_TIME}};
    bool valid = true;
    for (unsigned which = 1; valid && which <= PARAMETERS[kind]; which <<= 1)
        valid = !(PARAMETERS[kind] & which) || read_parameter(asked, which, &it);
    if (valid && check_attributes(asked, &it.attributes)) {
        it.frame.attributes = tac_buffer_bytes(&it.attributes);
        it.frame.data = tac_buffer_bytes(&it.data);
        if (PARAMETERS[kind] & TAC_WITH_SAVING)
            TAC_TELL(asked->subject, saving_command, .kind = kind, .sender = it.frame.sender,
                     .flag = it.frame.flag);
        else
            tac_put_command(tac_outbox(asked->subject->session), &it.frame);
        tac_charge(asked->sender->session, asked->subject->session);
    }
    tac_buffer_release(&it.attributes);
    tac_buffer_release(&it.data);
}

static void tell_switch(const tac_mom_request *asked, tac_fom_switch which, bool on)
{
    TAC_TELL(asked->subject, set_switch, .sender = asked->sender->handle, .which = which, .on = on);
    tac_charge(asked->sender->session, asked->subject->session);
}

void tac_serve_reporting(const tac_mom_request *asked, unsigned which)
{
    uint32_t on = 0;
    if (tac_read_number_parameter(asked, "HLAreportingState", 1, &on))
        tell_switch(asked, which, on);
}

/* Either parameter may be left out. */
void tac_serve_federate_switches(const tac_mom_request *asked)
{
    struct {
        const char *name; /* of the parameter, and of the attribute */
        tac_fom_switch which;
        bool given;
        uint32_t on;
    } both[] = {{"HLAconveyRegionDesignatorSets", TAC_SWITCH_CONVEY_REGIONS},
                {"HLAconveyProducingFederate", TAC_SWITCH_CONVEY_PRODUCER}};
    for (size_t i = 0; i < TAC_COUNT(both); i++) {
        both[i].given = tac_has_parameter(asked, both[i].name);
        if (both[i].given && !tac_read_number_parameter(asked, both[i].name, 1, &both[i].on))
            return;
    }
    if (!both[0].given && !both[1].given)
        tac_refuse_request(asked, true, "it has neither %s nor %s", both[0].name, both[1].name);
    tac_federation *federation = asked->subject->federation;
    if (both[0].on)
        tac_switch_set(&federation->switches, TAC_SWITCH_CONVEY_REGIONS, true);
    for (size_t i = 0; i < TAC_COUNT(both); i++) {
        if (!both[i].given)
            continue;
        tac_switch_set(tac_switches_of(asked->subject), both[i].which, both[i].on);
        tell_switch(asked, both[i].which, both[i].on);
        tac_announce_change(federation, asked->subject->handle, TAC_NAMES(both[i].name));
    }
}

void tac_on_convey_regions(tac_member *member, const tac_convey_regions_frame *frame)
{
    if (frame->on)
        tac_switch_set(&member->federation->switches, TAC_SWITCH_CONVEY_REGIONS, true);
    tac_switch_set(tac_switches_of(member), TAC_SWITCH_CONVEY_REGIONS, frame->on);
    tac_announce_change(member->federation, member->handle,
                        TAC_NAMES("HLAconveyRegionDesignatorSets"));
}

void tac_serve_federation_switches(const tac_mom_request *asked)
{
    uint32_t on = 0;
    if (!tac_read_number_parameter(asked, "HLAautoProvide", 1, &on))
        return;
    tac_switch_set(&asked->sender->federation->switches, TAC_SWITCH_AUTO_PROVIDE, on);
    tac_announce_change(asked->sender->federation, 0, TAC_NAMES("HLAautoProvide"));
}

typedef struct resignation {
    bool divests, deletes, cancels;
} resignation;

/* What keeps the member from resigning in this way; null if nothing does. */
static const char *obstacle_to(const tac_member *member, resignation action)
{
    for (const tac_instance *it = tac_objects_in(member->federation)->first_instance; it;
         it = it->next) {
        const tac_holding *holding = it->deleted ? NULL : tac_holding_of(it, member);
        if (!action.cancels && tac_is_acquiring(it, member))
            return "OwnershipAcquisitionPending: the action does not cancel its acquisitions";
        if (holding && !action.divests &&
            !(action.deletes && tac_set_has(&holding->owned, TAC_PRIVILEGE_TO_DELETE)))
            return "FederateOwnsAttributes: the action leaves it with attributes";
    }
    return NULL;
}

/* This one is done here, since it is most needed for a federate that hangs. */
void tac_serve_resignation(const tac_mom_request *asked)
{
    /* By the values of HLAresignAction. */
    static const resignation ACTIONS[] = {
        [1] = {.divests = true},   [2] = {.deletes = true},  [3] = {.cancels = true},
        [4] = {true, true, false}, [5] = {true, true, true}, [6] = {0}};
    uint32_t action = 0;
    if (!tac_read_number_parameter(asked, "HLAresignAction", TAC_COUNT(ACTIONS) - 1, &action))
        return;
    const char *obstacle = action ? obstacle_to(asked->subject, ACTIONS[action])
                                  : "InvalidResignAction: no action has the value 0";
    if (obstacle)
        tac_refuse_request(asked, action == 0, "%s", obstacle);
    else
        tac_resign_for(asked->subject, asked->sender, ACTIONS[action].deletes);
}
