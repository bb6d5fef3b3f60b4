/* The plots of a study: those of Hong and Kim's experiment, and the same for the wall time. */
#include "study/study.h"
#include "support/chart.h"
#include "support/line_chart.h"
#include "support/page.h"

typedef struct line_plot {
    const char *name, *heading, *caption;
    bool of_wall, by_share;
} line_plot;

static const line_plot LINE_PLOTS[] = {
    {"wait-by-share", "Wait against transient messages",
     "As the paper's Figure 5: the time from a request to its grant, as more of the messages are "
     "transient. The undisturbed run is at 0%.",
     false, true},
    {"wall-by-share", "Wall time against transient messages",
     "What those waits cost the whole run, from the launch to the last exit.", true, true},
    {"wait-by-delay", "Wait against delay",
     "Each delay stands at the mean time for which it really held a message. The undisturbed run "
     "is at 0.",
     false, false},
    {"wall-by-delay", "Wall time against delay", "The same for the whole run.", true, false},
};

static tac_mean mean_of(const line_plot *plot, const bench_case *chosen)
{
    return plot->of_wall ? chosen->wall.mean : chosen->wait.mean;
}

/* `fixed` is the line's delay, or in a plot against delays its share. */
static tac_chart_line make_line(const bench_study *study, const line_plot *plot, size_t galt,
                                size_t fixed)
{
    const char *algorithm = BENCH_GALT_NAMES[study->galts.items[galt]];
    tac_chart_line line = {
        plot->by_share ? tac_format("%s, %s", algorithm,
                                    bench_case_delay(bench_injected_case(study, galt, fixed, 0)))
                       : tac_format("%s, %g%% of the messages", algorithm,
                                    100 * study->shares.items[fixed].fraction),
        fixed, galt};
    tac_chart_line_add(&line, 0, mean_of(plot, bench_undisturbed_case(study, galt)));
    for (size_t i = 0; i < (plot->by_share ? study->shares.count : study->delays.count); i++) {
        const bench_case *point = bench_injected_case(study, galt, plot->by_share ? fixed : i,
                                                      plot->by_share ? i : fixed);
        double x = plot->by_share ? point->plan.fraction : bench_mean_wait(&point->holds.times);
        if (!isnan(x))
            tac_chart_line_add(&line, x, mean_of(plot, point));
    }
    return line;
}

static void write_lines(FILE *page, FILE *picture, const bench_study *study, const line_plot *plot)
{
    tac_line_chart chart = {plot->by_share ? "share of the messages held"
                                           : "mean time for which a message was held",
                            plot->of_wall ? "wall time" : "mean wait for a grant", plot->by_share};
    for (size_t i = 0; i < (plot->by_share ? study->delays.count : study->shares.count); i++)
        for (size_t galt = 0; galt < study->galts.count; galt++)
            TAC_PUSH(chart.lines, make_line(study, plot, galt, i));
    tac_page_element(page, "h2", plot->heading);
    tac_page_element(page, "p", plot->caption);
    (void)fprintf(page, "<figure id=\"%s\">", plot->name);
    tac_line_chart_write(&chart, page);
    (void)fputs("</figure>\n", page);
    tac_line_chart_write(&chart, picture);
    tac_line_chart_release(&chart);
}

static double margin_of(const tac_mean *mean)
{
    return mean->count > 1 ? tac_mean_margin(mean) : 0;
}

/* The undisturbed case of an algorithm, or its most disturbed one. */
static const bench_case *side_of(const bench_study *study, size_t galt, size_t side)
{
    return side == BENCH_PLAIN ? bench_undisturbed_case(study, galt)
                               : bench_injected_case(study, galt, bench_longest_delay(study),
                                                     study->shares.count - 1);
}

static void write_federates(FILE *page, const bench_study *study, size_t galt)
{
    const bench_histories *all = &study->trials[BENCH_PLAIN].histories;
    const char **names = tac_allocate(all->count, sizeof *names);
    const char *algorithm = BENCH_GALT_NAMES[study->galts.items[galt]];
    char *id = tac_format("federates-%s", algorithm),
         *what = bench_describe_case(side_of(study, galt, BENCH_INJECTED));
    tac_chart chart = {page, id, "mean wait for a grant", names, all->count, .to = 1e-6};
    /* The algorithms share a scale. */
    for (size_t lane = 0; lane < all->count; lane++) {
        names[lane] = all->items[lane]->record.name;
        for (size_t i = 0; i < BENCH_SIDES * study->galts.count; i++) {
            const tac_mean *wait =
                &side_of(study, i / BENCH_SIDES, i % BENCH_SIDES)->federate_waits[lane];
            chart.to = fmax(chart.to, 1.02 * (wait->value + margin_of(wait)));
        }
    }
    (void)fprintf(page,
                  "<p>Under <code>%s</code>: <span class=\"key without\"></span> undisturbed, and "
                  "<span class=\"key with\"></span> ",
                  algorithm);
    tac_page_text(page, what);
    (void)fputs(".</p>\n", page);
    tac_chart_begin(&chart);
    for (size_t i = 0; i < BENCH_SIDES * all->count; i++) {
        size_t lane = i / BENCH_SIDES, side = i % BENCH_SIDES;
        const tac_mean *wait = &side_of(study, galt, side)->federate_waits[lane];
        double middle = side ? 0.25 : 0.75, margin = margin_of(wait);
        tac_chart_bar(&chart, lane, 0, wait->value, middle - 0.23, middle + 0.23,
                      side ? "with" : "without");
        tac_chart_bar(&chart, lane, wait->value - margin, wait->value + margin, middle - 0.03,
                      middle + 0.03, "interval");
    }
    tac_chart_end(&chart);
    free(names);
    free(id);
    free(what);
}

static void write_distributions(FILE *page, const bench_study *study, size_t galt)
{
    const bench_case *cases = bench_undisturbed_case(study, galt);
    size_t count = study->case_count / study->galts.count;
    tac_words names = {0};
    for (size_t i = 0; i < count; i++)
        tac_words_add(&names, i ? tac_format("%s, %g%%", bench_case_delay(&cases[i]),
                                             100 * cases[i].plan.fraction)
                                : tac_copy_text("undisturbed"));
    double longest = 1e-5;
    for (size_t i = 0; i < study->case_count; i++)
        longest = fmax(longest, (double)study->cases[i].latency.longest / 1e9);
    char *id = tac_format("waits-%s", BENCH_GALT_NAMES[cases->galt]);
    char *label = tac_format("wait for a grant under %s", BENCH_GALT_NAMES[cases->galt]);
    tac_chart chart = {page,
                       id,
                       label,
                       (const char *const *)names.items,
                       count,
                       1e-7,
                       pow(10, ceil(log10(longest))),
                       .logarithmic = true};
    tac_chart_begin(&chart);
    for (size_t i = 0; i < count; i++)
        tac_chart_histogram(&chart, i, &cases[i].latency, i ? "with" : "without");
    tac_chart_end(&chart);
    tac_words_release(&names);
    free(id);
    free(label);
}

bool bench_write_study_plots(FILE *page, const bench_study *study, bench_files *files,
                             const char *folder, tac_error *error)
{
    (void)fputs(
        "<h2>Wait by federate</h2>\n<p>As the paper's Figure 4, without and with transient "
        "messages. The paper varies the number of federates; here each of yours has a row.</p>\n",
        page);
    for (size_t galt = 0; galt < study->galts.count; galt++)
        write_federates(page, study, galt);
    for (size_t i = 0; i < TAC_COUNT(LINE_PLOTS); i++) {
        FILE *picture = bench_files_add(files, folder, LINE_PLOTS[i].name, ".svg", error);
        if (!picture)
            return false;
        write_lines(page, picture, study, &LINE_PLOTS[i]);
    }
    (void)fputs(
        "<h2>All the waits</h2>\n<p>The line marks the median. It can fall while the run gets "
        "slower, since a few long waits outweigh many short ones.</p>\n",
        page);
    for (size_t galt = 0; galt < study->galts.count; galt++)
        write_distributions(page, study, galt);
    return true;
}
