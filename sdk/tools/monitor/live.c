#include "tools/monitor/live.h"

#include "base/memory.h"
#include "support/duration.h"
#include "support/output.h"

#include <inttypes.h>

static json_t *extend(json_t *object, json_t *more)
{
    json_object_update(object, more);
    json_decref(more);
    return object;
}

json_t *tool_add_live_federate(json_t *object, const tactus_federate_report *federate)
{
    /* clang-format off */
    return extend(object, json_pack("{s:I, s:f, s:s, s:I, s:o}",
        "overruns", (json_int_t)federate->overruns,
        "worst_overrun", federate->worst_overrun,
        "best_effort", federate->drops ? "drop" : "wait",
        "dropped", (json_int_t)federate->dropped,
        "sends_held_by", tac_json_text(federate->sends_held_by)));
    /* clang-format on */
}

json_t *tool_add_live_federation(json_t *object, const tactus_federation_report *federation)
{
    /* clang-format off */
    return extend(object, json_pack("{s:o, s:b, s:b, s:o}",
        "speed", federation->speed ? json_real(federation->speed) : json_null(),
        "paused", federation->paused,
        "catch_up", !federation->no_catch_up,
        "removed", tac_json_list(federation->removed.names, federation->removed.count)));
    /* clang-format on */
}

static void print_federate(const tactus_federate_report *federate)
{
    char *name = tac_printable(federate->name);
    if (federate->overruns) {
        char *worst = tac_format_duration(federate->worst_overrun);
        printf("  %s has had %" PRIu64 " overrun%s, of up to %s.\n", name, federate->overruns,
               federate->overruns == 1 ? "" : "s", worst);
        free(worst);
    }
    if (federate->dropped)
        printf("  %s has fallen behind, and %" PRIu64 " best-effort values were dropped for it.\n",
               name, federate->dropped);
    if (federate->sends_held_by) {
        char *receiver = tac_printable(federate->sends_held_by);
        printf("  %s is not reading, and is holding back the sends of %s.\n", receiver, name);
        free(receiver);
    }
    free(name);
}

void tool_print_live(const tactus_federation_report *federation)
{
    if (federation->paused)
        puts("  It is paused.");
    if (federation->speed)
        printf("  Its speed is %g, and it %s after an overrun.\n", federation->speed,
               federation->no_catch_up ? "does not catch up" : "catches up");
    for (size_t index = 0; index < federation->federate_count; index++)
        print_federate(federation->federates[index]);
    for (size_t index = 0; index < federation->removed.count; index++) {
        char *name = tac_printable(federation->removed.names[index]);
        printf("  An operator has removed %s.\n", name);
        free(name);
    }
}
