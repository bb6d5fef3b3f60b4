/* The object instances that the federate has heard of, and lists of their attributes. */
#ifndef TAC_FEDERATE_CORE_INSTANCES_H
#define TAC_FEDERATE_CORE_INSTANCES_H

#include "federate/core/member.h"

#include <inttypes.h>

/* The transfers of an object's attributes in which the federate takes part, and the types that it
 * has changed. */
typedef struct tac_transfers {
    tac_set divesting;  /* owned, and on offer */
    tac_set unasked;    /* with the option standard, those of which no confirmation is wanted yet */
    tac_set acquiring;  /* asked for */
    tac_set cancelling; /* those of `acquiring` that it has taken back */
    tac_set willing;    /* asked for if available */
    tac_set changing;   /* their transportation, with no confirmation yet */
    tac_overrides timestamp_order;
} tac_transfers;

#define TAC_MADE_UP_NAME "HLAobject-%" PRIu32 "-%" PRIu32

typedef struct tac_object {
    uint64_t id;
    uint32_t class_id;
    uint32_t registered_as;  /* a subclass of that; zero if it is the same */
    bool known;              /* registered here, or its discovery has been delivered */
    bool updated, reflected; /* at least once */
    bool reprieved;          /* its deletion was retracted in the callback of its removal */
    tac_set owned;
    tac_transfers *transfers; /* null until it needs any */
    uint64_t since;           /* events that arrived before this one predate a local delete */
    size_t queued;            /* its messages in the heap */
    tac_event *removal;       /* a receive-ordered one that waits for those */
    char *name;               /* a made-up one is formed on demand */
    const tac_event *ordered_removal; /* its removal in the heap; null after a restore too */
} tac_object;

/* Fails with ObjectInstanceNotKnown. */
tactus_status tac_find_object(tactus_federate *federate, tactus_object handle, tac_object **object);
/* The same, for the calls that work during a save or a restore. */
tactus_status tac_look_up_object(tactus_federate *federate, tactus_object handle,
                                 tac_object **object);
tac_object *tac_object_add(tac_membership *member, uint64_t id, uint32_t class_id,
                           tactus_bytes name);
void tac_object_make_known(tac_membership *member, tac_object *object);
const char *tac_object_name(tac_object *object);
tac_transfers *tac_transfers_of(tac_object *object);
/* Enters an object among those that the federate has, and takes one out without freeing it. */
void tac_object_list(tac_membership *member, tac_object *object);
void tac_object_unlist(tac_membership *member, tac_object *object);
/* Frees one that has been taken out. */
void tac_object_end(tac_membership *member, tac_object *object);
void tac_object_remove(tac_membership *member, tac_object *object);
/* As tac_object_remove, for an object that is deleted for all. */
void tac_object_delete(tac_membership *member, tac_object *object);
void tac_object_free(void *object);
/* The objects that the federate has at just this class, by id. */
const tac_map *tac_objects_of_class(tac_membership *member, uint32_t class_id);
/* Runs after a callback that was shown `member->in_view`, and may have deleted it. Returns the
 * object if it is still there. */
tac_object *tac_end_view(tac_membership *member);

/* The set as a list, in the scratch buffer. */
tactus_bytes tac_packed(tac_membership *member, const tac_set *set);
void tac_list_attributes(const tac_set *set, tac_attribute_list *list);
/* Fills the scratch set with the listed attributes that the known class has. */
void tac_read_attribute_list(tac_membership *member, const tac_object *object, tactus_bytes list);
/* The describer for whichever callback that is. services/invocations.py writes it. */
void tac_describe_attributes_callback(tactus_federate *federate,
                                      tactus_attributes_callback *const *field,
                                      const tactus_object_attributes *about);
/* Runs one of the federate's callbacks, if it is set. False, with none, if the set is empty. */
bool tac_show_attributes(tactus_federate *federate, tactus_attributes_callback *const *callback,
                         uint64_t object, const tac_set *attributes, tactus_bytes user_tag);

/* Counts a message of the object, and with `first` the object too, under its registered class. */
static inline void tac_tally_object(tac_membership *member, const tac_object *object,
                                    tac_tally_kind messages, tac_tally_kind objects, bool first)
{
    uint32_t class_id = object->registered_as ? object->registered_as : object->class_id;
    tac_tally(&member->tallies, messages, class_id);
    member->tallies.by_class.items[class_id].counts[objects] += first;
}

#endif
