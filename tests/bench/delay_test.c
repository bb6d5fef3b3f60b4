#include "injector/plan.h"
#include "program.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

TestSuite(delay, .timeout = 60);

enum { DRAWS = 40000 };
#define MS 1e6

/* The share of draws that are at most `limit`. With so many, it is within 0.01 at 4 sigma. */
static double share_up_to(const char *text, double limit)
{
    bench_delay delay;
    tac_error error;
    cr_assert(bench_delay_parse(text, &delay, &error), "%s", error.message);
    bench_delay_stream stream = {{7}};
    int count = 0;
    for (int i = 0; i < DRAWS; i++)
        count += (double)bench_delay_draw(&delay, &stream) <= limit;
    bench_delay_release(&delay);
    return (double)count / DRAWS;
}

Test(delay, draws_follow_each_distribution_function)
{
    static const struct {
        const char *text;
        double limit, share;
    } cases[] = {
        {"fixed:5ms", 5 * MS - 1, 0},
        {"fixed:5ms", 5 * MS, 1},
        {"FIXED: 0.005 s", 5 * MS - 1, 0},
        {"5000\u00b5s", 5 * MS, 1},
        {"fixed:0", 0, 1},
        {"uniform:1ms,9ms", 3 * MS, 0.25},
        {"uniform:1ms..9ms", 7 * MS, 0.75},
        {"uniform:1000us:9ms", 1 * MS - 1, 0},
        {"normal:5ms,1ms", 5 * MS, 0.5},
        {"normal:5ms,1ms", 6 * MS, 0.8413},
        {"normal:1ms,1ms", 0, 0.1587},
        {"normal:1ms,1ms", -1, 0},
        {"pareto:2ms,1.5", 2 * MS - 1, 0},
        {"pareto:2ms,1.5", 8 * MS, 0.875},
        {"pareto:2ms,1,4ms", 4 * MS - 1, 0.5},
        {"pareto:2ms,1,4ms", 4 * MS, 1},
        {"pareto:1us,0.001", 1 * MS, 1},
        {"pareto:1s,0.001", BENCH_LONGEST_DELAY, 1},
    };
    for (size_t i = 0; i < TAC_COUNT(cases); i++) {
        double share = cases[i].share, margin = share == 0 || share == 1 ? 0 : 0.01;
        cr_assert_float_eq(share_up_to(cases[i].text, cases[i].limit), share, margin, "%s at %g",
                           cases[i].text, cases[i].limit);
    }
}

Test(delay, wrong_specification_is_refused_with_its_form)
{
    static const char *const cases[][2] = {
        {"fixed:5", "each duration needs ns, us, ms or s"},
        {"fixed:5min", "is not fixed:DELAY"},
        {"fixed:-5ms", "is not fixed:DELAY"},
        {"fixed:1,5ms", "is not fixed:DELAY"},
        {"fixed:5ms,", "is not fixed:DELAY"},
        {"fixed:1e999s", "is not fixed:DELAY"},
        {"fixed:21s", "past the limit of 20 s"},
        {"uniform:5ms", "is not uniform:LEAST,MOST"},
        {"uniform:5ms,1ms", "its most below its least"},
        {"normal", "is not normal:MEAN,DEVIATION"},
        {"pareto:2ms,0", "a shape above zero"},
        {"pareto:2ms,1,1ms", "its most below its least"},
        {"trace:", "is not trace:FILE"},
        {"trace:/no/such/file", "/no/such/file: "},
        {"gauss:1ms", "is none of fixed:DELAY"},
        {"", "is none of fixed:DELAY"},
    };
    for (size_t i = 0; i < TAC_COUNT(cases); i++) {
        bench_delay delay;
        tac_error error;
        cr_assert_not(bench_delay_parse(cases[i][0], &delay, &error), "%s", cases[i][0]);
        expect_text(error.message, cases[i][1]);
        bench_delay_release(&delay);
    }
}

static bool read_trace(const char *bytes, size_t size, bench_delay *delay, tac_error *error)
{
    char text[64];
    int file = memfd_create("trace", 0);
    cr_assert_eq(write(file, bytes, size), (ssize_t)size);
    (void)snprintf(text, sizeof text, "trace:/proc/self/fd/%d", file);
    bool ok = bench_delay_parse(text, delay, error);
    close(file);
    return ok;
}

static void expect_trace(const char *bytes, size_t size, int64_t first_us, int64_t second_us)
{
    bench_delay delay;
    tac_error error;
    cr_assert(read_trace(bytes, size, &delay, &error), "%s: %s", bytes, error.message);
    cr_assert_eq(delay.trace.delays.count, 2, "%s", bytes);
    cr_assert_eq(delay.trace.delays.items[0], first_us * 1000, "%s", bytes);
    cr_assert_eq(delay.trace.delays.items[1], second_us * 1000, "%s", bytes);
    bench_delay_release(&delay);
}

Test(delay, column_reads_the_same_however_it_was_saved)
{
    static const char *const forms[] = {
        "1.5\n20\n",
        "\ufeff1.5\r\n20",
        "# time=9ms\n\n 1.5  # first\n\n\t20\n\n",
        "1500us\n0.02 S\n",
        "1.5e0\r+20.\r",
        "Delays to the harbour\n\ndelay\n1.5\n20\n",
        "Survey of 2024\nDelay (s)\n0.0015\n0.02\n",
        "sep=;\n\"delay_us\";\n\"1500\";\n\"20000\";\n;\n",
        "# delay_us\n1.5e+03\n2.0e+04\n",
        "# time [s]\n0.0015\n0.02\n",
        "# every 5 s\n1.5\n20\n",
        "time [s]\n0,0015\n0,02\n",
        "\"1,5\"\n20\n",
        "Pings to the US\n1.5\n20\n",
    };
    for (size_t i = 0; i < TAC_COUNT(forms); i++)
        expect_trace(forms[i], strlen(forms[i]), 1500, 20000);
    static const char wide[] = "\xFF\xFE"
                               "3\0\r\0\n\0"
                               "4\0";
    expect_trace(wide, sizeof wide - 1, 3000, 4000);
}

Test(delay, ping_gives_half_of_each_round_trip)
{
    static const struct {
        const char *text;
        int64_t first_us, second_us;
    } cases[] = {
        {"PING a.example (192.0.2.1) 56(84) bytes of data.\n"
         "64 bytes from 192.0.2.1: icmp_seq=1 ttl=57 time=12.4 ms\n"
         "64 bytes from 192.0.2.1: icmp_seq=1 ttl=57 time=99.0 ms (DUP!)\n"
         "From 192.0.2.9 icmp_seq=2 Destination Host Unreachable\n"
         "[1700000000.5] 64 bytes from 192.0.2.1: icmp_seq=3 ttl=57 time=0.050 ms\n\n"
         "--- a.example ping statistics ---\n"
         "3 packets transmitted, 2 received, 33% packet loss, time 2003ms\n"
         "rtt min/avg/max/mdev = 0.050/6.2/12.4/6.1 ms\n",
         6200, 25},
        {"Reply from 192.0.2.1: bytes=32 time=14ms TTL=57\r\nRequest timed out.\r\n"
         "Reply from ::1: time<1ms\r\n    Minimum = 0ms, Maximum = 14ms, Average = 7ms\r\n",
         7000, 250},
        {"64 octets de 192.0.2.1\xA0: icmp_seq=1 ttl=57 temps=12,4 ms\n"
         "Antwort von 192.0.2.1: Bytes=32 Zeit=8ms TTL=57\n",
         6200, 4000},
    };
    for (size_t i = 0; i < TAC_COUNT(cases); i++)
        expect_trace(cases[i].text, strlen(cases[i].text), cases[i].first_us, cases[i].second_us);
}

Test(delay, doubtful_trace_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {"", "it holds no delay"},
        {"Request timed out.\nPing statistics for 192.0.2.1:\n", "no reply to a ping"},
        {"1\n1,5\n", ":2: '1,5' has a comma"},
        {"Delay (us)\n1,500\n", ":2: '1,500' has a comma"},
        {"Delay (ms)\n1,5\n2.5\n", ":2: '1,5' has a comma"},
        {"number,delay (ms)\n1,5\n", ":2: '1,5' has a comma"},
        {"1\t20\n", ":1: '1\t20' is more than a delay"},
        {"host,delay\na,1.5\nb,2\n", ":2: 'a,1.5' is more than a delay"},
        {"1\n\nfast\n", ":3: 'fast' is not a delay"},
        {"-1\n2\n", ":1: '-1' is not a delay from zero up"},
        {"1\nnan\n", ":2: 'nan' is not a delay"},
        {"delay\nN/A\n2\n", ":2: 'N/A' is not a delay"},
        {"delay\n#DIV/0!\n2\n", ":2: '#DIV/0!' is not a delay"},
        {"delay\nabout 1.5\n2\n", ":2: 'about 1.5' is not a delay"},
        {"\uff11.\uff15\n2\n", ":1: "},
        {"5 minutes\n2\n", ":1: '5 minutes'"},
        {"1\n5000000\n", ":2: a delay of 5000 s is past the limit of 20 s; is its unit right?"},
    };
    for (size_t i = 0; i < TAC_COUNT(cases); i++) {
        bench_delay delay;
        tac_error error;
        cr_assert_not(read_trace(cases[i][0], strlen(cases[i][0]), &delay, &error), "%s",
                      cases[i][0]);
        expect_text(error.message, cases[i][1]);
        bench_delay_release(&delay);
    }
}

Test(delay, trace_is_replayed_in_order_and_in_a_circle)
{
    bench_delay delay;
    tac_error error;
    cr_assert(read_trace("0ns\n1ns\n2ns\n", 12, &delay, &error));
    bench_delay_stream stream = {{3}};
    int64_t first = bench_delay_draw(&delay, &stream);
    for (int64_t i = 1; i < 10; i++)
        cr_assert_eq(bench_delay_draw(&delay, &stream), (first + i) % 3);
    bench_delay_release(&delay);
}

Test(delay, command_shows_what_a_specification_gives)
{
    program run = expect_exit(0, start(BENCH " delays uniform:2ms,4ms --json"));
    cr_assert_float_eq(figure(&run, "mean_us"), 3000, 10);
    run = expect_exit(0, start(BENCH " delays fixed:5ms --json"));
    cr_assert_eq(figure(&run, "min_us"), 5000);
    expect_text(expect_exit(0, start(BENCH " delays satellite")).output, "280 ms one way");
}

Test(delay, list_is_cut_between_specifications_and_not_between_their_fields)
{
    static const char *const cases[][2] = {{"1ms,2ms", "1ms"},
                                           {"fixed:1ms,2ms", "fixed:1ms"},
                                           {"metro,1ms", "metro"},
                                           {"uniform:1ms,2ms,3ms", "uniform:1ms,2ms"},
                                           {"uniform:1ms..2ms,3ms", "uniform:1ms..2ms"},
                                           {"pareto:1ms,2,1s,3ms", "pareto:1ms,2,1s"},
                                           {"pareto:1ms,2,fixed:1s", "pareto:1ms,2"},
                                           {"normal:1ms,2ms,trace:absent", "normal:1ms,2ms"},
                                           {"trace:a,1ms,trace:b", "trace:a,1ms"}};
    for (size_t i = 0; i < TAC_COUNT(cases); i++)
        cr_assert_eq(bench_delay_length(cases[i][0]), strlen(cases[i][1]), "%s", cases[i][0]);
}
