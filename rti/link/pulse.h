/* Heartbeats: each end of a link gives signs of life, and counts the beats that bring none.
 *
 * Beats are counted, and not the time, so that a process that has itself been stopped does not wake
 * up to blame its peers. One thread gives the signs of all the federates in a process, and goes
 * on while they compute. */
#ifndef TAC_LINK_PULSE_H
#define TAC_LINK_PULSE_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* The beats in the longest silence that a peer is allowed. */
enum { TAC_BEATS = 5 };

/* Zero it at the start. */
typedef struct tac_silence {
    uint64_t signs;
    unsigned silent_beats;
} tac_silence;

/* Takes the count of a peer's signs at a beat. True if the peer has been silent for too long. */
static inline bool tac_is_silent(tac_silence *silence, uint64_t signs)
{
    *silence = (tac_silence){signs, signs == silence->signs ? silence->silent_beats + 1 : 0};
    return silence->silent_beats >= TAC_BEATS;
}

/* The bytes that a TCP connection has brought. A message that takes long to arrive thus counts,
 * which it does not for ZeroMQ's own timeout. Where the system cannot tell, it always grows. */
uint64_t tac_tcp_signs(int connection);

/* The bytes that have come, and those that the other end has acknowledged; zero if unknown. */
uint64_t tac_tcp_received(int connection);
uint64_t tac_tcp_taken(int connection);

/* In shared memory: each end's count of its beats. */
typedef struct tac_heart {
    _Atomic uint64_t *own;
    const _Atomic uint64_t *peer;
} tac_heart;

/* Gives a sign, and returns the count of the peer's. */
static inline uint64_t tac_heart_beat(tac_heart heart)
{
    atomic_fetch_add_explicit(heart.own, 1, memory_order_relaxed);
    return atomic_load_explicit(heart.peer, memory_order_relaxed);
}

typedef struct tac_pulse tac_pulse;

/* Starts a federate's heartbeat, which shuts `connection` down after `silence` nanoseconds with no
 * sign, so that whatever waits on it wakes. With a zeroed heart, the signs are TCP's. Both must
 * outlive the pulse. Returns null with errno set. */
tac_pulse *tac_pulse_start(int connection, tac_heart heart, int64_t silence);

/* For a link that gives its own signs. These run on the heartbeat's thread, and must not block. */
typedef struct tac_pulse_operations {
    /* Gives a sign, and returns the count of the peer's. */
    uint64_t (*beat)(void *link);
    /* The last call, after the silence. */
    void (*give_up)(void *link);
    /* Runs before each beat, after tac_pulse_hurry, and at the time that it last returned. It may
     * be null. */
    int64_t (*tend)(void *link);
} tac_pulse_operations;

/* Returns null with errno set. */
tac_pulse *tac_pulse_keep(const tac_pulse_operations *operations, void *link, int64_t silence);

/* Has the link tended at once. It takes no lock. */
void tac_pulse_hurry(tac_pulse *pulse);

/* The verdict where nothing more is known. */
#define TAC_EXECUTIVE_GONE "the executive has gone"

/* Why a connection has ended, in words that live as long as the pulse, which may be null. */
const char *tac_pulse_verdict(tac_pulse *pulse);

/* No operation is running when it returns. Null is ignored. */
void tac_pulse_stop(tac_pulse *pulse);

#endif
