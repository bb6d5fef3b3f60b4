#include "support/user.h"

#include <signal.h>

SUITE_IN_SCRATCH_FOLDER(serve);

Test(serve, logs_in_json_and_stops_cleanly_on_ctrl_c_with_a_federate_joined)
{
    START_TACTUS("serve", "--listen", "127.0.0.1:0", "--json");
    expect_json(child_line(&tactus), "{'event': 'listening'}");
    json_t *event = json_loads(tactus.text, 0, NULL);
    setenv("TACTUS_ADDRESS", json_string_value(json_object_get(event, "address")), 1);
    json_decref(event);
    setenv("TACTUS_NAME", "visitor", 1);
    join(BOTH, T(1));
    do
        expect_json(child_line(&tactus), "{'event': 'info'}");
    while (!strstr(tactus.text, "visitor"));

    kill(tactus.pid, SIGINT);
    expect_exit(0);
    GIVES(TACTUS_CONNECTION_LOST, tactus_evoke_callback(me.rti, PATIENCE));
    leave();
}

Test(serve, port_that_is_taken_fails_with_its_address)
{
    const char *address = child_serve(&executive, "127.0.0.1:0");
    TACTUS(1, "serve", "--listen", address);
    EXPECT_PART(errors, address);
    kill_outright(&executive);
}

Test(serve, address_with_no_meaning_is_wrong_usage)
{
    TACTUS(2, "serve", "--listen", "127.0.0.1:99999");
    EXPECT_PART(errors, "127.0.0.1:99999");
}
