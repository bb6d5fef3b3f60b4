#include "tools/launcher/removal.h"

#include <tactus/tactus.h>

#define PATIENCE 2.0

tac_words tool_removed_federates(const char *address, const char *key_file, const char *federation)
{
    tactus_connect_options options = {.size = sizeof options,
                                      .address = address,
                                      .link = TACTUS_LINK_ZEROMQ,
                                      .connect_timeout = PATIENCE,
                                      .call_timeout = PATIENCE,
                                      .key_file = key_file,
                                      .executive_key_file = ""};
    tac_words names = {0};
    tactus_federate *client = tactus_federate_new();
    const tactus_federation_report *report;
    if (tactus_connect(client, &options) == TACTUS_OK &&
        tactus_list_federation_execution_members(client, federation, &report) == TACTUS_OK)
        for (size_t index = 0; index < report->removed.count; index++)
            tac_words_add(&names, tac_copy_text(report->removed.names[index]));
    tactus_federate_free(client);
    return names;
}

bool tool_is_among(const tac_words *names, const char *name)
{
    for (size_t index = 0; index < names->count; index++)
        if (strcmp(names->items[index], name) == 0)
            return true;
    return false;
}
