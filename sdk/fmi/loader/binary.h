/* Which of an archive's files is the binary to run here. */
#ifndef TAC_FMI_BINARY_H
#define TAC_FMI_BINARY_H

#include "fmi/description/description.h"
#include "fmi/loader/archive.h"

/* Gives the entry's name: the library that is named after the model identifier, or else the only
 * one for this platform. Fails with ErrorReadingFile, and says what the archive has. */
tactus_status tac_find_binary(const tac_archive *archive, const tac_description *description,
                              const tac_interface *interface, const char **binary,
                              tac_error *error);

/* Whether an entry has the name that the standard asks for. */
bool tac_is_named_after(const char *binary, const tac_interface *interface);

#endif
