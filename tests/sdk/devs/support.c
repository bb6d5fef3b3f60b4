#include "support.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char folder[] = "/tmp/tactus-devs-XXXXXX";

void enter_scratch_folder(void)
{
    cr_assert_not_null(mkdtemp(folder));
    cr_assert_eq(chdir(folder), 0);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

void leave_scratch_folder(void)
{
    (void)nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "we");
    cr_assert_not_null(file);
    cr_assert_geq(fputs(text, file), 0);
    cr_assert_eq(fclose(file), 0);
}

char *read_file(const char *path)
{
    FILE *file = fopen(path, "re");
    cr_assert_not_null(file, "%s is missing", path);
    char *text = NULL;
    size_t capacity = 0;
    if (getdelim(&text, &capacity, '\0', file) < 0)
        text[0] = '\0';
    (void)fclose(file);
    return text;
}

void expect_file(const char *path, const char *expected)
{
    char *text = read_file(path);
    cr_assert_str_eq(text, expected, "%s is:\n%s", path, text);
    free(text);
}

void expect_text(const char *text, const char *part)
{
    cr_assert_not_null(strstr(text, part), "\"%s\" lacks \"%s\"", text, part);
}

static double relay_ta(const void *state)
{
    return ((const relay *)state)->sigma;
}

static void relay_lambda(const void *state, tactus_devs_context *self)
{
    const relay *r = state;
    tactus_devs_emit_after(self, r->delay, 0, &r->value, sizeof r->value);
}

static void relay_delta_int(void *state, tactus_devs_context *self)
{
    (void)self;
    ((relay *)state)->sigma = NEVER;
}

static void relay_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                            size_t count, tactus_devs_context *self)
{
    (void)elapsed, (void)self;
    relay *r = state;
    r->sigma = r->reaction;
    for (size_t i = 0; i < count; i++)
        r->value += TACTUS_DEVS_VALUE(inputs[i], int);
}

const tactus_devs_atomic relay_kind = {
    .size = sizeof relay_kind,
    .name = "relay",
    .inputs = TACTUS_DEVS_PORTS(INT_PORT("in")),
    .outputs = TACTUS_DEVS_PORTS(INT_PORT("out")),
    .state_size = sizeof(relay),
    .ta = relay_ta,
    .lambda = relay_lambda,
    .delta_int = relay_delta_int,
    .delta_ext = relay_delta_ext,
};

tactus_devs_model *add_relay(tactus_devs_model *parent, const char *name, relay state)
{
    tactus_devs_model *added = NULL;
    OK(tactus_devs_add_atomic(parent, name, &relay_kind, &state, &added));
    return added;
}

tactus_devs_model *add_box(tactus_devs_model *parent, const char *name)
{
    tactus_devs_model *box = NULL;
    OK(tactus_devs_add_coupled(parent, name, &box));
    OK(tactus_devs_add_ports(box, relay_kind.inputs, relay_kind.outputs));
    return box;
}

tactus_devs_simulator *start(tactus_devs_model *model, tactus_devs_options options)
{
    options.size = sizeof options;
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    cr_assert_eq(tactus_devs_start(simulator, model, &options), TACTUS_OK, "%s",
                 tactus_devs_error_message(simulator));
    return simulator;
}

tactus_devs_statistics statistics_of(tactus_devs_simulator *simulator)
{
    tactus_devs_statistics statistics = {.size = sizeof statistics};
    OK(tactus_devs_get_statistics(simulator, &statistics));
    return statistics;
}

void expect_run_failure(tactus_devs_model *model, tactus_devs_options options, tactus_status status,
                        const char *part)
{
    options.size = sizeof options;
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    tactus_status result = tactus_devs_start(simulator, model, &options);
    if (result == TACTUS_OK)
        result = tactus_devs_run(simulator, NEVER);
    if (result == TACTUS_OK)
        result = tactus_devs_finish(simulator);
    cr_assert_eq(result, status, "%s: %s", tactus_status_name(result),
                 tactus_devs_error_message(simulator));
    expect_text(tactus_devs_error_message(simulator), part);
    tactus_devs_model_free(model);
    tactus_devs_simulator_free(simulator);
}

tactus_executive *serve(const char *store_file)
{
    tactus_executive *executive = tactus_executive_new();
    tactus_executive_options options = {
        .size = sizeof options, .address = "tcp://127.0.0.1:0", .store_file = store_file};
    cr_assert_eq(tactus_executive_listen(executive, &options), TACTUS_OK, "%s",
                 tactus_executive_error_message(executive));
    OK(tactus_executive_start(executive));
    return executive;
}
