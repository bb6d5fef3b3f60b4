/* Federations: create, destroy and join. */
#include "base/number.h"
#include "core/limits.h"
#include "core/member.h"
#include "core/peers.h"
#include "core/roster.h"

#include <inttypes.h>

static tac_federation *find_federation(const tac_fedex *fedex, tactus_bytes name)
{
    for (size_t i = 0; i < fedex->federations.count; i++)
        if (tac_bytes_equal(tac_text_bytes(fedex->federations.items[i]->name), name) &&
            !fedex->federations.items[i]->aborted)
            return fedex->federations.items[i];
    return NULL;
}

static bool has_federate(const tac_federation *federation, tactus_bytes name)
{
    return tac_map_get_name(&federation->members_by_name, name);
}

void tac_federation_free(tac_federation *federation)
{
    TAC_NOTIFY_BACKWARDS(free_federation, federation);
    for (size_t i = 0; i < federation->members.count; i++)
        tac_member_discard(federation->members.items[i]);
    TAC_RELEASE(federation->members);
    tac_map_release(&federation->members_by_handle, NULL);
    tac_map_release(&federation->members_by_name, NULL);
    tac_fom_free(federation->fom);
    free(federation->key);
    free(federation->name);
    free(federation);
}

void tac_federation_replace(tac_federation *past, tac_federation *restored)
{
    tac_fedex *fedex = past->fedex;
    for (size_t i = 0; i < fedex->federations.count; i++)
        if (fedex->federations.items[i] == past)
            fedex->federations.items[i] = restored;
    restored->claimed = past->claimed;
    TAC_NOTIFY(replaced, past, restored);
    tac_federation_free(past);
}

void tac_federation_destroy(tac_federation *federation)
{
    tac_fedex *fedex = federation->fedex;
    tac_log_line(fedex->log, TACTUS_LOG_INFO, "federation %s destroyed", federation->name);
    for (size_t i = fedex->federations.count; i-- > 0;)
        if (fedex->federations.items[i] == federation)
            TAC_REMOVE(fedex->federations, i);
    TAC_NOTIFY_BACKWARDS(destroyed, federation);
    tac_federation_free(federation);
}

tac_federation *tac_federation_new(tac_fedex *fedex, const tac_create_frame *frame)
{
    tac_federation *federation = tac_allocate(1, tac_fedex_registry.sizes.federation);
    federation->fedex = fedex;
    federation->name = tac_copy_bytes(frame->name.data, frame->name.size);
    federation->given_until = frame->until;
    federation->routes = frame->routes;
    federation->aborts_on_loss = frame->on_loss == TACTUS_ON_LOSS_ABORT;
    federation->least_direct_size = frame->least_direct_size;
    federation->key = tac_format("%s-%" PRIu64, fedex->local_socket, ++fedex->stamps);
    federation->fom = tac_fom_new();
    TAC_NOTIFY(init_federation, federation, frame);
    return federation;
}

static bool is_deferred(tac_session *session, const tac_create_frame *frame)
{
    for (tac_fedex_service *const *each = tac_fedex_registry.forwards; *each; each++)
        if ((*each)->defers_create && (*each)->defers_create(session, frame))
            return true;
    return false;
}

static tactus_status prepare(tac_session *session, tac_federation *federation,
                             const tac_create_frame *frame, tac_error *error)
{
    const tactus_limits *limits = &session->fedex->limits;
    TAC_TRY(tac_roster_read(federation, frame->roster, limits, error));
    if (frame->fom.size)
        TAC_TRY(tac_merge_within_limits(limits, federation->fom, 0, frame->fom, error));
    for (tac_fedex_service *const *each = tac_fedex_registry.forwards; *each; each++)
        if ((*each)->creating)
            TAC_TRY((*each)->creating(session, federation, frame, error));
    return TACTUS_OK;
}

/* Null if the session has been refused or rejected. */
static tac_federation *create(tac_session *session, const tac_create_frame *frame)
{
    if (!tac_is_time_type(frame->time_type) ||
        !tac_resolution_read(frame->time_type, frame->resolution, &(tac_resolution){0}) ||
        frame->routes > TACTUS_ROUTES_DIRECT || frame->galt > TACTUS_GALT_CUT ||
        frame->on_loss > TACTUS_ON_LOSS_ABORT ||
        (frame->until != TAC_NO_TIME && frame->until > tac_final_time(frame->time_type))) {
        tac_reject(session, "it asks for a federation with settings that do not exist");
        return NULL;
    }
    const tactus_limits *limits = &session->fedex->limits;
    if (session->fedex->federations.count >= limits->federations) {
        tac_refuse(
            session, TACTUS_LIMIT_EXCEEDED,
            "there are %zu federation(s) already, which is the executive's limit federations",
            limits->federations);
        return NULL;
    }
    tac_federation *federation = tac_federation_new(session->fedex, frame);
    tac_error error;
    tactus_status status = prepare(session, federation, frame, &error);
    if (status != TACTUS_OK) {
        tac_refuse(session, status, "%s", error.message);
        tac_federation_free(federation);
        return NULL;
    }
    TAC_PUSH(session->fedex->federations, federation);
    TAC_NOTIFY(created, federation);
    tac_log_line(session->fedex->log, TACTUS_LOG_INFO, "federation %s created", federation->name);
    return federation;
}

void tac_on_create(tac_session *session, const tac_create_frame *frame)
{
    if (!tac_check_name(session, frame->name))
        return;
    if (find_federation(session->fedex, frame->name))
        tac_refuse(session, TACTUS_FEDERATION_EXECUTION_ALREADY_EXISTS,
                   "the federation '%.*s' exists already", TAC_TEXT(frame->name));
    else if (!is_deferred(session, frame) && create(session, frame))
        tac_reply(session, (tactus_bytes){0});
}

static void refuse_unknown(tac_session *session, tactus_bytes name)
{
    tac_refuse(session, TACTUS_FEDERATION_EXECUTION_DOES_NOT_EXIST,
               "the executive has no federation '%.*s'", TAC_TEXT(name));
}

tac_federation *tac_existing_federation(tac_session *session, tactus_bytes name)
{
    tac_federation *federation = find_federation(session->fedex, name);
    if (!federation)
        refuse_unknown(session, name);
    return federation;
}

/* Null if the session has been refused. */
static tac_federation *federation_to_destroy(tac_session *session, tactus_bytes name)
{
    tac_federation *federation = tac_existing_federation(session, name);
    if (federation && federation->members.count) {
        tac_refuse(
            session, TACTUS_FEDERATES_CURRENTLY_JOINED,
            "the federation '%s' cannot be destroyed while %zu federate(s) are joined, among "
            "them '%s'",
            federation->name, federation->members.count, federation->members.items[0]->name);
        return NULL;
    }
    return federation;
}

static void on_destroy(tac_session *session, const tac_destroy_frame *frame)
{
    tac_federation *federation = federation_to_destroy(session, frame->name);
    if (!federation)
        return;
    tac_federation_destroy(federation);
    tac_reply(session, (tactus_bytes){0});
}

/* The federation stays, for the rest of the roster and for those who watch the run. */
static void on_disclaim(tac_session *session, const tac_disclaim_frame *frame)
{
    tac_federation *federation = federation_to_destroy(session, frame->name);
    if (!federation)
        return;
    federation->claimed = false;
    tac_reply(session, (tactus_bytes){0});
}

static char *name_for(const tac_federation *federation, tactus_bytes wanted, uint32_t handle)
{
    if (wanted.size)
        return tac_copy_bytes(wanted.data, wanted.size);
    for (;; handle++) {
        char *name = tac_format("HLAfederate-%u", handle);
        if (!has_federate(federation, tac_text_bytes(name)))
            return name;
        free(name);
    }
}

/* Merges the joiner's modules, and sends the model to whoever lacks some of it. */
static bool merge_model(tac_session *session, tac_federation *federation, tactus_bytes modules,
                        tac_buffer *packed)
{
    tac_fom_pack(federation->fom, packed);
    if (modules.size == 0)
        return true;
    tac_error error;
    TAC_NOTIFY(model_growing, federation);
    tactus_status status = tac_merge_within_limits(&session->fedex->limits, federation->fom,
                                                   packed->size, modules, &error);
    if (status != TACTUS_OK) {
        tac_refuse(session, status, "%s", error.message);
        return false;
    }
    tac_buffer before = *packed;
    *packed = (tac_buffer){0};
    tac_fom_pack(federation->fom, packed);
    if (!tac_bytes_equal(tac_buffer_bytes(&before), tac_buffer_bytes(packed)))
        for (size_t i = 0; i < federation->members.count; i++)
            TAC_TELL(federation->members.items[i], model, .fom = tac_buffer_bytes(packed));
    TAC_NOTIFY(model_grown, federation);
    tac_buffer_release(&before);
    return true;
}

static void admit(tac_session *session, tac_federation *federation, const tac_join_frame *frame,
                  tactus_bytes model)
{
    uint32_t handle = tac_roster_admit(federation, frame);
    tac_member *member =
        tac_member_add(federation, handle, name_for(federation, frame->name, handle),
                       tac_copy_bytes(frame->type.data, frame->type.size));
    member->standard = frame->standard;
    tac_member_bind(member, session);
    session->frames_received = session->frames_sent = 0;
    TAC_TELL(member, joined, .handle = member->handle, .time_type = federation->time.type,
             .until = federation->time.until, .routes = federation->routes,
             .least_direct_size = federation->least_direct_size,
             .galt = tac_galt_algorithm_of(&federation->time),
             .key = tac_text_bytes(federation->key),
             .resolution = tac_double_time(federation->time.resolution.value));
    TAC_TELL(member, model, .fom = model);
    tac_introduce_joiner(member);
    TAC_NOTIFY(joined, member, model);
    TAC_NOTIFY(admitted, member, frame);
    if (frame->hosted == TAC_READY_AT_JOIN)
        tac_roster_excuse(federation, handle);
    tac_reply(session, (tactus_bytes){0});
    tac_log_line(session->fedex->log, TACTUS_LOG_INFO, "%s joined %s over %s", member->name,
                 federation->name,
                 session->connection->link == TACTUS_LINK_TCP      ? "TCP"
                 : session->connection->link == TACTUS_LINK_ZEROMQ ? "TCP through ZeroMQ"
                 : session->connection->link == TACTUS_LINK_RELAY  ? "a relay"
                                                                   : "shared memory");
}

/* Creating and joining in one step leaves no moment at which another could destroy it. */
static tac_federation *federation_to_join(tac_session *session, const tac_join_frame *frame)
{
    tac_federation *federation = find_federation(session->fedex, frame->federation);
    if (!federation && frame->create) {
        uint32_t time_type = frame->time_type           ? frame->time_type
                             : frame->default_time_type ? frame->default_time_type
                                                        : TACTUS_TIME_FLOAT64;
        federation = create(session, &(tac_create_frame){frame->federation, time_type, TAC_NO_TIME,
                                                         frame->roster, frame->fom,
                                                         .on_loss = frame->on_loss,
                                                         .resolution = frame->resolution});
        if (federation)
            federation->temporary = true;
    } else if (!federation) {
        refuse_unknown(session, frame->federation);
    }
    return federation;
}

static void refuse_resolution(tac_session *session, const tac_federation *federation, double wanted)
{
    char has[TAC_NUMBER_TEXT_SIZE], asked[TAC_NUMBER_TEXT_SIZE];
    double value = federation->time.resolution.value;
    tac_refuse(session, TACTUS_COULD_NOT_CREATE_LOGICAL_TIME_FACTORY,
               "the federation '%s' has %s%s, and the federate asks for %s", federation->name,
               value == 0 ? "no resolution" : "the resolution ",
               value == 0 ? "" : tac_format_double(value, has), tac_format_double(wanted, asked));
}

static tactus_status check_join(const tac_federation *federation, tac_error *error)
{
    for (tac_fedex_service *const *each = tac_fedex_registry.forwards; *each; each++)
        if ((*each)->check_join)
            TAC_TRY((*each)->check_join(federation, error));
    return TACTUS_OK;
}

static bool refuses_join(tac_session *session, const tac_federation *federation)
{
    tac_error error;
    tactus_status status = check_join(federation, &error);
    if (status != TACTUS_OK)
        tac_refuse(session, status, "%s", error.message);
    return status != TACTUS_OK;
}

/* As on any RTI, one creator succeeds, and its modules are the ones that count. */
static void on_claim(tac_session *session, const tac_claim_frame *frame)
{
    tac_federation *federation = tac_existing_federation(session, frame->name);
    if (!federation)
        return;
    tac_buffer model = {0};
    if (frame->time_type && frame->time_type != federation->time.type) {
        tac_refuse(session, TACTUS_COULD_NOT_CREATE_LOGICAL_TIME_FACTORY,
                   "the run's federation '%s' uses %s time, and the federate creates it with "
                   "another type: set 'time_type' in the federation file",
                   federation->name, tac_time_type_name(federation->time.type));
    } else if (federation->claimed || check_join(federation, &(tac_error){0}) != TACTUS_OK) {
        tac_refuse(session, TACTUS_FEDERATION_EXECUTION_ALREADY_EXISTS,
                   "the federation '%s' exists already", federation->name);
    } else if (merge_model(session, federation, frame->fom, &model)) {
        federation->claimed = true;
        TAC_NOTIFY(claimed, session, federation);
        tac_reply(session, (tactus_bytes){0});
    }
    tac_buffer_release(&model);
}

/* A federate that leaves creating to another counts on the model being there once it can join. */
static bool comes_before_creator(const tac_federation *federation, const tac_join_frame *frame)
{
    if (!frame->hosted || frame->create || frame->fom.size || federation->claimed)
        return false;
    tactus_fom *blank = tac_fom_new();
    bool is_blank =
        federation->fom->objects.classes.count == blank->objects.classes.count &&
        federation->fom->interactions.classes.count == blank->interactions.classes.count;
    tac_fom_free(blank);
    return is_blank;
}

void tac_on_join(tac_session *session, const tac_join_frame *frame)
{
    const tactus_limits *limits = &session->fedex->limits;
    if (session->member || frame->name.size > limits->name_size ||
        frame->type.size > limits->name_size)
        tac_reject(session, "it joins twice, or with too long a name");
    if (!tac_check_name(session, frame->federation))
        return;
    tac_federation *federation = federation_to_join(session, frame);
    if (!federation || refuses_join(session, federation))
        return;
    tac_buffer model = {0};
    if (frame->time_type && frame->time_type != federation->time.type)
        tac_refuse(session, TACTUS_COULD_NOT_CREATE_LOGICAL_TIME_FACTORY,
                   "the federation '%s' uses %s time, and the federate asks for %s",
                   federation->name, tac_time_type_name(federation->time.type),
                   tac_time_type_name(frame->time_type));
    else if (frame->resolution &&
             tac_time_double(frame->resolution) != federation->time.resolution.value)
        refuse_resolution(session, federation, tac_time_double(frame->resolution));
    else if (comes_before_creator(federation, frame))
        tac_refuse(session, TACTUS_FEDERATION_EXECUTION_DOES_NOT_EXIST,
                   "no federate has created '%s' yet, and its federation file has no 'fom_modules'",
                   federation->name);
    else if (has_federate(federation, frame->name))
        tac_refuse(session, TACTUS_FEDERATE_NAME_ALREADY_IN_USE,
                   "the federation '%s' has a federate named '%.*s' already", federation->name,
                   TAC_TEXT(frame->name));
    else if (federation->members.count >= limits->federates)
        tac_refuse(session, TACTUS_LIMIT_EXCEEDED,
                   "the federation '%s' has %zu federate(s) already, which is the executive's "
                   "limit federates",
                   federation->name, limits->federates);
    else if (merge_model(session, federation, frame->fom, &model))
        admit(session, federation, frame, tac_buffer_bytes(&model));
    tac_buffer_release(&model);
}

tac_fedex_service tac_fedex_federation_service = {
    .handlers =
        {
            .destroy = on_destroy,
            .claim = on_claim,
            .disclaim = on_disclaim,
            .create = tac_on_create,
            .join = tac_on_join,
        },
};
