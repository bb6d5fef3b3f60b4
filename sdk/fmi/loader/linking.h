/* Loads an unpacked FMU so that its names mean its own functions and data.
 *
 * The loader prefers what the process has already, so an FMU with its own copy of a solver would
 * call into ours, or into the user's program. RTLD_DEEPBIND is no cure: the sanitizers refuse it,
 * and it parts the FMU from the process's `environ`, `std::cout` and allocator. dlmopen has room
 * for only a few FMUs. But each run has its own copy of the files, so the names that clash are
 * settled in their symbol tables before they are loaded. */
#ifndef TAC_FMI_LINKING_H
#define TAC_FMI_LINKING_H

#include "fmi/loader/archive.h"

/* What is to be unloaded. The binary is the last. */
typedef TAC_VECTOR(void *) tac_libraries;

/* Loads the entry `binary`, and the libraries in the archive that it needs. Fails with
 * ErrorReadingFile. Unload them even then. */
tactus_status tac_libraries_load(tac_libraries *loaded, const tac_archive *archive,
                                 const char *binary, tac_error *error);
void tac_libraries_unload(tac_libraries *loaded);

#endif
