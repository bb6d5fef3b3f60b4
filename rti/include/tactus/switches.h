/* The switches, as HLA 4 gets and sets them. <tactus/federate.h> has the rules that all calls
 * share. */
#ifndef TACTUS_SWITCHES_H
#define TACTUS_SWITCHES_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

typedef enum tactus_switch {
    /* These belong to one federate. The first four are those of <tactus/advisories.h> and
     * <tactus/regions.h>. */
    TACTUS_SWITCH_OBJECT_CLASS_RELEVANCE_ADVISORY = 1,
    TACTUS_SWITCH_ATTRIBUTE_RELEVANCE_ADVISORY = 2,
    TACTUS_SWITCH_INTERACTION_RELEVANCE_ADVISORY = 3,
    TACTUS_SWITCH_ATTRIBUTE_SCOPE_ADVISORY = 4,
    TACTUS_SWITCH_CONVEY_REGION_DESIGNATOR_SETS = 5,
    TACTUS_SWITCH_SERVICE_REPORTING = 6,
    TACTUS_SWITCH_EXCEPTION_REPORTING = 7,
    TACTUS_SWITCH_SEND_SERVICE_REPORTS_TO_FILE = 8, /* always off */
    /* These belong to the federation, and can only be read. */
    TACTUS_SWITCH_AUTO_PROVIDE = 9,                   /* it takes a round trip */
    TACTUS_SWITCH_DELAY_SUBSCRIPTION_EVALUATION = 10, /* always off */
    TACTUS_SWITCH_ADVISORIES_USE_KNOWN_CLASS = 11,    /* always on */
    TACTUS_SWITCH_ALLOW_RELAXED_DDM = 12,             /* always off */
    TACTUS_SWITCH_NON_REGULATED_GRANT = 13            /* always on */
} tactus_switch;

/* Whether the switch is in force. */
TACTUS_API tactus_status tactus_get_switch(tactus_federate *federate, tactus_switch which,
                                           bool *on);

/* Sets one of the federate's own, which may be so already. Fails with InvalidArgument for one of
 * the federation's and for reports to a file, or with ReportServiceInvocationsAreSubscribed. */
TACTUS_API tactus_status tactus_set_switch(tactus_federate *federate, tactus_switch which, bool on);

TACTUS_END_DECLARATIONS

#endif
