/* Each limit admits what is at it, and refuses what is past it by name. */
#include "fedex/forge.h"

#include "federate/io/direct/direct.h"

#include <stdio.h>

SUITE(limits);

enum { LEAST_QUEUE = 16 << 20, PIECE = 1 << 20 };

static char zeros[3 * PIECE];

#define LIMIT(...) world_limit(the_world, (tactus_limits){__VA_ARGS__})

static tactus_status send_size(tactus_federate *sender, size_t size, tactus_time time)
{
    return tactus_send_interaction(sender, event, &(tactus_parameter_value){text, zeros, size}, 1,
                                   time, NULL);
}

static void forge_up(tactus_federate *forger, tac_buffer *batch)
{
    world_forge_up(link_of(forger), tac_buffer_bytes(batch));
    tac_buffer_release(batch);
    world_settle(the_world);
}

static tactus_status join_with(tactus_federate *federate, const char *federation, const char *name,
                               const tactus_fom *fom)
{
    return tactus_join(
        federate, OPTIONS(tactus_setup, .federation = federation, .name = name, .fom = fom), 1);
}

Test(limits, defaults_follow_the_limits_that_are_set)
{
    tac_error error;
    tactus_limits none = {0}, small = {.queued_bytes = LEAST_QUEUE},
                  large = {.message_size = 1 << 30},
                  at_odds = {.message_size = LEAST_QUEUE / 4 + 1, .queued_bytes = LEAST_QUEUE};
    OK(tac_limits_complete(&none, &error));
    CHECK(none.message_size == 256 << 20 && none.queued_bytes == (size_t)2 << 30);
    OK(tac_limits_complete(&small, &error));
    CHECK(small.message_size == 4 << 20 && small.fom_size == 4 << 20);
    OK(tac_limits_complete(&large, &error));
    CHECK(large.queued_bytes == (size_t)4 << 30);
    GIVES(INVALID_ARGUMENT, tac_limits_complete(&at_odds, &error));
    HAS(error.message, "at least 4 times message_size");
    GIVES(INVALID_ARGUMENT, tac_limits_complete(&(tactus_limits){.fom_depth = 65}, &error));
    HAS(error.message, "fom_depth is 65, and must be from 1 to 64");
}

Test(limits, a_message_past_the_size_is_refused_and_a_forged_one_drops_its_sender)
{
    LIMIT(.message_size = 2000);
    tactus_federate *a = joined("a", PUBLISHES), *b = joined("b", SUBSCRIBES);
    FAILS(a, LIMIT_EXCEEDED, send_size(a, 2001, UNTIMED), "2000 bytes", "message_size");
    OK(send_size(a, 2000, UNTIMED));
    HEARS(b, "a:Event(text=<2000>) RO");
    tac_buffer batch = {0};
    TAC_PUT(&batch, message, .sender = handle_of(a).id, .sequence = 9, .target = event.id,
            .user_tag = {zeros, sizeof zeros});
    forge_up(a, &batch);
    HAS(heard(a), "the limit message_size is 2000");
    HEARS(b, "lost a");
}

Test(limits, a_name_past_the_size_is_refused_and_a_forged_one_drops_its_sender)
{
    LIMIT(.name_size = 32);
    const char *name = "123456789012345678901234567890123";
    tactus_federate *a = connected();
    FAILS(a, ILLEGAL_NAME, join_with(a, NULL, name, the_model), "33 bytes", "1 to 32");
    OK(join_with(a, NULL, name + 1, the_model));
    tac_buffer batch = {0};
    TAC_PUT(&batch, reserve_name, .name = tac_text_bytes(name));
    forge_up(a, &batch);
    HAS(heard(a), "a name of 33 bytes");
}

/* About 700 bytes when it is packed. */
static tactus_fom *module_of(char letter)
{
    char name[201] = "", source[1024];
    memset(name, letter, sizeof name - 1);
    (void)snprintf(source, sizeof source, "(FED (objects (class %s1) (class %s2) (class %s3)))",
                   name, name, name);
    return model_of(source, "m.fed");
}

Test(limits, modules_that_are_too_large_together_are_refused_and_change_nothing)
{
    LIMIT(.fom_size = 1024);
    tactus_fom *first = module_of('a'), *second = module_of('b');
    tactus_federate *a = connected(), *b = connected();
    OK(join_with(a, NULL, "a", first));
    FAILS(b, LIMIT_EXCEEDED, join_with(b, NULL, "b", second), "would have", "fom_size is 1024");
    OK(join_with(b, NULL, "b", first));
    CHECK(b->member->fom->objects.classes.count == first->objects.classes.count);
    tactus_federate *c = connected();
    OK(tac_fom_merge(second, first, &second->error));
    FAILS(c, LIMIT_EXCEEDED, join_with(c, "other", "c", second), "fom_size is 1024");
    c->limits.fom_size = SIZE_MAX; /* the executive does not rely on that check */
    FAILS(c, LIMIT_EXCEEDED, join_with(c, "other", "c", second), "fom_size is 1024");
}

Test(limits, classes_that_nest_too_deep_are_refused)
{
    LIMIT(.fom_depth = 2);
    tactus_fom *deep = model_of("(FED (objects (class A (class B (class C)))))", "deep.fed");
    tactus_federate *b = connected();
    FAILS(b, LIMIT_EXCEEDED, join_with(b, NULL, "b", deep), "nest 3 deep", "fom_depth is 2");
    joined("a", 0);
    FAILS(b, LIMIT_EXCEEDED, join_with(b, NULL, "b", deep), "nest 3 deep", "fom_depth is 2");
}

Test(limits, a_full_federation_or_executive_admits_another_once_one_has_left)
{
    LIMIT(.federates = 2, .federations = 1);
    tactus_federate *a = joined("a", 0), *b = joined("b", 0), *c = connected();
    FAILS(c, LIMIT_EXCEEDED, join_with(c, NULL, "c", the_model), "has 2", "limit federates");
    free_early(a);
    OK(join_with(c, NULL, "c", the_model));
    OK(tactus_resign_federation_execution(c, 0));
    FAILS(c, LIMIT_EXCEEDED, join_with(c, "other", "c", the_model), "limit federations");
    free_early(b);
    FAILS(c, LIMIT_EXCEEDED,
          tactus_join(c, OPTIONS(tactus_setup, .roster = NAMES("a", "b", "c")), 1), "roster",
          "limit federates");
    OK(join_with(c, "other", "c", the_model));
}

Test(limits, a_caller_that_never_reads_is_dropped_and_the_others_go_on)
{
    LIMIT(.queued_bytes = LEAST_QUEUE);
    char *name = memset(tac_allocate(4001, 1), 'n', 4000);
    tactus_federate *a = joined(name, 0), *deaf = joined("deaf", 0);
    free(name);
    tac_buffer batch = {0};
    for (int i = 0; i < 2 * LEAST_QUEUE / 4000; i++)
        TAC_PUT(&batch, list, 0);
    forge_up(deaf, &batch);
    HAS(world_warning(the_world), "deaf");
    HAS(heard(deaf), "bytes unread, and the executive's limit queued_bytes is 16777216");
    HEARS(a, "lost deaf");
}

Test(limits, a_federate_that_leaves_too_much_news_unread_is_dropped)
{
    LIMIT(.queued_bytes = LEAST_QUEUE);
    tactus_federate *a = joined("a", 0), *deaf = joined("deaf", 0);
    tactus_federate_handle only = handle_of(deaf);
    for (char point[] = "a"; point[0] < 'a' + 6; point[0]++) {
        OK(tactus_register_federation_synchronization_point(
            a, point, (tactus_bytes){zeros, sizeof zeros}, &only, 1));
        CHECK((strstr(heard(a), "lost deaf") != NULL) == (point[0] == 'f'));
    }
    HAS(heard(deaf), "queued_bytes");
}

Test(limits, a_sender_that_ignores_credit_is_dropped_before_its_stalled_receiver)
{
    LIMIT(.queued_bytes = LEAST_QUEUE);
    tactus_federate *a = joined("a", PUBLISHES), *b = joined("b", SUBSCRIBES);
    uint32_t sender = handle_of(a).id;
    for (uint64_t i = 1; i < 2 * LEAST_QUEUE / PIECE; i++) {
        tac_buffer batch = {0};
        TAC_PUT(&batch, message, .sender = sender, .sequence = i, .target = event.id,
                .user_tag = {zeros, PIECE});
        forge_up(a, &batch);
    }
    HAS(world_warning(the_world), "a was lost");
    HAS(heard(b), "lost a");
    CHECK(!b->lost);
}

static void fall_behind(tactus_routes routes)
{
    LIMIT(.queued_bytes = LEAST_QUEUE);
    create((tactus_federation_options){.routes = routes});
    tactus_federate *a = joined("a", SENDER), *b = joined("b", RECEIVER);
    int sent = 0;
    for (; !b->lost; sent++) {
        CHECK(sent <= LEAST_QUEUE / PIECE);
        OK(send_size(a, PIECE - 1024, AT(5)));
        flush(a);
        tactus_evoke_callback(b, 1);
    }
    CHECK(sent >= LEAST_QUEUE / PIECE);
    FAILS(b, CONNECTION_LOST, tactus_evoke_callback(b, 1), "queued_bytes", "advance");
}

Test(limits, a_constrained_federate_that_never_advances_is_told_why_it_is_lost)
{
    fall_behind(TACTUS_ROUTES_RELAY);
}

Test(limits, so_is_one_on_direct_routes)
{
    fall_behind(TACTUS_ROUTES_DIRECT);
}

Test(limits, direct_messages_from_no_known_federate_are_bounded)
{
    LIMIT(.queued_bytes = LEAST_QUEUE);
    create((tactus_federation_options){.routes = TACTUS_ROUTES_DIRECT});
    tactus_federate *a = joined("a", PUBLISHES), *b = joined("b", SUBSCRIBES);
    OK(send_size(a, 1, UNTIMED));
    heard(b);
    tac_mesh *mesh = a->member->direct->mesh;
    tac_parcel *stray = tac_parcel_new(1, PIECE);
    tac_buffer head = {0};
    TAC_PUT(&head, label, .number = 1);
    TAC_PUT(&stray->bytes, message, .sender = 99, .user_tag = {zeros, PIECE});
    for (int sent = 0; sent < LEAST_QUEUE / PIECE; sent++) {
        HEARS(b, "");
        CHECK(mesh->operations->send(mesh, b->member->handle, tac_buffer_bytes(&head), stray));
    }
    HAS(heard(b), "from no known federate");
    tac_buffer_release(&head);
    tac_parcel_release(stray);
}

Test(limits, objects_past_the_limit_are_refused_until_anybody_deletes_one)
{
    LIMIT(.objects = 2);
    tactus_federate *a = joined("a", PUBLISHES), *b = joined("b", PUBLISHES | SUBSCRIBES);
    tactus_object first, next;
    OK(tactus_register_object_instance(a, vehicle, NULL, &first));
    OK(tactus_register_object_instance(a, vehicle, NULL, &next));
    FAILS(a, LIMIT_EXCEEDED, tactus_register_object_instance(a, vehicle, NULL, &next),
          "limit objects is 2");
    OK(tactus_unconditional_attribute_ownership_divestiture(a, first, NULL, 0));
    OK(tactus_local_delete_object_instance(a, first));
    GIVES(LIMIT_EXCEEDED, tactus_register_object_instance(a, vehicle, NULL, &next));
    heard(b);
    OK(tactus_attribute_ownership_acquisition(b, first, &privilege, 1, NO_TAG));
    heard(b);
    OK(tactus_delete_object_instance(b, first, UNTIMED, NULL));
    world_settle(the_world);
    OK(tactus_register_object_instance(a, vehicle, NULL, &next));
    tac_buffer batch = {0};
    TAC_PUT(&batch, register_object, .object = next.id + 1, .class_id = vehicle.id);
    forge_up(a, &batch);
    HAS(heard(a), "limit objects");
}

Test(limits, names_past_the_limit_are_refused_and_a_set_of_them_whole)
{
    LIMIT(.names = 2);
    tactus_federate *a = joined("a", PUBLISHES), *b = joined("b", PUBLISHES);
    tactus_object van = named_object(a, vehicle, "van"), other;
    OK(tactus_reserve_multiple_object_instance_names(b, NAMES("x", "y"), 2));
    HAS(heard(b), "LimitExceeded");
    OK(tactus_reserve_multiple_object_instance_names(b, NAMES("y", "y"), 2));
    HAS(heard(b), "OK");
    OK(tactus_release_object_instance_name(a, "van"));
    OK(tactus_reserve_object_instance_name(a, "x"));
    HEARS(a, "name x LimitExceeded");
    FAILS(b, LIMIT_EXCEEDED, tactus_register_named_object(b, car, "x", 1, &other), "have 2 ",
          "limit names");
    OK(tactus_delete_object_instance(a, van, UNTIMED, NULL));
    named_object(a, vehicle, "x");
}

Test(limits, regions_past_the_limit_are_refused_and_a_forged_one_drops_its_sender)
{
    static const char MODULE[] =
        "<objectModel><dimensions><dimension name='X'/></dimensions></objectModel>";
    LIMIT(.regions = 1);
    OK(tactus_fom_load_text(the_model, MODULE, sizeof MODULE - 1, "dimensions.xml"));
    tactus_federate *a = joined("a", 0);
    tactus_dimension x;
    tactus_region region;
    OK(tactus_get_dimension_handle(a, "X", &x));
    OK(tactus_create_region(a, &x, 1, &region));
    FAILS(a, LIMIT_EXCEEDED, tactus_create_region(a, &x, 1, &region), "limit regions is 1");
    OK(tactus_delete_region(a, region));
    OK(tactus_create_region(a, &x, 1, &region));
    flush(a);
    tac_buffer batch = {0};
    TAC_PUT(&batch, create_region, .region = 2, .dimensions = {&(uint8_t){(uint8_t)x.id}, 1});
    forge_up(a, &batch);
    HAS(heard(a), "limit regions");
}

Test(limits, points_past_the_limit_are_refused_until_one_is_passed)
{
    LIMIT(.points = 1);
    tactus_federate *a = joined("a", 0);
    OK(tactus_register_federation_synchronization_point(a, "one", NO_TAG, NULL, 0));
    OK(tactus_register_federation_synchronization_point(a, "two", NO_TAG, NULL, 0));
    HAS(heard(a), "two LimitExceeded");
    FAILS(a, LIMIT_EXCEEDED, tactus_synchronize(a, "two", 1), "have 1 ", "limit points");
    OK(tactus_synchronize(a, "one", 1));
    OK(tactus_synchronize(a, "two", 1));
}
