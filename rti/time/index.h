/* A tree over a federation's participants, from which GALT and those whom it frees follow with no
 * look at each. A change costs the logarithm of their number. It gives just what the pass of
 * bounds.c gives, and the tests hold it to that. Private to this folder and its tests. */
#ifndef TAC_TIME_INDEX_H
#define TAC_TIME_INDEX_H

#include "time/galt.h"

/* Brings the index up to date, or makes it. The functions that take a `galt` need this first. */
void tac_index_update(tac_galt *galt);
/* Frees it, if there is one. */
void tac_index_drop(tac_galt *galt);

/* These three are only for a federation that has an index. */
void tac_index_add(tac_participant *participant);
void tac_index_remove(tac_participant *participant);
void tac_index_note_change(tac_participant *participant);

/* The least two outputs. It sets no participant's `output`. */
tac_least tac_index_outputs(const tac_galt *galt);
/* The greatest bound of all but `except`, which may be null. */
tac_tag tac_index_greatest_bound(const tac_galt *galt, const tac_participant *except);

/* These two go through participants in order of joining, from the one after `after`, or with null
 * from the start. They give null at the end. Changes since the update are not seen. */

/* Those that flush, and those that the outputs free. */
tac_participant *tac_index_next_due(const tac_galt *galt, const tac_least *outputs,
                                    const tac_participant *after);
/* Those whose base promise is too low, by a test that every lower promise passes too. */
tac_participant *tac_index_next_low(const tac_galt *galt,
                                    bool (*is_too_low)(tac_tag base, const void *context),
                                    const void *context, const tac_participant *after);

#endif
