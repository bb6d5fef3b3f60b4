/* tactus_explain_federation */
#include "federate/fixture.h"

#include <stdio.h>
#include <string.h>

SUITE(explanation);

/* With ' for ", until the next call. */
static const char *explained(void)
{
    static char copy[8192];
    const char *json;
    OK(tactus_explain_federation(connected(), NULL, &json));
    snprintf(copy, sizeof copy, "%s", json);
    for (char *quote = copy; (quote = strchr(quote, '"'));)
        *quote = '\'';
    return copy;
}

Test(explanation, only_another_federate_at_that_class_or_above_is_a_counterpart)
{
    tactus_federate *a = joined("a", 0), *b = joined("b", 0);
    OK(tactus_publish_object_class_attributes(a, car, (tactus_attribute[]){position, wheels}, 2));
    OK(tactus_publish_interaction_class(a, blast));
    OK(tactus_publish_interaction_class(a, chat));
    OK(tactus_subscribe_interaction_class(a, chat));
    OK(tactus_subscribe_object_class_attributes(b, vehicle, (tactus_attribute[]){position, label},
                                                2));
    OK(tactus_subscribe_interaction_class(b, event));
    HAS(explained(),
        "{'kind':'object','class':'Vehicle.Car','publishers':[{'federate':'a','members':['position'"
        ",'wheels'],'regions':[],'region_count':0}],'subscribers':[]}");
    HAS(explained(),
        "'never_subscribed':[{'kind':'object','class':'Vehicle.Car','members':['wheels'],'"
        "federates':['a']},{'kind':'interaction','class':'Chat','members':[],'federates':['a']}],"
        "'never_published':[{'kind':'object','class':'Vehicle','members':['label'],'federates':['b'"
        "]},{'kind':'interaction','class':'Chat','members':[],'federates':['a']}]");

    /* A car is now discovered as a car, with no position. */
    OK(tactus_subscribe_object_class_attributes(b, car, &wheels, 1));
    HAS(explained(),
        "'never_subscribed':[{'kind':'object','class':'Vehicle.Car','members':['position']");
    tactus_object van = named_object(a, car, "van");
    heard(b);
    OK(update(a, van, position, "1", UNTIMED));
    HEARS(b, "");
}

Test(explanation, last_sixteen_interactions_outlive_their_sender)
{
    tactus_federate *sender = joined("s\xff", SENDER | SUBSCRIBES);
    joined("r", SUBSCRIBES);
    char large[2000] = {0};
    memset(large, 'x', sizeof large - 1);
    for (int i = 0; i < 20; i++)
        OK(send_chat(sender, "A", UNTIMED));
    OK(send_chat(sender, large, UNTIMED));
    OK(send_event(sender, "B", AT(2.5)));
    free_early(sender);
    HAS(explained(), "'last_interactions':[{'number':22,'class':'Event','sender':'s\xef\xbf\xbd','"
                     "object':null,'time':2.5,'order':'timestamp','receivers':1,'state':'kept','"
                     "parameters':[{'name':'text','value':null,'text':null,'bytes':'42'}]},");
    HAS(explained(), "'state':'too_large','parameters':[]},{'number':20,");
    HAS(explained(), "'number':7,");
    CHECK(!strstr(explained(), "'number':6,"));
}

Test(explanation, wrong_name_or_bytes_are_refused)
{
    tactus_federate *asker = connected();
    const char *json;
    GIVES(FEDERATION_EXECUTION_DOES_NOT_EXIST, tactus_explain_federation(asker, "absent", &json));
    GIVES(INVALID_ARGUMENT,
          tactus_explanation_to_json(asker, (tactus_bytes){"\x91\x0e", 2}, &json));
    GIVES(INVALID_ARGUMENT, tactus_explanation_to_json(asker, (tactus_bytes){NULL, 2}, &json));
}
