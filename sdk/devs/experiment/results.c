/* A run's named results. */
#include "base/number.h"
#include "devs/experiment/settings.h"
#include "support/csv.h"
#include "support/output.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <tactus/results.h>
#include <unistd.h>

static atomic_bool as_json;

void tac_print_results_as_json(bool json)
{
    as_json = json;
}

static bool is_name(const char *name)
{
    for (const char *next = name; next && *next; next++)
        if ((unsigned char)*next < ' ' || *next == '\x7f')
            return false;
    return name && *name;
}

/* One write to the file's end, so that the lines of several processes do not mix. Gives errno. */
static int append(const char *path, const tac_buffer *line)
{
    int file = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        return errno;
    ssize_t written = write(file, line->data, line->size);
    int failure = written < 0 ? errno : (size_t)written < line->size ? ENOSPC : 0;
    return close(file) != 0 && !failure ? errno : failure;
}

tactus_status tactus_report_result(const char *name, double value)
{
    if (!is_name(name))
        return tac_fail_with(TACTUS_INVALID_ARGUMENT,
                             "a result needs a name with no control character, not \"%s\"",
                             name ? name : "");
    char digits[TAC_NUMBER_TEXT_SIZE];
    tac_format_double(value, digits);
    if (!isfinite(value))
        return tac_fail_with(TACTUS_INVALID_ARGUMENT, "the result %s is %s, not a finite number",
                             name, digits);
    const char *path = getenv("TACTUS_RESULTS");
    int failure;
    if (path && *path) {
        tac_buffer line = {0};
        tac_csv_append(&line, (tactus_bytes){name, strlen(name)}, ',');
        tac_append_format(&line, "%s\n", digits);
        failure = append(path, &line);
        tac_buffer_release(&line);
    } else {
        path = "standard output";
        if (as_json)
            tac_print_json(json_pack("{so sf}", "result", tac_json_text(name), "value", value));
        else
            (void)printf("%s: %s\n", name, digits);
        failure = fflush(stdout) != 0 ? errno : ferror(stdout) ? EIO : 0;
    }
    return failure
               ? tac_fail_with(TACTUS_COULD_NOT_OPEN_FILE, "cannot write the result %s to %s: %s",
                               name, path, strerror(failure))
               : TACTUS_OK;
}
