/* A federate for tests of save and restore, on the public API alone. It acts in its callbacks, by
 * dice of its own, and writes down those that are the same in every run: timestamp-ordered messages
 * and grants. It uses objects, regions, ownership, a synchronization point and the model store. */
#ifndef TESTS_SAVE_TRAVELLER_H
#define TESTS_SAVE_TRAVELLER_H

#include <tactus/tactus.h>

enum { JOURNEY_END = 100, JOURNAL_SIZE = 1 << 16 };

/* All that it hands over to be saved. */
typedef struct traveller_state {
    uint64_t dice, made;
    tactus_object ship;
    tactus_region region;
    int64_t lookahead;
} traveller_state;

typedef struct traveller {
    tactus_federate *rti;
    traveller_state state;
    int64_t last_time; /* of a message or a grant */
    size_t saved_at;   /* the journal's length when it was told to save */
    bool stopped, saved, restored, arrived, synchronized;
    char fault[256]; /* the first rule that was broken */
    size_t length;
    char journal[JOURNAL_SIZE];
} traveller;

/* The caller frees these. */
tactus_fom *traveller_model(void);
tactus_fom *traveller_model_with_other_handles(void);

/* Joins a federation with int64 time, and makes its declarations. The name is one letter. */
void traveller_join(traveller *self, tactus_federate *rti, const char *name, uint64_t seed);

/* Makes the first request, unless a restore has brought one back. The rest follows from evokes,
 * until `synchronized` is set. */
void traveller_set_out(traveller *self);

#endif
