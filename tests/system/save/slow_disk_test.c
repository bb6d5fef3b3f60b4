/* A real executive over a disk that stops at a chosen call, for as long as the test likes. */
#include "base/clock.h"
#include "federate/core/io.h"
#include "federate/services/save/save.h"

#include "save/support.h"

#include <semaphore.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <tactus/executive.h>
#include <unistd.h>

static atomic_long stops_at = -1;
static sem_t stopped, released;

static void pass_gate(long call)
{
    if (!atomic_compare_exchange_strong(&stops_at, &call, -1))
        return;
    sem_post(&stopped);
    while (sem_wait(&released) != 0)
        continue;
}

/* These stand in for the system's. */
int fsync(int fd)
{
    pass_gate(SYS_fsync);
    return (int)syscall(SYS_fsync, fd);
}

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset)
{
    pass_gate(SYS_pwrite64);
    return syscall(SYS_pwrite64, fd, buf, n, offset);
}

ssize_t pread64(int fd, void *buf, size_t nbytes, off64_t offset)
{
    pass_gate(SYS_pread64);
    return syscall(SYS_pread64, fd, buf, nbytes, offset);
}

static tactus_executive *executive;
static tactus_federate *slow, *other;

static tactus_federate *join_to(const char *federation)
{
    tactus_federate *federate = unconnected();
    OK(tactus_join(federate,
                   OPTIONS(tactus_setup, .federation = federation, .name = "a",
                           .address = tactus_executive_address(executive)),
                   TACTUS_FOREVER));
    return taking_part(federate);
}

static void start(void)
{
    sem_init(&stopped, 0, 0);
    sem_init(&released, 0, 0);
    open_save_storage();
    executive = tactus_executive_new();
    OK(tactus_executive_listen(executive, OPTIONS(tactus_executive_options,
                                                  .address = "127.0.0.1:0", .save_folder = "saves",
                                                  .store_file = "store.db", .log = ignore_line)));
    OK(tactus_executive_start(executive));
    slow = join_to("slow");
    other = join_to("other");
}

static void stop(void)
{
    close_save_storage();
    tactus_executive_free(executive);
}

TestSuite(slow_disk, .init = start, .fini = stop, .timeout = 60);

static void await_stop(void)
{
    while (sem_wait(&stopped) != 0)
        continue;
}

static void await_freeze(tactus_federate *federate, bool frozen)
{
    while (!federate->member->frozen == frozen)
        OK(tactus_evoke_callback(federate, TACTUS_FOREVER));
}

static void complete_save(tactus_federate *federate)
{
    OK(tactus_request_federation_save(federate, "one", UNTIMED));
    await_freeze(federate, true);
    hand_over(federate, "");
}

static void complete_restore(tactus_federate *federate)
{
    while (!tac_saving_if_any(federate->member) || !tac_saving_if_any(federate->member)->initiated)
        OK(tactus_evoke_callback(federate, TACTUS_FOREVER));
    OK(tactus_federate_restore_complete(federate));
}

/* The other federation saves and restores, which the executive's loop must serve. */
static void expect_others_to_go_on(void)
{
    complete_save(other);
    await_freeze(other, false);
    OK(tactus_request_federation_restore(other, "one"));
    complete_restore(other);
    await_freeze(other, false);
    CHECK(access("saves/other.one.save", F_OK) == 0);
}

/* The rest of a call whose frame has been sent with no wait. */
static tactus_status release_and_await_reply(tactus_federate *federate)
{
    sem_post(&released);
    while (!federate->reply.arrived)
        OK(tac_await_input(federate, TAC_NO_DEADLINE));
    return federate->reply.status;
}

#define CALL_UNTIL_STOPPED(federate, call, ...)                                                    \
    do {                                                                                           \
        atomic_store(&stops_at, (call));                                                           \
        (federate)->reply.arrived = false;                                                         \
        TAC_SAY((federate), __VA_ARGS__);                                                          \
        OK(tac_commit(federate));                                                                  \
        await_stop();                                                                              \
    } while (0)

static void put(tactus_federate *federate, uint64_t id)
{
    OK(tactus_store_put(federate, OPTIONS(tactus_store_record, .data_id = id), NULL));
}

Test(slow_disk, a_save_that_is_being_written_holds_up_no_other_federation)
{
    stops_at = SYS_fsync;
    complete_save(slow);
    await_stop();
    expect_others_to_go_on();
    put(other, 1);
    FAILS(slow, SAVE_NOT_IN_PROGRESS, tactus_abort_federation_save(slow), "has completed it");
    CHECK(access("saves/slow.one.save", F_OK) != 0);
    sem_post(&released);
    await_freeze(slow, false);
    CHECK(access("saves/slow.one.save", F_OK) == 0);
}

Test(slow_disk, a_save_outlives_its_federation_and_the_executive_waits_for_it)
{
    put(slow, 1);
    stops_at = SYS_fsync;
    complete_save(slow);
    OK(tactus_resign_federation_execution(slow, 0));
    await_stop();
    tactus_executive_stop(executive);
    sem_post(&released);
    tactus_executive_free(executive);
    executive = NULL;
    CHECK(access("saves/slow.one.save", F_OK) == 0);
}

Test(slow_disk, a_save_that_is_being_read_holds_up_no_other_federation)
{
    complete_save(slow);
    await_freeze(slow, false);
    CALL_UNTIL_STOPPED(slow, SYS_pread64, request_restore, .label = tac_text_bytes("one"));
    expect_others_to_go_on();
    OK(release_and_await_reply(slow));
    complete_restore(slow);
    await_freeze(slow, false);
    OK(tactus_resign_federation_execution(slow, 0));

    CALL_UNTIL_STOPPED(slow, SYS_pread64, create, .name = tac_text_bytes("slow"),
                       .time_type = TACTUS_TIME_FLOAT64, .until = TAC_NO_TIME,
                       .restore_label = tac_text_bytes("one"));
    expect_others_to_go_on();
    OK(release_and_await_reply(slow));
}

Test(slow_disk, the_store_holds_up_only_those_who_call_it)
{
    const tactus_store_record *record;
    CALL_UNTIL_STOPPED(slow, SYS_pwrite64, store_put, .data_id = 7, .time = TAC_NO_TIME);
    expect_others_to_go_on();
    OK(release_and_await_reply(slow));
    complete_save(slow);
    await_freeze(slow, false);

    OK(tactus_request_federation_restore(slow, "one"));
    stops_at = SYS_pwrite64;
    complete_restore(slow);
    await_stop();
    expect_others_to_go_on();
    GIVES(RESTORE_NOT_IN_PROGRESS, tactus_abort_federation_restore(slow));
    sem_post(&released);
    await_freeze(slow, false);
    OK(tactus_store_fetch(slow, 7, &record));
}

Test(slow_disk, a_caller_may_leave_or_be_dropped_while_the_disk_works_for_it)
{
    CALL_UNTIL_STOPPED(slow, SYS_pwrite64, store_put, .time = TAC_NO_TIME);
    FAILS(slow, CONNECTION_LOST, tactus_store_put(slow, OPTIONS(tactus_store_record), NULL),
          "calls again before it has had an answer");
    expect_others_to_go_on();
    sem_post(&released);
    put(other, 1);
}
