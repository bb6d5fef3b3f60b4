#include "tools/launcher/ranks.h"

#include "base/clock.h"
#include "base/setting.h"
#include "link/address.h"
#include "support/output.h"
#include "support/paths.h"
#include "tools/launcher/relays.h"

#include <poll.h>
#include <tactus/tactus.h>

#define FEDERATION "tactus-ranks"
#define NAME "rank "
#define PARTING_SECONDS 15 /* more than a keeper takes */
enum { FORMAT_VERSION = 1, LOOK_INTERVAL_MILLISECONDS = 20 };

/* News is a JSON object in the user tag. These kinds stay within this file. */
enum { HERE = 100, START, DONE };

static const char MODEL[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><interactions>"
    "<interactionClass><name>HLAinteractionRoot</name>"
    "<interactionClass><name>FromHost</name><order>Receive</order></interactionClass>"
    "<interactionClass><name>FromGuest</name><order>Receive</order></interactionClass>"
    "</interactionClass></interactions></objectModel>";

bool tool_ranks_open(tool_ranks *ranks, bool may_be_rank, const char *shared_folder, int signals,
                     tac_error *error)
{
    *ranks = (tool_ranks){.placement.count = 1, .signals = signals, .descriptor = -1};
    if (may_be_rank && !tool_placement_read(&ranks->placement, error))
        return false;
    if (ranks->placement.count == 1)
        return true;
    tactus_time patience;
    const char *text = tac_setting(NULL, "TACTUS_GATHER_TIMEOUT", "120");
    if (tactus_time_parse(text, &patience) != TACTUS_OK)
        return TAC_FAIL(error, false, "$TACTUS_GATHER_TIMEOUT is '%s', not a number of seconds",
                        text);
    ranks->patience = tactus_time_to_double(patience) ? tactus_time_to_double(patience) : HUGE_VAL;
    ranks->inbox = json_array();
    ranks->machines = json_array();
    for (size_t rank = 0; ranks->placement.rank == 0 && rank < ranks->placement.count; rank++)
        json_array_append_new(ranks->machines, rank ? json_null() : tool_machine_name());
    ranks->guests = tac_allocate(ranks->placement.count, sizeof *ranks->guests);
    return tool_rendezvous_open(&ranks->rendezvous, shared_folder ? shared_folder : ".",
                                &ranks->placement, error);
}

void tool_ranks_close(tool_ranks *ranks)
{
    tool_rendezvous_close(&ranks->rendezvous);
    json_decref(ranks->inbox);
    json_decref(ranks->machines);
    free(ranks->guests);
    free(ranks->address);
    free(ranks->key_file);
}

/* Takes ownership of `content`. A failure to send shows as a lost connection. */
static void say(tool_ranks *ranks, int kind, json_t *content)
{
    json_t *news = json_pack("{s:i, s:I, s:o?}", "kind", kind, "rank",
                             (json_int_t)ranks->placement.rank, "content", content);
    char *text = json_dumps(news, JSON_COMPACT);
    tactus_send_options options = {.size = sizeof options, .user_tag = {text, strlen(text)}};
    if (ranks->descriptor >= 0)
        (void)tactus_send_interaction(ranks->member, ranks->speaks, NULL, 0, tactus_no_time(),
                                      &options);
    free(text);
    json_decref(news);
}

void tool_ranks_tell(tool_ranks *ranks, tool_rank_news_kind kind, const char *text)
{
    say(ranks, (int)kind, tac_json_text(text));
}

static void note_failure(tool_ranks *ranks, char *cause)
{
    json_array_append_new(ranks->inbox, json_pack("{s:i, s:o}", "kind", TOOL_RANK_FAILED, "content",
                                                  tac_json_text(cause)));
    free(cause);
}

static int kind_of(const json_t *news)
{
    return (int)json_integer_value(json_object_get(news, "kind"));
}

static void on_news(tactus_federate *member, const tactus_interaction *message, void *context)
{
    (void)member;
    tool_ranks *ranks = context;
    json_t *news = json_loadb(message->user_tag.data, message->user_tag.size, 0, NULL);
    size_t rank = (size_t)json_integer_value(json_object_get(news, "rank"));
    const char *cause = json_string_value(json_object_get(news, "content"));
    if (kind_of(news) == TOOL_RANK_FAILED && cause)
        note_failure(ranks, tac_format("rank %zu: %s", rank, cause));
    else if (kind_of(news) != HERE && kind_of(news) != DONE)
        json_array_append(ranks->inbox, news);
    else if (rank < ranks->placement.count)
        ranks->guests[rank] = kind_of(news) == HERE ? TOOL_GUEST_HERE : TOOL_GUEST_DONE;
    if (kind_of(news) == HERE && rank)
        json_array_set(ranks->machines, rank, json_object_get(news, "content"));
    json_decref(news);
}

static void on_rank_lost(tactus_federate *member, tactus_federate_handle lost, const char *name,
                         void *context)
{
    (void)member, (void)lost;
    tool_ranks *ranks = context;
    size_t rank = strncmp(name, NAME, strlen(NAME)) ? 0 : strtoul(name + strlen(NAME), NULL, 10);
    if (ranks->placement.rank || !rank || rank >= ranks->placement.count ||
        ranks->guests[rank] == TOOL_GUEST_DONE)
        return;
    ranks->guests[rank] = TOOL_GUEST_DONE;
    note_failure(ranks, tac_format("rank %zu was lost", rank));
}

static void on_host_lost(tactus_federate *member, const char *reason, void *context)
{
    (void)member;
    tool_ranks *ranks = context;
    ranks->descriptor = -1;
    note_failure(ranks, tac_format("rank %zu has lost rank 0: %s", ranks->placement.rank, reason));
}

static void ignore_log(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)line, (void)context;
}

static tactus_status join(tool_ranks *ranks, const tactus_fom *model, const char *name)
{
    tactus_federate *member = ranks->member = tactus_federate_new();
    bool is_host = ranks->placement.rank == 0;
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = ranks,
                                  .connection_lost = on_host_lost,
                                  .federate_lost = on_rank_lost,
                                  .receive_interaction = on_news,
                                  .log = ignore_log};
    tactus_setup setup = {.size = sizeof setup,
                          .address = ranks->address,
                          .federation = FEDERATION,
                          .name = name,
                          .fom = model,
                          .callbacks = &callbacks,
                          .key_file = ranks->key_file,
                          .executive_key_file = ""};
    tactus_interaction_class hears;
    TAC_TRY(tactus_connect(member, &(tactus_connect_options){.size = sizeof(tactus_connect_options),
                                                             .address = ranks->address,
                                                             .link = tool_own_link(),
                                                             .key_file = ranks->key_file,
                                                             .executive_key_file = ""}));
    TAC_TRY(tactus_join(member, &setup, PARTING_SECONDS));
    TAC_TRY(
        tactus_get_interaction_class_handle(member, "FromHost", is_host ? &ranks->speaks : &hears));
    TAC_TRY(tactus_get_interaction_class_handle(member, "FromGuest",
                                                is_host ? &hears : &ranks->speaks));
    TAC_TRY(tactus_publish_interaction_class(member, ranks->speaks));
    TAC_TRY(tactus_subscribe_interaction_class(member, hears));
    return tactus_get_descriptor(member, &ranks->descriptor);
}

static bool connect_rank(tool_ranks *ranks, tac_error *error)
{
    tactus_fom *model = tactus_fom_new();
    char *name = tac_format(NAME "%zu", ranks->placement.rank);
    tactus_status status = tactus_fom_load_text(model, MODEL, strlen(MODEL), FEDERATION);
    if (status)
        tac_error_set(error, "%s", tactus_fom_error_message(model));
    else if ((status = join(ranks, model, name)))
        tac_error_set(error, "%s cannot join the run at %s: %s", name, ranks->address,
                      tactus_error_message(ranks->member));
    free(name);
    tactus_fom_free(model);
    return status == TACTUS_OK;
}

static void fetch_news(tool_ranks *ranks)
{
    while (ranks->descriptor >= 0 && tactus_evoke_callback(ranks->member, 0) == TACTUS_OK)
        continue;
}

tool_rank_news_kind tool_ranks_next(tool_ranks *ranks, tac_error *text)
{
    fetch_news(ranks);
    const json_t *news = json_array_get(ranks->inbox, 0);
    const char *content = json_string_value(json_object_get(news, "content"));
    tool_rank_news_kind kind = (tool_rank_news_kind)kind_of(news);
    if (news) {
        tac_error_set(text, "%s", content ? content : "");
        json_array_remove(ranks->inbox, 0);
    }
    return kind;
}

/* Waits for news, or until it is time to look at the folder again. False after a signal. */
static bool pause_briefly(tool_ranks *ranks, tac_error *error)
{
    struct pollfd waits[] = {{ranks->signals, POLLIN}, {ranks->descriptor, POLLIN}};
    (void)poll(waits, TAC_COUNT(waits), LOOK_INTERVAL_MILLISECONDS);
    fetch_news(ranks);
    return !waits[0].revents ||
           TAC_FAIL(error, false, "interrupted while waiting for the other ranks");
}

static size_t count_guests(const tool_ranks *ranks, tool_guest_state state)
{
    size_t count = 0;
    for (size_t rank = 1; rank < ranks->placement.count; rank++)
        count += ranks->guests[rank] == state;
    return count;
}

bool tool_ranks_prepare(tool_ranks *ranks, tactus_executive_options *options, tac_error *error)
{
    if (ranks->placement.count > 1 && !tool_rendezvous_hold(&ranks->rendezvous, error))
        return false;
    if (ranks->placement.count > 1 && !*tac_setting(options->key_file, "TACTUS_KEY_FILE", "")) {
        if (!(options->key_file = ranks->key_file =
                  tool_rendezvous_make_key(&ranks->rendezvous, error)))
            return false;
        ranks->key_is_fresh = true;
    }
    if (options->address)
        return true;
    if (ranks->placement.count == 1 || ranks->placement.one_machine)
        options->address = "tcp://127.0.0.1:0";
    else
        options->address = ranks->address = tool_outward_address(0, error);
    return options->address != NULL;
}

/* Rank 0's federates get this address too, since a direct route listens on the interface that leads
 * to it. */
static char *address_for_all(const char *listening, tac_error *error)
{
    tac_address address;
    if (tac_address_resolve(listening, &address, error))
        return NULL;
    bool any = strcmp(address.host, "0.0.0.0") == 0 || strcmp(address.host, "[::]") == 0;
    return any ? tool_outward_address(address.port, error) : tac_copy_text(listening);
}

static void explain_absence(const tool_ranks *ranks, tac_error *error)
{
    size_t first = 1, count = count_guests(ranks, TOOL_GUEST_ABSENT);
    while (ranks->guests[first] != TOOL_GUEST_ABSENT)
        first++;
    tac_error_set(error, "rank %zu", first);
    if (count > 1)
        tac_error_set(error, "%s and %zu more", error->message, count - 1);
    tac_error_set(error, "%s did not come within %g s; every rank must see %s, and reach %s",
                  error->message, ranks->patience, ranks->rendezvous.folder, ranks->address);
}

static bool wait_for_guests(tool_ranks *ranks, tac_error *error)
{
    json_t *answer = json_pack("{s:i, s:I, s:s, s:s?}", "version", FORMAT_VERSION, "ranks",
                               (json_int_t)ranks->placement.count, "address", ranks->address, "key",
                               ranks->key_is_fresh ? ranks->rendezvous.token : NULL);
    int64_t deadline = tac_deadline_after(ranks->patience);
    bool ok = true;
    while (ok && count_guests(ranks, TOOL_GUEST_ABSENT)) {
        if (tac_deadline_passed(deadline)) {
            explain_absence(ranks, error);
            ok = false;
        } else {
            ok = tool_rendezvous_answer(&ranks->rendezvous, answer, error) &&
                 pause_briefly(ranks, error) && tool_ranks_next(ranks, error) == TOOL_RANK_NO_NEWS;
        }
    }
    json_decref(answer);
    return ok;
}

bool tool_ranks_gather(tool_ranks *ranks, const tool_federation_file *file, const char *address,
                       const char *key_file, tac_error *error)
{
    if (ranks->placement.count == 1)
        return true;
    if (strcmp(file->federation, FEDERATION) == 0)
        return TAC_FAIL(error, false, "the ranks need the federation name '%s' for themselves",
                        FEDERATION);
    free(ranks->address);
    free(ranks->key_file);
    ranks->key_file = tac_copy_text(key_file);
    if (!(ranks->address = address_for_all(address, error)) || !connect_rank(ranks, error))
        return false;
    if (!wait_for_guests(ranks, error)) {
        tool_ranks_tell(ranks, TOOL_RANK_STOP, error->message);
        return false;
    }
    json_t *names = json_array();
    for (size_t index = 0; index < file->federates.count; index++)
        json_array_append_new(names, tac_json_text(file->federates.items[index].name));
    say(ranks, START,
        json_pack("{s:o, s:o, s:o}", "federation", tac_json_text(file->federation), "federates",
                  names, "relays",
                  tool_choose_relays(&ranks->placement, ranks->machines, file->federates.count)));
    return true;
}

static bool take_answer(tool_ranks *ranks, json_t *answer, const char *key_file, tac_error *error)
{
    int version;
    json_int_t count;
    const char *address;
    json_t *key;
    if (json_unpack(answer, "{s:i, s:I, s:s, s:o}", "version", &version, "ranks", &count, "address",
                    &address, "key", &key) != 0 ||
        version != FORMAT_VERSION)
        return TAC_FAIL(error, false, "ranks 0 and %zu run different versions of Tactus",
                        ranks->placement.rank);
    if ((size_t)count != ranks->placement.count)
        return TAC_FAIL(error, false, "rank %zu is one of %zu, but its rank 0 is one of %zu",
                        ranks->placement.rank, ranks->placement.count, (size_t)count);
    ranks->address = tac_copy_text(address);
    ranks->key_file = json_is_string(key) ? tac_format("%s/%s.key", ranks->rendezvous.folder,
                                                       json_string_value(key))
                                          : tac_absolute_key_file(key_file);
    return true;
}

static bool find_host(tool_ranks *ranks, const char *key_file, tac_error *error)
{
    int64_t deadline = tac_deadline_after(ranks->patience);
    json_t *answer;
    while (tool_rendezvous_ask(&ranks->rendezvous, &answer, error)) {
        if (answer) {
            bool taken = take_answer(ranks, answer, key_file, error);
            json_decref(answer);
            return taken;
        }
        if (tac_deadline_passed(deadline))
            return TAC_FAIL(error, false,
                            "rank %zu had no answer from rank 0 within %g s; both must see %s",
                            ranks->placement.rank, ranks->patience, ranks->rendezvous.folder);
        if (!pause_briefly(ranks, error))
            break;
    }
    return false;
}

static bool follow_host(const json_t *start, tool_federation_file *file, tac_error *error)
{
    const char *federation = json_string_value(json_object_get(start, "federation"));
    const json_t *names = json_object_get(start, "federates");
    if (!federation || strcmp(federation, file->federation) != 0)
        return TAC_FAIL(error, false, "the file here is of the federation '%s', unlike rank 0's",
                        file->federation);
    tool_federate_entry *entries = file->federates.items;
    for (size_t place = 0; place < json_array_size(names); place++) {
        const char *name = json_string_value(json_array_get(names, place));
        size_t index = place;
        while (name && index < file->federates.count && strcmp(entries[index].name, name) != 0)
            index++;
        if (!name || index == file->federates.count)
            return TAC_FAIL(error, false, "the file here lacks the federate '%s' of rank 0's",
                            name ? name : "");
        tool_federate_entry displaced = entries[place];
        entries[place] = entries[index];
        entries[index] = displaced;
    }
    file->federates.count = json_array_size(names);
    return true;
}

bool tool_ranks_attend(tool_ranks *ranks, tool_federation_file *file, const char *key_file,
                       tac_error *error)
{
    if (!find_host(ranks, key_file, error) || !connect_rank(ranks, error))
        return false;
    say(ranks, HERE, tool_machine_name());
    bool ok = true;
    while (ok && json_array_size(ranks->inbox) == 0)
        ok = pause_briefly(ranks, error);
    const json_t *first = json_array_get(ranks->inbox, 0);
    if (ok && kind_of(first) != START) {
        if (tool_ranks_next(ranks, error) == TOOL_RANK_STOP)
            error->message[0] = '\0';
        return false;
    }
    const json_t *start = json_object_get(first, "content");
    ranks->relay_pays =
        json_is_true(json_array_get(json_object_get(start, "relays"), ranks->placement.rank));
    if (ok && follow_host(start, file, error))
        return json_array_remove(ranks->inbox, 0) == 0;
    tool_ranks_tell(ranks, TOOL_RANK_FAILED, error->message);
    return false;
}

void tool_ranks_part(tool_ranks *ranks)
{
    bool is_host = ranks->placement.rank == 0;
    int64_t deadline = tac_deadline_after(PARTING_SECONDS);
    if (!is_host)
        say(ranks, DONE, NULL);
    for (tac_error ignored; ranks->descriptor >= 0 && !tac_deadline_passed(deadline);)
        if ((is_host && !count_guests(ranks, TOOL_GUEST_HERE)) || !pause_briefly(ranks, &ignored))
            break;
    tactus_federate_free(ranks->member);
    ranks->member = NULL;
    ranks->descriptor = -1;
}
