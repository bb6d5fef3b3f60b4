/* tactus draw --edit: its server, and its page in a real browser. */
#include "support/browser.h"
#include "support/user.h"

#include <signal.h>
#include <unistd.h>

static void close_and_remove(void)
{
    browser_close();
    remove_scratch_folder();
}

TestSuite(editor, .timeout = SUITE_TIMEOUT, .init = enter_scratch_folder, .fini = close_and_remove);

static char url[128];

static void start_editor(const char *path)
{
    START_TACTUS("draw", "--edit", path);
    EXPECT(sscanf(child_line(&tactus), "editing at %127s", url) == 1);
    EXPECT(strncmp(url, "http://127.0.0.1:", 17) == 0, "%s", url);
}

static void stop_editor(void)
{
    kill(tactus.pid, SIGTERM);
    expect_exit(0);
}

/* Another editor takes the place of the last, on its port. */
static void restart_editor(const char *path)
{
    char port[8];
    EXPECT(sscanf(url, "http://127.0.0.1:%7[0-9]", port) == 1);
    stop_editor();
    char secret[64];
    EXPECT(sscanf(url, "http://%*[^/]/%63[^/]", secret) == 1);
    setenv("TACTUS_PAGE_SECRET", secret, 1);
    START_TACTUS("draw", "--edit", path, "--port", port);
    EXPECT_PART(child_line(&tactus), url);
}

/* It lasts until the next call. */
static const char *file_text(const char *path)
{
    static char text[8192];
    FILE *file = fopen(path, "re");
    EXPECT(file, "%s", path);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    (void)fclose(file);
    return text;
}

/* The path that saves over the file as it is now. It lasts until the next call. */
static const char *save_path(void)
{
    static char path[80];
    json_t *file = json_loads(http_request("GET", url, "file", NULL, NULL).body, 0, NULL);
    (void)snprintf(path, sizeof path, "save?revision=%s",
                   json_string_value(json_object_get(file, "revision")));
    json_decref(file);
    return path;
}

Test(editor, answers_only_its_own_host_and_origin_and_with_its_secret)
{
    write_file("spec.yaml", "secret");
    start_editor("spec.yaml");
    const char *save = save_path();
    for (const char *const *header = WORDS(
             "Host: site.invalid", "Host: localhost.site.invalid", "Host: 127.0.0.1:1@site.invalid",
             "Origin: http://site.invalid", "Origin: null", "Origin: http://127.0.0.1:1");
         *header; header++) {
        EXPECT(http_request("GET", url, "file", *header, NULL).status == 403, "%s", *header);
        EXPECT(http_request("POST", url, save, *header, "lost").status == 403, "%s", *header);
    }
    char other[sizeof url];
    memcpy(other, url, sizeof url);
    other[strlen(other) - 2] = 'x';
    EXPECT(http_request("POST", other, save, NULL, "lost").status == 403);
    other[strlen(other) - 33] = '\0';
    EXPECT(http_request("POST", other, save, NULL, "lost").status == 403);
    EXPECT(http_request("GET", other, "file", NULL, NULL).status == 403);
    EXPECT(http_request("GET", url, save, NULL, NULL).status == 405);
    EXPECT(http_request("GET", url, "spec.yaml", NULL, NULL).status == 404);
    EXPECT_TEXT(file_text("spec.yaml"), "secret");
    http_reply page = http_request("GET", url, "", "Host: localhost:8080", NULL);
    EXPECT(page.status == 200);
    EXPECT_PART(page.text, "Content-Security-Policy: default-src 'none'");
    stop_editor();
}

Test(editor, a_save_keeps_the_file_style_and_never_loses_other_work)
{
    write_file("real.yaml", "\xef\xbb\xbf"
                            "a\r\n");
    EXPECT(symlink("real.yaml", "spec.yaml") == 0);
    start_editor("spec.yaml");
    expect_json(http_request("GET", url, "file", NULL, NULL).body,
                "{'text': 'a\\n', 'exists': true}");
    const char *save = save_path();
    EXPECT(http_request("POST", url, save, NULL, "b\nc\n").status == 200);
    EXPECT(http_request("POST", url, save, NULL, "stale").status == 409);
    EXPECT(http_request("POST", url, "save", NULL, "blind").status == 409);
    char *huge = calloc((16 << 20) + 2, 1);
    EXPECT(huge &&
           http_request("POST", url, save_path(), NULL, memset(huge, '#', (16 << 20) + 1)).status ==
               413);
    free(huge);
    EXPECT_TEXT(file_text("real.yaml"), "\xef\xbb\xbf"
                                        "b\r\nc\r\n");
    stop_editor();
}

Test(editor, a_revision_saves_only_over_the_file_that_it_came_from)
{
    write_file("a.yaml", "same");
    write_file("b.yaml", "same");
    start_editor("a.yaml");
    const char *save = save_path();
    restart_editor("b.yaml");
    http_reply refusal = http_request("POST", url, save, NULL, "for a");
    EXPECT(refusal.status == 409 && !strstr(refusal.body, "revision"), "%s", refusal.text);
    EXPECT_TEXT(file_text("b.yaml"), "same");
    restart_editor("./a.yaml");
    EXPECT(http_request("POST", url, save, NULL, "for a").status == 200);
    EXPECT_TEXT(file_text("a.yaml"), "for a");

    restart_editor("new.yaml");
    save = save_path();
    restart_editor("newer.yaml");
    EXPECT(http_request("POST", url, save, NULL, "for new").status == 409);
    EXPECT(access("newer.yaml", F_OK) != 0);
    stop_editor();
}

Test(editor, a_new_file_starts_from_a_good_text_and_a_failed_save_says_why)
{
    start_editor("missing/new.yaml");
    json_t *file = json_loads(http_request("GET", url, "file", NULL, NULL).body, 0, NULL);
    const char *text = json_string_value(json_object_get(file, "text"));
    expect_json(http_request("POST", url, "check", NULL, text).body, "{'result': 'pass'}");
    expect_json(http_request("POST", url, "check", NULL, "").body, "{'problems': [{'line': 1}]}");
    EXPECT_PART(http_request("POST", url, save_path(), NULL, text).body, "missing/new.yaml: ");
    json_decref(file);

    static child rival;
    char *port = strrchr(url, ':') + 1;
    *strchr(port, '/') = '\0';
    child_start(&rival, WORDS(build_path("tactus"), "draw", "--edit", "a.yaml", "--port", port),
                NULL);
    EXPECT(child_wait(&rival) == 1);
    EXPECT_PART(child_errors(&rival), "Address already in use");
    stop_editor();
}

#define SELECTION "$('#text').value.slice($('#text').selectionStart, $('#text').selectionEnd)"

Test(editor, the_page_draws_marks_errors_and_saves_in_a_browser)
{
    write_file("<i>bank.yaml", file_text(source_path("examples/bank/bank.yaml")));
    start_editor("<i>bank.yaml");
    browser_open(url);
    browser_wait("$('#picture').textContent.includes('bank in calling')");
    browser_wait("$('#name').textContent == '<i>bank.yaml' && $('#save').disabled");
    browser_screenshot("editor");

    browser_type("#text", "          - door.out -> <b>.in");
    browser_wait("!!$('#problems .error')?.textContent.includes(`no component '<b>'`)");
    browser_wait("$('#lines .error').textContent == $('#text').value.split('\\n').length");
    browser_screenshot("editor-error");
    browser_click("#picture .component text");
    browser_wait("/^  (generator|manager|teller):$/.test(" SELECTION ")");
    browser_click("#problems .error button");
    browser_wait(SELECTION ".endsWith('<b>.in')");
    browser_type("#text", "  - [");
    browser_wait("!!$('#picture.stale svg')");
    browser_click("#problems .error button");
    browser_type("#text", "    inputs: [alarm]");
    browser_wait("$('#picture').textContent.includes('alarm') && !$('#problems .error')");

    browser_click("#save");
    browser_wait("$('#state').textContent == 'Saved'");
    EXPECT_PART(file_text("<i>bank.yaml"), "manager.leave\n    inputs: [alarm]");
    write_file("<i>bank.yaml", "changed elsewhere");
    browser_type("#text", KEY_ENTER "#" KEY_CONTROL "s");
    browser_wait("$('#notice').innerText.includes('changed by something else')");
    EXPECT_TEXT(file_text("<i>bank.yaml"), "changed elsewhere");
    browser_click("#overwrite");
    browser_wait("$('#state').textContent == 'Saved'");
    EXPECT_PART(file_text("<i>bank.yaml"), "[alarm]\n    #");
    browser_wait("performance.getEntriesByType('resource').every((entry) => "
                 "entry.name.startsWith(location.href))");

    stop_editor();
    browser_type("#text", "#");
    browser_wait("$('#problems').textContent.includes('does not answer')");
}

#define STATE_IS(words) "$('#state').textContent == '" words "'"

Test(editor, the_page_says_what_has_become_of_its_file)
{
    static const char text[] = "version: 1\nbehaviour:\n  clerk:\n    phases:\n      idle: never\n"
                               "      busy: never\n    inputs: [job]\n    transitions:\n"
                               "      - idle ?jbo -> busy\n";
    write_file("a.yaml", text);
    write_file("b.yaml", text);
    TACTUS(1, "verify", "a.yaml");
    EXPECT(strncmp(output, "a.yaml:9: error", 15) == 0 && strstr(output, "a.yaml:6: warning"), "%s",
           output);
    start_editor("a.yaml");
    browser_open(url);
    browser_wait("[...document.querySelectorAll('#problems li')].map((item) => "
                 "item.className + item.textContent[5]).join() == 'error9,warning6'");
    browser_type("#text", "  lunch 30\n\n# next\nother:");
    browser_wait("$('#problems').textContent.startsWith('Line 10: this line has no colon')");
    browser_wait("$('#lines .error').textContent == '10'");
    browser_click("#save");
    browser_wait(STATE_IS("Saved"));

    write_file("a.yaml", text);
    browser_wait(STATE_IS("Changed on disk") " && !$('#save').disabled");
    browser_screenshot("editor-reverted");
    browser_click("#reload");
    browser_wait(STATE_IS("Saved") " && !$('#text').value.includes('lunch')");
    EXPECT(unlink("a.yaml") == 0);
    browser_wait(STATE_IS("Deleted on disk") " && $('#reload').hidden");
    browser_click("#overwrite");
    browser_wait(STATE_IS("Saved") " && $('#notice').hidden");
    EXPECT_TEXT(file_text("a.yaml"), text);

    restart_editor("b.yaml");
    browser_type("#text", "# mine" KEY_CONTROL "s");
    browser_wait("/^Not saved.*another file, b.yaml/.test($('#notice').innerText)");
    browser_wait("$('#overwrite').hidden && $('#save').disabled");
    browser_screenshot("editor-other-file");
    EXPECT_TEXT(file_text("b.yaml"), text);
    restart_editor("a.yaml");
    browser_wait(STATE_IS("Changed"));
    browser_click("#save");
    browser_wait(STATE_IS("Saved"));
    EXPECT_PART(file_text("a.yaml"), "# mine");
    stop_editor();
    browser_wait(STATE_IS("Unknown"));
}
