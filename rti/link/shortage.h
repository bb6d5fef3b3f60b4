/* The system's limits on descriptors and threads: finding that one is reached, and naming it. */
#ifndef TAC_LINK_SHORTAGE_H
#define TAC_LINK_SHORTAGE_H

#include "base/error.h"

#include <errno.h>

/* A descriptor that only keeps a place in the process's table. Negative with errno set. */
int tac_spare_descriptor(void);

/* Whether the process could open so many more just now. If not, errno is set. */
bool tac_has_descriptors(size_t count);

/* The same, with threads. Whatever the answer, the process's other federates are then kept from
 * taking that room until the claim is ended. */
bool tac_claim_room(size_t descriptors, size_t threads);
void tac_end_claim(void);

/* With no descriptors, looking up a host or reading a file fails in words that hide the cause, so
 * this comes first. Fails with SystemError. */
tactus_status tac_check_room_to_start(tac_error *error);

static inline bool tac_is_out_of_descriptors(int failure)
{
    return failure == EMFILE || failure == ENFILE;
}

/* As zmq_strerror, and names the limit if one was reached. EAGAIN is taken to be about a thread.
 * Returns the message of `text`. */
const char *tac_explain_failure(int failure, tac_error *text);

/* The same, in text that lasts to the end of the enclosing block. */
#define TAC_EXPLAIN(failure) tac_explain_failure((failure), &(tac_error){{0}})

#endif
