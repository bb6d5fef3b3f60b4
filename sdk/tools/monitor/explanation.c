/* /explanation.json: declarations, the last interactions and a pending save, worked out on the
 * page's thread. */
#include "support/output.h"
#include "tools/monitor/views.h"

#include <tactus/federate.h>

json_t *tool_json_explanations(const tactus_observation *observation)
{
    tactus_federate *reader = tactus_federate_new();
    json_t *federations = json_array();
    for (size_t index = 0; index < observation->federation_count; index++) {
        const tactus_federation_observation *federation = observation->federations[index];
        const char *text;
        if (tactus_explanation_to_json(reader, federation->explanation, &text) != TACTUS_OK)
            continue; /* it has been destroyed */
        json_t *object = json_pack("{s:o}", "name", tac_json_text(federation->name));
        json_object_update_new(object, json_loads(text, JSON_ALLOW_NUL, NULL));
        json_array_append_new(federations, object);
    }
    tactus_federate_free(reader);
    return json_pack("{s:i, s:o}", "version", TOOL_MONITOR_VERSION, "federations", federations);
}
