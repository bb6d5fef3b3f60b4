/* tactus draw --edit: the server behind the page. It reads and writes the one file that it was
 * given, and the page never names a path. */
#ifndef TOOL_EDITOR_H
#define TOOL_EDITOR_H

#include "support/page_server.h"

typedef struct tool_editor {
    const char *path;          /* of the specification, which need not exist yet */
    const char *const *traces; /* null, or a list that ends with null */
    uint64_t place;
    tac_page_server *server;
} tool_editor;

/* Fails if one of the files cannot be read. */
tactus_status tool_editor_check(const tool_editor *editor, tac_error *error);

/* Sets `server`, which the caller stops. The editor must stay in place until then. */
tactus_status tool_editor_start(tool_editor *editor, int port, tac_error *error);

#endif
