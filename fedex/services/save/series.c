#include "services/save/series.h"

#include "base/grid.h"
#include "base/time_text.h"
#include "services/save/internal.h"

tactus_status tac_series_set(tac_save_storage *storage, const tactus_save_series *given,
                             tac_error *error)
{
    tactus_save_series known;
    TAC_TRY(tac_copy_options(&known, sizeof known, given, "tactus_save_series", error));
    tac_time period = 0;
    if ((tac_time_import(TACTUS_TIME_FLOAT64, known.period, &period) &&
         tac_time_import(TACTUS_TIME_INT64, known.period, &period)) ||
        period == 0)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "the saves' period must be above zero");
    if (!storage)
        return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE, "the executive has no save folder");
    tac_series_free(storage);
    storage->series = TAC_NEW(tac_save_series);
    storage->series->given = known;
    storage->series->federation = tac_copy_text(known.federation ? known.federation : "tactus");
    return TACTUS_OK;
}

void tac_series_free(tac_save_storage *storage)
{
    if (!storage || !storage->series)
        return;
    free(storage->series->federation);
    free(storage->series);
    storage->series = NULL;
}

static tac_save_series *series_of(const tac_federation *federation)
{
    const tac_save_storage *storage = tac_save_keeper_of(federation->fedex)->storage;
    return storage && storage->series && strcmp(storage->series->federation, federation->name) == 0
               ? storage->series
               : NULL;
}

/* The first multiple after `time`; TAC_NO_TIME if the type has none. */
static tac_time multiple_after(const tac_galt *galt, tactus_time given, tac_time time)
{
    tac_time period = 0, final = tac_final_time(galt->type);
    if (tac_time_import(galt->type, given, &period) || !period || time >= final)
        return TAC_NO_TIME;
    if (galt->type == TACTUS_TIME_INT64)
        return period > final - time / period * period ? TAC_NO_TIME : (time / period + 1) * period;
    tac_grid grid = tac_grid_of(tac_time_double(period));
    double next = tac_time_double(time);
    for (int tries = 0; tries < 2; tries++) { /* the resolution may round the first back */
        next = tac_grid_after(grid, next);
        tac_time rounded = tac_time_round(&galt->resolution, tac_double_time(next));
        if (rounded > time && rounded < final)
            return rounded;
    }
    return TAC_NO_TIME;
}

/* A save before anybody's next grant would repeat the last, and where no grant is left to come they
 * would never end. One that somebody may have passed would not be at its time. */
static tac_time earliest_of_use(const tac_federation *federation)
{
    tac_time first_grant = TAC_NO_TIME, reached = 0, end = tac_final_time(federation->time.type);
    end = federation->time.until < end ? federation->time.until : end;
    for (size_t i = 0; i < federation->members.count; i++) {
        const tac_participant *time = &federation->members.items[i]->time;
        tac_time next = time->constrained  ? time->state.head.time
                        : time->regulating ? time->state.promise.time
                                           : TAC_NO_TIME;
        tac_time most = time->bound.time < end ? time->bound.time : time->now;
        first_grant = next < first_grant ? next : first_grant;
        reached = time->constrained && most > reached ? most : reached;
    }
    return first_grant != TAC_NO_TIME && first_grant > reached ? first_grant : reached;
}

static void ask_after(tac_federation *federation, tac_save_series *series, tac_time after)
{
    tac_time time = multiple_after(&federation->time, series->given.period, after);
    if (time == TAC_NO_TIME || time >= federation->time.until)
        return;
    char text[TACTUS_TIME_TEXT_SIZE];
    tac_time_format(tac_time_export(federation->time.type, time), text);
    tac_federation_save *saving = TAC_NEW(tac_federation_save);
    *saving =
        (tac_federation_save){.awaited = TAC_STEP_READY,
                              .preset = true,
                              .is_in_series = true,
                              .save = {tac_copy_text(federation->name), tac_format("auto-%s", text),
                                       federation->time.type, series->last = time}};
    tac_set_saving(federation, saving);
    tac_reschedule(federation->fedex, federation);
    TAC_ANNOUNCE_SAVE(schedule_changed, federation);
}

tactus_status tac_series_begin(tac_federation *federation, tac_error *error)
{
    tac_save_series *series = series_of(federation);
    tac_time period = 0;
    if (!series)
        return TACTUS_OK;
    const char *fault = tac_time_import(federation->time.type, series->given.period, &period);
    if (!fault && federation->time.type == TACTUS_TIME_FLOAT64 &&
        tac_time_double(period) < federation->time.resolution.value)
        fault = "is below the federation's resolution";
    if (fault)
        return TAC_FAIL(error, TACTUS_INVALID_LOGICAL_TIME, "the saves' period %s", fault);
    const tac_save *start =
        tac_restoring_of(federation) ? &tac_restoring_of(federation)->save : NULL;
    series->last = start && start->time != TAC_NO_TIME ? start->time : 0;
    for (size_t i = 0; start && i < start->federates.count; i++)
        if (start->time == TAC_NO_TIME && start->federates.items[i].time > series->last)
            series->last = start->federates.items[i].time;
    if (!tac_saving_of(federation))
        ask_after(federation, series, series->last);
    return TACTUS_OK;
}

void tac_series_go_on(tac_federation *federation)
{
    tac_save_series *series = series_of(federation);
    if (!series || tac_saving_of(federation))
        return;
    tac_time earliest = earliest_of_use(federation);
    ask_after(federation, series, earliest > series->last ? earliest - 1 : series->last);
}

bool tac_series_note_failure(tac_federation *federation, const char *reason, bool is_departure)
{
    tac_save_series *series = series_of(federation);
    if (!series || !tac_saving_of(federation)->is_in_series)
        return false;
    if (series->given.failed && !is_departure)
        series->given.failed(tac_saving_of(federation)->save.label, reason, series->given.context);
    bool is_repeated = strcmp(series->last_failure.message, reason) == 0;
    tac_error_set(&series->last_failure, "%s", reason);
    return is_repeated;
}

tactus_status tac_series_write(tac_save_storage *storage, const tac_save *save, tac_error *error)
{
    const tactus_save_series *given = &storage->series->given;
    char *path = storage->path_of(storage, save->federation, save->label, error);
    if (!path)
        return TACTUS_ILLEGAL_NAME;
    size_t count = save->federates.count;
    const char **names = tac_allocate(count + 1, sizeof *names);
    size_t *sizes = tac_allocate(count + 1, sizeof *sizes);
    for (size_t i = 0; i < count; i++) {
        names[i] = save->federates.items[i].name;
        sizes[i] = save->federates.items[i].state.size;
    }
    tactus_series_save shown = {save->label, path, count, names, sizes};
    const char *refusal = given->refuse ? given->refuse(&shown, given->context) : NULL;
    tactus_status status = refusal ? TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "%s", refusal)
                                   : storage->write(storage, save, error);
    if (status == TACTUS_OK && given->made)
        given->made(&shown, given->context);
    free(sizes);
    free(names);
    free(path);
    return status;
}
