/* The settable limits, defined once for the executive, its flags and federation files. */
#ifndef TAC_BASE_LIMIT_TABLE_H
#define TAC_BASE_LIMIT_TABLE_H

#include "base/error.h"

#include <tactus/limits.h>

#define TAC_KIB(count) ((size_t)(count) << 10)
#define TAC_MIB(count) ((size_t)(count) << 20)

/* X(field, flag, is a size, least, default, most, help, with), where `with` is passed through. */
/* clang-format off */
#define TAC_LIMITS(X, with) \
    X(message_size, "max-message-size", true, TAC_KIB(1), TAC_MIB(256), TAC_MIB(1024), \
      "of a message's values and user tag (default: 256MiB)", with) \
    X(fom_size, "max-fom-size", true, TAC_KIB(1), TAC_MIB(32), TAC_MIB(1024), \
      "of a federation's merged model (default: 32MiB)", with) \
    X(fom_depth, "max-fom-depth", false, 1, 64, 64, "levels of classes in a model (default: 64)", with) \
    X(name_size, "max-name-size", true, 32, 4096, TAC_KIB(64), \
      "of a name or a label (default: 4096)", with) \
    X(federates, "max-federates", false, 1, 4096, 1000000, "in one federation (default: 4096)", with) \
    X(federations, "max-federations", false, 1, 1024, 1000000, "at one time (default: 1024)", with) \
    X(unjoined, "max-unjoined", false, 4, 8192, 1000000, \
      "connections that are not joined (default: 8192)", with) \
    X(queued_bytes, "max-queued-bytes", true, TAC_MIB(16), TAC_MIB(2048), TAC_MIB(1 << 20), \
      "that wait for one federate (default: 2GiB)", with) \
    X(objects, "max-objects", false, 1, 20000000, UINT32_MAX, \
      "live ones that one federate has registered (default: 20000000)", with) \
    X(names, "max-names", false, 1, 20000000, UINT32_MAX, \
      "object names that are taken in one federation (default: 20000000)", with) \
    X(regions, "max-regions", false, 1, 16777215, 16777215, \
      "of one federate (default: 16777215)", with) \
    X(points, "max-points", false, 1, 1000000, UINT32_MAX, \
      "open synchronization points in one federation (default: 1000000)", with)

#define TAC_LIMIT_INDEX(field, ...) TAC_LIMIT_##field,
enum { TAC_LIMITS(TAC_LIMIT_INDEX, 0) TAC_LIMIT_COUNT };

#define TAC_LIMIT_DEFAULT(field, flag, is_size, least, usual, ...) .field = (usual),
#define TAC_DEFAULT_LIMITS ((tactus_limits){sizeof(tactus_limits), TAC_LIMITS(TAC_LIMIT_DEFAULT, 0)})
/* clang-format on */

typedef struct tac_limit {
    const char *name, *flag;
    bool is_size;
    size_t least, most, offset;
} tac_limit;

extern const tac_limit TAC_LIMIT_TABLE[TAC_LIMIT_COUNT];

static inline size_t *tac_limit_in(tactus_limits *limits, const tac_limit *limit)
{
    return (size_t *)((char *)limits + limit->offset);
}

/* Fails with InvalidArgument outside the limit's range. `what` names it in the message. */
tactus_status tac_limit_check(const tac_limit *limit, size_t value, const char *what,
                              tac_error *error);

/* Checks those that are set, and gives the others their defaults. Fails with InvalidArgument. */
tactus_status tac_limits_complete(tactus_limits *limits, tac_error *error);

/* A message's values with their handles and lengths, and its user tag. */
static inline size_t tac_largest_body(const tactus_limits *limits)
{
    return limits->message_size + TAC_MIB(1);
}

/* What a link takes in one piece: the largest frame, behind all that may have gathered. */
static inline size_t tac_largest_batch(const tactus_limits *limits)
{
    return (limits->message_size > limits->fom_size ? limits->message_size : limits->fom_size) +
           TAC_MIB(16);
}

#endif
