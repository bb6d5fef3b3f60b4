#include "support/memory_saves.h"

static tac_buffer copy_buffer(const tac_buffer *from)
{
    tac_buffer to = {0};
    tac_buffer_append(&to, from->data, from->size);
    return to;
}

static tac_save copy(const tac_save *from)
{
    tac_save to = {tac_copy_text(from->federation),
                   tac_copy_text(from->label),
                   from->time_type,
                   from->time,
                   copy_buffer(&from->fom),
                   copy_buffer(&from->image),
                   copy_buffer(&from->records)};
    for (size_t i = 0; i < from->federates.count; i++) {
        const tac_saved_federate *each = &from->federates.items[i];
        TAC_PUSH(to.federates,
                 (tac_saved_federate){each->handle, tac_copy_text(each->name),
                                      tac_copy_text(each->type), each->time,
                                      copy_buffer(&each->image), copy_buffer(&each->state)});
    }
    return to;
}

static tactus_status accept_names(tac_save_storage *storage, const char *federation,
                                  const char *label, tac_error *error)
{
    (void)storage, (void)federation, (void)label, (void)error;
    return TACTUS_OK;
}

static tactus_status keep(tac_save_storage *storage, const tac_save *save, tac_error *error)
{
    (void)error;
    tac_save_release(&((memory_saves *)storage)->kept);
    ((memory_saves *)storage)->kept = copy(save);
    return TACTUS_OK;
}

static tactus_status give(tac_save_storage *storage, const char *federation, const char *label,
                          tac_save *save, tac_error *error)
{
    (void)federation, (void)label;
    if (!((memory_saves *)storage)->kept.label)
        return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE, "nothing has been saved");
    *save = copy(&((memory_saves *)storage)->kept);
    return TACTUS_OK;
}

memory_saves memory_saves_new(void)
{
    return (memory_saves){{accept_names, keep, give}};
}
