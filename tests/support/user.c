#include "support/user.h"

#include <ftw.h>
#include <unistd.h>

child tactus;
char output[sizeof tactus.text], errors[sizeof tactus.text];

static char scratch[] = "/tmp/tactus test $HOME.XXXXXX";

void enter_scratch_folder(void)
{
    char *self = realpath("/proc/self/exe", NULL);
    EXPECT(self && mkdtemp(scratch) && chdir(scratch) == 0);
    EXPECT(symlink(build_path(""), "build") == 0 && symlink(self, "player") == 0);
    free(self);
    unsetenv("TACTUS_LINK");
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place)
{
    (void)facts, (void)kind, (void)place;
    return remove(path);
}

void remove_scratch_folder(void)
{
    nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void write_bytes(const char *path, const void *data, size_t size)
{
    FILE *file = fopen(path, "we");
    EXPECT(file && fwrite(data, 1, size, file) == size && fclose(file) == 0, "%s", path);
}

void write_file(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

void expect_exit(int status)
{
    memcpy(output, child_output(&tactus), sizeof output);
    int actual = child_wait(&tactus);
    memcpy(errors, child_errors(&tactus), sizeof errors);
    EXPECT(actual == status, "status %d, not %d, after:\n%s%s", actual, status, output, errors);
}

static bool matches(json_t *value, json_t *pattern)
{
    const char *key;
    size_t index;
    json_t *part;
    if (json_is_object(pattern)) {
        json_object_foreach(pattern, key,
                            part) if (!matches(json_object_get(value, key), part)) return false;
        return json_is_object(value);
    }
    if (json_is_array(pattern)) {
        json_array_foreach(pattern, index,
                           part) if (!matches(json_array_get(value, index), part)) return false;
        return json_is_array(value) && json_array_size(value) == json_array_size(pattern);
    }
    return json_equal(value, pattern);
}

void expect_json(const char *text, const char *pattern)
{
    char *quoted = strdup(pattern);
    for (char *at = quoted; (at = strchr(at, '\''));)
        *at = '"';
    json_t *value = json_loads(text, JSON_ALLOW_NUL, NULL);
    json_t *wanted = json_loads(quoted, JSON_ALLOW_NUL, NULL);
    EXPECT(value && wanted && matches(value, wanted), "\n  got    %s\n  wanted %s", text, quoted);
    json_decref(value);
    json_decref(wanted);
    free(quoted);
}
