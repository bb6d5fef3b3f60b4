/* The SDK's and the benchmark's files: traces, event files, specifications, delays and CSV. */
#include "fuzz.h"

#include "bank/bank.h"
#include "base/time_text.h"
#include "injector/delay.h"
#include "support/words.h"

#include <tactus/verify.h>

static const tactus_bytes NOTHING = {0};

static void sow_bank_run(fuzz_sink *sink, bool events)
{
    const char *path = fuzz_file(0, NOTHING);
    tactus_devs_model *bank = make_bank((bank_options){3, 1, 2, NO_FAULT});
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    tactus_devs_options options = {.size = sizeof options};
    *(events ? &options.event_file : &options.trace_file) = path;
    FUZZ_CHECK(tactus_devs_start(simulator, bank, &options) == TACTUS_OK);
    tactus_devs_run(simulator, TACTUS_DEVS_NEVER);
    FUZZ_CHECK(tactus_devs_finish(simulator) == TACTUS_OK);
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(bank);
    fuzz_sow_file(sink, path);
}

bool fuzz_trace(tactus_bytes input)
{
    const char *path = fuzz_file(0, input), *merged = fuzz_file(1, NOTHING);
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    bool accepted = !tactus_devs_merge_traces(simulator, (const char *[]){path, path, 0}, merged);
    FUZZ_CHECK(accepted || strstr(tactus_devs_error_message(simulator), path));
    tactus_devs_simulator_free(simulator);
    return accepted;
}

void sow_trace(fuzz_sink *sink)
{
    sow_bank_run(sink, false);
}

bool fuzz_events(tactus_bytes input)
{
    tactus_verifier *verifier = tactus_verifier_new();
    FUZZ_CHECK(tactus_verifier_load_file(verifier, BANK_SPECIFICATION) == TACTUS_OK);
    bool accepted =
        !tactus_verifier_check_traces(verifier, (const char *[]){fuzz_file(0, input), NULL});
    FUZZ_CHECK(tactus_verifier_report(verifier) && tactus_verifier_report_json(verifier));
    tactus_verifier_free(verifier);
    return accepted;
}

void sow_events(fuzz_sink *sink)
{
    sow_bank_run(sink, true);
}

bool fuzz_specification(tactus_bytes input)
{
    tactus_verifier *verifier = tactus_verifier_new();
    bool accepted = !tactus_verifier_load_text(verifier, input.data, input.size, "input");
    FUZZ_CHECK(accepted || *tactus_verifier_error_message(verifier));
    tactus_verifier_render(verifier, "dot", &(tactus_bytes){0});
    tactus_verifier_free(verifier);
    return accepted;
}

void sow_specification(fuzz_sink *sink)
{
    fuzz_sow_file(sink, BANK_SPECIFICATION);
    fuzz_sow_text(sink, "version: 1\n"
                        "behaviour:\n"
                        "  press:\n"
                        "    inputs: [job, poke]\n"
                        "    outputs: [done]\n"
                        "    phases: {idle: infinite, busy: 1..2}\n"
                        "    transitions: [idle ?job -> busy / clamp, busy ?poke -> continue]\n"
                        "structure:\n"
                        "  line: {components: {a: press, b: press}, select: [a, b]}\n");
    fuzz_sow_text(sink, "version: 2\n"
                        "behaviour:\n"
                        "  store:\n"
                        "    inputs: [in]\n"
                        "    outputs: [out]\n"
                        "    phases: {open: 0..infinite}\n"
                        "    variables: {count: 0, held: }\n"
                        "    queues: [jobs]\n"
                        "    transitions:\n"
                        "      - open ?in -> open when ?in not in jobs then add ?in to jobs\n"
                        "      - open ?in -> continue / log when ?in.a.0 != 'x' then held = ?in\n"
                        "      - open !out+ -> open when !out.id >= jobs.first.id - 1.5 and\n"
                        "        jobs.size < 9 then remove !out from jobs, count = count + 1\n");
}

static void check_draws(const bench_delay *delay)
{
    bench_delay_stream stream = {0};
    for (int i = 0; i < 8; i++) {
        int64_t drawn = bench_delay_draw(delay, &stream);
        FUZZ_CHECK(drawn >= 0 && drawn <= BENCH_LONGEST_DELAY);
    }
}

bool fuzz_delays(tactus_bytes input)
{
    bench_delay delay = {.kind = BENCH_DELAY_TRACE};
    tac_error error;
    const char *path = fuzz_file(0, input);
    bool accepted = bench_trace_read(path, &delay.trace, &error);
    FUZZ_CHECK(accepted || strstr(error.message, path));
    for (size_t i = 0; i < delay.trace.delays.count; i++)
        FUZZ_CHECK(delay.trace.delays.items[i] >= 0);
    if (accepted)
        check_draws(&delay);
    bench_delay_release(&delay);
    return accepted;
}

void sow_delays(fuzz_sink *sink)
{
    fuzz_sow_text(sink, "# measured\nDelay (us)\n4.5\n\"300ms\",,\n1e3\n");
    fuzz_sow_text(sink, "PING peer\n64 bytes from peer: icmp_seq=1 ttl=64 time=0,05 ms\n"
                        "Reply from peer: bytes=32 time<1ms TTL=128\n--- ping statistics ---\n");
}

bool fuzz_csv(tactus_bytes input)
{
    static const tactus_devs_port PORTS[] = {TACTUS_DEVS_PORT("level", double),
                                             TACTUS_DEVS_PORT("count", int32_t),
                                             TACTUS_DEVS_PORT("open", bool), TACTUS_DEVS_END};
    const char *path = fuzz_file(0, input);
    bool accepted = false;
    for (int typed = 0; typed < 2; typed++) {
        tactus_devs_model *model = tactus_devs_model_new("top");
        tactus_devs_simulator *simulator = tactus_devs_simulator_new();
        if (!tactus_devs_add_csv_source(model, "source", path, typed ? PORTS : NULL, NULL)) {
            accepted = true;
            FUZZ_CHECK(tactus_devs_start(simulator, model, NULL) == TACTUS_OK);
            tactus_devs_run(simulator, TACTUS_DEVS_NEVER);
        }
        tactus_devs_simulator_free(simulator);
        tactus_devs_model_free(model);
    }
    return accepted;
}

void sow_csv(fuzz_sink *sink)
{
    fuzz_sow_text(sink, "time,level,count,open\n0,1.5,-3,true\n2.5,,7,0\n");
    fuzz_sow_text(sink, "# a \"b\n# time [s] level (m) count open\n0 1,234 3 1\n# c\n1 2,5 4 0\n");
    fuzz_sow_text(sink, "A title\n\nTime;\"a \"\"b\"\"\";c\n0,5; 1,25 ;1e3\n");
}

/* What is typed on one line: a command, a time, or a distribution of delays. */
bool fuzz_words(tactus_bytes input)
{
    char *line = tac_copy_bytes(input.data, input.size);
    tac_error error;
    tac_words words = {0};
    bool accepted = tac_words_split(&words, line, &error);
    tac_words_release(&words);

    tactus_time time, again;
    char shown[TACTUS_TIME_TEXT_SIZE];
    if (tac_time_parse(line, &time) == TACTUS_OK)
        FUZZ_CHECK(tac_time_parse(tac_time_format(time, shown), &again) == TACTUS_OK);

    bench_delay delay = {0};
    /* That form would open whatever file the input names. */
    if (!strcasestr(line, "trace") && bench_delay_parse(line, &delay, &error))
        check_draws(&delay);
    bench_delay_release(&delay);
    free(line);
    return accepted;
}

void sow_words(fuzz_sink *sink)
{
    static const char *const LINES[] = {"radar --name 'a b' \"c\\\"\"", "-1.5e3", "normal:5ms,1ms",
                                        "pareto:2us,1.5,1s", "uniform:1ms..9ms"};
    for (size_t i = 0; i < TAC_COUNT(LINES); i++)
        sink(tac_text_bytes(LINES[i]));
}
