/* A large batch in a memory file of its own, which the kernel lets nobody write, shrink or grow.
 * Any number of processes can thus read it in place, and trust what they have checked. */
#ifndef TAC_LINK_SHM_SEALED_H
#define TAC_LINK_SHM_SEALED_H

#include "base/loan.h"

#include <stdint.h>
#include <tactus/types.h>

/* A smaller batch is copied through the rings sooner than a file is made for it. */
enum { TAC_LEAST_SEALED = 3 << 19 };

typedef struct tac_sealed {
    tac_loan loan; /* its end frees all this */
    int file;      /* -1 where it is not to be passed on */
    const uint8_t *data;
    size_t size; /* of the file, which may go on past the batch */
} tac_sealed;

/* A sealed file that starts with the pieces. Negative if the system will not make one. */
int tac_seal(const tactus_bytes *pieces, size_t count);

/* Maps a file, and takes it over even on failure. `largest` is the size of the largest batch that
 * it may hold. Null with `*fault` set. */
tac_sealed *tac_sealed_open(int file, uint64_t largest, const char **fault);

/* Null is ignored. */
void tac_sealed_free(tac_sealed *sealed);

#endif
