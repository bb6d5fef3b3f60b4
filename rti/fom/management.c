#include "fom/management.h"

#include "fom/declare.h"
#include "fom/dimensions.h"

/* `members` is a run of "name:type", each followed by a space. */
typedef struct class_row {
    const char *path, *members;
} class_row;

#define REQUEST(name) "HLAfederate.HLArequest.HLArequest" name
#define ADJUST(name) "HLAfederate.HLAadjust.HLA" name
#define SERVICE(name) "HLAfederate.HLAservice.HLA" name
#define MODULES "HLAFOMmoduleDesignatorList:HLAmoduleDesignatorList "
#define INDICATOR "HLAFOMmoduleIndicator:HLAindex "
#define OBJECT "HLAobjectInstance:HLAhandle "
#define OBJECT_CLASS "HLAobjectClass:HLAhandle "
#define INTERACTION_CLASS "HLAinteractionClass:HLAhandle "
#define ATTRIBUTES "HLAattributeList:HLAhandleList "
#define STAMP "HLAtimeStamp:HLAlogicalTime "
#define REPORT TAC_MOM_REPORT
#define COUNTS "HLAobjectInstanceCounts:HLAobjectClassBasedCounts "
#define TRANSPORTATION "HLAtransportation:HLAtransportationName "

/* clang-format off */
static const class_row OBJECT_CLASSES[] = {
    {"HLAfederate",
     "HLAfederateHandle:HLAhandle HLAfederateName:HLAunicodeString "
     "HLAfederateType:HLAunicodeString HLAfederateHost:HLAunicodeString "
     "HLARTIversion:HLAunicodeString HLAtimeConstrained:HLAboolean HLAtimeRegulating:HLAboolean "
     "HLAasynchronousDelivery:HLAboolean HLAfederateState:HLAfederateState "
     "HLAtimeManagerState:HLAtimeState HLAlogicalTime:HLAlogicalTime "
     "HLAlookahead:HLAtimeInterval HLAGALT:HLAlogicalTime HLALITS:HLAlogicalTime "
     "HLAROlength:HLAcount HLATSOlength:HLAcount HLAreflectionsReceived:HLAcount "
     "HLAupdatesSent:HLAcount HLAinteractionsReceived:HLAcount HLAinteractionsSent:HLAcount "
     "HLAobjectInstancesThatCanBeDeleted:HLAcount HLAobjectInstancesUpdated:HLAcount "
     "HLAobjectInstancesReflected:HLAcount HLAobjectInstancesDeleted:HLAcount "
     "HLAobjectInstancesRemoved:HLAcount HLAobjectInstancesRegistered:HLAcount "
     "HLAobjectInstancesDiscovered:HLAcount HLAconveyRegionDesignatorSets:HLAswitch "
     "HLAconveyProducingFederate:HLAswitch "},
    {"HLAfederation",
     "HLAfederationName:HLAunicodeString HLAfederatesInFederation:HLAhandleList "
     "HLARTIversion:HLAunicodeString HLAMIMdesignator:HLAunicodeString "
     "HLAtimeImplementationName:HLAunicodeString HLAautoProvide:HLAswitch "
     "HLAlastSaveName:HLAunicodeString HLAlastSaveTime:HLAlogicalTime "
     "HLAnextSaveName:HLAunicodeString HLAnextSaveTime:HLAlogicalTime "},
    {0}};

static const class_row INTERACTION_CLASSES[] = {
    {"HLAfederate", "HLAfederate:HLAhandle "},
    {"HLAfederate.HLAadjust.HLAsetTiming", "HLAreportPeriod:HLAseconds "},
    {REQUEST("Publications"), ""},
    {REQUEST("Subscriptions"), ""},
    {REQUEST("ObjectInstancesThatCanBeDeleted"), ""},
    {REQUEST("ObjectInstancesUpdated"), ""},
    {REQUEST("ObjectInstancesReflected"), ""},
    {REQUEST("UpdatesSent"), ""},
    {REQUEST("InteractionsSent"), ""},
    {REQUEST("ReflectionsReceived"), ""},
    {REQUEST("InteractionsReceived"), ""},
    {REQUEST("ObjectInstanceInformation"), "HLAobjectInstance:HLAhandle "},
    {REPORT("ObjectClassPublication"),
     "HLAnumberOfClasses:HLAcount HLAobjectClass:HLAhandle HLAattributeList:HLAhandleList "},
    {REPORT("InteractionPublication"), "HLAinteractionClassList:HLAhandleList "},
    {REPORT("ObjectClassSubscription"),
     "HLAnumberOfClasses:HLAcount HLAobjectClass:HLAhandle HLAactive:HLAboolean "
     "HLAmaxUpdateRate:HLAupdateRateName HLAattributeList:HLAhandleList "},
    {REPORT("InteractionSubscription"), "HLAinteractionClassList:HLAinteractionSubList "},
    {REPORT("ObjectInstancesThatCanBeDeleted"), COUNTS},
    {REPORT("ObjectInstancesUpdated"), COUNTS},
    {REPORT("ObjectInstancesReflected"), COUNTS},
    {REPORT("UpdatesSent"), TRANSPORTATION "HLAupdateCounts:HLAobjectClassBasedCounts "},
    {REPORT("ReflectionsReceived"), TRANSPORTATION "HLAreflectCounts:HLAobjectClassBasedCounts "},
    {REPORT("InteractionsSent"), TRANSPORTATION "HLAinteractionCounts:HLAinteractionCounts "},
    {REPORT("InteractionsReceived"), TRANSPORTATION "HLAinteractionCounts:HLAinteractionCounts "},
    {REPORT("ObjectInstanceInformation"),
     "HLAobjectInstance:HLAhandle HLAownedInstanceAttributeList:HLAhandleList "
     "HLAregisteredClass:HLAhandle HLAknownClass:HLAhandle "},
    {REPORT("MOMexception"),
     "HLAservice:HLAunicodeString HLAexception:HLAunicodeString HLAparameterError:HLAboolean "},
    {REPORT("FederateLost"),
     "HLAfederateName:HLAunicodeString HLAtimeStamp:HLAlogicalTime "
     "HLAfaultDescription:HLAunicodeString "},
    {"HLAfederation.HLArequest.HLArequestSynchronizationPoints", ""},
    {"HLAfederation.HLArequest.HLArequestSynchronizationPointStatus", ""},
    {"HLAfederation.HLAreport.HLAreportSynchronizationPoints", "HLAsyncPoints:HLAsynchPointList "},
    {"HLAfederation.HLAreport.HLAreportSynchronizationPointStatus",
     "HLAsyncPointName:HLAunicodeString HLAsyncPointFederates:HLAsynchPointFederateList "},
    {0}};

static const class_row FURTHER_OBJECT_CLASSES[] = {
    {"HLAfederate", MODULES "HLAtimeGrantedTime:HLAmsec HLAtimeAdvancingTime:HLAmsec "},
    {"HLAfederation", MODULES "HLAcurrentFDD:HLAunicodeString "},
    {0}};

static const class_row FURTHER_INTERACTION_CLASSES[] = {
    {ADJUST("modifyAttributeState"),
     OBJECT "HLAattribute:HLAhandle HLAattributeState:HLAownership "},
    {ADJUST("setServiceReporting"), "HLAreportingState:HLAboolean "},
    {ADJUST("setExceptionReporting"), "HLAreportingState:HLAboolean "},
    {ADJUST("setSwitches"),
     "HLAconveyRegionDesignatorSets:HLAswitch HLAconveyProducingFederate:HLAswitch "},
    {REQUEST("FOMmoduleData"), INDICATOR},
    {REPORT("Exception"), "HLAservice:HLAunicodeString HLAexception:HLAunicodeString "},
    {REPORT("ServiceInvocation"),
     "HLAservice:HLAunicodeString HLAsuccessIndicator:HLAboolean "
     "HLAsuppliedArguments:HLAargumentList HLAreturnedArguments:HLAargumentList "
     "HLAexception:HLAunicodeString HLAserialNumber:HLAcount "},
    {REPORT("FOMmoduleData"), INDICATOR "HLAFOMmoduleData:HLAunicodeString "},
    {SERVICE("resignFederationExecution"), "HLAresignAction:HLAresignAction "},
    {SERVICE("synchronizationPointAchieved"), "HLAlabel:HLAunicodeString "},
    {SERVICE("federateSaveBegun"), ""},
    {SERVICE("federateSaveComplete"), "HLAsuccessIndicator:HLAboolean "},
    {SERVICE("federateRestoreComplete"), "HLAsuccessIndicator:HLAboolean "},
    {SERVICE("publishObjectClassAttributes"), OBJECT_CLASS ATTRIBUTES},
    {SERVICE("unpublishObjectClassAttributes"), OBJECT_CLASS ATTRIBUTES},
    {SERVICE("publishInteractionClass"), INTERACTION_CLASS},
    {SERVICE("unpublishInteractionClass"), INTERACTION_CLASS},
    {SERVICE("subscribeObjectClassAttributes"), OBJECT_CLASS ATTRIBUTES "HLAactive:HLAboolean "},
    {SERVICE("unsubscribeObjectClassAttributes"), OBJECT_CLASS ATTRIBUTES},
    {SERVICE("subscribeInteractionClass"), INTERACTION_CLASS "HLAactive:HLAboolean "},
    {SERVICE("unsubscribeInteractionClass"), INTERACTION_CLASS},
    {SERVICE("deleteObjectInstance"), OBJECT "HLAtag:HLAopaqueData " STAMP},
    {SERVICE("localDeleteObjectInstance"), OBJECT},
    {SERVICE("requestAttributeTransportationTypeChange"), OBJECT ATTRIBUTES TRANSPORTATION},
    {SERVICE("requestInteractionTransportationTypeChange"), INTERACTION_CLASS TRANSPORTATION},
    {SERVICE("unconditionalAttributeOwnershipDivestiture"), OBJECT ATTRIBUTES},
    {SERVICE("enableTimeRegulation"), "HLAlookahead:HLAtimeInterval "},
    {SERVICE("disableTimeRegulation"), ""},
    {SERVICE("enableTimeConstrained"), ""},
    {SERVICE("disableTimeConstrained"), ""},
    {SERVICE("timeAdvanceRequest"), STAMP},
    {SERVICE("timeAdvanceRequestAvailable"), STAMP},
    {SERVICE("nextMessageRequest"), STAMP},
    {SERVICE("nextMessageRequestAvailable"), STAMP},
    {SERVICE("flushQueueRequest"), STAMP},
    {SERVICE("enableAsynchronousDelivery"), ""},
    {SERVICE("disableAsynchronousDelivery"), ""},
    {SERVICE("modifyLookahead"), "HLAlookahead:HLAtimeInterval "},
    {SERVICE("changeAttributeOrderType"), OBJECT ATTRIBUTES "HLAsendOrder:HLAorderType "},
    {SERVICE("changeInteractionOrderType"), INTERACTION_CLASS "HLAsendOrder:HLAorderType "},
    {"HLAfederation.HLAadjust.HLAsetSwitches", "HLAautoProvide:HLAswitch "},
    {"HLAfederation.HLArequest.HLArequestFOMmoduleData", INDICATOR},
    {"HLAfederation.HLArequest.HLArequestMIMdata", ""},
    {"HLAfederation.HLAreport.HLAreportFOMmoduleData",
     INDICATOR "HLAFOMmoduleData:HLAunicodeString "},
    {"HLAfederation.HLAreport.HLAreportMIMdata", "HLAMIMdata:HLAunicodeString "},
    {0}};

#define SWITCHES \
    "HLAobjectClassRelevanceAdvisory:HLAswitch HLAattributeRelevanceAdvisory:HLAswitch " \
    "HLAattributeScopeAdvisory:HLAswitch HLAinteractionRelevanceAdvisory:HLAswitch " \
    "HLAautomaticResignAction:HLAresignAction HLAserviceReporting:HLAswitch " \
    "HLAexceptionReporting:HLAswitch HLAsendServiceReportsToFile:HLAswitch "
#define DIRECTED OBJECT_CLASS "HLAinteractionClassList:HLAhandleList "

static const class_row HLA4_OBJECT_CLASSES[] = {
    {"HLAfederate",
     "HLAdirectedInteractionsReceived:HLAcount HLAdirectedInteractionsSent:HLAcount " SWITCHES
     "HLAreportServiceFile:HLAunicodeString "},
    {"HLAfederation",
     "HLAadvisoriesUseKnownClass:HLAswitch HLAdelaySubscriptionEvaluation:HLAswitch "
     "HLAnonRegulatedGrant:HLAswitch HLAallowRelaxedDDM:HLAswitch "},
    {0}};

static const class_row HLA4_INTERACTION_CLASSES[] = {
    {ADJUST("setSwitches"), SWITCHES},
    {REQUEST("DirectedInteractionsSent"), ""},
    {REQUEST("DirectedInteractionsReceived"), ""},
    {REPORT("DirectedInteractionPublication"), "HLAnumberOfClasses:HLAcount " DIRECTED},
    {REPORT("DirectedInteractionSubscription"), "HLAnumberOfClasses:HLAcount " DIRECTED},
    {REPORT("DirectedInteractionsSent"),
     TRANSPORTATION "HLAinteractionCounts:HLAinteractionCounts "},
    {REPORT("DirectedInteractionsReceived"),
     TRANSPORTATION "HLAinteractionCounts:HLAinteractionCounts "},
    {REPORT("ServiceInvocation"), "HLAserviceType:HLAinteger16BE HLAreturnedArgument:HLAargument "},
    {SERVICE("publishObjectClassDirectedInteractions"), DIRECTED},
    {SERVICE("unpublishObjectClassDirectedInteractions"), DIRECTED},
    {SERVICE("subscribeObjectClassDirectedInteractions"), DIRECTED},
    {SERVICE("unsubscribeObjectClassDirectedInteractions"), DIRECTED},
    {"HLAfederation.HLArequest.HLArequestSynchronizationPointStatus",
     "HLAsyncPointName:HLAunicodeString "},
    {0}};
/* clang-format on */

/* The rows that the extent adds to the one before it. */
static const class_row *rows_of(const tac_fom_tree *tree, tac_mom_extent extent)
{
    if (extent == TAC_MOM_HLA4)
        return tree->of_objects ? HLA4_OBJECT_CLASSES : HLA4_INTERACTION_CLASSES;
    if (extent == TAC_MOM_WHOLE)
        return tree->of_objects ? FURTHER_OBJECT_CLASSES : FURTHER_INTERACTION_CLASSES;
    return tree->of_objects ? OBJECT_CLASSES : INTERACTION_CLASSES;
}

/* Takes the next word of a path or of a run of members. */
static tactus_bytes next_word(const char **text)
{
    tactus_bytes word = {*text, strcspn(*text, ".: ")};
    *text += word.size + ((*text)[word.size] != '\0');
    return word;
}

static const tac_fom_place PLACE = {"the built-in MOM", 1};

/* `travels` is set for an attribute or an interaction class. */
static tac_fom_facts facts_of(bool travels, const char *type)
{
    tac_fom_facts facts = {.place = PLACE, .traits[TAC_FOM_DATA_TYPE] = {type, PLACE}};
    if (travels) {
        facts.traits[TAC_FOM_ORDER] = (tac_fom_statement){TAC_FOM_RECEIVE, PLACE};
        facts.traits[TAC_FOM_TRANSPORT] = (tac_fom_statement){"HLAreliable", PLACE};
    }
    return facts;
}

static char *copy_of(tactus_bytes word)
{
    return tac_copy_bytes(word.data, word.size);
}

static void declare_tree(tac_fom_tree *tree, tac_mom_extent extent)
{
    tac_fom_facts class_facts = facts_of(!tree->of_objects, NULL);
    uint32_t manager = tac_fom_put_class(tree, TAC_ROOT_CLASS, TAC_MANAGER, &class_facts);
    for (const class_row *row = rows_of(tree, extent); row->path; row++) {
        uint32_t id = manager;
        for (const char *path = row->path; *path;) {
            char *name = copy_of(next_word(&path));
            id = tac_fom_put_class(tree, id, name, &class_facts);
            free(name);
        }
        for (const char *members = row->members; *members;) {
            char *name = copy_of(next_word(&members));
            char *type = copy_of(next_word(&members));
            tac_fom_facts facts = facts_of(tree->of_objects, type);
            tac_fom_put_member(tree, id, name, &facts);
            free(name);
            free(type);
        }
    }
}

static uint32_t declare_dimension(tactus_fom *fom, const char *name, const char *upper_bound)
{
    tac_fom_dimension_declaration declaration = {
        name, PLACE, true, {{upper_bound, PLACE}, {"Excluded", PLACE}}};
    tac_error error;
    uint32_t id = 0;
    if (tac_fom_declare_dimension(fom, &declaration, &id, &error) != TACTUS_OK)
        tac_fom_find_dimension(fom, name, &id, &error); /* a module's own definition holds */
    return id;
}

static void declare_dimensions(tactus_fom *fom)
{
    uint32_t federate = declare_dimension(fom, TAC_MOM_FEDERATE_DIMENSION, NULL);
    uint32_t group = declare_dimension(fom, TAC_MOM_GROUP_DIMENSION, "7");
    if (!federate || !group)
        return;
    tac_fom_member *members = fom->objects.members.items;
    uint32_t owner = tac_mom_class(&fom->objects, "HLAfederate");
    for (uint32_t id = fom->objects.classes.items[owner].first_member; id;
         id = members[id].next_member)
        if (strncmp(members[id].name, "HLA", 3) == 0)
            tac_set_add(&members[id].dimensions, federate);
    tac_fom_class *classes = fom->interactions.classes.items;
    uint32_t reports = tac_mom_class(&fom->interactions, "HLAfederate.HLAreport");
    for (uint32_t id = classes[reports].first_child; id; id = classes[id].next_sibling)
        if (strncmp(classes[id].last_name, "HLA", 3) == 0)
            tac_set_add(&classes[id].dimensions, federate);
    tac_set_add(&classes[tac_mom_class(&fom->interactions, REPORT("ServiceInvocation"))].dimensions,
                group);
}

static bool has_room(const tac_fom_tree *tree, tac_mom_extent extent)
{
    size_t enough = extent == TAC_MOM_HLA4 ? 224 : extent == TAC_MOM_WHOLE ? 160 : 64;
    return tree->classes.count + enough <= TAC_FOM_MOST_CLASSES &&
           tree->members.count + enough <= TAC_FOM_MOST_MEMBERS;
}

bool tac_mom_declare(tactus_fom *fom, tac_mom_extent extent)
{
    if (!has_room(&fom->objects, extent) || !has_room(&fom->interactions, extent))
        return false;
    for (tac_mom_extent each = TAC_MOM_WATCHING; each <= extent; each++) {
        declare_tree(&fom->objects, each);
        declare_tree(&fom->interactions, each);
    }
    if (extent >= TAC_MOM_WHOLE)
        declare_dimensions(fom);
    return true;
}

static bool has_word(const class_row *rows, bool of_members, const char *word)
{
    for (const class_row *row = rows; row->path; row++)
        for (const char *text = of_members ? row->members : row->path; *text;)
            if (tac_bytes_equal(next_word(&text), tac_text_bytes(word)))
                return true;
    return false;
}

tac_mom_extent tac_mom_extent_with_class(const tac_fom_tree *tree, const char *name)
{
    const char *dot = strrchr(name, '.');
    const char *last = dot ? dot + 1 : name;
    if (strstr(name, "HLAfederation.HLAadjust")) /* the federates have a class of that name too */
        return TAC_MOM_WHOLE;
    for (tac_mom_extent each = TAC_MOM_WATCHING; each <= TAC_MOM_HLA4; each++)
        if (strcmp(last, TAC_MANAGER) == 0 || has_word(rows_of(tree, each), false, last))
            return each;
    return TAC_MOM_NONE;
}

tac_mom_extent tac_mom_extent_with_member(const tac_fom_tree *tree, uint32_t class_id,
                                          const char *name)
{
    if (!tac_fom_is_managed(tree, class_id))
        return TAC_MOM_NONE;
    if (has_word(rows_of(tree, TAC_MOM_HLA4), true, name))
        return TAC_MOM_HLA4;
    bool is_further =
        tree->of_objects
            ? has_word(rows_of(tree, TAC_MOM_WHOLE), true, name)
            : tac_mom_extent_with_class(tree, tree->classes.items[class_id].name) == TAC_MOM_WHOLE;
    return is_further ? TAC_MOM_WHOLE : TAC_MOM_WATCHING;
}

bool tac_mom_is_mim(const tactus_fom *module)
{
    const tac_fom_tree *trees[] = {&module->objects, &module->interactions};
    for (size_t i = 0; i < TAC_COUNT(trees); i++)
        for (uint32_t id = TAC_ROOT_CLASS + 1; id < trees[i]->classes.count; id++)
            if (!tac_fom_is_managed(trees[i], id))
                return false;
    return tac_mom_member(trees[0], tac_mom_class(trees[0], "HLAfederation"), "HLAMIMdesignator");
}

uint32_t tac_mom_class(const tac_fom_tree *tree, const char *path)
{
    uint32_t id = tac_fom_child(tree, TAC_ROOT_CLASS, tac_text_bytes(TAC_MANAGER));
    while (id && *path)
        id = tac_fom_child(tree, id, next_word(&path));
    return id;
}

uint32_t tac_mom_member(const tac_fom_tree *tree, uint32_t class_id, const char *name)
{
    uint32_t id = 0;
    for (; class_id && !id; class_id = tree->classes.items[class_id].parent)
        id = tac_fom_own_member(tree, class_id, name);
    return id;
}
