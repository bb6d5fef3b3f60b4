/* tactus fmu, and tactus fmu info. */
#include "cli/fmu.h"

#include "base/memory.h"
#include "cli/commands.h"
#include "support/command.h"
#include "support/output.h"

#include <tactus/fmi.h>

enum { NAME, TYPE, CAUSALITY, VARIABILITY, START, UNIT, DESCRIPTION, COLUMNS };
enum { WIDEST_COLUMN = 48 };

static json_t *json_of_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *json_of_variable(const tactus_fmu_variable *variable)
{
    return json_pack("{s:o, s:s, s:s, s:s, s:o, s:o, s:o, s:o}", "name",
                     tac_json_text(variable->name), "type", variable->type_name, "causality",
                     variable->causality, "variability", variable->variability, "start",
                     tac_json_text(variable->start), "unit", tac_json_text(variable->unit),
                     "description", tac_json_text(variable->description), "elements",
                     variable->is_array ? json_integer((json_int_t)variable->count) : json_null());
}

static void emit(const tactus_fmu *fmu, const char *obstacle)
{
    const tactus_fmu_description *model = tactus_fmu_describe(fmu);
    json_t *variables = json_array();
    for (size_t i = 0; i < model->variable_count; i++)
        json_array_append_new(variables, json_of_variable(tactus_fmu_variable_at(fmu, i)));
    size_t platforms = 0;
    while (model->platforms[platforms])
        platforms++;
    tac_print_json(json_pack(
        "{s:o, s:s, s:o, s:o, s:b, s:b, s:o, s:b, s:I, s:I, s:{s:o, s:o, s:o, s:o}, s:o}", "model",
        tac_json_text(model->model_name), "fmi_version", model->version == 2 ? "2.0" : "3.0",
        "description", tac_json_text(model->description), "tool", tac_json_text(model->tool),
        "co_simulation", model->co_simulation, "model_exchange", model->model_exchange, "platforms",
        tac_json_list(model->platforms, platforms), "runnable", !obstacle, "states",
        (json_int_t)model->state_count, "event_indicators", (json_int_t)model->indicator_count,
        "default_experiment", "start", json_of_number(model->start_time), "stop",
        json_of_number(model->stop_time), "step", json_of_number(model->step), "tolerance",
        json_of_number(model->tolerance), "variables", variables));
}

static void show_text(const char *before, const char *text, const char *after)
{
    if (!text)
        return;
    char *safe = tac_printable(text);
    printf("%s%s%s", before, safe, after);
    free(safe);
}

static void show_model(const tactus_fmu_description *model)
{
    show_text("Model        ", model->model_name, "\n");
    show_text("Description  ", model->description, "\n");
    show_text("Tool         ", model->tool, "\n");
    printf("FMI          %d.0%s%s\n", model->version, model->co_simulation ? ", Co-Simulation" : "",
           model->model_exchange ? ", Model Exchange" : "");
    printf("Platforms   %s", model->platforms[0] ? "" : " none");
    for (size_t i = 0; model->platforms[i]; i++)
        show_text(" ", model->platforms[i], "");
    printf("\nStates       %zu, with %zu event indicator%s\n", model->state_count,
           model->indicator_count, model->indicator_count == 1 ? "" : "s");
    const char *const words[] = {"start", "stop", "step", "tolerance"};
    const double values[] = {model->start_time, model->stop_time, model->step, model->tolerance};
    const char *before = "Experiment   ";
    for (size_t i = 0; i < TAC_COUNT(words); i++) {
        if (isnan(values[i]))
            continue;
        printf("%s%s %.15g", before, words[i], values[i]);
        before = ", ";
    }
    fputs(*before == ',' ? "\n\n" : "\n", stdout);
}

static void fill_row(const tactus_fmu_variable *variable, char **cells)
{
    static const char *const titles[] = {"Name",  "Type", "Causality",  "Variability",
                                         "Start", "Unit", "Description"};
    char *type = !variable            ? NULL
                 : variable->is_array ? tac_format("%s[%zu]", variable->type_name, variable->count)
                                      : tac_copy_text(variable->type_name);
    const char *const *texts =
        variable ? (const char *const[]){variable->name,       type,
                                         variable->causality,  variable->variability,
                                         variable->start,      variable->unit,
                                         variable->description}
                 : titles;
    for (size_t column = 0; column < COLUMNS; column++)
        cells[column] = tac_printable(texts[column] ? texts[column] : "");
    free(type);
}

static void show_variables(const tactus_fmu *fmu)
{
    size_t rows = tactus_fmu_describe(fmu)->variable_count + 1, widths[COLUMNS] = {0};
    char **cells = tac_allocate(rows * COLUMNS, sizeof *cells);
    for (size_t row = 0; row < rows; row++)
        fill_row(row ? tactus_fmu_variable_at(fmu, row - 1) : NULL, &cells[row * COLUMNS]);
    for (size_t i = 0; i < rows * COLUMNS; i++) {
        size_t width = tac_text_width(cells[i]);
        if (width > widths[i % COLUMNS] && width <= WIDEST_COLUMN)
            widths[i % COLUMNS] = width;
    }
    for (size_t i = 0, gap = 0; i < rows * COLUMNS; i++) {
        size_t width = tac_text_width(cells[i]), column = i % COLUMNS;
        if (width)
            printf("%*s%s", (int)gap, "", cells[i]);
        gap = (width ? 0 : gap) + 2 + (width < widths[column] ? widths[column] - width : 0);
        if (column == DESCRIPTION) {
            putchar('\n');
            gap = 0;
        }
        free(cells[i]);
    }
    free(cells);
}

static int describe(const tac_arguments *arguments, void *context)
{
    (void)context;
    tactus_fmu *fmu = tactus_fmu_new();
    int status = tac_exit_status(tactus_fmu_load_file(fmu, arguments->operands[0]));
    const char *obstacle =
        status || tactus_fmu_check(fmu, NULL) ? tactus_fmu_error_message(fmu) : NULL;
    if (status == TAC_EXIT_OK && arguments->json) {
        emit(fmu, obstacle);
    } else if (status == TAC_EXIT_OK) {
        show_model(tactus_fmu_describe(fmu));
        show_variables(fmu);
    }
    if (obstacle)
        tac_say("%s%s", status ? "" : "warning: it cannot be run: ", obstacle);
    tactus_fmu_free(fmu);
    return status;
}

static int info(int argc, const char **argv)
{
    const tac_syntax syntax = {
        .name = "tactus fmu info",
        .operands = "FILE.fmu",
        .least = 1,
        .most = 1,
        .summary = "Describes an FMU and lists its variables. It runs none of the FMU's code.",
        .example = "tactus fmu info build/examples/room.fmu"};
    return tac_parse_and_run(&syntax, argc, argv, describe, NULL);
}

int cli_fmu(int argc, const char **argv)
{
    static const tac_command commands[] = {
        {"info", info, "list an FMU's variables"},
        {"run", cli_fmu_run, "simulate one FMU alone, and print CSV"},
        {"federate", cli_fmu_federate, "join a federation, as `tactus run` does for an FMU"},
        {NULL},
    };
    static const tac_menu menu = {
        .name = "tactus fmu",
        .summary = "Inspects and runs FMUs of FMI 2.0 and 3.0.",
        .example = "tactus fmu run build/examples/room.fmu --stop 600 --set power=2000",
        .commands = commands};
    return tac_dispatch_command(&menu, argc, argv);
}
