/* What the parts of a picture share while it is written. Every id is a number, and users' text
 * stands only in labels. */
#ifndef TAC_VERIFY_SHEET_H
#define TAC_VERIFY_SHEET_H

#include "base/number.h"
#include "verify/picture/picture.h"

#define INK "#1f2933"
#define FAINT "#9aa5b1"
#define REACHED "#1a7f37"
#define VIOLATED "#cf222e"
#define SIGNAL "#0969da"
#define PUT(...) tac_append_format(page->dot, __VA_ARGS__)

typedef struct tac_sheet {
    const tac_marks *marks;
    tac_buffer *dot;
    size_t ids, open_boxes, turns;
    bool *drawn; /* by type */
    bool *open;  /* by type: the box that is being drawn is inside one of these */
    TAC_VECTOR(tac_buffer) panels;
} tac_sheet;

/* picture.c: appends text to an HTML label. */
void tac_put_text(tac_sheet *page, const char *text);

/* picture_graph.c: gives the graph's id. */
size_t tac_draw_graph(tac_sheet *page, const tac_type *type, const char *role);

/* picture_structure.c */
void tac_draw_closed_box(tac_sheet *page, size_t id, const tac_type *type, const char *title,
                         bool violated, bool is_family);
/* Gives the cluster's id, which is also that of a point inside it. */
size_t tac_draw_network(tac_sheet *page, const tac_type *type, size_t phase, const char *title,
                        int depth);
void tac_draw_dynamic(tac_sheet *page, const tac_type *type);

#endif
