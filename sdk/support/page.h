/* Parts of a report that is one HTML file, with no script. A failed write shows on the stream. */
#ifndef TAC_SUPPORT_PAGE_H
#define TAC_SUPPORT_PAGE_H

#include <stddef.h>
#include <stdio.h>

/* Up to the heading, which is the title. `style` is added to the common one. */
void tac_page_begin(FILE *page, const char *title, const char *style);
void tac_page_end(FILE *page);

/* Any text, as text. It may also stand in a quoted attribute. */
void tac_page_text(FILE *page, const char *text);

/* The same inside an element with no attributes. */
void tac_page_element(FILE *page, const char *tag, const char *text);

/* A table of `count` texts, row by row, with the headings first. The first `words` columns are set
 * left, and the others as numbers. As tac_print_table, it frees the cells and their array. */
void tac_page_table(FILE *page, const char *id, char **cells, size_t count, size_t columns,
                    size_t words);

#endif
