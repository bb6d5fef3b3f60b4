/* A session: one numbered and credited sequence of frames each way. */
#ifndef TAC_FEDEX_CORE_SESSION_H
#define TAC_FEDEX_CORE_SESSION_H

#include "core/connection.h"
#include "core/relayed.h"

extern tac_fedex_service tac_fedex_session_service;

struct tac_session {
    tac_buffer outbox;
    uint64_t flushed; /* bytes output before the outbox */
    uint64_t read;    /* of those, the bytes that the federate has reported */
    uint64_t kept;    /* bytes of messages that need not leave the outbox, or a relay, yet */
    uint64_t frames_sent, frames_received;
    bool listed; /* in the fedex's list of sessions with output */
    bool greeted;
    bool rejected;
    bool owed;                  /* in the fedex's list of sessions that are owed credit */
    bool has_held;              /* it may be some session's `held_by` */
    uint64_t handled, credited; /* bytes from the federate */
    tac_session *held_by;       /* the most congested receiver of its messages */
    tac_member *member;         /* the one that it speaks for, if any */
    tac_fedex *fedex;
    void *destination; /* of its output; with none, that is dropped and counts as read */
    tac_connection *connection;
    tac_relayed *relay;  /* that it passes through, or that it is the own session of; or null */
    uint32_t slot;       /* in that relay */
    struct tac_job *job; /* the one whose reply it waits for, if any */
};

tac_session *tac_session_open(tac_connection *connection, void *destination);
/* Frees it. Its member, if it still has one, is lost. */
void tac_session_close(tac_session *session);
void tac_sessions_remove(tac_sessions *sessions, const tac_session *session);

static inline bool tac_is_heard(const tac_session *session)
{
    return session->destination;
}

/* Outputs the outbox of a session that is heard, and leaves it as it is. */
static inline void tac_output(tac_session *session, bool last)
{
    if (session->relay)
        tac_relayed_output(session, last);
    else if (session->outbox.size || last)
        session->fedex->output(session->destination, tac_buffer_bytes(&session->outbox), last);
}

/* Lets the session's outbox leave at the end of this turn. */
static inline void tac_release_outbox(tac_session *session)
{
    if (!session->listed && (session->outbox.size || session->kept)) {
        session->listed = true;
        TAC_PUSH(session->fedex->with_output, session);
    }
}

/* The session's outbox, for one more frame that leaves at the end of this turn. */
static inline tac_buffer *tac_outbox(tac_session *session)
{
    if (!session->listed) {
        session->listed = true;
        TAC_PUSH(session->fedex->with_output, session);
    }
    session->frames_sent++;
    return &session->outbox;
}

/* The bytes that are on their way to the federate, as far as the executive knows. */
static inline uint64_t tac_backlog(const tac_session *session)
{
    return session->flushed + session->outbox.size - session->read;
}

/* Ignores the rest of the session's frames, and closes it at the end of the turn. */
__attribute__((cold, format(printf, 2, 3))) void tac_reject(tac_session *session,
                                                            const char *format, ...);
/* The same with no line in the log. */
void tac_dismiss(tac_session *session, tactus_status status, const char *reason);
void tac_reply(tac_session *session, tactus_bytes data);
__attribute__((format(printf, 3, 4))) void tac_refuse(tac_session *session, tactus_status status,
                                                      const char *format, ...);
/* Rejects the session unless the text is from 1 to `name_size` bytes long. */
bool tac_check_name(tac_session *session, tactus_bytes name);

#endif
