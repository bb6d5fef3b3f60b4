/* The values of the management objects' attributes, as far as the executive knows them. */
#include "services/management/internal.h"
#include "services/objects/objects.h"
#include "services/save/save.h"
#include "wire/management.h"

enum { ACTIVE_FEDERATE = 1 }; /* no callback runs in any other state */

bool tac_is_advance_blocked(const tac_member *member)
{
    return tac_is_blocked(&member->time) && member->time.state.kind != TACTUS_REQUEST_TIME_POLICY;
}

/* The model's switch has an effect only where a federate has the option standard. */
static bool provides_automatically(const tac_federation *federation)
{
    bool heeded = federation->switches.set >> TAC_SWITCH_AUTO_PROVIDE & 1;
    for (size_t i = 0; i < federation->members.count; i++)
        heeded |= federation->members.items[i]->standard;
    return heeded &&
           tac_switch_is_on(federation->fom, federation->switches, TAC_SWITCH_AUTO_PROVIDE);
}

void tac_on_query_auto_provide(tac_member *member, const tac_query_auto_provide_frame *frame)
{
    (void)frame;
    tac_reply(member->session, (tactus_bytes){"", provides_automatically(member->federation)});
}

/* The C API gives the producer whatever the model says. */
static bool conveys(const tac_member *member, tac_fom_switch which)
{
    tac_switches switches = *tac_switches_of(member);
    return (which == TAC_SWITCH_CONVEY_PRODUCER && !member->standard &&
            !(switches.set >> which & 1)) ||
           tac_switch_is_on(member->federation->fom, switches, which);
}

void tac_describe_federation(const tac_federation *federation, tac_mom_draft *draft)
{
    TAC_MOM_PUT(draft, "HLAfederationName", text, federation->name);
    tac_mom_list(draft, "HLAfederatesInFederation");
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_mom_item(draft);
        tac_mom_handle(draft, federation->members.items[i]->handle);
    }
    TAC_MOM_PUT(draft, "HLAMIMdesignator", text, tac_mim_designator(federation));
    TAC_MOM_PUT(draft, "HLAtimeImplementationName", text,
                federation->time.type == TACTUS_TIME_INT64 ? "HLAinteger64Time" : "HLAfloat64Time");
    TAC_MOM_PUT(draft, "HLAautoProvide", number, provides_automatically(federation));
    TAC_MOM_PUT(draft, "HLAadvisoriesUseKnownClass", number, true);
    TAC_MOM_PUT(draft, "HLAdelaySubscriptionEvaluation", number, false);
    TAC_MOM_PUT(draft, "HLAnonRegulatedGrant", number, true);
    TAC_MOM_PUT(draft, "HLAallowRelaxedDDM", number, false);
    const char *last = tac_last_save_of(federation)->label;
    const tac_save *next = tac_next_save(federation);
    TAC_MOM_PUT(draft, "HLAlastSaveName", text, last ? last : "");
    TAC_MOM_PUT(draft, "HLAlastSaveTime", time,
                last ? tac_last_save_of(federation)->time : TAC_NO_TIME);
    TAC_MOM_PUT(draft, "HLAnextSaveName", text, next ? next->label : "");
    TAC_MOM_PUT(draft, "HLAnextSaveTime", time, next ? next->time : TAC_NO_TIME);
}

/* Unlike a query, this promises nothing, and so has no effect on the run. */
tac_time tac_shown_galt(const tac_member *member)
{
    tac_least outputs = tac_galt_outputs(&member->federation->time);
    return tac_least_of_others(&outputs, &member->time).time;
}

uint64_t tac_count_deletable(const tac_member *member, uint32_t class_id)
{
    uint64_t count = 0;
    for (size_t known = 0; known < tac_objects_of(member)->known.count; known++) {
        for (size_t i = 0; i < tac_objects_of(member)->known.items[known].count; i++) {
            const tac_instance *it = tac_objects_of(member)->known.items[known].items[i];
            const tac_holding *holding = tac_holding_of(it, member);
            count += !it->deleted && holding &&
                     tac_set_has(&holding->owned, TAC_PRIVILEGE_TO_DELETE) &&
                     (!class_id || it->class_id == class_id);
        }
    }
    return count;
}

/* What the executive knows, and so can tell however busy the federate is. */
void tac_describe_federate(const tac_member *member, tac_mom_draft *draft)
{
    TAC_MOM_PUT(draft, "HLAfederateHandle", handle, member->handle);
    TAC_MOM_PUT(draft, "HLAfederateName", text, member->name);
    TAC_MOM_PUT(draft, "HLAfederateType", text, member->type);
    TAC_MOM_PUT(draft, "HLAtimeConstrained", number, member->time.constrained);
    TAC_MOM_PUT(draft, "HLAtimeRegulating", number, member->time.regulating);
    TAC_MOM_PUT(draft, "HLAfederateState", number, ACTIVE_FEDERATE);
    const tac_follower *part = tac_follower_of(member->session);
    TAC_MOM_PUT(draft, "HLAtimeManagerState", number,
                part->watch & TAC_WATCH_STATE ? part->advancing : tac_is_advance_blocked(member));
    TAC_MOM_PUT(draft, "HLAlogicalTime", time, tac_galt_time_of(&member->time));
    TAC_MOM_PUT(draft, "HLAlookahead", time,
                member->time.regulating ? member->time.state.lookahead : TAC_NO_TIME);
    TAC_MOM_PUT(draft, "HLAGALT", time, tac_shown_galt(member));
    TAC_MOM_PUT(draft, "HLAobjectInstancesThatCanBeDeleted", number,
                tac_count_deletable(member, 0));
    TAC_MOM_PUT(draft, "HLAconveyRegionDesignatorSets", number,
                conveys(member, TAC_SWITCH_CONVEY_REGIONS));
    TAC_MOM_PUT(draft, "HLAconveyProducingFederate", number,
                conveys(member, TAC_SWITCH_CONVEY_PRODUCER));
}
