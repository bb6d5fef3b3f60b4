/* --monitor: its data as programs read them, its page in a real browser, and a run's last table. */
#include "support/browser.h"
#include "support/fleet.h"
#include "support/user.h"

#include <signal.h>
#include <sys/stat.h>
#include <tactus/value.h>
#include <unistd.h>

static void close_and_remove(void)
{
    browser_close();
    remove_scratch_folder();
}

TestSuite(monitor, .timeout = SUITE_TIMEOUT, .init = enter_scratch_folder,
          .fini = close_and_remove);

#define SCRIPT "<script>document.title='taken'</script>"
#define IMAGE "<img src=x onerror=\"document.title='taken'\">"

static char url[64];

static void serve_with_monitor(void)
{
    child_start(&executive,
                WORDS(build_path("tactus"), "serve", "--listen", "127.0.0.1:0", "--monitor",
                      "--saves", "."),
                NULL);
    setenv("TACTUS_ADDRESS", child_line(&executive) + strlen("listening on "), 1);
    EXPECT(sscanf(child_line(&executive), "monitor at %63s", url) == 1);
    EXPECT(strncmp(url, "http://127.0.0.1:", 17) == 0, "%s", url);
    observer = tactus_federate_new();
    EXPECT(tactus_connect(observer, NULL) == TACTUS_OK);
}

static const char *get(const char *path)
{
    http_reply reply = http_request("GET", url, path, NULL, NULL);
    EXPECT(reply.status == 200, "%s", reply.text);
    return reply.body;
}

/* Returns once the executive has handled all that the test's federate has sent. */
static void catch_up(void)
{
    const tactus_report *report;
    OK(tactus_list_federation_executions(me.rti, &report));
}

ROLE(asks_for_20)
{
    join(BOTH, T(0.5));
    advance(T(20));
}

/* The test's own federate holds back one that has the given name. */
static void hold_back(const char *name)
{
    serve_with_monitor();
    create_federation((tactus_federation_options){.roster = WORDS("test", name)});
    START(asks_for_20, name);
    join(BOTH, T(2));
    OK(tactus_register_federation_synchronization_point(me.rti, IMAGE, (tactus_bytes){0}, NULL, 0));
    OK(send_at(T(5)));
    catch_up();
    await_blocked(name, TACTUS_REQUEST_TIME_ADVANCE);
}

static void json_and_metrics_tell_who_holds_back_whom(void)
{
    hold_back("<script>\"}\\\n");
    expect_json(
        get("state.json"),
        "{'version': 1, 'federations': [{'name': 'tactus', 'destroyed': false, "
        "'bottleneck': 'test', 'federates': ["
        "{'name': '<script>\\'}\\\\\\n', 'joined': true, 'time': 0.0, 'lookahead': 0.5, "
        "'request': 'TAR', 'requested': 20.0, 'held_by': ['test'], 'is_bottleneck': false, "
        "'bottleneck_seconds': 0.0, 'received': {'total': 1}}, "
        "{'name': 'test', 'lookahead': 2.0, 'is_bottleneck': true, 'sent': {'total': 1}}]}]}");
    EXPECT_PART(http_request("GET", url, "metrics", NULL, NULL).text,
                "Content-Type: text/plain; version=0.0.4");
    const char *metrics = get("metrics");
    EXPECT_PART(metrics, "\ntactus_federate_held_by{federation=\"tactus\","
                         "federate=\"<script>\\\"}\\\\\\n\",holder=\"test\"} 1\n");
    EXPECT_PART(metrics, "# TYPE tactus_federate_sent_messages_total counter\n");
    EXPECT_PART(metrics, "_sent_messages_total{federation=\"tactus\",federate=\"test\"} 1\n");
    EXPECT_PART(metrics, "_lookahead{federation=\"tactus\",federate=\"test\"} 2\n");
    EXPECT_PART(metrics, "=\"<img src=x onerror=\\\"document.title='taken'\\\">\"} 2\n");
    for (const char *line = metrics; *line; line = strchr(line, '\n') + 1)
        EXPECT(strncmp(line, "tactus_", 7) == 0 || strncmp(line, "# ", 2) == 0, "%s", line);
    expect_json(get("state.json?federation=other"), "{'federations': []}");
}
WAY(monitor, json_and_metrics_tell_who_holds_back_whom, on_shared_memory, "shm", RELAY, NOTICE)
WAY(monitor, json_and_metrics_tell_who_holds_back_whom, direct, "tcp", DIRECT, NOTICE)

static const char MODEL[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><objects><objectClass>"
    "<name>HLAobjectRoot</name><objectClass><name>Ship</name>"
    "<attribute><name>place</name><dataType>Place</dataType></attribute>"
    "<attribute><name>flag</name><dataType>HLAASCIIstring</dataType></attribute>"
    "<attribute><name>crew</name><dataType>HLAinteger32BE</dataType></attribute>"
    "<attribute><name>cargo</name></attribute>"
    "<attribute><name>mood</name><dataType>HLAboolean</dataType></attribute>"
    "</objectClass></objectClass></objects><dataTypes><fixedRecordDataTypes><fixedRecordData>"
    "<name>Place</name><encoding>HLAfixedRecord</encoding>"
    "<field><name>berth</name><dataType>HLAinteger16BE</dataType></field>"
    "<field><name>depth</name><dataType>HLAfloat32BE</dataType></field>"
    "</fixedRecordData></fixedRecordDataTypes></dataTypes></objectModel>";

/* Its bytes are laid out by IEEE 1516.2, but for the crew's, which are one short. */
static void launch_ship(const char *name)
{
    tactus_object_class ship;
    tactus_object object;
    tactus_attribute_value values[] = {{.data = "\0\7\0\0\x40\x20\0\0", .size = 8},
                                       {.data = "\0\0\0\10<b>x</b>", .size = 12},
                                       {.data = "\0\0\1", .size = 3},
                                       {.data = "\xca\xfe", .size = 2}};
    OK(tactus_get_object_class_handle(me.rti, "Ship", &ship));
    const char *const *names = WORDS("place", "flag", "crew", "cargo");
    for (size_t index = 0; names[index]; index++)
        OK(tactus_get_attribute_handle(me.rti, ship, names[index], &values[index].attribute));
    OK(tactus_publish_object_class_attributes(me.rti, ship, NULL, 0));
    OK(tactus_register_named_object(me.rti, ship, name, PATIENCE, &object));
    OK(tactus_update_attribute_values(me.rti, object, values, 4, tactus_no_time(), NULL));
    catch_up();
}

static void open_harbour(void)
{
    write_file("ship.xml", MODEL);
    serve_with_monitor();
    create_federation((tactus_federation_options){.fom_modules = WORDS("ship.xml")});
    join(BOTH, T(2));
}

static void values_are_decoded_or_said_to_be_undecodable(void)
{
    open_harbour();
    launch_ship("Argo");
    launch_ship("Beagle");
    expect_json(get("objects.json?filter=beag"),
                "{'version': 1, 'federations': [{'more': false, 'objects': [{'name': 'Beagle', "
                "'class': 'HLAobjectRoot.Ship', 'attributes': ["
                "{'name': 'place', 'state': 'kept', 'value': {'berth': 7, 'depth': 2.5}, "
                "'owner': 'test', 'updates': 1}, {'value': '<b>x</b>', 'text': '<b>x</b>'}, "
                "{'state': 'undecodable', 'value': null, 'bytes': '000001'}, "
                "{'bytes': 'cafe', 'problem': 'no module gives it a data type'}, "
                "{'name': 'mood', 'state': 'unsent'}]}]}]}");
    expect_json(get("objects.json?limit=1"),
                "{'federations': [{'more': true, 'objects': [{'name': 'Argo'}]}]}");
    for (const char *const *query =
             WORDS("objects.json?limit=1001", "objects.json?skip=-1", "objects.json?limit=");
         *query; query++)
        EXPECT(http_request("GET", url, *query, NULL, NULL).status == 400, "%s", *query);
}
WAY(monitor, values_are_decoded_or_said_to_be_undecodable, on_tcp, "tcp", RELAY, NOTICE)

static void answers_only_reads_that_name_loopback(void)
{
    serve_with_monitor();
    for (const char *const *path = WORDS("", "state.json", "objects.json", "metrics"); *path;
         path++) {
        EXPECT(http_request("GET", url, *path, "Host: localhost", NULL).status == 200);
        EXPECT(http_request("GET", url, *path, "Host: localhost.example", NULL).status == 403);
        EXPECT(http_request("GET", url, *path, "Origin: http://site.example", NULL).status == 403);
        EXPECT(http_request("POST", url, *path, NULL, "x").status == 405);
    }
    EXPECT_PART(http_request("GET", url, "", NULL, NULL).text, "default-src 'none'");

    char port[8];
    EXPECT(sscanf(url, "http://127.0.0.1:%7[0-9]", port) == 1);
    TACTUS(1, "serve", "--listen", "127.0.0.1:0", "--monitor-port", port);
    EXPECT_PART(errors, "cannot serve the page on 127.0.0.1:");
    write_file("f.yaml", "federates:\n  - {name: a, command: echo started}\n");
    TACTUS(1, "run", "f.yaml", "--monitor-port", port);
    EXPECT_PART(errors, "cannot serve the page on 127.0.0.1:");
    EXPECT_TEXT(output, "");
    TACTUS(2, "run", "f.yaml", "--monitor-port", "65536");
    EXPECT_PART(errors, "--monitor-port: '65536' is not a port");
}
WAY(monitor, answers_only_reads_that_name_loopback, on_tcp, "tcp", RELAY, NOTICE)

#define STATUS_IS(words) "$('#status').textContent === '" words "'"
#define ROW(number, part) "$('#federates tbody tr:nth-child(" #number ") " part "')?.textContent"

static void page_follows_the_run_and_keeps_names_text(void)
{
    open_harbour();
    browser_open(url); /* first, so that its start does not use up the other's patience */
    child *held = start_role("asks_for_20", SCRIPT);
    await_blocked(SCRIPT, TACTUS_REQUEST_TIME_ADVANCE);
    OK(tactus_register_federation_synchronization_point(me.rti, IMAGE, (tactus_bytes){0}, NULL, 0));
    launch_ship(IMAGE);
    browser_wait("$('#holds').innerText === `test is holding back " SCRIPT "`");
    browser_wait("$('#bottleneck').textContent === 'test' && $('#status').textContent === 'Live'");
    browser_wait(ROW(1, ".name") " === `" SCRIPT "` && " ROW(1, ".lookahead") " === '0.5'");
    browser_wait(ROW(1, ".state") " === 'blocked: TAR 20'");
    browser_wait("$('#points b').textContent === `" IMAGE "`");
    browser_wait("$('#objects .object').textContent === `" IMAGE "`");
    browser_wait("$('#objects').innerText.includes('{\"berth\":7,\"depth\":2.5}')");
    browser_wait("$('#objects').innerText.includes('<b>x</b>')");
    browser_wait("!$('body script, body img, #objects b') && document.title.startsWith('tactus')");
    browser_wait("performance.getEntriesByType('resource').every((each) => "
                 "each.name.startsWith(location.origin))");

    advance(T(7));
    browser_wait(ROW(2, ".time") " === '7'");
    /* The bottleneck's line is drawn in its swatch's colour. */
    browser_wait("$('#timeline').getContext('2d').getImageData(0, 0, 9999, 300).data.join()"
                 ".includes(getComputedStyle($('.worst .swatch')).backgroundColor"
                 ".match(/\\d+/g).join() + ',255')");
    browser_click("[data-order=share]");
    browser_wait(ROW(1, ".name") " === 'test'");
    browser_screenshot("monitor");
    browser_type("#filter", "nothing");
    browser_wait("$('#object-range').textContent === 'none matches'");

    advance(T(20));
    finish(held);
    browser_wait(ROW(2, ".state") " === 'left' && " ROW(2, ".time") " === '20'");
    leave();
    kill(executive.pid, SIGTERM);
    finish(&executive);
    browser_wait(STATUS_IS("Ended") " && !$('main').hidden");
}
WAY(monitor, page_follows_the_run_and_keeps_names_text, on_shared_memory, "shm", RELAY, NOTICE)

#define LONG_NAME "NorthernSectorSurveillanceRadarWithALongName_01234"
#define FAR 1700000000.125

/* It advances to each time that comes on its standard input. */
ROLE(steps_when_told)
{
    join(BOTH, T(0.5));
    for (char line[32]; fgets(line, sizeof line, stdin);)
        advance(T(strtod(line, NULL)));
}

static void tell_to_reach(child *federate, double time)
{
    EXPECT(dprintf(federate->input, "%.17g\n", time) > 0);
}

/* No element is narrower than its text, and nothing has to be scrolled sideways. */
#define NOTHING_IS_CUT_OFF                                                                         \
    "[document.documentElement, ...document.querySelectorAll('header *, main *')].every((each) "   \
    "=> each.closest('.lane') || each.matches('.position') || each.scrollWidth <= "                \
    "each.clientWidth + 1 || !each.clientWidth)"

ROLE(watches_the_north)
{
    join_bare(NEITHER, tactus_no_time());
    watch_the_north(find_fleet());
    await_cue();
}

#define HAS_TEXT(selector, text) "$('" selector "').innerText.includes(`" text "`)"

static void page_tells_why_a_message_does_not_arrive(void)
{
    serve_with_monitor();
    create_federation((tactus_federation_options){.fom_modules = WORDS(FLEET_MODULE)});
    browser_open(url);
    browser_resize(1280, 1000);
    child *watcher = start_role("watches_the_north", SCRIPT);
    join_bare(NEITHER, tactus_no_time());
    hail_from_the_south(find_fleet(), IMAGE);
    browser_wait(
        HAS_TEXT("#never-published", "Hail") " && " HAS_TEXT("#never-published", "by " SCRIPT));
    OK(tactus_request_federation_save(me.rti, IMAGE, tactus_no_time()));
    browser_wait(
        HAS_TEXT("#pending-save", IMAGE "’ is under way, and is waiting for " SCRIPT ", test."));
    browser_wait(HAS_TEXT("#never-subscribed", "Ship crew by test"));
    browser_wait(HAS_TEXT("#classes", IMAGE " in Sea [0, 10): miles"));
    browser_wait(HAS_TEXT("#classes", SCRIPT " miles\\nonly in regions\\nin Sea [50, 60)"));
    browser_wait(
        HAS_TEXT("#interactions", IMAGE) " && " HAS_TEXT("#interactions", "nobody") " && " HAS_TEXT(
            "#interactions", "caller = {\"marking\":\"<b>\""));
    browser_wait(HAS_TEXT(
        "#rates", SCRIPT) " && !!$('#rates').offsetParent && !$('#federates').offsetParent");
    browser_wait(
        "!$('body script, body img, #interactions b') && document.title.startsWith('tactus')");
    browser_wait(NOTHING_IS_CUT_OFF);
    browser_screenshot("monitor-declarations");
    browser_type("#class-filter", "hail");
    browser_wait("$('#classes tbody').rows.length === 1");
    kill_outright(watcher);
}
WAY(monitor, page_tells_why_a_message_does_not_arrive, on_shared_memory, "shm", RELAY, NOTICE)

/* Who has held the run longest would otherwise depend on the speed of the test. */
#define TEST_STAYS_THE_WORST                                                                       \
    "void (window.fetch = ((real) => async (path) => { const reply = await real(path); if (path "  \
    "!== 'state.json') return reply; const state = await reply.json(); "                           \
    "state.federations[0].bottleneck = 'test'; return Response.json(state); })(fetch))"

static void page_tells_the_present_from_the_past(void)
{
    open_harbour();
    browser_open(url);
    browser_resize(1280, 800);
    child *other = start_role("steps_when_told", LONG_NAME);
    launch_ship(LONG_NAME);
    tell_to_reach(other, FAR);
    browser_wait("$('#bottleneck.hot')?.textContent === 'test'");
    (void)browser_value(TEST_STAYS_THE_WORST);
    OK(tactus_time_advance_request(me.rti, T(FAR + 100)));
    catch_up();
    browser_wait("$('#bottleneck.hot')?.textContent === '" LONG_NAME "'");
    browser_wait("$('#bottleneck-note').textContent.startsWith('whole run: test')");
    browser_wait(ROW(1, ".time") " === '1700000000.125' && " ROW(
        2, ".state") " === 'blocked: TAR 1700000100.125'");
    browser_screenshot("monitor-stall");
    browser_wait("innerWidth === 1280 && " NOTHING_IS_CUT_OFF);

    kill(executive.pid, SIGSTOP);
    browser_wait(STATUS_IS("Not answering") " && !!$('main.dead') && !$('#bottleneck.hot')");
    browser_wait(
        "$('#messages').textContent === '–' && !$('#time-note').textContent.includes('+')");
    browser_screenshot("monitor-frozen");
    kill(executive.pid, SIGCONT);
    browser_wait("$('#status').textContent.startsWith('Live') && !$('main.dead')");

    kill(other->pid, SIGKILL);
    child_wait(other);
    browser_wait(ROW(1, ".state") " === 'lost' && $('#account').textContent.includes('" LONG_NAME
                                  " was lost')");
    EXPECT_PART(get("metrics"), "_lost{federation=\"tactus\",federate=\"" LONG_NAME "\"} 1\n");
    browser_screenshot("monitor-lost");
    leave();
    browser_wait(ROW(2, ".state") " === 'left' && !!$('main.dead')");
    kill(executive.pid, SIGKILL);
    child_wait(&executive);
    browser_wait(STATUS_IS("No connection"));
}
WAY(monitor, page_tells_the_present_from_the_past, on_shared_memory, "shm", RELAY, NOTICE)

/* Each exits with the status that is written into the pipe of its name. */
ROLE(ends_when_told)
{
    join(BOTH, T(1));
    FILE *pipe = fopen(getenv("TACTUS_NAME"), "re");
    EXPECT(pipe);
    int status = fgetc(pipe) - '0';
    (void)fclose(pipe);
    if (status)
        _exit(status);
}

static void start_run_on(const char *port)
{
    START_TACTUS("run", "f.yaml", "--monitor-port", port, "--json");
    expect_json(child_line(&tactus), "{'event': 'started'}");
    EXPECT(sscanf(child_line(&tactus), "{\"event\": \"monitor\", \"url\": \"%63[^\"]", url) == 1);
}

#define BOTH_RUN                                                                                   \
    STATUS_IS("Live")                                                                              \
    " && $('#joined').textContent === '2' && !$('#holds').innerText.includes('roster')"

Test(monitor, page_says_how_a_run_has_ended)
{
    EXPECT(mkfifo("a", 0600) == 0 && mkfifo("b", 0600) == 0);
    write_file("f.yaml", "federates:\n  - {name: a, command: ./player --role ends_when_told}\n"
                         "  - {name: b, command: ./player --role ends_when_told}\n");
    start_run_on("0");
    browser_open(url);
    browser_wait(BOTH_RUN);
    browser_click("#pause"); /* so it asks nothing, like a tab that is hidden */
    browser_wait(STATUS_IS("Paused") " && !!$('main.dead')");
    write_file("b", "3");
    expect_exit(1);
    browser_wait(
        STATUS_IS("Failed") " && $('#account').textContent.includes(`'b' exited with status 3`)");
    browser_wait(ROW(1, ".state") " === 'stopped' && " ROW(2, ".state") " === 'lost'");
    browser_screenshot("monitor-failed");

    char port[8];
    EXPECT(sscanf(url, "http://127.0.0.1:%7[0-9]", port) == 1);
    start_run_on(port);
    browser_wait(BOTH_RUN);
    write_file("a", "0");
    write_file("b", "0");
    expect_exit(0);
    browser_wait(STATUS_IS("Finished") " && !!$('main.dead') && " ROW(2, ".state") " === 'left'");
    browser_screenshot("monitor-finished");
}

/* It moves only once the executive has seen the other one blocked, so it is the only bottleneck. */
ROLE(waits_to_be_waited_for)
{
    join(REGULATING, T(1));
    observer = me.rti;
    await_blocked("eager", TACTUS_REQUEST_TIME_ADVANCE);
    OK(send_at(T(1)));
}

static void write_run(void)
{
    write_file("f.yaml", "federates:\n  - {name: eager, command: ./player --role asks_for_20}\n"
                         "  - {name: \"slow <b>\", command: ./player --role "
                         "waits_to_be_waited_for}\n");
}

Test(monitor, run_ends_with_a_table_that_names_the_bottleneck)
{
    write_run();
    TACTUS(0, "run", "f.yaml");
    EXPECT_TEXT(output, "");
    EXPECT_PART(errors, "\n  FEDERATE  BOTTLENECK  BLOCKED  TIME  REQUESTS  STEP  GRANT ");
    EXPECT_PART(errors, "SENT  RECEIVED\n  slow <b>  ");
    const char *row = strstr(errors, "\n  eager ");
    double latency = 0;
    char unit[3];
    EXPECT(row && sscanf(row, " eager %*s %*s 20 1 - %lf %2s", &latency, unit) == 2, "%s", errors);
    EXPECT(latency > 0 && strchr(unit, 's'), "%s", errors);
    EXPECT_PART(errors, "  0     1\n"
                        "tactus: the bottleneck was 'slow <b>', for ");
    TACTUS(0, "run", "f.yaml", "--quiet");
    EXPECT_TEXT(errors, "");
    TACTUS(0, "run", "f.yaml", "--json", "--quiet");
    EXPECT_TEXT(errors, "");
    expect_json(strstr(output, "{\"event\": \"finished\""),
                "{'summary': {'bottleneck': 'slow <b>', 'federates': ["
                "{'name': 'eager', 'time': 20.0, 'bottleneck_share': 0.0, "
                "'grant_latency': {'count': 1}}, {'sent': {'total': 1}}]}}");
}

Test(monitor, run_serves_the_page_while_it_lasts)
{
    write_file("f.yaml", "federation: trial\nfederates:\n  - {name: a, command: sleep 600}\n");
    START_TACTUS("run", "f.yaml", "--monitor", "--json");
    expect_json(child_line(&tactus), "{'event': 'started'}");
    EXPECT(sscanf(child_line(&tactus), "{\"event\": \"monitor\", \"url\": \"%63[^\"]", url) == 1);
    expect_json(get("state.json"), "{'federations': [{'name': 'trial', 'not_ready': ['a']}]}");
    kill(tactus.pid, SIGTERM);
    expect_exit(1);
    EXPECT_PART(output, "\"summary\": null");
}

Test(monitor, accounts_go_on_through_a_restore)
{
    const char *file = "tank.yaml";
    write_file(file, "federates:\n  - {name: continuous, command: build/examples/water-tank}\n"
                     "  - {name: discrete, command: build/examples/water-tank}\n");
    TACTUS(0, "run", file, "--quiet", "--save-at", "5", "--until", "10");
    TACTUS(0, "run", file, "--monitor", "--restore", "5", "--until", "10");
    EXPECT_PART(errors, "  BOTTLENECK  ");
}

Test(monitor, lock_step_stays_correct_while_a_client_polls)
{
    child_start(&tactus,
                WORDS(build_path("tactus-bench"), "tar", "--monitor", "polled", "--seconds", "0.4",
                      "--warm-up", "0.05", "--json"),
                NULL);
    expect_exit(0);
    expect_json(output, "{'ok': true, 'monitor': 'polled'}");
}

Test(monitor, neither_library_links_an_http_server)
{
    for (const char *const *file = WORDS("rti/libtactus.so", "fedex/libtactus-executive.so"); *file;
         file++) {
        child_start(&tactus, WORDS("readelf", "--dynamic", build_path(*file)), NULL);
        expect_exit(0);
        EXPECT(strstr(output, "libzmq") && !strstr(output, "microhttpd"), "%s", output);
    }
}
