/* The files of one report, which replace the last one's all together or not at all. */
#ifndef BENCH_FILES_H
#define BENCH_FILES_H

#include "base/memory.h"
#include "base/output_file.h"

typedef TAC_VECTOR(tac_output *) bench_files;

/* Makes a folder and those above it. False leaves the cause in errno. */
bool bench_make_folders(const char *folder);

/* Null on failure. */
FILE *bench_files_add(bench_files *files, const char *folder, const char *name, const char *ending,
                      tac_error *error);

/* Releases the list. Unless `written`, the earlier files stay and `error` has the cause already. */
bool bench_files_close(bench_files *files, bool written, tac_error *error);

#endif
