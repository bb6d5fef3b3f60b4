/* Pictures of a specification, through Graphviz. */
#ifndef TAC_VERIFY_PICTURE_H
#define TAC_VERIFY_PICTURE_H

#include "verify/spec/spec.h"

/* What a run adds to the picture. */
typedef struct tac_marks {
    bool coverage;
    const tactus_violation *violation; /* null if there is none, and then so is the rest */
    const tac_type *type;              /* the graph or the structure that was violated */
    uint32_t phase;                    /* that the model or its executive was in, or NONE */
    uint32_t target;                   /* the phase that it went to, or NONE */
    uint32_t member, wire;             /* of a structure, or NONE */
} tac_marks;

/* Appends the picture in the DOT language. */
void tac_picture(const tac_spec *spec, const tac_marks *marks, tac_buffer *dot);

/* Runs `dot`, and appends what it draws. Fails with SystemError or TimedOut. */
tactus_status tac_graphviz(tactus_bytes dot, const char *format, tac_buffer *picture,
                           tac_error *error);

#endif
