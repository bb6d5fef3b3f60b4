/* Saves: the file, and behind its checksum the images of the executive and of a federate. */
#include "fuzz.h"

#include "base/folder.h"
#include "base/text_file.h"
#include "fedex/server/assembly.h"
#include "fedex/server/sqlite.h"
#include "fom/model.h"
#include "support/memory_saves.h"
#include "support/world.h"

#include <stdio.h>

static const char MODULE[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><objects><objectClass>"
    "<name>HLAobjectRoot</name><objectClass><name>Ship</name><attribute><name>cargo</name>"
    "<order>TimeStamp</order><dimensions><dimension>X</dimension></dimensions></attribute>"
    "</objectClass></objectClass></objects><interactions><interactionClass>"
    "<name>HLAinteractionRoot</name><interactionClass><name>Letter</name><order>TimeStamp</order>"
    "<parameter><name>text</name></parameter></interactionClass></interactionClass></interactions>"
    "<dimensions><dimension><name>X</name><upperBound>4</upperBound></dimension></dimensions>"
    "</objectModel>";

static const tactus_object_class SHIP = {2};
static const tactus_attribute CARGO = {2};
static const tactus_interaction_class LETTER = {2};
static const tactus_parameter TEXT = {1};
static const tactus_dimension ACROSS = {1};
static const tactus_bytes TAG = {"tag", 3};

typedef struct actor {
    tactus_federate *rti;
    tactus_region region;
    tactus_object ship;
} actor;

static tactus_fom *model;
static memory_saves storage; /* keeps the sound save */
static world *scene;
static tac_store *store;
static actor sender, receiver;
static size_t restored;

#define DO(call) FUZZ_CHECK((call) == TACTUS_OK)

static void on_save(tactus_federate *rti, const char *label, tactus_time time, void *context)
{
    (void)label, (void)time, (void)context;
    DO(tactus_federate_save_begun(rti));
}

static void on_restore(tactus_federate *rti, const tactus_restoration *saved, void *context)
{
    (void)context;
    fuzz_touch(saved->name, strlen(saved->name));
    tactus_federate_restore_complete(rti);
}

static void on_restored(tactus_federate *rti, const tactus_restoration *saved, void *context)
{
    (void)rti, (void)context;
    fuzz_touch(saved->state.data, saved->state.size);
    restored++;
}

static void on_interaction(tactus_federate *rti, const tactus_interaction *it, void *context)
{
    (void)rti, (void)context;
    for (size_t i = 0; i < it->count; i++)
        fuzz_touch(it->values[i].data, it->values[i].size);
}

static void on_line(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)context;
    fuzz_touch(line, strlen(line));
}

static void join(actor *self, const char *name)
{
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .initiate_federate_save = on_save,
                                  .initiate_federate_restore = on_restore,
                                  .federation_restored = on_restored,
                                  .receive_interaction = on_interaction,
                                  .log = on_line};
    tactus_setup setup = {.size = sizeof setup,
                          .federation = "f",
                          .name = name,
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = self == &receiver,
                          .lookahead = tactus_int64(1)};
    DO(tactus_join(self->rti, &setup, 1));
}

static void open_scene(void)
{
    tac_error error;
    scene = world_new(1);
    restored = 0;
    DO(tac_sqlite_store_open(NULL, &store, &error));
    tac_fedex_set_store(world_fedex(scene), store);
    tac_fedex_set_save_storage(world_fedex(scene), &storage.interface);
    sender.rti = world_connect(scene, NULL);
    receiver.rti = world_connect(scene, NULL);
    tactus_federation_options options = {.size = sizeof options,
                                         .name = "f",
                                         .fom = model,
                                         .time_type = TACTUS_TIME_INT64,
                                         .routes = TACTUS_ROUTES_DIRECT};
    DO(tactus_create_federation_execution(sender.rti, &options));
    join(&sender, "sender");
    join(&receiver, "receiver");
}

static void close_scene(void)
{
    tactus_federate_free(sender.rti);
    tactus_federate_free(receiver.rti);
    world_free(scene);
    tac_sqlite_store_close(store);
}

static void evoke_all(const actor *self)
{
    while (tactus_evoke_callback(self->rti, 1) == TACTUS_OK)
        continue;
}

static void let_both_run(void)
{
    for (int round = 0; round < 3; round++) {
        evoke_all(&sender);
        evoke_all(&receiver);
    }
}

static tactus_status place(const actor *self, uint64_t lower)
{
    TAC_TRY(tactus_set_range_bounds(self->rti, self->region, ACROSS, (tactus_range){lower, 4}));
    return tactus_commit_region_modifications(self->rti, &self->region, 1);
}

static void declare(actor *self, const char *name)
{
    tactus_federate *rti = self->rti;
    DO(tactus_create_region(rti, &ACROSS, 1, &self->region));
    DO(place(self, 0));
    tactus_attribute_region use = {self->region, &CARGO, 1};
    DO(tactus_enable_attribute_scope_advisory_switch(rti));
    DO(tactus_enable_attribute_relevance_advisory_switch(rti));
    DO(tactus_publish_object_class_attributes(rti, SHIP, NULL, 0));
    DO(tactus_publish_interaction_class(rti, LETTER));
    DO(tactus_subscribe_interaction_class(rti, LETTER));
    DO(tactus_subscribe_object_class_attributes_with_regions(rti, SHIP, &use, 1));
    DO(tactus_register_named_object(rti, SHIP, name, 1, &self->ship));
    DO(tactus_associate_regions_for_updates(rti, self->ship, &use, 1));
    DO(tactus_register_federation_synchronization_point(rti, name, TAG, NULL, 0));
}

/* It may fail after a restore of something else than was saved. */
static tactus_status bustle(const actor *self, int64_t time)
{
    tactus_retraction retraction;
    tactus_send_options retractable = {.size = sizeof retractable, .retraction = &retraction};
    tactus_parameter_value text = {TEXT, "text", 4};
    TAC_TRY(tactus_send_interaction(self->rti, LETTER, &text, 1, tactus_int64(time), NULL));
    TAC_TRY(tactus_update_attribute_values(self->rti, self->ship,
                                           &(tactus_attribute_value){CARGO, "x", 1}, 1,
                                           tactus_int64(time), &retractable));
    TAC_TRY(place(self, (uint64_t)time % 4));
    tactus_store_record record = {.size = sizeof record, .data = TAG};
    return tactus_store_put(self->rti, &record, NULL);
}

/* The receiver is saved with a notice that lacks its body, and with frames that it has not read. */
static void make_save(void)
{
    if (model)
        return;
    model = tactus_fom_new();
    DO(tactus_fom_load_text(model, MODULE, strlen(MODULE), "ships.xml"));
    storage = memory_saves_new();
    open_scene();
    declare(&sender, "one");
    declare(&receiver, "two");
    let_both_run();
    DO(tactus_attribute_ownership_acquisition(receiver.rti, sender.ship, &CARGO, 1, TAG));
    DO(tactus_time_advance_request(receiver.rti, tactus_int64(9)));
    DO(tactus_request_federation_save(sender.rti, "sound", tactus_no_time()));
    evoke_all(&receiver);
    world_slow_bodies(scene, 0);
    DO(bustle(&sender, 5));
    evoke_all(&receiver);
    DO(tactus_federate_save_complete(receiver.rti, TAG));
    DO(bustle(&sender, 6));
    evoke_all(&sender);
    DO(tactus_federate_save_complete(sender.rti, TAG));
    let_both_run();
    FUZZ_CHECK(storage.kept.label);
    close_scene();
}

enum { PARTS = 5 };

static tac_buffer *part_of(tac_save *save, uint64_t index)
{
    tac_buffer *parts[PARTS] = {&save->image, &save->federates.items[1].image,
                                &save->federates.items[0].image, &save->records, &save->fom};
    return parts[index % PARTS];
}

static void go_on(const actor *self)
{
    (void)bustle(self, 30);
    (void)tactus_synchronization_point_achieved(self->rti, "one", true);
    (void)tactus_unconditional_attribute_ownership_divestiture(self->rti, self->ship, &CARGO, 1);
    (void)tactus_time_advance_request(self->rti, tactus_int64(40));
    let_both_run();
    (void)tactus_unsubscribe_object_class_attributes_with_regions(
        self->rti, SHIP, &(tactus_attribute_region){self->region, &CARGO, 1}, 1);
    (void)tactus_delete_object_instance(self->rti, self->ship, tactus_no_time(), NULL);
    (void)tactus_delete_region(self->rti, self->region);
}

/* The first byte says which part of the sound save the rest replaces. A restore that is refused
 * leaves a federation that still runs. */
bool fuzz_images(tactus_bytes input)
{
    make_save();
    tac_buffer *part = part_of(&storage.kept, fuzz_take_number(&input, 1)), sound = *part;
    *part = (tac_buffer){0};
    tac_buffer_append(part, input.data, input.size);
    open_scene();
    tactus_status status = tactus_request_federation_restore(sender.rti, "sound");
    tac_buffer_release(part);
    *part = sound;
    FUZZ_CHECK(status == TACTUS_OK || strstr(tactus_error_message(sender.rti), "'sound'"));
    let_both_run();
    if (restored) {
        go_on(&sender);
        go_on(&receiver);
        let_both_run();
    } else if (status != TACTUS_OK) {
        DO(tactus_advance_to(sender.rti, tactus_int64(9), 1));
        DO(tactus_advance_to(receiver.rti, tactus_int64(9), 1));
    }
    close_scene();
    return restored == 2;
}

void sow_images(fuzz_sink *sink)
{
    make_save();
    for (uint64_t index = 0; index < PARTS; index++) {
        const tac_buffer *part = part_of(&storage.kept, index);
        tac_buffer seed = {0};
        fuzz_put_number(&seed, index, 1);
        tac_buffer_append(&seed, part->data, part->size);
        sink(tac_buffer_bytes(&seed));
        tac_buffer_release(&seed);
    }
}

static char *folder, *path;
static tac_save_storage *files;
static tac_buffer sound_file;

static void remove_files(void)
{
    tac_remove_folder(folder);
}

static void make_file(void)
{
    tac_error error;
    make_save();
    if (folder)
        return;
    DO(tac_make_temporary_folder("tactus-fuzz", &folder, &error));
    FUZZ_CHECK(atexit(remove_files) == 0);
    DO(tac_sqlite_save_storage_open(folder, &files, &error));
    DO(files->write(files, &storage.kept, &error));
    path = tac_format("%s/f.sound.save", folder);
    DO(tac_read_file(path, SIZE_MAX / 8, &sound_file, &error));
}

static bool is_same(const tac_buffer *a, const tac_buffer *b)
{
    return tac_bytes_equal(tac_buffer_bytes(a), tac_buffer_bytes(b));
}

static void check_is_sound(tac_save *save)
{
    tac_save *sound = &storage.kept;
    FUZZ_CHECK(save->time_type == sound->time_type && save->time == sound->time &&
               save->federates.count == sound->federates.count);
    for (uint64_t index = 0; index < PARTS; index++)
        FUZZ_CHECK(is_same(part_of(save, index), part_of(sound, index)));
    for (size_t i = 0; i < save->federates.count; i++) {
        const tac_saved_federate *a = &save->federates.items[i], *b = &sound->federates.items[i];
        FUZZ_CHECK(a->handle == b->handle && a->time == b->time && is_same(&a->state, &b->state) &&
                   strcmp(a->name, b->name) == 0 && strcmp(a->type, b->type) == 0);
    }
}

/* A database is larger than an input may be, so the input is damage to a sound file: how much is
 * cut off its end, and then places, each with a mask for its byte. It is read right or not at all.
 */
bool fuzz_save(tactus_bytes input)
{
    make_file();
    tac_buffer bytes = {0};
    tac_buffer_append(&bytes, sound_file.data, sound_file.size);
    FUZZ_CHECK(bytes.size > 0);
    size_t size = bytes.size - fuzz_take_number(&input, 2) % (bytes.size + 1);
    while (input.size) {
        size_t place = fuzz_take_number(&input, 2) % bytes.size;
        bytes.data[place] ^= (uint8_t)fuzz_take_number(&input, 1);
    }
    FILE *file = fopen(path, "we");
    FUZZ_CHECK(file && fwrite(bytes.data, 1, size, file) == size && fclose(file) == 0);
    tac_buffer_release(&bytes);
    tac_save save = {0};
    tac_error error;
    bool accepted = files->read(files, "f", "sound", &save, &error) == TACTUS_OK;
    if (accepted)
        check_is_sound(&save);
    FUZZ_CHECK(accepted || strstr(error.message, path));
    tac_save_release(&save);
    return accepted;
}

/* The header and the schema are in the first page, and rows lie at the ends of the others. */
void sow_save(fuzz_sink *sink)
{
    static const uint16_t PLACES[] = {0, 16, 18, 28, 63, 71, 100, 3900, 4104, 8100, 8200, 12200};
    for (size_t i = 0; i < TAC_COUNT(PLACES); i++) {
        tac_buffer seed = {0};
        fuzz_put_number(&seed, 0, 2);
        fuzz_put_number(&seed, PLACES[i], 2);
        fuzz_put_number(&seed, i, 1);
        sink(tac_buffer_bytes(&seed));
        tac_buffer_release(&seed);
    }
}
