/* Python's interpreter, for FMUs that are written in Python. Once loaded, it stays. */
#ifndef TAC_FMI_PYTHON_HOST_H
#define TAC_FMI_PYTHON_HOST_H

#include "base/error.h"

/* Whether this is a name of Python's C interface. */
bool tac_is_python_name(const char *name);

/* Loads libpython, unless the process has `symbol` already: the one that $TACTUS_FMU_LIBPYTHON
 * names, or else that of the python3 on the PATH. */
bool tac_python_provide(const char *symbol, tac_error *error);

/* Lets Python's extension modules see a libpython that an FMU links, if it can be found. */
void tac_python_share(const char *library);

#endif
