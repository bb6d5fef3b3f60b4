#include "federate/services/hosted.h"

#include "base/setting.h"

#include <stdatomic.h>
#include <strings.h>

/* For the process, so that one that bridges two federations keeps them apart. */
static _Atomic(char *) first_name;

struct tac_environment {
    TAC_VECTOR(char *) assignments;
    _Atomic(char *) first_name;
};

struct tac_environment *tac_environment_new(const char *const *assignments)
{
    if (!assignments)
        return NULL;
    struct tac_environment *environment = TAC_NEW(struct tac_environment);
    for (; *assignments; assignments++)
        TAC_PUSH(environment->assignments, tac_copy_text(*assignments));
    return environment;
}

void tac_environment_free(struct tac_environment *environment)
{
    if (!environment)
        return;
    for (size_t i = 0; i < environment->assignments.count; i++)
        free(environment->assignments.items[i]);
    TAC_RELEASE(environment->assignments);
    free(environment->first_name);
    free(environment);
}

const char *tac_own_setting(const tactus_federate *federate, const char *given,
                            const char *variable, const char *fallback)
{
    if (given || !federate->environment)
        return tac_setting(given, variable, fallback);
    size_t length = strlen(variable);
    for (size_t i = 0; i < federate->environment->assignments.count; i++) {
        const char *assignment = federate->environment->assignments.items[i];
        if (strncmp(assignment, variable, length) == 0 && assignment[length] == '=')
            return assignment[length + 1] ? assignment + length + 1 : fallback;
    }
    return fallback;
}

static bool is_first(const tactus_federate *federate, const char *name)
{
    _Atomic(char *) *kept =
        federate->environment ? &federate->environment->first_name : &first_name;
    char *first = NULL, *copy = tac_copy_text(name);
    if (atomic_compare_exchange_strong(kept, &first, copy))
        return true;
    free(copy);
    return strcmp(first, name) == 0;
}

const char *tac_hosting_federation(const tactus_federate *federate, const char *name)
{
    if (!federate->standard || strcmp(tac_own_setting(federate, NULL, "TACTUS_RUN", "0"), "0") == 0)
        return NULL;
    const char *hosting = tac_own_setting(federate, NULL, "TACTUS_FEDERATION", "tactus");
    name = name ? name : hosting;
    return *name && (is_first(federate, name) || strcmp(name, hosting) == 0) ? hosting : NULL;
}

tactus_status tac_ask_for_place(tactus_federate *federate, tac_join_frame *frame)
{
    static const char *const WORDS[] = {[TAC_READY_IN_TIME] = "auto",
                                        [TAC_READY_AT_JOIN] = "join",
                                        [TAC_READY_AT_ADVANCE] = "advance"};
    const char *word = tac_own_setting(federate, NULL, "TACTUS_READY", "auto");
    frame->place = tac_text_bytes(tac_own_setting(federate, NULL, "TACTUS_NAME", NULL));
    for (frame->hosted = TAC_READY_IN_TIME; frame->hosted <= TAC_READY_AT_ADVANCE; frame->hosted++)
        if (strcasecmp(word, WORDS[frame->hosted]) == 0)
            return TACTUS_OK;
    return TAC_REFUSE(federate, INVALID_ARGUMENT, "TACTUS_READY is auto, join or advance, not '%s'",
                      word);
}

bool tac_run_starts_afresh(const tactus_federate *federate)
{
    return strcmp(tac_own_setting(federate, NULL, "TACTUS_RUN", ""), "restore") != 0;
}
