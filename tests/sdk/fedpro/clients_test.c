/* What the open clients need of the calls, beside native federates; and calls that are wrong. */
#include "fedpro/calls/ambassador.h"
#include "fedpro/calls/modules.h"
#include "fedpro/script.h"
#include "support/scratch.h"

#include <zip.h>

// NOLINTBEGIN(bugprone-suspicious-missing-comma): the long lines of a script are split

TestSuite(clients, .timeout = SUITE_TIMEOUT, .init = begin_scripts, .fini = end_scripts);

static tactus_bytes file_module(const char *name, const char *text)
{
    return FIELD(1, text_field(1, name), text_field(2, text));
}

static tactus_bytes zipped_module(tactus_bytes text, size_t copies)
{
    zip_t *archive = zip_open("module.zip", ZIP_CREATE | ZIP_TRUNCATE, NULL);
    for (size_t i = 0; i < copies; i++) {
        zip_int64_t entry = zip_file_add(archive, i ? "more.xml" : "cars.xml",
                                         zip_source_buffer(archive, text.data, text.size, 0), 0);
        EXPECT(zip_set_file_compression(archive, (zip_uint64_t)entry, ZIP_CM_DEFLATE, 1) == 0);
    }
    EXPECT(zip_close(archive) == 0);
    static char bytes[1 << 20];
    FILE *file = fopen("module.zip", "rb");
    EXPECT(file);
    size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    return bytes_field(2, (tactus_bytes){bytes, size});
}

Test(clients, a_module_may_be_zipped_within_limits)
{
    tactus_bytes good = zipped_module(tac_text_bytes(CAR_MODULE), 1);
    give_name("good", good);
    give_name("two", zipped_module(tac_text_bytes(CAR_MODULE), 2));
    give_name("cut", bytes_field(2, (tactus_bytes){field_of(good, 2).data, 100}));
    give_name("empty", bytes_field(2, NOTHING));
    char *padded = tac_allocate(TOOL_MOST_UNZIPPED + 1, 1);
    memset(padded, ' ', TOOL_MOST_UNZIPPED + 1);
    memcpy(padded, CAR_MODULE, strlen(CAR_MODULE)); // NOLINT(bugprone-not-null-terminated-result)
    give_name("huge", zipped_module((tactus_bytes){padded, TOOL_MOST_UNZIPPED + 1}, 1));
    free(padded);
    SCRIPT("a create_federation_execution f cut ! NotConnected", "a connect = []",
           "a create_federation_execution f two ! ErrorReadingFOM",
           "a create_federation_execution f cut ! ErrorReadingFOM",
           "a create_federation_execution f empty ! ErrorReadingFOM",
           "a create_federation_execution f huge ! ErrorReadingFOM",
           "a create_federation_execution f ! CouldNotOpenFOM",
           "a create_federation_execution f good", "a join_federation_execution kind f = *",
           "a get_object_class_handle Car = *");
}

Test(clients, a_module_may_be_saved_as_windows_does)
{
    tac_buffer wide = {0};
    tac_buffer_append(&wide, "\xff\xfe\r\0\n\0", 6);
    for (const char *at = CAR_MODULE; *at; at++)
        tac_buffer_append(&wide, (char[]){*at, 0}, 2);
    give_name("text", FIELD(1, text_field(1, "cars.xml"), bytes_field(2, tac_buffer_bytes(&wide))));
    give_name("zipped", zipped_module(tac_buffer_bytes(&wide), 1));
    tac_buffer_release(&wide);
    SCRIPT("a connect = []", "a create_federation_execution f text",
           "a join_federation_execution kind f = *", "a get_object_class_handle Car = *",
           "b connect = []", "b create_federation_execution g zipped",
           "b join_federation_execution kind g = *", "b get_object_class_handle Car = *");
}

Test(clients, a_url_is_never_opened)
{
    write_file("cars.xml", CAR_MODULE);
    char *path = realpath("cars.xml", NULL);
    give_name("url", FIELD(3, tac_text_bytes("file://"), tac_text_bytes(path)));
    give_name("path", text_field(3, path));
    give_name("only_named", file_module(path, ""));
    free(path);
    SCRIPT("a connect = []", "a create_federation_execution f url ! CouldNotOpenFOM",
           "a create_federation_execution f path ! CouldNotOpenFOM",
           "a create_federation_execution f only_named ! ErrorReadingFOM",
           "a create_federation_execution_with_mim f [fom] url ! CouldNotOpenMIM",
           "a create_federation_execution_with_mim f [fom] only_named ! ErrorReadingMIM",
           "a create_federation_execution_with_mim f [fom] [- - HLAstandardMIM] ! "
           "DesignatorIsHLAstandardMIM",
           "a create_federation_execution f fom",
           "a join_federation_execution_with_modules kind f [url] ! CouldNotOpenFOM");
}

Test(clients, each_gets_the_spelling_that_it_knows)
{
    give_name("bare", file_module("broken.xml", "<objectModel"));
    give_name("in_folder", file_module("foms/broken.xml", "<objectModel"));
    give_name(
        "clashing",
        file_module("other.xml",
                    "<objectModel><updateRates/><objects><objectClass><name>HLAobjectRoot</name>"
                    "<objectClass><name>Car</name><attribute><name>x</name><order>Receive</order>"
                    "</attribute></objectClass></objectClass></objects></objectModel>"));
    SCRIPT("a connect_with_configuration old = *", "b connect_with_configuration old = *",
           "c connect = *",
           "a create_federation_execution_with_time f bare HLAfloat64Time ! ErrorReadingFOM",
           "a create_federation_execution_with_time f [- - jar:file:/a.jar] HLAfloat64Time ! "
           "CouldNotOpenFOM",
           "a create_federation_execution_with_modules_and_time f [fom clashing] HLAfloat64Time ! "
           "InconsistentFDD",
           "b create_federation_execution_with_time f [- - missing.xml] HLAfloat64Time ! "
           "CouldNotOpenFDD",
           "b create_federation_execution_with_time f in_folder HLAfloat64Time ! ErrorReadingFDD",
           "c create_federation_execution f in_folder ! ErrorReadingFOM",
           "c create_federation_execution_with_modules f [fom clashing] ! InconsistentFOM",
           "a create_federation_execution_with_time f fom HLAfloat64Time",
           "a join_federation_execution kind f = *",
           "a get_transportation_type_name [junk] ! InvalidTransportationType",
           "a flush_queue_request 5", "a < time_advance_grant 5");
}

Test(clients, a_request_is_pending_until_its_acknowledgement_but_its_handler_may_call)
{
    join_two();
    SCRIPT("a enable_time_regulation 1", "a << time_regulation_enabled 0",
           "a enable_time_regulation 1 ! RequestForTimeRegulationPending",
           "b enable_time_constrained", "b << time_constrained_enabled 0",
           "b enable_time_constrained ! RequestForTimeConstrainedPending");
    acknowledge_kept('a');
    acknowledge_kept('b');
    SCRIPT("a enable_time_regulation 1 ! TimeRegulationAlreadyEnabled",
           "b enable_time_constrained ! TimeConstrainedAlreadyEnabled", "a time_advance_request 5",
           "a << time_advance_grant 5", "a time_advance_request 4 ! InTimeAdvancingState",
           "a time_advance_request 6");
    acknowledge_kept('a');
    SCRIPT("a < time_advance_grant 6", "a time_advance_request 4 ! LogicalTimeAlreadyPassed");
}

Test(clients, an_object_is_known_until_its_removal_is_acknowledged)
{
    join_two();
    SCRIPT("a publish_object_class_attributes Car [x]",
           "b subscribe_object_class_attributes Car [x]", "a reserve_object_instance_name van",
           "a < object_instance_name_reservation_succeeded van",
           "a register_object_instance_with_name Car van = >van",
           "b < discover_object_instance van Car van A", "a delete_object_instance van",
           "b << remove_object_instance van - A", "b get_object_instance_name van = van",
           "b get_object_instance_handle van = van", "b get_known_object_class_handle van = Car");
    acknowledge_kept('b');
    SCRIPT("b get_object_instance_name van ! ObjectInstanceNotKnown");
}

Test(clients, java_can_tell_the_retraction_handles_of_two_senders_apart)
{
    join_two();
    SCRIPT("a enable_time_regulation 1", "b enable_time_regulation 1",
           "a < time_regulation_enabled 0", "b < time_regulation_enabled 0",
           "a publish_interaction_class Horn", "b publish_interaction_class Horn",
           "a send_interaction_with_time Horn [] - 5 = [1 >one]",
           "a send_interaction_with_time Horn [] - 5 = [1 >two]",
           "b send_interaction_with_time Horn [] - 5 = [1 >other]");
    uint32_t one = word_at(field_of(named("one"), 1), 1);
    EXPECT(one != word_at(field_of(named("two"), 1), 1) &&
           one != word_at(field_of(named("other"), 1), 1));
}

static tactus_federate *join_native(const tactus_federation_options *create)
{
    tactus_federate *federate = tactus_federate_new();
    tactus_connect_options options = {
        .size = sizeof options, .address = executive_address, .key_file = ""};
    EXPECT(tactus_connect(federate, &options) == TACTUS_OK);
    EXPECT(!create || tactus_create_federation_execution(federate, create) == TACTUS_OK);
    tactus_join_options joining = {.size = sizeof joining, .federation = "f", .name = "n\xff"};
    EXPECT(tactus_join_federation_execution(federate, &joining) == TACTUS_OK);
    return federate;
}

static void count_loss(tactus_federate *federate, tactus_federate_handle lost, const char *name,
                       void *context)
{
    (void)federate, (void)lost;
    *(int *)context += strcmp(name, "A") == 0;
}

Test(clients, a_native_federate_shares_their_federation_and_sees_one_lost)
{
    join_two();
    tactus_federate *native = join_native(NULL);
    int losses = 0;
    tactus_set_callbacks(native, &(tactus_callbacks){.size = sizeof(tactus_callbacks),
                                                     .context = &losses,
                                                     .federate_lost = count_loss});
    SCRIPT("b subscribe_interaction_class Horn", "b subscribe_object_class_attributes Car [x]");
    tactus_interaction_class horn = {word_at(field_of(named("Horn"), 1), 2)};
    EXPECT(tactus_publish_interaction_class(native, horn) == TACTUS_OK &&
           tactus_send_interaction(native, horn, NULL, 0, tactus_float64(2.5), NULL) == TACTUS_OK);
    SCRIPT("b < receive_interaction_with_time Horn [] - reliable >N - 2.5",
           "b get_federate_name N = n\xef\xbf\xbd", "a set_automatic_resign_directive 5",
           "a publish_object_class_attributes Car [x]", "a register_object_instance Car = >car",
           "b < discover_object_instance car Car * A");
    lose_client('a');
    EXPECT(tactus_evoke_callback(native, TACTUS_FOREVER) == TACTUS_OK && losses == 1);
    SCRIPT("b query_attribute_ownership car [x]", "b < attribute_is_not_owned car [x]");
    tactus_federate_free(native);
}

Test(clients, the_end_of_a_run_resigns_them)
{
    tactus_federate_free(join_native(&(tactus_federation_options){
        .size = sizeof(tactus_federation_options), .name = "f", .until = tactus_float64(10)}));
    SCRIPT("a connect = *", "b connect_with_configuration old = *",
           "a join_federation_execution kind f = *", "b join_federation_execution kind f = *",
           "a time_advance_request 11", "b time_advance_request 11", "a < federate_resigned *",
           "b < connection_lost *", "a destroy_federation_execution f");
}

/* The exception that a call gives: "" for none, and null if the session must close. */
static const char *exception_of(tool_ambassador *ambassador, tactus_bytes request)
{
    tac_buffer response = {0};
    tac_error error;
    bool understood = tool_ambassador_call(ambassador, request, &response, &error);
    EXPECT(understood == (response.size > 0));
    const char *name = text_of(field_of(field_of(tac_buffer_bytes(&response), 1), 1));
    tac_buffer_release(&response);
    return understood ? name : NULL;
}

static tactus_status admit_ann(void *context, const char *type, tactus_bytes data, tac_error *error)
{
    (void)context;
    if (strcmp(type, "name") == 0 && tac_bytes_equal(data, tac_text_bytes("ann")))
        return TACTUS_OK;
    return TAC_FAIL(error, TACTUS_UNAUTHORIZED, "only ann may");
}

static tool_ambassador *new_ambassador(void)
{
    return tool_ambassador_new(
        &(tool_ambassador_options){.connect = {.address = executive_address, .key_file = ""},
                                   .authorize = admit_ann,
                                   .first_answer_delay = 3600});
}

#define EXPECT_CALL(text, exception)                                                               \
    EXPECT_TEXT(exception_of(ambassador, request_of(text)), exception)

Test(clients, credentials_reach_the_check)
{
    tool_ambassador *ambassador = new_ambassador();
    EXPECT_CALL("connect", "Unauthorized");
    EXPECT_CALL("connect_with_credentials [name bob]", "Unauthorized");
    EXPECT_CALL("connect_with_configuration old", "ConnectionFailed");
    EXPECT_CALL("list_federation_executions", "NotConnected");
    EXPECT_CALL("connect_with_configuration_and_credentials old [name ann]", "");
    tool_ambassador_free(ambassador);
}

Test(clients, a_program_that_does_not_wait_for_its_first_grant_is_told)
{
    tool_ambassador *ambassador = new_ambassador();
    EXPECT_CALL("connect_with_credentials [name ann]", "");
    EXPECT_CALL("create_federation_execution f fom", "");
    EXPECT_CALL("join_federation_execution kind f", "");
    EXPECT_CALL("time_advance_request 1", "");
    EXPECT(!tool_ambassador_next_callback(ambassador, &(tac_buffer){0}));
    EXPECT_CALL("time_advance_request 2", "InTimeAdvancingState");
    tool_ambassador_free(ambassador);
}

Test(clients, any_call_with_no_arguments_is_answered_and_bad_bytes_are_not)
{
    tool_ambassador *ambassador = new_ambassador();
    for (unsigned call = pb__call_request__descriptor.n_fields; call > 5; call--)
        EXPECT_TEXT(exception_of(ambassador, bytes_field(call, NOTHING)), "NotConnected");
    EXPECT_CALL("connect_with_credentials [name ann]", "");
    EXPECT_CALL("create_federation_execution f fom", "");
    EXPECT_CALL("join_federation_execution kind f", "");
    for (unsigned call = pb__call_request__descriptor.n_fields; call > 0; call--)
        EXPECT(exception_of(ambassador, bytes_field(call, NOTHING)), "%u", call);
    EXPECT_TEXT(exception_of(ambassador, bytes_field(500, NOTHING)), "RTIinternalError");
    EXPECT_TEXT(exception_of(ambassador, FIELD(CALL_GET_FEDERATE_HANDLE, FIELD(1, {"A\0B", 3}))),
                "RTIinternalError");
    EXPECT(!exception_of(ambassador, NOTHING));
    EXPECT(!exception_of(ambassador, (tactus_bytes){"\x0a\x05", 2}));
    EXPECT(!exception_of(ambassador, FIELD(CALL_GET_FEDERATE_HANDLE, {"\x0a\x05", 2})));

    enum { EMPTY_HANDLES = 1 << 20 };
    uint8_t *many = tac_allocate(EMPTY_HANDLES, 2);
    for (size_t i = 0; i < EMPTY_HANDLES; i++)
        many[2 * i] = 0x0a;
    tactus_bytes create_region =
        FIELD(PB__CALL_REQUEST__CALL_CREATE_REGION, FIELD(1, {many, 2 * (size_t)EMPTY_HANDLES}));
    free(many);
    EXPECT_TEXT(exception_of(ambassador, create_region), "RTIinternalError");
    tool_ambassador_free(ambassador);
}

// NOLINTEND(bugprone-suspicious-missing-comma)
