/* Runs foreign code in a process of its own, which may crash, hang or call exit. */
#ifndef TAC_SUPPORT_QUARANTINE_H
#define TAC_SUPPORT_QUARANTINE_H

/* Runs `action` in a child whose $TMPDIR is a new folder, and removes the folder however the child
 * ends. Both processes return an exit status: the child the action's, and the parent the child's. A
 * crash is reported under the name `what`. A stop signal ends them both. The child may use
 * held_lines.h. */
int tac_quarantine(const char *what, int (*action)(void *context), void *context);

#endif
