/* Takes signals and events to the CSV file, the plot and the observers. The solver runs ahead of
 * the run, so a row waits here until no input can take it back. */
#ifndef TAC_HYBRID_RECORDER_H
#define TAC_HYBRID_RECORDER_H

#include "base/grid.h"
#include "base/output_file.h"
#include "hybrid/system/system.h"
#include "support/plot.h"

#include <tactus/hybrid_simulator.h>

typedef struct tac_recorder {
    const tac_system *system;
    const tactus_hybrid_options *options;
    TAC_VECTOR(char *) names;
    TAC_VECTOR(size_t) slots;
    bool active;     /* rows are wanted */
    tac_grid period; /* zero for a row after every step */
    /* Each row is a time and the signals. The first was the last to be written. */
    TAC_VECTOR(double) rows;
    tac_output *csv;
    tac_buffer text;
    tac_plot *plot;
    tactus_status failure;
    tac_error error;
} tac_recorder;

/* Finds the signals that the options name. Fails with NameNotFound. Each call that fails leaves its
 * message in `error`. */
tactus_status tac_recorder_choose(tac_recorder *recorder, const tac_system *system,
                                  const tactus_hybrid_options *options);
/* Opens the files. */
tactus_status tac_recorder_open(tac_recorder *recorder);
/* Adds a row of the system's present values. */
void tac_recorder_add(tac_recorder *recorder, double time);
/* Forgets the rows after `time`. */
void tac_recorder_cut(tac_recorder *recorder, double time);
/* Writes the rows up to `time`, but for any that repeats the one before. It may set `failure`. */
void tac_recorder_flush(tac_recorder *recorder, double time);
void tac_recorder_event(tac_recorder *recorder, const tactus_hybrid_notice *notice);
/* Closes the file and draws the plot. Takes and gives a status as tac_output_close does. */
tactus_status tac_recorder_close(tac_recorder *recorder, tactus_status outcome, tac_error *error);
void tac_recorder_release(tac_recorder *recorder);

#endif
