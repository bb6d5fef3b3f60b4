/* A file that a user has asked for, written as a stream. An earlier file of that name is given up
 * only once the new one stands. */
#ifndef TAC_BASE_OUTPUT_FILE_H
#define TAC_BASE_OUTPUT_FILE_H

#include "base/buffer.h"
#include "base/error.h"

#include <stdio.h>

typedef enum tac_output_kind {
    /* A part is of no use: the file appears whole or not at all. */
    TAC_OUTPUT_WHOLE,
    /* A run's results. They grow under the name if that is free, and otherwise in PATH.partial~,
     * where they stay if the run fails. */
    TAC_OUTPUT_RESULTS,
    /* What is read after a crash. It takes the name at once, as previous_file.h describes, and
     * gives it back only if it cannot be written. */
    TAC_OUTPUT_LOG
} tac_output_kind;

typedef struct tac_output tac_output;

/* "-" is standard output. Fails with CouldNotOpenFile, and `*output` null. */
tactus_status tac_output_open(const char *path, tac_output_kind kind, tac_output **output,
                              tac_error *error);

/* For formatted writes, whose failure shows when the output is synced or closed. */
FILE *tac_output_stream(const tac_output *output);

/* These fail with SystemError if anything has been lost. To sync first lets several files be
 * replaced all or none. */
tactus_status tac_output_write(tac_output *output, tactus_bytes bytes, tac_error *error);
tactus_status tac_output_sync(tac_output *output, tac_error *error);

/* Frees the output, which may be null. `outcome` is that of the work so far. If it is a failure,
 * that is returned, and its message in `error` gains where the files are. */
tactus_status tac_output_close(tac_output *output, tactus_status outcome, tac_error *error);

/* A run that may be started again from a save sets this variable to "mark" for its federates, and
 * to "resume" once it has been. In the second case results and logs take nothing in until
 * tac_outputs_resume, and are then the files of the earlier attempt, cut back to the save. */
#define TAC_OUTPUTS_VARIABLE "TACTUS_OUTPUTS"

/* In such a run, brings the results and logs to the disk, and appends how far each has got. */
tactus_status tac_outputs_mark(tac_buffer *marks, tac_error *error);
/* Comes before a saved state is loaded: outputs that are closed from here on ended before it. */
void tac_outputs_expect_marks(void);
/* Does nothing unless the run resumes. Fails with ErrorReadingFile. */
tactus_status tac_outputs_resume(tactus_bytes marks, tac_error *error);

#endif
