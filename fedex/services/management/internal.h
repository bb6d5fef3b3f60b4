/* What the files of this folder offer each other. */
#ifndef TAC_FEDEX_SERVICES_MANAGEMENT_INTERNAL_H
#define TAC_FEDEX_SERVICES_MANAGEMENT_INTERNAL_H

#include "core/member.h"
#include "fom/management.h"
#include "services/management/management.h"

/* One interaction that a federate has sent to the RTI. */
typedef struct tac_mom_request {
    tac_member *sender;
    tac_member *subject; /* the federate that it is about; the sender, if it names none */
    uint32_t class_id;
    tactus_bytes values;
} tac_mom_request;

/* A federation's part: what was last saved or restored. */
typedef struct tac_last_save {
    char *label; /* null if there is none */
    tac_time time;
} tac_last_save;

/* A session's part, which a restore leaves alone. */
typedef struct tac_follower {
    unsigned watch;                    /* of tac_time_watch, as it has been told */
    bool advancing;                    /* as it has said, while its state is watched */
    bool is_resigned, deletes_objects; /* by a manager */
} tac_follower;

static inline tac_follower *tac_follower_of(const tac_session *session)
{
    return TAC_PART(tac_fedex_management_service, session, session);
}

static inline tac_last_save *tac_last_save_of(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_management_service, federation, federation);
}

/* attributes.c */

void tac_describe_federation(const tac_federation *federation, tac_mom_draft *draft);
void tac_describe_federate(const tac_member *member, tac_mom_draft *draft);
void tac_on_query_auto_provide(tac_member *member, const tac_query_auto_provide_frame *frame);
tac_time tac_shown_galt(const tac_member *member);
bool tac_is_advance_blocked(const tac_member *member);
/* The objects whose privilege to delete the member holds: of one class, or with zero of any. */
uint64_t tac_count_deletable(const tac_member *member, uint32_t class_id);

/* management.c */

#define TAC_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Reflects these attributes of a federate's object, or with handle zero of the federation's. */
void tac_announce_change(const tac_federation *federation, uint32_t handle,
                         const char *const *names);
/* Seconds between reflections of the member's HLAfederate object, or zero. */
void tac_set_report_period(tac_member *member, uint32_t period);
tac_switches *tac_switches_of(const tac_member *member);
/* Ends the member's connection, and has it resign in place of being lost. */
void tac_resign_for(tac_member *member, const tac_member *manager, bool delete_objects);

/* reports.c */

/* Sends an interaction from the RTI to those that subscribe to it under HLAmanager. `cause`, if not
 * null, pays for the frames. */
void tac_send_report(tac_federation *federation, tac_member *cause,
                     const tac_account_frame *report);
void tac_report_loss(tac_member *lost);
tac_mom_draft tac_start_report(const tac_member *subject, const char *path);
/* Sends the report, and releases it. */
void tac_answer(const tac_mom_request *asked, tac_mom_draft *draft);
/* Sends HLAreportMOMexception. */
__attribute__((format(printf, 3, 4))) void tac_refuse_request(const tac_mom_request *asked,
                                                              bool parameter_error,
                                                              const char *format, ...);
void tac_on_manage(tac_member *member, const tac_manage_frame *frame);

/* parameters.c. Those that read refuse the request, and give false, if the parameter is missing or
 * malformed. */

bool tac_has_parameter(const tac_mom_request *asked, const char *name);
bool tac_read_number_parameter(const tac_mom_request *asked, const char *name, uint32_t most,
                               uint32_t *number);
bool tac_read_handle_parameter(const tac_mom_request *asked, const char *name, uint64_t *id);
/* An undefined one is TAC_NO_TIME. */
bool tac_read_time_parameter(const tac_mom_request *asked, const char *name, tac_time *time);
/* These three append: a run of MessagePack integers, UTF-8, and bytes. */
bool tac_read_handles_parameter(const tac_mom_request *asked, const char *name, tac_buffer *ids);
bool tac_read_text_parameter(const tac_mom_request *asked, const char *name, tac_buffer *text);
bool tac_read_opaque_parameter(const tac_mom_request *asked, const char *name, tac_buffer *bytes);

/* commands.c */

void tac_serve_command(const tac_mom_request *asked, unsigned kind);
void tac_serve_resignation(const tac_mom_request *asked);
void tac_serve_reporting(const tac_mom_request *asked, unsigned which);
void tac_serve_federate_switches(const tac_mom_request *asked);
void tac_serve_federation_switches(const tac_mom_request *asked);
void tac_on_convey_regions(tac_member *member, const tac_convey_regions_frame *frame);

/* modules.c */

const char *tac_mim_designator(const tac_federation *federation);
/* Writes the attributes that come from the modules: a federate's, or with null the federation's. */
void tac_describe_modules(const tac_federation *federation, const tac_member *member,
                          tac_mom_draft *draft);
void tac_serve_module(const tac_mom_request *asked, unsigned of_federate);
void tac_serve_mim(const tac_mom_request *asked);

#endif
