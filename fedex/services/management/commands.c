/* What a manager has done on a federate's behalf. The executive checks the parameters. The federate
 * holds the state that a service depends on, and so makes the call itself. */
#include "base/pack.h"
#include "base/reader.h"
#include "core/credit.h"
#include "services/management/internal.h"
#include "services/ownership.h"
#include "wire/management.h"

#include <tactus/switches.h>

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

static bool check_list(const tac_mom_request *asked, bool of_interactions, const tac_buffer *list)
{
    const tactus_fom *fom = asked->sender->federation->fom;
    for (tac_reader reader = tac_reader_of(tac_buffer_bytes(list)); reader.left;) {
        uint64_t id = tac_read_uint(&reader);
        if (id == 0 || id >= (of_interactions ? fom->interactions.classes.count
                                              : fom->objects.members.count)) {
            tac_refuse_request(asked, true, "a parameter has the handle of no %s",
                               of_interactions ? "interaction class" : "attribute");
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
    case TAC_WITH_INTERACTIONS:
        return tac_read_handles_parameter(asked, "HLAinteractionClassList", &it->attributes);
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
    if (valid && check_list(asked, tac_command_lists_interactions(kind), &it.attributes)) {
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

static void set_conveying(const tac_mom_request *asked, const char *name, uint32_t which,
                          uint32_t on)
{
    tac_federation *federation = asked->subject->federation;
    if (on && which == TAC_SWITCH_CONVEY_REGIONS)
        tac_switch_set(&federation->switches, TAC_SWITCH_CONVEY_REGIONS, true);
    tac_switch_set(tac_switches_of(asked->subject), which, on);
    tell_switch(asked, which, on);
    tac_announce_change(federation, asked->subject->handle, TAC_NAMES(name));
}

/* Any parameter may be left out, and nothing is set unless all that are given are right. */
void tac_serve_federate_switches(const tac_mom_request *asked)
{
    enum { CONVEYING = TAC_COMMAND_KINDS, LAST_RESIGN_ACTION = 6 };
#define SWITCH_ROW(name, constant) {name, TAC_COMMAND_SET_SWITCH, TACTUS_SWITCH_##constant},
    struct {
        const char *name; /* of the parameter, and of the attribute */
        uint32_t command, which;
        bool given;
        uint32_t value;
    } all[] = {{"HLAconveyRegionDesignatorSets", CONVEYING, TAC_SWITCH_CONVEY_REGIONS},
               {"HLAconveyProducingFederate", CONVEYING, TAC_SWITCH_CONVEY_PRODUCER},
               {"HLAautomaticResignAction", TAC_COMMAND_SET_RESIGN_ACTION},
               TAC_HLA4_SWITCHES(SWITCH_ROW)};
    bool any = false;
    for (size_t i = 0; i < TAC_COUNT(all); i++) {
        bool is_action = all[i].command == TAC_COMMAND_SET_RESIGN_ACTION;
        any |= all[i].given = tac_has_parameter(asked, all[i].name);
        if (all[i].given &&
            !tac_read_number_parameter(asked, all[i].name, is_action ? LAST_RESIGN_ACTION : 1,
                                       &all[i].value))
            return;
        if (all[i].given && is_action && !all[i].value) {
            tac_refuse_request(asked, true, "InvalidResignAction: no action has the value 0");
            return;
        }
    }
    if (!any)
        tac_refuse_request(asked, true, "it has neither %s nor %s, nor any other switch",
                           all[0].name, all[1].name);
    for (size_t i = 0; i < TAC_COUNT(all); i++) {
        if (all[i].given && all[i].command == CONVEYING)
            set_conveying(asked, all[i].name, all[i].which, all[i].value);
        else if (all[i].given)
            TAC_TELL(asked->subject, command, .kind = all[i].command,
                     .sender = asked->sender->handle, .object = all[i].which, .time = TAC_NO_TIME,
                     .flag = all[i].value);
    }
    tac_charge(asked->sender->session, asked->subject->session);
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
