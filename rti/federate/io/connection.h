/* The federate's life, and how it finds its executive and chooses a link. */
#ifndef TAC_FEDERATE_IO_CONNECTION_H
#define TAC_FEDERATE_IO_CONNECTION_H

#include "federate/core/io.h"
#include "link/terms.h"

struct tac_mesh;
typedef tactus_status tac_mesh_opener(tactus_federate *federate, const char *key,
                                      struct tac_mesh **mesh, tac_error *error);

struct tactus_hook_event;
typedef unsigned tac_hook_function(const struct tactus_hook_event *event);

/* What tactus_federate_new makes. */
typedef struct tac_client {
    tactus_federate federate;
    int descriptor, bell; /* for a foreign event loop; -1 until one asks */
    int alarm;            /* these two: of alarm.c */
    int64_t alarm_moment;
    double call_timeout, send_timeout;
    tactus_interrupt_check *interrupt_check;
    void *interrupt_context;
    int64_t next_interrupt_check;
    tac_mesh_opener *open_mesh;
    tac_hook_function *hook; /* as loaded for the last join */
    uint64_t updates;        /* of the descriptor, since the last evoke */
    bool rung;               /* the descriptor's bell */
    bool lost_if_freed;
    char *executive_address, *direct_address;
    tac_terms terms;
    bool told_lost;
    bool bodies_wait; /* a direct route may hold some for the next flush */
    bool news;        /* something has happened that a waiting thread should look at */
    int process;      /* the one that made the connection */
} tac_client;

static inline tac_client *tac_client_of(tactus_federate *federate)
{
    return (tac_client *)federate;
}

/* Greets the executive over a link, which the federate takes over even on failure. */
tactus_status tac_federate_attach(tactus_federate *federate, struct tac_link *link,
                                  int64_t deadline);

/* Entries of tac_io. */
tactus_status tac_check_own_process(tactus_federate *federate);
const char *tac_host_name(char name[TAC_HOST_NAME_SIZE]);

#endif
