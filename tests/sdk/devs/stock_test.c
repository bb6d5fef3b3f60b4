/* The stock models. */
#include "support.h"

DEVS_SUITE(stock);

static tactus_devs_model *queue(tactus_devs_duration interval, tactus_devs_duration service,
                                uint64_t jobs, uint64_t capacity, double observation_time)
{
    tactus_devs_generator_options generator = {sizeof generator, interval, jobs};
    tactus_devs_buffer_options buffer = {sizeof buffer, capacity};
    tactus_devs_processor_options processor = {sizeof processor, service};
    tactus_devs_transducer_options transducer = {sizeof transducer, observation_time};
    tactus_devs_model *top = tactus_devs_model_new("queue");
    tactus_devs_add_generator(top, "g", &generator, NULL);
    tactus_devs_add_buffer(top, "b", &buffer, NULL);
    tactus_devs_add_processor(top, "p", &processor, NULL);
    tactus_devs_add_transducer(top, "t", &transducer, NULL);
    static const char *const couplings[][2] = {{"g.out", "b.in"},     {"g.out", "t.arrived"},
                                               {"b.out", "p.in"},     {"p.out", "b.done"},
                                               {"p.out", "t.solved"}, {"t.stop", "g.stop"}};
    for (size_t i = 0; i < sizeof couplings / sizeof *couplings; i++)
        tactus_devs_couple(top, couplings[i][0], couplings[i][1]);
    return top;
}

static tactus_devs_job_summary run_for_summary(tactus_devs_model *top, const char *name)
{
    tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
    OK(tactus_devs_run(simulator, NEVER));
    tactus_devs_job_summary summary = {sizeof summary};
    OK(tactus_devs_get_job_summary(simulator, tactus_devs_model_find(top, name), &summary));
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(top);
    return summary;
}

#define EVERY(time) ((tactus_devs_duration){.mean = (time)})
#define POISSON(time) ((tactus_devs_duration){TACTUS_DEVS_EXPONENTIAL, (time)})

/* Job n arrives at n and leaves at 1 + 3n. */
Test(stock, overloaded_queue_is_first_in_first_out)
{
    tactus_devs_job_summary t = run_for_summary(queue(EVERY(1), EVERY(3), 100, 0, 0), "t");
    cr_assert(t.arrived == 100 && t.solved == 100);
    cr_assert_eq(t.mean_time_in_system, 1 + 2 * 50.5);
    cr_assert_eq(t.longest_time_in_system, 201);
    cr_assert_eq(t.throughput, 100.0 / 301);
}

Test(stock, mean_time_in_system_is_that_of_mm1_and_mg1)
{
    tactus_devs_job_summary t =
        run_for_summary(queue(POISSON(100), POISSON(75), 1000000, 0, 0), "t");
    cr_assert_float_eq(t.mean_time_in_system, 1 / (1.0 / 75 - 1.0 / 100), 8);
    /* Pollaczek and Khinchine, for a service uniform on [0, 100]. */
    tactus_devs_duration uniform = {TACTUS_DEVS_UNIFORM, 50, 50};
    t = run_for_summary(queue(POISSON(100), uniform, 200000, 0, 0), "t");
    cr_assert_float_eq(t.mean_time_in_system, 50 + 0.01 * (10000.0 / 3) / (2 * 0.5), 1.5);
}

Test(stock, full_buffer_drops_as_mm1k_does)
{
    tactus_devs_job_summary b = run_for_summary(queue(POISSON(1), POISSON(1), 200000, 3, 0), "b");
    cr_assert_eq(b.arrived + b.dropped, 200000);
    cr_assert_float_eq((double)b.dropped / 200000, 1.0 / (4 + 1), 0.006);
}

Test(stock, transducer_stops_the_generator)
{
    cr_assert_eq(run_for_summary(queue(EVERY(2), EVERY(1), 0, 0, 11), "g").solved, 5);
}

Test(stock, busy_processor_drops_a_job_and_keeps_its_time)
{
    tactus_devs_model *top = tactus_devs_model_new("m");
    tactus_devs_generator_options generator = {sizeof generator, EVERY(1), 9};
    tactus_devs_processor_options processor = {sizeof processor, EVERY(2.5)};
    tactus_devs_add_generator(top, "g", &generator, NULL);
    tactus_devs_add_processor(top, "p", &processor, NULL);
    tactus_devs_couple(top, "g.out", "p.in");
    tactus_devs_job_summary p = run_for_summary(top, "p");
    cr_assert(p.solved == 3 && p.dropped == 6);
}

Test(stock, option_out_of_range_names_the_model)
{
    expect_run_failure(queue(EVERY(0), EVERY(1), 0, 0, 0), (tactus_devs_options){0},
                       TACTUS_INVALID_ARGUMENT, "queue.g: a generator with no count needs");
    expect_run_failure(queue(EVERY(1), EVERY(-1), 0, 0, 0), (tactus_devs_options){0},
                       TACTUS_INVALID_ARGUMENT, "queue.p: the mean must be finite");
}

static const tactus_devs_port columns[] = {
    TACTUS_DEVS_PORT("level", double), TACTUS_DEVS_PORT("count", int8_t),
    TACTUS_DEVS_TEXT_PORT("note"), TACTUS_DEVS_EVENT_PORT("bell"), TACTUS_DEVS_END};

static tactus_devs_model *copier(const char *text)
{
    write_file("in.csv", text);
    tactus_devs_model *top = tactus_devs_model_new("m"), *source = NULL, *sink = NULL;
    tactus_devs_add_csv_source(top, "source", "in.csv", columns, &source);
    tactus_devs_add_csv_sink(top, "sink", "out.csv", columns, &sink);
    for (const tactus_devs_port *port = columns; port->name; port++)
        tactus_devs_couple_models(top, source, port->name, sink, port->name);
    return top;
}

Test(stock, csv_file_plays_the_same_however_it_was_saved)
{
    static const char clean[] = "time,level,count,note,bell\n"
                                "0.1,2.5,,,\n"
                                "0.30000000000000004,,-128,,\n"
                                "0.30000000000000004,,,\" a, \"\"é\"\"\nb\",\n"
                                "7,,,,1\n";
    static const char *const saved[] = {
        clean,
        "\xef\xbb\xbfTime,LEVEL,count,note,bell\r\n0.1,2.5\r\n\r\n,,,,\r\n"
        "0.30000000000000004, ,-128.0 ,\" a, \"\"é\"\"\r\nb\"\r\n7,,,,x",
        "sep=;\nTank readings\n\nbell;note;unused;count;level;time;\n;;9;;2,5;0,1;\n"
        ";\" a, \"\"é\"\"\nb\";;-128;;0,30000000000000004\n1;;;;;7e0\n",
        "\"time\"\t\"level\"\t\"count\"\t\"note\"\t\"bell\"\n\"0.1\"\t\"2.5\"\t\"\"\t\"\"\t\"\"\n"
        "0.30000000000000004\t\t-128\t\" a, \"\"é\"\"\nb\"\n7\t\t\t\t1\n",
    };
    for (size_t i = 0; i < sizeof saved / sizeof *saved; i++) {
        tactus_devs_model *top = copier(saved[i]);
        tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
        OK(tactus_devs_run(simulator, NEVER));
        OK(tactus_devs_finish(simulator));
        expect_file("out.csv", clean);
        tactus_devs_simulator_free(simulator);
        tactus_devs_model_free(top);
    }
}

static void expect_numbers(const char *text)
{
    static const tactus_devs_port ports[] = {TACTUS_DEVS_PORT("u", double), TACTUS_DEVS_END};
    write_file("in.csv", text);
    tactus_devs_model *top = tactus_devs_model_new("m");
    cr_assert_eq(tactus_devs_add_csv_source(top, "source", "in.csv", ports, NULL), TACTUS_OK,
                 "%s: %s", text, tactus_devs_model_error_message(top));
    OK(tactus_devs_add_csv_sink(top, "sink", "out.csv", ports, NULL));
    OK(tactus_devs_couple(top, "source.u", "sink.u"));
    tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
    OK(tactus_devs_run(simulator, NEVER));
    OK(tactus_devs_finish(simulator));
    expect_file("out.csv", "time,u\n0,1.234\n1,2.5\n");
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(top);
}

Test(stock, csv_conventions_are_settled_from_the_whole_file)
{
    static const char *const forms[] = {
        "# time,u\n0.000e+00,1.234e+00\n1.000e+00,2.500e+00\n",
        "# time u\n0 1.234\n1 2.5\n# footer, \"open\n",
        "# time,u\n0 1.234\n1 2.5\n",
        "# time u\n0,1.234\n1,2.5\n",
        "# a 5\" pipe, \"new\n# time, in short\n# time [s], u [V]\n0,1.234\n#0.5,9\n1,2.5\n",
        "#time\tu\r\n0\t1.234\r\n1\t2.5\r\n",
        "# u,time\n1.234,0\n2.5,1\n",
        "\"# time\",\"u\"\n0,1.234\n1,2.5\n",
        "% Time (s)   u (V)\n  0   1.234 \n  1\t2.5\n",
        "time [s],u\n0,1.234\n1,2.5\n",
        "Time/s;U[V]\r0;1,234\r1;2,5\r",
        "time_s|u\n0|1.234\n1|2.5\n",
        "time in seconds,u\n0,1.234\n1,2.5\n",
        "Time,12:00\ntime,u\n0,1.234\n1,2.5\n",
        "Time (UTC),noon\ntime,u\n0,1.234\n1,2.5\n",
        "time, voltage\ntime;u\n0;1,234\n1;2,5\n",
        "time\tu\n0\t1,234\n1\t2,5\n",
        "time;u\n0;1.234\n1;2.5\n",
        "time,u\n0,\"1,234\"\n1,\"2,5\"\n",
    };
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
        expect_numbers(forms[i]);
}

Test(stock, carriage_return_in_a_text_is_kept_unless_the_rows_end_with_it)
{
    static const char *const cases[][2] = {
        {"time,level,count,note,bell\n1,,,\"a\rb\r\nc\"\n", "\"a\rb\r\nc\""},
        {"time,level,count,note,bell\r\n1,,,\"a\rb\r\nc\"\r\n", "\"a\rb\nc\""},
        {"time,level,count,note,bell\r1,,,\"a\rb\"\r", "\"a\nb\""}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        tactus_devs_model *top = copier(cases[i][0]);
        tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
        OK(tactus_devs_run(simulator, NEVER));
        OK(tactus_devs_finish(simulator));
        char *text = read_file("out.csv");
        expect_text(text, cases[i][1]);
        free(text);
        tactus_devs_simulator_free(simulator);
        tactus_devs_model_free(top);
    }
}

static void fail_at_once(void *state, tactus_devs_context *self)
{
    (void)state;
    tactus_devs_fail(self, "it broke");
}

Test(stock, failed_run_leaves_the_earlier_results)
{
    write_file("out.csv", "kept");
    write_file("trace.csv", "kept");
    tactus_devs_model *top = copier("time,level,count,note,bell\n1,2\n");
    tactus_devs_atomic kind = relay_kind;
    kind.delta_int = fail_at_once;
    OK(tactus_devs_add_atomic(top, "bad", &kind, &(relay){.sigma = 2}, NULL));
    tactus_devs_simulator *simulator = start(top, (tactus_devs_options){.trace_file = "trace.csv"});
    cr_assert_eq(tactus_devs_run(simulator, NEVER), TACTUS_MODEL_FAILED);
    cr_assert_eq(tactus_devs_finish(simulator), TACTUS_MODEL_FAILED);
    expect_text(tactus_devs_error_message(simulator), "it broke; out.csv is as it was");
    expect_file("out.csv", "kept");
    expect_file("trace.csv", "kept");
    expect_file("out.csv.partial~", "time,level,count,note,bell\n1,2,,,\n");
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(top);
}

Test(stock, bad_csv_file_is_refused_with_its_line)
{
#define HEAD "time,level,count,note,bell\n"
    static const char *const cases[][2] = {
        {"", "in.csv:1: there is no header"},
        {"time,level\n", "in.csv:1: the header has no column \"count\""},
        {"time,level,count,note,bell,level\n", "in.csv:1: there are two columns \"level\""},
        {HEAD "2,1\n\n1,1\n", "in.csv:4: the time 1 is before the row above"},
        {HEAD "-1,1\n", "in.csv:2: the time \"-1\" is not a number of zero or more"},
        {HEAD "1,high\n", "in.csv:2: \"high\" in the column \"level\" is not a value of the type"},
        {HEAD "1,,128\n", "in.csv:2: \"128\" in the column \"count\""},
        {HEAD "1,\"1,234\"\n", "in.csv:2: \"1,234\" is ambiguous"},
        {HEAD "1,\"1,234\"\n2,2.5\n", "in.csv:2: \"1,234\" is ambiguous"},
        {HEAD "1,1\n#N/A,2\n", "in.csv:3: the time \"#N/A\" is not a number"},
        {"time level count note bell\n1 1 1 a 1\n2 1 1 a 1\n3 1\n", "in.csv:4: the header has 5"},
        {"time (min),level\n", "in.csv:1: \"time (min)\" is not in seconds"},
        {"Arrival time\nwhen,level\n1,2\n", "in.csv:1: there is no header"},
        {HEAD "1,1,1,a,1,9\n", "in.csv:2: the row has more cells"},
        {HEAD "1,1,1,\"a\n2,2\n", "in.csv:2: a quotation starts here and is never closed"},
        {HEAD "1,1,1,caf\xe9\n", "in.csv:2: \"café\" is in a code page"},
        {HEAD "1,０１２３４５６７８９０１２３\n",
         "in.csv:2: \"０１２３４５６７８９０１２\" in the column"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_run_failure(copier(cases[i][0]), (tactus_devs_options){0}, TACTUS_ERROR_READING_FILE,
                           cases[i][1]);
}

Test(stock, csv_source_takes_its_ports_from_the_header)
{
    write_file("in.csv", "a,time,b\n1,2,3\n");
    tactus_devs_model *top = tactus_devs_model_new("m"), *source = NULL;
    OK(tactus_devs_add_csv_source(top, "source", "in.csv", NULL, &source));
    cr_assert_str_eq(tactus_devs_model_output(source, 1)->name, "b");
    cr_assert_str_eq(tactus_devs_model_output(source, 1)->type, "double");
    cr_assert_null(tactus_devs_model_output(source, 2));
    tactus_devs_add_csv_source(top, "other", "absent.csv", NULL, NULL);
    expect_run_failure(top, (tactus_devs_options){0}, TACTUS_COULD_NOT_OPEN_FILE,
                       "m.other: absent.csv: ");
}
