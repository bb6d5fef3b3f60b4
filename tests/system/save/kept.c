#include "save/kept.h"

#include "support/child.h"

#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

bool unpack_version_1(const char *name)
{
    char path[256], *statements = NULL;
    size_t capacity = 0;
    (void)snprintf(path, sizeof path, "tests/system/save/version-1/%s.sql", name);
    FILE *file = fopen(source_path(path), "re");
    if (!file)
        return false;
    (void)mkdir("saves", 0777);
    (void)snprintf(path, sizeof path, "saves/%s.save", name);
    sqlite3 *database = NULL;
    bool made = getdelim(&statements, &capacity, '\0', file) > 0 &&
                sqlite3_open(path, &database) == SQLITE_OK &&
                sqlite3_exec(database, statements, NULL, NULL, NULL) == SQLITE_OK;
    sqlite3_close(database);
    free(statements);
    (void)fclose(file);
    return made;
}
