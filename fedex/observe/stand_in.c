/* Stand-ins: members whose sessions share a tap's connection. Their frames thus come in one order,
 * and their output is dropped. None of them regulates. One more member, the clock, does that for
 * them all, and thus also for those that have yet to join. */
#include "core/credit.h"
#include "core/roster.h"
#include "observe/tap.h"
#include "services/pace.h"
#include "services/save/save.h"
#include "services/synchronization.h"
#include "services/time.h"
#include "wire/tap.h"

static tac_session *stand_in_for(const tac_session *driver, uint32_t handle)
{
    if (handle == 0)
        return tac_tap_part_of(driver)->clock;
    const tac_member *member =
        tac_map_get(&tac_tap_part_of(driver)->federation->members_by_handle, handle);
    return member && tac_tap_part_of(member->session)->driver == driver ? member->session : NULL;
}

tactus_status tac_check_no_stand_ins(const tac_federation *federation, tac_error *error)
{
    for (size_t i = 0; i < tac_tapping_of(federation)->taps.count; i++)
        if (tac_tap_part_of(tac_tapping_of(federation)->taps.items[i])->clock)
            return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                            "%s is a replay, which cannot be saved or restored", federation->name);
    return TACTUS_OK;
}

static void end(tac_session *stand_in, bool lost)
{
    if (stand_in->member && !lost)
        tac_member_leave(stand_in->member, !stand_in->member->leaves_objects, false);
    tac_session_close(stand_in);
}

void tac_stand_ins_end(tac_session *driver, bool lost)
{
    const tac_sessions *sessions = &driver->connection->sessions;
    for (size_t i = sessions->count; i-- > 0;)
        if (tac_tap_part_of(sessions->items[i])->driver == driver)
            end(sessions->items[i], lost);
}

/* The stand-in's output holds the reason for which it was refused or rejected. */
static void fail(tac_session *driver, const tac_session *stand_in, tactus_bytes name)
{
    tactus_bytes reason = tac_text_bytes("it was dismissed");
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&stand_in->outbox));
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);)
        if (frame.type == TAC_FRAME_CLOSE || (frame.type == TAC_FRAME_REPLY && !stand_in->member))
            reason = frame.type == TAC_FRAME_CLOSE ? frame.close.reason : frame.reply.message;
    char *text =
        tac_format("its stand-in for '%.*s' cannot go on: %.*s", TAC_TEXT(name), TAC_TEXT(reason));
    tac_dismiss(driver, TACTUS_CONNECTION_LOST, text);
    free(text);
}

static tac_session *join(tac_session *driver, tactus_bytes name, tactus_bytes type, bool as_clock)
{
    tac_session *stand_in = tac_session_open(driver->connection, NULL);
    stand_in->greeted = true;
    tac_tap_part_of(stand_in)->driver = driver;
    if (as_clock)
        tac_tap_part_of(driver)->clock = stand_in;
    tac_on_join(stand_in, &(tac_join_frame){.federation = tac_text_bytes(
                                                tac_tap_part_of(driver)->federation->name),
                                            .name = name,
                                            .type = type});
    if (stand_in->member)
        return stand_in;
    fail(driver, stand_in, name);
    if (as_clock)
        tac_tap_part_of(driver)->clock = NULL;
    end(stand_in, false);
    return NULL;
}

static void hold(tac_session *driver, tac_tag promise)
{
    tac_federation *federation = tac_tap_part_of(driver)->federation;
    if (federation->routes != TACTUS_ROUTES_RELAY ||
        tac_galt_algorithm_of(&federation->time) != TACTUS_GALT_NOTICE ||
        federation->aborts_on_loss || tac_has_save_or_restore(federation)) {
        tac_reject(driver,
                   "stand-ins need relayed routes, notices, no abort on a loss and no save");
        return;
    }
    if (promise.time != TAC_NO_TIME && promise.time > tac_final_time(federation->time.type)) {
        tac_reject(driver, "it sent a time past the final time");
        return;
    }
    if (!tac_tap_part_of(driver)->clock) {
        tac_leave_speed_to_replay(federation);
        if (!join(driver, tac_text_bytes(TACTUS_STAND_IN_CLOCK), (tactus_bytes){0}, true))
            return;
        tac_points_forget(tac_tap_part_of(driver)->clock->member);
        tac_on_enable_regulation(tac_tap_part_of(driver)->clock->member,
                                 &(tac_enable_regulation_frame){0});
    }
    tac_member *clock = tac_tap_part_of(driver)->clock->member;
    if (promise.time == TAC_NO_TIME)
        tac_on_disable_regulation(clock, &(tac_disable_regulation_frame){0});
    else
        tac_on_request(clock, &(tac_request_frame){.promise = promise,
                                                   .now = promise.time,
                                                   .read = clock->session->read});
}

/* A roster has each name once, so one that joins again takes its name along to its new place. */
static void join_as(tac_session *driver, const tac_stand_in_frame *frame)
{
    tac_federation *federation = tac_tap_part_of(driver)->federation;
    tac_roster_entry *place = &federation->roster.items[frame->handle - 1];
    bool returns = !place->joined && !tac_bytes_equal(tac_text_bytes(place->name), frame->name);
    for (size_t i = 0; returns && i < federation->roster.count; i++) {
        tac_roster_entry *former = &federation->roster.items[i];
        if (former->joined && tac_bytes_equal(tac_text_bytes(former->name), frame->name)) {
            char *name = former->name;
            former->name = place->name;
            place->name = name;
            tac_roster_review(federation);
            break;
        }
    }
    if (place->joined || !tac_bytes_equal(tac_text_bytes(place->name), frame->name))
        tac_reject(driver, "the roster's place for '%.*s' is taken", TAC_TEXT(frame->name));
    else
        join(driver, frame->name, frame->type, false);
}

static bool may_say(tactus_bytes frames)
{
    tac_reader reader = tac_reader_of(frames);
    for (tac_frame frame; reader.left;)
        if (!tac_read_frame(&reader, &frame) ||
            !tac_frame_is(frame.type, TAC_RECORDED | TAC_REPLAYED))
            return false;
    return true;
}

/* While it speaks, it has the clock's promise. */
static bool say(tac_session *driver, tac_session *stand_in, tactus_bytes frames)
{
    tac_member *member = stand_in->member;
    const tac_member *clock = tac_tap_part_of(driver)->clock->member;
    tac_galt_borrow_promise(&member->time, &clock->time);
    tac_fedex_receive(stand_in, frames);
    if (member != clock)
        tac_galt_borrow_promise(&member->time, NULL);
    if (stand_in->held_by && !tac_tap_part_of(stand_in->held_by)->driver)
        tac_charge(driver, stand_in->held_by);
    stand_in->held_by = NULL;
    if (stand_in->rejected)
        fail(driver, stand_in, tac_text_bytes(member->name));
    return !stand_in->rejected;
}

void tac_on_stand_in(tac_session *session, const tac_stand_in_frame *frame)
{
    tac_federation *federation = tac_tap_part_of(session)->federation;
    if (!federation) /* news of its destruction may be on the way */
        return;
    if (frame->action == TAC_STAND_IN_HOLD) {
        hold(session, frame->promise);
        return;
    }
    tac_session *stand_in = stand_in_for(session, frame->handle);
    bool listed = frame->handle && frame->handle <= federation->roster.count;
    if (!tac_tap_part_of(session)->clock) {
        tac_reject(session, "it re-enacts an event before it holds time");
    } else if (frame->action == TAC_STAND_IN_JOIN && listed) {
        join_as(session, frame);
    } else if (frame->action == TAC_STAND_IN_READY && (stand_in || listed)) {
        tac_roster_excuse(federation, stand_in ? stand_in->member->handle : frame->handle);
        tac_tap_readiness(federation);
    } else if (!stand_in || frame->action < TAC_STAND_IN_SAY || frame->action > TAC_STAND_IN_DIE) {
        tac_reject(session, "it has no stand-in for the federate %u", frame->handle);
    } else if (!may_say(frame->frames)) {
        tac_reject(session, "it re-enacts a call that is malformed");
    } else if (say(session, stand_in, frame->frames) && frame->action != TAC_STAND_IN_SAY) {
        end(stand_in, frame->action == TAC_STAND_IN_DIE);
    }
}
