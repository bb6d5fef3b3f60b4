/* `tactus profile` on real federates. Who waits for whom is arranged, so nothing rests on timing.
 */
#include "support/browser.h"
#include "support/user.h"

#include <math.h>
#include <poll.h>
#include <semaphore.h>
#include <unistd.h>

static void close_and_remove(void)
{
    browser_close();
    remove_scratch_folder();
}

TestSuite(profile, .timeout = SUITE_TIMEOUT, .init = enter_scratch_folder,
          .fini = close_and_remove);

enum { STEPS = 8 };

/* It asks only once "eager" waits, and sends 2.5 ahead in every other step. */
ROLE(slow)
{
    join(REGULATING, T(1));
    observer = me.rti;
    for (int step = 1; step <= STEPS; step++) {
        while (await_blocked("eager", TACTUS_REQUEST_TIME_ADVANCE)->requested.f64 != step)
            let_others_run();
        if (step % 2)
            OK(send_at(T(step - 1 + 2.5)));
        advance(T(step));
    }
}

ROLE(eager)
{
    join(CONSTRAINED, T(0));
    for (int step = 1; step <= STEPS; step++)
        advance(T(step));
    printf("received %zu\n", me.received);
}

static sem_t granted;

static void post_grant(tactus_federate *federate, tactus_time time, void *context)
{
    (void)federate, (void)time, (void)context;
    sem_post(&granted);
}

static void step_without_helpers(bool immediate)
{
    sem_init(&granted, 0, 0);
    me.rti = tactus_federate_new();
    tactus_callbacks callbacks = {.size = sizeof callbacks, .time_advance_grant = post_grant};
    tactus_setup setup = {.size = sizeof setup,
                          .callbacks = &callbacks,
                          .constrained = true,
                          .immediate_callbacks = immediate};
    OK(tactus_join(me.rti, &setup, PATIENCE));
    OK(tactus_wait_until_ready(me.rti, PATIENCE));
    struct pollfd watched = {.events = POLLIN};
    if (!immediate)
        OK(tactus_get_descriptor(me.rti, &watched.fd));
    for (int step = 1; step <= STEPS; step++) {
        OK(tactus_time_advance_request(me.rti, T(step)));
        if (immediate)
            sem_wait(&granted);
        while (!immediate && sem_trywait(&granted) != 0 && poll(&watched, 1, -1) > 0)
            tactus_evoke_multiple_callbacks(me.rti, 0);
    }
}

ROLE(eager_with_a_callback_thread)
{
    step_without_helpers(true);
}

ROLE(eager_in_a_foreign_loop)
{
    step_without_helpers(false);
}

static void write_pair(const char *settings, const char *slow_name, const char *eager_command)
{
    char text[1024];
    snprintf(text, sizeof text,
             "%sfederates:\n  - {name: \"%s\", command: ./player --role slow}\n"
             "  - {name: eager, command: %s}\n",
             settings, slow_name, eager_command);
    write_file("f.yaml", text);
}

static const char *content_of(const char *path)
{
    static char text[1 << 16];
    FILE *file = fopen(path, "re");
    EXPECT(file, "%s", path);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    (void)fclose(file);
    return text;
}

static double number_in(json_t *object, const char *key)
{
    EXPECT(json_is_number(json_object_get(object, key)), "%s", key);
    return json_number_value(json_object_get(object, key));
}

static void expect_trace_within(double seconds)
{
    json_t *trace = json_load_file("profile/trace.json", 0, NULL), *event;
    size_t index, slices = 0;
    json_array_foreach(json_object_get(trace, "traceEvents"), index, event)
    {
        if (strcmp(json_string_value(json_object_get(event, "ph")), "X") != 0)
            continue;
        EXPECT(number_in(event, "ts") >= 0 &&
               number_in(event, "ts") + number_in(event, "dur") <= seconds * 1e6 + 1);
        slices++;
    }
    EXPECT(slices >= (size_t)4 * STEPS);
    json_decref(trace);
}

static void expect_slow_ends_each_wait(void)
{
    TACTUS(0, "profile", "f.yaml", "--json");
    json_t *result = json_loads(output, 0, NULL), *path = json_object_get(result, "critical_path");
    EXPECT(json_object_size(path) == 3, "%s", output);
    EXPECT(fabs(number_in(path, "slow") + number_in(path, "eager") + number_in(path, "network") -
                1) < 1e-9);
    EXPECT(number_in(result, "seconds") < SUITE_TIMEOUT);
    expect_trace_within(number_in(result, "seconds"));
    json_decref(result);
    const char *rows = content_of("profile/requests.csv");
    for (int step = 1; step <= STEPS; step++) {
        char start[64], ended_by[16];
        snprintf(start, sizeof start, "\neager,%d,time_advance,%d,%d,", step, step, step);
        EXPECT_PART(rows, start);
        EXPECT(sscanf(strstr(rows, start) + strlen(start), "%*[^,],%*[^,],%*[^,],%*[^,],%15[^,]",
                      ended_by) == 1 &&
                   strcmp(ended_by, "slow") == 0,
               "step %d in %s", step, rows);
    }
}

Test(profile, names_whose_request_ended_each_wait_on_every_link)
{
    static const char *const settings[] = {"", "environment: {TACTUS_LINK: tcp}\n",
                                           "routes: direct\n", "routes: direct\ngalt: cut\n"};
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        write_pair(settings[i], "slow", "./player --role eager");
        expect_slow_ends_each_wait();
        EXPECT_PART(errors, "eager | received 3\n");
        EXPECT_PART(output,
                    "\"waited_most_for\": \"slow\", \"lookahead\": null, \"headroom\": null, "
                    "\"grants\": 8, \"empty_grant_share\": 0.625,");
        EXPECT_PART(output, "\"lookahead\": 1.0, \"headroom\": 2.5, \"grants\": 8, "
                            "\"empty_grant_share\": 1.0,");
    }
}

Test(profile, sees_waits_that_are_spent_outside_the_library)
{
    for (const char *const *command = WORDS("./player --role eager_with_a_callback_thread",
                                            "./player --role eager_in_a_foreign_loop");
         *command; command++) {
        write_pair("", "slow", *command);
        expect_slow_ends_each_wait();
        EXPECT_PART(output, "\"waited_most_for\": \"slow\"");
    }
}

#define A_DAY_AHEAD "unshare --user --map-root-user --time --monotonic 86400 --fork "

Test(profile, federate_whose_clock_is_a_day_ahead_keeps_its_place)
{
    child_start(&tactus, WORDS("sh", "-c", A_DAY_AHEAD "true"), NULL);
    if (child_wait(&tactus) != 0)
        cr_skip_test("there are no time namespaces here");
    write_pair("", "slow", A_DAY_AHEAD "./player --role eager");
    expect_slow_ends_each_wait();
}

Test(profile, says_what_a_prediction_assumes_and_where_it_cannot_hold)
{
    write_pair("", "slow", "./player --role eager");
    TACTUS(0, "profile", "f.yaml", "--lookahead", "slow=4", "--lookahead", "eager=1", "--faster",
           "slow=3", "--delay", "1s", "--cores", "4", "--output", "other");
    for (const char *const *part =
             WORDS("eager | received 3\nThe run took ", "'slow' 3 times as fast",
                   "a lookahead of 4 for 'slow'", "1 s more between federates and 4 cores",
                   "That assumes:\n  Each federate takes the same steps");
         *part; part++)
        EXPECT_PART(output, *part);
    EXPECT_PART(errors, "past the headroom of 'slow', which is 2.5");
    EXPECT_PART(errors, "'eager' does not regulate");
    EXPECT_PART(content_of("other/federates.csv"), "name,critical_path,starting_seconds,");
    EXPECT(access("profile", F_OK) != 0);
}

Test(profile, wrong_options_are_refused_before_the_run)
{
    static const char *const cases[][3] = {
        {"--faster", "slwo=2", "has no 'slwo'; did you mean 'slow'?"},
        {"--faster", "slow", "is not NAME=FACTOR"},
        {"--faster", "slow=0", "is not NAME=FACTOR"},
        {"--lookahead", "slow=-1", "is not NAME=VALUE"},
        {"--lookahead", "slow=0.5", "--lookahead: 0.5 "},
        {"--delay", "5", "with its unit"},
        {"--cores", "1.5", "is not a whole number"}};
    write_pair("time_type: int64\n", "slow", "touch started");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        TACTUS(2, "profile", "f.yaml", cases[i][0], cases[i][1]);
        EXPECT_PART(errors, cases[i][2]);
    }
    TACTUS(2, "profile", "f.yaml", "--faster", "slow=2", "--faster", "slow=3");
    EXPECT_PART(errors, "'slow' is given twice");
    TACTUS(1, "profile", "f.yaml", "--output", "f.yaml");
    EXPECT_PART(errors, "f.yaml: the profile cannot be written there: Not a directory");
    EXPECT(access("started", F_OK) != 0);
}

Test(profile, failed_run_writes_no_profile)
{
    write_file("f.yaml", "federates:\n  - {name: a, command: \"false\"}\n");
    TACTUS(1, "profile", "f.yaml", "--json");
    expect_json(output, "{'ok': false}");
    EXPECT_PART(errors, "federate 'a' exited with status 1");
    EXPECT(access("profile", F_OK) != 0);
}

#define MARKUP "</svg><img src=x onerror=alert(1)>,&amp;"
#define TITLE "</title><script>document.title='taken'</script>"

Test(profile, page_shows_names_with_markup_as_text)
{
    write_pair("federation: \"" TITLE "\"\n", MARKUP, "./player --role eager");
    TACTUS(0, "profile", "f.yaml", "--faster", (MARKUP "=2"));
    EXPECT_PART(content_of("profile/requests.csv"), "\n\"" MARKUP "\",1,time_advance,");
    expect_trace_within(SUITE_TIMEOUT);
    char folder[512], url[600];
    snprintf(url, sizeof url, "file://%s/profile/profile.html", getcwd(folder, sizeof folder));
    browser_open(url);
    EXPECT_TEXT(json_string_value(browser_value("document.title")), "Profile of " TITLE);
    EXPECT_PART(json_string_value(browser_value("$('.answer').textContent")),
                "with '" MARKUP "' twice as fast.");
    for (const char *const *claim =
             WORDS("!$('img, script') && !performance.getEntriesByType('resource').length",
                   "['#times', '#headroom', '#predictions'].every(id => "
                   "$(id).textContent.includes('" MARKUP "'))",
                   "['#timeline', '#detail', '#grant-latency', '#step-work', '#path'].every(id => "
                   "$(id + ' rect') && $(id).textContent.includes('" MARKUP "'))",
                   "$('#grant-latency').textContent.includes('logarithmic')",
                   "document.documentElement.scrollWidth <= innerWidth");
         *claim; claim++)
        EXPECT(json_is_true(browser_value(*claim)), "%s", *claim);
    browser_screenshot("profile");
}
