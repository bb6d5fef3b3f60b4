#include "tools/launcher/relays.h"

#include "base/setting.h"

#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* With fewer on a machine, the relay's own hop costs about what it saves, or more. */
enum { LEAST_FEDERATES = 6 };

json_t *tool_machine_name(void)
{
    char boot[64] = "";
    struct stat network;
    FILE *file = fopen("/proc/sys/kernel/random/boot_id", "re");
    bool known = file && fgets(boot, sizeof boot, file) && stat("/proc/self/ns/net", &network) == 0;
    if (file)
        (void)fclose(file);
    return known
               ? json_sprintf("%.36s/%ju/%u", boot, (uintmax_t)network.st_ino, (unsigned)geteuid())
               : json_null();
}

json_t *tool_choose_relays(const tool_placement *placement, const json_t *machines,
                           size_t federates)
{
    json_t *counts = json_object(), *choices = json_array();
    for (size_t index = 0; index < federates; index++) {
        const char *name =
            json_string_value(json_array_get(machines, tool_rank_of_federate(placement, index)));
        if (name)
            json_object_set_new(
                counts, name, json_integer(json_integer_value(json_object_get(counts, name)) + 1));
    }
    for (size_t rank = 0; rank < placement->count; rank++) {
        const json_t *name = json_array_get(machines, rank);
        bool pays =
            json_is_string(name) && !json_equal(name, json_array_get(machines, 0)) &&
            json_integer_value(json_object_get(counts, json_string_value(name))) >= LEAST_FEDERATES;
        json_array_append_new(choices, json_boolean(pays));
    }
    json_decref(counts);
    return choices;
}

static bool link_is(const char *name)
{
    return strcasecmp(tac_setting(NULL, "TACTUS_LINK", "auto"), name) == 0;
}

bool tool_start_relay(bool pays, const char *address, const char *key_file, tac_relay_loop **relay,
                      tac_error *error)
{
    if (!link_is("relay") && !(pays && link_is("auto")))
        return true;
    tactus_status status =
        tac_relay_loop_new(&(tac_relay_options){address, key_file, ""}, relay, error);
    if (status == TACTUS_OK)
        status = tac_relay_loop_start(*relay, error);
    if (status == TACTUS_OK || status == TACTUS_ALREADY_CONNECTED)
        return true;
    tac_relay_loop_free(*relay);
    *relay = NULL;
    return TAC_FAIL(error, false, "the federates here have no relay: %s", error->message);
}

tactus_link_kind tool_own_link(void)
{
    return link_is("relay") ? TACTUS_LINK_TCP : TACTUS_LINK_AUTOMATIC;
}
