/* FOM modules as clients send them: as text, or zipped. Nothing here opens a file or a URL. */
#ifndef TOOL_FEDPRO_MODULES_H
#define TOOL_FEDPRO_MODULES_H

#include "fedpro/calls/state.h"

/* Of one call. */
enum { TOOL_MOST_MODULES = 1024, TOOL_MOST_UNZIPPED = 64 << 20 };

/* Reads the MIM, which may be null, and the modules. The caller frees `*fom` whatever the status;
 * it is null if there is nothing to read. */
tactus_status tool_read_modules(tool_ambassador *self, const Pb__Module *mim,
                                Pb__Module *const *modules, size_t count, tactus_fom **fom);

#endif
