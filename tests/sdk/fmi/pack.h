/* Makes FMUs of the probe in the scratch folder, and reads the rows that a run prints. */
#ifndef TESTS_FMI_PACK_H
#define TESTS_FMI_PACK_H

#include "support/user.h"

#include <zip.h>

#ifdef __aarch64__
#define PLATFORM "aarch64-linux"
#else
#define PLATFORM "x86_64-linux"
#endif

/* Its folder has probe2.fmu and probe3.fmu. $TMPDIR is a folder in it. */
#define FMU_SUITE(name)                                                                            \
    TestSuite(name, .timeout = SUITE_TIMEOUT, .init = enter_fmu_folder,                            \
              .fini = remove_scratch_folder)
void enter_fmu_folder(void);

size_t count_paths(const char *pattern);
bool temporary_folder_is_empty(void);

/* The probe's modelDescription.xml, with the first `from` made `to`. It lasts until the next. */
const char *probe_description(int version, const char *from, const char *to);

/* Starts an archive with the description, the resource and, unless `platform` is null, the binary.
 * An empty platform is this one. */
zip_t *start_archive(const char *path, int version, const char *description, const char *platform);
zip_uint64_t add_entry(zip_t *archive, const char *name, const char *text);
/* Adds a file of the build folder. */
void add_built(zip_t *archive, const char *name, const char *built);
void finish_archive(zip_t *archive);

/* A whole FMU with one change to its description. */
void pack_probe(const char *path, int version, const char *from, const char *to);

/* An FMU of linear.h. `unit` has attributes for u and y. Only y follows u, and only if `is_direct`.
 */
void pack_linear(const char *path, int version, bool is_direct, const char *unit);
/* As enter_fmu_folder, with state2.fmu, state3.fmu, direct2.fmu and direct3.fmu of those. */
void enter_linear_folder(void);

/* Runs the body for each version and kind, with `fmu` and `kind` as arguments for a command. */
#define EACH_FMU(fmu, kind)                                                                        \
    for (const char *const *each = WORDS("probe2.fmu", "cs", "probe2.fmu", "me", "probe3.fmu",     \
                                         "cs", "probe3.fmu", "me"),                                \
                           *(fmu), *(kind);                                                        \
         ((fmu) = each[0]) && ((kind) = each[1]); each += 2)

/* The number in a column, from 0, of a row, from 0 below the header; NaN if there is none. */
double cell(const char *rows, size_t row, size_t column);

/* A file's text, which lasts until the next. */
const char *read_file(const char *path);

#define EXPECT_NEAR(value, expected, tolerance)                                                    \
    EXPECT(fabs((value) - (expected)) <= (tolerance), "%.17g, not %.17g", (double)(value),         \
           (double)(expected))

#endif
