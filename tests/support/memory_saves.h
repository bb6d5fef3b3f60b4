/* Keeps the last save in memory, whatever its label. */
#ifndef TESTS_SUPPORT_MEMORY_SAVES_H
#define TESTS_SUPPORT_MEMORY_SAVES_H

#include "fedex/services/save/storage.h"

typedef struct memory_saves {
    tac_save_storage interface;
    tac_save kept; /* a test may change it, and releases it */
} memory_saves;

memory_saves memory_saves_new(void);

#endif
