/* Saves that an executive makes by itself, at the multiples of a period. `tactus run --save-every`
 * is built on it. */
#ifndef TACTUS_SAVE_SERIES_H
#define TACTUS_SAVE_SERIES_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

struct tactus_executive;

/* It lives until the function that is given it returns, and may grow at its end. */
typedef struct tactus_series_save {
    const char *label; /* "auto-" and the time */
    const char *path;
    size_t federate_count;
    const char *const *names;
    const size_t *state_sizes; /* of what each federate has handed over */
} tactus_series_save;

/* Set `size` to sizeof the struct. Any function may be null. They run on the executive's threads,
 * one at a time. */
typedef struct tactus_save_series {
    size_t size;
    const char *federation; /* copied; null for the default name */
    tactus_time period;     /* above zero, and whole if the federation's time is int64 */
    void *context;
    /* Before the file is written. A text, which need last only until the next call, makes the save
     * fail for that reason. */
    const char *(*refuse)(const tactus_series_save *save, void *context);
    void (*made)(const tactus_series_save *save, void *context);
    /* Not for a save that fails only since a federate leaves meanwhile. */
    void (*failed)(const char *label, const char *reason, void *context);
} tactus_save_series;

/* Once the federation is created, it is saved at each multiple of the period before its end time,
 * but for those that nothing has led up to since the last save. A save that fails is skipped, and
 * one that a federate asks for comes in the place of the next.
 *
 * Call it after tactus_executive_listen, and before the executive serves. Fails with NotConnected,
 * AlreadyConnected, InvalidArgument, or CouldNotOpenFile if there is no save folder. */
TACTUS_API tactus_status tactus_executive_save_every(struct tactus_executive *executive,
                                                     const tactus_save_series *series);

TACTUS_END_DECLARATIONS

#endif
