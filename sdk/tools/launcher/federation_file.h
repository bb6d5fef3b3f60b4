/* A federation file, read and checked. docs/reference/federation-files.md describes the format. */
#ifndef TOOL_LAUNCHER_FEDERATION_FILE_H
#define TOOL_LAUNCHER_FEDERATION_FILE_H

#include "base/folder.h"
#include "support/words.h"
#include "support/yaml_file.h"

#include <tactus/limits.h>

typedef struct tool_federate_entry {
    char *name;
    size_t line;
    char *program; /* an absolute path, of a file that can be run */
    tac_words command;
    tac_words environment; /* what the file sets, for all federates and for this one */
    char *directory;       /* an absolute path */
    bool standard;         /* the file says that it uses a standard API */
    bool speaks_protocol;  /* and that it does so through the Federate Protocol */
    bool optional;         /* the run neither waits for it nor fails with it */
    bool stateless;        /* it has nothing to keep through a save */
    bool uses_lines;       /* the file says that it only reads and writes lines */
    bool marks_lines;      /* as fmu_lines.h says */
    TAC_VECTOR(struct tool_federate_entry) members; /* the FMUs that it runs, if more than one */
} tool_federate_entry;

/* A signal of the run's table and figure, and the attribute that carries it. */
typedef struct tool_result_column {
    char *name, *unit, *class_name, *attribute;
    char format; /* as in support/signal_plan.h */
    size_t element;
    double factor, offset;
    bool is_discrete;
} tool_result_column;

/* What the command line asks of a file. */
typedef struct tool_file_wishes {
    bool results;                /* if the file chooses none, every federate's outputs are chosen */
    const char *signals;         /* "A.x,B.y", in place of the file's `results` */
    const char *const *settings; /* "NAME=VALUE" for its parameters, ended by null */
    const char *seed;
} tool_file_wishes;

typedef struct tool_parameter {
    char *name, *value;
    size_t line;
    bool is_set, is_used; /* by the command line, and by the file */
} tool_parameter;

typedef struct tool_federation_file {
    char *federation;
    tactus_time_type time_type;
    double resolution; /* zero for none */
    tactus_time until;
    char *store;             /* the model store's absolute path; null to keep it in memory */
    char *federate_protocol; /* the address to serve that on, or null */
    /* As in tactus_federation_options. The command line sets these, and owns the texts. */
    const char *restore_label, *save_label;
    tactus_time save_time;
    const struct tactus_save_series *series; /* null unless it is saved as it goes */
    tactus_routes routes;
    size_t least_direct_size;
    tactus_galt_algorithm galt;
    tactus_on_loss on_loss;
    double speed; /* zero for none */
    bool no_catch_up;
    tactus_best_effort best_effort;
    tactus_limits limits;  /* zero where the file sets none */
    tac_words fom_modules; /* absolute paths: the federation's, then each federate's */
    tactus_fom *fom;       /* their merge */
    TAC_VECTOR(tool_federate_entry) federates;
    tac_words warnings;          /* each starts with the path */
    tac_words foreseen_warnings; /* for a check alone: in a run the federates give them */
    tac_words unsavable;         /* why federates are known to take part in no save */
    tool_file_wishes wanted;
    TAC_VECTOR(tool_parameter) parameters;
    size_t filled_bytes; /* that their values have added to the file's texts */
    TAC_VECTOR(tool_result_column) results;
    TAC_VECTOR(tac_claimed_folder) unpacked; /* that hold its FMUs, and go with it */
} tool_federation_file;

/* Reads the file and its FOM modules, and finds its programs. Gives null, and a message that names
 * the file and line, if any of that fails. The caller frees the result. */
tool_federation_file *tool_federation_file_read(const char *path, tac_error *error);

tool_federation_file *tool_federation_file_read_with(const char *path, tool_file_wishes wanted,
                                                     tac_error *error);
/* The same for a tree that stands for the file at `path`. It closes the tree. */
tool_federation_file *tool_federation_file_take(tac_yaml yaml, const char *path,
                                                tool_file_wishes wanted);

/* Replaces the end time with the one that `text` spells, if the file's time type can hold it. */
bool tool_federation_file_set_until(tool_federation_file *file, const char *text, tac_error *error);

/* The federates that are not optional. */
size_t tool_count_required(const tool_federation_file *file);

bool tool_federation_file_has(const tool_federation_file *file, const char *federate);

void tool_release_results(tool_federation_file *file);

/* Null is ignored. */
void tool_federation_file_free(tool_federation_file *file);

#endif
