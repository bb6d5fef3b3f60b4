/* A wrong frame closes its own connection, and the rest of the federation goes on. */
#include "fedex/forge.h"

#include "wire/ownership.h"

#include <string.h>

SUITE(forgery);

static tactus_federate *honest, *forger;
static tactus_object theirs, own;
static uint32_t forger_id;
static tac_buffer forged;

/* The forger is at 9 with a lookahead of 1. It owns `own`, but for its label. */
static void set_scene(void)
{
    close_world();
    open_world();
    honest = joined("honest", SENDER | RECEIVER);
    forger = joined("forger", SENDER | SUBSCRIBES);
    forger_id = handle_of(forger).id;
    theirs = named_object(honest, vehicle, "theirs");
    own = named_object(forger, vehicle, "own");
    OK(tactus_unpublish_object_class_attributes(forger, vehicle, &label, 1));
    OK(tactus_advance_to(forger, AT(9), 1));
    heard(forger);
    heard(honest);
}

static void send_forged(void (*way)(world_link *link, tactus_bytes batch),
                        tactus_federate *federate)
{
    way(link_of(federate), tac_buffer_bytes(&forged));
    tac_buffer_release(&forged);
}

static void expect_dropped(int line, const char *reason)
{
    /* Nothing after the wrong frame may count. */
    TAC_PUT(&forged, message, .sender = forger_id, .sequence = 999, .target = chat.id);
    send_forged(world_forge_up, forger);
    const char *told = heard(forger);
    check_has(line, told, reason);
    check_has(line, told, "; ConnectionLost");
    OK(tactus_time_advance_request(honest, AT(50)));
    check_text(line, heard(honest), "forger:remove own RO; lost forger; grant 50");
    OK(update(honest, theirs, position, "x", AT(51)));
    joined("late", SENDER | RECEIVER);
}

#define DROPPED(reason, name, ...)                                                                 \
    (set_scene(), TAC_PUT(&forged, name, __VA_ARGS__), expect_dropped(__LINE__, reason))
#define BAD_MESSAGE(reason, ...)                                                                   \
    DROPPED(reason, message, .sender = forger_id, .sequence = 100, __VA_ARGS__)

Test(forgery, a_well_formed_message_at_the_promise_passes)
{
    set_scene();
    TAC_PUT(&forged, message, .sender = forger_id, .sequence = 100, .target = event.id,
            .stamp = TAC_TIMESTAMP_ORDER, .tag = tag_at(10), .values = VALUE_OF(text));
    TAC_PUT(&forged, message, .sender = forger_id, .sequence = 101, .kind = TAC_UPDATE,
            .target = own.id, .values = VALUE_OF(position));
    send_forged(world_forge_up, forger);
    OK(tactus_time_advance_request_available(honest, AT(10)));
    HEARS(honest, "forger:own(position=x) RO; forger:Event(text=x)@10 TSO; grant 10");
}

Test(forgery, a_message_below_the_promise_is_dropped_with_its_sender)
{
    BAD_MESSAGE("below its promise", .target = event.id, .stamp = TAC_TIMESTAMP_ORDER,
                .tag = tag_at(nextafter(10, 0)));
    set_scene();
    TAC_PUT(&forged, request, .promise = tag_at(1), .read = forger->read);
    TAC_PUT(&forged, message, .sender = forger_id, .sequence = 100, .target = event.id,
            .stamp = TAC_TIMESTAMP_ORDER, .tag = tag_at(5));
    expect_dropped(__LINE__, "below its promise");
    set_scene();
    TAC_PUT(&forged, disable_regulation, 0);
    TAC_PUT(&forged, message, .sender = forger_id, .sequence = 100, .target = event.id,
            .stamp = TAC_TIMESTAMP_ORDER, .tag = tag_at(60));
    expect_dropped(__LINE__, "below its promise");
}

Test(forgery, a_federate_cannot_end_the_run_before_its_promise)
{
    set_scene();
    TAC_PUT(&forged, end_run, .time = tag_at(nextafter(10, 0)).time);
    expect_dropped(__LINE__, "before its own promise");
}

Test(forgery, a_waiter_for_its_next_message_cannot_send_below_the_bounds_built_on_that)
{
    tactus_federate *receiver = joined("receiver", RECEIVER);
    forger = joined("forger", SENDER | CONSTRAINED);
    OK(tactus_next_message_request(forger, AT(100)));
    OK(tactus_advance_to(receiver, AT(50), 1));
    TAC_PUT(&forged, message, .sender = handle_of(forger).id, .sequence = 1, .target = event.id,
            .stamp = TAC_TIMESTAMP_ORDER, .tag = tag_at(20));
    send_forged(world_forge_up, forger);
    HAS(heard(forger), "below its promise");
    HEARS(receiver, "grant 50; lost forger");
    OK(tactus_time_advance_request(receiver, AT(60)));
    HEARS(receiver, "grant 60");
}

Test(forgery, nobody_sends_as_another_or_about_what_it_does_not_own)
{
    const char *why = "not its own";
    DROPPED(why, message, .sender = handle_of(honest).id, .sequence = 100, .target = chat.id);
    DROPPED(why, message, .sender = forger_id, .sequence = 0, .target = chat.id);
    BAD_MESSAGE(why, .kind = TAC_UPDATE, .target = theirs.id, .values = VALUE_OF(position));
    BAD_MESSAGE(why, .kind = TAC_UPDATE, .target = own.id, .values = VALUE_OF(label));
    BAD_MESSAGE(why, .kind = TAC_UPDATE, .target = own.id + 1, .values = VALUE_OF(position));
    BAD_MESSAGE(why, .kind = TAC_DELETION, .target = theirs.id);
    DROPPED("not free", register_object, .object = theirs.id + 1, .class_id = vehicle.id);
    DROPPED("not free", register_object, .object = own.id, .class_id = vehicle.id);
    DROPPED("not free", register_object, .object = own.id + 1, .class_id = vehicle.id,
            .name = BYTES("own"));
    DROPPED("'theirs'", register_object, .object = own.id + 1, .class_id = vehicle.id,
            .name = BYTES("theirs"));
    DROPPED("'theirs'", release_name, .name = BYTES("theirs"));
    DROPPED("HLA", reserve_name, .name = BYTES("HLAobject-1-1"));
    DROPPED("'go'", achieve_point, .label = BYTES("go"));
}

Test(forgery, nobody_deals_in_attributes_that_are_not_its_own)
{
    const char *why = "not its own to give or to take";
    for (uint32_t action = TAC_DIVEST; action <= TAC_DENY_RELEASE; action++) {
        DROPPED(why, ownership, .action = action, .object = theirs.id,
                .attributes = LIST_OF(position));
        DROPPED(why, ownership, .action = action, .object = own.id, .attributes = LIST_OF(label));
    }
    DROPPED(why, ownership, .action = TAC_ACQUIRE, .object = theirs.id,
            .attributes = LIST_OF(label));
    DROPPED(why, ownership, .action = 99, .object = own.id, .attributes = LIST_OF(position));
    DROPPED(why, ownership, .action = TAC_DIVEST, .object = own.id + 1);
}

Test(forgery, switches_types_and_names_must_make_sense)
{
    DROPPED("switch", advisory_switch, .relevance = TAC_RELEVANCES);
    DROPPED("a class that the FOM", passive_regions, .kind = TAC_IN_OBJECTS, .class_id = 99);
    DROPPED("FOM lacks", passive, .members = BYTES("\x63"));
    DROPPED("FOM lacks", passive, .class_id = tree.id, .members = LIST_OF(wheels));
    DROPPED("FOM lacks", publish_interaction, .class_id = UINT32_MAX, .on = true);
    DROPPED("FOM lacks", query_transport, .member = 99);
    DROPPED("not its own", change_transport, .member = 99);
    DROPPED("not its own", change_transport, .object = theirs.id, .attributes = LIST_OF(position));
    DROPPED("HLA", reserve_names, .names = BYTES("\xa1x\xa3HLA"));
}

Test(forgery, an_update_by_a_former_or_a_future_owner_is_dropped_with_its_sender)
{
    set_scene();
    OK(tactus_unconditional_attribute_ownership_divestiture(forger, own, &position, 1));
    OK(tactus_attribute_ownership_acquisition(honest, own, &position, 1, NO_TAG));
    HAS(heard(honest), "acquired own position");
    TAC_PUT(&forged, message, .sender = forger_id, .sequence = 100, .kind = TAC_UPDATE,
            .target = own.id, .values = VALUE_OF(position));
    expect_dropped(__LINE__, "not its own");
    set_scene();
    OK(tactus_attribute_ownership_acquisition(forger, theirs, &position, 1, NO_TAG));
    HEARS(honest, "release theirs position");
    TAC_PUT(&forged, message, .sender = forger_id, .sequence = 100, .kind = TAC_UPDATE,
            .target = theirs.id, .values = VALUE_OF(position));
    expect_dropped(__LINE__, "not its own");
}

Test(forgery, an_owner_may_update_a_deleted_object_only_until_it_has_heard)
{
    set_scene();
    OK(tactus_unconditional_attribute_ownership_divestiture(honest, theirs, &position, 1));
    OK(tactus_attribute_ownership_acquisition(forger, theirs, &position, 1, NO_TAG));
    HEARS(forger, "acquired theirs position");
    OK(tactus_delete_object_instance(honest, theirs, UNTIMED, NULL));
    HEARS(forger, "honest:remove theirs RO");
    TAC_PUT(&forged, message, .sender = forger_id, .sequence = 100, .kind = TAC_UPDATE,
            .target = theirs.id, .values = VALUE_OF(position));
    send_forged(world_forge_up, forger);
    HAS(heard(forger), "not its own");
}

Test(forgery, a_message_must_fit_the_model_and_the_time_type)
{
    const char *why = "malformed";
    BAD_MESSAGE(why, .target = 99);
    BAD_MESSAGE(why, .target = (UINT64_C(1) << 32) + chat.id);
    BAD_MESSAGE(why, .target = chat.id, .values = VALUE_OF(power));
    BAD_MESSAGE(why, .target = chat.id, .values = LIST_OF(words));
    BAD_MESSAGE(why, .target = own.id, .kind = TAC_UPDATE, .values = LIST_OF(position));
    BAD_MESSAGE(why, .target = own.id, .kind = 9);
    BAD_MESSAGE(why, .target = chat.id, .stamp = 9);
    BAD_MESSAGE(why, .target = chat.id, .stamp = TAC_STAMPED, .tag = tag_at(NAN));
    BAD_MESSAGE(why, .target = event.id, .stamp = TAC_TIMESTAMP_ORDER,
                .tag = {tag_at(20).time, TAC_LAST_STEP});
}

Test(forgery, a_declaration_must_fit_the_model)
{
    DROPPED("FOM lacks", subscribe_interaction, .class_id = UINT32_MAX, .on = true);
    DROPPED("FOM lacks", subscribe_object, .class_id = UINT32_MAX);
    DROPPED("FOM lacks", subscribe_object, .class_id = tree.id, .attributes = LIST_OF(wheels));
    DROPPED("FOM lacks", publish_object, .class_id = tree.id, .attributes = BYTES("\xce\xff"));
    DROPPED("FOM lacks", request_update, .class_id = 0);
    DROPPED("FOM lacks", register_object, .object = own.id + 1, .class_id = 99);
}

Test(forgery, no_time_past_the_final_one_reaches_another_federate)
{
    const char *why = "past the final time";
    tac_tag beyond = tag_at(INFINITY);
    DROPPED(why, request, .head = beyond);
    DROPPED(why, request, .promise = beyond);
    DROPPED(why, request, .lookahead = beyond.time);
    DROPPED(why, request, .now = beyond.time);
    DROPPED(why, request, .requested = beyond.time);
    DROPPED("unknown kind", request, .kind = 99);
    DROPPED("twice", enable_regulation, .lookahead = 0);
    DROPPED("settings", create, .name = BYTES("x"), .time_type = 1, .until = beyond.time);
    DROPPED("settings", create, .name = BYTES("x"), .time_type = 9, .until = TAC_NO_TIME);
}

Test(forgery, only_the_management_object_model_is_managed_or_accounted_for)
{
    DROPPED("not under HLAmanager", manage, .class_id = event.id);
    DROPPED("not under HLAmanager", manage, .class_id = 9999);
    DROPPED("account", account, .report = event.id);
    DROPPED("account", account, .values = BYTES("\x01"));
}

Test(forgery, a_frame_out_of_place_is_named)
{
    DROPPED("bound frame out of place", bound, .bound = tag_at(99));
    DROPPED("reply frame out of place", reply, 0);
    DROPPED("greeting", hello, .protocol = BYTES(TAC_PROTOCOL_NAME),
            .version = TAC_PROTOCOL_VERSION);
    DROPPED("twice", join, .federation = BYTES("tactus"));
    DROPPED("0 bytes", register_point, 0);
    DROPPED("never sent", receipt, .read = UINT64_MAX);
    tactus_federate *outsider = connected();
    TAC_PUT(&forged, resign, 0);
    send_forged(world_forge_up, outsider);
    HAS(heard(outsider), "resign frame out of place");
}

Test(forgery, a_batch_that_ends_inside_a_frame_is_malformed)
{
    for (size_t cut = 1;; cut++) {
        set_scene();
        TAC_PUT(&forged, message, .sender = forger_id, .sequence = 100, .target = chat.id,
                .values = VALUE_OF(words));
        if (cut == forged.size)
            break;
        forged.size = cut;
        send_forged(world_forge_up, forger);
        expect_dropped(__LINE__, "malformed frame");
    }
    tac_buffer_release(&forged);
}

static void keep_last_words(void *connection, tactus_bytes batch, bool last)
{
    tac_reader reader = tac_reader_of(batch);
    tac_frame frame = {0};
    CHECK(last && tac_read_frame(&reader, &frame) && frame.type == TAC_FRAME_CLOSE);
    tac_error_set(connection, "%s: %.*s", tactus_status_name(frame.close.status),
                  TAC_TEXT(frame.close.reason));
}

static const char *answer_to_first_batch(void)
{
    static tac_error answer;
    answer = (tac_error){0};
    tac_fedex *fedex = tac_fedex_new("", (tac_log){ignore_line, NULL}, keep_last_words);
    tac_fedex_receive(tac_fedex_open(fedex, &answer, TACTUS_LINK_TCP), tac_buffer_bytes(&forged));
    tac_fedex_settle(fedex);
    tac_fedex_free(fedex);
    tac_buffer_release(&forged);
    return answer.message;
}

Test(forgery, a_connection_starts_with_a_greeting_in_this_version)
{
    TAC_PUT(&forged, list, 0);
    HAS(answer_to_first_batch(), "list frame out of place");
    TAC_PUT(&forged, hello, .protocol = BYTES("other"), .version = TAC_PROTOCOL_VERSION);
    HAS(answer_to_first_batch(), "greeting");
    TAC_PUT(&forged, hello, .protocol = BYTES(TAC_PROTOCOL_NAME), .version = 77);
    HAS(answer_to_first_batch(), "ProtocolVersionMismatch: protocol version mismatch: the federate "
                                 "speaks version 77");
}

static void expect_distrust(int line, const char *reason)
{
    send_forged(world_forge_down, honest);
    const char *told = heard(honest);
    check_has(line, told, reason);
    check_has(line, told, "; ConnectionLost");
}

#define DISTRUSTED(name, ...)                                                                      \
    (set_scene(), TAC_PUT(&forged, name, __VA_ARGS__),                                             \
     expect_distrust(__LINE__, #name " frame that cannot be right"))

Test(forgery, a_federate_drops_an_executive_that_cannot_be_right)
{
    DISTRUSTED(message, .sender = 99, .target = chat.id);
    DISTRUSTED(message, .sender = forger_id, .target = 99);
    DISTRUSTED(message, .sender = forger_id, .target = chat.id, .tag = tag_at(-1));
    DISTRUSTED(discover, .object = own.id, .class_id = vehicle.id);
    DISTRUSTED(discover, .object = own.id + 1, .class_id = 99);
    DISTRUSTED(discover, .object = theirs.id + 1, .class_id = vehicle.id);
    DISTRUSTED(peer_joined, .handle = forger_id, .name = BYTES("twin"));
    DISTRUSTED(peer_left, .handle = handle_of(honest).id);
    DISTRUSTED(joined, .handle = 9, .time_type = TACTUS_TIME_INT64);
    DISTRUSTED(regulating, 0);
    DISTRUSTED(credit, .handled = UINT64_MAX);
    DISTRUSTED(model, .fom = BYTES("\xdd\xff\xff\xff\xff"));
    DISTRUSTED(ping, 0);
    set_scene();
    TAC_PUT(&forged, welcome, .version = 77);
    expect_distrust(__LINE__, "executive version 77");
}

Test(forgery, a_region_must_exist_and_be_well_formed)
{
    DROPPED("creates a region", create_region, .region = 1);
    DROPPED("creates a region", create_region, .region = 1, .dimensions = BYTES("\1"));
    DROPPED("commits a region", commit_regions, .ranges = BYTES("\1\0\1"));
    DROPPED("deletes a region", delete_region, .region = 1);
    DROPPED("uses a region", associate, .object = own.id, .uses = BYTES("\1\xc4\1\2"));
    DROPPED("uses a region", reassociate, .object = own.id, .uses = BYTES("\1\xc4\1\2"));
    DROPPED("uses a region", resubscribe_regions, .kind = TAC_IN_OBJECTS, .class_id = 99);
    DROPPED("uses a region", request_in_regions, .class_id = 99);
    DROPPED("uses a region", subscribe_regions, .kind = TAC_IN_INTERACTIONS, .class_id = 99);
    DROPPED("uses a region", next_regions, .uses = BYTES("\1\xc4\0"));
    DROPPED("the FOM lacks", subscribe_regions, .kind = TAC_IN_OBJECTS, .class_id = vehicle.id,
            .narrowed = BYTES("\x7f"));
}
