#include "federate/services/federation.h"

#include "base/clock.h"
#include "base/pack.h"
#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/services/hosted.h"
#include "federate/services/management.h"
#include "federate/services/ownership.h"
#include "fom/settings.h"
#include "time/pace.h"

static tactus_status federation_name(tactus_federate *federate, const char *given,
                                     tactus_bytes *name)
{
    const char *hosting = tac_hosting_federation(federate, given);
    const char *text =
        hosting ? hosting : tac_own_setting(federate, given, "TACTUS_FEDERATION", "tactus");
    *name = tac_text_bytes(text);
    return tac_check_label(federate, text, "the federation's name");
}

/* To the standard, a name that no federation can have is one that none has. */
static tactus_status existing_name(tactus_federate *federate, const char *given, tactus_bytes *name)
{
    tactus_status status = federation_name(federate, given, name);
    return status == TACTUS_ILLEGAL_NAME && federate->standard
               ? TACTUS_FEDERATION_EXECUTION_DOES_NOT_EXIST
               : status;
}

/* Lists the modules for the management object model, with as much of their text as `room` allows.
 */
static void list_modules(const tactus_federate *federate, const tactus_fom *fom, size_t room,
                         size_t *count, tac_buffer *list)
{
    enum { OVERHEAD = 16 };
    for (size_t i = 0; fom && i < fom->modules.count && *count < TAC_FOM_MOST_MODULES; i++) {
        const tac_fom_module *module = &fom->modules.items[i];
        size_t least = list->size + strlen(module->designator) + OVERHEAD;
        if (least > room)
            return;
        tac_pack_bytes(list, tac_text_bytes(module->designator));
        tac_pack_bytes(list,
                       tac_text_bytes(strlen(module->text) <= room - least ? module->text : ""));
        tac_pack_uint(list, module->is_mim && federate->standard);
        ++*count;
    }
}

/* Modules are read here and travel as a model, so the executive never opens a file. `time_type`
 * takes that of a federation which is made of them and is given none. */
static tactus_status pack_modules(tactus_federate *federate, const tactus_fom *given,
                                  const char *const *paths, tac_buffer *packed, tac_buffer *list,
                                  uint32_t *time_type)
{
    *time_type = TACTUS_TIME_FLOAT64;
    if (!given && (!paths || !*paths))
        return TACTUS_OK;
    tactus_fom *fom = tac_fom_new();
    tactus_status status = given ? tac_fom_merge(fom, given, &federate->error) : TACTUS_OK;
    for (; status == TACTUS_OK && paths && *paths; paths++)
        status = tac_fom_load(fom, *paths, &federate->error);
    if (status == TACTUS_OK)
        tac_fom_pack(fom, packed);
    if (federate->standard)
        *time_type = tac_fom_time_type(fom);
    size_t limit = federate->limits.fom_size, count = 0;
    if (packed->size <= limit) {
        list_modules(federate, given, limit - packed->size, &count, list);
        list_modules(federate, fom, limit - packed->size, &count, list);
    }
    tac_fom_free(fom);
    if (packed->size > limit)
        return TAC_REFUSE(federate, LIMIT_EXCEEDED,
                          "the FOM has %zu bytes, and the executive's limit fom_size is %zu",
                          packed->size, limit);
    return status;
}

static void put_modules(tactus_federate *federate, const tac_buffer *list, bool for_join)
{
    if (list->size)
        TAC_PUT(&federate->outbox, modules, .for_join = for_join, .list = tac_buffer_bytes(list));
}

static tactus_status call_with_modules(tactus_federate *federate, const tac_buffer *list)
{
    tactus_status status = tac_call(federate);
    if (status != TACTUS_OK && list->size)
        TAC_PUT(&federate->outbox, modules, 0); /* or the next call would get them */
    return status;
}

static tactus_status pack_roster(tactus_federate *federate, const char *const *names,
                                 tac_buffer *packed)
{
    for (; names && *names; names++) {
        TAC_TRY(tac_check_label(federate, *names, "a name in the roster"));
        tac_pack_text(packed, tac_text_bytes(*names));
    }
    return TACTUS_OK;
}

static tactus_status check_time_type(tactus_federate *federate, tactus_time_type type)
{
    if (type == TACTUS_TIME_NONE || tac_is_time_type(type))
        return TACTUS_OK;
    return TAC_REFUSE(federate, COULD_NOT_CREATE_LOGICAL_TIME_FACTORY,
                      "%d is not a tactus_time_type", type);
}

static tactus_status check_on_loss(tactus_federate *federate, tactus_on_loss on_loss)
{
    if ((unsigned)on_loss <= TACTUS_ON_LOSS_ABORT)
        return TACTUS_OK;
    return TAC_REFUSE(federate, INVALID_ARGUMENT, "%d is not a tactus_on_loss", on_loss);
}

static tactus_status pack_resolution(tactus_federate *federate, tactus_time_type type, double value,
                                     uint64_t *bits)
{
    if (!tac_is_resolution(value))
        return TAC_REFUSE(federate, INVALID_ARGUMENT,
                          "the resolution is %g, and must be finite and above zero", value);
    if (value != 0 && type == TACTUS_TIME_INT64)
        return TAC_REFUSE(federate, INVALID_ARGUMENT,
                          "a resolution is for float64 time, and int64 time is exact already");
    *bits = tac_double_time(fabs(value));
    return TACTUS_OK;
}

tactus_status tac_pack_speed(tactus_federate *federate, double speed, uint64_t *bits)
{
    if (!tac_is_speed(speed))
        return TAC_REFUSE(federate, INVALID_ARGUMENT,
                          "the speed is %g, and must be finite and above zero, or zero for none",
                          speed);
    *bits = tac_double_time(fabs(speed));
    return TACTUS_OK;
}

static tactus_status check_best_effort(tactus_federate *federate, tactus_best_effort rule)
{
    if ((unsigned)rule <= TACTUS_BEST_EFFORT_WAIT)
        return TACTUS_OK;
    return TAC_REFUSE(federate, INVALID_ARGUMENT, "%d is not a tactus_best_effort", rule);
}

static tactus_status pack_saves(tactus_federate *federate, const tactus_federation_options *options,
                                tac_create_frame *frame)
{
    if (options->restore_label)
        TAC_TRY(tac_check_label(federate, options->restore_label, "the label to restore"));
    frame->restore_label = tac_text_bytes(options->restore_label);
    if (!options->save_label && !options->save_time.type)
        return TACTUS_OK;
    TAC_TRY(tac_check_label(federate, options->save_label, "the save's label"));
    frame->save_label = tac_text_bytes(options->save_label);
    const char *fault = tac_time_import(frame->time_type, options->save_time, &frame->save_time);
    return fault ? TAC_REFUSE(federate, INVALID_LOGICAL_TIME, "the save time %s %s",
                              TAC_SHOW(options->save_time), fault)
                 : TACTUS_OK;
}

/* Fills in all but the roster and the model, for the time type that the frame has. */
static tactus_status pack_settings(tactus_federate *federate,
                                   const tactus_federation_options *options,
                                   tac_create_frame *frame)
{
    TAC_TRY(federation_name(federate, options->name, &frame->name));
    TAC_TRY(pack_resolution(federate, frame->time_type, options->resolution, &frame->resolution));
    TAC_TRY(tac_pack_speed(federate, options->speed, &frame->speed));
    TAC_TRY(check_best_effort(federate, options->best_effort));
    frame->slips = options->no_catch_up;
    frame->best_effort = options->best_effort;
    TAC_TRY(pack_saves(federate, options, frame));
    const char *fault = options->until.type
                            ? tac_time_import(frame->time_type, options->until, &frame->until)
                            : NULL;
    if (fault)
        return TAC_REFUSE(federate, INVALID_LOGICAL_TIME, "the end time %s %s",
                          TAC_SHOW(options->until), fault);
    tac_resolution resolution = tac_resolution_of(options->resolution);
    frame->until = tac_time_round(&resolution, frame->until);
    frame->save_time = tac_time_round(&resolution, frame->save_time);
    return TACTUS_OK;
}

tactus_status tactus_create_federation_execution(tactus_federate *federate,
                                                 const tactus_federation_options *options)
{
    TAC_TRY(tac_check_connected(federate));
    tactus_federation_options known;
    TAC_TRY(tac_copy_options(&known, sizeof known, options, "tactus_federation_options",
                             &federate->error));
    TAC_TRY(check_time_type(federate, known.time_type));
    tac_create_frame frame = {.until = TAC_NO_TIME,
                              .routes = known.routes,
                              .least_direct_size = known.least_direct_size,
                              .galt = known.galt,
                              .on_loss = known.on_loss};
    TAC_TRY(check_on_loss(federate, known.on_loss));
    if (frame.routes > TACTUS_ROUTES_DIRECT || frame.galt > TACTUS_GALT_CUT)
        return TAC_REFUSE(
            federate, INVALID_ARGUMENT,
            "routes is %d and galt is %d, and each must be one of its type's constants",
            known.routes, known.galt);
    tac_buffer roster = {0};
    tac_buffer fom = {0};
    tac_buffer list = {0};
    tactus_status status = pack_roster(federate, known.roster, &roster);
    if (status == TACTUS_OK)
        status =
            pack_modules(federate, known.fom, known.fom_modules, &fom, &list, &frame.time_type);
    if (known.time_type)
        frame.time_type = known.time_type;
    if (status == TACTUS_OK)
        status = pack_settings(federate, &known, &frame);
    if (status == TACTUS_OK) {
        frame.roster = tac_buffer_bytes(&roster);
        frame.fom = tac_buffer_bytes(&fom);
        put_modules(federate, &list, false);
        /* One that only takes the default can do with the run's type. */
        bool insists = known.time_type || frame.time_type != TACTUS_TIME_FLOAT64;
        if (tac_hosting_federation(federate, known.name))
            TAC_SAY(federate, claim, .name = frame.name, .fom = frame.fom,
                    .time_type = insists ? frame.time_type : TACTUS_TIME_NONE);
        else
            tac_put_create(&federate->outbox, &frame);
        status = call_with_modules(federate, &list);
    }
    tac_buffer_release(&roster);
    tac_buffer_release(&fom);
    tac_buffer_release(&list);
    return status;
}

tactus_status tactus_destroy_federation_execution(tactus_federate *federate, const char *name)
{
    TAC_TRY(tac_check_connected(federate));
    tac_destroy_frame frame = {0};
    TAC_TRY(existing_name(federate, name, &frame.name));
    if (tac_hosting_federation(federate, name))
        TAC_SAY(federate, disclaim, .name = frame.name);
    else
        tac_put_destroy(&federate->outbox, &frame);
    return tac_call(federate);
}

/* What a hosted federate sends first would miss those who have yet to subscribe. */
static tactus_status await_roster(tactus_federate *federate)
{
    if (federate->member->time.regulation != TAC_ON)
        return TACTUS_OK;
    if (!tac_federation_of(federate->member)->asked_ready)
        tac_ask_ready(federate);
    while (!tac_federation_of(federate->member)->all_ready) {
        TAC_TRY(tac_await_input(federate, TAC_NO_DEADLINE));
        TAC_TRY(tac_check_joined(federate));
    }
    federate->member->before_stamping = NULL;
    return TACTUS_OK;
}

tactus_status tac_join(tactus_federate *federate, const tactus_join_options *options,
                       const tactus_federation_options *create)
{
    TAC_TRY(tac_check_connected(federate));
    if (federate->member)
        return TAC_REFUSE(federate, FEDERATE_ALREADY_EXECUTION_MEMBER,
                          "the federate has joined a federation already");
    const char *name = tac_own_setting(federate, options->name, "TACTUS_NAME", NULL);
    tac_join_frame frame = {.name = tac_text_bytes(name),
                            .standard = federate->standard,
                            .type = tac_text_bytes(options->type),
                            .create = create != NULL,
                            .slips = create && create->no_catch_up,
                            .best_effort = options->best_effort,
                            .time_type = create ? create->time_type : TACTUS_TIME_NONE,
                            .on_loss = create ? create->on_loss : TACTUS_ON_LOSS_CONTINUE};
    TAC_TRY(check_on_loss(federate, frame.on_loss));
    TAC_TRY(check_best_effort(federate, options->best_effort));
    TAC_TRY(tac_pack_speed(federate, create ? create->speed : 0, &frame.speed));
    TAC_TRY((create ? federation_name : existing_name)(federate, options->federation,
                                                       &frame.federation));
    TAC_TRY(check_time_type(federate, frame.time_type));
    if (create)
        TAC_TRY(pack_resolution(federate, frame.time_type, create->resolution, &frame.resolution));
    if (name)
        TAC_TRY(tac_check_label(federate, name, "the federate's name"));
    if (frame.type.size)
        TAC_TRY(tac_check_label(federate, options->type, "the federate's type"));
    if (tac_hosting_federation(federate, options->federation))
        TAC_TRY(tac_ask_for_place(federate, &frame));
    TAC_TRY_EACH(federate, joining);
    tac_buffer roster = {0};
    tac_buffer fom = {0};
    tac_buffer list = {0};
    tactus_status status = pack_roster(federate, create ? create->roster : NULL, &roster);
    if (status == TACTUS_OK)
        status = pack_modules(federate, options->fom, options->fom_modules, &fom, &list,
                              &frame.default_time_type);
    if (status == TACTUS_OK) {
        frame.roster = tac_buffer_bytes(&roster);
        frame.fom = tac_buffer_bytes(&fom);
        put_modules(federate, &list, true);
        tac_put_join(&federate->outbox, &frame);
        status = call_with_modules(federate, &list);
    }
    tac_buffer_release(&roster);
    tac_buffer_release(&fom);
    tac_buffer_release(&list);
    TAC_TRY(status);
    TAC_TRY(tac_check_joined(federate));
    if (frame.hosted && tac_run_starts_afresh(federate))
        federate->member->before_stamping = await_roster;
    if (create && frame.speed && create->speed != federate->speed)
        tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING,
                     "%s asks for the speed %g, and its federation keeps the speed %g",
                     tac_own_name(federate->member), create->speed, federate->speed);
    TAC_TELL(federate->services->all, joined, federate);
    return tac_commit(federate);
}

tactus_status tactus_join_federation_execution(tactus_federate *federate,
                                               const tactus_join_options *options)
{
    TAC_TRY(tac_check_outside_callback(federate, __func__));
    tactus_join_options known;
    TAC_TRY(
        tac_copy_options(&known, sizeof known, options, "tactus_join_options", &federate->error));
    return tac_join(federate, &known, NULL);
}

static tactus_status check_nothing_is_left(tactus_federate *federate, bool deletes)
{
    size_t position = 0;
    for (tac_object *object; (object = tac_map_next(&federate->member->objects, &position));)
        if (!tac_set_is_empty(&object->owned) &&
            !(deletes && tac_set_has(&object->owned, TAC_PRIVILEGE_TO_DELETE)))
            return TAC_REFUSE(
                federate, FEDERATE_OWNS_ATTRIBUTES,
                "the federate owns attributes of the object '%s': resign with an action "
                "that deletes or divests them",
                tac_object_name(object));
    return TACTUS_OK;
}

static tactus_status check_nothing_is_pending(tactus_federate *federate)
{
    size_t position = 0;
    for (tac_object *object; (object = tac_map_next(&federate->member->objects, &position));)
        TAC_TRY(tac_check_not_acquiring(federate, object, NULL, "resign without cancelling"));
    return TACTUS_OK;
}

static tactus_status check_action(tactus_federate *federate, tactus_resign_action action)
{
    if ((unsigned)action <= TACTUS_RESIGN_NO_ACTION)
        return TACTUS_OK;
    return TAC_REFUSE(federate, INVALID_RESIGN_ACTION, "%d is not a tactus_resign_action", action);
}

static bool deletes_objects(tactus_resign_action action)
{
    return action == TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST ||
           action == TACTUS_RESIGN_DELETE_OBJECTS_THEN_DIVEST ||
           action == TACTUS_RESIGN_DELETE_OBJECTS;
}

static bool divests(tactus_resign_action action)
{
    return action == TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST ||
           action == TACTUS_RESIGN_DELETE_OBJECTS_THEN_DIVEST ||
           action == TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES;
}

static void set_directive(tactus_federate *federate, tactus_resign_action action)
{
    tac_federation_of(federate->member)->directive = action;
    TAC_SAY(federate, resign_directive, .delete_objects = deletes_objects(action));
    if (federate->standard)
        TAC_SAY(federate, standard_directive, .divests = divests(action));
}

static void joined(tactus_federate *federate)
{
    federate->member->standard = federate->standard;
    if (federate->standard)
        set_directive(federate, tac_fom_resign_action(federate->member->fom));
}

tactus_status tactus_set_automatic_resign_directive(tactus_federate *federate,
                                                    tactus_resign_action action)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_TRY(check_action(federate, action));
    set_directive(federate, action);
    tac_account_for_switch(federate, "HLAautomaticResignAction");
    return tac_catch_up(federate); /* it must hold even if the federate dies straight away */
}

tactus_status tactus_get_automatic_resign_directive(tactus_federate *federate,
                                                    tactus_resign_action *action)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, action);
    *action = tac_federation_of(federate->member)->directive;
    return TACTUS_OK;
}

tactus_status tactus_resign_federation_execution(tactus_federate *federate,
                                                 tactus_resign_action action)
{
    TAC_TRY(tac_check_outside_callback(federate, __func__));
    TAC_TRY(tac_check_member(federate));
    TAC_TRY(federate->io->check_own_process(federate));
    TAC_TRY(check_action(federate, action));
    bool deletes = deletes_objects(action);
    if (action != TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST &&
        action != TACTUS_RESIGN_CANCEL_PENDING_OWNERSHIP_ACQUISITIONS)
        TAC_TRY(check_nothing_is_pending(federate));
    if (!divests(action))
        TAC_TRY(check_nothing_is_left(federate, deletes));
    TAC_TRY_EACH(federate, resigning);
    TAC_SAY(federate, resign, .delete_objects = deletes);
    /* Its routes close only once the peers have been told, or they would report a break. */
    tac_membership *member = federate->member;
    federate->member = NULL;
    tactus_status status = tac_call(federate);
    federate->io->retire(federate, member);
    return status;
}

tactus_status tactus_get_federate_handle(tactus_federate *federate, const char *name,
                                         tactus_federate_handle *handle)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, handle);
    if (!name) {
        handle->id = federate->member->handle;
        return TACTUS_OK;
    }
    if (!tac_joined_peer(federate->member, name) && strlen(name) <= federate->limits.name_size)
        TAC_TRY(tac_ask_for_peer(federate, 0, name));
    const tac_peer *peer = tac_joined_peer(federate->member, name);
    if (!peer)
        return TAC_REFUSE(federate, NAME_NOT_FOUND, "no federate named '%s' is joined", name);
    handle->id = peer->handle;
    return TACTUS_OK;
}

tactus_status tactus_get_federate_name(tactus_federate *federate, tactus_federate_handle handle,
                                       const char **name)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, name);
    if (!tac_map_get(&federate->member->peers, handle.id))
        TAC_TRY(tac_ask_for_peer(federate, handle.id, NULL));
    const tac_peer *peer = tac_map_get(&federate->member->peers, handle.id);
    if (!peer)
        return TAC_FAIL(&federate->error,
                        federate->standard && handle.id ? TACTUS_FEDERATE_HANDLE_NOT_KNOWN
                                                        : TACTUS_INVALID_FEDERATE_HANDLE,
                        "no joined federate has the handle %u", handle.id);
    *name = peer->name;
    return TACTUS_OK;
}

void tac_ask_ready(tactus_federate *federate)
{
    tac_federation_state *state = tac_federation_of(federate->member);
    state->asked_ready = state->said_ready = true;
    TAC_SAY(federate, ready, .answer = true);
}

static bool take_all_ready(tactus_federate *federate, const tac_frame *frame)
{
    (void)frame;
    tac_federation_of(federate->member)->all_ready = true;
    return true;
}

static void image_readiness(tac_image *image, tac_membership *member)
{
    tac_federation_state *state = tac_federation_of(member);
    TAC_IMAGE(image, state->said_ready);
    TAC_IMAGE(image, state->asked_ready);
    TAC_IMAGE(image, state->all_ready);
}

static void image_directive(tac_image *image, tac_membership *member)
{
    tac_federation_state *state = tac_federation_of(member);
    TAC_IMAGE_UP_TO(image, state->directive, TACTUS_RESIGN_NO_ACTION);
}

static void carry_over(const tac_handover *handover)
{
    tac_federation_state *to = tac_federation_of(handover->to);
    handover->to->standard = handover->from->standard;
    to->awaits_roster = tac_federation_of(handover->from)->asked_ready && !to->all_ready;
}

static void restored(tactus_federate *federate)
{
    if (tac_federation_of(federate->member)->awaits_roster)
        tac_ask_ready(federate);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_ALL_READY, take_all_ready},
    {0},
};

static const tac_image_handler PARTS[] = {
    {TAC_PART_READINESS, image_readiness},
    {TAC_PART_RESIGN_DIRECTIVE, image_directive},
    {0},
};

const tac_service tac_federation_service = {
    .slot = TAC_FEDERATION_SLOT,
    .state_size = sizeof(tac_federation_state),
    .joined = joined,
    .carry_over = carry_over,
    .restored = restored,
    .frames = FRAMES,
    .parts = PARTS,
};
