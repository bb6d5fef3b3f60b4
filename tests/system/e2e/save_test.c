/* Save at 50, kill everything, start again and restore. */
#include "save/traveller.h"
#include "support/player.h"
#include "support/scratch.h"

#include <stdlib.h>

TestSuite(save, .init = enter_scratch_folder, .fini = remove_scratch_folder,
          .timeout = SUITE_TIMEOUT);

enum { TRAVELLERS = 3, SAVE_TIME = 50 };

static const char *const NAMES[] = {"a", "b", "c", NULL};

static traveller self;

static void travel_until(const bool *done)
{
    const char *name = getenv("TACTUS_NAME");
    EXPECT(name);
    traveller_join(&self, tactus_federate_new(), name, 7);
    EXPECT(!tactus_wait_until_ready(self.rti, PATIENCE), "%s", tactus_error_message(self.rti));
    if (done == &self.saved && *name == 'b')
        EXPECT(!tactus_request_federation_save(self.rti, "half", tactus_int64(SAVE_TIME)));
    traveller_set_out(&self);
    while (!*done && !*self.fault)
        EXPECT(!tactus_evoke_callback(self.rti, PATIENCE), "%s", tactus_error_message(self.rti));
    EXPECT(!*self.fault, "%s", self.fault);
    tell(self.journal);
}

ROLE(all_the_way)
{
    travel_until(&self.synchronized);
    EXPECT(!tactus_resign_federation_execution(self.rti, 0));
    tactus_federate_free(self.rti);
}

ROLE(until_saved)
{
    travel_until(&self.saved);
    await_cue();
}

static void start_afresh(const char *restore_label)
{
    tactus_fom *fom = traveller_model();
    start_executive(NULL);
    create_federation((tactus_federation_options){.fom = fom,
                                                  .time_type = TACTUS_TIME_INT64,
                                                  .roster = NAMES,
                                                  .restore_label = restore_label});
    tactus_fom_free(fom);
}

static void run(const char *role, const char *restore_label, char *journals[TRAVELLERS])
{
    child *cast[TRAVELLERS];
    start_afresh(restore_label);
    for (size_t i = 0; i < TRAVELLERS; i++)
        cast[i] = start_role(role, NAMES[i]);
    for (size_t i = 0; i < TRAVELLERS; i++)
        journals[i] = strdup(await_line(cast[i]));
    for (size_t i = 0; i < TRAVELLERS; i++)
        (strcmp(role, "until_saved") ? finish : kill_outright)(cast[i]);
    kill_outright(&executive);
}

static void run_goes_on_as_if_unbroken(void)
{
    char *unbroken[TRAVELLERS], *before[TRAVELLERS], *after[TRAVELLERS];
    setenv("TACTUS_SAVE_FOLDER", "saves", 1);
    run("all_the_way", NULL, unbroken);
    run("until_saved", NULL, before);
    run("all_the_way", "half", after);
    for (size_t i = 0; i < TRAVELLERS; i++) {
        const char *rest = unbroken[i];
        while (strtol(rest, NULL, 10) <= SAVE_TIME)
            rest = strchr(rest, ';') + 1;
        EXPECT(strstr(rest, "letter") && strstr(rest, "sinks"));
        EXPECT_TEXT(after[i], rest);
        unbroken[i][rest - unbroken[i]] = '\0';
        EXPECT_TEXT(before[i], unbroken[i]);
        free(unbroken[i]);
        free(before[i]);
        free(after[i]);
    }
}

#define EACH_WAY(link, name)                                                                       \
    WAY(save, run_goes_on_as_if_unbroken, name##_relayed_with_notices, link, RELAY, NOTICE)        \
    WAY(save, run_goes_on_as_if_unbroken, name##_relayed_with_cuts, link, RELAY, CUT)              \
    WAY(save, run_goes_on_as_if_unbroken, name##_direct_with_notices, link, DIRECT, NOTICE)        \
    WAY(save, run_goes_on_as_if_unbroken, name##_direct_with_cuts, link, DIRECT, CUT)

EACH_WAY("tcp", on_tcp)
EACH_WAY("shm", on_shared_memory)
EACH_WAY("relay", through_a_relay)
