/* An FMU in a federation's save. */
#include "devs/engine/save.h"
#include "fmi/run/fmu.h"

static void image_waiting(tac_image *image, tactus_fmu *fmu)
{
    const tac_description *description = &fmu->description;
    size_t count = tac_image_count(image, fmu->waiting.count);
    for (; tac_image_loads(image) && fmu->waiting.count; fmu->waiting.count--)
        tac_setting_of(fmu, fmu->waiting.items[fmu->waiting.count - 1])->waits = false;
    for (size_t i = 0; i < count; i++) {
        const tac_variable *variable = image->output ? tac_whole_of(fmu->waiting.items[i]) : NULL;
        size_t index = tac_image_number(
            image, variable ? (size_t)(variable - description->variables) : 0, SIZE_MAX);
        tactus_bytes value = tac_image_bytes(
            image,
            variable ? tac_buffer_bytes(&tac_setting_of(fmu, variable)->value) : (tactus_bytes){0});
        if (!variable && tac_image_check(image, index < description->public.variable_count))
            tac_fmu_queue(fmu, &description->variables[index], value);
    }
}

/* An element is set as a part of its whole array, whose other values are kept for that. */
static void image_arrays(tac_image *image, tactus_fmu *fmu)
{
    for (size_t i = 0; i < fmu->description.elements.count; i++) {
        tac_buffer *value = &tac_setting_of(fmu, fmu->description.elements.items[i])->value;
        if (tac_image_loads(image))
            value->size = 0;
        tac_image_buffer(image, value);
    }
}

static void image_exchange(tac_image *image, tactus_fmu *fmu)
{
    tac_exchange *exchange = &fmu->exchange;
    double limit = fmu->plan.limit;
    tac_image_double(image, &limit);
    TAC_IMAGE_UP_TO(image, exchange->has_new_limit, 1);
    exchange->has_new_limit |= limit != fmu->plan.limit;
    tac_image_double(image, &exchange->origin);
    tac_image_double(image, &exchange->event_time);
    tac_image_double(image, &exchange->engine_event_time);
    tac_image_double(image, &exchange->next_time);
    TAC_IMAGE_UP_TO(image, exchange->wants_first_event, 1);
    TAC_IMAGE_UP_TO(image, exchange->wants_end, 1);
    if (tac_image_check(image, exchange->nominals))
        tac_image_doubles(image, exchange->nominals, fmu->description.public.state_count);
}

void tac_image_fmu(tac_image *image, tactus_fmu *fmu)
{
    tac_buffer own = {0};
    if (image->output)
        (void)tac_fmu_adopt(fmu, tac_instance_serialize(&fmu->instance, &own));
    tactus_bytes state = tac_image_bytes(image, tac_buffer_bytes(&own));
    if (tac_image_loads(image) && !image->input.failed)
        tac_image_check(image,
                        !tac_fmu_adopt(fmu, tac_instance_deserialize(&fmu->instance, state)));
    tac_buffer_release(&own);
    tac_image_double(image, &fmu->time);
    tac_image_double(image, &fmu->row_time);
    tac_image_double(image, &fmu->fixed_step);
    TAC_IMAGE_UP_TO(image, fmu->ended, 1);
    image_arrays(image, fmu);
    tac_image_events(image, fmu);
    image_waiting(image, fmu);
    for (size_t i = 0; i < fmu->inputs.count; i++)
        TAC_IMAGE_UP_TO(image, fmu->inputs.items[i].passed, fmu->inputs.items[i].points.count);
    if (!tac_fmu_steps_itself(fmu))
        image_exchange(image, fmu);
}

size_t tac_fmu_save_part(const void *data, void *bytes, size_t capacity)
{
    tac_buffer whole = {0};
    tac_image_fmu(&(tac_image){&whole}, *(tactus_fmu *const *)data);
    size_t size = whole.size;
    if (size && size <= capacity)
        memcpy(bytes, whole.data, size);
    tac_buffer_release(&whole);
    return size;
}

bool tac_fmu_restore_part(void *data, const void *bytes, size_t size)
{
    tac_image image = tac_image_of((tactus_bytes){bytes, size});
    tac_image_fmu(&image, *(tactus_fmu **)data);
    return tac_image_is_whole(&image);
}
