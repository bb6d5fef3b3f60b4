#include "tools/recorder/player.h"

#include "base/pack.h"
#include "base/reader.h"
#include "base/setting.h"
#include "support/hash.h"

static tactus_status served(tool_player *self, tactus_status status)
{
    if (status != TACTUS_OK)
        tac_error_set(&self->error, "%s", tactus_error_message(self->federate));
    return status;
}

/* It has no part in a point, and must not hold one up. */
static void achieve(tactus_federate *federate, const char *label, tactus_bytes user_tag,
                    void *context)
{
    (void)user_tag, (void)context;
    (void)tactus_synchronization_point_achieved(federate, label, true);
}

static uint64_t digest_of(const tool_table *table)
{
    uint64_t digest = 0;
    for (size_t i = 0; i < table->rows.count; i++) {
        const tool_row *row = &table->rows.items[i];
        digest = tac_hash_word(tac_hash_word(digest, (uint64_t)row->time.i64), row->class_id);
        digest = tac_hash_bytes(digest, table->packed.data + row->start, row->size);
    }
    return digest;
}

static void save(tactus_federate *federate, const char *label, tactus_time time, void *context)
{
    (void)label, (void)time;
    const tool_player *self = context;
    tac_buffer state = {0};
    tac_pack_uint(&state, digest_of(&self->table));
    tac_pack_uint(&state, self->next.first);
    tac_pack_uint(&state, self->next.stamped);
    tac_pack_uint(&state, self->sent);
    (void)tactus_federate_save_begun(federate);
    (void)tactus_federate_save_complete(federate, tac_buffer_bytes(&state));
    tac_buffer_release(&state);
}

static bool read_state(const tool_player *self, tactus_bytes state, tool_instant *next,
                       size_t *sent)
{
    tac_reader cursor = tac_reader_of(state);
    uint64_t digest = tac_read_uint(&cursor);
    next->first = tac_read_uint(&cursor);
    next->stamped = tac_read_uint(&cursor);
    *sent = tac_read_uint(&cursor);
    return digest == digest_of(&self->table) && next->first < self->table.rows.count;
}

static void check_save(tactus_federate *federate, const tactus_restoration *saved, void *context)
{
    tool_instant next;
    size_t sent;
    if (read_state(context, saved->state, &next, &sent))
        (void)tactus_federate_restore_complete(federate);
    else
        (void)tactus_federate_restore_not_complete(federate, "the save is of another table");
}

static void take_save(tactus_federate *federate, const tactus_restoration *saved, void *context)
{
    (void)federate;
    tool_player *self = context;
    self->restored = read_state(self, saved->state, &self->next, &self->sent);
}

static tactus_status join(tool_player *self)
{
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = self,
                                  .announce_synchronization_point = achieve,
                                  .initiate_federate_save = save,
                                  .initiate_federate_restore = check_save,
                                  .federation_restored = take_save};
    tactus_setup setup = {.size = sizeof setup,
                          .address = self->connection.address,
                          .key_file = self->connection.key_file,
                          .executive_key_file = self->connection.executive_key_file,
                          .federation = self->federation,
                          .name = tac_setting(self->name, "TACTUS_NAME", "play"),
                          .type = "tactus play",
                          .fom = self->fom,
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = true};
    self->federate = tactus_federate_new();
    TAC_TRY(served(self, tactus_join(self->federate, &setup, TACTUS_FOREVER)));
    tactus_fom_free(self->fom);
    self->fom = NULL;
    return served(self, tactus_copy_fom(self->federate, &self->fom));
}

static size_t end_of_instant(const tool_player *self)
{
    const tool_row *rows = self->table.rows.items;
    size_t end = self->next.first;
    while (end < self->table.rows.count &&
           tactus_time_compare(rows[end].time, rows[self->next.first].time) == 0)
        end++;
    return end;
}

/* Sends those rows of the next instant whose classes prefer this order. */
static tactus_status send_rows(tool_player *self, tactus_order order)
{
    for (size_t i = self->next.first, end = end_of_instant(self); i < end; i++) {
        const tool_row *row = &self->table.rows.items[i];
        tactus_fom_class facts = {.size = sizeof facts};
        (void)tactus_fom_get_class(self->fom, TACTUS_FOM_INTERACTIONS, row->class_id, &facts);
        if (facts.order != order)
            continue;
        tactus_send_options options = {sizeof options, tool_table_unpack(&self->table, row)};
        tactus_status status = tactus_send_interaction(
            self->federate, (tactus_interaction_class){row->class_id}, self->table.values.items,
            self->table.values.count, row->time, &options);
        if (status != TACTUS_OK)
            return TAC_FAIL(&self->error, status, "%s:%zu: %s", self->path, row->line,
                            tactus_error_message(self->federate));
        self->sent++;
    }
    return TACTUS_OK;
}

/* A timestamp-ordered row goes before the request that lets the others reach its time. Past the end
 * there is only the request, so that a save has this federate, for a run that goes on longer. */
static tactus_status request_instant(tool_player *self)
{
    const tool_row *row = &self->table.rows.items[self->next.first];
    tactus_time until;
    TAC_TRY(served(self, tactus_query_end_time(self->federate, &until)));
    self->next.stamped = tactus_time_compare(row->time, until) <= 0;
    if (self->next.stamped)
        TAC_TRY(send_rows(self, TACTUS_ORDER_TIMESTAMP));
    tactus_status status = tactus_time_advance_request_available(self->federate, row->time);
    if (status != TACTUS_OK)
        return TAC_FAIL(&self->error, status, "%s:%zu: %s", self->path, row->line,
                        tactus_error_message(self->federate));
    return TACTUS_OK;
}

/* A row in receive order goes once the others have reached its time. A restore during the wait
 * brings another instant, with its request. */
static tactus_status finish_instant(tool_player *self)
{
    TAC_TRY(served(self, tactus_wait_for_grant(self->federate, TACTUS_FOREVER, NULL)));
    if (!self->next.stamped)
        TAC_TRY(send_rows(self, TACTUS_ORDER_TIMESTAMP));
    TAC_TRY(send_rows(self, TACTUS_ORDER_RECEIVE));
    self->next.first = end_of_instant(self);
    return TACTUS_OK;
}

tactus_status tool_player_send(tool_player *self)
{
    const tool_row *rows = self->table.rows.items;
    size_t count = self->table.rows.count;
    for (size_t i = 0; i < count; i++)
        TAC_TRY(served(self, tactus_publish_interaction_class(
                                 self->federate, (tactus_interaction_class){rows[i].class_id})));
    tactus_status status = served(self, tactus_wait_until_ready(self->federate, TACTUS_FOREVER));
    if (status == TACTUS_OK && self->restored)
        status = finish_instant(self);
    while (status == TACTUS_OK && self->next.first < count)
        if ((status = request_instant(self)) == TACTUS_OK)
            status = finish_instant(self);
    if (status != TACTUS_OK && status != TACTUS_END_OF_RUN)
        return status;
    return served(self,
                  tactus_resign_federation_execution(self->federate, TACTUS_RESIGN_NO_ACTION));
}

tactus_status tool_player_open(tool_player *self, bool joins)
{
    self->fom = tactus_fom_new();
    if (self->module && tactus_fom_load_file(self->fom, self->module) != TACTUS_OK)
        return TAC_FAIL(&self->error, TACTUS_ERROR_READING_FILE, "%s",
                        tactus_fom_error_message(self->fom));
    tactus_time now = tactus_no_time();
    if (joins) {
        TAC_TRY(join(self));
        TAC_TRY(served(self, tactus_query_logical_time(self->federate, &now)));
    }
    return tool_table_read(&self->table, self->path, self->fom, self->class_name, now.type,
                           &self->error);
}

void tool_player_release(tool_player *self)
{
    tool_table_release(&self->table);
    tactus_fom_free(self->fom);
    tactus_federate_free(self->federate);
}
