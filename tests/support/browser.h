/* Pages on loopback, as a program and as a real browser meet them. Whatever goes wrong here fails
 * the test. Each result lives until the next call. */
#ifndef TESTS_BROWSER_H
#define TESTS_BROWSER_H

#include <jansson.h>

typedef struct http_reply {
    long status;
    const char *text; /* the headers, and the body */
    const char *body;
} http_reply;

/* Requests `base` followed by `path`. `header` and `body` may be null. */
http_reply http_request(const char *method, const char *base, const char *path, const char *header,
                        const char *body);

/* Starts headless Chromium through ChromeDriver, with its profile in the current folder, and opens
 * the page. Skips the test if either program is not on the PATH. */
void browser_open(const char *url);

/* Ends both, if they run. Call it in the test's .fini too, before its folder is removed. */
void browser_close(void);

/* Gives the window a page area of this size. */
void browser_resize(int width, int height);

/* The value of a JavaScript expression in the page, where $ is document.querySelector. */
json_t *browser_value(const char *expression);

/* Waits until such an expression is true. */
void browser_wait(const char *expression);

/* Clicks, or types into, the first element that a CSS selector finds. */
void browser_click(const char *selector);
void browser_type(const char *selector, const char *keys);
#define KEY_ENTER "\uE007"
#define KEY_CONTROL "\uE009"

/* If $TACTUS_SCREENSHOTS names a folder, writes NAME.png.base64 there, to be looked at. */
void browser_screenshot(const char *name);

#endif
