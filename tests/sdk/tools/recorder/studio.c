#include "tools/recorder/studio.h"

#include <sqlite3.h>
#include <stdarg.h>

char *read_text(const char *path)
{
    FILE *file = fopen(path, "re");
    EXPECT(file, "%s", path);
    char *text = NULL;
    size_t capacity = 0;
    EXPECT(getdelim(&text, &capacity, '\0', file) > 0, "%s is empty", path);
    fclose(file);
    return text;
}

void write_federation(const char *format, ...)
{
    FILE *file = fopen("f.yaml", "we");
    EXPECT(file);
    fprintf(file, "federation: tactus\nfom_modules: ['%s', '%s']\n",
            source_path("tests/system/e2e/test.xml"),
            source_path("tests/sdk/tools/recorder/shop.xml"));
    va_list arguments;
    va_start(arguments, format);
    vfprintf(file, format, arguments);
    va_end(arguments);
    EXPECT(fclose(file) == 0);
}

static char cell[256];

static int keep_cell(void *context, int count, char **cells, char **names)
{
    (void)context, (void)count, (void)names;
    snprintf(cell, sizeof cell, "%s", cells[0] ? cells[0] : "");
    return 0;
}

const char *try_sql(const char *path, const char *statements)
{
    sqlite3 *database = NULL;
    cell[0] = '\0';
    bool done = sqlite3_open(path, &database) == SQLITE_OK &&
                sqlite3_exec(database, statements, keep_cell, NULL, NULL) == SQLITE_OK;
    if (!done)
        snprintf(cell, sizeof cell, "%s", sqlite3_errmsg(database));
    sqlite3_close(database);
    return done ? cell : NULL;
}

const char *sql(const char *path, const char *statements)
{
    EXPECT(try_sql(path, statements), "%s: %s", path, cell);
    return cell;
}

void make_version_1(const char *path)
{
    char *statements = read_text(source_path("tests/sdk/tools/recorder/version-1.sql"));
    remove(path);
    sql(path, statements);
    free(statements);
}

void start_replay(const char *path, const char *option, const char *names)
{
    START_TACTUS("replay", path, option, names, "--listen", "127.0.0.1:0", "--json");
    point_at_replay();
}

void point_at_replay(void)
{
    const char *address = NULL;
    while (!address) {
        json_t *event = json_loads(child_line(&tactus), 0, NULL);
        if ((address = json_string_value(json_object_get(event, "address"))))
            setenv("TACTUS_ADDRESS", address, 1);
        json_decref(event);
    }
    start_any_relay();
}
