/* Both ends of a shared-memory channel, in one thread. */
#include "link/shm/channel.h"

#include "link/shm/passing.h"

#include <criterion/criterion.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

enum { LARGEST = 3 * TAC_RING_BYTES + 5 };

static tac_channel writer, reader;
static uint8_t pattern[LARGEST + 256];

static void open_ends(void)
{
    int sockets[2];
    int file = memfd_create("rings", 0);
    cr_assert(ftruncate(file, sizeof(tac_channel_memory)) == 0);
    cr_assert(socketpair(AF_UNIX, SOCK_STREAM, 0, sockets) == 0);
    for (int i = 0; i < 2; i++)
        tac_channel_open(
            i ? &reader : &writer,
            mmap(NULL, sizeof(tac_channel_memory), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0),
            sockets[i], i, LARGEST);
    close(file);
    unsigned seed = 1;
    for (size_t i = 0; i < sizeof pattern; i++)
        pattern[i] = (uint8_t)rand_r(&seed);
}

static void close_ends(void)
{
    tac_channel_close(&writer);
    tac_channel_close(&reader);
}

TestSuite(channel, .init = open_ends, .fini = close_ends, .timeout = 60);

static void send_pattern(size_t size)
{
    tac_channel_send(&writer, (tactus_bytes){pattern, size});
}

Test(channel, small_batches_stay_in_the_page_of_the_positions)
{
    for (int i = 0; i < 5000; i++) {
        tac_channel *from = i % 2 ? &reader : &writer, *to = i % 2 ? &writer : &reader;
        tactus_bytes batch, sent = {pattern + i, 40 + (size_t)i % 90};
        tac_channel_send(from, sent);
        if (!tac_channel_pull(to) || !tac_channel_next(to, &batch) || !tac_bytes_equal(batch, sent))
            cr_assert_fail("batch %d", i);
    }
    unsigned char resident[sizeof(tac_channel_memory) / 4096 + 1] = {0};
    cr_assert(mincore(writer.memory, sizeof *writer.memory, resident) == 0);
    int pages = 0;
    for (size_t i = 0; i < sizeof resident; i++)
        pages += resident[i] & 1;
    cr_assert_eq(pages, 1);
}

static uint64_t count_place(void *context, uint32_t place)
{
    (void)context;
    return place;
}

static bool is_rung(const tac_channel *channel)
{
    return poll(&(struct pollfd){channel->socket, POLLIN, 0}, 1, 0) == 1;
}

Test(channel, a_writer_marks_the_board_and_rings_only_a_sleeper)
{
    tac_board *board = writer.board =
        mmap(NULL, sizeof *board, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    writer.place = 9000;
    send_pattern(10);
    cr_assert(!is_rung(&reader) && !tac_board_arm(board, 9001));
    cr_assert_eq(tac_board_take(board, 9001, count_place, NULL), 9000);
    cr_assert(tac_board_arm(board, 9001));
    send_pattern(10);
    cr_assert(is_rung(&reader));
    cr_assert_eq(tac_board_take(board, 9001, count_place, NULL), 9000);

    /* Room for a backlog is news too. */
    tac_channel_send(&reader, (tactus_bytes){pattern, LARGEST});
    cr_assert(tac_channel_await_room(&reader));
    cr_assert_eq(tac_board_take(board, 9001, count_place, NULL), 0);
    cr_assert(tac_channel_pull(&writer) && !tac_channel_await_room(&reader));
    cr_assert_eq(tac_board_take(board, 9001, count_place, NULL), 9000);
}

/* Small ones, ones that about fill the ring, and ones that are larger. */
static tactus_bytes batch_number(unsigned number)
{
    unsigned seed = number;
    size_t pick = (size_t)rand_r(&seed);
    size_t size = number % 16 == 0   ? pick % (LARGEST + 1)
                  : number % 16 == 1 ? TAC_RING_BYTES - pick % 17
                                     : pick % 300;
    return (tactus_bytes){pattern + number % 256, size};
}

static void pass_batches(void)
{
    enum { BATCHES = 3000 };
    unsigned seed = 2;
    for (unsigned sent = 0, received = 0; received < BATCHES;) {
        int move = rand_r(&seed) % 4;
        tactus_bytes batch;
        if (move == 0 && sent < BATCHES)
            tac_channel_send(&writer, batch_number(sent++));
        else if (move == 1)
            tac_channel_push(&writer);
        else if (move == 2)
            tac_channel_pull(&reader);
        else if (tac_channel_next(&reader, &batch))
            cr_assert(tac_bytes_equal(batch, batch_number(received++)), "batch %u", received);
        if (writer.broken || reader.broken)
            cr_assert_fail("a channel is broken");
    }
    cr_assert(!tac_channel_has_work(&writer) && !tac_channel_has_work(&reader));
}

Test(channel, batches_of_any_size_arrive_whole_and_in_order_however_the_ends_take_turns)
{
    pass_batches();
}

Test(channel, positions_may_wrap_around_64_bits)
{
    writer.written = reader.read = UINT64_MAX - 5 * TAC_RING_BYTES - 3;
    writer.out->written = writer.out->read = writer.room_until = writer.written;
    pass_batches();
}

Test(channel, a_length_may_straddle_the_end_of_the_ring)
{
    for (size_t before_end = 0; before_end <= 9; before_end++) {
        tactus_bytes batch;
        size_t filling = (2 * TAC_RING_BYTES - writer.written % TAC_RING_BYTES) - before_end - 8;
        send_pattern(filling);
        while (tac_channel_pull(&reader))
            tac_channel_push(&writer);
        cr_assert(tac_channel_next(&reader, &batch) && batch.size == filling);
        send_pattern(300);
        cr_assert(tac_channel_pull(&reader) && tac_channel_next(&reader, &batch));
        cr_assert(tac_bytes_equal(batch, (tactus_bytes){pattern, 300}));
    }
}

Test(channel, a_writer_rings_only_a_sleeper_and_only_once)
{
    send_pattern(1);
    cr_assert(!is_rung(&reader));
    cr_assert(!tac_channel_arm(&reader), "there is work, so it must not sleep");
    tac_channel_pull(&reader);
    cr_assert(tac_channel_arm(&reader));
    send_pattern(1);
    send_pattern(1);
    cr_assert(recv(reader.socket, (char[8]){0}, 8, MSG_DONTWAIT) == 1);
}

Test(channel, a_reader_rings_only_a_writer_that_sleeps_for_room)
{
    send_pattern(1);
    cr_assert(tac_channel_arm(&writer) && tac_channel_pull(&reader) && !is_rung(&writer));
    send_pattern(LARGEST);
    cr_assert(tac_channel_arm(&writer) && tac_channel_pull(&reader) && is_rung(&writer));
    cr_assert(tac_channel_has_work(&writer) && tac_channel_push(&writer));
}

Test(channel, what_was_written_before_a_death_can_still_be_read)
{
    tactus_bytes batch;
    send_pattern(9);
    cr_assert(tac_channel_answer(&reader, false));
    shutdown(writer.socket, SHUT_RDWR);
    cr_assert(!tac_channel_answer(&reader, true));
    cr_assert(tac_channel_pull(&reader) && tac_channel_next(&reader, &batch) && batch.size == 9);
}

Test(channel, a_write_position_beyond_the_ring_or_behind_the_reader_breaks_the_channel)
{
    static const uint64_t POSITIONS[] = {TAC_RING_BYTES + 1, UINT64_MAX};
    for (size_t i = 0; i < TAC_COUNT(POSITIONS); i++) {
        reader.broken = NULL;
        reader.in->written = POSITIONS[i];
        cr_assert(!tac_channel_pull(&reader) && strstr(reader.broken, "write position"));
    }
    reader.in->written = 8;
    cr_assert(!tac_channel_pull(&reader), "it stays broken");
}

Test(channel, a_read_position_ahead_of_the_writer_breaks_the_channel)
{
    writer.out->read = 1;
    send_pattern(TAC_RING_BYTES);
    cr_assert(strstr(writer.broken, "read position") && writer.written == 0);
}

Test(channel, a_length_past_the_limit_breaks_the_channel_before_the_batch_is_stored)
{
    send_pattern(LARGEST + 1);
    cr_assert(tac_channel_pull(&reader) && !tac_channel_next(&reader, &(tactus_bytes){0}));
    cr_assert(strstr(reader.broken, "longer than the limit"));
}

static bool pull_next(tactus_bytes *batch)
{
    tac_channel_pull(&reader);
    return tac_channel_next(&reader, batch);
}

Test(channel, sealed_batch_keeps_its_place_and_cannot_be_changed)
{
    int file = tac_seal((tactus_bytes[]){{pattern, 7}, {pattern + 7, LARGEST - 7}}, 2);
    send_pattern(1);
    cr_assert(tac_channel_send_sealed(&writer, file, 2, LARGEST - 2));
    send_pattern(3);
    tactus_bytes batch;
    cr_assert(pull_next(&batch) && batch.size == 1 && !reader.sealed);
    cr_assert(pull_next(&batch) && reader.sealed);
    cr_assert(pwrite(file, "x", 1, 2) < 0 && ftruncate(file, 0) < 0);
    cr_assert(mmap(NULL, LARGEST, PROT_WRITE, MAP_SHARED, file, 0) == MAP_FAILED);
    close(file);
    cr_assert(tac_bytes_equal(batch, (tactus_bytes){pattern + 2, LARGEST - 2}));
    cr_assert(pull_next(&batch) && batch.size == 3);
}

static void expect_refusal(int file, uint64_t offset, uint64_t size, const char *reason)
{
    cr_assert(tac_channel_send_sealed(&writer, file, offset, size));
    close(file);
    cr_assert(!pull_next(&(tactus_bytes){0}));
    cr_assert(reader.broken && strstr(reader.broken, reason), "%s", reader.broken);
}

Test(channel, file_that_is_not_sealed_is_refused)
{
    int file = memfd_create("open", 0);
    cr_assert(ftruncate(file, 100) == 0);
    expect_refusal(file, 0, 100, "not sealed");
}

Test(channel, batch_past_the_end_of_its_file_is_refused)
{
    expect_refusal(tac_seal(&(tactus_bytes){pattern, 100}, 1), 1, 100, "has not come");
}

Test(channel, files_with_no_batch_cannot_use_up_descriptors)
{
    int file = tac_seal(&(tactus_bytes){pattern, 100}, 1);
    for (int i = 0; i < 20; i++)
        cr_assert(tac_pass_file(writer.socket, file) && tac_channel_answer(&reader, false));
    close(file);
    cr_assert(reader.broken && reader.arrived.count < 10);
}
