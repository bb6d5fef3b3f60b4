/* An image is state as a run of MessagePack values. One function describes a struct both ways: it
 * writes the fields if the image has an `output`, and otherwise reads them into a zeroed struct.
 *
 * Reading trusts nothing. Failure is sticky and every later read gives zero, so a caller checks
 * once, at the end, and must only leave what it has built fit to be freed. */
#ifndef TAC_BASE_IMAGE_H
#define TAC_BASE_IMAGE_H

#include "base/map.h"
#include "base/reader.h"
#include "base/set.h"
#include "base/time_value.h"

typedef struct tac_image {
    tac_buffer *output;
    tac_reader input;
    const struct tac_renumbering *renumbering; /* for one that holds an object model's ids */
} tac_image;

static inline tac_image tac_image_of(tactus_bytes bytes)
{
    return (tac_image){.input = tac_reader_of(bytes)};
}

static inline bool tac_image_loads(const tac_image *image)
{
    return !image->output;
}

/* Fails the reading unless the condition holds. Returns whether all is well so far. */
static inline bool tac_image_check(tac_image *image, bool condition)
{
    if (!condition && tac_image_loads(image))
        tac_read_fail(&image->input);
    return condition && !image->input.failed;
}

/* Whether all of it has been read, and nothing was wrong. */
static inline bool tac_image_is_whole(const tac_image *image)
{
    return !image->input.failed && image->input.left == 0;
}

/* Each of the next three returns what it has written or read. */
uint64_t tac_image_number(tac_image *image, uint64_t value, uint64_t most);
/* The count of what follows, which is never more than the bytes that are left. */
size_t tac_image_count(tac_image *image, size_t count);
/* What is read points into the image. */
tactus_bytes tac_image_bytes(tac_image *image, tactus_bytes bytes);

/* A number, a flag or a constant of an enumeration. */
#define TAC_IMAGE_UP_TO(image, field, most)                                                        \
    ((field) = (__typeof__(field))tac_image_number((image), (uint64_t)(field), (most)))
#define TAC_IMAGE(image, field)                                                                    \
    TAC_IMAGE_UP_TO(image, field, UINT64_MAX >> (64 - 8 * sizeof(field)))

/* The length of a vector, whose items the caller goes on to describe. */
#define TAC_IMAGE_LENGTH(image, vector)                                                            \
    do {                                                                                           \
        size_t length = tac_image_count((image), (vector).count);                                  \
        TAC_EXTEND(vector, length);                                                                \
    } while (0)

void tac_image_buffer(tac_image *image, tac_buffer *buffer);

/* A text that is never null once it has been read. The caller frees it. */
void tac_image_text(tac_image *image, char **text);

/* The ids are below `limit`. */
void tac_image_set(tac_image *image, tac_set *set, size_t limit);

/* A sparse list: each item follows a true flag, and a false one ends it. When writing, this returns
 * `more`. */
static inline bool tac_image_has(tac_image *image, bool more)
{
    return tac_image_number(image, more, 1);
}

/* When writing, the map's next entry from `*position`; null at the end, and when reading. */
const tac_map_slot *tac_image_next(const tac_image *image, const tac_map *map, size_t *position);

#endif
