/* What a model may ask of the run: the time, random numbers and the model store. */
#include "base/c_locale.h"
#include "devs/dynamic/dynamic.h"
#include "devs/engine/save.h"
#include "support/hash.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

/* Both start from the seed and the model's path, so neither depends on where the model runs. */
typedef struct tac_streams {
    uint64_t random[4];
    uint64_t data_ids;
    /* A guess at the next exponential draw: the value that `foreseen_word` would give. */
    uint64_t foreseen_word;
    double foreseen;
} tac_streams;

typedef struct stored_data {
    size_t size;
    char data[];
} stored_data;

double tactus_devs_now(const tactus_devs_context *self)
{
    return self ? self->kernel->simulator->now : NAN;
}

const tactus_devs_model *tactus_devs_self(const tactus_devs_context *self)
{
    return self ? self->model : NULL;
}

void tactus_devs_fail(tactus_devs_context *self, const char *format, ...)
{
    if (!self)
        return;
    tac_error cause = {"the model has failed"};
    va_list arguments;
    va_start(arguments, format);
    if (format)
        (void)tac_vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    tac_run_fail(self->kernel->simulator, TACTUS_MODEL_FAILED, self->model, "%s", cause.message);
}

TAC_INLINE uint64_t rotate(uint64_t word, int bits)
{
    return word << bits | word >> (64 - bits);
}

TAC_INLINE uint64_t peek(const tac_streams *streams)
{
    return rotate(streams->random[0] + streams->random[3], 23) + streams->random[0];
}

TAC_INLINE double uniform_of(uint64_t word)
{
    return (double)(int64_t)(word >> 11) * 0x1p-53;
}

TAC_INLINE double exponential_of(uint64_t word)
{
    return 0 - log(1 - uniform_of(word));
}

TAC_INLINE void foresee(tac_streams *streams)
{
    streams->foreseen_word = peek(streams);
    streams->foreseen = exponential_of(streams->foreseen_word);
}

__attribute__((cold, noinline)) static tac_streams *make_streams(tactus_devs_context *self)
{
    tactus_devs_simulator *simulator = self->kernel->simulator;
    tac_streams *streams = tac_slab_take(&simulator->slab, sizeof *streams);
    uint64_t key =
        tac_hash_word(tac_model_path_hash(self->model), tac_hash_word(0, simulator->options.seed));
    if (simulator->dynamic)
        key ^= *tac_birthmark_of(simulator, self->model);
    for (size_t i = 0; i < TAC_COUNT(streams->random); i++)
        streams->random[i] = tac_hash_word(key, i);
    streams->data_ids = tac_hash_word(key, TAC_COUNT(streams->random));
    foresee(streams);
    return self->model->streams = streams;
}

void tac_streams_release(tactus_devs_context *part)
{
    tac_slab_give(&part->kernel->simulator->slab, part->model->streams, sizeof(tac_streams));
}

TAC_INLINE tac_streams *streams_of(tactus_devs_context *self)
{
    return TAC_LIKELY(self->model->streams) ? self->model->streams : make_streams(self);
}

void tac_image_streams(tac_image *image, tactus_devs_context *part)
{
    if (!tac_image_has(image, part->model->streams)) {
        tac_streams_release(part);
        part->model->streams = NULL;
        return;
    }
    tac_streams *streams = streams_of(part);
    for (size_t i = 0; i < TAC_COUNT(streams->random); i++)
        TAC_IMAGE(image, streams->random[i]);
    TAC_IMAGE(image, streams->data_ids);
}

TAC_INLINE uint64_t draw(tactus_devs_context *self)
{
    if (TAC_UNLIKELY(!self))
        return 0;
    tac_streams *streams = streams_of(self);
    uint64_t *words = streams->random, result = peek(streams);
    uint64_t a = words[0], b = words[1], c = words[2] ^ a, d = words[3] ^ b;
    words[0] = a ^ d;
    words[1] = b ^ c;
    words[2] = c ^ (b << 17);
    words[3] = rotate(d, 45);
    return result;
}

uint64_t tactus_devs_random(tactus_devs_context *self)
{
    return draw(self);
}

double tactus_devs_uniform(tactus_devs_context *self)
{
    return uniform_of(draw(self));
}

/* The draw is usually a time advance, on which the choice of the next step waits. So each call
 * takes the logarithm for the next one, which the processor can overlap with that step. A model
 * that draws something else in between gets no more guesses, and the same values. */
double tactus_devs_exponential(tactus_devs_context *self, double mean)
{
    if (TAC_UNLIKELY(!self))
        return mean * 0;
    uint64_t word = draw(self);
    tac_streams *streams = self->model->streams;
    if (word != streams->foreseen_word)
        return mean * exponential_of(word);
    double drawn = mean * streams->foreseen;
    foresee(streams);
    return drawn;
}

/* Box and Muller's transform, which keeps no spare draw for a saved state to miss. */
double tactus_devs_normal(tactus_devs_context *self, double mean, double deviation)
{
    double radius = sqrt(2 * exponential_of(draw(self)));
    return mean + deviation * radius * cos(2 * M_PI * uniform_of(draw(self)));
}

static void keep_data(tactus_devs_simulator *simulator, tactus_devs_data_id id, tactus_bytes data)
{
    stored_data *stored = tac_slab_take(&simulator->slab, sizeof *stored + data.size);
    stored->size = data.size;
    if (data.size)
        memcpy(stored->data, data.data, data.size);
    tac_map_put(&simulator->data, id, stored);
}

void tac_image_stored_data(tac_image *image, tactus_devs_simulator *simulator)
{
    size_t position = 0;
    if (tac_image_loads(image))
        tac_map_release(&simulator->data, NULL);
    for (size_t count = tac_image_count(image, simulator->data.count); count > 0; count--) {
        const tac_map_slot *slot = tac_image_next(image, &simulator->data, &position);
        const stored_data *stored = slot ? slot->value : NULL;
        uint64_t id = tac_image_number(image, slot ? slot->key : 0, UINT64_MAX);
        tactus_bytes data = tac_image_bytes(
            image, stored ? (tactus_bytes){stored->data, stored->size} : (tactus_bytes){0});
        if (!slot)
            keep_data(simulator, id, data);
    }
}

tactus_status tactus_devs_put(tactus_devs_context *self, const void *data, size_t size,
                              tactus_devs_data_id *id)
{
    if (!self)
        return TACTUS_INVALID_ARGUMENT;
    tactus_devs_simulator *simulator = self->kernel->simulator;
    if (size && !data) {
        tac_run_fail(simulator, TACTUS_INVALID_ARGUMENT, self->model, "it puts null data");
        return TACTUS_INVALID_ARGUMENT;
    }
    tactus_devs_data_id made;
    do
        made = tac_hash_word(simulator->data_salt, streams_of(self)->data_ids++) >> 1;
    while (!made);
    if (id)
        *id = made;
    if (simulator->driver)
        return simulator->driver->put(self, made, (tactus_bytes){data, size});
    keep_data(simulator, made, (tactus_bytes){data, size});
    return TACTUS_OK;
}

tactus_status tactus_devs_fetch(tactus_devs_context *self, tactus_devs_data_id id,
                                tactus_bytes *data)
{
    if (!self || !data)
        return TACTUS_INVALID_ARGUMENT;
    *data = (tactus_bytes){"", 0};
    tactus_devs_simulator *simulator = self->kernel->simulator;
    if (simulator->driver)
        return simulator->driver->fetch(self, id, data);
    const stored_data *stored = tac_map_get(&simulator->data, id);
    if (!stored) {
        tac_run_fail(simulator, TACTUS_DATA_NOT_FOUND, self->model,
                     "the model store has no data with the id %" PRIu64, id);
        return TACTUS_DATA_NOT_FOUND;
    }
    *data = (tactus_bytes){stored->data, stored->size};
    return TACTUS_OK;
}
