/* What an executive allows. It tells each federate that connects, so that a call past a limit is
 * refused before anything is sent. */
#ifndef TACTUS_LIMITS_H
#define TACTUS_LIMITS_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

/* Set `size` to sizeof the struct. Zero in any other field means its default. Sizes are in bytes.
 */
typedef struct tactus_limits {
    size_t size;
    /* A message's values and user tag together, or a record of the model store. Default: 256 MiB,
     * or a quarter of `queued_bytes` if that is less. */
    size_t message_size;
    /* A federation's merged model, as it is sent. Default: 32 MiB, or as above. */
    size_t fom_size;
    size_t fom_depth;   /* levels of classes below a root. Default, and at most: 64 */
    size_t name_size;   /* of a federation, a federate, an object or a point. Default: 4,096 */
    size_t federates;   /* joined to one federation, or on its roster. Default: 4,096 */
    size_t federations; /* Default: 1,024 */
    size_t unjoined;    /* connections that are not joined. Default: 8,192 */
    /* What may wait for one federate, in the executive and again in the federate. Past it, that
     * federate loses its connection. Default: 2 GiB, or four times the larger of `message_size`
     * and `fom_size` if that is more. */
    size_t queued_bytes;
    size_t objects; /* live ones that one federate has registered. Default: 20,000,000 */
    size_t names;   /* of objects, reserved or in use in one federation. Default: 20,000,000 */
    size_t regions; /* of one federate. Default, and at most: 16,777,215 */
    size_t points;  /* open synchronization points in one federation. Default: 1,000,000 */
} tactus_limits;

TACTUS_END_DECLARATIONS

#endif
