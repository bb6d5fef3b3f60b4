/* Gives one large batch to many carriers, as one sealed file to all of them that can take one. */
#ifndef TAC_LINK_SHARING_H
#define TAC_LINK_SHARING_H

#include "link/listener.h"

/* Set the first two, and zero the rest. */
typedef struct tac_sharing {
    tactus_bytes batch;
    const struct tac_sealed *source; /* a file that the batch may lie in, or null */
    bool tried;                      /* to make one */
    int made;
} tac_sharing;

void tac_share_with(tac_sharing *sharing, tac_carrier *carrier);
void tac_sharing_end(const tac_sharing *sharing);

#endif
