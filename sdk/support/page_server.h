/* Serves a page to the browser of this machine.
 *
 * It listens on 127.0.0.1 alone. It answers only a request whose Host names loopback, which keeps
 * out a site that has pointed its own name here, and whose Origin, if it has one, is the page's
 * own. Every reply forbids the browser to load anything from elsewhere, and to run a script or a
 * style that is written inside the page: serve those as files. */
#ifndef TAC_SUPPORT_PAGE_SERVER_H
#define TAC_SUPPORT_PAGE_SERVER_H

#include "base/buffer.h"
#include "base/error.h"

#include <jansson.h>

typedef struct tac_page_server tac_page_server;

/* One request, and the reply to it. It lives until its handler returns. */
typedef struct tac_page_exchange tac_page_exchange;

/* Handlers run on the server's thread, one at a time. Each makes one reply. */
typedef void tac_page_handler(tac_page_exchange *exchange, void *context);

/* A path with its handler, or with a file to send as it is. */
typedef struct tac_page_route {
    const char *path;
    bool is_post; /* and not GET, which must change nothing */
    /* The handler runs only when the server is being stopped, and the request waits until then. If
     * many wait, the oldest gets the status 204. */
    bool waits_for_stop;
    bool needs_secret; /* in its address; a server that has none refuses it */
    tac_page_handler *handler;
    const char *type; /* this and the next: of the file */
    const char *text;
} tac_page_route;

#define TAC_PAGE_HTML "text/html; charset=utf-8"
#define TAC_PAGE_SCRIPT "text/javascript; charset=utf-8"
#define TAC_PAGE_STYLE "text/css; charset=utf-8"

/* A larger request gets the status 413. */
enum { TAC_PAGE_LARGEST_BODY = 16 << 20 };

/* Starts serving `routes`, which end with one that has no path and must outlive the server. Port 0
 * picks a free one. Its thread takes no signal. Fails with InvalidArgument or SystemError. */
tactus_status tac_page_server_start(int port, const tac_page_route *routes, void *context,
                                    tac_page_server **server, tac_error *error);

/* The same with a secret, which keeps out the machine's other users. Every route is then served
 * below "/SECRET" too. It is $TACTUS_PAGE_SECRET, or else a random one. */
tactus_status tac_page_server_start_secret(int port, const tac_page_route *routes, void *context,
                                           tac_page_server **server, tac_error *error);

/* "http://127.0.0.1:PORT/", and "SECRET/" if it has one. */
const char *tac_page_server_url(const tac_page_server *server);

/* Answers the requests that wait for this, for a few seconds at most. Then waits for the handler
 * that is running, and frees the server. Ignores null. */
void tac_page_server_stop(tac_page_server *server);

tactus_bytes tac_page_body(const tac_page_exchange *exchange);

/* The value of a query argument; null if there is none. */
const char *tac_page_argument(const tac_page_exchange *exchange, const char *name);

/* Replies with an HTTP status and a copy of the bytes. */
void tac_page_reply(tac_page_exchange *exchange, unsigned status, const char *type,
                    tactus_bytes body);

/* Replies with JSON, and releases it. */
void tac_page_reply_json(tac_page_exchange *exchange, unsigned status, json_t *value);

#endif
