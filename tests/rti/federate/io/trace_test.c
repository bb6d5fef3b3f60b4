/* TACTUS_TRACE */
#include "federate/fixture.h"

#include <string.h>
#include <unistd.h>

SUITE(trace);

static const char TYPED[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><interactions><interactionClass>"
    "<name>HLAinteractionRoot</name><interactionClass><name>Chat</name><parameter><name>words</"
    "name>"
    "<dataType>HLAinteger16BE</dataType></parameter></interactionClass></interactionClass></"
    "interactions></objectModel>";

static void trace_has_names_and_values(unsigned option)
{
    char path[] = "/tmp/tactus-trace-XXXXXX";
    static char lines[1 << 16];
    int file = mkstemp(path);
    OK(tactus_fom_load_text(the_model, TYPED, strlen(TYPED), "typed.xml"));
    tactus_federate *untraced = joined("quiet", SUBSCRIBES);
    setenv("TACTUS_TRACE", path, 1);
    tactus_federate *sender = joined("s", SENDER | option),
                    *receiver = joined("r\n", SUBSCRIBES | option);
    unlink(path);
    OK(send_chat(sender, "\1\2", UNTIMED));
    OK(send_chat(sender, "abc", UNTIMED));
    tactus_object van = named_object(sender, car, "van");
    OK(tactus_delete_object_instance(sender, van, UNTIMED, NULL));
    GIVES(INVALID_LOGICAL_TIME, send_event(sender, "x", AT(0.5)));
    heard(receiver);
    heard(untraced);
    for (int i = 0; i < 3; i++)
        GIVES(TIMED_OUT, tactus_evoke_callback(receiver, 0));
    CHECK(read(file, lines, sizeof lines - 1) > 0);
    close(file);

    HAS(lines, " s -> send_interaction(interaction_class=Chat, values=[words: 258]) = OK\n");
    HAS(lines, "values=[words: hex:616263]) = OK\n");
    HAS(lines, " s -> delete_object_instance(object=van) = OK\n");
    HAS(lines, "values=[text: hex:78], time=0.5) = InvalidLogicalTime: ");
    HAS(lines, " r\\x0a <- receive_interaction(interaction_class=Chat, values=[words: 258], "
               "sent_order=ORDER_RECEIVE, received_order=ORDER_RECEIVE, sender=s, ");
    HAS(lines, " <- discover_object_instance(object=van, object_class=Vehicle, ");
    CHECK(!strstr(lines, "quiet"));
    const char *idle = strstr(strstr(lines, "remove_object_instance"), "= TimedOut\n");
    CHECK(idle && !strstr(idle + 1, "= TimedOut\n"));
}

Test(trace, has_each_call_and_callback_with_names_and_values)
{
    trace_has_names_and_values(0);
}

Test(trace, works_under_the_lock_of_a_standard_federate)
{
    trace_has_names_and_values(STANDARD);
}
