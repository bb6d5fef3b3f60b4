#include "fom/management.h"

#include "base/pack.h"
#include "base/time_value.h"
#include "base/unicode.h"
#include "fom/declare.h"

/* `members` is a run of "name:type", each followed by a space. */
typedef struct class_row {
    const char *path, *members;
} class_row;

#define REQUEST(name) "HLAfederate.HLArequest.HLArequest" name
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
/* clang-format on */

static const class_row *rows_of(const tac_fom_tree *tree)
{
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

static void declare_tree(tac_fom_tree *tree)
{
    tac_fom_facts class_facts = facts_of(!tree->of_objects, NULL);
    uint32_t manager = tac_fom_put_class(tree, TAC_ROOT_CLASS, TAC_MANAGER, &class_facts);
    for (const class_row *row = rows_of(tree); row->path; row++) {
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

static bool has_room(const tac_fom_tree *tree)
{
    enum { ENOUGH = 64 };
    return tree->classes.count + ENOUGH <= TAC_FOM_MOST_CLASSES &&
           tree->members.count + ENOUGH <= TAC_FOM_MOST_MEMBERS;
}

bool tac_mom_declare(tactus_fom *fom)
{
    if (!has_room(&fom->objects) || !has_room(&fom->interactions))
        return false;
    declare_tree(&fom->objects);
    declare_tree(&fom->interactions);
    return true;
}

bool tac_mom_has_class_named(const tac_fom_tree *tree, const char *name)
{
    const char *dot = strrchr(name, '.');
    const char *last = dot ? dot + 1 : name;
    for (const class_row *row = rows_of(tree); row->path; row++)
        for (const char *path = row->path; *path;)
            if (tac_bytes_equal(next_word(&path), tac_text_bytes(last)))
                return true;
    return strcmp(last, TAC_MANAGER) == 0;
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

static void end_value(tac_mom_draft *draft)
{
    if (draft->member) {
        tac_pack_uint(&draft->values, draft->member);
        tac_pack_bytes(&draft->values, tac_buffer_bytes(&draft->value));
    }
    tac_buffer_clear(&draft->value);
    draft->member = draft->items = 0;
}

bool tac_mom_value(tac_mom_draft *draft, const char *name)
{
    end_value(draft);
    uint32_t id = tac_mom_member(draft->tree, draft->class_id, name);
    draft->member = !draft->wanted || tac_set_has(draft->wanted, id) ? id : 0;
    return draft->member;
}

static void append(tac_mom_draft *draft, uint64_t bits, size_t width)
{
    while (width--)
        tac_buffer_append(&draft->value, &(uint8_t){(uint8_t)(bits >> 8 * width)}, 1);
}

static void set_count(tac_mom_draft *draft, size_t offset, size_t count)
{
    for (size_t i = 0; i < 4; i++)
        ((uint8_t *)draft->value.data)[offset + i] = (uint8_t)(count >> 8 * (3 - i));
}

/* Every element and field of the MOM starts with a number, so this does all the padding. */
void tac_mom_number(tac_mom_draft *draft, uint64_t number)
{
    append(draft, 0, -draft->value.size % 4);
    append(draft, number < INT32_MAX ? number : INT32_MAX, 4);
}

bool tac_mom_list(tac_mom_draft *draft, const char *name)
{
    bool wanted = tac_mom_value(draft, name);
    tac_mom_number(draft, 0);
    return wanted;
}

void tac_mom_item(tac_mom_draft *draft)
{
    set_count(draft, 0, ++draft->items);
}

void tac_mom_handle(tac_mom_draft *draft, uint64_t id)
{
    tac_mom_number(draft, sizeof id);
    append(draft, id, sizeof id);
}

void tac_mom_time(tac_mom_draft *draft, uint64_t time)
{
    if (time == TAC_NO_TIME)
        tac_mom_number(draft, 0);
    else
        tac_mom_handle(draft, time);
}

/* A name may hold any bytes. One that is not UTF-8 becomes the replacement character. */
void tac_mom_text(tac_mom_draft *draft, const char *text)
{
    tac_mom_number(draft, 0);
    size_t start = draft->value.size;
    for (size_t i = 0, size = strlen(text); i < size;) {
        uint32_t point = 0;
        size_t length = tac_utf8_read((const uint8_t *)text + i, size - i, &point);
        point = length ? point : 0xfffd;
        if (point > 0xffff)
            append(draft, 0xd800 | (point - 0x10000) >> 10, 2);
        append(draft, point > 0xffff ? 0xdc00 | (point & 0x3ff) : point, 2);
        i += length ? length : 1;
    }
    set_count(draft, start - 4, (draft->value.size - start) / 2);
}

void tac_mom_put_handles(tac_mom_draft *draft, const char *name, const tac_set *ids)
{
    tac_mom_list(draft, name);
    for (uint32_t id = 0; (id = tac_set_next(ids, id));) {
        tac_mom_item(draft);
        tac_mom_handle(draft, id);
    }
}

void tac_mom_count_item(tac_mom_draft *draft, uint32_t class_id, uint64_t count)
{
    if (count == 0)
        return;
    tac_mom_item(draft);
    tac_mom_handle(draft, class_id);
    tac_mom_number(draft, count);
}

tactus_bytes tac_mom_finish(tac_mom_draft *draft)
{
    end_value(draft);
    return tac_buffer_bytes(&draft->values);
}

void tac_mom_release(tac_mom_draft *draft)
{
    tac_buffer_release(&draft->value);
    tac_buffer_release(&draft->values);
}
