#include "tools/editor/editor.h"

#include "base/fnv.h"
#include "base/replace_file.h"
#include "base/text_file.h"
#include "support/output.h"
#include "support/paths.h"

#include <errno.h>
#include <inttypes.h>
#include <tactus/verify.h>
#include <unistd.h>

static const char page[] = {
#include "editor.html.h"
};
static const char script[] = {
#include "editor.js.h"
};
static const char style[] = {
#include "editor.css.h"
};
static const char starter[] = {
#include "starter.yaml.h"
};

static const char byte_order_mark[] = "\xef\xbb\xbf";

enum { OK = 200, CONFLICT = 409, FAILED = 500 };

/* A revision is a hash of where the file is, and one of its bytes. An editor of another file may
 * take over the port, and a page that is still open must not pass for one of its own. */
enum { HASH_DIGITS = 16, REVISION_SIZE = 2 * HASH_DIGITS + 1 };

/* The file as it is now. */
typedef struct snapshot {
    tac_buffer bytes;
    bool exists;
    char revision[REVISION_SIZE]; /* differs if the bytes do */
} snapshot;

static uint64_t hash_of(tactus_bytes bytes)
{
    return tac_fnv(TAC_FNV_START, bytes.data, bytes.size);
}

/* The same for every spelling of the path, before and after the file is made. */
static uint64_t hash_of_place(const char *path)
{
    char *place = realpath(path, NULL);
    if (!place) {
        const char *slash = strrchr(path, '/');
        char *folder = tac_folder_of(path), *here = tac_real_folder(".");
        place = folder ? tac_path_from(folder, slash ? slash + 1 : path)
                       : tac_path_from(here ? here : "", path);
        free(folder);
        free(here);
    }
    uint64_t hash = hash_of(tac_text_bytes(place));
    free(place);
    return hash;
}

static void name_revision(const tool_editor *self, snapshot *file)
{
    (void)snprintf(file->revision, sizeof file->revision, "%016" PRIx64 "%016" PRIx64, self->place,
                   hash_of(tac_buffer_bytes(&file->bytes)) + file->exists);
}

/* The caller releases the bytes, even after a failure. */
static tactus_status take_snapshot(const tool_editor *self, snapshot *file, tac_error *error)
{
    *file = (snapshot){.exists = access(self->path, F_OK) == 0 || errno != ENOENT};
    if (file->exists)
        TAC_TRY(tac_read_file(self->path, TAC_PAGE_LARGEST_BODY, &file->bytes, error));
    name_revision(self, file);
    return TACTUS_OK;
}

static tactus_status describe_file(const tool_editor *self, json_t **description, tac_error *error)
{
    snapshot file;
    tac_text text = {0};
    tactus_status status = take_snapshot(self, &file, error);
    if (status == TACTUS_OK)
        status =
            tac_decode_text(file.exists ? tac_buffer_bytes(&file.bytes) : tac_text_bytes(starter),
                            self->path, &text, error);
    if (status == TACTUS_OK)
        *description = json_pack("{so so ss sb sI}", "name", tac_json_text(self->path), "text",
                                 tac_json_text(text.data), "revision", file.revision, "exists",
                                 file.exists, "guessed_line", (json_int_t)text.guessed_line);
    free(text.data);
    tac_buffer_release(&file.bytes);
    return status;
}

static void reply_error(tac_page_exchange *exchange, unsigned status, const char *message)
{
    tac_page_reply_json(exchange, status, json_pack("{so}", "error", tac_json_text(message)));
}

/* The refusal gives no revision, so that the page cannot go on to save over this file. */
static bool refuse_other_file(tac_page_exchange *exchange, const tool_editor *self)
{
    const char *seen = tac_page_argument(exchange, "revision");
    snapshot own = {0};
    name_revision(self, &own);
    if (!seen || strlen(seen) != strlen(own.revision) ||
        strncmp(seen, own.revision, HASH_DIGITS) == 0)
        return false;
    tac_page_reply_json(exchange, CONFLICT,
                        json_pack("{so}", "other_file", tac_json_text(self->path)));
    return true;
}

/* Lets the page see that the file is no longer what it has loaded or saved. */
static void watch(tac_page_exchange *exchange, void *context)
{
    if (refuse_other_file(exchange, context))
        return;
    snapshot file;
    tac_error error;
    if (take_snapshot(context, &file, &error) == TACTUS_OK)
        tac_page_reply_json(exchange, OK,
                            json_pack("{ss sb}", "revision", file.revision, "exists", file.exists));
    else
        reply_error(exchange, FAILED, error.message);
    tac_buffer_release(&file.bytes);
}

static void load(tac_page_exchange *exchange, void *context)
{
    json_t *description = NULL;
    tac_error error;
    if (describe_file(context, &description, &error) == TACTUS_OK)
        tac_page_reply_json(exchange, OK, description);
    else
        reply_error(exchange, FAILED, error.message);
}

/* The report of `tactus verify --json`, with the picture. */
static void check(tac_page_exchange *exchange, void *context)
{
    const tool_editor *self = context;
    if (refuse_other_file(exchange, self))
        return;
    tactus_bytes text = tac_page_body(exchange), picture;
    tactus_verifier *verifier = tactus_verifier_new();
    tactus_status loaded = tactus_verifier_load_text(verifier, text.data, text.size, self->path);
    if (loaded == TACTUS_OK && self->traces)
        (void)tactus_verifier_check_traces(verifier, self->traces);
    json_t *report = json_loads(tactus_verifier_report_json(verifier), 0, NULL);
    if (tactus_verifier_render(verifier, "svg", &picture) == TACTUS_OK)
        json_object_set_new(report, "picture", tac_json_bytes(picture.data, picture.size));
    else if (loaded != TACTUS_ERROR_READING_FILE)
        json_object_set_new(report, "error",
                            tac_json_text(tactus_verifier_error_message(verifier)));
    tactus_verifier_free(verifier);
    tac_page_reply_json(exchange, OK, report);
}

/* A browser gives UTF-8 with LF. The file keeps its CRLF and its byte-order mark. */
static void restyle(tactus_bytes text, const tac_buffer *old, tac_buffer *styled)
{
    size_t mark_size = strlen(byte_order_mark);
    bool has_returns = old->size && memchr(old->data, '\r', old->size);
    if (old->size >= mark_size && memcmp(old->data, byte_order_mark, mark_size) == 0)
        tac_buffer_append(styled, byte_order_mark, mark_size);
    for (size_t i = 0; i < text.size; i++) {
        const char *next = (const char *)text.data + i;
        if (has_returns && *next == '\n' && (!i || next[-1] != '\r'))
            tac_buffer_append(styled, "\r", 1);
        tac_buffer_append(styled, next, 1);
    }
}

/* Saves only over the revision that the page has seen, so that no other editor's work is lost. */
static void save(tac_page_exchange *exchange, void *context)
{
    const tool_editor *self = context;
    if (refuse_other_file(exchange, self))
        return;
    const char *seen = tac_page_argument(exchange, "revision");
    snapshot old, saved = {.exists = true};
    tac_error error;
    tactus_status status = take_snapshot(self, &old, &error);
    bool is_current = seen && strcmp(seen, old.revision) == 0;
    restyle(tac_page_body(exchange), &old.bytes, &saved.bytes);
    name_revision(self, &saved);
    if (status == TACTUS_OK && is_current)
        status = tac_replace_file(self->path, tac_buffer_bytes(&saved.bytes), &error);
    if (status != TACTUS_OK)
        reply_error(exchange, FAILED, error.message);
    else
        tac_page_reply_json(exchange, is_current ? OK : CONFLICT,
                            json_pack("{ss sb}", "revision", (is_current ? &saved : &old)->revision,
                                      "exists", is_current || old.exists));
    tac_buffer_release(&old.bytes);
    tac_buffer_release(&saved.bytes);
}

static const tac_page_route routes[] = {
    {"/", .type = TAC_PAGE_HTML, .text = page, .needs_secret = true},
    {"/editor.js", .type = TAC_PAGE_SCRIPT, .text = script, .needs_secret = true},
    {"/editor.css", .type = TAC_PAGE_STYLE, .text = style, .needs_secret = true},
    {"/file", .handler = load, .needs_secret = true},
    {"/revision", .handler = watch, .needs_secret = true},
    {"/check", .is_post = true, .handler = check, .needs_secret = true},
    {"/save", .is_post = true, .handler = save, .needs_secret = true},
    {NULL},
};

tactus_status tool_editor_start(tool_editor *editor, int port, tac_error *error)
{
    editor->place = hash_of_place(editor->path);
    return tac_page_server_start_secret(port, routes, editor, &editor->server, error);
}

tactus_status tool_editor_check(const tool_editor *editor, tac_error *error)
{
    json_t *description = NULL;
    TAC_TRY(describe_file(editor, &description, error));
    json_decref(description);
    for (const char *const *trace = editor->traces; trace && *trace; trace++)
        if (access(*trace, R_OK) != 0)
            return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE, "%s: %s", *trace, strerror(errno));
    return TACTUS_OK;
}
