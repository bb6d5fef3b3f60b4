/* An operator's commands from the command line and from the page, and who may give them. */
#include "support/browser.h"
#include "support/user.h"

#include <signal.h>
#include <unistd.h>

static void close_and_remove(void)
{
    browser_close();
    remove_scratch_folder();
}

TestSuite(control, .timeout = SUITE_TIMEOUT, .init = enter_scratch_folder,
          .fini = close_and_remove);

static child run;
static char url[128], root[64];

static void take_text(const char *line, const char *key, char *text, size_t size)
{
    json_t *event = json_loads(line, 0, NULL);
    EXPECT(json_is_string(json_object_get(event, key)), "%s", line);
    (void)snprintf(text, size, "%s", json_string_value(json_object_get(event, key)));
    json_decref(event);
}

static void await_status(const char *part)
{
    for (TACTUS(0, "status", "--json"); !strstr(output, part); TACTUS(0, "status", "--json"))
        let_others_run();
}

/* So slow that no grant comes until the test changes the speed. */
static void start_circuit(const char *monitor_flag)
{
    child_start(&tactus, WORDS("cp", "-r", source_path("examples"), "."), NULL);
    expect_exit(0);
    child_start(&run,
                WORDS(build_path("tactus"), "run", "examples/circuit/federation.yaml", "--json",
                      "--speed", "1e-5", "--until", "2", "--saves", "saves", "--save-at", "1",
                      monitor_flag),
                NULL);
    take_text(child_line(&run), "address", root, sizeof root);
    setenv("TACTUS_ADDRESS", root, 1);
    take_text(child_line(&run), "url", url, sizeof url);
    EXPECT(sscanf(url, "%*[^/]//%22[0-9.:]", root + strlen(strcpy(root, "http://"))) == 1);
    strncat(root, "/", 2);
    await_status("\"not_ready\": []");
}

LINK_SCENARIO(control, a_run_is_paused_saved_rid_of_a_federate_and_sped_to_its_end)
{
    start_circuit("--monitor");
    EXPECT(http_request("POST", url, "control?command=destroy", NULL, NULL).status == 403);
    TACTUS(0, "control", "pause");
    TACTUS(0, "control", "speed", "1000", "circuit");
    TACTUS(0, "status");
    EXPECT_PART(output, "It is paused.\n  Its speed is 1000, and it catches up");
    TACTUS(0, "control", "save", "lunch", "--json");
    expect_json(output, "{'command': 'save', 'argument': 'lunch', 'ok': true}");
    TACTUS(1, "control", "remove", "green");
    EXPECT_PART(errors, "no federate 'green'");
    TACTUS(0, "control", "remove", "blue");
    TACTUS(0, "control", "resume");
    EXPECT_PART(child_output(&run), "  2.0 s |");
    /* It fails unless the save of --save-at has been made as well. */
    EXPECT(child_wait(&run) == 0, "%s", run.text);
}

Test(control, a_paced_run_records_what_a_free_run_does)
{
    child_start(&tactus, WORDS("cp", "-r", source_path("examples"), "."), NULL);
    expect_exit(0);
    const char *file = "examples/air-defence/federation.yaml";
    TACTUS(0, "run", file, "--until", "60", "--record", "free.db");
    TACTUS(0, "run", file, "--until", "60", "--record", "paced.db", "--speed", "300");
    EXPECT_PART(errors, "the run was paced");
    TACTUS(0, "diff", "free.db", "paced.db");
    TACTUS(0, "run", file, "--check", "--json", "--speed", "2", "--no-catch-up");
    expect_json(output, "{'speed': 2.0, 'catch_up': false, 'best_effort': null}");
}

Test(control, wrong_usage_is_named)
{
    TACTUS(2, "control", "halt");
    EXPECT_PART(errors, "'halt' is none of pause");
    TACTUS(2, "control", "speed", "fast");
    EXPECT_PART(errors, "not 'fast'");
    TACTUS(2, "control", "save");
    EXPECT_PART(errors, "save LABEL");
    const char *const *keys = WORDS("speed: -1", "catch_up: maybe", "best_effort: lose");
    for (size_t i = 0; keys[i]; i++) {
        char text[128];
        (void)snprintf(text, sizeof text, "federates: [{name: a, command: 'true'}]\n%s\n", keys[i]);
        write_file("f.yaml", text);
        TACTUS(2, "run", "f.yaml");
        EXPECT_PART(errors, "f.yaml:2");
        EXPECT_PART(errors, strchr(keys[i], ' ') + 1);
    }
}

Test(control, with_controllers_named_another_admitted_key_can_only_look)
{
    TACTUS(0, "keygen", "hub");
    TACTUS(0, "keygen", "chief");
    TACTUS(0, "keygen", "guest");
    TACTUS(2, "serve", "--listen", "127.0.0.1:0", "--controllers", "chief.pub");
    EXPECT_PART(errors, "no key of its own");
    child_start(&executive,
                WORDS(build_path("tactus"), "serve", "--listen", "127.0.0.1:0", "--key", "hub.key",
                      "--allow", "guest.pub", "--controllers", "chief.pub", "--control"),
                NULL);
    setenv("TACTUS_ADDRESS", child_line(&executive) + strlen("listening on "), 1);
    EXPECT(sscanf(child_line(&executive), "monitor at %127s", url) == 1);
    setenv("TACTUS_EXECUTIVE_KEY_FILE", "hub.pub", 1);
    setenv("TACTUS_KEY_FILE", "guest.key", 1);
    make_federate();
    OK(tactus_connect(me.rti, NULL)); /* on shared memory, which has no keys */
    OK(tactus_create_federation_execution(me.rti, NULL));
    GIVES(TACTUS_UNAUTHORIZED, tactus_pause_federation(me.rti, NULL));
    leave();
    TACTUS(1, "control", "destroy");
    EXPECT_PART(errors, "only from its controllers");
    TACTUS(0, "control", "speed", "3", "--key", "chief.key");
    EXPECT(http_request("POST", url, "control?command=pause", NULL, NULL).status == 200);
    TACTUS(0, "status", "--json");
    expect_json(output, "{'federations': [{'speed': 3.0, 'paused': true}]}");
    kill(executive.pid, SIGTERM);
    EXPECT(child_wait(&executive) == 0);
}

Test(control, the_page_gives_commands_only_at_its_secret_address)
{
    start_circuit("--control");
    EXPECT(strlen(url) == strlen(root) + 33, "%s", url);
    EXPECT(http_request("POST", root, "control?command=destroy", NULL, NULL).status == 403);
    EXPECT(http_request("POST", root, "0123456789abcdef0123456789abcdef/control?command=destroy",
                        NULL, NULL)
               .status == 403);
    EXPECT(http_request("GET", url, "control?command=destroy", NULL, NULL).status == 405);
    EXPECT(http_request("POST", url, "control?command=speed", NULL, NULL).status == 400);
    EXPECT(!strstr(http_request("GET", root, "state.json", NULL, NULL).text, url + strlen(root)));

    browser_open(url);
    browser_wait("!$('#controls').hidden && $('#remarks').innerText.includes('Speed 0.00001')");
    browser_click("#control-pause");
    browser_wait("$('#remarks').innerText.includes('The federation is paused')");
    browser_type("#control-speed", "<b>x" KEY_ENTER);
    browser_wait("$('#control-result.refused')?.textContent.includes(`not '<b>x'`) === true");
    (void)browser_value("$('#control-speed').value = ''");
    browser_type("#control-speed", "2e-5" KEY_ENTER);
    browser_wait("$('#remarks').innerText.includes('Speed 0.00002')");
    browser_type("#control-label", "lunch");
    browser_click("#control-label + button");
    browser_wait("/saved as lunch|goes on/.test($('#control-result').textContent)");
    browser_click("#control-federate option[value=blue]");
    browser_click("#control-remove");
    browser_wait("$('#control-remove').textContent.includes('click again')");
    browser_click("#control-remove");
    browser_wait("$('#remarks').innerText.includes('An operator has removed blue')");
    browser_screenshot("monitor-controls");
    browser_click("#control-pause");
    browser_wait("$('#control-pause').textContent === 'Pause federation'");
    browser_click("#control-destroy");
    browser_click("#control-destroy");
    EXPECT_PART(child_output(&run), "an operator has destroyed");
    EXPECT(child_wait(&run) == 1);
}
