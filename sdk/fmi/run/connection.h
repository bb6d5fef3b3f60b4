/* A variable that is tied to an attribute, and its values as they travel. */
#ifndef TAC_FMI_CONNECTION_H
#define TAC_FMI_CONNECTION_H

#include "fmi/description/value.h"
#include "support/conversion.h"
#include "support/coupling_error.h"

typedef struct tac_fmu_connection {
    const tac_variable *variable;
    bool is_input;
    char *class_name, *attribute_name, *object_name;
    const struct tac_encoding *encoding;
    uint32_t first_round;
    tactus_fmu_timing timing;
    tactus_fmu *fmu;
    tac_conversion conversion;
    char *source_member, *map;

    /* Once the federate has joined. */
    struct tac_group_member *member;
    struct tac_fmu_connection *source; /* of an input that another member feeds */
    tactus_object_class object_class;
    tactus_attribute attribute;
    tactus_object object;          /* that is updated, or that has last fed the input */
    tactus_federate_handle sender; /* that has last fed the input */
    struct tac_fmu_connection
        *next;          /* an output of the same object, or an input of the attribute */
    tac_buffer encoded; /* the last value to travel */
    bool has_travelled;
    bool is_new; /* an input's `value` is yet to be taken */

    /* An input's values: the latest to come, and that of its FMU's last communication point. */
    tac_buffer value, taken;
    tac_coupling_error error;
    tac_buffer tried;         /* in an iteration's last trial */
    TAC_VECTOR(double) peaks; /* the largest size that iterations have seen of each element */

    /* An output, during the start-up. */
    uint32_t revisions; /* the values that it has sent */
    tac_buffer sent;    /* the last of them */
    double peak;        /* the largest size among them */
} tac_fmu_connection;

/* Whether a link's input can change only at events, and its source at any time. */
static inline bool tac_link_samples(const tac_fmu_connection *link)
{
    return link->variable->variability != TAC_CONTINUOUS &&
           link->source->variable->variability == TAC_CONTINUOUS;
}

void tac_fmu_connection_release(tac_fmu_connection *connection);

/* How a real output's value at the start-up compares with the last that it has sent. */
typedef enum tac_trend { TAC_MOVING, TAC_SETTLED, TAC_OVERFLOWN } tac_trend;
tac_trend tac_fmu_connection_trend(const tac_fmu_connection *output, tactus_bytes value,
                                   double tolerance);
void tac_fmu_connection_note_sent(tac_fmu_connection *output, tactus_bytes value);

/* These apply the conversion. They replace `result`, and fail with CouldNotEncode and
 * CouldNotDecode. */
tactus_status tac_fmu_connection_encode(const tac_fmu_connection *connection, tactus_bytes value,
                                        tac_buffer *result, tac_error *error);
tactus_status tac_fmu_connection_decode(const tac_fmu_connection *connection, tactus_bytes encoded,
                                        tac_buffer *result, tac_error *error);

#endif
