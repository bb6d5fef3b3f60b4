/* A program as a federate with named signals, which its federation file connects. It needs no FOM.
 *
 *     tactus_signals *signals = tactus_signals_new();
 *     while (tactus_signals_next(signals, NULL))
 *         tactus_signals_set(signals, "u", -2 * tactus_signals_get(signals, "x"));
 *     return tactus_signals_finish(signals);
 *
 * The first failure ends the loop, and tactus_signals_finish reports it. A null `signals` counts as
 * one. It serves one thread at a time. */
#ifndef TACTUS_SIGNALS_H
#define TACTUS_SIGNALS_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

typedef struct tactus_signals tactus_signals;

/* Reads what `tactus run` has handed over. Never null. */
TACTUS_API tactus_signals *tactus_signals_new(void);

/* Joins, or sends the outputs of this point, and waits for the inputs of the next. Gives false once
 * the run is over or has failed. `time` may be null. */
TACTUS_API bool tactus_signals_next(tactus_signals *signals, double *time);

/* The time between two points. */
TACTUS_API double tactus_signals_step(const tactus_signals *signals);

/* An input's latest value. A name that is not in the file's `inputs` fails the run, and gives NaN.
 */
TACTUS_API double tactus_signals_get(tactus_signals *signals, const char *name);

/* Sets an output, which holds until it is set again. One that the file does not use is not sent.
 * One that it uses must be set at the first point, unless it has a start value. */
TACTUS_API void tactus_signals_set(tactus_signals *signals, const char *name, double value);

/* Names all that the program carries from one point to the next, as plain data, which may be empty.
 * A save then holds it, and a restore puts it back. Without this call a save fails. */
TACTUS_API void tactus_signals_keep(tactus_signals *signals, void *state, size_t size);

/* Each gives null, or why it has failed. The bytes to save must live until the call on `signals`
 * that has asked for them returns. */
typedef const char *tactus_signals_save(tactus_bytes *state, void *context);
typedef const char *tactus_signals_restore(tactus_bytes state, void *context);

/* As tactus_signals_keep, for a state that is not plain data. */
TACTUS_API void tactus_signals_keep_with(tactus_signals *signals, tactus_signals_save *save,
                                         tactus_signals_restore *restore, void *context);

/* Fails the run, which ends for the others at this point. */
TACTUS_API void tactus_signals_fail(tactus_signals *signals, const char *message);

/* Sends what has been set, resigns, prints any failure, and frees `signals`. Gives an exit status.
 */
TACTUS_API int tactus_signals_finish(tactus_signals *signals);

TACTUS_END_DECLARATIONS

#endif
