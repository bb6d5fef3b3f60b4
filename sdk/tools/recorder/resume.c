#include "tools/recorder/resume.h"

#include "base/memory.h"
#include "tools/recorder/checksum.h"
#include "tools/recorder/recording.h"

#include <inttypes.h>

/* The first cell of the first row; negative if there is none. It frees the query. */
static int64_t ask(sqlite3 *database, char *query)
{
    sqlite3_stmt *row = NULL;
    int64_t answer = sqlite3_prepare_v2(database, query, -1, &row, NULL) == SQLITE_OK &&
                             sqlite3_step(row) == SQLITE_ROW
                         ? sqlite3_column_int64(row, 0)
                         : -1;
    sqlite3_finalize(row);
    free(query);
    return answer;
}

/* The checksums are about to be made anew, and would then vouch for any damage. */
static bool is_intact(sqlite3 *database)
{
    for (tool_stored_table table = 0; table < TOOL_STORED_TABLES; table++) {
        tool_checksum found;
        if (tool_checksum_table(database, table, &found) != SQLITE_OK ||
            ask(database,
                tac_format("SELECT checksum = %" PRId64 " FROM checksums WHERE name = '%s'",
                           (int64_t)found.sum, tool_stored_table_name(table))) != 1)
            return false;
    }
    return true;
}

static bool cut(sqlite3 *database, uint64_t events)
{
    char *sql = tac_format(
        "DELETE FROM events WHERE id > %" PRIu64 "; DELETE FROM event_values WHERE event > %" PRIu64
        "; DELETE FROM federates WHERE handle NOT IN (SELECT federate FROM events WHERE kind = "
        "'%s');"
        "DELETE FROM objects WHERE handle NOT IN (SELECT object FROM events WHERE kind = '%s');"
        "UPDATE federates SET has_left = handle IN"
        " (SELECT federate FROM events WHERE kind IN ('%s', '%s'));"
        "UPDATE recording SET finished = 0",
        events, events, tool_event_kind_name(TACTUS_TAP_JOIN),
        tool_event_kind_name(TACTUS_TAP_REGISTRATION), tool_event_kind_name(TACTUS_TAP_RESIGN),
        tool_event_kind_name(TACTUS_TAP_LOSS));
    int code = sqlite3_exec(database, sql, NULL, NULL, NULL);
    free(sql);
    return code == SQLITE_OK;
}

static bool counts_calls(tactus_tap_kind kind)
{
    return kind == TACTUS_TAP_READY || kind == TACTUS_TAP_REGISTRATION || kind == TACTUS_TAP_CALL;
}

/* No save holds these counts, so the restored federation's start from zero. */
static bool read_counts(tool_resumption *self, sqlite3 *database)
{
    sqlite3_stmt *row = NULL;
    char *query = tac_format("SELECT federate, max(number) FROM events WHERE kind IN ('%s', '%s', "
                             "'%s') GROUP BY federate",
                             tool_event_kind_name(TACTUS_TAP_READY),
                             tool_event_kind_name(TACTUS_TAP_REGISTRATION),
                             tool_event_kind_name(TACTUS_TAP_CALL));
    int code = sqlite3_prepare_v2(database, query, -1, &row, NULL);
    while (row && (code = sqlite3_step(row)) == SQLITE_ROW) {
        uint64_t *count = TAC_NEW(uint64_t);
        *count = (uint64_t)sqlite3_column_int64(row, 1);
        tac_map_put(&self->calls, (uint64_t)sqlite3_column_int64(row, 0), count);
    }
    sqlite3_finalize(row);
    free(query);
    int64_t points = ask(database, tac_format("SELECT max(number) FROM events WHERE kind = '%s'",
                                              tool_event_kind_name(TACTUS_TAP_POINT)));
    self->points = (uint64_t)points;
    return code == SQLITE_DONE && points >= 0;
}

tactus_status tool_resumption_begin(tool_resumption *self, sqlite3 *database, const char *path,
                                    uint64_t events, tac_error *error)
{
    if (ask(database, tac_format("PRAGMA user_version")) != TOOL_RECORDING_VERSION ||
        ask(database, tac_format("SELECT max(id) FROM events")) < (int64_t)events ||
        !is_intact(database))
        return TAC_FAIL(
            error, TACTUS_ERROR_READING_FILE,
            "%s: the recording is damaged, or does not reach the save that the run goes "
            "on from",
            path);
    if (sqlite3_exec(database, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; BEGIN",
                     NULL, NULL, NULL) != SQLITE_OK ||
        !cut(database, events) || !read_counts(self, database))
        return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "%s: cannot be written: %s", path,
                        sqlite3_errmsg(database));
    return TACTUS_OK;
}

const tactus_tap_event *tool_resumption_pass(tool_resumption *self, const tactus_tap_event *event)
{
    if (!self->has_caught_up) {
        self->beginnings += event->kind == TACTUS_TAP_FEDERATION;
        self->has_caught_up = self->beginnings == 2 && event->kind == TACTUS_TAP_ALL_READY;
        return self->beginnings == 2 && event->kind == TACTUS_TAP_MODEL ? event : NULL;
    }
    const uint64_t *calls = tac_map_get(&self->calls, event->federate.id);
    self->event = *event;
    self->event.number += event->kind == TACTUS_TAP_POINT      ? self->points
                          : calls && counts_calls(event->kind) ? *calls
                                                               : 0;
    return &self->event;
}

void tool_resumption_release(tool_resumption *self)
{
    tac_map_release(&self->calls, free);
}
