/* What the files of a playback share. */
#ifndef TOOL_RECORDER_PLAYBACK_STATE_H
#define TOOL_RECORDER_PLAYBACK_STATE_H

#include "time/pace.h"
#include "time/tag.h"
#include "tools/recorder/playback.h"

#define TOOL_POLL_SECONDS 0.05

typedef struct tool_hold {
    int64_t last_event; /* it lasts until this one has been done */
    tac_tag promise;
} tool_hold;

/* How far the recording reaches. */
typedef struct tool_extent {
    int64_t first_wall_time, last_wall_time;
    bool has_logical_time;
    tac_time first_time, last_time; /* of an advance or a timestamp-ordered message */
} tool_extent;

/* Where the replay stands on its clock, which is in seconds or in units of logical time. */
typedef struct tool_position {
    bool by_wall, paused, has_warned;
    double speed;
    double origin, reached;
    int64_t as_of; /* zero until the first event */
} tool_position;

typedef struct tool_replay_state {
    tool_playback *playback;
    const tool_recording *recording;
    tool_roles *roles;
    tactus_federate *tap;
    tac_error *error;
    TAC_VECTOR(tool_hold) holds; /* the next is last */
    tac_tag tail;       /* how far the guests are known to be safe, if the recording breaks off */
    int64_t start_ends; /* those who joined before this event join at once */
    tac_map guests;     /* by their handles in the replay */
    size_t strangers;   /* federates that have come unasked, and are still there */
    uint64_t points, skipped;
    bool lacks_beginning; /* it is late, or starts in the middle */
    tool_extent extent;
    tool_position position;
    struct tool_middle *middle; /* null unless it starts there */
    struct tool_answers *answers;
} tool_replay_state;

static inline tac_tag tool_tag_of(tactus_time time, uint32_t step)
{
    return time.type ? (tac_tag){(tac_time)time.i64, step} : (tac_tag){0, 0};
}

static inline bool tool_is_stand_in(const tool_replay_state *self, uint32_t handle)
{
    return tool_roles_place(self->roles, handle)->role == TOOL_STAND_IN;
}

/* playback.c */

/* Takes the message of a call on the tap that has failed. */
tactus_status tool_tapped(tool_replay_state *self, tactus_status status);
/* Frees the message. */
void tool_replay_warn(const tool_replay_state *self, char *message);
tactus_status tool_reenact(tool_replay_state *self, tactus_tap_event event);
typedef tactus_status tool_event_taker(tool_replay_state *self, int64_t id,
                                       const tactus_tap_event *event);
/* `take` stops it early with EndOfRun. */
tactus_status tool_for_each_event(tool_replay_state *self, const char *clauses, bool with_values,
                                  tool_event_taker *take);

/* playback_guests.c */

/* Notes the next event of the replay itself. Gives TimedOut if none comes. */
tactus_status tool_watch_guests(tool_replay_state *self, double timeout);
tactus_status tool_await_cue(tool_replay_state *self, tool_guest *guest,
                             const tactus_tap_event *cue);

/* playback_pace.c */

/* Once the extent is known. Fails if the recording lacks the clock that is asked for. */
tactus_status tool_choose_clock(tool_replay_state *self);
/* Waits until the event is due, and for the end of a pause. The guests are served meanwhile. */
tactus_status tool_await_turn(tool_replay_state *self, const tactus_tap_event *event);
/* The same before time is let go as far as this. */
tactus_status tool_await_time(tool_replay_state *self, tac_time time);

/* playback_middle.c */

/* Reads `from`, once the clock has been chosen, and works out what there was at that moment. */
tactus_status tool_middle_find(tool_replay_state *self);
/* Whether the event is played: while the present state is built up, or with `afterwards` from then
 * on. It changes the event to suit, and what it gives it lives until the next call. */
bool tool_middle_adapt(tool_replay_state *self, int64_t id, tactus_tap_event *event,
                       bool afterwards);
bool tool_middle_is_past(const struct tool_middle *middle, const tactus_tap_event *event);
void tool_middle_free(struct tool_middle *middle);

/* playback_answers.c */

struct tool_answers *tool_answers_new(const tool_replay_state *self);
/* Re-enacts a stand-in's event, and remembers what it leaves its objects with. */
tactus_status tool_say(tool_replay_state *self, tactus_tap_event event);
/* Takes a call of another federate, which may be a request for values. */
void tool_answers_hear(struct tool_answers *answers, tactus_bytes call);
tactus_status tool_answer_requests(tool_replay_state *self);
void tool_answers_free(struct tool_answers *answers);

#endif
