#include "fmi/loader/python_host.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool tac_is_python_name(const char *name)
{
    name += *name == '_';
    return strncmp(name, "Py", 2) == 0 && (name[2] == '_' || (name[2] >= 'A' && name[2] <= 'Z'));
}

static bool load(const char *library)
{
    return *library && dlopen(library, RTLD_NOW | RTLD_GLOBAL | RTLD_NODELETE);
}

/* An embedded interpreter takes its modules from the python3 on the PATH, so the library has to be
 * that one's. A static build may have a shared library beside it, which it does not name. */
static void ask_python(char path[PATH_MAX])
{
    FILE *answer = popen("python3 -I -c 'import sysconfig; v = sysconfig.get_config_var; "
                         "print(v(\"LIBDIR\") + \"/libpython\" + v(\"LDVERSION\") + \".so.1.0\")' "
                         "</dev/null 2>/dev/null",
                         "re");
    if (!answer || !fgets(path, PATH_MAX, answer))
        *path = '\0';
    path[strcspn(path, "\n")] = '\0';
    if (answer)
        (void)pclose(answer);
}

static const char *chosen_library(void)
{
    const char *given = getenv("TACTUS_FMU_LIBPYTHON");
    return given && *given ? given : NULL;
}

bool tac_python_provide(const char *symbol, tac_error *error)
{
    if (dlsym(RTLD_DEFAULT, symbol))
        return true;
    const char *given = chosen_library();
    if (given)
        return load(given) ||
               TAC_FAIL(error, false, "it needs libpython, and TACTUS_FMU_LIBPYTHON gives none: %s",
                        dlerror());
    char path[PATH_MAX];
    ask_python(path);
    return load(path) || load(basename(path)) ||
           TAC_FAIL(error, false,
                    "it is written in Python and needs libpython (for %.100s), but %s%.400s; "
                    "install it, or give its path in TACTUS_FMU_LIBPYTHON",
                    symbol, *path ? "there is no " : "no python3 is on the PATH", path);
}

void tac_python_share(const char *library)
{
    const char *given = chosen_library();
    if ((given && load(given)) || load(library))
        return;
    char path[PATH_MAX];
    ask_python(path);
    if (strcmp(basename(path), library) == 0)
        (void)load(path);
}
