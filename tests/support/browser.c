#include "support/browser.h"

#include "support/child.h"

#include <criterion/criterion.h>
#include <curl/curl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 80, POLL_MILLISECONDS = 20 };

static child driver;
static char session[256]; /* its URL; that of all sessions while there is none */
static bool has_session;
static char *received;
static json_t *answer;

__attribute__((format(printf, 1, 2))) static char *format_text(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int size = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (size < 0)
        abort();
    return text;
}

static CURLcode transfer(const char *method, const char *url, const char *header, const char *body,
                         http_reply *reply)
{
    size_t size;
    long header_size = 0;
    free(received);
    FILE *stream = open_memstream(&received, &size);
    struct curl_slist *headers = header ? curl_slist_append(NULL, header) : NULL;
    CURL *curl = curl_easy_init();
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, method);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_HEADER, 1L);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, stream);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)PATIENCE_SECONDS);
    if (body)
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body);
    CURLcode code = curl_easy_perform(curl);
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &reply->status);
    curl_easy_getinfo(curl, CURLINFO_HEADER_SIZE, &header_size);
    curl_easy_cleanup(curl);
    curl_slist_free_all(headers);
    (void)fclose(stream);
    reply->text = received;
    reply->body = received + header_size;
    return code;
}

http_reply http_request(const char *method, const char *base, const char *path, const char *header,
                        const char *body)
{
    http_reply reply;
    char *url = format_text("%s%s", base, path);
    CURLcode code = transfer(method, url, header, body, &reply);
    free(url);
    cr_assert_eq(code, CURLE_OK, "%s%s: %s", base, path, curl_easy_strerror(code));
    return reply;
}

/* One WebDriver command. It releases `parameters`, which are null for a query. */
static json_t *command(const char *path, json_t *parameters)
{
    char *body = parameters ? json_dumps(parameters, 0) : NULL;
    http_reply reply =
        http_request(body ? "POST" : "GET", session, path, "Content-Type: application/json", body);
    free(body);
    json_decref(parameters);
    cr_assert_eq(reply.status, 200, "%s: %.600s", path, reply.body);
    json_decref(answer);
    answer = json_loads(reply.body, 0, NULL);
    return json_object_get(answer, "value");
}

static bool find_program(const char *name, char path[PATH_MAX])
{
    for (const char *next = getenv("PATH"); next && *next; next += *next == ':') {
        int length = (int)strcspn(next, ":");
        (void)snprintf(path, PATH_MAX, "%.*s/%s", length, next, name);
        if (access(path, X_OK) == 0)
            return true;
        next += length;
    }
    return false;
}

/* On a pipe, the browser ends when its driver does. It resolves no name, and fetches nothing. */
static json_t *browser_flags(const char *folder)
{
    json_t *flags = json_pack(
        "[ssssssssss s+]", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
        "--disable-background-networking", "--disable-component-update", "--disable-sync",
        "--remote-debugging-pipe", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--window-size=1500,950", "--user-data-dir=", folder);
    if (geteuid() == 0)
        json_array_append_new(flags, json_string("--no-sandbox"));
    return flags;
}

void browser_open(const char *url)
{
    static const char started[] = "started successfully on port ";
    char chromium[PATH_MAX], chromedriver[PATH_MAX], here[PATH_MAX];
    if (!(find_program("chromium", chromium) || find_program("chromium-browser", chromium)) ||
        !find_program("chromedriver", chromedriver))
        cr_skip_test("chromium or chromedriver is not on the PATH");
    child_start(&driver, WORDS(chromedriver, "--port=0"), NULL);
    const char *port;
    while (!(port = strstr(child_line(&driver), started)))
        continue;
    (void)snprintf(session, sizeof session, "http://127.0.0.1:%ld/session",
                   strtol(port + strlen(started), NULL, 10));
    cr_assert_not_null(getcwd(here, sizeof here));
    char *profile = format_text("%s/browser", here);
    json_t *wishes =
        json_pack("{s{s{s{ss so}}}}", "capabilities", "alwaysMatch", "goog:chromeOptions", "binary",
                  chromium, "args", browser_flags(profile));
    free(profile);
    const char *id = json_string_value(json_object_get(command("", wishes), "sessionId"));
    (void)snprintf(session + strlen(session), sizeof session - strlen(session), "/%s", id);
    has_session = true;
    command("/url", json_pack("{ss}", "url", url));
}

void browser_close(void)
{
    http_reply reply;
    if (has_session)
        (void)transfer("DELETE", session, NULL, NULL, &reply);
    has_session = false;
    if (driver.pid) {
        kill(driver.pid, SIGKILL);
        child_wait(&driver);
    }
}

json_t *browser_value(const char *expression)
{
    return command("/execute/sync",
                   json_pack("{s s++ s[]}", "script",
                             "const $ = (selector) => document.querySelector(selector); return (",
                             expression, ");", "args"));
}

void browser_resize(int width, int height)
{
    json_int_t frame = json_integer_value(browser_value("outerHeight - innerHeight"));
    command("/window/rect", json_pack("{si sI}", "width", width, "height", height + frame));
}

void browser_wait(const char *expression)
{
    time_t deadline = time(NULL) + PATIENCE_SECONDS;
    while (!json_is_true(browser_value(expression))) {
        if (time(NULL) > deadline)
            cr_assert_fail("never true: %s\n%s", expression,
                           json_string_value(browser_value("document.body.innerText")));
        poll(NULL, 0, POLL_MILLISECONDS);
    }
}

static void act_on(const char *selector, const char *action, json_t *parameters)
{
    json_t *found =
        command("/element", json_pack("{ss ss}", "using", "css selector", "value", selector));
    char *path =
        format_text("/element/%s/%s",
                    json_string_value(json_object_iter_value(json_object_iter(found))), action);
    command(path, parameters);
    free(path);
}

void browser_click(const char *selector)
{
    act_on(selector, "click", json_object());
}

void browser_type(const char *selector, const char *keys)
{
    act_on(selector, "value", json_pack("{ss}", "text", keys));
}

void browser_screenshot(const char *name)
{
    const char *folder = getenv("TACTUS_SCREENSHOTS");
    if (!folder)
        return;
    char *path = format_text("%s/%s.png.base64", folder, name);
    FILE *file = fopen(path, "we");
    free(path);
    cr_assert(file && fputs(json_string_value(command("/screenshot", NULL)), file) >= 0 &&
              fclose(file) == 0);
}
