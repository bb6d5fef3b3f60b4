/* Directed interactions: their messages, and the declarations that both sides keep.
 *
 * The target of such a message is its object. Its first value, after any annex, is empty and has
 * the interaction class as its handle, so the class is still there when the values are emptied. */
#ifndef TAC_WIRE_DIRECTED_H
#define TAC_WIRE_DIRECTED_H

#include "fom/model.h"
#include "wire/preferences.h"
#include "wire/values.h"

/* Takes the class from the head of a message's values. Zero if it has none. */
static inline uint32_t tac_read_directed_class(tac_reader *values)
{
    for (tac_value value; tac_read_value(values, &value);)
        if (value.handle)
            return value.handle;
    return 0;
}

static inline uint32_t tac_directed_class_of(tactus_bytes values)
{
    tac_reader reader = tac_reader_of(values);
    return tac_read_directed_class(&reader);
}

/* One federate's interaction classes, by object class. */
typedef struct tac_directed {
    tac_sets published, subscribed;
    tac_sets universal; /* those of the subscribed that need no ownership */
} tac_directed;

/* Whether the interaction class is published for the object class or one above it. */
bool tac_may_direct(const tac_directed *directed, const tactus_fom *fom, uint32_t object_class,
                    uint32_t interaction_class);
/* Whether it is published for any object class. */
bool tac_publishes_directed(const tac_directed *directed, uint32_t interaction_class);
/* The closest subscribed interaction class, or zero. `owns` is whether the federate owns an
 * attribute of the object. */
uint32_t tac_directed_as(const tac_directed *directed, const tactus_fom *fom, uint32_t known_class,
                         bool owns, uint32_t interaction_class);
/* Drops the changed types of the interaction classes that are published in neither way. */
void tac_keep_published(tac_overrides *overrides, const tac_set *plain,
                        const tac_directed *directed);
void tac_directed_release(tac_directed *directed);

#endif
