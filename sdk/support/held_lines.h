/* Lines for a file that a child process writes in batches, since a system call for each can cost
 * more than the step that makes it. They wait in memory that the parent shares, so that none is
 * lost however the child ends. */
#ifndef TAC_SUPPORT_HELD_LINES_H
#define TAC_SUPPORT_HELD_LINES_H

#include <stdio.h>

/* In the parent: before the fork, and once the child has ended. */
void tac_held_lines_begin(void);
void tac_held_lines_end(void);

/* In the child: a stream whose lines reach `target` in batches while they come fast. Closing it
 * hands over the rest, and leaves the target open; a failure shows there. Null if the target is no
 * regular file, or the parent has not begun. */
FILE *tac_hold_lines(FILE *target);

/* Hands over all that is held, at once. */
void tac_held_lines_flush(void);

#endif
