/* Blocking calls, each of which stands for several services. They run callbacks while they wait, so
 * no callback may call them. <tactus/federate.h> has the rules that all calls share.
 *
 * After TimedOut, what was asked for is still pending. Call again with the same arguments to go on
 * waiting for it. */
#ifndef TACTUS_HELPERS_H
#define TACTUS_HELPERS_H

#include <tactus/callbacks.h>

TACTUS_BEGIN_DECLARATIONS

typedef struct tactus_setup {
    size_t size;
    const char *address;    /* as in tactus_connect_options */
    const char *federation; /* this and the next four: as in tactus_join_options */
    const char *name;
    const char *type;
    const char *const *fom_modules;
    const tactus_fom *fom;
    /* If set, a federation of the other type gives CouldNotCreateLogicalTimeFactory. */
    tactus_time_type time_type;
    const char *const *roster;         /* used if this call creates the federation */
    const tactus_callbacks *callbacks; /* null keeps those that are set */
    bool regulating;
    bool constrained;
    tactus_time lookahead; /* default: zero */
    const char *key_file;  /* these two: as in tactus_connect_options */
    const char *executive_key_file;
    tactus_on_loss on_loss; /* used if this call creates the federation */
    /* As in tactus_federation_options. If set, a federation with another, or with none, gives
     * CouldNotCreateLogicalTimeFactory. */
    double resolution;
    bool standard; /* these two: as in tactus_connect_options */
    bool immediate_callbacks;
    /* As in tactus_federation_options. The federation takes these two unless it has been given a
     * speed already, which then holds. */
    double speed;
    bool no_catch_up;
    tactus_best_effort best_effort; /* as in tactus_join_options */
} tactus_setup;

/* Connects if need be, joins, and waits until the time policy holds. If the federation does not
 * exist it is created, and goes away with its last federate. Fails as the services that it stands
 * for do, with ConnectionFailed if no executive appears within the timeout. */
TACTUS_API tactus_status tactus_join(tactus_federate *federate, const tactus_setup *setup,
                                     double timeout);

/* Says that the federate has made its subscriptions, and waits until the whole roster has. Call it
 * before the first send, so that no message is missed. A first advance request, or leaving, also
 * counts as being ready. With no roster it only waits for the executive to confirm. */
TACTUS_API tactus_status tactus_wait_until_ready(tactus_federate *federate, double timeout);

/* A time advance request, and the wait for its grant. Gives EndOfRun past the end time. */
TACTUS_API tactus_status tactus_advance_to(tactus_federate *federate, tactus_time time,
                                           double timeout);

/* A next message request, and the wait for its grant. `granted` may be null. */
TACTUS_API tactus_status tactus_advance_to_next_message(tactus_federate *federate, tactus_time time,
                                                        double timeout, tactus_time *granted);

/* Waits for the grant of the pending request, of any kind; with none pending it returns at once.
 * `granted` may be null. */
TACTUS_API tactus_status tactus_wait_for_grant(tactus_federate *federate, double timeout,
                                               tactus_time *granted);

/* A barrier for all joined federates: registers the point unless another has, achieves it, and
 * waits until it is passed. Fails with SynchronizationPointLabelNotAnnounced if the label is that
 * of a point whose set leaves this federate out. */
TACTUS_API tactus_status tactus_synchronize(tactus_federate *federate, const char *label,
                                            double timeout);

/* Reserves `name`, waits for the outcome, and registers an object under it. Fails with
 * ObjectInstanceNameInUse if another federate has the name. */
TACTUS_API tactus_status tactus_register_named_object(tactus_federate *federate,
                                                      tactus_object_class object_class,
                                                      const char *name, double timeout,
                                                      tactus_object *object);

TACTUS_END_DECLARATIONS

#endif
