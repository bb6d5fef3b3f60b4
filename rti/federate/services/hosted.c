#include "federate/services/hosted.h"

#include "base/setting.h"

#include <stdatomic.h>
#include <strings.h>

/* For the process, so that one that bridges two federations keeps them apart. */
static _Atomic(char *) first_name;

static bool is_first(const char *name)
{
    char *first = NULL, *copy = tac_copy_text(name);
    if (atomic_compare_exchange_strong(&first_name, &first, copy))
        return true;
    free(copy);
    return strcmp(first, name) == 0;
}

const char *tac_hosting_federation(const tactus_federate *federate, const char *name)
{
    if (!federate->standard || strcmp(tac_setting(NULL, "TACTUS_RUN", "0"), "0") == 0)
        return NULL;
    const char *hosting = tac_setting(NULL, "TACTUS_FEDERATION", "tactus");
    name = name ? name : hosting;
    return *name && (is_first(name) || strcmp(name, hosting) == 0) ? hosting : NULL;
}

tactus_status tac_ask_for_place(tactus_federate *federate, tac_join_frame *frame)
{
    static const char *const WORDS[] = {[TAC_READY_IN_TIME] = "auto",
                                        [TAC_READY_AT_JOIN] = "join",
                                        [TAC_READY_AT_ADVANCE] = "advance"};
    const char *word = tac_setting(NULL, "TACTUS_READY", "auto");
    frame->place = tac_text_bytes(tac_setting(NULL, "TACTUS_NAME", NULL));
    for (frame->hosted = TAC_READY_IN_TIME; frame->hosted <= TAC_READY_AT_ADVANCE; frame->hosted++)
        if (strcasecmp(word, WORDS[frame->hosted]) == 0)
            return TACTUS_OK;
    return TAC_REFUSE(federate, INVALID_ARGUMENT, "TACTUS_READY is auto, join or advance, not '%s'",
                      word);
}

bool tac_run_starts_afresh(void)
{
    return strcmp(tac_setting(NULL, "TACTUS_RUN", ""), "restore") != 0;
}
