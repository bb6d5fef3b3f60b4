/* A federate's end of its ordered link to the executive. It carries batches and knows no frames. */
#ifndef TAC_LINK_LINK_H
#define TAC_LINK_LINK_H

#include "base/clock.h"
#include "base/error.h"

typedef struct tac_link tac_link;

enum { TAC_LINK_DESCRIPTORS = 2 };

typedef struct tac_link_operations {
    /* Takes a whole batch without blocking. */
    void (*send)(tac_link *link, tactus_bytes batch);
    /* Moves on what send could not pass at once. True when nothing is left. */
    bool (*drain)(tac_link *link);
    /* The next batch, if one has come. It is valid until the next receive. */
    bool (*receive)(tac_link *link, tactus_bytes *batch);
    /* After receive has found nothing: waits until receive or drain may do more, or the link is
     * lost, or the `other` descriptor (which may be -1) is readable. False if the deadline came
     * first. */
    bool (*wait)(tac_link *link, int64_t deadline, int other);
    /* Prepares for a wait on the descriptors. False if there is something to receive already. */
    bool (*arm)(tac_link *link);
    void (*close)(tac_link *link);
    /* Starts the heartbeat: `silence` nanoseconds with no sign of the executive lose the link.
     * Returns false with errno set. */
    bool (*keep_pulse)(tac_link *link, int64_t silence);
    /* Whether receive or drain may do more. Null if finding out would take a system call. */
    bool (*has_work)(tac_link *link);
    /* As send, for a batch in pieces that its readers then share. False, with nothing sent, if that
     * cannot be done just now. Only for a link with a `least_large`. */
    bool (*send_large)(tac_link *link, const tactus_bytes *pieces, size_t count);
} tac_link_operations;

struct tac_link {
    const tac_link_operations *operations;
    tactus_link_kind kind;
    const char *lost;                      /* why nothing more will come; null while it may */
    int descriptors[TAC_LINK_DESCRIPTORS]; /* -1 where unused */
    size_t least_large; /* the size from which send_large pays; zero if the link has none */
    struct tac_loan
        *loan; /* set by receive if the batch lies in one, which its caller takes over */
};

#endif
