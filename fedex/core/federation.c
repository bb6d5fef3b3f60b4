/* Federations: create, destroy, join and resign. */
#include "observe/accounting.h"
#include "base/number.h"
#include "services/management/management.h"
#include "core/state.h"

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
    for (size_t i = 0; i < federation->members.count; i++)
        if (tac_bytes_equal(tac_text_bytes(federation->members.items[i]->name), name))
            return true;
    return false;
}

static void free_reservation(void *reservation)
{
    free(((tac_reservation *)reservation)->name);
    free(reservation);
}

/* It has no members, and so no points. Divested objects may remain. */
void tac_federation_free(tac_fedex *fedex, tac_federation *federation)
{
    tac_saving_release(fedex, federation);
    tac_store_forget(fedex, federation);
    tac_taps_close(federation);
    tac_instances_free(federation);
    tac_distribution_free(federation->distribution);
    for (size_t i = 0; i < federation->audiences.count; i++)
        TAC_RELEASE(federation->audiences.items[i].members);
    for (size_t i = 0; i < federation->roster.count; i++)
        free(federation->roster.items[i].name);
    tac_map_release(&federation->members_by_handle, NULL);
    tac_map_release(&federation->instances, NULL);
    tac_map_release(&federation->reservations, free_reservation);
    TAC_RELEASE(federation->audiences);
    TAC_RELEASE(federation->roster);
    tac_map_release(&federation->points, NULL);
    TAC_RELEASE(federation->members);
    tac_galt_release(&federation->time);
    tac_fom_free(federation->fom);
    free(federation->key);
    free(federation->name);
    free(federation);
}

static void destroy(tac_fedex *fedex, tac_federation *federation)
{
    tac_log_line(fedex->log, TACTUS_LOG_INFO, "federation %s destroyed", federation->name);
    for (size_t i = fedex->federations.count; i-- > 0;)
        if (fedex->federations.items[i] == federation)
            TAC_REMOVE(fedex->federations, i);
    tac_accounting_close_book(fedex, federation);
    tac_federation_free(fedex, federation);
}

tac_federation *tac_federation_new(tac_fedex *fedex, const tac_create_frame *frame)
{
    tac_federation *federation = TAC_NEW(tac_federation);
    federation->name = tac_copy_bytes(frame->name.data, frame->name.size);
    federation->given_until = frame->until;
    tac_galt_init(&federation->time,
                  (tac_galt_settings){frame->galt, frame->time_type,
                                      tac_time_double(frame->resolution), frame->until},
                  &tac_time_frames);
    federation->routes = frame->routes;
    federation->aborts_on_loss = frame->on_loss == TACTUS_ON_LOSS_ABORT;
    federation->least_direct_size = frame->least_direct_size;
    federation->key = tac_format("%s-%" PRIu64, fedex->local_socket, ++fedex->stamps);
    federation->subscriptions_version = 1;
    federation->fom = tac_fom_new();
    return federation;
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
    tactus_status status = tac_roster_read(federation, frame->roster, limits, &error);
    if (status == TACTUS_OK && frame->fom.size)
        status = tac_merge_within_limits(limits, federation->fom, 0, frame->fom, &error);
    if (status == TACTUS_OK)
        status = tac_saving_preset(session, federation, frame, &error);
    if (status != TACTUS_OK) {
        tac_refuse(session, status, "%s", error.message);
        tac_federation_free(session->fedex, federation);
        return NULL;
    }
    TAC_PUSH(session->fedex->federations, federation);
    tac_accounting_open_book(session->fedex, federation);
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
    else if (!tac_restore_defers(session, frame) && create(session, frame))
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

void tac_on_destroy(tac_session *session, const tac_destroy_frame *frame)
{
    tac_federation *federation = find_federation(session->fedex, frame->name);
    if (!federation) {
        refuse_unknown(session, frame->name);
    } else if (federation->members.count) {
        tac_refuse(
            session, TACTUS_FEDERATES_CURRENTLY_JOINED,
            "the federation '%s' cannot be destroyed while %zu federate(s) are joined, among "
            "them '%s'",
            federation->name, federation->members.count, federation->members.items[0]->name);
    } else {
        destroy(session->fedex, federation);
        tac_reply(session, (tactus_bytes){0});
    }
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
    tac_buffer defaults = {0};
    tac_regions_put_defaults(federation, &defaults);
    tactus_status status = tac_merge_within_limits(&session->fedex->limits, federation->fom,
                                                   packed->size, modules, &error);
    if (status != TACTUS_OK) {
        tac_buffer_release(&defaults);
        tac_refuse(session, status, "%s", error.message);
        return false;
    }
    tac_buffer before = *packed;
    *packed = (tac_buffer){0};
    tac_fom_pack(federation->fom, packed);
    if (!tac_bytes_equal(tac_buffer_bytes(&before), tac_buffer_bytes(packed)))
        for (size_t i = 0; i < federation->members.count; i++)
            TAC_TELL(federation->members.items[i], model, .fom = tac_buffer_bytes(packed));
    tac_regions_follow_model(federation, tac_buffer_bytes(&defaults));
    tac_buffer_release(&defaults);
    tac_buffer_release(&before);
    return true;
}

static void admit(tac_session *session, tac_federation *federation, const tac_join_frame *frame,
                  tactus_bytes model)
{
    tac_member *member = TAC_NEW(tac_member);
    member->session = session;
    member->federation = federation;
    member->handle = tac_roster_admit(federation, frame->name);
    member->name = name_for(federation, frame->name, member->handle);
    member->type = tac_copy_bytes(frame->type.data, frame->type.size);
    tac_galt_admit(&federation->time, &member->time, member->handle);
    session->member = member;
    session->frames_received = session->frames_sent = 0;
    TAC_TELL(member, joined, .handle = member->handle, .time_type = federation->time.type,
             .until = federation->time.until, .routes = federation->routes,
             .least_direct_size = federation->least_direct_size,
             .galt = tac_galt_algorithm_of(&federation->time),
             .key = tac_text_bytes(federation->key),
             .resolution = tac_double_time(federation->time.resolution.value));
    TAC_TELL(member, model, .fom = model);
    TAC_PUSH(federation->members, member);
    tac_map_put(&federation->members_by_handle, member->handle, member);
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_member *other = federation->members.items[i];
        TAC_TELL(member, peer_joined, .handle = other->handle, .name = tac_text_bytes(other->name));
        if (other != member)
            TAC_TELL(other, peer_joined, .handle = member->handle,
                     .name = tac_text_bytes(member->name));
    }
    tac_accounting_admit(member);
    tac_direct_admit(member);
    tac_tap_join(member, model);
    tac_points_admit(member);
    tac_management_admit(member);
    tac_saving_admit(member);
    tac_reply(session, (tactus_bytes){0});
    tac_log_line(session->fedex->log, TACTUS_LOG_INFO, "%s joined %s over %s", member->name,
                 federation->name, session->link == TACTUS_LINK_TCP ? "TCP" : "shared memory");
}

/* Creating and joining in one step leaves no moment at which another could destroy it. */
static tac_federation *federation_to_join(tac_session *session, const tac_join_frame *frame)
{
    tac_federation *federation = find_federation(session->fedex, frame->federation);
    if (!federation && frame->create) {
        uint32_t time_type = frame->time_type ? frame->time_type : TACTUS_TIME_FLOAT64;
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

void tac_on_join(tac_session *session, const tac_join_frame *frame)
{
    const tactus_limits *limits = &session->fedex->limits;
    if (session->member || frame->name.size > limits->name_size ||
        frame->type.size > limits->name_size)
        tac_reject(session, "it joins twice, or with too long a name");
    if (!tac_check_name(session, frame->federation))
        return;
    tac_federation *federation = federation_to_join(session, frame);
    if (!federation || tac_saving_refuses_join(session, federation))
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

/* The others are dismissed before the loss can free any of them, and the name is free at once. */
static void abort_federation(const tac_member *lost)
{
    tac_federation *federation = lost->federation;
    char *reason = tac_format("%s was lost, and %s aborts on a loss", lost->name, federation->name);
    tac_log_line(lost->session->fedex->log, TACTUS_LOG_WARNING, "%s", reason);
    federation->aborted = federation->temporary = true;
    for (size_t i = 0; i < federation->members.count; i++)
        if (federation->members.items[i] != lost)
            tac_dismiss(federation->members.items[i]->session, TACTUS_CONNECTION_LOST, reason);
    free(reason);
}

void tac_member_leave(tac_member *member, bool delete_objects, bool lost)
{
    tac_federation *federation = member->federation;
    tac_fedex *fedex = member->session->fedex;
    tac_accounting_dismiss(member, lost);
    if (lost && federation->aborts_on_loss && !federation->aborted)
        abort_federation(member);
    if (!federation->aborted)
        tac_log_line(fedex->log, lost ? TACTUS_LOG_WARNING : TACTUS_LOG_INFO, "%s %s %s",
                     member->name, lost ? "was lost, and has been resigned from" : "resigned from",
                     federation->name);
    tac_tap_leave(member, delete_objects, lost);
    tac_members_remove(&federation->members, member);
    tac_map_remove(&federation->members_by_handle, member->handle);
    tac_saving_forget(member, lost);
    tac_galt_leave(&member->time);
    tac_instances_forget(member, delete_objects);
    tac_regions_forget(member);
    tac_management_forget(member, lost);
    for (size_t i = 0; i < federation->members.count; i++)
        TAC_TELL(federation->members.items[i], peer_left, .handle = member->handle, .lost = lost);
    tac_advise_all(federation);
    tac_points_forget(member);
    tac_roster_mark_ready(member);
    tac_tap_readiness(federation);
    tac_credit_release(member->session);
    federation->subscriptions_version++;
    federation->time.changed = true;
    /* It stays for the rest of its roster, unless the run has broken off. */
    if (federation->temporary && federation->members.count == 0 && (lost || !federation->not_ready))
        destroy(fedex, federation);

    member->session->member = NULL;
    TAC_RELEASE(member->retractable);
    TAC_RELEASE(member->interactions);
    tac_sets_release(&member->attributes);
    tac_sets_release(&member->published_attributes);
    TAC_RELEASE(member->published_interactions);
    tac_overrides_release(&member->best_effort);
    tac_advice_release(&member->advice);
    free(member->name);
    free(member->type);
    free(member->address);
    free(member);
}

void tac_on_resign(tac_member *member, const tac_resign_frame *frame)
{
    tac_session *session = member->session;
    tac_member_leave(member, frame->delete_objects, false);
    tac_reply(session, (tactus_bytes){0});
}

void tac_on_resign_directive(tac_member *member, const tac_resign_directive_frame *frame)
{
    member->leaves_objects = !frame->delete_objects;
}
