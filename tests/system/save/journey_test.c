/* The seeded simulation of saves. Travellers make one journey three ways, each under a schedule,
 * routes and a GALT algorithm of its own: unbroken, with a save, and from that save. */
#include "fedex/server/assembly.h"
#include "fedex/server/sqlite.h"
#include "save/kept.h"
#include "save/traveller.h"
#include "support/memory_saves.h"
#include "support/scratch.h"
#include "support/world.h"

#include <criterion/criterion.h>
#include <inttypes.h>

TestSuite(journey, .timeout = 60);

enum { TRAVELLERS = 3 };

static const char *const NAMES[] = {"a", "b", "c", NULL};

typedef struct party {
    uint64_t seed;
    world *stage;
    tac_store *store;
    traveller all[TRAVELLERS];
} party;

static party unbroken, saved, restored;
static memory_saves storage;
static tactus_fom *fom;

/* Those with no roster join in any order, and so get other handles than they had. */
static void gather(party *self, uint64_t seed, int way, tactus_federation_options options)
{
    tac_error error;
    self->seed = seed;
    self->stage = world_new(4 * seed + (uint64_t)way);
    cr_assert_eq(tac_sqlite_store_open(NULL, &self->store, &error), TACTUS_OK);
    tac_fedex_set_store(world_fedex(self->stage), self->store);
    tac_fedex_set_save_storage(world_fedex(self->stage), &storage.interface);
    world_slow_bodies(self->stage, 1 + (unsigned)world_random(self->stage, 40));
    options.size = sizeof options;
    options.fom = options.fom ? options.fom : fom;
    options.time_type = TACTUS_TIME_INT64;
    options.routes = (tactus_routes)world_random(self->stage, 2);
    options.galt = (tactus_galt_algorithm)world_random(self->stage, 2);
    tactus_federate *founder = world_connect(self->stage, NULL);
    cr_assert_eq(tactus_create_federation_execution(founder, &options), TACTUS_OK, "%s",
                 tactus_error_message(founder));
    tactus_federate_free(founder);
    uint64_t first = world_random(self->stage, TRAVELLERS);
    for (size_t i = 0; i < TRAVELLERS; i++) {
        size_t index = (first + i) % TRAVELLERS;
        traveller_join(&self->all[index], world_connect(self->stage, NULL), NAMES[index], seed);
    }
}

static void disband(party *self)
{
    for (size_t i = 0; i < TRAVELLERS; i++)
        tactus_federate_free(self->all[i].rti);
    world_free(self->stage);
    tac_sqlite_store_close(self->store);
}

static bool listen(party *self, traveller *one)
{
    tactus_status status = tactus_evoke_callback(one->rti, 0);
    if (*one->fault || (status != TACTUS_OK && status != TACTUS_TIMED_OUT))
        cr_assert_fail("seed %" PRIu64 ": %s", self->seed,
                       *one->fault ? one->fault : tactus_error_message(one->rti));
    return status == TACTUS_OK;
}

/* Random moves, until there have been so many or nothing is left to happen. */
static void travel(party *self, uint64_t moves)
{
    for (int idle = 0; moves > 0 && idle < 2; moves--) {
        if (world_random(self->stage, 2)
                ? world_step(self->stage)
                : listen(self, &self->all[world_random(self->stage, TRAVELLERS)])) {
            idle = 0;
            continue;
        }
        bool moved = world_step(self->stage);
        for (size_t i = 0; i < TRAVELLERS && !moved; i++)
            moved = listen(self, &self->all[i]);
        idle = moved ? 0 : idle + 1;
    }
}

static void set_out(party *self)
{
    for (size_t i = 0; i < TRAVELLERS; i++)
        traveller_set_out(&self->all[i]);
}

static void check_journals(const party *self, const char *what)
{
    for (size_t i = 0; i < TRAVELLERS; i++) {
        const traveller *one = &self->all[i];
        size_t start = one->restored ? saved.all[i].saved_at : 0;
        cr_assert(one->synchronized, "seed %" PRIu64 ": %s is stuck %s", self->seed, NAMES[i],
                  what);
        cr_assert(strcmp(one->journal, unbroken.all[i].journal + start) == 0,
                  "seed %" PRIu64 ": %s has other callbacks %s", self->seed, NAMES[i], what);
    }
}

static size_t length_up_to(const char *journal, int64_t time)
{
    const char *next = journal;
    while (strtoll(next, NULL, 10) <= time)
        next = strchr(next, ';') + 1;
    return (size_t)(next - journal);
}

/* All up to the time has come before the save, and nothing later. */
static void check_cut(int64_t time)
{
    for (size_t i = 0; i < TRAVELLERS; i++)
        cr_assert_eq(saved.all[i].saved_at, length_up_to(unbroken.all[i].journal, time),
                     "seed %" PRIu64 ": %s is not saved at %" PRId64, saved.seed, NAMES[i], time);
}

static void go_unbroken(uint64_t seed)
{
    gather(&unbroken, seed, 0, (tactus_federation_options){.roster = NAMES});
    set_out(&unbroken);
    travel(&unbroken, UINT64_MAX);
    disband(&unbroken);
    cr_assert(strstr(unbroken.all[0].journal, "letter") &&
              strstr(unbroken.all[0].journal, "sinks"));
}

static void ask(party *self, tactus_status (*request)(tactus_federate *rti, const char *label))
{
    tactus_federate *rti = self->all[world_random(self->stage, TRAVELLERS)].rti;
    cr_assert_eq(request(rti, "half"), TACTUS_OK, "seed %" PRIu64 ": %s", self->seed,
                 tactus_error_message(rti));
}

static tactus_status save_at_once(tactus_federate *rti, const char *label)
{
    return tactus_request_federation_save(rti, label, tactus_no_time());
}

static void make_save(uint64_t seed)
{
    int64_t time = 20 + (int64_t)(seed % 61);
    tactus_federation_options options = {.roster = NAMES};
    if (seed % 3 == 0) {
        options.save_label = "half";
        options.save_time = tactus_int64(time);
    }
    gather(&saved, seed, 1, options);
    if (seed % 3 == 1)
        cr_assert_eq(tactus_request_federation_save(saved.all[1].rti, "half", tactus_int64(time)),
                     TACTUS_OK);
    set_out(&saved);
    if (seed % 3 == 2) {
        travel(&saved, world_random(saved.stage, 300));
        ask(&saved, save_at_once);
    }
    travel(&saved, UINT64_MAX);
    for (size_t i = 0; i < TRAVELLERS; i++)
        cr_assert(saved.all[i].saved, "seed %" PRIu64 ": the save never comes", seed);
    check_journals(&saved, "with a save");
    if (seed % 3 != 2)
        check_cut(time);
    disband(&saved);
}

/* Either the federation starts from the save, or it is taken back to it from a journey of its own.
 */
static void go_back(uint64_t seed)
{
    tactus_fom *reordered = seed % 4 == 0 ? traveller_model_with_other_handles() : NULL;
    gather(
        &restored, seed + 1, 2,
        (tactus_federation_options){.fom = reordered, .restore_label = seed % 2 ? "half" : NULL});
    tactus_fom_free(reordered);
    set_out(&restored);
    if (seed % 2 == 0) {
        travel(&restored, world_random(restored.stage, 300));
        ask(&restored, tactus_request_federation_restore);
    }
    travel(&restored, UINT64_MAX);
    restored.seed = seed;
    for (size_t i = 0; i < TRAVELLERS; i++)
        cr_assert(restored.all[i].restored, "seed %" PRIu64 ": the restore never comes", seed);
    check_journals(&restored, "after a restore");
    disband(&restored);
}

Test(journey, a_save_changes_nothing_and_a_restore_goes_on_from_it)
{
    const char *wanted = getenv("TACTUS_TEST_SEEDS");
    uint64_t seeds = wanted ? strtoull(wanted, NULL, 10) : 90;
    fom = traveller_model();
    storage = memory_saves_new();
    for (uint64_t seed = 0; seed < seeds; seed++) {
        go_unbroken(seed);
        make_save(seed);
        go_back(seed);
    }
    tac_save_release(&storage.kept);
    tactus_fom_free(fom);
}

Test(journey, a_save_in_format_version_1_is_restored, .init = enter_scratch_folder,
     .fini = remove_scratch_folder)
{
    enum { SEED = 30, SAVED_AT = 50 };
    tac_save_storage *folder;
    tac_error error;
    fom = traveller_model();
    storage = memory_saves_new();
    cr_assert(unpack_version_1("tactus.half"));
    cr_assert_eq(tac_sqlite_save_storage_open("saves", &folder, &error), TACTUS_OK);
    cr_assert_eq(folder->read(folder, "tactus", "half", &storage.kept, &error), TACTUS_OK, "%s",
                 error.message);
    tac_sqlite_save_storage_close(folder);
    go_unbroken(SEED);
    for (size_t i = 0; i < TRAVELLERS; i++)
        saved.all[i].saved_at = length_up_to(unbroken.all[i].journal, SAVED_AT);
    for (uint64_t seed = 0; seed < 8; seed++)
        go_back(seed);
    tac_save_release(&storage.kept);
    tactus_fom_free(fom);
}
