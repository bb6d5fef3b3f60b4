/* One FMU of `tactus fmu run` or `tactus fmu federate`: its options, its rows and its messages. */
#ifndef CLI_FMU_RUN_H
#define CLI_FMU_RUN_H

#include "base/output_file.h"
#include "support/command.h"
#include "tools/launcher/fmu_options.h"

#include <jansson.h>

typedef struct cli_fmu_runner {
    bool federated, json;
    bool marks; /* its lines, as the member at `position` */
    size_t position;
    const char *path;
    char *texts[TOOL_FMU_OPTION_COUNT], *start, *stop, *input, *csv;
    char **assignments, **variables, **connections;
    int events;
    const char *result_prefix; /* null unless its final values are wanted as results */
    json_t *last_values;

    tactus_fmu *fmu;
    tactus_fmu_options options; /* their context is this */
    double start_time, stop_time;
    tac_output *output;  /* null unless the rows go to a file */
    FILE *rows, *target; /* the first may be only the way to the second */
    int64_t next_progress;
    bool progress_shown;
} cli_fmu_runner;

/* As tac_parse_and_run, with the options of both commands after those of `syntax`. */
int cli_fmu_parse_and_run(cli_fmu_runner *self, tac_syntax syntax, int argc, const char **argv,
                          int (*action)(const tac_arguments *arguments, void *context));

/* Each of these says why it gives false. The first does nothing for a null text. */
bool cli_fmu_read_number(const char *flag, const char *text, double *time, const double **option);
bool cli_fmu_read_options(cli_fmu_runner *self, const tac_arguments *arguments);
bool cli_fmu_set_up(cli_fmu_runner *self);
bool cli_fmu_open_rows(cli_fmu_runner *self);

/* Once all rows are open: whatever an FMU prints goes to standard error, and so stays out of them.
 */
void cli_fmu_divert_output(void);

__attribute__((format(printf, 2, 3))) void cli_fmu_say(cli_fmu_runner *self, const char *format,
                                                       ...);

/* Frees the FMU, closes the rows, and gives the exit status. */
int cli_fmu_close(cli_fmu_runner *self, int status);

#endif
