/* The protocol under `tactus serve` and `tactus run`. */
#include "fedpro/client.h"
#include "support/user.h"

#include <signal.h>

SUITE_IN_SCRATCH_FOLDER(commands);

static const char *address_in(const char *line)
{
    json_t *event = json_loads(line, JSON_DISABLE_EOF_CHECK, NULL);
    const char *address = json_string_value(json_object_get(event, "federate_protocol_address"));
    EXPECT(address, "%s", line);
    address = text_of(tac_text_bytes(address));
    json_decref(event);
    return address;
}

Test(commands, serve_gives_the_address_and_lends_no_client_its_own_environment)
{
    child_start(&tactus,
                WORDS(build_path("tactus"), "serve", "--listen", "127.0.0.1:0", "--json",
                      "--federate-protocol", "127.0.0.1:0"),
                WORDS("TACTUS_RUN=1", "TACTUS_NAME=shell", "TACTUS_FEDERATION=other"));
    protocol_client client = {0};
    EXPECT(client_open(&client, address_in(child_line(&tactus))) == 0);
    client_join(&client, "f", "a");
    kill(tactus.pid, SIGTERM);
    EXPECT_TEXT(client_reason(&client), "the server is stopping");
    expect_exit(0);
    EXPECT(!strstr(output, "other"), "%s", output);

    START_TACTUS("serve", "--listen", "127.0.0.1:0", "--federate-protocol", "localhost:0");
    child_line(&tactus);
    const char *line = child_line(&tactus);
    EXPECT_PART(line, "Federate Protocol on 127.0.0.1:");
    kill(tactus.pid, SIGTERM);
    expect_exit(0);
}

Test(commands, no_option_is_ignored_or_misread)
{
    TACTUS(2, "serve", "--credentials", "passwords");
    EXPECT_PART(errors, "--credentials needs --federate-protocol");
    TACTUS(2, "serve", "--listen", "127.0.0.1:0", "--federate-protocol", "15164");
    EXPECT_PART(errors, "HOST:PORT, such as 127.0.0.1:15164, not '15164'");
    TACTUS(2, "serve", "--federate-protocol", "127.0.0.1:0", "--max-sessions", "0");
    EXPECT_PART(errors, "--max-sessions");
    write_file("f.yaml", "federate_protocol: yes\nfederates: [{name: a, command: 'true'}]");
    TACTUS(2, "run", "f.yaml");
    EXPECT_PART(errors, "f.yaml:1: 'federate_protocol' is HOST:PORT");
    write_file("f.yaml", "federate_protocol: 192.0.2.1:0\nfederates: [{name: a, command: 'true'}]");
    TACTUS(2, "run", "f.yaml", "--check");
    EXPECT_PART(errors, "or else --insecure");
    TACTUS(0, "run", "f.yaml", "--check", "--federate-protocol", "127.0.0.1:0");
}

/* It knows nothing of the run: it has names of its own, and steps for ever. */
ROLE(stepper)
{
    const char *settings = getenv("FEDPRO_CLIENT_OVERRIDES");
    const char *port =
        settings ? strstr(settings, "connect.hostname=127.0.0.1,connect.port=") : NULL;
    EXPECT(port);
    char address[32], name[32];
    (void)snprintf(address, sizeof address, "127.0.0.1:%ld", strtol(port + 40, NULL, 10));
    (void)snprintf(name, sizeof name, "own-%s", getenv("TACTUS_NAME"));
    printf("%s at %s\n", settings, address);
    static protocol_client client;
    EXPECT(client_open(&client, address) == 0);
    tactus_bytes note = bytes_field(1, client_join(&client, "Own", name));
    client_call(&client, CALL_PUBLISH_INTERACTION, note);
    client_call(&client, CALL_SUBSCRIBE_INTERACTION, note);
    if (getenv("SENDS")) { /* under the injector */
        client_call(&client, CALL_CHANGE_INTERACTION_ORDER, MESSAGE(note, number_field(2, 1)));
        EXPECT_TEXT(text_of(client_try(&client, CALL_RETRACT, NOTHING)),
                    "!MessageCanNoLongerBeRetracted");
    }
    tactus_bytes handle = client_call(&client, CALL_GET_FEDERATE_HANDLE, text_field(1, name));
    handle = field_of(field_of(handle, 1), 1);
    client_call(&client, CALL_ENABLE_REGULATION, time_field(1, 1));
    client_await(&client, CALLBACK_REGULATION_ENABLED);
    client_call(&client, CALL_ENABLE_CONSTRAINED, NOTHING);
    client_await(&client, CALLBACK_CONSTRAINED_ENABLED);
    for (int time = 1; !getenv("QUITS") || time < 2; time++) {
        client_call(&client, CALL_ADVANCE, time_field(1, time));
        client_await(&client, CALLBACK_GRANT);
        if (getenv("SENDS") && time == 1)
            client_call(&client, CALL_SEND_INTERACTION_WITH_TIME,
                        MESSAGE(note, time_field(4, 2.5)));
        printf("%s with handle %u at %d\n", name, word_at(handle, handle.size / 4 - 1), time);
        (void)fflush(stdout);
    }
}

Test(commands, a_runs_clients_take_their_places_and_end_with_it)
{
    write_file("f.yaml", "federation: run\nuntil: 3\nfederate_protocol: 127.0.0.1:0\n"
                         "environment: {FEDPRO_CLIENT_OVERRIDES: asyncUpdates=true}\n"
                         "federates:\n"
                         "- {name: a, command: ./player --role stepper}\n"
                         "- {name: b, command: [sh, -c, './player --role stepper; exit']}\n");
    TACTUS(0, "run", "f.yaml", "--json");
    EXPECT_PART(output, address_in(output));
    EXPECT(strstr(strchr(output, '\n'), address_in(output)));
    EXPECT_PART(output, "asyncUpdates=true,connect.hostname=");
    EXPECT_PART(output, "own-a with handle 1 at 3");
    EXPECT_PART(output, "own-b with handle 2 at 3");
    EXPECT(!strstr(output, "at 4") && !strstr(output, "\"warning\""), "%s", output);
    EXPECT_PART(strstr(output, "\"finished\""), "own-b");
}

Test(commands, a_profile_knows_clients_by_the_names_that_they_chose)
{
    write_file("f.yaml", "until: 3\nfederate_protocol: 127.0.0.1:0\nfederates:\n"
                         "- {name: a, command: ./player --role stepper}\n"
                         "- {name: b, command: ./player --role stepper}\n");
    TACTUS(2, "profile", "f.yaml", "--faster", "a=2");
    EXPECT_PART(errors, "no federate joined as 'a'");
    EXPECT_PART(errors, "'own-a'");
    EXPECT(remove("profile/profile.html") == 0);
    TACTUS(0, "profile", "f.yaml", "--faster", "own-a=2", "--json");
    EXPECT_PART(output, "with 'own-a' twice as fast");
    EXPECT_PART(output, "\"grants\": 3,");
}

#define INJECT(status, ...)                                                                        \
    (child_start(&tactus, WORDS(build_path("tactus-bench"), "inject", "f.yaml", __VA_ARGS__),      \
                 NULL),                                                                            \
     expect_exit(status))

Test(commands, the_injector_holds_the_messages_of_clients)
{
    write_file("f.yaml", "until: 3\nfederate_protocol: 127.0.0.1:0\nenvironment: {SENDS: 1}\n"
                         "federates:\n"
                         "- {name: a, command: ./player --role stepper}\n"
                         "- {name: b, command: ./player --role stepper}\n");
    INJECT(0, "--delay", "1ms", "--json");
    expect_json(output, "{'ok': true, 'injected': 2, 'federates': ["
                        "{'with': {'grants': 3, 'timestamp_order': 1}}, "
                        "{'with': {'grants': 3, 'timestamp_order': 1}}]}");
    EXPECT(!strstr(errors, "warning"), "%s", errors);
    INJECT(0, "--delay", "1ms", "--sender", "own-a", "--json");
    expect_json(output, "{'injected': 1}");
    INJECT(1, "--delay", "1ms", "--sender", "a");
    EXPECT_PART(errors, "the names that the federates join with");
    INJECT(2, "--delay", "metro");
    EXPECT_PART(errors, "cannot delay the control links of Federate Protocol");
}

Test(commands, a_client_whose_process_has_exited_is_lost_at_once)
{
    write_file("f.yaml",
               "until: 3\nfederates:\n"
               "- {name: a, command: ./player --role stepper, api: federate_protocol}\n"
               "- {name: b, command: ./player --role stepper, environment: {QUITS: 1}}\n");
    TACTUS(0, "run", "f.yaml", "--resume-timeout", "0");
    EXPECT_PART(errors, "Federate Protocol on 127.0.0.1:");
    EXPECT_PART(errors, "own-b was lost");
    EXPECT_PART(output, "own-a with handle 1 at 3");
}

Test(commands, no_library_links_the_server)
{
    for (const char *const *file = WORDS("rti/libtactus.so", "fedex/libtactus-executive.so",
                                         "sdk/libtactus-sdk.so", "tactus");
         *file; file++) {
        child_start(&tactus, WORDS("readelf", "--dynamic", build_path(*file)), NULL);
        expect_exit(0);
        bool serves = strcmp(*file, "tactus") == 0;
        EXPECT(!!strstr(output, "libprotobuf") == serves && !!strstr(output, "libssl") == serves,
               "%s: %s", *file, output);
    }
}
