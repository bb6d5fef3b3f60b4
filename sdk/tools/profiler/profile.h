/* All that is worked out from one run's measurements, and the forms in which it is told. */
#ifndef TOOL_PROFILER_PROFILE_H
#define TOOL_PROFILER_PROFILE_H

#include "tools/profiler/predict.h"
#include "tools/profiler/timeline.h"

#include <jansson.h>

typedef struct tool_prediction {
    char *what;        /* such as "with 'radar' 2 times as fast" */
    tac_words options; /* of the command, that ask for it */
    double seconds;
} tool_prediction;

typedef struct tool_profile {
    const tool_measurements *run;
    tool_account account;
    tool_timeline timeline;
    size_t *order; /* the federates, by falling share of the critical path */
    double seconds, simulated_seconds, parallelism;
    bool was_asked; /* the one prediction is the user's; otherwise they are the best, best first */
    TAC_VECTOR(tool_prediction) predictions;
    tac_words assumptions, warnings;
    char *answer;
} tool_profile;

/* export.c */

#define TOOL_PROFILE_PAGE "profile.html"
#define TOOL_PROFILE_REQUESTS "requests.csv"
#define TOOL_PROFILE_FEDERATES "federates.csv"
#define TOOL_PROFILE_TRACE "trace.json"

/* Makes the profile, and writes its four files into the run's folder: all or none. With no `change`
 * it looks for the best. The profile borrows the run, and is released whether this fails or not. */
bool tool_profile_make(tool_profile *profile, const tool_measurements *run,
                       const tool_change *change, tac_error *error);

/* advice.c: fills in all that follows from the account. */
void tool_profile_advise(tool_profile *profile, const tool_change *change);
void tool_profile_release(tool_profile *profile);

/* report.c */

/* The federate that this one waited for longest, or TOOL_NOBODY. */
size_t tool_profile_most_awaited(const tool_profile *profile, size_t federate);
/* A logical time or an interval, or "-" for TAC_NO_TIME. The caller frees it. */
char *tool_profile_time_text(const tool_profile *profile, tac_time time);

/* Printable cells, with the headings first. Whoever prints them frees them. */
typedef struct tool_cells {
    TAC_VECTOR(char *) cells;
    size_t columns;
} tool_cells;

tool_cells tool_profile_times(const tool_profile *profile, size_t most_rows);
tool_cells tool_profile_headroom(const tool_profile *profile, size_t most_rows);
tool_cells tool_profile_predictions(const tool_profile *profile);

void tool_profile_print(const tool_profile *profile, FILE *stream);
json_t *tool_profile_json(const tool_profile *profile);
/* One of its "federates". */
json_t *tool_profile_federate_json(const tool_profile *profile, size_t federate);

/* page.c */
void tool_profile_write_page(const tool_profile *profile, FILE *page);

#endif
