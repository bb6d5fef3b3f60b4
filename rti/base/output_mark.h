/* How far an output had got at a save, and the way back there for a later process. */
#ifndef TAC_BASE_OUTPUT_MARK_H
#define TAC_BASE_OUTPUT_MARK_H

#include "base/image.h"
#include "base/replace_file.h"

#include <stdio.h>

typedef struct tac_output_mark {
    uint64_t size;
    uint64_t digest; /* of the first and the last bytes, which tells the file from another run's */
    bool is_draft;   /* it was growing beside its place */
} tac_output_mark;

void tac_image_output_mark(tac_image *image, tac_output_mark *mark);

/* Sets the size and the digest from an open file, whose name in messages is `path`. */
tactus_status tac_output_mark_take(tac_output_mark *mark, int file, const char *path,
                                   tac_error *error);

/* Finds the marked file, and cuts it back. Fills `draft` if the file still lies beside its place.
 * Fails with ErrorReadingFile, and then changes no file. */
tactus_status tac_output_mark_reopen(const tac_output_mark *mark, const char *path,
                                     tac_draft *draft, FILE **stream, tac_error *error);

#endif
